import random
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import comb

import pytest
import sympy

import symsig as ss
from symsig.signatures.orders.realization import Level
from tests.oracles import orders as oracle
from tests.oracles import states
from tests.random_systems import random_system


def vectors_with_whole_counts(n):
    for counts in product(*(range(comb(n, k) + 1) for k in range(1, n))):
        tail = [1, *(Fraction(count, comb(n, k)) for k, count in enumerate(counts, 1)), 0]
        if all(a >= b for a, b in pairwise(tail)):
            yield tuple(a - b for a, b in pairwise(tail))


@pytest.mark.parametrize(("n", "expected"), [(1, 1), (2, 3), (3, 8), (4, 24), (5, 94)])
def test_exactly_the_signatures_of_monotone_functions_are_realized(n, expected):
    functions = [f for f in oracle.monotone_functions(n) if 0 < len(f) < 2**n]
    realized = {vector: system for vector in vectors_with_whole_counts(n) if (system := ss.realize(vector))}
    assert set(realized) == {oracle.signature_of_states(f, n) for f in functions}
    assert len(realized) == expected
    for vector, system in realized.items():
        assert system.components == tuple(range(1, n + 1))
        assert states.signature(system.works, system.components) == vector


def test_shadows_and_first_cuts_agree_with_the_sets_themselves():
    n = 7
    for k in range(1, n + 1):
        sets = list(combinations(range(1, n + 1), k))[::-1]
        for count in range(len(sets) + 1):
            level = Level(n, k, count, len(sets))
            assert level.shadow == len({part for s in sets[:count] for part in combinations(s, k - 1)})
            assert sum(comb(c, i) for c, i in level.cascade) == count
            assert count == len(sets) or level.first_cut == sets[count]


@pytest.mark.parametrize("seed", range(25))
def test_the_signature_of_a_random_system_is_realized(seed):
    signature = ss.signature(random_system(seed, range(1, 10 + seed))[0])
    assert ss.signature(ss.realize(signature)) == signature


def test_hundreds_of_components():
    n = 300
    signature = ss.signature(ss.series(ss.parallel(2 * i, 2 * i + 1) for i in range(n // 2)))
    system, rng = ss.realize(signature), random.Random(0)
    for k in (2, 10, 20, 30):
        for _ in range(3):
            failed = sorted(rng.sample(range(1, n + 1), k))
            rank = sum(comb(n - label, k - i) for i, label in enumerate(failed))
            survives = rank < comb(n, k) * signature.tail[k]
            assert system.works(set(system.components) - set(failed)) == survives
    assert ss.realize(ss.k_out_of_n(120, n)) == ss.k_out_of_n(120, n)
    assert ss.realize([Fraction(n - 1, n), *[0] * (n - 2), Fraction(1, n)]) is None


def test_counts_that_are_not_whole():
    assert ss.realize([0.5, 0.5, 0]) is None
    assert ss.realize([1 / sympy.sqrt(2), 1 - 1 / sympy.sqrt(2)]) is None


def test_bad_input():
    p = sympy.Symbol("p")
    for vector, message in [([0.5, 0.4], "sum to 9/10"), ([p, 1 - p], "as numbers"), ([], "no entries")]:
        with pytest.raises(ss.SymsigError, match=message):
            ss.realize(vector)
    with ss.limits.using(table_entries=5), pytest.raises(ss.LimitError):
        ss.realize([0, 0.2, 0.6, 0.2, 0])
