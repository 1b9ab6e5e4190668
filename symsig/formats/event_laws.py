"""What a fault tree says about the probability of one basic event."""

from dataclasses import dataclass
from typing import Any

import sympy

from symsig.base.errors import SymsigError, shown
from symsig.formats.bounded_math import bounded
from symsig.typeset.symbols import t

PARAMETERS = {
    "constant": ("probability",),
    "exponential": ("rate",),
    "weibull": ("shape", "scale", "shift"),
    "formula": ("probability",),
    "unknown": (),
}


def checked_probability(value: sympy.Expr) -> sympy.Expr:
    if value.is_number and not (
        value.is_real and (value.is_negative, (1 - value).is_negative).count(True) == 0
    ):
        raise SymsigError(f"{shown(value if value.is_Integer else value.evalf(6))} is not a probability")
    return value


@dataclass(frozen=True)
class EventLaw:
    """``values`` are the kind's PARAMETERS. An unknown law has the reason why it is."""

    kind: str
    values: tuple[sympy.Expr, ...]
    reason: str = ""

    @staticmethod
    def of(probability: sympy.Expr) -> "EventLaw":
        """The law with this probability at the time ``t``, recognized however it was written."""
        if not probability.has(t):
            return EventLaw("constant", (checked_probability(probability),))
        survival = 1 - probability
        if isinstance(survival, sympy.exp) and (rate := -survival.args[0] / t).is_number:
            if not rate.is_positive:
                raise SymsigError(f"a failure rate cannot be {shown(rate)}")
            return EventLaw("exponential", (rate,))
        return EventLaw("formula", (probability,))

    def probability(self, time: sympy.Expr) -> sympy.Expr:
        if self.kind == "exponential":
            return 1 - sympy.exp(-self.values[0] * time)
        if self.kind == "weibull":
            shape, scale, shift = self.values
            age = sympy.Max(time - shift, 0) if shift else time
            return 1 - sympy.exp(-bounded(sympy.Pow, [age / scale, shape]))
        return checked_probability(self.values[0].xreplace({t: time}))

    def distribution(self) -> Any:
        """The lifetime distribution, or None if the law is not known to be one."""
        from symsig.lifetimes.distributions import Exponential, Weibull

        if self.kind == "exponential":
            return Exponential(rate=self.values[0])
        if self.kind == "weibull":
            shape, scale, shift = self.values
            return self.probability(t) if shift else Weibull(shape=shape, scale=scale)
        return None
