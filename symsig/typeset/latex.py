"""``ss.latex``."""

from typing import Any

from symsig.typeset.blocks import Equation
from symsig.typeset.display import Displayed, lone_equation
from symsig.typeset.printers import Style
from symsig.typeset.tex import as_latex, document, formula


def latex(value: Any, standalone: bool = False, *, decimals: int | None = None) -> str:
    r"""LaTeX for any result or derivation.

    >>> print(ss.latex(ss.signature(ss.series(1, ss.parallel(2, 3)))))
    (\frac{1}{3}, \frac{2}{3}, 0)
    """
    style = Style(decimals)
    blocks = value._blocks() if isinstance(value, Displayed) else [Equation(value)]
    if standalone:
        return document(as_latex(blocks, style))
    equation = lone_equation(blocks)
    return formula(equation, style) if equation else as_latex(blocks, style)
