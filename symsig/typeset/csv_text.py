"""The one CSV writer. Text never becomes a spreadsheet formula, and reads back as it was."""

import re
from collections.abc import Iterable
from numbers import Rational
from typing import Any

from symsig.base.exact import digits_of
from symsig.base.labels import Label, label_of_name

_SIGN = r"""[\s"]*[=+\-@＝＋－＠']"""
_FORMULA = re.compile(_SIGN)
# A spreadsheet set to another separator starts a new cell inside ours.
_INNER_FORMULA = re.compile(rf"(?<=[,;\t\r\n])(?={_SIGN})")
_INNER_GUARD = re.compile(rf"(?<=[,;\t\r\n])'(?={_SIGN})")


def guarded(text: str) -> str:
    """An apostrophe marks text that a spreadsheet would run, or that a reader would trim or skip."""
    marked = _FORMULA.match(text) or text != text.strip() or text.startswith("#")
    return "'" * bool(marked) + _INNER_FORMULA.sub("'", text)


def unguarded(cell: str) -> str:
    """The text of a cell: trimmed, unless an apostrophe marks it as literal."""
    cell = cell.lstrip()
    return _INNER_GUARD.sub("", cell[1:] if cell.startswith("'") else cell.rstrip())


class LabelCell:
    """A label to write so that it keeps its kind: the name ``"3"`` is not the number 3."""

    def __init__(self, label: Label) -> None:
        self.text = str(label) if isinstance(label, int) else guarded(label)
        if label_of_cell(self.text) != label:
            self.text = "'" + self.text


def label_of_text(text: str) -> Label:
    return int(text) if re.fullmatch(r"-[1-9][0-9]{0,99}", text) else label_of_name(text)


def label_of_cell(cell: str) -> Label:
    return unguarded(cell) if cell.lstrip().startswith("'") else label_of_text(unguarded(cell))


def _cell(value: Any) -> str:
    if isinstance(value, LabelCell):
        return value.text
    if isinstance(value, Rational) and not isinstance(value, bool):
        return digits_of(value)
    if isinstance(value, float):
        return repr(float(value))
    return "" if value is None else guarded(str(value))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[",;|\t\r\n]', cell) else cell


def csv_text(header: Iterable[Any], rows: Iterable[Iterable[Any]], separator: str = ",") -> str:
    """A table whose cells are text, exact numbers, floats, SymPy expressions or None.

    >>> print(csv_text(["=A1", "Probability"], [[0, sympy.Rational(1, 5)]]), end="")
    '=A1,Probability
    0,1/5
    """
    return "".join(separator.join(_quoted(_cell(value)) for value in row) + "\n" for row in (header, *rows))
