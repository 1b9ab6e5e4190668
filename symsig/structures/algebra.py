"""Logic and arithmetic on components, turned into gates.

A value is a gate while it is known to be monotone, and otherwise a polynomial whose variables are gates.
So ``1 - (1 - x1)...(1 - x1000)`` is never expanded.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from symsig.base.errors import LimitError, SymsigError
from symsig.base.exact import digits_of
from symsig.base.labels import Label
from symsig.base.limits import check_limit
from symsig.counting.equivalence import cancels
from symsig.counting.evaluate import power, product
from symsig.counting.gates import Node, all_of, any_of, at_least, labels_of, leaf
from symsig.counting.multilinear import Multilinear, expansion, members
from symsig.structures.builders import weighted_gate
from symsig.structures.monotone import constant, not_monotone, state_text
from symsig.structures.system import System, including

Value = Node | Multilinear

_MOST_PARTIAL_SUMS = 200_000


def _is_costly_to_expand(gate: Node) -> bool:
    """All but a product of components."""
    return bool(gate.children) and not (gate.is_series and not any(c.children for c in gate.children))


def _minimal_monomials(polynomial: Multilinear) -> list[int]:
    minimal: list[int] = []
    for monomial in sorted(polynomial.terms, key=int.bit_count):
        if not any(smaller & monomial == smaller for smaller in minimal):
            minimal.append(monomial)
    return minimal


def _flaw(polynomial: Multilinear, paths: Iterable[int]) -> tuple[int, int, Any] | None:
    """A structure function is 1 in every state that holds a minimal monomial. Else: path, state, value."""
    for path in paths:
        excess: dict[int, Any] = defaultdict(int, {0: -1})
        for monomial, c in polynomial.terms.items():
            excess[monomial & ~path] += c
        wrong = [monomial for monomial, c in excess.items() if c]
        if wrong:
            more = min(wrong, key=int.bit_count)
            return path, path | more, 1 + excess[more]
    return None


class Algebra:
    """The operations of one formula. It remembers every label mentioned, since some may cancel."""

    def __init__(self) -> None:
        self.labels: dict[Label, None] = {}
        self._variables: dict[Node, int] = {}
        self._gates: list[Node] = []
        self._has_powers = False

    def component(self, label: Label) -> Node:
        self.labels[label] = None
        return leaf(label)

    def _variable(self, gate: Node) -> int:
        if gate not in self._variables:
            self._variables[gate] = len(self._gates)
            self._gates.append(gate)
        return self._variables[gate]

    def _polynomial(self, value: Value) -> Multilinear:
        return Multilinear.variable(self._variable(value)) if isinstance(value, Node) else value

    def _gate(self, polynomial: Multilinear) -> Node | None:
        paths = _minimal_monomials(polynomial)
        if not paths or paths == [0] or _flaw(polynomial, paths):
            return None
        return any_of(map(self._monomial, paths))

    def _monomial(self, monomial: int) -> Node:
        return all_of(self._gates[i] for i in members(monomial))

    def _gate_in_context(self, polynomial: Multilinear) -> Node | None:
        """As ``_gate``, for gates that overlap, as in disjoint products and pivotal decompositions.

        Such a polynomial is 0 or 1 only in the states that its gates can be in, which a diagram shows.
        """
        terms = polynomial.terms
        gates = [self._gates[i] for monomial in terms for i in members(monomial)]
        if 0 in terms or not any(map(_is_costly_to_expand, gates)):
            return None
        if not all(isinstance(c, int) for c in terms.values()):
            return None
        if len(terms) * sum(map(abs, terms.values())) > _MOST_PARTIAL_SUMS:
            return None
        gate = any_of(map(self._monomial, _minimal_monomials(polynomial)))
        return gate if cancels([*((c, self._monomial(m)) for m, c in terms.items()), (-1, gate)]) else None

    def _settled(self, polynomial: Multilinear) -> Value:
        return self._gate(polynomial) or polynomial

    def negation(self, value: Value) -> Value:
        return self._settled(1 - self._polynomial(value))

    def sum(self, terms: Iterable[tuple[int, Value]]) -> Value:
        total = Multilinear.sum([sign * self._polynomial(value) for sign, value in terms])
        return self._gate(total) or self._gate_in_context(total) or total

    def product(self, factors: Sequence[Value]) -> Value:
        gates = [factor for factor in factors if isinstance(factor, Node)]
        if len(gates) == len(factors):
            return all_of(gates)
        others, complements = [self._polynomial(all_of(gates))] if gates else [], []
        for factor in factors:
            if isinstance(factor, Multilinear):
                complement = self._gate(1 - factor)
                complements += [complement] if complement else []
                others += [] if complement else [factor]
        if complements:
            others.append(1 - self._polynomial(any_of(complements)))
        return self._settled(product(others))

    def coproduct(self, values: Sequence[Value]) -> Value:
        gates = [value for value in values if isinstance(value, Node)]
        if len(gates) == len(values):
            return any_of(gates)
        return self.negation(self.product([self.negation(value) for value in values]))

    def power(self, base: Value, exponent: int) -> Value:
        check_limit("degree", exponent, "an exponent")
        self._has_powers |= exponent > 1
        if isinstance(base, Node):
            return base if exponent else Multilinear.of(1)
        size = sum(abs(c.numerator) + c.denominator for c in base.terms.values())
        check_limit("digits", int(size).bit_length() * exponent // 4, "the number of digits in a power")
        return self._settled(Multilinear.of(power(base, exponent)))

    def threshold(self, needed: Any, values: Sequence[Value], weights: Sequence[Any] | None = None) -> Value:
        """A k-out-of-n gate, or a weighted one."""
        gates = [value for value in values if isinstance(value, Node)]
        if len(gates) == len(values):
            return at_least(needed, gates) if weights is None else weighted_gate(needed, weights, gates)
        with_weight = {0: Multilinear.of(1)}
        for weight, value in zip(weights or [1] * len(values), map(self._polynomial, values), strict=True):
            after: dict[Any, Any] = defaultdict(int)
            for reached, states in with_weight.items():
                after[reached] += states * (1 - value)
                after[min(reached + weight, needed)] += states * value
            with_weight = after
        return self._settled(Multilinear.of(with_weight.get(needed, 0)))

    def _in_components(self, polynomial: Multilinear) -> Multilinear:
        variables = {label: self._variable(leaf(label)) for label in self.labels}
        used = {i for monomial in polynomial.terms for i in members(monomial)}
        expanded = {
            i: expansion(self._gates[i], {label: variables[label] for label in labels_of(self._gates[i])})
            for i in used
        }
        return Multilinear.sum(
            [c * product([expanded[i] for i in members(m)]) for m, c in polynomial.terms.items()]
        )

    def _refusal(self, polynomial: Multilinear) -> SymsigError:
        flaw = _flaw(polynomial, _minimal_monomials(polynomial))
        if not flaw:
            return constant(bool(polynomial.terms), self.labels)
        smaller, larger = ([labels_of(self._gates[i])[0] for i in members(state)] for state in flaw[:2])
        if flaw[2] == 0:
            return not_monotone(smaller, larger)
        return SymsigError(
            "a structure function takes only the values 0 and 1, but this polynomial is "
            f"{digits_of(flaw[2])[:60]} when the working components are {state_text(larger)}"
        )

    def root(self, value: Value) -> Node:
        """The gate of a finished formula, which must be a semicoherent structure."""
        if isinstance(value, Node):
            return value
        if gate := self._gate_in_context(value):
            return gate
        try:
            polynomial = self._in_components(value)
        except LimitError:
            raise LimitError(
                "the formula is not plainly monotone, and has too many terms to check: write it without "
                "subtraction or negation, or raise ss.limits.terms."
            ) from None
        gate = self._gate(polynomial)
        if gate is None:
            raise self._refusal(polynomial)
        return gate

    def system(self, root: Node, components: Iterable[Label] | None) -> System:
        if self._has_powers and len(self.labels) == 1 and isinstance(name := next(iter(self.labels)), str):
            raise SymsigError(
                f"a polynomial in {name} alone is a diagonal section, which does not tell the structure: "
                "give each component a name of its own, or use ss.Signature.from_diagonal(h, n)"
            )
        if components is None and len(self.labels) == len(labels_of(root)):
            return System(root)
        return System(root, including(self.labels, () if components is None else components))
