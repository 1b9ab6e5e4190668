import random

import pytest
import sympy

import symsig as ss
from tests.oracles import states
from tests.random_systems import random_system, random_types
from tests.survival_examples import figure_1, fractions, random_typed

p, q = sympy.symbols("p q")


@pytest.mark.parametrize("seed", range(25))
def test_subsystems_in_any_organizer_agree_with_the_oracle(seed):
    rng = random.Random(seed)
    organizer, outer = random_system(seed, most=4)
    signatures, inner, types = [], {}, {}
    for c in organizer.components:
        system, inner[c] = random_system(seed + c, [f"{c}.{i}" for i in range(rng.randint(1, 3))])
        own = list(random_types(seed + c, system.components).items())
        rng.shuffle(own)
        signatures.append(ss.SurvivalSignature(ss.survival_signature(system.with_types(dict(own)))))
        for name, members in own:
            types.setdefault(name, []).extend(members)

    def whole(up):
        return outer(frozenset(c for c in inner if inner[c](frozenset(x for x in up if x[0] == str(c)))))

    phi = ss.modular_survival_signature(organizer, signatures)
    assert phi.types == tuple(types)
    assert fractions(phi) == states.survival_signature(whole, types.values())


def test_an_irrelevant_subsystem_still_has_components():
    organizer = ss.from_paths([[1]], components=[1, 2])
    phi = ss.modular_survival_signature(organizer, {2: ss.series(1), 1: ss.series(1, 2)})
    assert phi == ss.survival_signature(ss.series(1, 2)).extend(3)


def test_probabilistic_subsystems_are_independent():
    a, b = ss.SurvivalSignature([0, p], ["a"]), ss.SurvivalSignature([0, q], ["b"])
    phi = ss.modular_survival_signature(ss.parallel(1, 2), [a, b])
    assert list(phi.values()) == [0, q, p, p + q - p * q]


def test_bounds_pass_through_subsystems_and_mixtures():
    low, high = ss.signature(ss.series(1, 2, 3)), ss.signature(ss.parallel(1, 2, 3))
    for combine in (
        lambda part: ss.modular_survival_signature(ss.series(1, 2), [part, figure_1()]),
        lambda part: ss.mixture([part, figure_1()], [0.25, 0.75]),
    ):
        assert combine(ss.SurvivalBounds(low, high)) == ss.SurvivalBounds(combine(low), combine(high))


@pytest.mark.parametrize("seed", range(8))
def test_a_mixture_is_a_probabilistic_structure_function(seed):
    first, f, types = random_typed(seed, most=6)
    second, g = random_system(seed + 100, first.components)
    mixed = ss.mixture([first, second.with_types(dict(reversed(types.items())))], [p, 1 - p])
    a, b = (states.survival_signature(function, types.values()) for function in (f, g))
    assert dict(mixed) == {entry: sympy.expand(p * a[entry] + (1 - p) * b[entry]) for entry in a}


def test_a_mixture_extends_smaller_systems():
    small, large = ss.series(1).with_types({"a": [1]}), ss.series(1, 2, 3).with_types({"b": [1], "a": [2, 3]})
    expected = ss.SurvivalSignature.from_function(
        lambda up: 0.25 * (2 in up) + 0.75 * (len(up) == 3), {"a": [2, 3], "b": [1]}
    )
    assert ss.mixture([small, large], [0.25, 0.75]) == expected
    assert isinstance(ss.mixture([ss.series(1), ss.series(1, 2)], [0.5, 0.5]), ss.Signature)


def test_a_system_without_types_takes_those_of_its_components():
    other = ss.series(1, 3)
    typed = other.with_types({1: [1], 2: [3]})
    assert ss.mixture([figure_1(), other], [p, 1 - p]) == ss.mixture([figure_1(), typed], [p, 1 - p])


def test_bad_input_is_named():
    phi = ss.survival_signature(figure_1())
    with pytest.raises(ss.SymsigError, match="1 survival signatures for 2 components"):
        ss.modular_survival_signature(ss.series(1, 2), [phi])
    with pytest.raises(ss.SymsigError, match="not a single SurvivalSignature"):
        ss.modular_survival_signature(ss.series(1, 2), phi)
    with pytest.raises(ss.LimitError):
        ss.modular_survival_signature(ss.series(range(2000)), [phi] * 2000)
    with pytest.raises(ss.SymsigError, match="sum to 9/10"):
        ss.mixture([phi, phi], [0.5, 0.4])
