import pytest
from matplotlib import pyplot

import symsig as ss
from tests.shared_systems import example_2, example_3

J = ss.joint_lifetime(example_2(), ss.Exponential(rate=1))


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def test_the_surface_of_figure_3():
    ax = ss.plot(J)
    assert (ax.name, ax.get_xlabel(), len(ax.collections)) == ("3d", "$t_{1}$", 1)


def test_contours_lie_on_their_levels():
    ax = ss.plot(J, kind="contour", until=3)
    (contours,) = ax.collections
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        assert J.curve()(*path.vertices.T) == pytest.approx(level, abs=0.01)


def test_two_of_three_systems_at_any_scale_on_the_users_axes():
    _, ax = pyplot.subplots()
    assert (
        ss.plot(ss.joint_lifetime(example_3(), ss.Weibull(shape=2, scale=1e6)), systems=(3, 1), ax=ax) is ax
    )
    assert ax.get_xlabel() == "$t_{3}$"
    assert 1e6 < ax.get_xlim()[1] < 3e6


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        (ss.joint_lifetime(example_2()), {}, "needs a value for"),
        (J, {"kind": "bars"}, "kind must be one of"),
        (J, {"until": -1}, "positive number"),
        (J, {"systems": (1, 1)}, "two different systems"),
    ],
)
def test_bad_input(value, options, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.plot(value, **options)
