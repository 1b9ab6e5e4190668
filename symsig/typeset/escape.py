"""Users' text, made safe for LaTeX."""

import re

_SPECIALS = {
    **{char: "\\" + char for char in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def escape(text: str) -> str:
    """Text for LaTeX's text mode."""
    return "".join(_SPECIALS.get(char, char if char.isprintable() else " ") for char in text)


def name_latex(name: str) -> str:
    """A label for math mode: a letter with an optional number is mathematics, all else is text."""
    match = re.fullmatch(r"([A-Za-z])([0-9]*)", name)
    if match:
        return f"{match[1]}_{{{match[2]}}}" if match[2] else name
    return name if re.fullmatch("[0-9]+", name) else rf"\text{{{escape(name)}}}"
