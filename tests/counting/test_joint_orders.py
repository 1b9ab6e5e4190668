import pytest

import symsig as ss
from symsig.counting.bdd import logic_diagram
from symsig.counting.gates import all_of, labels_of
from symsig.counting.joint import events
from symsig.counting.joint.beam import beam_order


def chain(labels):
    return ss.series(*[ss.parallel(*labels[i : i + 3]) for i in range(len(labels) - 2)])


def crosswise():
    """Two chains through a grid of shared components, one by rows and one by columns."""
    by_rows, by_columns = range(20), [i % 5 * 4 + i // 5 for i in range(20)]
    return [
        chain([label for c in shared for label in (own + c, c)])
        for own, shared in ((100, by_rows), (200, by_columns))
    ]


def test_the_beam_finds_a_far_smaller_diagram_than_one_system_leading():
    roots = [system._root for system in crosswise()]
    both, order = all_of(roots), beam_order(roots, 48)
    assert sorted(order) == sorted(labels_of(both))
    with ss.limits.using(diagram_nodes=10 * logic_diagram(both, order).size), pytest.raises(ss.LimitError):
        logic_diagram(both, labels_of(both))


def test_the_beam_declines_very_large_systems():
    assert beam_order([chain(range(2000))._root], 48) is None


def test_one_search_serves_every_order_of_the_times(monkeypatch):
    searches, search = [], events.candidate_orders
    monkeypatch.setattr(events, "candidate_orders", lambda roots: searches.append(1) or search(roots))
    ss.joint_lifetime([chain("abcdefg"), chain("gcaebh")]).survival(ss.t1, ss.t2)
    assert len(searches) == 1
