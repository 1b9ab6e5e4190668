import random

import numpy as np
import pytest

import symsig as ss
from tests.survival_examples import figure_1

TIMES = np.linspace(0, 3, 13)
LAWS = [ss.Gamma(shape=2, rate=3), ss.Weibull(shape=1.5)]


@pytest.mark.parametrize("quantity", ["pdf", "hazard"])
@pytest.mark.parametrize("seed", range(5))
def test_the_ends_hold_for_any_table_within_the_bounds(quantity, seed):
    phi = ss.survival_signature(figure_1())
    known = dict(random.Random(seed).sample(list(phi.items()), 8))
    bounds = ss.SurvivalBounds.from_entries(known, dict(zip(phi.types, phi.sizes, strict=True)))
    lower, upper = ss.lifetime(bounds, LAWS).curve(quantity)(TIMES)
    assert np.isfinite(upper).all()
    for table in (phi, bounds.lower, bounds.upper):
        values = ss.lifetime(table, LAWS).curve(quantity)(TIMES)
        assert (lower <= values + 1e-12).all() and (values <= upper + 1e-12).all()


def test_one_unknown_entry_gives_the_densities_of_its_two_ends():
    ends = ss.series(1, 2), ss.parallel(1, 2)
    densities = [ss.lifetime(end, LAWS[0]).curve("pdf")(TIMES) for end in ends]
    bounds = ss.lifetime(ss.SurvivalBounds(*ends), LAWS[0]).curve("pdf")(TIMES)
    np.testing.assert_allclose(bounds, np.sort(densities, axis=0), atol=1e-14)


def test_an_estimate_has_a_hazard_with_a_band():
    estimate = ss.estimate_survival_signature(figure_1(), 2000)
    value, lower, upper = ss.lifetime(estimate, LAWS).curve("hazard")(0.5)
    assert lower < value < upper < 1.2 * lower
    assert lower < ss.lifetime(ss.survival_signature(figure_1()), LAWS).curve("hazard")(0.5) < upper
