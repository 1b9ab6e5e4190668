import pytest

import symsig as ss
from symsig.derivations.realization import explain_realization


@pytest.mark.parametrize(
    ("vector", "says"),
    [
        ([0.5, 0.5, 0], "f_1 = 3/2 is not a whole number"),
        (["2/3", 0, "1/3"], "fails at k = 2. f_2 = 1 needs f_1 ≥ 2, but f_1 = 1"),
        ([0, 0.2, 0.6, 0.2, 0], "C(4, 2) + C(2, 1)"),
        ([1], "This system has the signature"),
    ],
)
def test_says_which_condition_fails_or_how_to_build(vector, says):
    derivation = explain_realization(vector)
    assert says in " ".join(str(derivation).split())
    assert derivation.result == ss.realize(vector)


def test_a_large_vector_is_abbreviated():
    text = str(explain_realization(ss.signature(ss.consecutive(3, 80))))
    assert "Abbreviated" in text and len(text) < 15_000
