import random
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Rational

import symsig as ss
from symsig.formats.expressions.reader import parse_expression, parse_vector
from symsig.typeset.blocks import Equation, Math, Notation
from symsig.typeset.style import decimal
from tests.random_systems import random_system
from tests.typeset.gallery import BRIDGE, LABELS

x, t = ss.x, ss.t
F, FBAR = sympy.Function("F"), sympy.Function("F̄")
SMALL = ss.system("x1 (x2 | x3)")


def test_brackets_grow_only_around_what_is_tall():
    assert ss.latex(ss.signature(SMALL)) == r"\left(\frac{1}{3}, \frac{2}{3}, 0\right)"
    assert ss.latex(SMALL) == r"\phi(\mathbf{x}) = x_{1}\, (x_{2} \sqcup x_{3})"
    long = ss.latex(ss.signature(ss.consecutive(2, 30)))
    assert r"\biggl(" in long and r"\biggr)" in long and r"\left" not in long


@pytest.mark.parametrize("width", [200, 345, 500])
def test_breaking_keeps_the_value(width):
    h, g = ss.diagonal(ss.consecutive(2, 30)), ss.diagonal(ss.consecutive(3, 25))
    product = sympy.Mul(*[x + k for k in range(40)])
    values = [
        h,
        h / g,
        -h / g + x,
        x - x**2 / h,
        (h / g) ** 3,
        sympy.exp(h),
        sympy.sqrt(h),
        product,
        F(h) * 2,
    ]
    values += [sympy.sin(x) * (x + 1 / h), sympy.Piecewise((h, x < Rational(1, 2)), (g, True))]
    for value in values:
        latex = ss.latex(value, width=width)
        assert "aligned" in latex
        for point in (Rational(1, 3), Rational(5, 7)):
            assert parse_expression(latex).subs(x, point) == value.subs(x, point), latex
    s = ss.signature(ss.consecutive(2, 30))
    assert parse_vector(ss.latex(s, width=width)) == s


@pytest.mark.parametrize("seed", range(10))
def test_a_broken_structure_function_reads_back(seed):
    parts = [random_system(100 * seed + i, most=6)[0] for i in range(6)]
    system = ss.compose(ss.system("x1 x2 x3 | x4 (x5 | x6)"), parts, relabel=True)
    back = ss.system(ss.latex(system, width=200))
    assert ss.series(back, system) == system == ss.parallel(back, system)


def random_formula(rng, depth):
    if depth == 0:
        number = Rational(
            rng.randint(1, 10 ** rng.choice([1, 20, 70])), rng.randint(1, 10 ** rng.choice([0, 50]))
        )
        return rng.choice([x ** rng.randint(1, 30), x + 3, number, 1 - sympy.Function("F_a")(x)])
    a, b, c = (random_formula(rng, depth - 1) for _ in range(3))
    return rng.choice(
        [a - b + c, a + b, a * b * c, a / (1 + b**2), sympy.sqrt(1 + a**2), sympy.exp(-x / (1 + a**2))]
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_random_formula_keeps_its_value_in_a_narrow_column(seed):
    value = random_formula(random.Random(seed), 3)
    wanted, got = (
        formula.replace(sympy.Function("F_a"), lambda u: u / 2)
        .xreplace({x: sympy.Float("0.83", 400)})
        .evalf(30)
        for formula in (value, parse_expression(ss.latex(value, width=200)))
    )
    assert abs(got - wanted) <= 1e-20 * abs(wanted)


def test_a_line_breaks_between_factors_rather_than_inside_one():
    lines = ss.latex(sympy.Mul(*[x + k for k in range(1, 40)])).splitlines()[1:-1]
    assert len(lines) > 2 and all(line.count("(") == line.count(")") for line in lines)
    assert all(line.startswith(r"&\quad \times") for line in lines[1:])


def test_a_long_number_keeps_its_digits_and_marks_its_breaks():
    number = sympy.Integer(7) ** 6000  # more digits than str() allows
    lines = ss.latex(number).splitlines()[1:-1]
    assert all(line.endswith(r"\backslash \\") for line in lines[:-1])
    digits = "".join(re.findall("[0-9]+", "".join(lines)))
    assert sum(int(digit) * 10**place for place, digit in enumerate(reversed(digits))) == number


def test_display_gives_text_mode():
    assert ss.latex(x, display=True) == "\\[\nx\n\\]"
    long = ss.latex(ss.diagonal(ss.consecutive(2, 100)), display=True)
    assert r"\allowdisplaybreaks" in long and r"\begin{align*}" in long


def test_variable():
    assert ss.latex(ss.diagonal(SMALL), variable="λ") == r"2 \lambda^{2} - \lambda^{3}"
    assert ss.latex(ss.reliability_function(ss.series(1, 2)), variable="p") == "p_{1} p_{2}"
    assert ss.latex(sympy.exp(-t) + ss.t1, variable="u") == "e^{- u} + u_{1}"
    assert ss.latex(x * t, variable={"x": "t", "t": "x"}) in ("x t", "t x")
    derivation = ss.latex(ss.explain(ss.system(BRIDGE)), variable="p")
    assert "h(p) = 2p^{2}" in derivation and "(p - 1)^{2}" in derivation
    assert not re.search("(?<![A-Za-z0-9])x(?![a-z])", derivation)


def test_a_label_is_not_renamed_and_no_name_is_taken_twice():
    assert r"\{x\}" in ss.latex(ss.minimal_paths(ss.series("x")), variable="p")
    with pytest.raises(ss.SymsigError, match="already has a symbol p"):
        ss.latex(x + sympy.Symbol("p"), variable="p")


def test_form():
    assert ss.latex(1 - F(t) ** 2, form="Fbar") == ss.latex(2 * FBAR(t) - FBAR(t) ** 2)
    assert ss.latex((1 - F(t)) ** 2 * F(t), form="Fbar") == ss.latex(FBAR(t) ** 2 * (1 - FBAR(t)))
    assert ss.latex(F(t).diff(t), form="Fbar") == ss.latex(-FBAR(t).diff(t))
    typed = ss.lifetime(SMALL.with_types({"a": [1], "b": [2, 3]}))
    assert ss.latex(typed.survival(form="Fbar"), form="F") == ss.latex(typed.survival(form="F"))
    joint = ss.joint_lifetime([SMALL, ss.parallel(1, 4)])
    in_f, in_fbar = (joint.survival(ss.t1, ss.t2, form=form) for form in ("F", "Fbar"))
    assert ss.latex(in_f, form="Fbar") == ss.latex(in_fbar)


def test_a_factor_that_becomes_a_sum_gets_brackets():
    step = ss.explain(SMALL).steps[0]
    row = type(step)((), (Equation(Math(Notation("2", "2"), F(t))),))
    assert r"2(1 - \bar{F}" in ss.latex(row, form="Fbar")


def test_what_is_rounded_says_so():
    assert ss.latex([Rational(1, 5), 1], decimals=3) == "(0.2, 1)"
    assert ss.latex(sympy.Eq(x, Rational(2, 3)), decimals=2) == r"x \approx 0.67"
    assert ss.latex(1 - Rational(1, 10**9), decimals=3) == r"\approx 1.000"
    assert ss.latex(Rational(1, 3 * 10**9), decimals=3) == r"\approx 3.33 \cdot 10^{-10}"
    assert ss.latex(1 - sympy.sqrt(2) * sympy.pi, decimals=3) == r"\approx -3.443"
    table = ss.latex({"a": Rational(1, 3), "b": Rational(1, 4)}, decimals=2)
    assert r"$\approx 0.33$" in table and "& $0.25$" in table


def test_exponents_and_conditions_stay_exact():
    value = x ** Rational(2, 3) / 3 - sympy.exp(-t / 3) / 4
    assert ss.latex(value, decimals=2) == r"\approx 0.33\, x^{\frac{2}{3}} - 0.25\, e^{- \frac{t}{3}}"
    cases = ss.latex(sympy.Piecewise((x / 3, x < Rational(1, 3)), (0, True)), decimals=2)
    assert r"0.33\, x &" in cases and r"x < \frac{1}{3}" in cases


def test_rounding_is_to_the_nearest():
    rng = random.Random(0)
    for _ in range(500):
        value = Fraction(rng.randint(-999, 999), rng.choice([1, 8, 7, 10**3, 10**7, 10**7 + 1, 999_900]))
        places = rng.randint(1, 5)
        digits, power, rounded = decimal(Rational(value), places)
        shown = Fraction(digits) * Fraction(10) ** power
        assert abs(shown - value) <= Fraction(10) ** (power - places + bool(power)) / 2
        assert rounded == (shown != value) and bool(shown) == bool(value)


def test_collections():
    assert ss.latex([1, Fraction(1, 2), 0.25, 1e-7]) == r"\left(1, \frac{1}{2}, 0.25, 1 \cdot 10^{-7}\right)"
    assert ss.latex(np.array([1, 2])) == "(1, 2)" and ss.latex({2, 1}) == r"\{1, 2\}"
    assert r"$\text{a\_b}$ & $(1, 0)$" in ss.latex({"a_b": ss.signature(ss.series(1, 2))})
    assert ss.latex([ss.signature(SMALL), SMALL]).count(r"\[") == 2
    assert r"\subsection*{50\%}" in ss.latex({"50%": ss.survival_signature(SMALL)})


def test_a_plain_symbol_is_latex_only_where_that_is_safe():
    names = [r"\lambda_1", "mu", r"\hat{p}", "λt", r"\input{x}", "50%"]
    assert [ss.latex(sympy.Symbol(name)) for name in names] == [
        *[r"\lambda_{1}", r"\mu", r"\hat{p}", r"\lambda t"],
        *[r"\text{\textbackslash{}input\{x\}}", r"\text{50\%}"],
    ]


def test_words_in_a_product_are_kept_apart():
    assert ss.latex(ss.series("pump", "valve")).endswith(r"\text{pump} \cdot \text{valve}")


def test_unicode_keeps_what_pdflatex_cannot_set():
    system = ss.series("泵\x1b")
    assert ss.latex(system).endswith(r"\text{{[U+6CF5]}{[U+001B]}}")
    assert ss.latex(system, unicode=True).endswith(r"\text{泵{[U+001B]}}")


def test_a_table_of_many_columns_is_split_and_loses_no_cell():
    latex = ss.latex(ss.bivariate_signature(ss.consecutive(2, 12), ss.consecutive(3, 12)), width=200)
    assert latex.count(r"\toprule") > 1
    rows = [line for line in latex.splitlines() if line.startswith("$12$")]
    assert sum(row.count("&") for row in rows) == 12


def test_a_deep_structure_needs_no_recursion():
    system = ss.series(0)
    for label in range(1, 1500):
        system = (ss.parallel if label % 2 else ss.series)(label, system)
    assert "x_{1499}" in ss.latex(system) and "x_{0}" in ss.latex(system)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variable": r"\input{x}"}, "one Latin or Greek letter"),
        ({"variable": {"y": "p"}}, "a variable to rename"),
        ({"variable": {"x": "p", "t": "p"}}, "both"),
        ({"form": "G"}, "form must be"),
        ({"decimals": 0}, "decimals must be"),
        ({"decimals": 10**12}, "decimals"),
        ({"width": float("nan")}, "width must be"),
        ({"standalone": "yes"}, "True or False"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.latex(x, **options)


def test_bad_values():
    endless = []
    endless.append(endless)
    for value in (object(), [len], b"x", 1j, endless):
        with pytest.raises(ss.SymsigError):
            ss.latex(value)


@pytest.mark.parametrize("write", [ss.latex, sympy.latex])
def test_awkward_labels_read_back(write):
    system = ss.parallel(*[ss.series(*LABELS[i : i + 3]) for i in range(0, len(LABELS) - 1, 3)])
    assert ss.system(write(system)) == system


def test_numbers_broken_across_lines_read_back():
    vector = (Rational(3**200, 2**400), -Rational(5**130, 7), sympy.Integer(2))
    assert parse_vector(ss.latex(vector)) == vector
