"""Every quantity of one system, against its definition on seeded random systems."""

import random
from fractions import Fraction
from math import comb

import pytest
import sympy

import symsig as ss
from tests.oracles import states
from tests.random_systems import random_system

SEEDS = range(60)


def symbol(label):
    return sympy.Symbol(f"x{label}")


def random_reliabilities(seed, components):
    rng = random.Random(seed)
    return {c: Fraction(rng.randint(0, 12), 12) for c in components}


def at(expression, p):
    return expression.xreplace({symbol(c): sympy.Rational(value) for c, value in p.items()})


@pytest.mark.parametrize("seed", range(200))
def test_signature_tail_and_cumulative(seed):
    system, phi = random_system(seed)
    s, tail = ss.signature(system), states.tail(phi, system.components)
    assert tuple(s) == states.signature(phi, system.components)
    assert s.tail == tail
    assert s.cumulative == tuple(1 - value for value in tail)


@pytest.mark.parametrize("seed", range(20))
def test_signature_is_the_law_of_the_fatal_failure(seed):
    system, phi = random_system(seed, most=6)
    assert tuple(ss.signature(system)) == states.signature_by_orderings(phi, system.components)


@pytest.mark.parametrize("seed", SEEDS)
def test_sets_relevance_and_dual(seed):
    system, phi = random_system(seed)
    components = system.components
    paths = states.minimal_paths(phi, components)
    assert set(ss.minimal_paths(system)) == paths == set(ss.minimal_cuts(ss.dual(system)))
    assert set(ss.minimal_cuts(system)) == states.minimal_cuts(phi, components)
    irrelevant = tuple(c for c in components if not states.critical_states(phi, components, c))
    assert ss.irrelevant_components(system) == irrelevant
    assert ss.is_coherent(system) == (not irrelevant)
    assert not (irrelevant and ss.signature(system).has_full_degree)
    assert ss.signature(ss.dual(system)) == ss.dual(ss.signature(system)) == ss.signature(system)[::-1]
    assert all(system.works(state) == bool(phi(state)) for state in states.subsets(components)[::7])


@pytest.mark.parametrize("seed", SEEDS)
def test_mobius_coefficients_and_the_polynomials(seed):
    system, phi = random_system(seed, most=8)
    n, x, coefficients = system.n, ss.x, states.mobius(phi, system.components)
    assert dict(ss.mobius_coefficients(system)) == coefficients
    h = sum(c * sympy.prod(map(symbol, members)) for members, c in coefficients.items())
    assert ss.reliability_function(system) == h
    diagonal = sum(c * x ** len(members) for members, c in coefficients.items())
    assert ss.diagonal(system) == diagonal == sympy.expand(ss.bernstein(system))
    assert ss.reflected(system) == sympy.expand(x**n * diagonal.subs(x, 1 / x))
    tail = states.tail(phi, system.components)
    assert ss.taylor_coefficients(system) == tuple(comb(n, k) * value for k, value in enumerate(tail))
    s = ss.signature(system)
    assert s.minimal == tuple(diagonal.coeff(x, k) for k in range(1, n + 1))
    dual = sympy.expand(1 - diagonal.subs(x, 1 - x))
    assert s.maximal == tuple(dual.coeff(x, k) for k in range(1, n + 1))
    assert s.has_full_degree == (diagonal.coeff(x, n) != 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_form_leads_back_to_the_signature(seed):
    s = ss.signature(random_system(seed)[0])
    assert ss.Signature.from_tail(s.tail) == ss.Signature.from_cumulative(s.cumulative) == s
    assert ss.Signature.from_minimal(s.minimal) == ss.Signature.from_maximal(s.maximal) == s
    assert ss.Signature.from_diagonal(ss.diagonal(s), s.n) == s


@pytest.mark.parametrize("seed", SEEDS)
def test_reliability_and_factored_form(seed):
    system, phi = random_system(seed)
    p = random_reliabilities(seed, system.components)
    expected = states.reliability(phi, p)
    assert ss.reliability(system, p) == expected
    assert at(ss.reliability_function(system, factored=True), p) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_importance(seed):
    system, phi = random_system(seed, most=8)
    components, p = system.components, random_reliabilities(seed, system.components)
    assert dict(ss.barlow_proschan(system)) == states.barlow_proschan(phi, components)
    symbolic, numeric, structural = (
        ss.birnbaum(system),
        ss.birnbaum(system, p),
        ss.structural_importance(system),
    )
    for c in components:
        slope = states.reliability(phi, p | {c: 1}) - states.reliability(phi, p | {c: 0})
        assert at(symbolic[c], p) == numeric[c] == slope
        assert structural[c] == Fraction(len(states.critical_states(phi, components, c)), 2 ** (system.n - 1))


@pytest.mark.parametrize("seed", range(30))
def test_extension_adds_irrelevant_components(seed):
    system, phi = random_system(seed, most=7)
    larger = range(1, system.n + 4)
    assert ss.signature(system).extend(len(larger)) == states.signature(phi, larger)


@pytest.mark.parametrize("seed", range(30))
def test_modular_composition(seed):
    organizer, psi = random_system(seed, most=3)
    built = [
        random_system(100 * seed + j, range(10 * j, 10 * j + 1 + (seed + j) % 3)) for j in range(organizer.n)
    ]
    modules = [module for module, _ in built]
    whole = ss.compose(organizer, modules)
    expected = states.signature(
        lambda working: psi(frozenset(j for j, (_, chi) in enumerate(built, 1) if chi(working))),
        whole.components,
    )
    assert ss.signature(whole) == ss.modular_signature(organizer, map(ss.signature, modules)) == expected
    alike = ss.compose(organizer, [modules[-1]] * organizer.n, relabel=True)
    recurrent = ss.recurrent_signature(ss.signature(organizer), ss.signature(modules[-1]))
    assert recurrent == states.signature(alike.works, alike.components)


@pytest.mark.parametrize("seed", range(40))
def test_every_way_in_gives_the_same_system(seed):
    system, phi = random_system(seed, most=8)
    components = system.components
    paths, cuts = states.minimal_paths(phi, components), states.minimal_cuts(phi, components)
    boolean = sympy.Or(*(sympy.And(*map(symbol, path)) for path in paths))
    h = ss.reliability_function(system)
    for other in (
        ss.from_paths(paths, components),
        ss.from_cuts(cuts, components),
        ss.from_function(phi, components),
        ss.system(boolean, components),
        ss.system(h, components),
        ss.system(str(h), components),
        ss.system(str(system)),
        ss.system(ss.latex(system)),
    ):
        assert set(ss.minimal_paths(other)) == paths
        assert other == system
