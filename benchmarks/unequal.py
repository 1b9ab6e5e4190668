"""Components that are not alike: probability signatures, copulas and circular stress."""

import random

import sympy

import symsig as ss
from benchmarks.case import Case


def _exact(rates, system=None):
    system = system or ss.consecutive(4, len(rates))
    p = ss.probability_signature(system, [ss.Exponential(rate=rate) for rate in rates])
    assert sum(p) == 1


def _symbolic():
    system, rates = ss.consecutive(4, 12), sympy.symbols("r1:13", positive=True)
    p = ss.probability_signature(system, [ss.Exponential(rate=rate) for rate in rates])
    assert p[3].xreplace(dict.fromkeys(rates, sympy.S.One)) == ss.signature(system)[3]


def _floats():
    rng = random.Random(0)
    _exact([rng.random() for _ in range(12)])


def _two_types():
    _exact([1, 2] * 100, ss.series(ss.k_out_of_n(50, 100), ss.k_out_of_n(60, range(101, 201))))


def _weibulls():
    laws = [ss.Weibull(shape=1 + sympy.Rational(k, 10), scale=k) for k in range(1, 31)]
    assert abs(sympy.N(sum(ss.probability_signature(ss.consecutive(3, 30), laws))) - 1) < 1e-14


def _ordering():
    stress = ss.CircularStress([sympy.pi * k / 50 for k in range(50)], rectified=True)
    assert sum(ss.ordering_signature(ss.consecutive(3, 50), stress)) == 1


def _averaged():
    stress = ss.CircularStress([sympy.pi * k / 12 for k in range(12)], rectified=True)
    assert abs(sympy.N(sum(ss.probability_signature(ss.consecutive(3, 12), stress))) - 1) < 1e-14


def _distortion():
    q = ss.distortion(ss.k_out_of_n(200, 500), ss.Copula.clayton(1))
    assert q.subs(ss.x, sympy.S.Half).doit() == sympy.Rational(301, 501)


CASES = [
    Case("probability signature, 12 distinct rates", lambda: _exact(range(1, 13)), seconds=5),
    Case("probability signature, 12 rates of 16 digits", _floats, seconds=5),
    Case("probability signature, 12 symbolic rates", _symbolic, seconds=5),
    Case("probability signature, 16 distinct rates", lambda: _exact(range(1, 17))),
    Case("probability signature, 200 components of 2 rates", _two_types),
    Case("probability signature, 30 distinct Weibulls, 15 digits", _weibulls),
    Case("ordering signature under stress, 50 phases", _ordering),
    Case("probability signature averaged over stress, 12 phases, 15 digits", _averaged),
    Case("distortion function, Clayton copula, 500 components", _distortion),
]
