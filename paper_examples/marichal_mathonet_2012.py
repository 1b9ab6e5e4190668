"""Marichal and Mathonet, Computing system signatures through reliability functions."""

from functools import reduce
from typing import Any

import sympy
from sympy import binomial, prod

import symsig as ss
from paper_examples.common import (
    BRIDGE,
    Family,
    by_orderings,
    coherent,
    each_system,
    itself,
    of_system,
    path_counts,
    phi,
    subsets,
)
from paper_examples.record import Paper, confirmed

x = ss.x
REMARK_2 = "x_1 x_2 ⊔ x_2 x_3 x_4 ⊔ x_5 x_6 x_7 x_8", "x_1 x_3 ⊔ x_2 x_4 x_5 ⊔ x_1 x_2 x_6 x_7 x_8"
REMARK_4A = "x_1 x_2 ⊔ x_2 x_3 ⊔ x_3 x_4"
REMARK_4B = "x_1 x_2 ⊔ x_2 x_3 x_4 ⊔ x_3 x_4 x_5 x_6", "x_1 x_3 ⊔ x_2 x_4 x_5"
WITH_IRRELEVANT = ss.from_paths([[1, 3], [2, 4, 5]], components=range(1, 7))
EXAMPLE_7 = ["1/3", "2/3", 0], [0, "2/3", "1/3", 0]
MODULES = ss.system("x1 (x2 | x3)"), ss.system("x4 x5 | x6 x7"), ss.system("x8 | x9")
EXAMPLE_9 = (
    r"\bar{S}_{\ell} = \sum_{k=\max(\ell-r,0)}^{\lfloor \ell/2 \rfloor} "
    r"\frac{\binom{r}{k} \binom{r-k}{\ell-2k}}{\binom{2r}{\ell}} 2^{\ell-2k} \bar{S}_{\psi,k}"
)


def _variable(label: Any) -> sympy.Symbol:
    return sympy.Symbol(f"x{label}")


def _tail(system: ss.System) -> Any:
    return ss.signature(system).tail


def _h(system: ss.System, values: Any) -> Any:
    """The reliability function with these values for its variables."""
    given = zip(map(_variable, system.components), values, strict=True)
    return ss.reliability_function(system).xreplace(dict(given))


def _equation_1(system: ss.System, n: int) -> list[Any]:
    """Σ_{A ⊆ [n]∖{k}} (φ(A ∪ {k}) − φ(A)) / (n C(n−1, |A|))"""
    return [
        sum(
            (phi(system, A | {k}) - phi(system, A)) / (n * binomial(n - 1, len(A)))
            for A in subsets(set(system.components) - {k})
        )
        for k in system.components
    ]


def _mobius(system: ss.System) -> Any:
    """Σ_A c(A) Π_{i∈A} x_i, with c(A) = Σ_{B ⊆ A} (−1)^{|A|−|B|} φ(B)"""
    return sum(
        sum((-1) ** len(A - B) * phi(system, B) for B in subsets(A)) * prod(map(_variable, A))
        for A in subsets(system.components)
    )


def _mobius_inverse(system: ss.System) -> list[Any]:
    """φ(A) = Σ_{B ⊆ A} c(B)"""
    c = ss.mobius_coefficients(system)
    return [sum(c[B] for B in subsets(A) if B in c) for A in subsets(system.components)]


def _equation_3(system: ss.System) -> Any:
    """h(F̄_1(t), ..., F̄_n(t))"""
    return _h(system, [1 - sympy.Function(f"F_{k}")(ss.t) for k in system.components])


def _partial(system: ss.System, k: Any) -> Any:
    slope = ss.reliability_function(system).diff(_variable(k))
    return slope.xreplace({_variable(i): x for i in system.components})


def _equation_4(system: ss.System) -> list[Any]:
    """∫_0^1 (∂_k h)(x) dx"""
    return [sympy.Poly(_partial(system, k), x).integrate().eval(1) for k in system.components]


def _remark_1(system: ss.System) -> Any:
    """⊔_P Π_{i∈P} x_i over the minimal path sets, expanded with x_i² = x_i"""
    products = [prod(map(_variable, path)) for path in ss.minimal_paths(system)]
    expanded = sympy.expand(reduce(lambda a, b: 1 - (1 - a) * (1 - b), products))
    return expanded.replace(sympy.Pow, lambda base, exponent: base)


def _equation_6(system: ss.System, n: int) -> list[Any]:
    """S̄_k = (n−k)!/n! D^k p(1)"""
    p = ss.reflected(system)
    return [sympy.factorial(n - k) / sympy.factorial(n) * p.diff(x, k).subs(x, 1) for k in range(n + 1)]


def _by_states(system: ss.System) -> Any:
    """Σ_A φ(A) Π_{i∈A} x_i Π_{i∉A} (1 − x_i)"""
    return sum(
        phi(system, A) * prod(_variable(i) if i in A else 1 - _variable(i) for i in system.components)
        for A in subsets(system.components)
    )


def _steps(system: ss.System, n: int) -> list[Any]:
    """h^R(x+1) = Σ c_k x^k, S̄_k = c_k / C(n, k), s_k = S̄_{k−1} − S̄_k"""
    shifted = sympy.expand(sympy.expand(x**n * _h(system, [1 / x] * n)).subs(x, x + 1))
    tail = [shifted.coeff(x, k) / binomial(n, k) for k in range(n + 1)]
    return [tail[k - 1] - tail[k] for k in range(1, n + 1)]


def _unequal(n: int) -> list[Any]:
    return [ss.Exponential(rate=rate) for rate in range(1, n + 1)]


def _equation_10(system: ss.System, n: int) -> list[Any]:
    """Σ_{|A|=n−k} q(A) φ(A)"""
    q = ss.relative_quality(system, _unequal(n))
    return [sum(q[A] * phi(system, A) for A in subsets(system.components, n - k)) for k in range(n + 1)]


def _differs_by_parity(terms: Any) -> bool:
    return sum(terms[::2]) != sum(terms[1::2])


def _has_full_degree(system: ss.System) -> bool:
    return bool(sympy.degree(ss.diagonal(system), x) == system.n)


def _semicoherent(n: int) -> list[ss.System]:
    """With or without irrelevant components."""
    smaller = [system for size in range(1, n + 1) for system in coherent(size)]
    return [ss.from_paths(ss.minimal_paths(system), components=range(1, n + 1)) for system in smaller]


def _composed(system: ss.System) -> ss.System:
    return ss.compose(system, MODULES[: system.n])


def _equation_12(system: ss.System) -> Any:
    """x^n h_ψ(x^{−n_1} h^R_χ1(x), ..., x^{−n_r} h^R_χr(x))"""
    modules = MODULES[: system.n]
    return x ** sum(m.n for m in modules) * _h(system, [x**-m.n * ss.reflected(m) for m in modules])


def _recurrent(system: ss.System, chi: ss.System) -> ss.System:
    return ss.compose(system, [chi] * system.n, relabel=True)


def _equation_14_left(system: ss.System, r: int, chi: ss.System) -> Any:
    """x^n h_ψ(x^{−n/r} h^R_χ(x))"""
    return x ** (r * chi.n) * ss.diagonal(system).subs(x, x**-chi.n * ss.reflected(chi))


def _equation_14_right(system: ss.System, r: int, chi: ss.System) -> Any:
    """h^R_χ(x)^r h^R_ψ(x^{n/r} / h^R_χ(x))"""
    return ss.reflected(chi) ** r * ss.reflected(system).subs(x, x**chi.n / ss.reflected(chi))


TAILS = each_system(Sbar=_tail, s=of_system(ss.signature))
STATES = each_system(W=path_counts)  # W_i = Σ_{|A|=i} φ(A)
SEMICOHERENT: Family = {"over": {"n": "1..4", "system": _semicoherent}}
ORGANIZERS = each_system("r", most=3)
RECURRENT: Family = {"over": ORGANIZERS["over"] | {"chi": MODULES[::2]}}
REDUNDANT = each_system("r", Sbar_psi=_tail)
_BERNSTEIN = r"\binom{n}{k} x^k (1-x)^{n-k}"

# fmt: off
ITEMS = [
    confirmed("Eq. 1", "the Barlow–Proschan index", itself, barlow_proschan=_equation_1, **each_system()),
    confirmed("Section 1", "s_k = Pr(T_S = T_k:n)", itself, signature=by_orderings, **each_system()),
    confirmed("Eq. 2", "Boland's formula", itself,
              signature=r"W_{n-k+1} / \binom{n}{n-k+1} - W_{n-k} / \binom{n}{n-k}", **STATES),
    confirmed("Section 1", "the Möbius coefficients", itself, reliability_function=_mobius, **each_system()),
    confirmed("Section 1", "Möbius inversion",
              lambda system: [phi(system, A) for A in subsets(system.components)],
              value=_mobius_inverse, **each_system()),
    confirmed("Example 1", "two components in parallel", "max(x_1, x_2)",
              reliability_function="h = 1 - (1-x_1)(1-x_2) = x_1 + x_2 - x_1 x_2"),
    confirmed("Eq. 3", "the system's reliability",
              lambda system: system.with_types({k: [k] for k in system.components}),
              survival=_equation_3, **each_system(most=3)),
    confirmed("Eq. 4", "Owen's integral", itself, barlow_proschan=_equation_4, **each_system()),
    confirmed("Example 2", "the bridge's structure", BRIDGE,
              value="x_1 x_4 ⊔ x_2 x_5 ⊔ x_1 x_3 x_5 ⊔ x_2 x_3 x_4"),
    confirmed("Example 2", "its reliability function", BRIDGE, reliability_function=(
        "x_1 x_4 + x_2 x_5 + x_1 x_3 x_5 + x_2 x_3 x_4 - x_1 x_2 x_3 x_4 - x_1 x_2 x_3 x_5"
        " - x_1 x_2 x_4 x_5 - x_1 x_3 x_4 x_5 - x_2 x_3 x_4 x_5 + 2 x_1 x_2 x_3 x_4 x_5")),
    confirmed("Example 2", "its Barlow–Proschan index", BRIDGE,
              barlow_proschan="(7/30, 7/30, 1/15, 7/30, 7/30)"),
    confirmed("Example 2", "(∂_3 h)(x)", lambda: ss.birnbaum(BRIDGE, x)[3], value="2x^2 - 4x^3 + 2x^4"),
    confirmed("Example 2", "the index of component 3", lambda: ss.barlow_proschan(BRIDGE)[3],
              value=r"I = \int_0^1 (2x^2 - 4x^3 + 2x^4) dx = \frac{1}{15}"),
    confirmed("Remark 1", "h from the minimal path sets", itself,
              reliability_function=_remark_1, **each_system()),
    confirmed("Eq. 5", "the tail signature, from s", itself, tail=r"\sum_{i=k+1}^n s_i", **TAILS),
    confirmed("Eq. 5", "the tail signature, from φ", itself, tail=r"W_{n-k} / \binom{n}{n-k}", **STATES),
    confirmed("Eq. 6", "the tail signature, by derivatives", itself, tail=_equation_6, **each_system()),
    confirmed("Eq. 7", "the signature, from its tail", itself, signature=r"\bar{S}_{k-1} - \bar{S}_k",
              **TAILS),
    confirmed("Example 3", "the bridge's h(x)", BRIDGE, diagonal="2x^2 + 2x^3 - 5x^4 + 2x^5"),
    confirmed("Example 3", "its reflection p(x)", BRIDGE,
              reflected="p(x) = 2 - 5x + 2x^2 + 2x^3 = 1 + 5(x-1) + 8(x-1)^2 + 2(x-1)^3"),
    confirmed("Example 3", "p(x + 1)", lambda: ss.reflected(BRIDGE).subs(x, x + 1).expand(),
              value="1 + 5x + 8x^2 + 2x^3"),
    confirmed("Example 3", "C(5, 2) S̄_2", lambda: ss.taylor_coefficients(BRIDGE)[2], value="8"),
    confirmed("Example 3", "its tail signature", BRIDGE, tail="(1, 1, 4/5, 1/5, 0, 0)"),
    confirmed("Example 3", "its signature", BRIDGE, signature="(0, 1/5, 3/5, 1/5, 0)"),
    confirmed("Eq. 8", "Proposition 4", itself,
              diagonal=rf"\sum_{{k=0}}^n \bar{{S}}_{{n-k}} {_BERNSTEIN}", **TAILS),
    confirmed("Proposition 4", "proof: h as a sum over states", itself,
              reliability_function=_by_states, **each_system()),
    confirmed("Proposition 4", "proof: its diagonal", itself,
              diagonal=r"\sum_{k=0}^n W_k x^k (1-x)^{n-k}", **STATES),
    confirmed("Eq. 9", "the tail from h's coefficients", itself,
              tail=r"\sum_{i=0}^{n-k} \frac{\binom{n-k}{i}}{\binom{n}{i}} a_i",
              **each_system(a=lambda system: [0, *ss.signature(system).minimal])),
    confirmed("Eq. 9", "h's coefficients from the tail", itself,
              minimal=r"\binom{n}{k} \sum_{i=0}^k (-1)^{k-i} \binom{k}{i} \bar{S}_{n-i}", **TAILS),
    confirmed("Remark 2(a)", "h(x) and n give the signature",
              lambda system, n: ss.Signature.from_diagonal(ss.diagonal(system), n),
              signature=by_orderings, **each_system()),
    *(confirmed("Remark 2(a)", f"h(x) of φ_{i}", structure, diagonal="x^2 + x^3 - x^6 - x^7 + x^8")
      for i, structure in enumerate(REMARK_2, 1)),
    confirmed("Remark 2(a)", "the two differ: sizes of their paths",
              lambda: [sorted(map(len, ss.minimal_paths(ss.system(each)))) for each in REMARK_2],
              value="((2, 3, 4), (2, 3, 5))"),
    confirmed("Remark 2(b)", "h(1 − x)", lambda system: ss.diagonal(system).subs(x, 1 - x),
              value=rf"\sum_{{k=0}}^n \bar{{S}}_k {_BERNSTEIN}", **TAILS),
    confirmed("Remark 2(c)", "h of the k-th order statistic", lambda n, k: ss.k_out_of_n(n - k + 1, n),
              diagonal=r"\sum_{i=n-k+1}^n \binom{n}{i} x^i (1-x)^{n-i}", over="n=1..5, k=1..n"),
    confirmed("Remark 2(c)", "h as a mixture of those", itself,
              diagonal=r"\sum_{k=1}^n s_k \sum_{i=n-k+1}^n \binom{n}{i} x^i (1-x)^{n-i}", **TAILS),
    confirmed("Section 2", "the n-reflection", itself, reflected=r"\sum_{k=0}^n a_k x^{n-k}",
              **each_system(a=lambda system: [0, *ss.signature(system).minimal])),
    confirmed("Theorem 5", "the reflection about x = 1", itself,
              reflected=r"\sum_{k=0}^n \binom{n}{k} \bar{S}_k (x-1)^k", **TAILS),
    confirmed("Steps 1–3", "the algorithm", itself, signature=_steps, **each_system()),
    confirmed("Eq. 10", "unequal components, with rates 1..n",
              lambda system, n: ss.probability_signature(system, _unequal(n)).tail,
              value=_equation_10, **each_system()),
    confirmed("Remark 3", "q(A) = 1/C(n, |A|) gives s",
              lambda system, n: ss.probability_signature(system, quality=lambda A: 1 / binomial(n, len(A))),
              signature=by_orderings, **each_system()),
    confirmed("Proposition 6", "(i): h and h(x) have degree n together", _has_full_degree,
              value=lambda system, n: sympy.total_degree(ss.reliability_function(system)) == n,
              text="deg h(x_1, ..., x_n) = n", **SEMICOHERENT),
    confirmed("Proposition 6", "(i) is equivalent to (ii)", _has_full_degree,
              value=lambda system: _differs_by_parity(ss.taylor_coefficients(system)),
              text="Σ_odd C(n, k) S̄_k ≠ Σ_even C(n, k) S̄_k", **SEMICOHERENT),
    confirmed("Proposition 6", "(i) is equivalent to (iii)", _has_full_degree,
              value=lambda system, n: _differs_by_parity(
                  [binomial(n - 1, k - 1) * s for k, s in enumerate(ss.signature(system), 1)]),
              text="Σ_odd C(n−1, k−1) s_k ≠ Σ_even C(n−1, k−1) s_k", **SEMICOHERENT),
    confirmed("Proposition 6", "proof: the identity", lambda system: ss.reflected(system).subs(x, 0), value=(
        r"h^R(0) = \sum_{k=0}^n \binom{n}{k} \bar{S}_k (-1)^k"
        r" = \sum_{k=1}^n \binom{n-1}{k-1} s_k (-1)^{k-1}"),
              **TAILS),
    confirmed("Proposition 6", "degree n implies coherence", of_system(ss.is_coherent), value=True,
              over={"n": "1..4", "system": lambda n: list(filter(_has_full_degree, _semicoherent(n)))}),
    confirmed("Remark 4(a)", "the reliability function", REMARK_4A,
              reliability_function="x_1 x_2 + x_2 x_3 + x_3 x_4 - x_1 x_2 x_3 - x_2 x_3 x_4"),
    confirmed("Remark 4(a)", "its degree", lambda: sympy.degree(ss.diagonal(ss.system(REMARK_4A))),
              value="3"),
    confirmed("Remark 4(b)", "h(x) of φ_1", REMARK_4B[0], diagonal="x^2 + x^3 - x^5"),
    confirmed("Remark 4(b)", "h(x) of φ_2, on 5 components", REMARK_4B[1], diagonal="x^2 + x^3 - x^5"),
    confirmed("Remark 4(b)", "h(x) of φ_2, on 6 components", WITH_IRRELEVANT, diagonal="x^2 + x^3 - x^5"),
    confirmed("Remark 4", "the three systems are coherent",
              lambda structure: ss.is_coherent(ss.system(structure)),
              value=True, over={"structure": [REMARK_4A, *REMARK_4B]}),
    confirmed("Remark 4(b)", "φ_2 is coherent on 6 components", lambda: ss.is_coherent(WITH_IRRELEVANT),
              value=False),
    confirmed("Eq. 11", "h of a system of modules", _composed,
              reliability_function=lambda system, r: _h(system, map(ss.reliability_function, MODULES[:r])),
              text="h_ψ(h_χ1, ..., h_χr)", **ORGANIZERS),
    confirmed("Eqs. 12, 13", "its reflection", _composed, reflected=_equation_12, **ORGANIZERS),
    confirmed("Example 7", "h^R of the first module", EXAMPLE_7[0], reflected="2x - 1"),
    confirmed("Example 7", "h^R of the second module", EXAMPLE_7[1], reflected="2x^2 - 1"),
    confirmed("Example 7", "h^R of the system", lambda: ss.modular_signature(ss.series(1, 2), EXAMPLE_7),
              reflected="h^R(x) = x^7 (x^{-3} (2x - 1) x^{-4} (2x^2 - 1)) = 1 - 2x - 2x^2 + 4x^3"),
    confirmed("Example 7", "its signature", lambda: ss.modular_signature(ss.series(1, 2), EXAMPLE_7),
              signature="(1/7, 8/21, 38/105, 4/35, 0, 0, 0)"),
    confirmed("Example 7", "the same, from modules that have these", ss.series(*MODULES[:2]),
              signature="(1/7, 8/21, 38/105, 4/35, 0, 0, 0)"),
    confirmed("Theorem 8", "φ_1 and φ_2 of Remark 2(a) as modules",
              lambda system, r: ss.compose(system, [ss.system(REMARK_2[0]), *MODULES[: r - 1]], relabel=True),
              signature=lambda system, r: ss.signature(
                  ss.compose(system, [ss.system(REMARK_2[1]), *MODULES[: r - 1]], relabel=True)),
              text="the signature with φ_2 for φ_1", **ORGANIZERS),
    confirmed("Eq. 14", "a recurrent system, first form", _recurrent, reflected=_equation_14_left,
              **RECURRENT),
    confirmed("Eq. 14", "second form", _recurrent, reflected=_equation_14_right, **RECURRENT),
    confirmed("Example 9", "h^R of a module", ss.parallel(1, 2), reflected="2x - 1"),
    confirmed("Example 9", "h^R(x + 1) of the system",
              lambda system: ss.reflected(ss.redundant(system)).subs(x, x + 1),
              value=r"\sum_{k=0}^r \binom{r}{k} \bar{S}_{\psi,k} x^{2k} (2x+1)^{r-k}", **REDUNDANT),
    confirmed("Example 9", "its tail signature", of_system(ss.redundant), tail=EXAMPLE_9, **REDUNDANT),
    confirmed("Example 9", "the same, for the bridge", ss.redundant(BRIDGE), tail=EXAMPLE_9,
              where={"r": 5, "Sbar_psi": "(1, 1, 4/5, 1/5, 0, 0)"}),
]
# fmt: on

PAPER = Paper(
    "marichal-mathonet-2012",
    "J.-L. Marichal and P. Mathonet, Computing system signatures through reliability functions. Manuscript "
    "dated 17 November 2012. Here W_i stands for the sum of φ(A) over |A| = i.",
    ITEMS,
)
