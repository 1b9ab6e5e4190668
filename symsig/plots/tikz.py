"""``ss.tikz``: a system's picture for a LaTeX document."""

from symsig.plots.system_layout import drawing_of
from symsig.structures.system import System, require_system
from symsig.typeset.escape import escape

_CM_A_UNIT = 0.7
_PAGE_WIDTH, _PAGE_HEIGHT = 11.5, 18.0  # in cm: the text of the article class, with a margin
_COLOURS = ("blue", "orange", "green", "red", "violet", "brown", "magenta", "gray", "olive", "cyan")


def tikz(system: System, standalone: bool = False) -> str:
    r"""The picture that ``ss.plot(system)`` draws, as TikZ, scaled down if it would not fit a page.

    It is a block diagram for series, parallel and k-out-of-n gates with no repeated component, and the
    tree of gates for any other system. The document needs ``\usepackage{tikz}``.

    >>> print(ss.tikz(ss.series("pump_1")))
    \begin{tikzpicture}[...]
    \draw (-0.7,0) -- (0,0);
    \draw (1.82,0) -- (2.52,0);
    \node[fill=blue!15, minimum width=1.82cm] at (0.91,0) {pump\_1};
    \end{tikzpicture}
    """
    drawing = drawing_of(require_system(system))
    colours = {name: _COLOURS[k % len(_COLOURS)] for k, name in enumerate(system.types)}
    fill = {label: colours[name] for name, members in system.types.items() for label in members}
    left, _, bottom, _ = drawing.bounds()
    key_start = len(drawing.boxes)
    for name in system.types if system._types else ():
        left = drawing.put(left, bottom - 1.2, f"type {name}") + 0.3
    left, right, bottom, top = drawing.bounds()
    scale = min(1, _PAGE_WIDTH / _CM_A_UNIT / (right - left), _PAGE_HEIGHT / _CM_A_UNIT / (top - bottom))

    def cm(length: float) -> str:
        return f"{round(length * _CM_A_UNIT, 3) + 0:g}"

    def point(x: float, y: float) -> str:  # scaled here, since TeX cannot hold a length over 5.7 m
        return f"({cm(x * scale)},{cm(y * scale)})"

    node = (
        f"draw, scale={scale:.4f}, minimum height={cm(1)}cm, inner sep=0pt, text height=1.5ex, text depth=0ex"
    )
    lines = [rf"\begin{{tikzpicture}}[line width={0.1 + 0.4 * scale:.2f}pt, every node/.style={{{node}}}]"]
    lines += [rf"\draw {' -- '.join(point(*p) for p in wire)};" for wire in drawing.wires]
    for place, box in enumerate(drawing.boxes):
        if place >= key_start:
            look = f"draw=none, fill={[*colours.values()][place - key_start]}!15"
        elif box.component is None:
            look = f"rounded corners={cm(scale * 0.45)}cm"
        else:
            look = f"fill={fill[box.component]}!15"
        text = escape(box.text)
        lines.append(rf"\node[{look}, minimum width={cm(box.width)}cm] at {point(box.x, box.y)} {{{text}}};")
    picture = "\n".join([*lines, r"\end{tikzpicture}"])
    if not standalone:
        return picture
    preamble = "\\documentclass{article}\n\\usepackage{amsmath,tikz}\n\\pagestyle{empty}"
    return f"{preamble}\n\\begin{{document}}\n\\noindent\n{picture}\n\\end{{document}}\n"
