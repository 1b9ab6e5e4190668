"""Small immutable containers for results: a vector, and a mapping that prints as a table."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from symsig.typeset.blocks import Block, Equation, Table, label_notation
from symsig.typeset.display import Displayed

Key = TypeVar("Key", bound=Hashable)


class Vector(Displayed, tuple[Any, ...]):
    """A tuple of exact values."""

    def _blocks(self) -> Sequence[Block]:
        return [Equation(tuple(self))]


class Tabulated(Displayed, Mapping[Key, Any]):
    """A read-only mapping that prints as a table of two columns."""

    def __init__(self, values: Mapping[Key, Any], header: tuple[Any, Any]) -> None:
        self._values = dict(values)
        self._header = header

    def __getitem__(self, key: Key) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def _key_cell(self, key: Any) -> Any:
        return label_notation(key)

    def _blocks(self) -> Sequence[Block]:
        return [Table(self._header, tuple((self._key_cell(key), value) for key, value in self.items()))]
