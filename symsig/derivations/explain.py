"""``ss.explain``."""

from typing import Any

from symsig.base.dispatch import dispatch
from symsig.derivations.derivation import Derivation

_EXPLAINERS = {
    "System": "methods.explain_system",
    "Signature": "methods.explain_signature",
    "SurvivalSignature": "survival.explain_survival_signature",
    "Lifetime": "lifetime.explain_lifetime",
    "JointSurvivalSignature": "joint.explain_joint_signature",
    "JointLifetime": "joint.explain_joint_lifetime",
    "Comparison": "comparison.explain_comparison",
    "StressTable": "stress.explain_table",
    "list": "methods.explain_signature",
    "tuple": "methods.explain_signature",
}
_EXPLAINED = (
    'a system (with the method "owen" for its Barlow–Proschan index), a signature, a survival signature, '
    "a lifetime, their joint kinds, a comparison or a stress table"
)


def explain(value: Any, method: str | None = None, **options: Any) -> Derivation:
    """The steps that lead to a result, computed from the input. A long one abbreviates, and says so.

    A system's methods are "reflection" (the default), "boland", "owen" (``component=`` for only one),
    "modular" (``signatures=`` if the system is their organizer), "survival" (``entry=`` for only one),
    "stress" (with ``stress=``) and "ifr". A signature's are "realize" (the default), "diagonal" and "ifr".
    Survival signatures, lifetimes, their joint kinds and comparisons can be explained too.

    >>> ss.explain(ss.system("x1 (x2 | x3)")).steps[2]
    Set every variable to x to get the diagonal section.
    h(x) = 2x² − x³
    """
    options = options if method is None else {"method": method, **options}
    return dispatch("explain", "symsig.derivations", _EXPLAINERS, value, options, _EXPLAINED)
