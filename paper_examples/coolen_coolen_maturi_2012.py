"""Coolen and Coolen-Maturi, Generalizing the signature to systems with multiple types of components."""

from typing import Any

import sympy

import symsig as ss
from paper_examples import two_types
from paper_examples.common import (
    BRIDGE,
    Family,
    by_orderings,
    coherent,
    each_pair,
    each_system,
    itself,
    of_system,
    path_counts,
    states,
    tails,
)
from paper_examples.record import Claim, Paper, confirmed, discrepancy, supplement
from paper_examples.two_types import EACH_TYPED, FIGURE_1

t = ss.t
UNORDERED = ["1/4", "1/4", "1/2", 0], [0, "2/3", "1/3", 0]
UNIT, DOUBLE, WEIBULL = ss.Exponential(rate=1), ss.Exponential(rate=2), ss.Weibull(shape=2, scale=1)
CASE_A, CASE_B, RATES_1_2 = {1: UNIT, 2: WEIBULL}, {1: WEIBULL, 2: UNIT}, {1: UNIT, 2: DOUBLE}
SERIES = ss.series(1, 2).with_types({1: [1], 2: [2]})
EQUATION_22 = r"\Phi^*(l) = \Phi(l-1) + \frac{m-l-1}{m+1} q_{m-l-1}"
CORRECTED_22 = r"\Phi^*(l) = \Phi(l-1) + \frac{m-l+1}{m+1} q_{m-l+1}"

# Phi counts from 0 and q from 1, and both are 0 outside their ranges.
_KNOWN: dict[str, Any] = {"q": of_system(ss.signature), "Phi": of_system(ss.survival_signature)}
SYSTEMS, SMALL = each_system("m", **_KNOWN), each_system("m", most=3, **_KNOWN)
FOR_THE_BRIDGE: Family = {"where": {"m": 5, "q": "(0, 1/5, 3/5, 1/5, 0)", "Phi": "(0, 0, 1/5, 4/5, 1, 1)"}}
ORDER_STATISTICS: Family = {"over": "m=1..5, j=1..m"}
PAIRS: Family = {"over": {"a": [UNORDERED[0], [0, 1]], "b": [UNORDERED[1], [1, 0, 0]]}}


def _count(l: str, m: str = "m") -> str:
    """Eq. 16: the probability that l of m components work."""
    return rf"\binom{{{m}}}{{{l}}} [F(t)]^{{{m}-({l})}} [1-F(t)]^{{{l}}}"


def _slope(l: str) -> str:
    """A term of Eqs. 13 and 29, for the exponential distribution, in which f = 1 − F = e^{−t}."""
    return rf"\binom{{m}}{{{l}}} [e^{{-t}}]^{{{l}-1}} [1-e^{{-t}}]^{{m-{l}-1}} [{l} - m e^{{-t}}]"


def _extended(system: ss.System, m: int) -> ss.SurvivalSignature:
    return ss.survival_signature(system).extend(m + 1)


def _with_irrelevant(system: ss.System, m: int) -> ss.System:
    return ss.from_paths(ss.minimal_paths(system), components=range(1, m + 2))


def _from_1(system: ss.System, m: int) -> list[Any]:
    """Φ*(1), ..., Φ*(m + 1), counted from the system with an irrelevant component added."""
    return list(ss.survival_signature(_with_irrelevant(system, m)).values())[1:]


def _exactly(m: int, l: int) -> Any:
    """P(C_t = l), as the difference of two order statistics' survival functions."""
    at_least = [1, *(ss.order_statistic(j, m).survival() for j in range(m, 0, -1)), 0]
    return at_least[l] - at_least[l + 1]


def _equation_4(system: ss.System, m: int) -> Any:
    """Σ_j q_j E(T_{j:m})"""
    return sum(q * ss.order_statistic(j, m, UNIT).mean() for j, q in enumerate(ss.signature(system), 1))


def _precedence(a: Any, b: Any) -> Any:
    return ss.precedence(ss.lifetime(a, UNIT), ss.lifetime(b, DOUBLE))


def _equation_11(a: Any, b: Any) -> Any:
    """Σ_i Σ_j q_i^a q_j^b P(T^a_{i:m_a} < T^b_{j:m_b})"""
    return sum(
        q_a * q_b * ss.precedence(ss.order_statistic(i, len(a), UNIT), ss.order_statistic(j, len(b), DOUBLE))
        for i, q_a in enumerate(ss.signature(a), 1)
        for j, q_b in enumerate(ss.signature(b), 1)
        if q_a * q_b
    )


def _integral(exponentials: Any, start: Any = 0) -> Any:
    """From ``start`` to ∞, of a polynomial in e^{−t}."""
    terms = sympy.Add.make_args(sympy.expand(exponentials))
    return sum((-term / (term.diff(t) / term)).subs(t, start) for term in terms if term)


def _equation_28(a: Any, b: Any) -> Any:
    """∫_0^∞ f^a(t) P(T^b > t) dt"""
    return _integral(ss.lifetime(a, UNIT).pdf() * ss.lifetime(b, DOUBLE).survival())


def _order(system: ss.System, k: int, j: int) -> ss.Lifetime:
    return ss.order_statistic(j, len(system.types[k]), RATES_1_2[k])


def _equation_33(system: ss.System) -> Any:
    """Σ_k Σ_j q_k(j) P(T^k_{j:m_k} > t)"""
    q = ss.generalized_signature(system, RATES_1_2)
    return sum(weight * _order(system, k, j).survival() for (k, j), weight in q.items())


def _fatal_given(system: ss.System, k: int, j: int, failed: int) -> Any:
    """P(T_S = T^k_{j:m_k}), given how many of the other type have failed by then."""
    table, (m_k, m_other) = ss.survival_signature(system), (len(system.types[i]) for i in (k, 3 - k))
    before, after = ({k: m_k - j + left, 3 - k: m_other - failed} for left in (1, 0))
    return table[before] - table[after]


def _corrected_33(system: ss.System) -> Any:
    """Σ_k Σ_j q_k(j) P(T^k_{j:m_k} > t | T_S = T^k_{j:m_k})"""
    total = 0
    for (k, j), weight in ss.generalized_signature(system, RATES_1_2).items():
        m, p = len(system.types[3 - k]), RATES_1_2[3 - k].survival(t)
        fatal_at_t = sum(
            _fatal_given(system, k, j, i) * sympy.binomial(m, i) * (1 - p) ** i * p ** (m - i)
            for i in range(m + 1)
        )
        jointly = _order(system, k, j).pdf() * fatal_at_t
        total += weight and weight * _integral(jointly, t) / _integral(jointly)
    return total


def _equation_34(system: ss.System, first: int = 0) -> list[Any]:
    """Σ_{j_2=0}^{m_2} P(T_S = T^1_{j_1} | T^2_{j_2} < T^1_{j_1} < T^2_{j_2+1}) P(the same condition)"""
    m_1, m_2 = two_types.sizes(system)

    def entry(j_1: int) -> Any:
        own = _order(system, 1, j_1)
        after = [1, *(ss.precedence(_order(system, 2, j), own) for j in range(1, m_2 + 1)), 0]
        return sum(_fatal_given(system, 1, j_1, j) * (after[j] - after[j + 1]) for j in range(first, m_2 + 1))

    return [entry(j_1) for j_1 in range(1, m_1 + 1)]


def _of_type_1(system: ss.System, laws: Any = RATES_1_2) -> list[Any]:
    return [value for (k, _), value in ss.generalized_signature(system, laws).items() if k == 1]


def _equation_35(system: ss.System, excluded: int) -> int:
    return sympy.prod(m + 1 for l, m in enumerate(two_types.sizes(system), 1) if l != excluded)


def _interleavings(system: ss.System, k: int) -> int:
    """How many states the other types' counts can be in when a component of type k fails."""
    return len({l[: k - 1] + l[k:] for l in ss.survival_signature(system)})


def _working_vectors(counts: tuple[int, int]) -> list[list[int]]:
    order = [label for members in FIGURE_1.types.values() for label in members]
    working = filter(FIGURE_1.works, states(FIGURE_1, counts))
    return sorted(([int(label in state) for label in order] for state in working), reverse=True)


def _cases() -> tuple[ss.Lifetime, ss.Lifetime]:
    return ss.lifetime(FIGURE_1, CASE_A), ss.lifetime(FIGURE_1, CASE_B)


def _a_is_lower(time: Any) -> bool:
    a, b = _cases()
    return bool(a.survival(time) < b.survival(time))


def _phi_dominates(a: Any, b: Any) -> bool:
    return all(value >= ss.survival_signature(b)[l] for l, value in ss.survival_signature(a).items())


def _type_1_is_more_critical() -> bool:
    index = ss.barlow_proschan(FIGURE_1)
    first, second = (sum(index[label] for label in members) for members in FIGURE_1.types.values())
    return bool(first > second)


TWO_TYPES: Family = {"over": {"system": [SERIES, FIGURE_1]}}

# fmt: off
ONE_TYPE = [
    confirmed("Eq. 1", "q_j = P(T_S = T_j:m)", itself, signature=by_orderings, **SYSTEMS),
    confirmed("Eqs. 2, 3", "the survival function", itself,
              survival=rf"\sum_{{j=1}}^m q_j \sum_{{r=m-j+1}}^m {_count('r')}", **SYSTEMS),
    confirmed("Eqs. 3, 14", "an order statistic", lambda m, j: ss.order_statistic(j, m),
              survival=rf"\sum_{{r=m-j+1}}^m {_count('r')}", **ORDER_STATISTICS),
    confirmed("Eq. 4", "the mean, for Exp(1)", itself, mean=_equation_4, distributions=UNIT, **SMALL),
    confirmed("Eqs. 5, 6", "larger tails, longer life", lambda a, b: (a, b), ordering="a >=st b",
              **each_pair(lambda a, b: all(u >= v for u, v in zip(tails(a), tails(b), strict=True)))),
    confirmed("Eq. 7", "the extended signature", _with_irrelevant,
              signature=r"\frac{j-1}{m+1} q_{j-1} + \frac{m+1-j}{m+1} q_j", **SYSTEMS),
    confirmed("Eq. 9", "an order statistic of m + 1", lambda m, j: ss.order_statistic(j, m + 1),
              survival=rf"\sum_{{r=m-j+2}}^{{m+1}} {_count('r', 'm+1')}", over="m=1..4, j=1..m+1"),
    confirmed("Eqs. 8, 10", "extension keeps the lifetime", itself,
              survival=rf"\sum_{{j=1}}^{{m+1}} q_j \sum_{{r=m-j+2}}^{{m+1}} {_count('r', 'm+1')}",
              **each_system("m", most=3, q=lambda system, m: ss.signature(system).extend(m + 1))),
    confirmed("Section 1", "(1)* needs an irrelevant component",
              lambda: ss.Signature([1]).extend(2) not in map(ss.signature, coherent(2)), value=True),
    confirmed("Section 1", "the two examples are signatures", lambda q: ss.realize(q) is not None,
              value=True, over={"q": UNORDERED}),
    confirmed("Section 1", "the two signatures are not ordered",
              lambda: ss.compare(*UNORDERED).signature_relation, value="incomparable"),
    supplement("Section 1", "h_a − h_b for that pair",
               lambda: ss.diagonal(UNORDERED[0]) - ss.diagonal(UNORDERED[1]), value="x^2 (x-1) (2x-1)"),
    supplement("Section 1", "P(T^a < T^b) for it, with one F",
               lambda: ss.precedence(*map(ss.lifetime, UNORDERED)), value="109/210"),
    confirmed("Eq. 11", "P(T^a < T^b), for rates 1 and 2", _precedence, value=_equation_11, **PAIRS),
    confirmed("Eq. 12", "the same for order statistics",
              lambda i, j: ss.precedence(ss.order_statistic(i, 3, UNIT), ss.order_statistic(j, 2, DOUBLE)),
              value=lambda i, j: _equation_28(ss.k_out_of_n(4 - i, 3), ss.k_out_of_n(3 - j, 2)),
              text="∫_0^∞ f_a^i(t) P(T^b_{j:m_b} > t) dt", over="i=1..3, j=1..2"),
    confirmed("Eq. 13", "their density, for Exp(1)", lambda m, j: ss.order_statistic(j, m, UNIT),
              pdf=rf"e^{{-t}} \sum_{{r=m-j+1}}^m {_slope('r')}", over="m=1..4, j=1..m"),
    confirmed("Eq. 15", "Φ(l), with W_l = Σ φ(x) over S_l", itself,
              survival_signature=r"\binom{m}{l}^{-1} \times W_l", **each_system("m", W=path_counts)),
    confirmed("Eq. 16", "P(C_t = l)", _exactly, value=_count("l"), over="m=1..4, l=0..m"),
    confirmed("Eqs. 17, 30", "the survival function, from Φ", itself,
              survival=rf"\sum_{{l=0}}^m \Phi(l) {_count('l')}", **SYSTEMS),
    confirmed("Eq. 18", "Φ from q", itself, survival_signature=r"\sum_{j=m-l+1}^m q_j", **SYSTEMS),
    confirmed("Eq. 19", "the sums exchanged", itself,
              survival=rf"\sum_{{r=1}}^m \sum_{{j=m-r+1}}^m q_j {_count('r')}", **SMALL),
    confirmed("Eqs. 20, 21", "larger Φ, longer life", lambda a, b: (a, b), ordering="a >=st b",
              **each_pair(_phi_dominates)),
    discrepancy(
        "Eq. 22", "the extended survival signature",
        printed=[Claim(lambda: _from_1(BRIDGE, 5), value=EQUATION_22, **FOR_THE_BRIDGE),
                 Claim(_from_1, value=EQUATION_22, **SYSTEMS)],
        correction="m − l + 1 in place of both m − l − 1.",
        corrected=[Claim(_from_1, value=CORRECTED_22, **SYSTEMS),
                   Claim(lambda: _from_1(BRIDGE, 5), value=CORRECTED_22, **FOR_THE_BRIDGE)],
        evidence=[Claim(lambda: _from_1(BRIDGE, 5), value="(0, 2/15, 1/2, 13/15, 1, 1)"),
                  Claim(sympy.Rational(3, 10), value=EQUATION_22, where=FOR_THE_BRIDGE["where"] | {"l": 1})]),
    confirmed("Eq. 23", "Φ*(1)", lambda system, m: _extended(system, m)[1],
              value=r"\Phi^*(1) = \frac{m}{m+1} q_m = \frac{m}{m+1} \Phi(1)", **SYSTEMS),
    confirmed("Eq. 24", "Φ*(m + 1)", lambda system, m: _extended(system, m)[m + 1],
              value=r"\Phi^*(m+1) = \Phi(m) = 1", **SYSTEMS),
    confirmed("Eq. 25", "Φ(l + 1)", lambda system, l: ss.survival_signature(system)[l + 1],
              value=r"\Phi(l) + q_{m-l}", over=SYSTEMS["over"] | {"l": "0..m-1"}, where=_KNOWN),
    confirmed("Eq. 26", "P(C_t = l), from m + 1 components", _exactly, over="m=1..4, l=0..m",
              value=rf"\frac{{m+1-l}}{{m+1}} {_count('l', 'm+1')}"
                    rf" + \frac{{l+1}}{{m+1}} {_count('l+1', 'm+1')}"),
    confirmed("Eq. 27", "the coefficient Φ*(l + 1)", lambda system, m, l: _extended(system, m)[l + 1],
              value=r"\Phi(l+1) \frac{m-l}{m+1} + \Phi(l) \frac{l+1}{m+1}",
              over=SYSTEMS["over"] | {"l": "1..m-1"}, where=_KNOWN),
    confirmed("Eq. 27", "extension keeps the lifetime", itself,
              survival=rf"\sum_{{l=1}}^{{m+1}} \Phi(l) {_count('l', 'm+1')}",
              **each_system("m", most=3, Phi=_extended)),
    confirmed("Eq. 28", "P(T^a < T^b), as an integral", _precedence, value=_equation_28, **PAIRS),
    confirmed("Eq. 29", "the system's density, for Exp(1)", itself, distributions=UNIT,
              pdf=rf"e^{{-t}} \sum_{{l=0}}^m \Phi(l) {_slope('l')}", **SMALL),
]

SEVERAL_TYPES = [
    supplement("Eqs. 31, 32", "q for Exp(1) and Exp(2) in series",
               lambda: list(ss.generalized_signature(SERIES, RATES_1_2).values()), value="(1/3, 2/3)"),
    discrepancy(
        "Eq. 33", "a mixture over several types",
        printed=[Claim(SERIES, survival=lambda: _equation_33(SERIES), distributions=RATES_1_2,
                       text=_equation_33.__doc__),
                 Claim(itself, survival=_equation_33, distributions=RATES_1_2, over={"system": [FIGURE_1]})],
        correction="P(T^k_{j:m_k} > t | T_S = T^k_{j:m_k}) in place of P(T^k_{j:m_k} > t); or use Eq. 38.",
        corrected=[Claim(itself, survival=_corrected_33, distributions=RATES_1_2, **TWO_TYPES)],
        evidence=[Claim(lambda: _equation_33(SERIES), value="e^{-t}/3 + 2e^{-2t}/3"),
                  Claim(SERIES, survival="e^{-3t}", distributions=RATES_1_2)]),
    confirmed("Section 3", "q depends on the distributions",
              lambda: _of_type_1(FIGURE_1) != _of_type_1(FIGURE_1, UNIT), value=True, reconstructed=True),
    confirmed("Eq. 34", "q_1(j_1), for rates 1 and 2", of_system(_of_type_1), value=_equation_34,
              **TWO_TYPES),
    discrepancy(
        "After Eq. 34", "the range of j_2",
        printed=[Claim(lambda: _of_type_1(SERIES), value=lambda: _equation_34(SERIES, first=1),
                       text="j_2 ∈ {1, ..., m_2}")],
        correction="j_2 ∈ {0, ..., m_2}, as in Eq. 34 itself.",
        corrected=[Claim(lambda: _of_type_1(SERIES), value=lambda: _equation_34(SERIES, first=0),
                         text="j_2 ∈ {0, ..., m_2}")]),
    discrepancy(
        "Eq. 35", "the number of orderings",
        printed=[Claim(lambda: _interleavings(FIGURE_1, 1), value=lambda: _equation_35(FIGURE_1, 3),
                       text="Π_{l ≠ j} (m_l + 1), for k = 1, j = 3")],
        correction="l ≠ k in place of l ≠ j.",
        corrected=[Claim(_interleavings, value=lambda system, k: _equation_35(system, k),
                         text="Π_{l ≠ k} (m_l + 1)",
                         over=EACH_TYPED["over"] | {"k": lambda system: list(system.types)})]),
    confirmed("Eq. 36", "Φ for several types", itself, survival_signature=two_types.by_definition,
              **EACH_TYPED),
    confirmed("Eqs. 37, 38", "the survival function", itself, survival=two_types.binomial_sum, **EACH_TYPED),
    confirmed("Eq. 38", "for dependent types", two_types.under_dependence, value=two_types.dependent_sum,
              **EACH_TYPED),
    confirmed("Table 1", "Φ of Figure 1", FIGURE_1, survival_signature=two_types.TABLE_1, reconstructed=True),
    confirmed("Section 3", "vectors for Φ(1, 2) and Φ(2, 2)",
              lambda: [len(states(FIGURE_1, counts)) for counts in ((1, 2), (2, 2))], value="(9, 9)"),
    confirmed("Section 3", "the working vector of Φ(1, 2)", lambda: _working_vectors((1, 2)),
              value=[(1, 0, 0, 1, 0, 1)], reconstructed=True),
    confirmed("Section 3", "the working vectors of Φ(2, 2)", lambda: _working_vectors((2, 2)),
              value="((1,1,0,1,0,1), (1,1,0,0,1,1), (1,0,1,1,1,0), (1,0,1,1,0,1))", reconstructed=True),
    confirmed("Section 3", "those two entries", FIGURE_1, survival_signature="Φ(1, 2) = 1/9, Φ(2, 2) = 4/9",
              reconstructed=True),
    confirmed("Eq. 39", "f_1", ss.series(1), pdf="e^{-t}", distributions=UNIT),
    confirmed("Eq. 39", "F_1", ss.series(1), cdf="1 - e^{-t}", distributions=UNIT),
    confirmed("Eq. 39", "its mean", ss.series(1), mean="1", distributions=UNIT),
    confirmed("Eq. 40", "f_2", ss.series(1), pdf="2t e^{-t^2}", distributions=WEIBULL),
    confirmed("Eq. 40", "F_2", ss.series(1), cdf="1 - e^{-t^2}", distributions=WEIBULL),
    confirmed("Figure 2", "type 1 is the more critical", _type_1_is_more_critical, value=True,
              reconstructed=True),
    confirmed("Figure 2", "Case A is lower at t = 1/2, not at 2",
              lambda: _a_is_lower(sympy.S.Half) and not _a_is_lower(2), value=True, reconstructed=True),
    supplement("Figure 2", "the times at which the cases cross", lambda: ss.crossing_times(*_cases()),
               value=[1], reconstructed=True),
    supplement("Figure 2", "the mean in Case A", FIGURE_1, mean="0.539960187465424639598646286703",
               distributions=CASE_A, reconstructed=True),
    supplement("Figure 2", "the mean in Case B", FIGURE_1, mean="0.621166841705197050793940631677",
               distributions=CASE_B, reconstructed=True),
    confirmed("Section 4", "Φ increases in each count",
              lambda system: two_types.increases(ss.survival_signature(system)), value=True, **EACH_TYPED),
]
# fmt: on

PAPER = Paper(
    "coolen-coolen-maturi-2012",
    "F. P. A. Coolen and T. Coolen-Maturi, Generalizing the signature to systems with multiple types of "
    "components. In Complex Systems and Dependability, Springer, 2012, 115–130.",
    [*ONE_TYPE, *SEVERAL_TYPES],
    [two_types.RECONSTRUCTION],
)
