"""The NumPy callable, against sums in mpmath with digits to spare."""

import mpmath
import numpy as np
import pytest
import sympy

import symsig as ss


def at_least(k, n):
    return lambda p: mpmath.fsum(mpmath.binomial(n, j) * p**j * (1 - p) ** (n - j) for j in range(k, n + 1))


def no_run_of_three(n):
    def h(p):
        runs = [1, 0, 0]
        for _ in range(n):
            runs = [p * sum(runs), (1 - p) * runs[0], (1 - p) * runs[1]]
        return sum(runs)

    return h


BLOCKS = ss.series(*[ss.k_out_of_n(7, list(range(i, i + 10))) for i in range(0, 500, 10)])
SYSTEMS = {
    "threshold": (ss.k_out_of_n(480, 500), at_least(480, 500), [0.03, 0.2, 0.7]),
    "blocks": (BLOCKS, lambda p: at_least(7, 10)(p) ** 50, [5e-5, 0.3, 1]),
    "diagram": (ss.consecutive(3, 500), no_run_of_three(500), [3e-6, 0.3, 1]),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_twelve_digits_in_both_tails_for_500_components(name):
    system, h, times = SYSTEMS[name]
    law = ss.Weibull(shape=2)
    alike = [ss.Weibull(shape=2), 1 - sympy.exp(-(ss.t**2))] * 250  # two classes, so it goes by modules
    with mpmath.workdps(120):
        step = mpmath.mpf(10) ** -40
        alive, later = ([h(mpmath.exp(-((mpmath.mpf(x) + d) ** 2))) for x in times] for d in (0, step))
        pdf = [(now - then) / step for now, then in zip(alive, later, strict=True)]
        hazard = [f / s for f, s in zip(pdf, alive, strict=True)]
        wanted = {"survival": alive, "cdf": [1 - s for s in alive], "pdf": pdf, "hazard": hazard}
    assert wanted["cdf"][0] < 1e-25 > alive[-1]
    for life in (ss.lifetime(ss.signature(system), law), ss.lifetime(system, alike)):
        for quantity, values in wanted.items():
            np.testing.assert_allclose(life.curve(quantity)(times), np.array(values, float), rtol=1e-12)
        assert float(life.hazard(times[1])) == pytest.approx(float(hazard[1]), rel=1e-14)


def test_a_hazard_outlasts_the_underflow_of_survival():
    hazard = ss.lifetime(ss.k_out_of_n(2, 3), ss.Exponential(rate=1)).curve("hazard")
    np.testing.assert_allclose(hazard([500, 1e6]), 2, rtol=1e-14)


def test_shapes_and_special_times():
    curve = ss.lifetime(ss.k_out_of_n(2, 3), ss.Uniform(low=0.1, high=0.3)).curve()
    np.testing.assert_allclose(curve([[-1, 0.1, 0.2], [0.3, np.inf, np.nan]]), [[1, 1, 0.5], [0, 0, np.nan]])
    assert isinstance(curve(1), float)
    assert curve([]).shape == (0,)
