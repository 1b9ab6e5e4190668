"""Comparing, listing and realizing systems."""

from functools import partial

import symsig as ss
from benchmarks.case import Case


def compare_two_hundred(order):
    """The signatures cross, so the roots decide. Counting and the exact crossing points are timed too."""
    result = ss.compare(ss.consecutive(3, 200), ss.k_out_of_n(160, 200), order)
    assert result.relation == "incomparable"
    assert len(result.crossings) == 1
    low, high = (result.criterion.subs(ss.x, point) for point in result.witnesses)
    assert low < 0 < high


def list_systems(n, expected):
    assert len(ss.coherent_systems(n)) == expected


def distinct_signatures(n, expected):
    assert len({ss.signature(system) for system in ss.coherent_systems(n)}) == expected


def realize_five_hundred():
    assert ss.realize(ss.signature(ss.consecutive(3, 500))).n == 500


CASES = [
    *(
        Case(
            f"compare two systems of 200 components, {order}", partial(compare_two_hundred, order), seconds=5
        )
        for order in ("st", "hr", "rh", "lr")
    ),
    Case("coherent systems of order 5", partial(list_systems, 5, 180), seconds=1),
    Case("coherent systems of order 6", partial(list_systems, 6, 16_143), seconds=60),
    Case("order 6, with all signatures", partial(distinct_signatures, 6, 520), seconds=60),
    Case("realize a signature of 500 components", realize_five_hundred),
]
