"""Every number in Marichal and Mathonet (2012), as printed."""

from math import comb

import pytest
import sympy
from sympy import Rational as R

import symsig as ss
from symsig import x
from tests.random_systems import bridge, random_system

x1, x2, x3, x4, x5 = sympy.symbols("x1:6")


def test_example_1():
    assert ss.reliability_function(ss.system("max(x1, x2)")) == x1 + x2 - x1 * x2


def test_example_2():
    four = x1 * x2 * x3 * x4 + x1 * x2 * x3 * x5 + x1 * x2 * x4 * x5 + x1 * x3 * x4 * x5 + x2 * x3 * x4 * x5
    paths = x1 * x4 + x2 * x5 + x1 * x3 * x5 + x2 * x3 * x4
    assert ss.reliability_function(bridge()) == paths - four + 2 * x1 * x2 * x3 * x4 * x5
    assert ss.birnbaum(bridge(), x)[3] == 2 * x**2 - 4 * x**3 + 2 * x**4
    assert list(ss.barlow_proschan(bridge()).values()) == [R(7, 30), R(7, 30), R(1, 15), R(7, 30), R(7, 30)]


def test_example_3():
    assert ss.diagonal(bridge()) == 2 * x**2 + 2 * x**3 - 5 * x**4 + 2 * x**5
    assert ss.reflected(bridge()) == 2 - 5 * x + 2 * x**2 + 2 * x**3
    assert ss.taylor_coefficients(bridge()) == (1, 5, 8, 2, 0, 0)
    assert ss.signature(bridge()).tail == (1, 1, R(4, 5), R(1, 5), 0, 0)
    assert tuple(ss.signature(bridge())) == (0, R(1, 5), R(3, 5), R(1, 5), 0)


def test_remark_2a():
    first, second = ss.system("x1x2 ⊔ x2x3x4 ⊔ x5x6x7x8"), ss.system("x1x3 ⊔ x2x4x5 ⊔ x1x2x6x7x8")
    assert first != second
    assert ss.diagonal(first) == ss.diagonal(second) == x**2 + x**3 - x**6 - x**7 + x**8


def test_remark_2c():
    s = ss.signature(bridge())
    assert sympy.expand(sum(s[k] * ss.diagonal(ss.k_out_of_n(5 - k, 5)) for k in range(5))) == ss.diagonal(s)


def test_remark_4a():
    system = ss.system("x1x2 ⊔ x2x3 ⊔ x3x4")
    assert ss.reliability_function(system) == x1 * x2 + x2 * x3 + x3 * x4 - x1 * x2 * x3 - x2 * x3 * x4
    assert ss.is_coherent(system)
    assert not ss.signature(system).has_full_degree


def test_remark_4b():
    six, five = ss.system("x1x2 ⊔ x2x3x4 ⊔ x3x4x5x6"), ss.system("x1x3 ⊔ x2x4x5")
    assert ss.diagonal(six) == ss.diagonal(five) == x**2 + x**3 - x**5
    assert ss.signature(six) == ss.signature(five).extend(6)


@pytest.mark.parametrize("seed", range(15))
def test_equation_9_and_proposition_6(seed):
    s = ss.signature(random_system(seed)[0])
    n, a, tail = s.n, (0, *s.minimal), s.tail
    for k in range(n + 1):
        assert tail[k] == sum(R(comb(n - k, i), comb(n, i)) * a[i] for i in range(n - k + 1))
        assert a[k] == comb(n, k) * sum((-1) ** (k - i) * comb(k, i) * tail[n - i] for i in range(k + 1))
    alternating = sum((-1) ** k * comb(n, k) * tail[k] for k in range(n + 1))
    assert alternating == sum((-1) ** k * comb(n - 1, k) * s[k] for k in range(n))
    assert s.has_full_degree == (alternating != 0)


def test_example_7():
    modules = [R(1, 3), R(2, 3), 0], [0, R(2, 3), R(1, 3), 0]
    assert [ss.reflected(module) for module in modules] == [2 * x - 1, 2 * x**2 - 1]
    s = ss.modular_signature(ss.series(1, 2), modules)
    assert ss.reflected(s) == 1 - 2 * x - 2 * x**2 + 4 * x**3
    assert s == (R(1, 7), R(8, 21), R(38, 105), R(4, 35), 0, 0, 0)
    assert s == ss.signature(ss.system("x1 (x2 | x3) (x4 x5 | x6 x7)"))


def test_example_9():
    r, outer = 5, ss.signature(bridge()).tail
    tail = [
        sum(
            R(comb(r, k) * comb(r - k, l - 2 * k), comb(2 * r, l)) * 2 ** (l - 2 * k) * outer[k]
            for k in range(max(l - r, 0), l // 2 + 1)
        )
        for l in range(2 * r + 1)
    ]
    assert list(ss.signature(ss.redundant(bridge())).tail) == tail
    assert list(ss.recurrent_signature(bridge(), ss.parallel(1, 2)).tail) == tail
