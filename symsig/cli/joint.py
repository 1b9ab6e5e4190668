"""``symsig joint``."""

import re
from collections.abc import Sequence
from typing import Any

import click
import sympy

from symsig.base.errors import SymsigError, shown
from symsig.cli.inputs import Reader, counts, distribution_option, pattern, reading
from symsig.cli.outputs import (
    Output,
    Quantity,
    derivation_output,
    digits_option,
    entries_data,
    printing,
    quantities_csv,
)
from symsig.derivations.explain import explain as explanation
from symsig.formats.expressions.reader import parse_expression, parse_vector
from symsig.lifetimes.joint.lifetime import joint_lifetime
from symsig.signatures.joint.signature import joint_survival_signature
from symsig.signatures.joint.table import JointTable
from symsig.typeset.blocks import Math, Notation, joined

_RELATIONS = {
    "<=": "<=",
    "≤": "<=",
    ">=": ">=",
    "≥": ">=",
    "==": "==",
    "!=": "!=",
    "=": "==",
    "<": "<",
    ">": ">",
}
_MOST_ENTRIES_WITH_FORMULA = 400


def _relation(text: str, variables: Sequence[sympy.Symbol]) -> Any:
    """``T1 > 1``, or a chain such as ``1 < T1 <= t2``."""
    pieces = re.split(f"({'|'.join(_RELATIONS)})", text)
    if len(pieces) < 3:
        raise SymsigError(
            f"an event compares a lifetime, as in 'T1 > 1 and T2 <= t2'; {shown(text)} does not"
        )
    sides = [parse_expression(side, variables) for side in pieces[::2]]
    return sympy.And(*map(sympy.Rel, sides, sides[1:], [_RELATIONS[sign] for sign in pieces[1::2]]))


def _event(text: str, variables: Sequence[sympy.Symbol]) -> Any:
    """Comparisons joined by "and" and "or", where "and" binds more tightly."""
    ways = [
        re.split(r"&|\band\b|,(?=\s*T)", way, flags=re.I) for way in re.split(r"\||\bor\b", text, flags=re.I)
    ]
    return sympy.Or(*(sympy.And(*(_relation(part, variables) for part in way)) for way in ways))


def _probability_of(*parts: Any) -> Math:
    return Math(Notation("P(", "P("), *parts, Notation(")", ")"))


def _survival(life: Any, times: Sequence[Any], working: Sequence[bool] | None, digits: int) -> Quantity:
    if len(times) != len(life.variables):
        raise SymsigError(f"--at takes a time for each of the {len(life.variables)} systems, such as 1,2")
    works = working or [True] * len(times)
    events = [time < T if up else time >= T for T, time, up in zip(life.variables, times, works, strict=True)]
    value = life.survival(*times) if all(works) else life.probability(sympy.And(*events))
    return Quantity(_probability_of(joined(events, Notation(", ", ", "))), value, digits)


@click.command()
@click.argument("sources", metavar="SYSTEM...", nargs=-1, required=True)
@distribution_option
@click.option("--working", metavar="yes,no", help="Which systems work; the others have failed.")
@click.option("--common-time", is_flag=True, help="The reduced table, for one time.")
@click.option("--entry", metavar="L1,L2,...", help="List the scenarios of one entry.")
@click.option("--at", multiple=True, metavar="T1,T2", help="The joint survival at these times.")
@click.option(
    "--event", metavar="EVENT", help="The probability of, say, 'T1 > t1 and T2 <= 2', or 'T1 < T2'."
)
@click.option("--given", metavar="EVENT", help="The condition for --event.")
@click.option("--no-zeros", is_flag=True, help="Leave out the rows that are 0.")
@click.option("--explain", is_flag=True, help="Show the steps to the probability.")
@digits_option
@printing
@reading
def joint(
    sources: Sequence[str],
    laws: Sequence[str],
    working: str | None,
    common_time: bool,
    entry: str | None,
    at: Sequence[str],
    event: str | None,
    given: str | None,
    no_zeros: bool,
    explain: bool,
    digits: int,
    reader: Reader,
) -> Output:
    """Joint survival of systems that share components.

    Equal labels are the same component.

    \b
    Examples:
      symsig joint "B | A C" "B (A | D)"
      symsig joint "B | A C" "B (A | D)" --entry 1,1,1,1
      symsig joint "B | A C" "B (A | D)" -d "exponential(rate=1)" --event "T1 > 2" --given "T2 <= 1"
    """
    if given and not event:
        raise click.UsageError("--given goes with --event")
    systems, works = reader.read(sources), pattern(working)
    saved = len(systems) == 1 and isinstance(systems[0], JointTable)

    def table() -> Any:
        if not saved:
            return joint_survival_signature(systems, works, common_time=common_time)
        j = systems[0] if works is None else systems[0].with_working(works)
        return j.at_common_time() if common_time else j

    if entry:
        return derivation_output(explanation(table(), entry=counts(entry)))
    distributions = reader.distributions(laws, systems)
    if not (event or at or explain):
        j = table()
        with_formula = not saved and len(systems) == 2 and len(j) <= _MOST_ENTRIES_WITH_FORMULA
        times = parse_vector("t, t" if common_time else "t1, t2")

        def formulas() -> list[Quantity]:
            return (
                [_survival(joint_lifetime(systems, distributions), times, works, digits)]
                if with_formula
                else []
            )

        return Output(
            lambda: [*j.table(not no_zeros)._blocks(), *(each.equation() for each in formulas())],
            lambda: {
                "axes": j.axes,
                "working": j.working,
                "entries": entries_data(j, not no_zeros),
                "lifetime": [each.data() for each in formulas()],
            },
            lambda: j.to_csv(not no_zeros),
        )
    life = joint_lifetime(systems[0] if saved else systems, distributions)
    if works is not None and len(works) != len(life.variables):
        raise SymsigError(f"--working takes yes or no for each of the {len(life.variables)} systems")
    events = {
        name: _event(text, life.variables) for name, text in (("event", event), ("given", given)) if text
    }
    if explain:
        options: dict[str, Any] = events | ({"times": parse_vector(at[0])} if at else {})
        return derivation_output(explanation(life, **options))
    quantities = [_survival(life, parse_vector(text), works, digits) for text in at]
    if event:
        name = _probability_of(joined(list(events.values()), Notation(" | ", r" \mid ")))
        quantities.append(Quantity(name, life.probability(**events), digits))
    return Output(
        lambda: [each.equation() for each in quantities],
        lambda: {"lifetime": [each.data() for each in quantities]},
        lambda: quantities_csv(quantities),
    )
