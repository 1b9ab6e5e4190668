"""XML as a tree of elements that know their lines. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from symsig.base.errors import SymsigError, shown
from symsig.base.limits import check_limit, limits

_BYTES_EACH = 500
_ENTITY = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][-.:\w]*);", re.DOTALL
)


class Element:
    """``tag`` has no namespace prefix. ``file`` is empty unless several files are read together."""

    __slots__ = ("attributes", "children", "file", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag, self.attributes, self.file, self.line = tag, attributes, file, line
        self.children: list[Element] = []
        self.text = ""

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}" if self.file else f"line {self.line}"

    def error(self, problem: str) -> SymsigError:
        return SymsigError(f"{self.place}: {problem}")

    def required(self, name: str) -> str:
        value = self.attributes.get(name, "").strip()
        if not value:
            raise self.error(f"<{self.tag}> needs the attribute {name!r}")
        return value

    def walk(self) -> Iterator["Element"]:
        """This element and all inside it, in the order of the file."""
        stack = [self]
        while stack:
            element = stack.pop()
            yield element
            stack += element.children[::-1]


def parse_xml(text: str, file: str = "") -> Element:
    check_limit("memory_bytes", _BYTES_EACH * text.count("<"), "the memory for the XML elements")
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    stack = [Element("", {}, file, 0)]
    deepest = limits.nesting

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, file, parser.CurrentLineNumber + skipped)
        stack[-1].children.append(element)
        if len(stack) > deepest:
            check_limit("nesting", len(stack), f"{element.place}: the nesting of XML elements")
        stack.append(element)

    def characters(data: str) -> None:
        if stack[-1].text or not data.isspace():
            stack[-1].text += data

    def refusal(line: int, problem: str) -> SymsigError:
        return Element("", {}, file, line + skipped).error(problem)

    def entity(name: str, *_: Any, line: int = 0) -> None:
        raise refusal(
            line or parser.CurrentLineNumber,
            f"the XML entity {shown(name)} is not expanded, since entities are never followed: "
            "write its text in place, or load several files together as a list",
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(body.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise refusal(
            error.lineno, f"the XML is not well formed at column {error.offset + 1}: {reason}"
        ) from None
    # Under an external DTD, Expat drops an unknown entity from an attribute without a word.
    for match in _ENTITY.finditer(body if "<!DOCTYPE" in body and "&" in body else ""):
        if match[1]:
            entity(match[1], line=body.count("\n", 0, match.start()) + 1)
    return stack[0].children[0]
