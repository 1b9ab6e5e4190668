import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgba

import symsig as ss
from symsig.plots.networks import plot_network
from symsig.plots.networks_layout import layout
from tests.oracles.networks import grid, random_network


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def legend_colours(ax):
    legend = ax.get_legend()
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): to_rgba(handle.get_color()) for text, handle in pairs}


def test_blocks_are_coloured_by_type_and_run_from_left_to_right():
    ax = plot_network(ss.system("s -- 1:2 -- 3 -- t, types = list(pump = c(1, 3), valve = 2)"))
    boxes = {text.get_text(): text for text in ax.texts}
    colours = legend_colours(ax)
    assert colours["pump"] != colours["valve"]
    found = [boxes[label].get_bbox_patch().get_edgecolor() for label in "123"]
    assert found == [colours["pump"], colours["valve"], colours["pump"]]
    x = {label: text.get_position()[0] for label, text in boxes.items()}
    assert x["s"] < x["1"] == x["2"] < x["3"] < x["t"]


@pytest.mark.parametrize(("side", "types"), [(3, 2), (21, 12)])
def test_edges_are_coloured_by_type(side, types):
    graph = grid(side, side, types)
    _, own = pyplot.subplots()
    assert plot_network(ss.from_graph(graph, [0, side * side - 1]), own) is own
    colours = legend_colours(own)
    assert len(set(colours.values())) == types
    expected = [colours[str(name)] for _, _, name in sorted(graph.edges(data="type"))]
    assert list(map(tuple, own.collections[0].get_colors())) == expected


def test_labels_stay_text():
    graph = nx.Graph()
    graph.add_edge("$s", r"$\bad$", name=r"$\worse$", type=r"$\worst$")
    ax = plot_network(ss.from_graph(graph, "all"))
    ax.figure.canvas.draw()
    assert r"\$\worse\$" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("failing", ["edges", "nodes"])
def test_no_two_vertices_or_edges_coincide(failing):
    for seed in range(4):
        graph, ends, _, _ = random_network(seed, failing, directed=seed > 1)
        system = ss.from_graph(graph, ends, failing)
        points = layout(system._root.op)
        assert (np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(points))).min() > 0.15
        middles = {tuple(curve[10].round(3)) for curve in plot_network(system).collections[0].get_segments()}
        assert failing == "nodes" or len(middles) == graph.number_of_edges()


def test_modules_duals_and_other_systems():
    system = ss.compose(ss.system("s -- 1:2 -- t"), {1: ss.series("a", "b")})
    ax = plot_network(ss.dual(system))
    assert {text.get_text() for text in ax.texts} == {"s", "t", "module", "2"}
    assert "dual" in ax.get_title()
    with pytest.raises(ss.SymsigError, match="is not a network"):
        plot_network(ss.series(1, 2))
