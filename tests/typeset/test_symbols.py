import sympy

import symsig as ss


def test_our_sums_and_symbols_evaluate_as_plain_ones():
    h = ss.diagonal(ss.consecutive(3, 200))
    assert sympy.N(h, 4) == sympy.N(sympy.Add(*h.args), 4)
    h = ss.reliability_function(ss.parallel("pump", "valve"))
    assert h.evalf(subs=dict.fromkeys(h.free_symbols, 0.5)) == 0.75
