import random

import numpy as np
import pytest

import symsig as ss
from symsig.counting import sampling
from symsig.counting.gates import Node, dual_of, holds, leaf
from symsig.counting.network import Network
from symsig.counting.sampling import Sampler
from tests.random_systems import random_types
from tests.survival_examples import random_typed


def hits_state_by_state(sampler, samples, works):
    hits = np.zeros([len(members) + 1 for members in sampler.classes], int)
    for ranks in zip(*sampler._ranks(samples), strict=True):
        for entry in np.ndindex(hits.shape):
            parts = zip(sampler.classes, ranks, entry, strict=True)
            hits[entry] += works(
                frozenset(c for cs, rs, l in parts for c, r in zip(cs, rs, strict=True) if r < l)
            )
    return hits.tolist()


@pytest.mark.parametrize("seed", range(30))
def test_gates_agree_with_trying_each_state(seed):
    system, function, types = random_typed(seed)
    sampler = Sampler(system._root, tuple(map(tuple, types.values())), seed)
    assert sampler(range(3, 9)).tolist() == hits_state_by_state(sampler, range(3, 9), function)


@pytest.mark.parametrize("seed", range(40))
def test_networks_agree_with_trying_each_state(seed):
    rng = random.Random(seed)
    n, children = rng.randint(3, 8), iter(range(100))

    def element(chance):
        return next(children) if rng.random() < chance else None

    vertices = tuple(element(0.3) for _ in range(n))
    edges = ((0, 1, element(1)), *((rng.randrange(n), rng.randrange(n), element(0.85)) for _ in range(2 * n)))
    terminals = tuple(rng.sample(range(n), rng.choice([2, 2, 3])))
    network = Network(tuple(map(str, range(n))), vertices, edges, terminals, directed=seed % 2 == 1)
    labels = range(next(children))
    root = Node(network, map(leaf, labels))
    root = dual_of(root) if seed % 4 > 1 else root
    sampler = Sampler(root, tuple(map(tuple, random_types(seed, labels, 2).values())), seed)
    expected = hits_state_by_state(sampler, range(3), lambda up: holds(root, up.__contains__))
    assert sampler(range(3)).tolist() == expected


def test_a_sample_is_the_same_however_the_work_is_cut(monkeypatch):
    classes = tuple(tuple(range(k, 31, 3)) for k in (1, 2, 3))
    sampler = Sampler(ss.consecutive(3, 30)._root, classes, 7)
    whole = sampler(range(20))
    monkeypatch.setattr(sampling, "_COLUMNS", 1)
    assert (sampler(range(7)) + sampler(range(7, 20))).tolist() == whole.tolist()


@pytest.mark.parametrize("n", [254, 255, 256])
def test_counts_at_the_edge_of_a_byte(n):
    hits = Sampler(ss.series(range(n + 1))._root, ((n,), tuple(range(n))), 0)(range(2))
    assert np.argwhere(hits).tolist() == [[1, n]]


def test_weights_beyond_64_bits():
    system = ss.weighted(10**30 + 1, [10**30, 1, 1])
    sampler = Sampler(system._root, ((1,), (2, 3)), 0)
    assert sampler(range(5)).tolist() == [[0, 0, 0], [0, 5, 5]]
