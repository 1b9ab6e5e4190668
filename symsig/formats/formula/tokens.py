"""The many spellings of a structure formula, as one small set of tokens."""

import re
import unicodedata
from collections.abc import Iterator

from lark import Token

from symsig.base.errors import SymsigError
from symsig.base.limits import check_limit
from symsig.structures.notation import GATE_WORDS
from symsig.typeset.escape import BRACED

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_GAP = r"[-‐‑–\s_]*"
VOTE = (
    rf"(?i:(?P<circular>circular{_GAP})?(?P<consecutive>consecutive{_GAP})?(?P<k>[0-9]{{1,9}})"
    rf"(?:{_GAP}(?:out{_GAP})?of(?![^\W\d]){_GAP}|oo(?=[0-9])|/(?=[0-9]+\s*[(\[].{{0,200}},))"
    r"(?P<n>[0-9]{1,9})?(?:\s*:\s*(?P<kind>[FG])\b)?)"
)
_WORD_END = "(?![A-Za-z])"
_PATTERNS = {
    "SKIP": (
        r"[\s$\ufeff\u200b]+|#[^\n]*|&(?=\s*=)|\\\\\s*&?|\\(?:begin|end)\{\w+\*?\}(?:\s*&)?|\\[,;:!()\[\] ]"
        rf"|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle){_WORD_END}"
    ),
    "VOTE": VOTE,
    "NUMBER": r"[0-9]+(?:\.[0-9]+)?(?:/[0-9]+)?",
    "QUOTED": r'"(?:[^"]|"")+"|“[^”]+”|‘[^’]+’'
    + r"|(?<![\w)}'])'[^']+'|\\(?:text|mathrm|mathit)(?!\{\})"
    + BRACED,
    "NAME": (
        rf"[^\W\d{SUPERSCRIPTS}](?:_\{{[-\w]+\}}|[^\W{SUPERSCRIPTS}]|[\u0300-\u036f\u0900-\u0963])*"
        rf"|\\(?:min|max){_WORD_END}|\\operatorname\{{\w+\}}"
    ),
    "POWER": rf"(?:\^|\*\*)\s*(?:[0-9]+|\{{[0-9]+\}})|[{SUPERSCRIPTS}]+",
    "_OR": rf"\|\|?|[∨⊔∐⨿∪]|\\(?:sqcup|vee|lor|amalg|coprod|cup){_WORD_END}",
    "_AND": rf"&&?|\\&|[*·⋅∙•×∧∩⊓]|\\(?:wedge|land|cdot|times|cap|sqcap){_WORD_END}",
    "_NOT": rf"[~!¬]|\\(?:neg|lnot){_WORD_END}",
    "_PRIME": r"['′]",
    "PLUS": r"\+",
    "MINUS": r"[-−–]",
    "_OPEN": r"[(\[{]|\\\{",
    "_CLOSE": r"[)\]}]|\\\}",
    "_COMMA": r"[,;]",
    "_COLON": rf":|\\colon{_WORD_END}",
    "EQUALS": "=",
    "STOP": r"\.(?=[\s$]*(?:\\\]\s*)?\Z)",
    "UNKNOWN": r"\\[A-Za-z]+|\.\.\.|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_OPERATOR_WORDS = {"and": "_AND", "or": "_OR", "not": "_NOT"}
_ENDS_AN_OPERAND = {"NAME", "QUOTED", "NUMBER", "POWER", "WHOLE_VOTE", "_PRIME", "_CLOSE"}
_CLOSER = {"(": ")", "[": "]", "{": "}"}


def error_at(text: str, position: int, problem: str) -> SymsigError:
    """An error that names the column, and shows the line with a mark under it."""
    line_start = text.rfind("\n", 0, position) + 1
    column, line = position - line_start, text[line_start:].partition("\n")[0]
    place = f"line {text.count(chr(10), 0, position) + 1}, " if "\n" in text.rstrip() else ""
    start = max(0, column - 50)
    excerpt = "".join(char if char.isprintable() else " " for char in line[start : column + 25])
    return SymsigError(
        f"{problem} at {place}column {column + 1}:\n    {excerpt}\n    {' ' * (column - start)}^"
    )


def keyword(token: str) -> str:
    r"""``\max``, ``MAX`` and ``\operatorname{max}`` are all ``max``."""
    return token.removeprefix(r"\operatorname").strip("\\{}").lower()


def _scanned(text: str, start: int) -> Iterator[Token]:
    opened: list[Token] = []
    for match in _TOKEN.finditer(text, start):
        token = Token(str(match.lastgroup), match[0], match.start())
        if token.type == "_OPEN":
            opened.append(token)
            check_limit("nesting", len(opened), "the depth of brackets")
        elif token.type == "_CLOSE":
            if not opened or _CLOSER[opened.pop()[-1]] != token[-1]:
                raise error_at(
                    text, match.start(), f"the bracket {token[-1]!r} closes no bracket of its kind"
                )
        elif token.type == "UNKNOWN":
            known = token.startswith("\\") or token in ("...", "…")
            advice = "" if known else " (a name that holds it goes in double quotes)"
            spelled = token if token.isprintable() else unicodedata.name(token, ascii(str(token)))
            raise error_at(text, match.start(), f"cannot read '{spelled}'{advice}")
        if token.type not in ("SKIP", "STOP"):
            yield token
    if opened:
        raise error_at(text, opened[-1].start_pos or 0, f"the bracket {opened[-1][-1]!r} is never closed")


def tokens_of(text: str, start: int = 0) -> list[Token]:
    """A word is an operator, a gate or a name according to what stands around it."""
    tokens = list(_scanned(text, start))
    for place, token in enumerate(tokens):
        before_bracket = place + 1 < len(tokens) and tokens[place + 1].type == "_OPEN"
        after_operand = place > 0 and tokens[place - 1].type in _ENDS_AN_OPERAND
        word = keyword(token) if token.type == "NAME" else ""
        if word in GATE_WORDS and not (word in _OPERATOR_WORDS and (after_operand or not before_bracket)):
            token.type = "GATE"
        elif word in _OPERATOR_WORDS:
            token.type = _OPERATOR_WORDS[word]
        elif token.type == "VOTE" and not before_bracket:
            token.type = "WHOLE_VOTE"
    return tokens[:-1] if tokens and tokens[-1].type == "_COMMA" else tokens
