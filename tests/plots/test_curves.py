import numpy as np
import pytest

import symsig as ss

pyplot = pytest.importorskip("matplotlib.pyplot")

UNIT = ss.Exponential(rate=1)
PAIR = ss.lifetime(ss.series(1, 2), UNIT)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_curve_runs_until_nearly_all_have_failed():
    times, values = ss.plot(PAIR).lines[0].get_data()
    np.testing.assert_allclose(values, np.exp(-2 * times))
    assert 1e-4 < values[-1] < 1e-2


def test_several_hazards_with_labels_that_stay_text():
    ax = ss.plot({r"$\bad{$": PAIR, "_one": ss.lifetime(ss.series(1), UNIT)}, quantity="hazard", until=3)
    ax.figure.canvas.draw()
    assert [line.get_ydata()[7] for line in ax.lines] == pytest.approx([2, 1])
    assert (len(legend(ax)), ax.get_xlim()) == (2, (0, 3))


def test_bounds_are_a_band():
    ax = ss.plot(ss.lifetime(ss.SurvivalBounds(ss.series(1, 2), ss.parallel(1, 2)), UNIT))
    (times, lower), (_, upper) = (line.get_data() for line in ax.lines)
    np.testing.assert_allclose(lower + upper, 2 * np.exp(-times))
    assert len(ax.collections) == 1


def test_a_simulated_curve_says_so():
    life = ss.lifetime(ss.estimate_survival_signature(ss.consecutive(2, 5), 50), UNIT)
    assert "simulated" in legend(ss.plot([life]))[0]


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        (ss.lifetime(ss.series(1)), {}, "numeric parameters"),
        (PAIR, {"until": 0}, "positive"),
        (PAIR, {"quantity": "mean"}, "must be one of"),
        ([PAIR, 3], {}, "'system 2' is 3"),
        ([ss.signature(ss.series(1)), PAIR], {}, "'system 2' is P"),
        (ss.series(1, 2).types, {}, "one number"),
        (PAIR, {"colour": "red"}, "no option 'colour'"),
        ([], {}, "nothing to plot"),
    ],
)
def test_bad_input_is_named(value, options, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.plot(value, **options)


def test_the_pole_of_a_hazard_does_not_flatten_it():
    ax = ss.plot(ss.lifetime(ss.series(1, 2), ss.Uniform(high=1)), quantity="hazard", until=2)
    assert 10 < ax.get_ylim()[1] < 100
