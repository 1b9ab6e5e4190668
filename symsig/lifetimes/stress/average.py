"""The order of failure under circular stress, at one angle or averaged over a uniform angle."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import Any

import sympy
from flint import arb, ctx

from symsig.base.labels import Label, natural_order
from symsig.lifetimes.failure_order.counts import Groups, check_state_count, classes_of
from symsig.lifetimes.failure_order.quadrature import Integrals, Integrand
from symsig.lifetimes.failure_order.rates import (
    FatalSums,
    ProportionalHazards,
    Sums,
    importance_sums,
    quality_sums,
)
from symsig.lifetimes.failure_order.results import (
    fatal_notations,
    importance_notation,
    quality_notation,
)
from symsig.lifetimes.numerics.balls import ball
from symsig.lifetimes.stress.circular import CircularStress
from symsig.lifetimes.stress.intervals import Wave
from symsig.structures.system import System
from symsig.typeset.blocks import Notation

_AT_ONE_ANGLE = "Give an angle u and closed_form=False"


def at_angle(components: tuple[Label, ...], stress: CircularStress, u: Any) -> ProportionalHazards:
    """A rate can vanish at one angle. The probabilities there are their limits, in which it fails last."""
    rates = stress.rates_at(u)
    idle = frozenset(c for c, rate in zip(components, rates, strict=True) if rate.is_zero)
    kept = (scale if rate.is_zero else rate for rate, scale in zip(rates, stress.rates, strict=True))
    return ProportionalHazards(components, tuple(kept), idle)


@dataclass(frozen=True)
class _Means(Integrals):
    """The means over u of ``sums(*arguments)``, computed at each node in fixed point."""

    order: "AveragedStress"
    sums: Callable[..., Sums]
    arguments: tuple[Any, ...]

    def integrand(self) -> Integrand:
        sums, stress = self.sums(*self.arguments), self.order.stress
        waves = [self.order.waves[members[0]] for members in sums.classes]

        def values(u: arb) -> list[arb]:
            bits, rates = ctx.prec, []
            with ctx.workprec(2 * bits):
                for rate, level, phase in waves:
                    swing = (u.mid() + ball(phase)).cos()
                    load = ball(level) + (abs(swing) if stress.rectified else swing)
                    rates.append((ball(rate) * load.mid().max(arb(2) ** -bits)).mid())
                unit = min(rates) * arb(2) ** -bits
                whole = [int((rate / unit).mid().floor().mid().unique_fmpz()) for rate in rates]
            # Each rounding is multiplied by at most a rate and a count of sets.
            places = max(whole).bit_length() + bits + 2 * len(self.order.components)
            error = arb(0, (len(self.order.components), 4 - bits))
            return [(arb((int(v), -places)) + error) / arb.pi() for v in sums.scaled(whole, 1 << places)]

        # Short stretches each take one panel of nodes, and a node is dear.
        points = stress._smooth_between()
        cuts = [a + (b - a) * j / k for a, b in pairwise(points) for k in [_pieces(b - a)] for j in range(k)]
        return Integrand(values, [*cuts, sympy.pi])


def _pieces(length: sympy.Expr) -> int:
    return max(2, ceil(3 * float(length)))


@dataclass(frozen=True)
class AveragedStress:
    components: tuple[Label, ...]
    stress: CircularStress

    @cached_property
    def waves(self) -> dict[Label, Wave]:
        return dict(zip(self.components, self.stress._waves, strict=True))

    def _classes(self, groups: Groups) -> Groups:
        return classes_of(groups, self.waves)

    def _written_out(self, question: Callable[[ProportionalHazards], Sequence[Any]]) -> list[sympy.Expr]:
        """With symbols among the parameters, so that values can be substituted later."""
        u = self.stress._angle()
        return [self.stress._mean(value, u) for value in question(at_angle(self.components, self.stress, u))]

    def _means(self, notations: Sequence[Notation], sums: Any, *arguments: Any) -> list[sympy.Expr]:
        return _Means(self, sums, arguments).entries(notations)

    def fatal(self, system: System, groups: Groups) -> list[sympy.Expr]:
        check_state_count(self._classes(groups), _AT_ONE_ANGLE)
        if self.stress._unknowns:
            return self._written_out(lambda order: order.fatal(system, groups))
        return self._means(fatal_notations(groups), FatalSums, system, groups, self._classes(groups))

    def importance(self, system: System) -> list[sympy.Expr]:
        classes = self._classes((self.components,))
        check_state_count(classes, _AT_ONE_ANGLE)
        if self.stress._unknowns:
            return self._written_out(lambda order: order.importance(system))
        return self._means(list(map(importance_notation, self.components)), importance_sums, system, classes)

    def quality(self, survivors: frozenset[Label]) -> sympy.Expr:
        if self.stress._unknowns:
            return self._written_out(lambda order: [order.quality(survivors)])[0]
        classes = self._classes((self.components,))
        return self._means([quality_notation(natural_order(survivors))], quality_sums, survivors, classes)[0]


def stress_order(system: System, stress: CircularStress, u: Any) -> ProportionalHazards | AveragedStress:
    components = stress._fitted(system).components
    if u is not None:
        return at_angle(components, stress, u)
    if len({(wave.level, wave.phase) for wave in stress._waves}) == 1:  # u scales every rate alike
        return ProportionalHazards(components, stress.rates)
    return AveragedStress(components, stress)
