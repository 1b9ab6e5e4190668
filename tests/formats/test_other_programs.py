"""Files as R, pandas, NetworkX, Gephi, yEd and spreadsheets write them."""

import networkx as nx
import pytest

import symsig as ss
from symsig.formats.files import loads

TRIANGLE = ss.signature(ss.system("a b | c"))
ONE_WAY = ss.signature(ss.from_paths([[1]], components=[1, 2, 3]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"from" "to"\n"1" "s" "a"\n"2" "a" "t"\n"3" "s" "t"\n', TRIANGLE),
        ("from,to,name,p\ns,a,0,0.9\na,t,1,0.9\ns,t,2,0.9\n", TRIANGLE),
        (
            "Source,Target,Type,Id,Weight\ns,a,Undirected,0,1\nt,a,Undirected,1,1\ns,t,Undirected,2,1",
            TRIANGLE,
        ),
        ("Source,Target,Type,Id,Weight\ns,a,Directed,0,1\nt,a,Directed,1,1\ns,t,Directed,2,1", ONE_WAY),
        ("from,to,directed\ns,a,TRUE\nt,a,TRUE\ns,t,TRUE\n", ONE_WAY),
    ],
)
def test_edge_lists(text, expected):
    assert ss.signature(loads(text)) == expected


def test_a_networkx_edge_list(tmp_path):
    graph = nx.Graph()
    graph.add_edge("s", "a", name=1, type="long cable", weight=2)
    graph.add_edge("a", "t", name=2, type="radio")
    graph.add_edge("s", "t", name=3, type="radio", perfect=False)
    nx.write_edgelist(graph, tmp_path / "net.edgelist")
    assert ss.load(tmp_path / "net.edgelist") == ss.from_graph(graph, ["s", "t"])


def test_an_unnamed_matrix_from_r():
    text = '"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,1\n"3",1,1,0\n'
    assert ss.signature(loads(text, terminals=["V1", "V3"])) == TRIANGLE


def test_a_misspelt_node_is_pointed_out():
    with pytest.warns(ss.SymsigWarning, match="letter case"):
        loads("from,to\ns,A\na,t\ns,t\n")


@pytest.mark.parametrize(
    ("tail", "head", "paths"),
    [("none", "none", [[1, 2], [3]]), ("none", "standard", [[3]]), ("standard", "none", [[1, 2], [3]])],
)
def test_yed_arrows_give_the_direction(tail, head, paths):
    def edge(source, target, label, ends):
        drawing = '<Arrows source="{}" target="{}"/>'.format(*ends) + f"<EdgeLabel>{label}</EdgeLabel>"
        return f'<edge source="{source}" target="{target}"><data key="d">{drawing}</data></edge>'

    forward = sorted([tail, head])
    edges = edge("s", "a", 1, forward) + edge("t", "a", 2, (tail, head)) + edge("s", "t", 3, forward)
    nodes = "".join(f'<node id="{name}"/>' for name in "sat")
    text = f'<graphml><key id="d"/><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'
    assert loads(text) == ss.from_paths(paths, components=[1, 2, 3])


@pytest.mark.parametrize(
    "text", ["1 2; 3", "1,2; 3", "1 2, 3", "1,2\n3,NA", "1,2.0\n3,", "[[1]]\n[1] 1 2\n\n[[2]]\n[1] 3\n"]
)
def test_sets(text):
    assert loads(text, sets="cuts") == ss.from_cuts([[1, 2], [3]])


def test_a_cell_is_one_label():
    expected = ss.from_cuts([["Pump A", "Pump B"], ["Valve 1"]])
    assert loads("Pump A,Pump B\nValve 1\n", sets="cuts", format="csv") == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,B,C\n1,1,0\n1,0,1\n", "line 2.*twice"),
        ("id,e1,e2\n1,A,B\n2,A,C\n", "line 1.*header"),
        ("c1,c2\n1,2\n3,\n", "line 1.*header"),
        ("Pump A, Pump B\nValve 1\n", "line 1.*one set or several"),
        ("1 2 1.0e-3\n3 0.02\n", r"line 1.*1\.0e-3"),
        ("pump and valve\ntank\n", "line 1.*'and'"),
    ],
)
def test_what_is_not_a_set_is_refused(text, cause):
    with pytest.raises(ss.SymsigError, match=cause):
        loads(text, sets="cuts")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to\ns,a\na,t\nTotal,2\n", "line 4.*totals"),
        ("from,to,directed\ns,a,yes\na,t,no\n", "line 3.*all directed"),
        ("component,type\n1,pump\n2,NA\n", "line 3.*type is missing"),
    ],
)
def test_doubtful_rows_are_refused(text, cause):
    with pytest.raises(ss.SymsigError, match=cause):
        loads(text)
