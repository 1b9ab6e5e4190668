import pytest
import sympy

import symsig as ss
from tests.random_systems import bridge
from tests.survival_examples import TABLE_1, figure_1

pyplot = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def _closed_figures():
    yield
    pyplot.close("all")


def heights(ax):
    return [line.get_ydata().tolist() for line in ax.lines]


def test_a_signature_is_bars():
    ax = ss.plot(ss.signature(bridge()))
    assert [bar.get_height() for bar in ax.patches] == [0, 0.2, 0.6, 0.2, 0]
    assert [text.get_text() for text in ax.texts] == ["0", "1/5", "3/5", "1/5", "0"]


@pytest.mark.parametrize(("n", "width"), [(3, 0.4), (60, 1)])
def test_several_signatures_stand_side_by_side_while_there_is_room(n, width):
    ax = ss.plot({"$a": ss.signature(bridge()), "b": ss.signature(ss.series(range(n)))})
    first, second = ax.containers
    assert [bar.get_height() for bar in first] == [0, 0.2, 0.6, 0.2, 0] and len(second) == n
    assert second[0].get_x() - first[0].get_x() == pytest.approx(width % 1)
    assert first[0].get_width() == pytest.approx(width)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [r"\$a", "b"]


def test_importance_is_ranked():
    ax = ss.plot(ss.barlow_proschan(ss.series("z", ss.parallel("a", "b"))), most=2)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["z", "a"]
    assert [bar.get_width() for bar in ax.patches] == [2 / 3, 1 / 6]
    assert (ax.get_title(), ax.get_xlabel()) == ("The 2 largest of 3", "Barlow–Proschan index")


def test_two_types_are_a_map_with_labels_that_stay_text():
    ax = ss.plot(ss.SurvivalSignature(TABLE_1, [r"$\oops$", "b"]))
    assert ax.images[0].get_array()[2, 1] == 1 / 9
    assert {text.get_position(): text.get_text() for text in ax.texts}[2, 3] == "2/3"
    ax.figure.canvas.draw()


def test_more_types_need_a_section():
    phi = ss.survival_signature(figure_1()).extend({"c": 1})
    with pytest.raises(ss.SymsigError, match=r"at=\{'c': 1\}"):
        ss.plot(phi)
    assert heights(ss.plot(phi, at={"c": 0, 2: 2})) == [[0, 1 / 9, 4 / 9, 1]]


def test_bounds_and_estimates():
    assert heights(ss.plot(ss.SurvivalBounds.from_entries({2: 0.5}, 3))) == [[0, 0, 0.5, 1], [0, 0.5, 0.5, 1]]
    bounds = ss.SurvivalBounds.from_entries({(1, 1): 0.25}, [2, 2])
    assert [ss.plot(bounds, show=s).images[0].get_array()[2, 1] for s in ("width", "lower")] == [0.75, 0.25]
    estimate = ss.estimate_survival_signature(figure_1(), 40)
    assert ss.plot(estimate, show="upper").images[0].get_array()[2, 1] == estimate[1, 2].upper
    ax = ss.plot(estimate, at={1: 2})
    assert heights(ax) == [[estimate[2, l].value for l in range(4)]]
    assert "estimate" in ax.get_legend().get_texts()[0].get_text()


def test_steps():
    ax = ss.plot(ss.predictive_survival(ss.series(1), [1, 2, 5]), until=3)
    assert ss.plot(ss.bayesian_survival(ss.series(1), [1, 2, 5]), ax=ax, until=1.5) is ax
    assert heights(ax) == [[0.75, 0.5, 0.25, 0.25], [1, 0.75, 0.5, 0.5], [0.8, 0.6, 0.6]]
    assert ax.lines[0].get_xdata().tolist() == [0, 1, 2, 3]


def test_symbols_cannot_be_plotted():
    p = sympy.Symbol("p")
    for value in (ss.Signature([p, 1 - p]), ss.SurvivalSignature([0, p, 1])):
        with pytest.raises(ss.SymsigError, match="only numbers"):
            ss.plot(value)
