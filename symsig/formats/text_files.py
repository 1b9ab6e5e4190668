"""Plain text: a formula, a block diagram in R's notation, or one path or cut set a line."""

import re
import warnings

from symsig.base.errors import SymsigError, SymsigWarning, shown
from symsig.base.labels import Label
from symsig.formats.decoding import split_lines
from symsig.formats.options import Options
from symsig.formats.system import system
from symsig.structures.builders import from_cuts, from_paths
from symsig.structures.notation import formula_text
from symsig.structures.system import System
from symsig.typeset.csv_text import label_of_text

_KIND = r"(?:min(?:imal|imum|\.)?[\s_-]*)?(path|tie|cut)[\s_-]*(?:set)?s?"
_HEADING = re.compile(
    rf"""[\s#\["',;]*(?:the\s+)?{_KIND}(?:\s+(?:of|for)\s[^:]*)?[\s:=\]"',;]*""", re.IGNORECASE
)
_IN_FILE_NAME = re.compile(rf"(?<![a-z]){_KIND}(?![a-z])", re.IGNORECASE)
_MEMBER = re.compile(r'"((?:[^"]|"")+)"|(x_\{[0-9]+\}|\w+(?:[-.]\w+)*)|#.*|[\s,;]+|(.)')
_NUMBERING = re.compile(r"\s*(?:\w+\s*[:=]|[0-9]+[.)](?=\s)|[-*•](?=\s))")
_BRACKETED = re.compile(r"\s*(?:\{(.*)\}|\[(.*)\]|c?\((.*)\))[\s,;]*(?:#.*)?")
_OPERATORS = ("and", "or", "not")


def _kind(word: str) -> str:
    return "cuts" if word.lower() == "cut" else "paths"


def _is_blank(line: str) -> bool:
    return re.fullmatch(r"[\s,;]*(?:#.*)?", line) is not None


def heading_of(lines: list[str]) -> tuple[int, str] | None:
    """The place of a line that says which sets follow, and which. It may stand under a title."""
    for place, line in enumerate(lines[:30]):
        if len(line) < 200 and (match := _HEADING.fullmatch(line)):
            return place, _kind(match[1])
    return None


def _members(line: str, number: int, strict: bool) -> list[Label]:
    """Unless ``strict``, the line may yet be part of a formula, so it is given less leeway."""
    if strict and (prefix := _NUMBERING.match(line)):
        line = line[prefix.end() :]
    if (inside := _BRACKETED.fullmatch(line)) and (strict or inside[3] is None or "," in inside[3]):
        line = inside[inside.lastindex or 0]
    labels: list[Label] = []
    for match in _MEMBER.finditer(line):
        quoted, name, other = match.groups()
        if other or (name and not strict and (name.lower() in _OPERATORS or re.search("[-.]", name))):
            raise SymsigError(
                f"line {number}: cannot read {shown(other or name)} in the set {shown(line.strip())}; "
                "a set is a list of labels, and a label with signs in it goes in double quotes"
            )
        if quoted:
            labels.append(label_of_text(quoted.replace('""', '"')))
        elif name:
            run = re.fullmatch(r"(?:x_?[0-9]+){2,}", name) and re.findall(r"x_?[0-9]+", name)
            labels += map(label_of_text, run or [name])
    return labels


def _sets(lines: list[str], start: int, strict: bool) -> list[list[Label]]:
    numbered = [(number, line) for number, line in enumerate(lines[start:], start + 1) if not _is_blank(line)]
    return [_members(line, number, strict) for number, line in numbered]


def _unmarked_sets(lines: list[str]) -> list[list[Label]] | None:
    try:
        sets = _sets(lines, 0, strict=False)
    except SymsigError:
        return None
    return sets if len(sets) > 1 else None


def read_system_text(text: str, options: Options, file_name: str = "") -> System:
    lines = split_lines(text)
    heading = heading_of(lines)
    if heading and options.sets not in (None, heading[1]):
        raise SymsigError(
            f"line {heading[0] + 1}: the file says it lists {heading[1]}, but sets={options.sets!r}"
        )
    kind = heading[1] if heading else options.sets
    if kind:
        options.allow(f"a list of {kind}", "sets")
        # Only a comment or a title may be above a heading, so a heading that is a comment hides nothing.
        start = heading[0] + 1 if heading and not lines[heading[0]].lstrip().startswith("#") else 0
        for number, line in enumerate(lines[start:] if heading else (), start + 1):
            if len(line) < 200 and (second := _HEADING.fullmatch(line)) and _kind(second[1]) != kind:
                raise SymsigError(f"line {number}: the file lists both paths and cuts; keep one of the two")
        try:
            sets = _sets(lines, start, strict=True)
        except SymsigError:
            if not heading or start or options.sets:
                raise
            return system("\n".join(lines))  # the heading was a comment on a formula
        return (from_paths if kind == "paths" else from_cuts)(sets)
    options.allow("a formula or a list of sets")
    unmarked = _unmarked_sets(lines)
    if unmarked is None:
        return system("\n".join(lines))
    named = {_kind(word) for word in _IN_FILE_NAME.findall(file_name)}
    if len(named) != 1:
        message = (
            f"the {len(unmarked)} lines are read as path sets. Say so, or that they are cut sets, with a "
            "first line 'paths' or 'cuts', or with sets="
        )
        warnings.warn(message, SymsigWarning, stacklevel=2)
    return (from_cuts if named == {"cuts"} else from_paths)(unmarked)


def system_text(value: object) -> str:
    """The formula, provided that it says all there is to say about the system."""
    if not isinstance(value, System):
        raise SymsigError(f"only a system is saved as text, not {shown(value)}: use .json or .csv")
    text = formula_text(value._root)
    try:
        whole = type(value) is System and read_system_text(text, Options()) == value
    except SymsigError:
        whole = False
    if not whole:
        raise SymsigError(
            "a formula would not keep all of this system (its types, network, laws, order or irrelevant "
            "components): save it as .json"
        )
    return text + "\n"
