import networkx as nx
import pytest

import symsig as ss
from symsig.structures.graphs_text import block_diagram_text
from tests.oracles.networks import random_network


@pytest.mark.parametrize("directed", [False, True])
def test_block_diagrams_are_read_back(directed):
    for seed in range(20):
        graph, ends, _, _ = random_network(seed, "nodes", directed)
        nx.set_node_attributes(graph, False, "perfect")
        names = {v: ["pump A", "a--b", "types", "é#1"][v] for v in range(4) if v not in ends}
        system = ss.from_graph(nx.relabel_nodes(graph, names), ends, "nodes")
        assert ss.system(block_diagram_text(system._root)) == system


def test_what_the_notation_cannot_express_has_no_text():
    path, diagram = nx.path_graph(4), ss.system("s -- 1:2 -- t")
    for system in [
        ss.series(1, 2),
        ss.dual(diagram),
        ss.from_graph(path, [0, 3], "both"),
        ss.from_graph(path, [0, 3], "nodes", perfect=[1]),
        ss.from_graph(path, [0, 3], "nodes", terminals_fail=True),
        ss.from_graph(path, [0, 1, 3], "nodes"),
        *(ss.compose(diagram, {1: part}, shared=True) for part in (2, -1, "3", "s", "`", ss.series(3, 4))),
    ]:
        assert block_diagram_text(system._root) is None
