"""Tables of counts: Φ times the number of states. An entry is an int where it can be, else a SymPy value."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from math import gcd, lcm, prod
from typing import Any

import numpy as np
import sympy
from flint import fmpq, fmpq_mpoly_ctx

from symsig.base.exact import binomials, ratio, to_flint, to_sympy
from symsig.counting.count import Table, check_table_size
from symsig.signatures.bases import tidy

_QUICKER_IN_FLINT = 1_500  # bits; below this, converting the numbers costs more than their gcd


@lru_cache(maxsize=16)
def pascal_row(m: int) -> tuple[int, ...]:
    return tuple(map(int, binomials(m)))


def states_at(entry: Sequence[int], shape: Sequence[int]) -> int:
    return prod(pascal_row(length - 1)[l] for l, length in zip(entry, shape, strict=True))


def all_states(shape: Sequence[int]) -> Table:
    return reduce(np.multiply.outer, [np.array(pascal_row(length - 1), object) for length in shape])


def as_count(value: Any) -> Any:
    if isinstance(value, int):
        return value
    value = tidy(value)
    return value.p if value.is_Integer else value


def share(count: Any, states: Any) -> sympy.Expr:
    if not isinstance(count, int):
        return count / states
    if count in (0, states):
        return sympy.S.One if count else sympy.S.Zero
    if states.bit_length() > _QUICKER_IN_FLINT:
        return ratio(count, states)
    common = gcd(count, states)
    return sympy.Rational.from_coprime_ints(count // common, states // common)


def over_one_denominator(weights: Sequence[sympy.Expr]) -> tuple[list[Any], int]:
    """Rational weights as integers, which multiply much faster. Symbolic ones stay as they are."""
    if not all(weight.is_Rational for weight in weights):
        return list(weights), 1
    common = lcm(*(weight.q for weight in weights))
    return [weight.p * (common // weight.q) for weight in weights], common


def _times(value: sympy.Expr, states: int) -> Any:
    if not value.is_Rational:
        return as_count(value * states)
    count, rest = divmod(value.p * states, value.q)
    return ratio(value.p * states, value.q) if rest else count


def normalized(counts: Table, denominator: int = 1) -> Table:
    if denominator != 1:
        counts = np.frompyfunc(share, 2, 1)(counts, np.array(denominator, object))
    return np.frompyfunc(as_count, 1, 1)(counts)


def counts_of_values(values: Table) -> Table:
    return np.frompyfunc(_times, 2, 1)(values, all_states(values.shape))


def floats_of_counts(counts: Table, part: Any = ...) -> Any:
    """Φ, or a part of it, as floats. The counts themselves may be too large for a float."""

    def divided(count: Any, states: int) -> float:
        return count / states if isinstance(count, int) else float(count / states)

    return np.frompyfunc(divided, 2, 1)(counts[part], all_states(counts.shape)[part]).astype(float)


def regrouped(counts: Table, targets: Sequence[int], axes: int) -> Table:
    """The table in which axis k has become part of axis ``targets[k]``: the counts of joined types add."""
    grids = np.indices(counts.shape, sparse=True)
    sources = [[k for k, target in enumerate(targets) if target == axis] for axis in range(axes)]
    shape = tuple(1 + sum(counts.shape[k] - 1 for k in source) for source in sources)
    if all(len(source) <= 1 for source in sources):
        return counts.transpose(np.argsort(targets)).reshape(shape)
    places = tuple(np.broadcast_to(sum(grids[k] for k in source), counts.shape) for source in sources)
    result = np.zeros(shape, object)
    np.add.at(result, places, counts)
    return normalized(result)


def through_polynomials(
    tables: Sequence[Table], shape: Sequence[int], combine: Callable[[list[Any], Sequence[Any]], Any]
) -> Table:
    """The table of ``combine(polynomials, z)``, where a table's polynomial is Σ count(l) z^l."""
    check_table_size(shape)
    places = [list(map(tuple, np.argwhere(table != 0).tolist())) for table in tables]
    counts = [table[place] for table, used in zip(tables, places, strict=True) for place in used]
    ring: Any
    if all(isinstance(count, int | sympy.Rational) for count in counts):
        ring = fmpq_mpoly_ctx.get(("z", len(shape)), "lex")
        variables, expression = ring.gens(), to_sympy
        elements = iter([fmpq(count) if isinstance(count, int) else to_flint(count) for count in counts])
    else:
        domain, converted = sympy.construct_domain(counts)
        ring, *variables = sympy.ring([sympy.Dummy() for _ in shape], domain)
        expression, elements = domain.to_sympy, iter(converted)
    polynomials = [ring.from_dict({place: next(elements) for place in used}) for used in places]
    result = np.zeros(tuple(shape), object)
    for powers, count in combine(polynomials, variables).terms():
        whole = isinstance(count, fmpq) and count.q == 1
        result[tuple(map(int, powers))] = int(count.p) if whole else as_count(expression(count))
    return result


def every_state(variables: Sequence[Any], sizes: Sequence[int]) -> Any:
    """The polynomial that counts all the states of these numbers of components."""
    return prod((1 + z) ** m for z, m in zip(variables, sizes, strict=True))


def extended(counts: Table, shape: Sequence[int]) -> Table:
    """The counts after adding irrelevant components."""
    if counts.shape == tuple(shape):
        return counts
    added = [new - old for new, old in zip(shape, counts.shape, strict=True)]
    return through_polynomials([counts], shape, lambda tables, z: tables[0] * every_state(z, added))
