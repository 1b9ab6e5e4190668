import numpy as np
import pytest

import symsig as ss

pyplot = pytest.importorskip("matplotlib.pyplot")

UNORDERED = ["1/4", "1/4", "1/2", 0], [0, "2/3", "1/3", 0]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("order", ["st", "hr", "rh"])
def test_the_curves_cross_at_the_marked_point(order):
    result = ss.compare(*UNORDERED, order)
    a, b, mark = ss.plot(result).lines
    (place,) = np.flatnonzero(np.diff(a.get_ydata() > b.get_ydata()))
    assert (
        a.get_xdata()[place] <= mark.get_xdata()[0] == float(result.crossings[0]) <= a.get_xdata()[place + 1]
    )


def test_the_density_ratio_turns_at_the_marked_point():
    ratio, mark = ss.plot(ss.compare(*UNORDERED, "lr")).lines
    assert ratio.get_xdata()[np.argmax(ratio.get_ydata())] == pytest.approx(mark.get_xdata()[0], abs=0.003)


def test_the_difference_is_the_criterion():
    ax = ss.plot(ss.compare([1, 0], [1]), kind="difference")
    xs, ys = map(np.array, ax.lines[1].get_data())
    assert ys == pytest.approx(xs - xs**2)
    ax.figure.canvas.draw()
    with pytest.raises(ss.SymsigError, match="kind must be"):
        ss.plot(ss.compare([1], [1]), kind="pie")


def test_two_types():
    a, b = (ss.from_paths([[c]], [1, 2]).with_types({"$p^": [1], "$v^": [2]}) for c in (1, 2))
    ax = ss.plot(ss.compare(a, b))
    values = ax.images[0].get_array()
    assert values[-1, 0] > 0.9 and values[0, -1] < -0.9
    assert len(ss.plot(ss.compare(a, b), kind="difference").collections) == 2
    ax.figure.canvas.draw()


def test_a_hasse_diagram_has_every_edge_going_up():
    diagram = ss.hasse_diagram(ss.coherent_systems(5))
    ax = ss.plot(diagram)
    places = {int(text.get_text()): text.get_position() for text in ax.texts}
    assert len(set(places.values())) == 79
    for (lower, upper), line in zip(diagram.edges, ax.lines, strict=True):
        route = [tuple(point) for point in line.get_xydata()]
        assert (route[0], route[-1]) == (places[lower], places[upper]) and route[0][1] < route[-1][1]
        assert not set(route[1:-1]) & set(places.values())
    assert {line.get_linestyle() for line in ax.lines} == {"-", "--"}


def test_the_labels_of_a_hasse_diagram():
    diagram = ss.hasse_diagram({"$a^$": [1, 0], "b": [1]})
    assert [text.get_text() for text in ss.plot(diagram, labels="signature").texts] == [
        "(1, 0)",
        "(1/2, 1/2)",
    ]
    ss.plot(diagram).figure.canvas.draw()
