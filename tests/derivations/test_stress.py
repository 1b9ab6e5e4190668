from sympy import pi

import symsig as ss


def test_the_steps_reach_the_ordering_signature():
    system, stress = ss.system("x1 (x2 | x3)"), ss.CircularStress([0, pi / 4, pi / 2], rectified=True)
    derivation = ss.explain(system, stress=stress)
    text = " ".join(str(derivation).split())
    assert derivation.result == ss.ordering_signature(system, stress)
    assert "T_3 < T_1 < T_2 T_2:3" in text and "s_1 = (π/8 + π/8 + π/8)/π = 3/8" in text
    assert "same rate" not in text


def test_ties_irrational_crossings_and_labels_that_are_not_latex():
    system = ss.series("a_%", ss.parallel("b", "c"))
    derivation = ss.explain(system, stress=ss.CircularStress([0, 0, 1], rates=[1, 1, 2]))
    assert "same rate" in str(derivation) and "T_1:3 (1/2)" in str(derivation) and "u_1 =" in str(derivation)
    assert r"T_{\text{a\_\%}}" in ss.latex(derivation)


def test_a_table_explains_itself():
    system, stress = ss.series(1, ss.parallel(2, 3)), ss.CircularStress([0, 1, 2])
    assert str(ss.explain(stress.table(system))) == str(ss.explain(system, stress=stress))
