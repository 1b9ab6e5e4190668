"""Mixed systems: one of several systems, chosen at random."""

from collections.abc import Iterable
from typing import Any

import sympy

from symsig.base.errors import SymsigError
from symsig.base.labels import as_list
from symsig.signatures.bases import tidy
from symsig.signatures.signature import Signature, probability_vector, signature


def mixture(systems: Iterable[Any], weights: Iterable[Any]) -> Signature:
    """The signature of a system chosen with these probabilities. Smaller systems are extended first.

    >>> ss.mixture([ss.series(1, 2), ss.parallel(1, 2, 3)], [0.25, 0.75])
    (1/6, 1/12, 3/4)
    """
    signatures = [signature(system) for system in as_list(systems, "the systems")]
    chances = probability_vector(weights, "the weights")
    if len(chances) != len(signatures):
        raise SymsigError(f"there are {len(chances)} weights for {len(signatures)} systems")
    n = max(map(len, signatures))
    columns = zip(*(s.extend(n) for s in signatures), strict=True)
    return Signature(tidy(sympy.Add(*map(sympy.Mul, chances, column))) for column in columns)
