import random
from fractions import Fraction

import pytest
import sympy
from sympy import Function, Piecewise, Rational, exp, sqrt

import symsig as ss
from symsig import t, t1, t2, x
from symsig.formats.expressions.reader import parse_expression, parse_vector, read
from symsig.typeset.text import plain
from tests.random_systems import random_system, random_types

lam, k, n, b, x1, x2, x3 = sympy.symbols("lambda k n b x1 x2 x3")
F, Fbar = Function("F"), Function("F̄")

FORMULAS = {
    "2x^2+2x³−5x^4": 2 * x**2 + 2 * x**3 - 5 * x**4,
    "2*x**2 - x**10": 2 * x**2 - x**10,
    "2𝑥² – 𝑥³": 2 * x**2 - x**3,
    "-x^2": -(x**2),
    "2^3^2": 512,
    "1/2x": x / 2,
    "x(1-x)²": x * (1 - x) ** 2,
    r"e^{-2\lambda t}(2-e^{-\lambda t})": exp(-2 * lam * t) * (2 - exp(-lam * t)),
    "e^-t/3 + 2e^-2t/3": exp(-t) / 3 + 2 * exp(-2 * t) / 3,
    "e^-λt + exp(-lambdat)": 2 * exp(-lam * t),
    "e⁻²ᵗ": exp(-2 * t),
    r"\exp\{-(t/b)^k\}": exp(-((t / b) ** k)),
    r"\bar{F}(t)^2": Fbar(t) ** 2,
    r"\overline F^2(t) + F̄(t)² + Fbar(t)^2": 3 * Fbar(t) ** 2,
    r"\bar{F}_a(t_1) F_{b}(t₂)": Function("F̄_a")(t1) * Function("F_b")(t2),
    "½": Rational(1, 2),
    "1½": Rational(3, 2),
    "0,54": Rational(27, 50),
    "0{,}5": Rational(1, 2),
    r"33.3\%": Rational(333, 1000),
    "2e-3": Rational(1, 500),
    "2e - 3": 2 * sympy.E - 3,
    "1.5 × 10⁻³": Rational(3, 2000),
    r"\tfrac35 x": 3 * x / 5,
    r"\frac1{12} + \dfrac{11}2": Rational(67, 12),
    r"\binom52 + C(5, 2) + {5 \choose 2} + 3!": 36,
    r"\sqrt2 + √2 + sqrt(2) + \sqrt[3]{8}": 3 * sqrt(2) + 2,
    r"\ln 2": sympy.log(2),
    "sin 2x": sympy.sin(2 * x),
    r"\sum_{k=1}^{3} k x^k + 1": 1 + x + 2 * x**2 + 3 * x**3,
    r"\sum_{k=3}^{1} k": 0,
    r"\prod_{k=1}^3 (x+k)": (x + 1) * (x + 2) * (x + 3),
    r"|x-1| + \lfloor 7/2 \rfloor": abs(x - 1) + 3,
    "x1x2 + x_1 x_{3} + x₂": x1 * x2 + x1 * x3 + x2,
    "1-t if t < 1; 0 otherwise": Piecewise((1 - t, t < 1), (0, True)),
    r"\left\{\begin{array}{ll} t, & 1 < t \le 2 \\ 0, & \text{else} \end{array}\right.": Piecewise(
        (t, (t > 1) & (t <= 2)), (0, True)
    ),
    r"$$P(T > t) = 1 - F(t).$$": 1 - F(t),
    "\\begin{align*} h(x) &= x \\\\\n &\\quad - x^2 \\end{align*}": x - x**2,
}


@pytest.mark.parametrize("text", FORMULAS)
def test_formulas(text):
    value = parse_expression(text)
    assert value == FORMULAS[text]
    assert not value.has(sympy.Float)


@pytest.mark.parametrize(
    "text",
    [
        "(0, 1/5, 3/5, 1/5, 0)",
        "0 0.2 0.6 0.2 0",
        "0,0.2,0.6,0.2,0",
        "0; 0,2; 0,6; 0,2; 0",
        "0 0,2 0,6 0,2 0",
        "0\t0,2\t0,6\t0,2\t0\r\n",
        "0\n.2\n.6\n.2\n0",
        "s = [0 ⅕ ⅗ ⅕ 0]",
        "0%, 20%, 60%, 20%, 0%",
        r"\mathbf{s} = \left(0,\frac{1}{5},\tfrac35,\,\frac15, 0\right)",
        r"0 & \frac15 & \frac35 & \frac15 & 0 \\",
        r"\begin{pmatrix} 0 \\ 1/5 \\ 3/5 \\ 1/5 \\ 0 \end{pmatrix}",
        "[Fraction(0, 1), Fraction(1, 5), Rational(3, 5), 1 / 5, 0,]",
    ],
)
def test_vectors(text):
    assert parse_vector(text) == (0, Fraction(1, 5), Fraction(3, 5), Fraction(1, 5), 0)


def test_a_sign_after_a_space_starts_an_entry_only_if_it_clings_to_it():
    assert parse_vector("0 2 -5 2") == (0, 2, -5, 2)
    assert parse_vector("0 2 - 5 2") == (0, -3, 2)


def test_names_are_matched_to_the_callers_symbols():
    rate, pump = sympy.Symbol("lambda_1", positive=True), sympy.Symbol("pump-2")
    assert parse_expression(r"λ₁ + \lambda_{1} + lambda1 + 2 pump-2", [rate, pump]) == 3 * rate + 2 * pump


def test_decimals_keep_their_digits():
    number = read("0.330")
    assert (number.value, number.span) == (Rational(33, 100), (Rational(3295, 10000), Rational(3305, 10000)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2", "column 3: two numbers"),
        ("2x^", "column 4: the text ends too soon"),
        ("x + (1", "column 5: this bracket is never closed"),
        ("(1 + x]", r"column 7: \) was expected"),
        ("x)", "column 2: this bracket closes nothing"),
        ("h = x + * 2", "column 9: this is out of place"),
        ("1 +\n  2 ? 3", "line 2, column 5: '\\?' has no meaning"),
        ("x + 1/0", "column 7: this divides by zero"),
        ("1/0.0", "divides by zero"),
        ("0.1.2", "column 4: this number has a second decimal point"),
        (r"2\input{x}", r"column 2: the command \\input is not known"),
        (r"\frac1", "column 7: an argument is missing"),
        ("Derivative(floor(F(t)), t)", "no derivative"),
        ("Gamma(oo, 2)", "undefined"),
        ("1 - F(t) = e^-t", "not the equation"),
        ("sqrt(-1)", "not a real number"),
        ("(1, 2)", "not a list"),
        ("1 + (1, 2)", "a list stands where"),
        ("__import__('os').system('true')", "column 1"),
        (" ", "empty"),
        (None, "expected text"),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(ss.SymsigError, match=message):
        parse_expression(text)


TOO_LARGE = [
    "x^99999999999",
    "9^9^9^9",
    "9.0^9.0^9.0^9.0",
    "(1+x)^1000000",
    "((1+x)^10000+1)^10000",
    "(10^9999 x)^9999",
    "2^(x+10^12)",
    "1e999999999",
    "100000000!",
    "gamma(10^9)",
    "binom(10^9, 5*10^8)",
    "binom(x, 10^9)",
    "exp(exp(exp(100)))",
    "exp(10^12 log(1+10^-20))",
    "12^(99999999998/99999999999)",
    "sqrt(7^99999+1)",
    "lowergamma(10^6, t)",
    "9^99999*" * 50 + "1",
    r"\sum_{k=1}^{10^{12}} k",
    r"\sum_{i=1}^{9999} \sum_{k=1}^{9999} ik",
    "(" * 10**6,
    "(" * 10**6 + "1" + ")" * 10**6,
    "1+x(" * 500 + "1" + ")" * 500,
    "x^" * 3000 + "x",
]


@pytest.mark.parametrize("text", TOO_LARGE, ids=lambda text: text[:30])
def test_limits(text):
    with pytest.raises(ss.LimitError):
        parse_expression(text)


def test_large_but_reasonable_input():
    assert parse_expression("(" * 3000 + "x" + ")" * 3000) == x
    assert parse_expression("1" + "0" * 5000) == 10**5000
    assert parse_expression("binom(1000, 500) 500! 500! / 1000!") == 1
    with ss.limits.using(degree=10**6):
        assert parse_expression("x^1000000") == x**1000000


SPELLINGS = r"""0 1 2 10 0.5 99 ½ x t t1 k λ e pi oo F F̄ q ( ( ) ) ) [ ] { } { } + - * / ^ ^ ! % , , ; = <
<= & | . ... _ ² ⁻ ₁ " $ \ \\ \frac \binom \sqrt √ \bar \left \right \text{ \sum_{k=0}^ \int_0^ dt
\begin{cases} \end{cases} \lfloor \rfloor if otherwise exp log gamma Min Piecewise Sum Integral
Derivative Rational Eq \log_ \choose ∞ ¯ ٣"""
FRAGMENTS = SPELLINGS.split()


def test_any_text_gives_a_value_or_an_error():
    rng, values = random.Random(1), 0
    seeds = list(FORMULAS)
    for _ in range(800):
        pieces = list(rng.choice(seeds)) if rng.random() < 0.6 else []
        for _ in range(rng.randint(1, 2 if pieces else 7)):
            place = rng.randint(0, len(pieces))
            pieces[place : place + rng.randint(0, 2)] = [rng.choice(FRAGMENTS) + rng.choice(["", " "])]
        try:
            entries = parse_vector("".join(pieces))
        except ss.SymsigError:
            continue
        values += 1
        assert all(isinstance(entry, sympy.Expr) for entry in entries)
    assert values > 50


def random_formula(rng, depth=3):
    if depth == 0:
        fraction = Rational(rng.randint(1, 30), rng.randint(1, 9))
        return rng.choice([x, t, t1, lam, x2, F(t), Function("F_a")(t2), sympy.pi, fraction, fraction])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    unary = [exp, sqrt, sympy.log, sympy.erf, sympy.erfc, sympy.gamma, sympy.cos, abs]
    return rng.choice(
        [a + b, a - b, a * b, a * b, a / (1 + b**2), a ** rng.randint(2, 12), rng.choice(unary)(1 + b**2) * a]
    )


def printings(value):
    return [
        str(value),
        plain(value),
        ss.latex(value),
        ss.latex(value, display=True, width=200),
        sympy.latex(value),
    ]


def number_of(formula):
    """Independent of the library: SymPy's own evaluation at one point."""
    formula = formula.replace(
        lambda e: isinstance(e, sympy.core.function.AppliedUndef), lambda e: e.args[0] / len(e.name) / 3
    )
    point = {s: Rational(sum(map(ord, s.name)) % 17 + 1, 19) for s in formula.free_symbols}
    return formula.xreplace(point).evalf(25)


def assert_parses_back(value, text, symbols=()):
    back = parse_expression(text, symbols)
    assert back == value or abs(number_of(back) - number_of(value)) <= 1e-18 * abs(number_of(value)), text


@pytest.mark.parametrize("seed", range(25))
def test_printed_formulas_parse_back(seed):
    value = random_formula(random.Random(seed))
    for text in printings(value):
        assert_parses_back(value, text)


@pytest.mark.parametrize("seed", range(4))
def test_printed_results_parse_back(seed):
    system, _ = random_system(seed, most=5)
    typed = system.with_types(random_types(seed, system.components, 2))
    laws = [
        ss.Weibull(shape=2, scale=3),
        ss.Uniform(high=2),
        ss.Gamma(shape="3/2", rate=1),
        ss.LogNormal(mu=0, sigma=1),
    ]
    T = ss.lifetime(system, laws[seed % 4])
    joint = ss.joint_lifetime([system, ss.parallel(1, 9)]).survival(t1, t2)
    results = [ss.reliability_function(system), ss.bernstein(system), joint, T.survival(), T.pdf()]
    for value in [*results, ss.lifetime(typed).survival(form="Fbar")]:
        for text in printings(value):
            assert_parses_back(value, text)
    assert_parses_back(T.survival(), str(T))
    assert_parses_back(T.survival(), ss.latex(T))


def test_line_breaks_parse_back():
    long = Rational(3**200, 7**150)
    assert parse_expression(ss.latex(long)) == parse_expression(ss.latex(long * x)) / x == long
    system = ss.consecutive(3, 40)
    for vector in (ss.signature(system), ss.signature(system).minimal):
        assert "aligned" in ss.latex(vector)
        assert parse_vector(str(vector)) == parse_vector(ss.latex(vector)) == vector
    assert "aligned" in ss.latex(ss.diagonal(system))
    assert parse_expression(ss.latex(ss.diagonal(system))) == ss.diagonal(system)


def test_labels_parse_back():
    h = ss.reliability_function(
        ss.series("pump_1", ss.parallel("a&b", "50%", "Kühler", "s-t", r"\input{x}", "e", 3))
    )
    for text in printings(h):
        assert parse_expression(text, h.free_symbols) == h
