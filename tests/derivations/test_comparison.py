import pytest

import symsig as ss
from symsig.derivations.comparison import explain_ifr


def words(derivation):
    return " ".join(str(derivation).split())


def test_ordered_signatures_need_no_polynomial():
    result = ss.compare(ss.system("x1 (x2 | x3)"), ss.system("(x1 | x2)(x3 | x4)"))
    derivation = ss.explain(result)
    assert derivation.result == result
    assert "s_a = (1/4, 5/12, 1/3, 0)" in words(derivation)
    assert "Here s_a ≤st s_b" in words(derivation) and "D(x)" not in words(derivation)


def test_crossing_tails_lead_to_the_roots():
    text = words(ss.explain(ss.compare([0.2, 0.3, 0.5, 0, 0], [0, 0.7, 0.2, 0.1, 0])))
    for part in (
        "Here neither holds",
        "x² (1 − 2x)² (1 − x)",
        "1/2 stays",
        "T_a ≤st T_b for every continuous F.",
    ):
        assert part in text


def test_ratios_show_their_zeros():
    text = words(ss.explain(ss.compare([0, "2/3", "1/3", 0], ["1/4", "1/4", "1/2", 0], "lr")))
    assert "1 0 1/4 ∞" in text and "4 0 0 none" in text and "4x² (9 − 20x + 9x²)" in text


@pytest.mark.parametrize("order", ["st", "hr", "rh", "lr"])
def test_a_large_comparison_is_abbreviated(order):
    text = words(ss.explain(ss.compare(ss.consecutive(3, 60), ss.k_out_of_n(44, 60), order)))
    assert "Abbreviated" in text and "not written out" in text and len(text) < 4000


def test_several_types():
    a = ss.system("x1 (x2 | x3)").with_types({"p_$": [1], "v": [2, 3]})
    b = ss.system("(x1 | x4) x2 x3").with_types({"v": [2, 3], "p_$": [1, 4]})
    derivation = ss.explain(ss.compare(a, b))
    assert "2 favour a and 1 favour b" in words(derivation) and "not necessary" in words(derivation)
    assert "p_$" not in ss.latex(derivation)


def test_increasing_failure_rate():
    lost, kept = explain_ifr(ss.system("x1 | x2 x3")), explain_ifr(ss.series(1, 2))
    assert (lost.result, kept.result) == (False, True)
    assert "sqrt(5)" in words(lost) and "identically zero" in words(kept)
