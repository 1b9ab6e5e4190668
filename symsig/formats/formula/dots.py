"""The terms that dots stand for, as in ``max(x1, ..., x5)`` and ``x1 x2 | x2 x3 | ... | x8 x9``."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from lark import Token

from symsig.base.limits import check_limit
from symsig.formats.formula.names import labels_of_word
from symsig.formats.formula.tokens import error_at, keyword
from symsig.structures.notation import GATE_WORDS, factors_of_name
from symsig.structures.system import check_component_count

_BINDING = {"EQUALS": 0, "_COMMA": 1, "_OR": 2, "PLUS": 3, "MINUS": 3, "_AND": 4}  # loosest first
_INDEX = re.compile("([0-9]{1,9})")


class _Term(NamedTuple):
    """Tokens with their numbers taken out."""

    shape: tuple[tuple[str, tuple[str, ...]], ...]
    numbers: tuple[int, ...]

    @staticmethod
    def of(tokens: Iterable[Token]) -> "_Term":
        shape = []
        numbers: list[int] = []
        for token in tokens:
            pieces = [str(token)]
            if token.type in ("NAME", "NUMBER"):
                pieces = _INDEX.split(re.sub("[{}]", "", unicodedata.normalize("NFKC", token)))
            shape.append((token.type, tuple(pieces[::2])))
            numbers += map(int, pieces[1::2])
        return _Term(tuple(shape), tuple(numbers))

    def tokens(self, numbers: Iterable[int], position: int | None) -> list[Token]:
        digits = map(str, numbers)
        return [
            Token(kind, first + "".join([next(digits) + piece for piece in rest]), position)
            for kind, (first, *rest) in self.shape
        ]


def _nearest_term(tokens: Iterable[Token], joint: str | None, opening: str) -> list[Token]:
    """Up to the next joint or looser operator; between factors with no sign, one name or one bracket."""
    term: list[Token] = []
    depth = 0
    for token in tokens:
        if token.type in ("_OPEN", "_CLOSE"):
            depth += 1 if token.type == opening else -1
        ends = token.type == "DOTS" or _BINDING.get(token.type, 5) <= _BINDING[joint or "_AND"]
        if depth < 0 or (depth == 0 and ends):
            break
        term.append(token)
        if depth == 0 and not joint:
            break
    return term


def _term_before(tokens: Sequence[Token], end: int, joint: str | None) -> list[Token]:
    return _nearest_term((tokens[i] for i in range(end - 1, -1, -1)), joint, "_CLOSE")[::-1]


def _factors(token: Token) -> list[Token]:
    """``x1x2`` as ``x1`` and ``x2``."""
    name = re.sub("[{}]", "", unicodedata.normalize("NFKC", token))
    if token.type != "NAME" or len(labels_of_word(token)) == 1:
        return [token]
    return [Token("NAME", factor, token.start_pos) for factor in factors_of_name(name)]


def _is_parameter(tokens: Sequence[Token], place: int) -> bool:
    """The k of ``atleast(k, ...)`` is no term."""
    return (
        place > 1 and tokens[place - 2].type == "GATE" and GATE_WORDS[keyword(tokens[place - 2])] == "atleast"
    )


def _missing(before: _Term | None, first: _Term, last: _Term) -> list[list[int]] | None:
    """The numbers of each term between the two. They go up by one, unless the term before sets a step."""
    if first.shape != last.shape:
        return None
    spans = [b - a for a, b in zip(first.numbers, last.numbers, strict=True)]
    steps = [int(span != 0) for span in spans]
    if before and before.shape == first.shape:
        steps = [b - a for a, b in zip(before.numbers, first.numbers, strict=True)]
    elif len({number for number, span in zip(first.numbers, spans, strict=True) if span}) > 1:
        return None  # x1 x2 | ... | x9 x10 may go on with x2 x3, or with x3 x4
    count = next((span // step for span, step in zip(spans, steps, strict=True) if step), 0)
    if count < 1 or spans != [count * step for step in steps]:
        return None
    check_component_count(count)
    check_limit("terms", count * len(spans), "the number of components that the dots mention")
    return [[a + i * step for a, step in zip(first.numbers, steps, strict=True)] for i in range(1, count)]


def written_out(text: str, tokens: Sequence[Token]) -> list[Token]:
    done: list[Token] = []
    place = 0
    while place < len(tokens):
        token, place = tokens[place], place + 1
        if token.type != "DOTS":
            done.append(token)
            continue
        joints = done[-1:] if done and done[-1].type in _BINDING else []
        joint, gap = joints[0].type if joints else None, len(joints)
        place += bool(joint and place < len(tokens) and tokens[place].type == joint)
        if not joint and done:
            done[-1:] = _factors(done[-1])
        first = _term_before(done, len(done) - gap, joint)
        start = len(done) - 2 * gap - len(first)
        follows = (
            start > 0 and (not joint or done[start].type == joint) and not _is_parameter(done, start - 1)
        )
        before = _Term.of(_term_before(done, start, joint)) if follows else None
        last = _nearest_term((tokens[i] for i in range(place, len(tokens))), joint, "_OPEN")
        last = _factors(last[0])[:1] if len(last) == 1 and not joint else last
        term = _Term.of(first)
        missing = _missing(before, term, _Term.of(last))
        if missing is None:
            problem = "the dots need numbered terms on both sides that follow one rule, as in x1 | ... | x5,"
            raise error_at(text, token.start_pos or 0, problem)
        done += chain.from_iterable(term.tokens(numbers, token.start_pos) + joints for numbers in missing)
        check_limit("file_bytes", 10 * len(done), "the length of the formula, with its dots written out,")
    return done
