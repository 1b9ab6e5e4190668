"""Coolen-Maturi, Coolen and Balakrishnan, The joint survival signature of coherent systems with shared
components.

In the formulas, a stands for l_[1]2 and b for l_1[2], which the paper also writes l_[2]1.
"""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import sympy
from sympy import factorial, prod

import symsig as ss
from paper_examples import two_types
from paper_examples.common import F, Family, itself, subsets
from paper_examples.record import Claim, Paper, confirmed, discrepancy, supplement

t, t1, t2, t3 = ss.t, ss.t1, ss.t2, sympy.Symbol("t3", positive=True)
life_1, life_2 = sympy.symbols("T1 T2", positive=True)
Systems = Sequence[ss.System]

EXAMPLE_1 = [
    ss.series(ss.k_out_of_n(2, ["A", "B", "C"]), ss.system("E | C D")),
    ss.system("F (B | C) | G A"),
]
EXAMPLE_2 = [ss.system("B | A C"), ss.system("B (A | D)")]
EXAMPLE_3 = [*EXAMPLE_2, ss.system("D (A | C E)")]
RECONSTRUCTIONS = [
    "Figure 1: S1 = (2 out of A, B, C) in series with E | C D, and S2 = F (B | C) | G A. Table 1 does not "
    "fix the systems; this is one pair that gives all its rows.",
    "Figures 2 and 4: S1 = B | A C, S2 = B (A | D) and S3 = D (A | C E).",
]
# Every group of Eq. 20 has a component here, and one has two.
THREE = [
    ss.system("x1 x4 | x5 x7 | x4 x8"),
    ss.system("(x2 | x4)(x6 | x7 x8)"),
    ss.system("x3 x5 | x6 (x7 | x8)"),
]
TYPED = [
    ss.system("B | A C | E C").with_types({1: ["A", "B"], 2: ["C", "E"]}),
    ss.system("B (A | D) | E D").with_types({1: ["A", "B", "D"], 2: ["E"]}),
]

# Whether both systems function, then the components counted by l_1, l_2, l_[1]2 and l_1[2].
TABLE_1 = """
0 D F AB A    0 D F AB B    0 D G AB A    0 D G AB B    0 D F AC A    1 D F AC C
1 D G AC A    0 D G AC C    1 D F BC B    1 D F BC C    0 D G BC B    0 D G BC C
0 E F AB A    1 E F AB B    1 E G AB A    0 E G AB B    0 E F AC A    1 E F AC C
1 E G AC A    0 E G AC C    1 E F BC B    1 E F BC C    0 E G BC B    0 E G BC C
"""
SCENARIOS = [row.split() for row in re.findall(r"[01][A-G ]+", TABLE_1)]
TABLE_2 = """
0  1  1  1  1/2
1  0  1  1  0
1  1  1  1  1/2
0  0  1  1  0
0  0  2  1  0
0  1  2  1  1/2
1  0  2  1  0
1  1  2  1  1/2
0  0  1  2  1/2
0  1  1  2  1/2
1  0  1  2  1
1  1  1  2  1
1  1  2  2  1
"""
ROWS_2 = {tuple(map(int, row[:4])): row[4] for row in map(str.split, TABLE_2.strip().splitlines())}
LEFT_OUT = dict.fromkeys([(0, 0, 2, 2), (0, 1, 2, 2), (1, 0, 2, 2)], "1")
FROM_TABLE_2 = {"n_1": 1, "n_2": 1, "n_12": 2, "Phi": ROWS_2 | LEFT_OUT}
ENTRIES_2 = list(product(range(2), range(2), range(3), range(3)))
# The exponent of 2 in the first column, the states of B, D, A, C and E (* for either), and the last column.
TABLE_3 = [
    (8, "00***", 0),
    (8, "01***", 0),
    (8, "10***", 0),
    (7, "111**", 1),
    (6, "1100*", 0),
    (5, "11011", 1),
    (5, "11010", 0),
]

_OWN = (
    r"\frac{n_1!}{(n_1-l_1)! l_1!} [1-F(t_1)]^{l_1} [F(t_1)]^{n_1-l_1} "
    r"\frac{n_2!}{(n_2-l_2)! l_2!} [1-F(t_2)]^{l_2} [F(t_2)]^{n_2-l_2} "
)
EQUATION_7 = r"\frac{n_{12}!}{(n_{12}-a)! (a-b)! b!} [F(t_1)]^{n_{12}-a} [F(t_2)-F(t_1)]^{a-b} [1-F(t_2)]^{b}"
EQUATION_10 = r"\frac{n_{12}!}{(n_{12}-a)! a!} [F(t_1)]^{n_{12}-a} [1-F(t_2)]^{a}"
# Where a factorial's argument is negative the term is 0, so that a ≤ b leaves only b = a in Eq. 7.
B_UP_TO_A, B_FROM_A, B_IS_A = r"\sum_{b=0}^{a}", r"\sum_{b=a}^{n_{12}}", r"\sum_{b=a}^{a}"


def _equation_9(between: str, last: str) -> str:
    return (
        rf"\frac{{n_{{12}}!}}{{(n_{{12}}-b)! ({between})! a!}} [F(t_2)]^{{n_{{12}}-b}} "
        rf"[F(t_1)-F(t_2)]^{{{between}}} [1-F(t_1)]^{{{last}}}"
    )


def _summed(b_range: str, shared: str) -> str:
    """Eqs. 6 and 8."""
    sums = r"\sum_{l_1=0}^{n_1} \sum_{l_2=0}^{n_2} \sum_{a=0}^{n_{12}} "
    return rf"{sums}{b_range} \Phi(l_1, l_2, a, b) {_OWN}{shared}"


def _joint(systems: Systems) -> ss.JointSurvivalSignature:
    return ss.joint_survival_signature(systems)


def _sizes(systems: Systems) -> list[int]:
    return [length - 1 for length in _joint(systems).shape]


def _early(systems: Systems) -> Any:
    return ss.joint_lifetime(systems).survival(t1, t2, assuming=t1 < t2)


def _late(systems: Systems) -> Any:
    return ss.joint_lifetime(systems).survival(t1, t2, assuming=t1 > t2)


def _pairs(*pairs: Systems, working: Any = None) -> Family:
    sizes = {name: lambda systems, i=i: _sizes(systems)[i] for i, name in enumerate(["n_1", "n_2", "n_12"])}
    where = sizes | {"Phi": lambda systems: ss.joint_survival_signature(systems, working)}
    return {"over": {"systems": pairs}, "where": where}


def _in_example_2(times: str, b_range: str, shared: str, text: str) -> Claim:
    formula = f"{_summed(b_range, shared)} if {times}"
    return Claim(EXAMPLE_2, joint_survival=formula, where=FROM_TABLE_2, text=text)


def _at_a_point(value: str, b_range: str, shared: str, early: str, late: str) -> Claim:
    """What a formula gives in Example 2 if F is 1/4 at the earlier time and 1/2 at the later."""
    formula = _summed(b_range, shared).replace(f"F({early})", "(1/4)").replace(f"F({late})", "(1/2)")
    return Claim(sympy.Rational(value), value=formula, where=FROM_TABLE_2)


def _chain(n: int, counts: Sequence[int], failed: Sequence[Any]) -> Any:
    """The multinomial factor of Eqs. 17 and 20: of n, so many work at each time. ``failed`` is F there."""
    falls = [more - fewer for more, fewer in zip([n, *counts], [*counts, 0], strict=True)]
    chances = [later - sooner for sooner, later in zip([0, *failed], [*failed, 1], strict=True)]
    if min(falls) < 0:
        return 0
    return factorial(n) * prod(p**k / factorial(k) for p, k in zip(chances, falls, strict=True))


def _sum_over_groups(systems: Systems, groups: Sequence[Sequence[Any]]) -> Any:
    """Each group lists F at the time of each of its arguments, in the order of Φ's."""
    table, sizes, total = _joint(systems), _sizes(systems), []
    for l, value in table.items():
        term, first = value, 0
        for failed in groups:
            term = term and term * _chain(sizes[first], l[first : first + len(failed)], failed)
            first += len(failed)
        total.append(term)
    return sympy.Add(*total)


def _equation_17() -> Any:
    """Σ_l Φ(l) Π_k (the factors of Eq. 7 for type k)"""
    laws = [sympy.Function(f"F_{k}") for k in (1, 2)]
    return _sum_over_groups(TYPED, [[*map(G, times)] for G in laws for times in ([t1], [t2], [t1, t2])])


def _equation_20(systems: Systems) -> Any:
    """Σ_l Φ(l) × the factors of the groups 1, 2, 3, 12, 13, 23 and 123"""
    groups = [t1], [t2], [t3], [t1, t2], [t1, t3], [t2, t3], [t1, t2, t3]
    return _sum_over_groups(systems, [[*map(F, times)] for times in groups])


def _in_order(systems: Systems) -> Any:
    return ss.joint_lifetime(systems).survival(t1, t2, t3, assuming=[t1 < t2, t2 < t3])


def _given(event: Any, condition: Any, assuming: Any) -> Any:
    return ss.joint_lifetime(EXAMPLE_2).probability(event, given=condition, assuming=assuming)


def _alone(number: int, time: Any) -> Any:
    """The survival function of one system of Example 2."""
    return ss.lifetime(EXAMPLE_2[number - 1]).survival(time, form="F")


def _both_function(own_1: str, own_2: str, shared_1: str, shared_2: str) -> int:
    return int(EXAMPLE_1[0].works({own_1, *shared_1}) and EXAMPLE_1[1].works({own_2, *shared_2}))


def _with_zeros(rows: dict[Any, str], is_zero: Any) -> dict[Any, Any]:
    return {l: "0" for l in ENTRIES_2 if is_zero(*l)} | rows


def _row_values(pattern: str) -> list[Any]:
    """Φ at a common time for each state in a row of Table 3."""
    table = ss.joint_survival_signature(EXAMPLE_3, common_time=True)
    each_state = product(*([0, 1] if mark == "*" else [int(mark)] for mark in pattern))
    return [table[0, 0, E, B, C, D, A] for B, D, A, C, E in each_state]


def _group_sizes() -> list[int]:
    return [length - 1 for length in ss.joint_survival_signature(EXAMPLE_3, common_time=True).shape]


def _row_sizes() -> list[int]:
    return [len(_row_values(pattern)) for _, pattern, _ in TABLE_3]


def _section_4_sizes(systems: Systems) -> list[int]:
    """n_1* = n_1 + n_12 + n_13 + n_123, likewise n_2* and n_3*, and n = the sum of all seven"""
    shape = ss.joint_survival_signature(systems, common_time=True).shape
    n1, n2, n3, n12, n13, n23, n123 = sizes = [length - 1 for length in shape]
    return [n1 + n12 + n13 + n123, n2 + n12 + n23 + n123, n3 + n13 + n23 + n123, sum(sizes)]


def _by_scenarios(systems: Systems) -> dict[Any, Any]:
    """P(SF_1, SF_2 | l_1, l_2, a, b), over all the scenarios"""
    first, second = (set(system.components) for system in systems)
    outcomes: dict[Any, list[bool]] = {}
    for up_1, up_2 in product(subsets(first), subsets(second)):
        a, b = up_1 & second, up_2 & first
        if a <= b or b <= a:
            entry = len(up_1 - a), len(up_2 - b), len(a), len(b)
            outcomes.setdefault(entry, []).append(systems[0].works(up_1) and systems[1].works(up_2))
    return {entry: sympy.Rational(sum(each), len(each)) for entry, each in outcomes.items()}


EQUATION_9, CORRECTED_9 = _equation_9("a-b", "b"), _equation_9("b-a", "a")
PAIRS = _pairs(EXAMPLE_1, EXAMPLE_2)
TRIPLES: Family = {"over": {"systems": [EXAMPLE_3, THREE]}}

# fmt: off
ONE_SYSTEM = [
    confirmed("Eq. 1", "the survival signature", itself, survival_signature=two_types.by_definition,
              **two_types.EACH_TYPED),
    confirmed("Eq. 2", "for dependent types", two_types.under_dependence, value=two_types.dependent_sum,
              **two_types.EACH_TYPED),
    confirmed("Eqs. 3, 4", "for independent components", itself, survival=two_types.binomial_sum,
              **two_types.EACH_TYPED),
]

TWO_SYSTEMS = [
    confirmed("Section 3.1", "with n_12 = 0, independence", [ss.series(1, 2), ss.parallel(3, 4)],
              joint_survival="[1 - F(t_1)]^2 [1 - F(t_2)^2]"),
    confirmed("Eq. 5", "the joint survival signature", lambda systems: systems,
              joint_survival_signature=_by_scenarios, over=PAIRS["over"]),
    discrepancy(
        "Section 3.1", "the order of the shared counts",
        printed=[_in_example_2("t_1 < t_2", B_IS_A, EQUATION_7, "t_1 < t_2 implies l_[1]2 ≤ l_1[2]"),
                 _in_example_2("t_1 > t_2", B_IS_A, CORRECTED_9, "t_1 > t_2 implies l_[1]2 ≥ l_1[2]")],
        correction="t_1 < t_2 implies l_[1]2 ≥ l_1[2], and t_1 > t_2 the reverse, as in Section 4.",
        corrected=[_in_example_2("t_1 < t_2", B_UP_TO_A, EQUATION_7, "t_1 < t_2 implies l_[1]2 ≥ l_1[2]"),
                   _in_example_2("t_1 > t_2", B_FROM_A, CORRECTED_9, "t_1 > t_2 implies l_[1]2 ≤ l_1[2]")],
        evidence=[_at_a_point("5/16", B_IS_A, EQUATION_7, "t_1", "t_2"),
                  _at_a_point("3/8", B_UP_TO_A, EQUATION_7, "t_1", "t_2")],
        reconstructed=True),
    confirmed("Eqs. 6, 7", "joint survival for t_1 < t_2", _early, value=_summed(B_UP_TO_A, EQUATION_7),
              **PAIRS),
    discrepancy(
        "Eq. 9", "joint survival for t_1 > t_2",
        printed=[_in_example_2("t_1 > t_2", B_UP_TO_A, EQUATION_9, EQUATION_9),
                 _in_example_2("t_1 > t_2", B_IS_A, EQUATION_9, "the same, summed over a ≤ b"),
                 _in_example_2("t_1 > t_2", B_FROM_A, _equation_9("b-a", "b"), "with only a − b corrected")],
        correction="l_1[2] − l_[1]2 in the middle factorial and exponent, and l_[1]2 as the last exponent.",
        corrected=[Claim(_late, value=_summed(B_FROM_A, CORRECTED_9), **PAIRS)],
        evidence=[_at_a_point("91/256", B_UP_TO_A, EQUATION_9, "t_2", "t_1"),
                  _at_a_point("17/32", B_FROM_A, CORRECTED_9, "t_2", "t_1")],
        reconstructed=True),
    confirmed("Eq. 10", "joint survival for t_1 = t_2",
              lambda systems: ss.joint_lifetime(systems).survival(t, t),
              value=_summed(B_IS_A, EQUATION_10).replace("t_1", "t").replace("t_2", "t"), **PAIRS),
    confirmed("Example 1", "n_1*, n_2*, n_1, n_2, n_12",
              lambda: [*(system.n for system in EXAMPLE_1), *_sizes(EXAMPLE_1)[:3]], value="(5, 5, 2, 2, 3)",
              reconstructed=True),
    confirmed("Table 1", "the 24 scenarios", lambda: [_both_function(*row[1:]) for row in SCENARIOS],
              value=", ".join(row[0] for row in SCENARIOS), reconstructed=True),
    confirmed("Example 1", "one entry", EXAMPLE_1, joint_survival_signature="Φ(1, 1, 2, 1) = 10/24",
              reconstructed=True),
    confirmed("Example 2", "n_1*, n_2*, n_1, n_2, n_12",
              lambda: [*(system.n for system in EXAMPLE_2), *_sizes(EXAMPLE_2)[:3]], value="(3, 3, 1, 1, 2)",
              reconstructed=True),
    confirmed("Example 2", "Φ = 0 with no shared component", EXAMPLE_2,
              text="Φ = 0 if l_[1]2 = 0 or l_1[2] = 0",
              joint_survival_signature=_with_zeros({}, lambda l1, l2, a, b: 0 in (a, b)), reconstructed=True),
    discrepancy(
        "Example 2", "the entries said to be 0",
        printed=[Claim(EXAMPLE_2, joint_survival_signature=_with_zeros({}, lambda l1, l2, a, b: l1 + l2 < 2),
                       text="Φ = 0 if l_1 + l_2 < 2")],
        correction="Φ = 0 if l_2 + l_1[2] < 2.",
        corrected=[Claim(EXAMPLE_2, joint_survival_signature=_with_zeros({}, lambda l1, l2, a, b: l2 + b < 2),
                         text="Φ = 0 if l_2 + l_1[2] < 2")],
        reconstructed=True),
    confirmed("Table 2", "its 13 rows", EXAMPLE_2, joint_survival_signature=TABLE_2, reconstructed=True,
              text=", ".join(f"Φ{entry} = {value}" for entry, value in ROWS_2.items())),
    discrepancy(
        "Table 2", "three rows left out",
        printed=[Claim(EXAMPLE_2, joint_survival_signature=_with_zeros(ROWS_2, lambda *l: True),
                       text="Φ = 0 outside the 13 rows")],
        correction="Φ(0, 0, 2, 2) = Φ(0, 1, 2, 2) = Φ(1, 0, 2, 2) = 1.",
        corrected=[Claim(EXAMPLE_2, joint_survival_signature=_with_zeros(ROWS_2 | LEFT_OUT, lambda *l: True),
                         text="Φ = 0 outside the 16 rows")],
        reconstructed=True),
    supplement("Figure 3", "the surface, for Exp(1)", EXAMPLE_2, distributions=ss.Exponential(rate=1),
               joint_survival="2e^{-2t_2} - e^{-3t_2} if t_1 <= t_2; "
               "e^{-t_1} (2e^{-t_2} - e^{-2t_2} + e^{-t_1-t_2} - e^{-2t_1}) otherwise", reconstructed=True),
    confirmed("Eqs. 11, 12", "the marginal of system 2",
              lambda systems: ss.lifetime(systems[1]).survival(t2), **PAIRS, value=(
                  r"\sum_{l_2=0}^{n_2} \sum_{b=0}^{n_{12}} \Phi(n_1, l_2, n_{12}, b) \binom{n_2}{l_2} "
                  r"[1-F(t_2)]^{l_2} [F(t_2)]^{n_2-l_2} "
                  r"\binom{n_{12}}{b} [F(t_2)]^{n_{12}-b} [1-F(t_2)]^{b}")),
    confirmed("Eq. 13", "given that system 2 works",
              lambda: _given(life_1 > t1, life_2 > t2, t1 > t2),
              value=lambda: _late(EXAMPLE_2) / _alone(2, t2), text="P(T_1 > t_1, T_2 > t_2) / P(T_2 > t_2)"),
    confirmed("Eq. 14", "given that it has failed",
              lambda: _given(life_1 > t1, life_2 <= t2, t1 > t2),
              value=lambda: (_alone(1, t1) - _late(EXAMPLE_2)) / (1 - _alone(2, t2)),
              text="P(T_1 > t_1, T_2 ≤ t_2) / P(T_2 ≤ t_2)"),
    supplement("Eq. 14", "the signature behind its numerator",
               lambda systems: ss.lifetime(systems[0]).survival(t1) - _late(systems),
               value=_summed(B_FROM_A, CORRECTED_9), **_pairs(EXAMPLE_2, working=(True, False))),
    confirmed("Eq. 15", "both at a later time",
              lambda: _given(sympy.Min(life_1, life_2) > t, life_2 > t2, t > t2),
              value=lambda: ss.joint_lifetime(EXAMPLE_2).survival(t, t) / _alone(2, t2),
              text="P(T_1 > t, T_2 > t) / P(T_2 > t_2)"),
    confirmed("Eqs. 16, 17", "two types, for t_1 < t_2", lambda: _early(TYPED), value=_equation_17),
]

THREE_SYSTEMS = [
    confirmed("Section 4", "the numbers of components",
              lambda systems: [*(system.n for system in systems), ss.series(*systems).n],
              value=_section_4_sizes, **TRIPLES),
    confirmed("Eqs. 18–20", "joint survival for t_1 < t_2 < t_3", _in_order, value=_equation_20, **TRIPLES),
    confirmed("Example 3", "n_1*, n_2*, n_3*", [system.n for system in EXAMPLE_3], value="(3, 3, 4)",
              reconstructed=True),
    confirmed("Example 3", "n_1, n_2, n_3, n_12, n_13, n_23, n_123", _group_sizes,
              value="(0, 0, 1, 1, 1, 1, 1)",
              reconstructed=True),
    confirmed("Table 3", "whether all the systems function",
              lambda: [value for _, pattern, _ in TABLE_3 for value in set(_row_values(pattern))],
              value=[works for *_, works in TABLE_3], reconstructed=True),
    discrepancy(
        "Table 3", "the numbers of possibilities",
        printed=[Claim(_row_sizes, value=", ".join(f"2^{power}" for power, *_ in TABLE_3)),
                 Claim(lambda: sum(_row_sizes()), value="2^{10}"),
                 Claim(lambda: sum(_row_sizes()[:3]), value=r"N = 3 \times 2^8 = 768")],
        correction="at one time there are 2^5 possibilities, and each count is to be divided by 2^5.",
        corrected=[Claim(_row_sizes, value=", ".join(f"2^{power - 5}" for power, *_ in TABLE_3))],
        evidence=[Claim(lambda: len(_joint(EXAMPLE_3)), value="2^{10}")]),
    confirmed("Table 3", "the share in which all function",
              lambda: ss.reliability(ss.series(*EXAMPLE_3), "1/2"), value="(2^7 + 2^5) / 2^{10}",
              reconstructed=True),
    confirmed("Example 3", "the share in which B or D fails",
              lambda: sympy.Rational(sum(_row_sizes()[:3]), sum(_row_sizes())), value="768/1024"),
    confirmed("Section 5", "Φ never falls as a count rises",
              lambda systems: two_types.increases(_joint(systems)),
              value=True, over={"systems": [EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, TYPED]}),
]
# fmt: on

PAPER = Paper(
    "coolen-maturi-coolen-balakrishnan-2021",
    "T. Coolen-Maturi, F. P. A. Coolen and N. Balakrishnan, The joint survival signature of coherent systems "
    "with shared components. Reliability Engineering and System Safety 207, 2021, 107350. Here a stands for "
    "l_[1]2 and b for l_1[2].",
    [*ONE_SYSTEM, *TWO_SYSTEMS, *THREE_SYSTEMS],
    RECONSTRUCTIONS,
)
