import pickle

import pytest

import symsig as ss
from tests.oracles import orders as oracle


def working_states(system):
    states = range(1 << system.n)
    return frozenset(s for s in states if system.works(c for c in system.components if s >> (c - 1) & 1))


@pytest.mark.parametrize(
    ("n", "systems", "signatures"), [(1, 1, 1), (2, 2, 2), (3, 5, 5), (4, 20, 17), (5, 180, 79)]
)
def test_every_coherent_function_is_a_relabelling_of_exactly_one(n, systems, signatures):
    listed = ss.coherent_systems(n)
    assert (len(listed), len(set(map(ss.signature, listed)))) == (systems, signatures)
    assert {system.components for system in listed} == {tuple(range(1, n + 1))}
    functions = [working_states(system) for system in listed]
    assert [ss.signature(s) for s in listed] == [oracle.signature_of_states(f, n) for f in functions]
    classes = [oracle.relabellings(states, n) for states in functions]
    coherent = {states for states in oracle.monotone_functions(n) if oracle.is_coherent(states, n)}
    assert set().union(*classes) == coherent
    assert sum(map(len, classes)) == len(coherent)


def test_order_six():
    systems = ss.coherent_systems(6)
    signatures = set(map(ss.signature, systems))
    assert (len(systems), len(signatures)) == (16_143, 520)
    for system in systems[::400]:
        states = working_states(system)
        assert oracle.is_coherent(states, 6)
        assert ss.signature(system) == oracle.signature_of_states(states, 6)
    assert "first 20 of 16,143" in repr(systems)


def test_the_list_is_a_value():
    systems = ss.coherent_systems(3)
    assert pickle.loads(pickle.dumps(systems)) == systems
    assert (systems[0], systems[-1]) == (ss.series(1, 2, 3), ss.parallel(1, 2, 3))


@pytest.mark.parametrize("n", [7, 10**100])
def test_larger_orders_are_refused(n):
    with pytest.raises(ss.LimitError, match="up to order 6"):
        ss.coherent_systems(n)


@pytest.mark.parametrize("n", [0, -1, 2.5, "3", True, None])
def test_bad_orders(n):
    with pytest.raises(ss.SymsigError, match="whole number"):
        ss.coherent_systems(n)
