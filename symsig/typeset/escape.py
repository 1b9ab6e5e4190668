"""Users' text in LaTeX: it always compiles, and always comes out as that text."""

import re
import unicodedata
from functools import lru_cache

from symsig.typeset.characters import is_control, visible
from symsig.typeset.glyphs import ACCENTS, AS_THEY_ARE, IN_MATH, IN_TEXT

BRACED = r"\{(?:[^{}\\]|\\.|\{(?:[^{}\\]|\\.|\{(?:[^{}\\]|\\.|\{[^{}]*\})*\})*\})*\}"
UNSET = re.compile(r"\{\[U\+([0-9A-F]{4,6})\]\}")  # stands for a character that pdflatex cannot set

_ABOVE = 230  # the combining class of an accent above its letter; TeX cannot stack two
_LIGATURES = ("--", "''", ",,", "’'", "'’", "’’", "‘‘", "!‘", "?‘", "–-")
_READ_BY_TEX = re.compile("[À-ĥĨ-ľŃ-ňŌ-ťŨ-ž]")
_LETTER = re.compile(f"[A-Za-z][{''.join(ACCENTS)}]{{1,2}}|.", re.DOTALL)
_MARKS = {command: mark for mark, command in ACCENTS.items()}
_CHARS = {written: char for char, written in IN_TEXT.items()} | {"{}": "", "\\ ": " "}
_WRITTEN = re.compile(
    "|".join(map(re.escape, sorted(_CHARS, key=len, reverse=True)))
    + rf"|{UNSET.pattern}|((?:\\[{re.escape(''.join(_MARKS))}]\{{)+)([A-Za-z])\}}+"
)
# MathJax reads \text{} literally, and LaTeX does not: these go between two of them, as mathematics.
_BETWEEN_TEXTS = {
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "<>|"},
    **{char: f"{{{command}}}" for char, command in IN_MATH.items()},
    "\\": r"{\backslash}",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "`": r"\grave{\ }",
    '"': r'\texttt{"}',
}

_OF_PIECE = {piece: char for char, piece in _BETWEEN_TEXTS.items()}
_PIECE = re.compile(
    "|".join([r"\\text\{([^{}]*)\}", *map(re.escape, sorted(_OF_PIECE, key=len, reverse=True))])
)


@lru_cache(maxsize=4096)
def _letter(letter: str) -> str:
    """One character, or a Latin letter and its combining accents."""
    if letter in IN_TEXT:
        return IN_TEXT[letter]
    if " " <= letter <= "~" and len(letter) == 1:
        return letter
    base, *marks = list(unicodedata.normalize("NFD", letter))
    above = [mark for mark in marks if unicodedata.combining(mark) == _ABOVE]
    if (
        marks
        and base.isascii()
        and base.isalpha()
        and all(mark in ACCENTS for mark in marks)
        and len(above) < 2
    ):
        if _READ_BY_TEX.fullmatch(letter):
            return letter
        return "".join(f"\\{ACCENTS[mark]}{{" for mark in marks) + base + "}" * len(marks)
    if len(letter) > 1:
        return "".join(map(_letter, letter))
    return letter if letter in AS_THEY_ARE else f"{{[U+{ord(letter):04X}]}}"


def escaped_letters(text: str) -> list[str]:
    letters = _LETTER.findall(text)
    written = list(map(_letter, letters))
    for place in range(1, len(letters)):
        pair = letters[place - 1] + letters[place]
        if pair in _LIGATURES:
            written[place] = "{}" + written[place]
        elif pair == "  ":
            written[place] = "\\ "
    return written


def escape(text: str) -> str:
    r"""Text for LaTeX's text mode. A character that pdflatex cannot set shows as its code point.

    >>> print(escape("50% Kühler -- λ 泵"))
    50\% Kühler -{}- \ensuremath{\lambda} {[U+6CF5]}
    """
    return "".join(escaped_letters(text))


def _character(match: re.Match[str]) -> str:
    if match[1]:
        return chr(min(int(match[1], 16), 0x10FFFF))
    if match[2]:
        return unicodedata.normalize("NFC", match[3] + "".join(_MARKS[c] for c in match[2][-2::-3]))
    return _CHARS[match[0]]


def unescape(latex: str) -> str:
    """The text that ``escape`` was given."""
    return _WRITTEN.sub(_character, latex)


def with_unicode(latex: str) -> str:
    """With the characters that pdflatex cannot set put back, for XeLaTeX or LuaLaTeX."""
    return UNSET.sub(lambda match: match[0] if is_control(_character(match)) else _character(match), latex)


def name_latex(name: str) -> str:
    """A label for math mode: a letter with an optional number is mathematics, all else is text."""
    match = re.fullmatch(r"([A-Za-z])([0-9]{0,12})", name)
    if match:
        return f"{match[1]}_{{{match[2]}}}" if match[2] else name
    return name if re.fullmatch("[0-9]+", name) else rf"\text{{{escape(name)}}}"


def _portable_text(match: re.Match[str]) -> str:
    text = visible(unescape(match[1][1:-1]))
    runs = re.split(f"([{re.escape(''.join(_BETWEEN_TEXTS))}])|(?<=-)(?=-)|(?<=')(?=')|(?<= )(?= )", text)
    pieces = [_BETWEEN_TEXTS.get(run) or rf"\text{{{run}}}" for run in runs if run]
    return pieces[0] if pieces == [rf"\text{{{text}}}"] else rf"\mathinner{{{''.join(pieces)}}}"


def portable(math: str) -> str:
    r"""Mathematics whose texts mean the same to MathJax, to KaTeX and to LaTeX.

    >>> print(portable(name_latex("pump_1")))
    \mathinner{\text{pump}\_\text{1}}
    """
    return re.sub(rf"\\text({BRACED})", _portable_text, math)


def from_portable(math: str) -> str:
    r"""With each label that ``portable`` took apart as one ``\text`` again, for a parser."""

    def label(match: re.Match[str]) -> str:
        text = _PIECE.sub(lambda piece: _OF_PIECE.get(piece[0], piece[1]), match[1][1:-1])
        return rf"\text{{{escape(text)}}}"

    return re.sub(rf"\\mathinner({BRACED})", label, math)
