import pickle

import pytest

import symsig as ss
from tests.oracles import intervals
from tests.shared_systems import example_2, random_shared


@pytest.mark.parametrize("seed", range(12))
def test_against_every_order_of_failures(seed):
    systems, twins, _ = random_shared(seed, 2, 3 + seed % 4)
    matrix, expected = ss.bivariate_signature(*systems), intervals.fatal_matrix(twins)
    assert matrix.n == len(intervals.all_components(twins))
    assert all(matrix[i, j] == expected[i, j] for i in range(matrix.n) for j in range(matrix.n))


def test_the_margins_are_the_extended_signatures():
    systems = [ss.consecutive(3, 20), ss.k_out_of_n(8, list(range(11, 31)))]
    matrix = ss.bivariate_signature(systems)
    assert matrix.marginals == tuple(ss.signature(system).extend(30) for system in systems)
    assert "Abbreviated" in repr(matrix)
    assert "Abbreviated" not in str(matrix)


def test_it_is_a_value():
    matrix = ss.bivariate_signature(example_2())
    assert pickle.loads(pickle.dumps(matrix)) == type(matrix)._from_data(matrix._to_data()) == matrix


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((example_2()[0],), "two systems, not of 1"), ((example_2() * 2,), "two systems, not of 4")],
)
def test_bad_input(arguments, message):
    with pytest.raises(ss.SymsigError, match=message):
        ss.bivariate_signature(*arguments)
