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
    rf"(?i:(?:(?P<circular>circular{_GAP})|linear{_GAP}(?=consecutive))?(?P<consecutive>consecutive{_GAP})?"
    r"(?P<k>[0-9]{1,9})"
    rf"(?:{_GAP}(?:out{_GAP})?of(?![^\W\d]){_GAP}|oo(?=[0-9])|/(?=[0-9]+\s*[(\[].{{0,200}},))"
    r"(?P<n>[0-9]{1,9})?(?:\s*:\s*(?P<kind>[FG])\b)?(?:\s+(?:system|structure)\b)?)"
)
NUMBERING = r"\\(?:label|tag\*?)\{[^{}]*\}"
DOTS = r"\. ?\. ?\.|[…⋯]|· ?· ?·|\\(?:[lc]dots|dots[bcm]?)(?![A-Za-z])"
_WORD_END = "(?![A-Za-z])"
_SUBSCRIPT = r"_\{[-\w]+(?:,\w+)*\}"
_PATTERNS = {
    "SKIP": (
        r"[\s$\ufeff\u200b]+|#[^\n]*|&(?=\s*=)|\\\\\s*&?|\\(?:begin|end)\{\w+\*?\}(?:\s*&)?|\\[,;:!()\[\] ]"
        rf"|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|nonumber|notag){_WORD_END}|{NUMBERING}"
    ),
    "VOTE": VOTE,
    "DOTS": DOTS,
    # A PDF's subscripts paste as "x 1 x 4".
    "INDEXED": r"[xX𝑥] [0-9]+(?![\w./])|[^\W\d]\w*+\[[0-9]+\]|[^\W\d]\([0-9]+\)",
    "BARRED": rf"(?:\\(?:bar|overline)\{{[A-Za-z]\}}|x[\u0304\u0305])(?:{_SUBSCRIPT}|_?[0-9₀-₉]+|_[A-Za-z])?",
    "NUMBER": r"[0-9]+(?:\.[0-9]+)?(?:/[0-9]+)?",
    "QUOTED": r'"(?:[^"]|"")+"|“[^”]+”|‘[^’]+’'
    + r"|(?<![\w)}'])'[^']+'|\\(?:text|mathrm|mathit)(?!\{\})"
    + BRACED,
    "NAME": (
        rf"[^\W\d{SUPERSCRIPTS}](?:{_SUBSCRIPT}|(?!x[\u0304\u0305])[^\W{SUPERSCRIPTS}]"
        r"|[\u0300-\u036f\u0900-\u0963])*"
        rf"|\\(?:min|max){_WORD_END}|\\operatorname\{{\w+\}}"
    ),
    "POWER": rf"(?:\^|\*\*)\s*(?:[0-9]+|\{{[0-9]+\}})|[{SUPERSCRIPTS}]+",
    "_OR": rf"\|\|?|[∨⊔∐⨿∪]|\\/|\\(?:sqcup|vee|lor|amalg|coprod(?!_)|cup){_WORD_END}",
    "_AND": rf"&&?|\\&|/\\|[*∗·⋅∙•×∧∩⊓]|\\(?:wedge|land|cdot|times|ast|cap|sqcap){_WORD_END}",
    "_NOT": rf"[~!¬]|\\(?:neg|lnot|bar|overline){_WORD_END}",
    "_PRIME": r"['′]",
    "PLUS": r"\+",
    "MINUS": r"[-−–]",
    "_OPEN": r"[(\[{]|\\\{",
    "_CLOSE": r"[)\]}]|\\\}",
    "_COMMA": r"[,;]",
    "_COLON": rf":|\\colon{_WORD_END}",
    "EQUALS": "=",
    "POINT": r"\.",
    "UNKNOWN": r"\\[A-Za-z]+|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_OPERATOR_WORDS = {"and": "_AND", "or": "_OR", "not": "_NOT"}
_ENDS_AN_OPERAND = {"NAME", "QUOTED", "NUMBER", "POWER", "WHOLE_VOTE", "_PRIME", "_CLOSE"}
_SHORT_NAME = re.compile(r"[A-Za-z][_{}0-9]*")
_WRITE_OUT = " (write it out, as in min(x1, ..., x5) or max(x1, ..., x5))"
_WRITE_GATE = " (write a threshold as atleast(2, x1, x2, x3) or weighted(3, x1: 2, x2: 1, x3: 1))"
_ADVICE = dict.fromkeys([r"\prod", r"\coprod", r"\bigvee", r"\bigwedge", r"\bigsqcup", "∏"], _WRITE_OUT)
_ADVICE |= dict.fromkeys([">", "≥", r"\ge", r"\geq"], _WRITE_GATE)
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


def _unreadable(text: str, token: Token) -> SymsigError:
    advice = _ADVICE.get(str(token), "" if token[1:] else " (a name that holds it goes in double quotes)")
    spelled = token if token.isprintable() else unicodedata.name(token, ascii(str(token)))
    return error_at(text, token.start_pos or 0, f"cannot read '{spelled}'{advice}")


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
            raise _unreadable(text, token)
        elif token.type == "INDEXED":
            token = Token("NAME", re.sub(r"[ \[(]", "_", token).rstrip("])"), match.start())
        elif token.type == "BARRED":
            yield Token("_NOT", token, match.start())
            token = Token("NAME", re.sub(r"\\\w+\{(.)\}|[\u0304\u0305]", r"\1", token), match.start())
        if token.type != "SKIP":
            yield token
    if opened:
        raise error_at(text, opened[-1].start_pos or 0, f"the bracket {opened[-1][-1]!r} is never closed")


def _without_ending(text: str, tokens: list[Token]) -> list[Token]:
    """A displayed formula ends with its sentence's punctuation, and then with its number."""
    kinds = [token.type for token in tokens[-4:]]
    numbered = kinds[1:] == ["_OPEN", "NUMBER", "_CLOSE"] and text[(tokens[-3].start_pos or 0) - 1].isspace()
    if numbered and tokens[-3][0] == "(" and kinds[0] in ("NAME", "POWER", "_CLOSE", "_COMMA", "POINT"):
        word = keyword(tokens[-4])
        if word not in GATE_WORDS and word != "not" and any(token.type == "NAME" for token in tokens):
            tokens = tokens[:-3]
    return tokens[:-1] if tokens and tokens[-1].type in ("_COMMA", "POINT") else tokens


def _multiplies(before: Token, after: Token) -> bool:
    """Whether a point between them is "and", as in A.B + C, and not part of a name such as model.txt."""
    return all(t.type in ("_OPEN", "_CLOSE", "_PRIME") or _SHORT_NAME.fullmatch(t) for t in (before, after))


def tokens_of(text: str, start: int = 0) -> list[Token]:
    """A word is an operator, a gate or a name according to what stands around it."""
    tokens = _without_ending(text, list(_scanned(text, start)))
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
        elif token.type == "POINT":
            if not (0 < place < len(tokens) - 1 and _multiplies(tokens[place - 1], tokens[place + 1])):
                raise _unreadable(text, token)
            token.type = "_AND"
    return tokens
