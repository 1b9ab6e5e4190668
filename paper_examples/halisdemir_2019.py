"""Halisdemir, System signature and reliability of coherent system under circular stress."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import sympy
from sympy import Rational, pi

import symsig as ss
from paper_examples.common import (
    by_orderings,
    each_pair,
    each_system,
    itself,
    of_system,
    path_counts,
    subsets,
    tails,
)
from paper_examples.record import Claim, Item, Paper, confirmed, discrepancy, supplement

# The text gives both figures' structure functions.
FIGURE_1, FIGURE_2 = ss.system("(x1 | x2)(x3 | x4)"), ss.system("x1 (x2 | x3)")
RATE = ss.Exponential(rate=sympy.Symbol("lambda", positive=True))
EXAMPLE_2_TABLE = {(1, 2, 3): 1, (1, 3, 2): 1, (2, 1, 3): 2, (2, 3, 1): 2, (3, 2, 1): 2, (3, 1, 2): 2}


class Example(NamedTuple):
    """A row is the ends of an interval of u in units of π, the ordering's subscripts, and k of T_{k:n}."""

    system: ss.System
    phases: Sequence[Any]
    rows: Sequence[tuple[str, str, int, int]]

    def stress(self, rectified: bool) -> ss.CircularStress:
        return ss.CircularStress(self.phases, rates=2, levels=1, rectified=rectified)

    def column(self, place: int) -> str:
        return ", ".join(str(row[place]) for row in self.rows)

    def orderings(self, rectified: bool) -> list[int]:
        """The library's ranking by rate where each printed row starts."""
        table = self.stress(rectified).table(self.system)
        starts = [Rational(row[0]) * pi for row in self.rows]
        rows = [next(row for row in table if row.start <= start < row.end) for start in starts]
        return [int("".join(str(label) for (label,) in row.ordering)) for row in rows]

    def borders(self) -> list[Any]:
        """Where the ranking changes, in units of π. The tables also start a new row at π/2."""
        table = self.stress(rectified=True).table(self.system)
        return sorted({0, Rational(1, 2), *(row.end / pi for row in table)})

    def fatal(self) -> list[int]:
        return [_fatal(self.system, tuple(map(int, str(row[2])))) for row in self.rows]

    def by_ranking(self, rectified: bool) -> ss.Signature:
        return ss.ordering_signature(self.system, self.stress(rectified))

    def by_probability(self, rectified: bool) -> ss.Signature:
        return ss.probability_signature(self.system, self.stress(rectified))


EXAMPLE_3 = Example(
    FIGURE_2,
    [0, pi / 4, pi / 2],
    [
        ("0", "1/8", 123, 1),
        ("1/8", "1/4", 132, 1),
        ("1/4", "3/8", 312, 2),
        ("3/8", "1/2", 321, 2),
        ("1/2", "5/8", 321, 2),
        ("5/8", "3/4", 231, 2),
        ("3/4", "7/8", 213, 2),
        ("7/8", "1", 123, 2),
    ],
)
EXAMPLE_4 = Example(
    FIGURE_1,
    [0, pi / 6, pi / 3, pi / 2],
    [
        ("0", "1/12", 1234, 2),
        ("1/12", "1/6", 1243, 2),
        ("1/6", "1/8", 1423, 3),
        ("1/4", "1/3", 4132, 3),
        ("1/3", "5/12", 4312, 2),
        ("5/12", "1/2", 4321, 2),
        ("1/2", "7/12", 4321, 2),
        ("7/12", "2/3", 3421, 2),
        ("2/3", "3/4", 3241, 3),
        ("3/4", "5/6", 2314, 3),
        ("5/6", "11/12", 2134, 2),
        ("11/12", "1", 1234, 2),
    ],
)
S_3, S_4 = "(3/8, 5/8, 0)", "(0, 8/12, 4/12, 0)"


def _fatal(system: ss.System, order: tuple[int, ...]) -> int:
    return list(ss.probability_signature(system, orderings={order: 1})).index(1) + 1


def _cut_sets(system: ss.System) -> list[frozenset[Any]]:
    minimal = [frozenset(cut) for cut in ss.minimal_cuts(system)]
    return [A for A in subsets(system.components) if any(cut <= A for cut in minimal)]


def _ratio_rises(view: Callable[[Any], Sequence[Any]]) -> Callable[[Any, Any], bool]:
    """Whether view(b) / view(a) never falls; cross-multiplied, since entries may be 0."""

    def premise(a: Any, b: Any) -> bool:
        pairs = zip(view(a), view(b), strict=True)
        return all(b_i * a_j <= b_j * a_i for (a_i, b_i), (a_j, b_j) in combinations(pairs, 2))

    return premise


def _tails_below(a: Any, b: Any) -> bool:
    """v_1 ≤ v_2"""
    return all(u <= v for u, v in zip(tails(a), tails(b), strict=True))


def _signatures_below(order: str) -> Callable[[Any, Any], bool]:
    return lambda a, b: ss.compare(a, b, order).signature_relation in ("<=", "==")


def _component_cdf() -> Any:
    rate, level, phase, u = sympy.symbols("lambda alpha beta u")
    return 1 - ss.CircularStress([phase], rate, level).survival(ss.series(1), u=u)


def _survival(example: Example, rectified: bool, time: Any, u: Any = None) -> Any:
    return example.stress(rectified).survival(example.system, time, u)


def _example_3_outlives(rectified: bool, u: Any) -> bool:
    return bool(_survival(EXAMPLE_3, rectified, 2, u) > _survival(EXAMPLE_4, rectified, 2, u))


def _under_stress(
    place: str, example: Example, printed: str, ranked: str, chances: Sequence[str]
) -> list[Item]:
    """The two discrepancies that Examples 3 and 4 have in common."""
    return [
        discrepancy(
            place,
            "the orderings and Eq. 7",
            printed=[
                Claim(lambda: example.orderings(rectified=False), value=example.column(2)),
                Claim(lambda: example.by_ranking(rectified=False), signature=printed),
            ],
            correction="|cos(u + β_i)| in place of cos(u + β_i) in Eq. 7.",
            corrected=[
                Claim(lambda: example.orderings(rectified=True), value=example.column(2)),
                Claim(lambda: example.by_ranking(rectified=True), signature=printed),
            ],
            evidence=[Claim(lambda: example.by_ranking(rectified=False), signature=ranked)],
        ),
        discrepancy(
            place,
            "the shares as probabilities",
            printed=[
                Claim(lambda r=r: example.by_probability(r), value=printed, text=f"P(T = T_k:n) = {printed}")
                for r in (False, True)
            ],
            correction=f"these are the shares of u by ranking. For a uniform u, P(T = T_k:n) is {chances[0]} "
            f"with Eq. 7, and {chances[1]} with |cos|.",
            corrected=[
                Claim(lambda: example.by_probability(rectified=False), value=chances[0]),
                Claim(lambda: example.by_probability(rectified=True), value=chances[1]),
            ],
        ),
    ]


def _extension(place: str, subject: Any, steps: str, result: str) -> list[Item]:
    """``steps`` has fractions, which the text consulted sets as binomial coefficients."""
    return [
        discrepancy(
            place,
            "fractions set as binomials",
            printed=[Claim(subject, signature=steps.replace(r"\frac", r"\binom"))],
            correction="each binomial coefficient is a fraction in brackets.",
            corrected=[Claim(subject, signature=steps)],
        ),
        confirmed(place, "the result of Theorem 1", subject, signature=result),
    ]


def _s_3_extended() -> ss.Signature:
    return EXAMPLE_3.by_ranking(rectified=True).extend(4)


SIGNATURES = each_system(s=of_system(ss.signature))
_EVERY_PAIR = each_pair(lambda a, b: True, n=3)
_FROM_PATHS = r"r_{n-i+1} / \binom{n}{n-i+1} - r_{n-i} / \binom{n}{n-i}"
_MIXTURE = r"\sum_{i=1}^n s_i \sum_{j=0}^{i-1} \binom{n}{j} "
_EXPONENTIAL_MIXTURE = _MIXTURE + r"(1 - e^{-\lambda t})^j (e^{-\lambda t})^{n-j}"

# fmt: off
ALIKE = [
    confirmed("Eq. 1", "the survival function", itself, survival=_MIXTURE + "[F(t)]^j [1-F(t)]^{n-j}",
              **SIGNATURES),
    confirmed("Introduction", "s_1 ≤st s_2 carries over", lambda a, b: (a, b), ordering="T_1 <=st T_2",
              **each_pair(_tails_below)),
    confirmed("Introduction", "s_1 ≤hr s_2 carries over", lambda a, b: (a, b), ordering="T_1 <=hr T_2",
              **each_pair(_ratio_rises(tails))),
    confirmed("Introduction", "s_1 ≤lr s_2 carries over", lambda a, b: (a, b), ordering="T_1 <=lr T_2",
              **each_pair(_ratio_rises(tuple))),
    confirmed("Definition 1", "the tail probability vector", lambda system: ss.signature(system).tail[:-1],
              value=r"\sum_{i=j}^n s_i", **SIGNATURES),
    confirmed("Definition 1", "s_1 ≤st s_2, by the tails", _signatures_below("st"), value=_tails_below,
              **_EVERY_PAIR),
    confirmed("Definition 1", "s_1 ≤hr s_2, by the tails", _signatures_below("hr"), value=_ratio_rises(tails),
              text="v_2 / v_1 does not decrease", **_EVERY_PAIR),
    confirmed("Theorem 1", "the signature on n + 1 components",
              lambda system, n: ss.from_paths(ss.minimal_paths(system), components=range(1, n + 2)),
              signature=r"\frac{k-1}{n+1} s_{k-1} + \frac{n+1-k}{n+1} s_k", **SIGNATURES),
    confirmed("Eq. 2", "the signature, by orderings", itself, signature=by_orderings, **each_system()),
    confirmed("Eqs. 3, 4", "the signature, by path sets", itself, signature=_FROM_PATHS,
              **each_system(r=path_counts)),
    confirmed("Example 1", "the structure function", FIGURE_1, value="min[max(x_1, x_2), max(x_3, x_4)]"),
    confirmed("Example 1", "all the cut sets", lambda: _cut_sets(FIGURE_1),
              value="{1, 2}, {3, 4}, {1, 2, 3}, {1, 2, 4}, {1, 3, 4}, {2, 3, 4}, {1, 2, 3, 4}"),
    discrepancy(
        "Example 1", "the numbers of path sets",
        printed=[Claim(lambda: ss.taylor_coefficients(FIGURE_1)[-2::-1], value="(0, 2, 4, 1)"),
                 Claim(FIGURE_1, signature=_FROM_PATHS, where={"r": [0, 0, 2, 4, 1]})],
        correction="r_2(4) = 4. The printed numbers count the cut sets.",
        corrected=[Claim(lambda: ss.taylor_coefficients(FIGURE_1)[-2::-1], value="(0, 4, 4, 1)"),
                   Claim(FIGURE_1, signature=_FROM_PATHS, where={"r": [0, 0, 4, 4, 1]})],
        evidence=[Claim(ss.dual(FIGURE_1), signature=_FROM_PATHS, where={"r": [0, 0, 2, 4, 1]}),
                  Claim(ss.dual(FIGURE_1), signature="(0, 2/3, 1/3, 0)")]),
    confirmed("Example 1", "the signature s_1", FIGURE_1, signature="(0, 1/3, 2/3, 0)"),
    confirmed("Example 2", "the structure function", FIGURE_2, value="min[x_1, max(x_2, x_3)]"),
    discrepancy(
        "Example 2", "the arguments of φ",
        printed=[Claim(lambda: FIGURE_2.components, value="(1, 2, 3, 4)", text="φ(x_1, x_2, x_3, x_4)")],
        correction="φ(x_1, x_2, x_3).",
        corrected=[Claim(lambda: FIGURE_2.components, value="(1, 2, 3)", text="φ(x_1, x_2, x_3)")],
        evidence=[Claim(ss.from_paths([[1, 2], [1, 3]], components=[1, 2, 3, 4]),
                        signature="(1/4, 5/12, 1/3, 0)")]),
    confirmed("Example 2", "the table: k for each ordering",
              lambda: [_fatal(FIGURE_2, order) for order in EXAMPLE_2_TABLE],
              value=[*EXAMPLE_2_TABLE.values()]),
    confirmed("Example 2", "the signature s_2", FIGURE_2, signature="(2/6, 4/6, 0) = (1/3, 2/3, 0)"),
    confirmed("Eq. 5", "Example 1, with rate λ", FIGURE_1, survival=_EXPONENTIAL_MIXTURE, distributions=RATE,
              where={"n": 4, "s": "(0, 1/3, 2/3, 0)"}),
    discrepancy(
        "After Eq. 5", "a point for a comma",
        printed=[Claim(FIGURE_1, signature="(0.1/3, 2/3, 0)")],
        correction="(0, 1/3, 2/3, 0), as in Example 1.",
        corrected=[Claim(FIGURE_1, signature="(0, 1/3, 2/3, 0)")]),
    confirmed("After Eq. 5", "its closed form", FIGURE_1, distributions=RATE,
              survival=r"e^{-2\lambda t} (e^{-2\lambda t} - 4e^{-\lambda t} + 4)"),
    confirmed("Eq. 6", "Example 2, with rate λ", FIGURE_2, survival=_EXPONENTIAL_MIXTURE, distributions=RATE,
              where={"n": 3, "s": "(1/3, 2/3, 0)"}),
    confirmed("After Eq. 6", "its closed form", FIGURE_2, distributions=RATE,
              survival=r"e^{-2\lambda t} (2 - e^{-\lambda t})"),
    *_extension("s_2*", lambda: ss.signature(FIGURE_2).extend(4),
                r"(\frac34 \frac13, \frac14 \frac13 + \frac24 \frac23, "
                r"\frac24 \frac23 + \frac14 (0), \frac34 (0))",
                "(1/4, 5/12, 1/3, 0)"),
    confirmed("s_2*", "the tails of s_1", lambda: ss.signature(FIGURE_1).tail[:-1], value="(1, 1, 2/3, 0)"),
    confirmed("s_2*", "the tails of s_2*", lambda: ss.signature(FIGURE_2).extend(4).tail[:-1],
              value="(1, 3/4, 1/3, 0)"),
    confirmed("s_2*", "s_2 against s_1", lambda: ss.compare(FIGURE_2, FIGURE_1).signature_relation,
              value="<="),
]

UNDER_STRESS = [
    confirmed("Eq. 7", "a component's distribution",
              _component_cdf,
              value=r"1 - \exp(-\lambda [\alpha + \cos(u + \beta)] t)"),
    supplement("Eq. 7", "Example 3's least rate, at u = 3π/4",
               lambda: EXAMPLE_3.stress(rectified=False).rates_at(3 * pi / 4)[1], value="0"),
    *_under_stress("Example 3", EXAMPLE_3, S_3, "(3/4, 1/4, 0)",
                   ["(0.514633041297, 0.485366958703, 0)", "(0.334498598236, 0.665501401764, 0)"]),
    confirmed("Example 3", "with |cos|: the starts of u/π", lambda: EXAMPLE_3.borders()[:-1],
              value=EXAMPLE_3.column(0)),
    confirmed("Example 3", "with |cos|: the ends of u/π", lambda: EXAMPLE_3.borders()[1:],
              value=EXAMPLE_3.column(1)),
    discrepancy(
        "Example 3", "the last row",
        printed=[Claim(EXAMPLE_3.fatal, value=EXAMPLE_3.column(3))],
        correction="T_1:3 in place of T_2:3 for 7π/8 ≤ u < π.",
        corrected=[Claim(EXAMPLE_3.fatal, value="1, 1, 2, 2, 2, 2, 2, 1")]),
    confirmed("Example 3", "with |cos|: s_3, as shares of u", lambda: EXAMPLE_3.by_ranking(rectified=True),
              signature=S_3),
    *_under_stress("Example 4", EXAMPLE_4, S_4, "(0, 5/6, 1/6, 0)",
                   ["(0, 0.531527576811, 0.468472423189, 0)", "(0, 0.342273532350, 0.657726467650, 0)"]),
    confirmed("Example 4", "with |cos|: the starts of u/π", lambda: EXAMPLE_4.borders()[:-1],
              value=EXAMPLE_4.column(0)),
    discrepancy(
        "Example 4", "the third interval",
        printed=[Claim(lambda: EXAMPLE_4.borders()[1:], value=EXAMPLE_4.column(1))],
        correction="π/6 ≤ u < π/4 in place of π/6 ≤ u < π/8.",
        corrected=[Claim(lambda: EXAMPLE_4.borders()[1:], value=EXAMPLE_4.column(1).replace("1/8", "1/4"))]),
    confirmed("Example 4", "the table: k for each ordering", EXAMPLE_4.fatal, value=EXAMPLE_4.column(3)),
    confirmed("Example 4", "with |cos|: s_4, as shares of u", lambda: EXAMPLE_4.by_ranking(rectified=True),
              signature=S_4),
    *_extension("s_3*", _s_3_extended,
                r"(\frac34 \frac38, \frac14 \frac38 + \frac24 \frac58, "
                r"\frac24 \frac58 + \frac14 (0), \frac34 (0))",
                "(9/32, 13/32, 10/32, 0)"),
    confirmed("s_3*", "the tails of s_4", lambda: EXAMPLE_4.by_ranking(rectified=True).tail[:-1],
              value="(1, 1, 4/12, 0)"),
    confirmed("s_3*", "the tails of s_3*", lambda: _s_3_extended().tail[:-1], value="(1, 23/32, 10/32, 0)"),
    confirmed("s_3*", "s_3 against s_4",
              lambda: ss.compare(_s_3_extended(), EXAMPLE_4.by_ranking(rectified=True)).signature_relation,
              value="<="),
    supplement("s_3*", "yet P(T_3 > 2) > P(T_4 > 2) at u = π", lambda: _example_3_outlives(False, pi),
               value=True),
    supplement("s_3*", "and with |cos|, at u = π/2", lambda: _example_3_outlives(True, pi / 2), value=True),
]
# fmt: on

PAPER = Paper(
    "halisdemir-2019",
    "N. Halisdemir, System signature and reliability of coherent system under circular stress. "
    "Thermal Science, 2019. doi:10.2298/TSCI190108348H.",
    [*ALIKE, *UNDER_STRESS],
)
