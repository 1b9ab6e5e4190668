import pickle
import random

import pytest
import sympy
from sympy import Rational as R

import symsig as ss
from tests.survival_examples import figure_1, random_typed


def below(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


@pytest.mark.parametrize("seed", range(20))
def test_bounds_are_the_tightest_that_monotonicity_gives(seed):
    phi = ss.survival_signature(random_typed(seed)[0])
    rng = random.Random(seed)
    known = {entry: value for entry, value in phi.items() if rng.random() < 0.3}
    bounds = ss.SurvivalBounds.from_entries(known, dict(zip(phi.types, phi.sizes, strict=True)))
    known |= {(0,) * len(phi.types): 0, phi.sizes: 1}
    for entry, (lower, upper) in bounds.items():
        assert lower == max(value for other, value in known.items() if below(other, entry)) <= phi[entry]
        assert upper == min(value for other, value in known.items() if below(entry, other)) >= phi[entry]
    # Each bound is itself a survival signature with the known entries, so neither can be improved.
    assert ss.SurvivalBounds._from_data(bounds._to_data()) == bounds == pickle.loads(pickle.dumps(bounds))


def test_bounds_on_the_survival_function_enclose_the_truth():
    phi, law = ss.survival_signature(figure_1()), ss.Exponential(rate=1)
    truth, gaps = ss.lifetime(phi, law).survival(1), []
    for step in (5, 2, 1):
        bounds = ss.SurvivalBounds.from_entries(dict(list(phi.items())[::step]), phi.sizes)
        lower, upper = ss.lifetime(bounds, law).survival(1)
        assert lower <= truth <= upper
        gaps.append(upper - lower)
    assert gaps[0] > gaps[1] > gaps[2] == 0


def test_known_ranges_and_ends():
    bounds = ss.SurvivalBounds.from_entries({1: (0.1, 0.6), 2: (0, 0.5), 3: sympy.sqrt(2) / 2}, 3)
    assert list(bounds.values()) == [(0, 0), *[(R(1, 10), R(1, 2))] * 2, (sympy.sqrt(2) / 2,) * 2]
    assert ss.SurvivalBounds.from_entries({}, 2).to_csv(zeros=False) == "default,Lower,Upper\n1,0,1\n2,1,1\n"


def test_an_imprecise_structure_function():
    system = figure_1()
    bounds = ss.SurvivalBounds.from_function(
        lambda up: (0.9, 1) if system.works(up) else [0, 0.2], system.types
    )
    for entry, value in ss.survival_signature(system).items():
        assert bounds[entry] == (R(9, 10) * value, value + (1 - value) / 5)
    assert bounds.merge().extend(7).upper == bounds.upper.merge().extend(7)
    assert bounds._dual()[2, 1] == (1 - bounds[1, 2].upper, 1 - bounds[1, 2].lower)


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({(0, 1): 0, (1, 1): 0.5, (3, 0): 1, (2, 3): 0.25}, r"Φ\(1, 1\) = 1/2 contradicts Φ\(2, 3\) = 1/4"),
        (
            {(1, 1): (0.5, 1), (1, 2): (0, 0.4)},
            r"Φ\(1, 1\) in \[1/2, 1\] contradicts Φ\(1, 2\) in \[0, 2/5\]",
        ),
        ({(1, 1): (0.5, 0.4)}, "lower bound 1/2 above"),
        ({(1, 1): 2}, r"Φ\(1, 1\) is 2"),
        ({(1, 1): sympy.Symbol("p")}, "must be a number"),
        ({(1, 4): 0}, "from 0 to 3"),
        ([0, 1], "must map"),
    ],
)
def test_bad_entries_are_named(known, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.SurvivalBounds.from_entries(known, [3, 3])


def test_bounds_must_fit_each_other_and_are_not_exact():
    with pytest.raises(ss.SymsigError, match=r"Φ\(1\) has the lower bound 1 above"):
        ss.SurvivalBounds(ss.parallel(1, 2), ss.series(1, 2))
    with pytest.raises(ss.SymsigError, match="has the sizes"):
        ss.SurvivalBounds(ss.series(1, 2), ss.series(1))
    with pytest.raises(ss.SymsigError, match="SurvivalBounds is not one"):
        ss.survival_signature(ss.SurvivalBounds.from_entries({}, 2))
