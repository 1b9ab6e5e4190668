import random
from itertools import combinations, pairwise
from math import comb

import networkx as nx
import pytest

import symsig as ss
from symsig.counting.count import count_states
from symsig.counting.diagram import WORKS
from symsig.counting.frontier.diagram import input_order, network_diagram
from symsig.counting.network import Network
from tests.oracles import states
from tests.oracles.networks import grid, random_network, shuffled, structure

KINDS = [
    (failing, directed, terminals, terminals_fail)
    for failing, terminals_fail in [
        ("edges", False),
        ("nodes", False),
        ("nodes", True),
        ("both", False),
        ("both", True),
    ]
    for directed in (False, True)
    for terminals in (2, 3, "all")
    if (failing, terminals, terminals_fail) != ("nodes", "all", False)
]


def decided(system):
    """The structure function, as the diagram of a network has it."""
    diagram = network_diagram(system._root.op)
    labels = [system._root.children[i].op.label for i in diagram.inputs]
    levels = [
        (label, low.tolist(), high.tolist())
        for label, low, high in zip(labels, diagram.low, diagram.high, strict=True)
    ]

    def phi(working):
        node = diagram.root
        for label, low, high in levels:
            node = high[node] if label in working else low[node]
        return node == WORKS

    return phi


def counts(system):
    return count_states(system._root, [system.components]).tolist()


@pytest.mark.parametrize(("failing", "directed", "terminals", "terminals_fail"), KINDS)
def test_every_state_of_random_networks(failing, directed, terminals, terminals_fail):
    for seed in range(8):
        graph, ends, components, phi = random_network(seed, failing, directed, terminals, terminals_fail, 9)
        system = ss.from_graph(graph, ends, failing, terminals_fail)
        assert set(system.components) == components
        works, dual_works = decided(system), decided(ss.dual(system))
        for working in states.subsets(components):
            assert works(working) == phi(working) != dual_works(components - working)
        assert tuple(ss.signature(system)) == states.signature(phi, components)
        assert all(system.works(path) for path in states.minimal_paths(phi, components))


@pytest.mark.parametrize(("failing", "directed", "terminals", "terminals_fail"), KINDS)
def test_sampled_states_of_larger_networks(failing, directed, terminals, terminals_fail):
    rng = random.Random(1)
    for seed in range(2):
        graph, ends, components, phi = random_network(seed, failing, directed, terminals, terminals_fail, 30)
        works = decided(ss.from_graph(graph, ends, failing, terminals_fail))
        for _ in range(15):  # the states on either side of the fatal failure are the telling ones
            order = rng.sample(sorted(components, key=str), len(components))
            fatal = states.fatal_place(phi, order)
            assert works(set(order[fatal:])) and not works(set(order[fatal + 1 :]))


@pytest.mark.parametrize(
    ("side", "working"), [(6, 140386491543732211), (8, 442196286688432698682908745730140)]
)
def test_working_states_of_a_grid(side, working):
    found = counts(ss.from_graph(grid(side, side), [0, side * side - 1]))
    assert sum(found) == working
    assert found[2 * side - 2] == comb(2 * side - 2, side - 1)  # the shortest paths


def test_all_terminal_counts_start_with_the_spanning_trees():
    assert counts(ss.from_graph(nx.complete_graph(8), "all"))[7] == 8**6  # Cayley's formula
    assert counts(ss.from_graph(nx.petersen_graph(), "all"))[9] == 2000
    both_ways = nx.complete_graph(5, nx.DiGraph)
    assert counts(ss.from_graph(both_ways, range(5)))[4] == 5**3


def test_opposite_arcs_are_as_reliable_as_an_edge():
    """A search from the source only ever tries one of the two."""
    graph = nx.grid_2d_graph(4, 4)
    ends = [(0, 0), (3, 3), (1, 2)]
    assert ss.diagonal(ss.from_graph(graph.to_directed(), ends)) == ss.diagonal(ss.from_graph(graph, ends))


@pytest.mark.parametrize(("rows", "columns", "failing"), [(7, 7, "edges"), (3, 30, "edges"), (7, 7, "nodes")])
def test_the_order_of_the_edges_does_not_matter(rows, columns, failing):
    graph, ends = grid(rows, columns), [0, rows * columns - 1]
    systems = [
        ss.from_graph(g, ends, failing) for g in (graph, shuffled(graph, 1, ends), shuffled(graph, 2, ends))
    ]
    assert ss.from_graph(shuffled(graph, 3), ends, failing)._root is systems[0]._root
    sizes = [network_diagram(system._root.op).size for system in systems]
    assert max(sizes) < 1.3 * min(sizes)
    assert counts(systems[0]) == counts(systems[1]) == counts(systems[2])


def test_wide_stages_in_series_have_a_narrow_frontier():
    stages = [["s"], range(40), range(40, 80), range(80, 120), ["t"]]
    graph = nx.Graph((u, v) for before, after in pairwise(stages) for u in before for v in after)
    expected = ss.series(ss.parallel(stage) for stage in stages[1:-1])
    assert counts(ss.from_graph(graph, ["s", "t"], "nodes")) == counts(expected)


def test_hubs_have_a_narrow_frontier():
    graph = nx.complete_bipartite_graph(2, 100)
    expected = ss.parallel(ss.series(f"0-{v}", f"1-{v}") for v in range(2, 102))
    assert counts(ss.from_graph(graph, [0, 1])) == counts(expected)


@pytest.mark.parametrize(("branches", "depth"), [(2, 8), (3, 5)])
def test_a_bushy_tree_with_a_loop_has_a_narrow_frontier(branches, depth):
    graph = nx.balanced_tree(branches, depth)
    edges = graph.number_of_edges()
    graph.add_edge(1, edges)
    spanning_trees = len(nx.find_cycle(graph))
    assert counts(ss.from_graph(graph, "all")) == [0] * edges + [spanning_trees, 1]


def test_a_mesh_that_no_path_uses_costs_nothing():
    graph = grid(20, 20)
    graph.add_edges_from([("s", 0), (0, "t")], type=0)
    found = counts(ss.from_graph(graph, ["s", "t"]))
    assert found == [0, 0] + [comb(760, k) for k in range(761)]


@pytest.mark.parametrize(("directed", "width"), [(False, 130), (True, 40), (True, 66)])
def test_a_frontier_too_wide_for_small_integers(directed, width):
    """A clique keeps all its vertices in the frontier, yet has few states if few of them can fail."""
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_edges_from([*combinations(range(width), 2), ("s", 0), ("s", 1), (width - 1, "t")], name="")
    graph.add_edges_from((v, u, {"name": ""}) for u, v in pairwise(range(width)))
    nx.set_node_attributes(graph, dict.fromkeys(range(3, width - 1), True), "perfect")
    components, phi = structure(graph, ["s", "t"], "nodes")
    works = decided(ss.from_graph(graph, ["s", "t"], "nodes"))
    assert [works(s) for s in states.subsets(components)] == [phi(s) for s in states.subsets(components)]


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(("edges", "connected"), [(((0, 1, None), (1, 2, 0)), True), (((1, 2, 0),), False)])
def test_constant_networks(edges, connected, dual):
    network = Network(("a", "b", "c"), (None,) * 3, edges, (0, 1), dual=dual)
    diagram = network_diagram(network)
    assert diagram.root == (connected != dual)
    assert diagram.inputs == input_order(network) == (0,)


def test_a_hopeless_grid_is_refused_and_the_library_stays_usable():
    with pytest.raises(ss.LimitError, match=r"forecast.*estimate_survival_signature.*diagram_nodes"):
        ss.signature(ss.from_graph(grid(40, 40), [0, 1599]))
    system = ss.from_graph(grid(6, 5), [0, 29])
    with ss.limits.using(memory_bytes=20_000), pytest.raises(ss.LimitError, match="network's states"):
        ss.signature(system)
    assert sum(ss.signature(system)) == 1
