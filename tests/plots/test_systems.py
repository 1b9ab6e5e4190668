import shutil
import subprocess
import sys
from itertools import combinations

import networkx as nx
import pytest
from matplotlib import pyplot

import symsig as ss
from symsig.plots.system_layout import drawing_of
from tests.oracles import states
from tests.random_systems import bridge, random_system

AWKWARD = ss.series("pump_1", ss.k_out_of_n(2, ["50%", "a&b", "Kühler"]), r"\input{x}", "$y$")


@pytest.mark.parametrize("seed", range(40))
def test_no_boxes_overlap_and_every_component_is_drawn(seed):
    system, _ = random_system(seed)
    boxes = drawing_of(system).boxes
    assert {box.component for box in boxes} - {None} == set(system.components)
    for a, b in combinations(boxes, 2):
        assert abs(a.x - b.x) >= (a.width + b.width) / 2 or abs(a.y - b.y) >= 1


def test_current_flows_through_a_block_diagram_just_when_the_system_works():
    system = ss.system("a (b c | d (e | f | g)) | h")
    drawing = drawing_of(system)

    def spot(x, y):
        return round(x, 6), round(y, 6)

    for working in states.subsets(system.components):
        circuit = nx.Graph((spot(*wire[0]), spot(*wire[-1])) for wire in drawing.wires)
        for box in drawing.boxes:
            if box.component in working:
                circuit.add_edge(spot(box.x - box.width / 2, box.y), spot(box.x + box.width / 2, box.y))
        assert nx.has_path(circuit, min(circuit), max(circuit)) == system.works(working)


def test_repeated_components_give_the_gate_tree():
    gates = [box.text for box in drawing_of(bridge()).boxes if box.component is None]
    assert sorted(gates) == ["and"] * 4 + ["or"]


def test_matplotlib_keeps_labels_as_text():
    ax = ss.plot(AWKWARD)
    ax.figure.canvas.draw()
    assert {text.get_text() for text in ax.texts} >= {"pump_1", "2/3", r"\$y\$"}
    pyplot.close(ax.figure)


def test_without_matplotlib_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ss.SymsigError, match=r"symsig\[plot\]"):
        ss.plot(AWKWARD)
    assert r"50\%" in ss.tikz(AWKWARD)


def test_a_picture_past_the_limit_is_refused():
    with pytest.raises(ss.LimitError, match="drawn_boxes"):
        ss.tikz(ss.series(range(5000)))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("system", [AWKWARD.with_types({"_": AWKWARD.components}), ss.consecutive(3, 40)])
def test_tikz_compiles_and_fits_the_page(system, tmp_path):
    (tmp_path / "picture.tex").write_text(ss.tikz(system, standalone=True), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "picture.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert b"Overfull" not in log and b"(1 page" in log
