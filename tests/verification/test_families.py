import pytest
import sympy

import symsig as ss
from tests.random_systems import bridge

EXAMPLE_9 = (
    r"\bar{S}_{\ell} = \sum_{k=\max(\ell-r,0)}^{\lfloor \ell/2 \rfloor} "
    r"\frac{\binom{r}{k} \binom{r-k}{\ell-2k}}{\binom{2r}{\ell}} 2^{\ell-2k} \bar{S}_{\psi,k}"
)
EQUATION_22 = r"\Phi^*(l) = \Phi(l-1) + \frac{m-l-1}{m+1}q_{m-l-1}"
K_OF_N = {"over": "n=1..5, k=1..n"}


def test_marichal_mathonet_example_9_passes():
    family = {
        "over": {"r": range(1, 4), "psi": lambda r: ss.coherent_systems(r)},
        "where": {r"\bar{S}_\psi": lambda psi: ss.signature(psi).tail},
    }
    report = ss.verify(lambda psi: ss.redundant(psi), tail=EXAMPLE_9, **family)
    assert str(report).startswith("tail: proved equal, for r = 1..3, each psi given (8 cases)")
    assert not ss.verify(lambda psi: ss.redundant(psi), tail=EXAMPLE_9.replace("2^{", "3^{"), **family)
    where = {r"\bar{S}_\psi": ss.signature(bridge()).tail, "r": 5}
    assert ss.verify(ss.redundant(bridge()), tail=EXAMPLE_9, where=where).verdict == "proved"


def test_coolen_equation_22_fails_and_its_correction_passes():
    phi = ss.survival_signature(bridge())
    where = {"Φ": phi, "q": "(0, 1/5, 3/5, 1/5, 0)", "m": 5}
    report = ss.verify(phi.extend(6), survival_signature=EQUATION_22, where=where)
    assert not report
    assert ["Φ(1)", "3/10", "0"] in [line.split() for line in str(report).splitlines()]
    assert ss.verify(phi.extend(6), survival_signature=EQUATION_22.replace("l-1}", "l+1}"), where=where)


def test_coolen_equation_22_over_all_small_systems():
    family = {
        "over": {"m": "1..3", "system": lambda m: ss.coherent_systems(m)},
        "where": {
            "Phi": lambda system: ss.survival_signature(system),
            "q": lambda system: ss.signature(system),
        },
    }

    def extended(system, m):
        return ss.survival_signature(system).extend(m + 1)

    assert ss.verify(extended, survival_signature=EQUATION_22, **family).findings[0].case["m"] == 1
    assert ss.verify(extended, survival_signature=EQUATION_22.replace("l-1}", "l+1}"), **family)


def test_claims_as_text_as_sympy_and_as_functions():
    i, k, n = sympy.symbols("i k n")
    report = ss.verify(
        lambda k, n: ss.k_out_of_n(k, n),
        signature=lambda n, k: [int(j == n - k) for j in range(n)],
        tail="1 if j <= n - k; 0 otherwise",
        barlow_proschan="1/n",
        mean=sympy.Sum(1 / i, (i, k, n)),
        distributions=ss.Exponential(rate=1),
        **K_OF_N,
    )
    assert report.verdict == "proved"
    assert "n = 1..5, k = 1..n (15 cases); no other case" in str(report["mean"])


def test_the_first_counterexample():
    (finding,) = ss.verify(lambda k, n: ss.k_out_of_n(k, n), signature="1 if j = k; 0 otherwise", **K_OF_N)
    assert (finding.case, finding.at) == ({"n": 2, "k": 1}, 1)
    assert "The first counterexample is n = 2, k = 1." in str(finding)


def test_the_subject_as_text():
    assert ss.verify("{n - 1}-out-of-{n}", over="n=2..6", diagonal="n x^(n-1) - (n-1) x^n")


def test_n_is_the_number_of_components():
    assert ss.verify(ss.parallel(1, 2, 3), minimal=r"(-1)^{k+1} \binom nk", diagonal="1 - (1-x)^n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give its parameters with over="),
        ({"over": "n"}, "text such as"),
        ({"over": "n=3..1"}, "no case"),
        ({"over": "n=1..m"}, "'m' must be a whole number"),
        ({"over": "m=1..3"}, "needs 'n'"),
        ({"over": "n=0..3"}, "for n = 0"),
        ({"over": "n=1..10^30"}, "the number of cases"),
        ({"over": {"n": 3}}, "must be a list"),
        ({"over": "n=1..2", "where": 3}, "where must be"),
    ],
)
def test_bad_families(options, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.verify(lambda n: ss.k_out_of_n(1, n), diagonal="x", **options)
