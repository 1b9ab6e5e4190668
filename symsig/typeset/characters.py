"""Users' text in a terminal: what may be printed, and how many columns it takes."""

import unicodedata

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling of Persian and of Indic scripts


def is_control(char: str) -> bool:
    """Would it move the cursor, change the direction of writing, or fail to encode?"""
    return unicodedata.category(char) in ("Cc", "Cf", "Cs", "Co", "Zl", "Zp") and char not in _JOINERS


def visible(text: str) -> str:
    r"""The text with its control characters spelt out, as Python spells them.

    >>> print(visible("Kühler\x1b[2J"))
    Kühler\x1b[2J
    """
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if is_control(char) else char for char in text)


def _columns_of(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1


def columns(text: str) -> int:
    """A combining mark takes no column, and a Chinese character takes two.

    >>> columns("F̄"), columns("泵")
    (1, 2)
    """
    return len(text) if text.isascii() else sum(map(_columns_of, text))


def wrapped(text: str, room: int) -> list[str]:
    """Lines of at most ``room`` columns, broken at spaces; a longer word stays whole."""
    if columns(text) <= room:
        return [text]
    lines, used = [""], 0
    for piece in text.split(" "):
        size = columns(piece)
        if used and used + 1 + size > room:
            lines.append("")
            used = 0
        lines[-1] += " " * bool(used) + piece
        used += bool(used) + size
    return [line.rstrip() for line in lines]
