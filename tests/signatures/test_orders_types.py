import pickle
import random

import pytest
import sympy
from sympy import Rational

import symsig as ss
from tests.oracles import states
from tests.random_systems import random_system, random_types


def typed_system(seed):
    system, function = random_system(seed, range(1, 3 + seed % 4))
    types = random_types(seed, system.components, most=3)
    return system.with_types(types), function, types


def reliability(function, types, point):
    return states.reliability(function, {c: point[name] for name, members in types.items() for c in members})


def padded_table(function, types, sizes):
    groups = [[*types.get(name, [])] for name in sizes]
    for group, (name, m) in zip(groups, sizes.items(), strict=True):
        group += [f"{name}{i}" for i in range(m - len(group))]
    return states.survival_signature(
        lambda up: function(frozenset(c for c in up if isinstance(c, int))), groups
    )


def test_random_pairs_agree_with_enumeration():
    rng, seen = random.Random(0), set()
    for seed in range(60):
        (a, phi_a, types_a), (b, phi_b, types_b) = typed_system(seed), typed_system(1000 + 7 * seed)
        if len(types_a | types_b) == 1:
            continue
        result = ss.compare(a, b)
        sizes = dict(zip(result.signatures[0].types, result.signatures[0].sizes, strict=True))
        u, v = padded_table(phi_a, types_a, sizes), padded_table(phi_b, types_b, sizes)
        assert (result.relation in ("<=", "==")) == all(u[entry] <= v[entry] for entry in u)
        assert (result.relation in (">=", "==")) == all(u[entry] >= v[entry] for entry in u)
        points = [*result.witnesses, [Rational(rng.randint(1, 9), 10) for _ in sizes]]
        points = [dict(zip(sizes, point, strict=True)) for point in points]
        gaps = [reliability(phi_b, types_b, p) - reliability(phi_a, types_a, p) for p in points]
        if result.relation == "incomparable":
            assert gaps[0] < 0 < gaps[1]
        values = {sympy.Symbol(f"x_{name}"): p for name, p in points[-1].items()}
        assert result.criterion.xreplace(values) == gaps[-1]
        seen.add(result.relation)
    assert seen >= {"<=", ">=", "incomparable"}


def in_series_with_a_valve(signature):
    return ss.series(ss.realize(signature), "v").with_types({"pump": range(1, 6), "valve": ["v"]})


def test_ordered_lifetimes_without_dominance_are_not_called_incomparable():
    result = ss.compare(*map(in_series_with_a_valve, [[0.2, 0.3, 0.5, 0, 0], [0, 0.7, 0.2, 0.1, 0]]))
    assert (result.relation, result.shown_by_signatures) == ("undecided", False)
    assert "only sufficient" in " ".join(str(result).split())


def test_a_narrow_crossing_on_the_diagonal_is_found():
    tiny = Rational(1, 10**30)
    b = ss.Signature([0, 0.7, 0.2, 0.1, 0])
    a = ss.Signature([0.2, Rational(3, 10) - tiny, Rational(1, 2) + tiny, 0, 0])
    tables = [ss.SurvivalSignature([[0, value] for value in s.tail[::-1]]) for s in (a, b)]
    assert ss.compare(*tables).relation == "incomparable"


def test_types_are_matched_by_name():
    system = ss.system("x1 (x2 | x3)")
    a, b = system.with_types({"p": [1], "v": [2, 3]}), system.with_types({"v": [2, 3], "p": [1]})
    assert ss.compare(a, ss.survival_signature(b)).relation == "=="
    weaker = ss.series(1, 2).with_types({"p": [1], "v": [2]})
    result = ss.compare(weaker, b)
    assert (result.relation, result.witnesses) == ("<=", ())
    assert "sufficient condition" in " ".join(str(result).split())
    assert pickle.loads(pickle.dumps(result)) == result


def test_one_type_each():
    pump, valve = (ss.series(1).with_types({name: [1]}) for name in ("pump", "valve"))
    assert ss.compare(pump, valve).relation == "incomparable"
    assert ss.compare(pump, ss.parallel(1, 2), "lr").relation == "<="
    assert ss.compare(ss.survival_signature(ss.parallel(1, 2)), [1], "hr").relation == ">="
    assert ss.compare(ss.SurvivalSignature([0, 0.9]), [1]).relation == "<="


def test_bad_input():
    typed = ss.series(1, 2).with_types({"p": [1], "v": [2]})
    with pytest.raises(ss.SymsigError, match="only in the order 'st'"):
        ss.compare(typed, typed, "hr")
    with pytest.raises(ss.SymsigError, match="the second system has no types to match with 'p', 'v'"):
        ss.compare(typed, ss.series(1, 2))
    with pytest.raises(ss.SymsigError, match=r"rational entries, but Φ\(1, 0\)"):
        ss.compare(typed, ss.SurvivalSignature([[0, 0], [sympy.Symbol("p"), 1]], ["p", "v"]))
