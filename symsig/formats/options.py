"""The options of ``ss.load``. One that does not fit the file is refused, never ignored."""

from dataclasses import dataclass, fields
from typing import Any

from symsig.base.errors import SymsigError, require_choice, shown

NETWORK_OPTIONS = ("terminals", "failing", "terminals_fail", "directed")


@dataclass(frozen=True)
class Options:
    top: str | None = None
    terminals: Any = None
    failing: str | None = None
    terminals_fail: bool | None = None
    directed: bool | None = None
    sets: str | None = None

    def __post_init__(self) -> None:
        if self.sets is not None:
            require_choice(self.sets, ("paths", "cuts"), "sets")
        for name in ("terminals_fail", "directed"):
            if not isinstance(getattr(self, name), bool | None):
                raise SymsigError(f"{name} must be True or False, not {shown(getattr(self, name))}")

    @property
    def given(self) -> list[str]:
        return [field.name for field in fields(self) if getattr(self, field.name) is not None]

    @property
    def expects_network(self) -> bool:
        return any(name in NETWORK_OPTIONS for name in self.given)

    def allow(self, holding: str, *names: str) -> None:
        for name in self.given:
            if name not in names:
                raise SymsigError(f"the option {name} does not apply, since the file holds {holding}")
