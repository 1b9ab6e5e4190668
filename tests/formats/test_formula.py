import random
import re
import warnings

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symsig as ss
from tests.oracles import states

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=300)


@pytest.mark.parametrize(
    "text",
    [
        "x1 x4 | x2",
        "x1 & x4 | x2",
        "x1 && x4 || x2",
        "x1*x4 + x2",
        "x1·x4 ∨ x2",
        "x1 ∧ x4 ⊔ x2",
        "x1 AND x4 Or x2",
        "x1x4|x2",
        "x_1 x_4 | x_2",
        r"x_{1}x_{4} \sqcup x_{2}",
        "x₁x₄ ⊔ x₂",
        "𝑥1𝑥4 | 𝑥2",
        "1 4 | 2",
        "max[min(x1, x4), x2]",
        r"\max\left\{\min(x_1, x_4), x_2\right\}",
        "OR(AND(1, 4), 2)",
        "parallel(series(1, 4), 2)",
        "{1,4},{2}",
        "{{x1, x4}; {x2}}",
        "[[1, 4], [2]]",
        "cuts: {1, 2}, {2, 4}",
        "Minimal path sets = {1, 4} {2}",
        "x1 x4 + x2 - x1 x2 x4",
        "x₁x₄ + x₂ − x₁x₂x₄",
        "1-(1-x1x4)(1-x2)",
        "x1² x4 + x2^2 - x1**3 x2 x4",
        "x2 + (1 - x2) x1 x4",
        "(x1 + x2 - x1 x2)(x4 + x2 - x4 x2)",
        "x2 | not x2 & x1 x4",
        "x2 | x2' x1 x4",
        "phi(x) = x1 x4 | x2",
        r"$\phi(\mathbf{x}) = x_1 x_4 \sqcup x_2$.",
        r"\[ φ(x_1, x_2, x_4) = \max(x_1 x_4, x_2) = x_1 x_4 + x_2 - x_1 x_2 x_4, \]",
        "atleast(2, x1, x2, x2, x4)",
        "k_out_of_n(1, [x1 x4, x2])",
        "1 of (x1 x4, x2)",
        "2-out-of-2(x1, x4) | x2",
        "1oo2(2/2(1, 4), 2)",
        "2-out-of-2:F(x1 x4, x2)",
        "weighted(1, x1: 0.5, x4: 1/2, x2: 1)",
        "consecutive-2-out-of-3:F(x1, x2, x4)",
        "x[1]*x[4] + x[2]",
        "x(1) x(4) ∨ x(2)",
        "φ(x) = x 1 x 4 ⊔ x 2 .   (2.1)",
        "x1.x4 + x2",
        r"x1 /\ x4 \/ x2",
        "x1 x4 | x2 (3)",
        r"\begin{equation}\label{eq:phi} \phi(x) = x_1 x_4 \vee x_2. \tag{3} \end{equation}",
        r"x_2 + \bar{x}_2 x_1 x_4",
        r"x_2 + \overline{x_2} x_1 x_4",
        "x2 + x1x\u03042x4",
        "P1 = {1, 4} and P2 = {2}.",
        "cuts: K_1 = {1, 2}, K_2 = {2, 4}",
        "2-out-of-2 system(x1, x4) | x2",
        "linear consecutive-2-out-of-3:F(x1, x2, x4)",
        "\ufeff x1 x4  # first path\r\n | x2\r\n",
    ],
)
def test_spellings_of_one_system(text):
    assert ss.system(text) == ss.from_paths([[1, 4], [2]])


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"x_1x_2\cdots x_{5}", "x1 x2 x3 x4 x5"),
        ("x1x3...x7x8", "x1 x3 x5 x7 x8"),
        ("max(T1, . . . , T4)", "T1 | T2 | T3 | T4"),
        ("1 - (1 - x1)…(1 - x3)", "x1 | x2 | x3"),
        ("x1 x2 | x2 x3 | ... | x4 x5", "consecutive-2-out-of-5:G system"),
        ("{1, 2}, {3, 4}, ..., {7, 8}", "1 2 | 3 4 | 5 6 | 7 8"),
        ("atleast(1, 3, ..., 7)", "3 | 4 | 5 | 6 | 7"),
        ("max(1, 3, ..., 7)", "1 | 3 | 5 | 7"),
        ("x9 (x1 | ... | x3)", "9 (1 | 2 | 3)"),
    ],
)
def test_dots_are_written_out(text, meaning):
    assert ss.system(text) == ss.system(meaning)


@pytest.mark.parametrize(
    "text", ["x1 x2 | ... | x9 x10", "x1 x3 ... x8", "max(x_1, ..., x_n)", "x5 ... x1", "..."]
)
def test_dots_without_one_rule_are_refused(text):
    with pytest.raises(ss.SymsigError, match="the dots need"):
        ss.system(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("x1 v x2", "not as an operator"),
        ("a XOR b", "not as an operator"),
        ("pump 1 | pump 2", 'write "pump 1"'),
        ("Pump A & Pump B", 'write "Pump A"'),
        ("1 - (1 - a)^2 (1 - b)", "the same component again"),
    ],
)
def test_a_likelier_reading_gets_a_warning(text, doubt):
    with pytest.warns(ss.SymsigWarning, match=doubt):
        ss.system(text)


def test_names():
    assert ss.system("x_{A}x_{B} | p_Ap_B | x_{1,2}").components == ("p_A", "p_B", "x_1,2", "x_A", "x_B")
    assert ss.system('Kühler & (pump_1 | "a&b" | \\text{50\\%})').components == (
        "50%",
        "a&b",
        "Kühler",
        "pump_1",
    )
    assert ss.system("Ku\u0308hler").components == ("Kühler",)
    assert ss.system("order | minimum | T1T2").components == ("minimum", "order", "T1", "T2")


@pytest.mark.parametrize("write", [ss.latex, sympy.latex])
def test_latex_reads_back(write):
    system = ss.k_out_of_n(2, ["pump_1", "50%", "a&b", "Kühler", r"\input{x}", 7, "B", *range(10, 50)])
    assert ss.system(write(system)) == system


def test_every_label_mentioned_is_a_component():
    assert ss.system("x1 + x2 - x2").components == (1, 2)
    assert ss.system("phi(x1, ..., x4) = x1 | x2").components == (1, 2, 3, 4)
    assert ss.system("x1", components=[2, 1]).components == (2, 1)


@pytest.mark.parametrize("text", ["AB | AC", "ab + cd", "xy | xz", "A & B | AB"])
def test_run_together_letters_get_a_warning_with_both_readings(text):
    with pytest.warns(ss.SymsigWarning, match="one component named .* not as . and . in series") as caught:
        ss.system(text)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("text", ["CPU & PSU", "pump | fan", '"AB" | "AC"', "A B | A C", "u v w", "pump x1"])
def test_ordinary_names_get_none(text):
    with warnings.catch_warnings(record=True) as caught:
        ss.system(text)
    assert not caught


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x1 | | x2", "column 6"),
        ("x1 (x2 | x3", "column 4"),
        ("x1 x2)", "column 6"),
        ("min(x1, x2]", "column 11"),
        ("x1 @ x2", "column 4"),
        ("x1 |", "column 5"),
        ("x1 |\n  x2 ? x3", "line 2, column 6"),
        ("phi(x) = x1 & & x2", "column 15"),
        ("x1 atleast(4, a, b)", "column 4"),
        ("2-out-of-3(a, b)", "column 1"),
        ("x1 x2 = x1", "column 7"),
        ("__import__('os').system('true')", "column 17"),
    ],
)
def test_errors_point_at_their_column(text, place):
    with pytest.raises(ss.SymsigError, match=f"at {place}:"):
        ss.system(text)


@pytest.mark.parametrize("seed", range(60))
def test_a_random_truth_table_is_accepted_or_refused_with_true_witnesses(seed):
    rng = random.Random(seed)
    every = states.subsets([1, 2, 3])
    working = {state for state in every if rng.random() < len(state) / 3 + 0.05}
    text = " | ".join(" ".join(f"{'' if c in state else '~'}x{c}" for c in (1, 2, 3)) for state in working)
    if (
        all(larger in working for state in working for larger in every if state <= larger)
        and every[0] not in working
    ):
        system = ss.system(text)
        assert {state for state in every if system.works(state)} == working
        return
    with pytest.raises(ss.SymsigError, match=r"not monotone|constant") as caught:
        ss.system(text)
    low, high = (
        frozenset(map(int, re.findall("[0-9]", s))) for s in re.findall(r"\{.*?\}", str(caught.value))
    )
    assert low < high and low in working
    assert (high in working) == (len(working) == len(every))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x1 | not x1", "constant: it works"),
        ("x1 - x1", "constant: it fails"),
        ("x1 + x2 - 2 x1 x2", r"works .* \{1\}, but fails .* \{1, 2\}"),
        ("x1 + x2 + x3 - x1 x2", r"is 2 when the working components are \{1, 3\}"),
        ("pump-1 | pump-2", 'write "pump-1"'),
        ("", "empty"),
        ("k-out-of-n", "needs numbers"),
        ("AB + AC - ABC", "write A B"),
        ("2p^2 - p^3", "diagonal section"),
        (2 * ss.x**2 - ss.x**3, "diagonal section"),
        ("K = {1, 2}, {4, 5}", "may be cut sets"),
        ("model.txt", "cannot read '.'"),
        (sympy.Xor(*sympy.symbols("a b")), "not monotone"),
        (sympy.sin(ss.x), "cannot be part"),
        (sympy.true, "constant"),
        (len, "from_function"),
    ],
)
def test_what_is_not_a_structure_is_refused(source, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.system(source)


def test_disjoint_products_and_pivotal_forms_are_not_expanded():
    text = " + ".join("".join(f"(1 - x{j})" for j in range(1, i)) + f"x{i}" for i in range(1, 41))
    assert ss.system(text) == ss.parallel(range(1, 41))
    pivotal = "x1 atleast(19, x2, ..., x40) + (1 - x1) atleast(20, x2, ..., x40)"
    assert ss.system(pivotal) == ss.k_out_of_n(20, 40)
    with pytest.raises(ss.LimitError, match="not plainly monotone"):
        ss.system(pivotal.replace("19", "21"))


@pytest.mark.parametrize("seed", range(40))
def test_sums_of_overlapping_gates_against_their_values(seed):
    rng = random.Random(seed)
    a, b = (set(rng.sample(range(1, 5), rng.choice([2, 3]))) for _ in range(2))
    ka, kb = rng.choice([1, 2]), rng.choice([1, 2])
    high, low = (f"atleast({k}, {', '.join(f'x{i}' for i in parts)})" for k, parts in ((ka, a), (kb, b)))
    text = f"x1 {high} + (1 - x1) {low}"
    every = states.subsets(sorted({1} | a | b))
    working = {s for s in every if (len(s & a) >= ka if 1 in s else len(s & b) >= kb)}
    if all(larger in working for s in working for larger in every if s <= larger):
        assert set(filter(ss.system(text).works, every)) == working
    else:
        with pytest.raises(ss.SymsigError, match="not monotone"):
            ss.system(text)


def test_a_long_product_of_complements_is_not_expanded():
    text = "1 - " + "".join(f"(1 - x{i})" for i in range(1, 301))
    assert ss.system(text) == ss.parallel(range(1, 301))


@pytest.mark.parametrize(
    "text",
    ["(" * 1_000_000, "x1^99999999999 - x2", "1-out-of-999999999", "(9^9999)^9999 - x1", "x1 ... x999999999"],
)
def test_limits(text):
    with pytest.raises(ss.LimitError):
        ss.system(text)


PIECES = [
    *"()[]{},:;|&+-=~'\"\\^$#. \n",
    *[
        "x1",
        "x2",
        "a",
        "2",
        "0",
        "1/0",
        "1.5",
        "min",
        "atleast",
        "weighted",
        "and",
        "not",
        "of",
        "2oo3",
        "²",
        "...",
        "x[1]",
        "\\bar{x}",
        "\\sqcup",
    ],
]


@SEEDED
@given(st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
@pytest.mark.filterwarnings("ignore::symsig.SymsigWarning")
def test_any_text_gives_a_system_or_a_symsig_error(text):
    try:
        system = ss.system(text)
    except ss.SymsigError as error:
        assert str(error)
    else:
        assert ss.system(str(system), system.components) == system


WORDS = [
    "x1",
    "AB",
    "min",
    "Not",
    "of",
    "a--b",
    "2oo3",
    "3",
    "T1T2",
    'say "so"',
    "paths",
    "ﬁn",
    "x_{1}",
    "x_Ax_B",
    "x",
]


@SEEDED
@given(
    st.lists(st.integers() | st.text(min_size=1, max_size=6) | st.sampled_from(WORDS), min_size=3, max_size=3)
)
def test_any_labels_print_and_parse_back(labels):
    system = ss.series(labels[0], ss.k_out_of_n(2, labels), ss.parallel(labels[1:]))
    assert ss.system(str(system)) == system
