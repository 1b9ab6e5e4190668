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
    "list": "methods.explain_signature",
    "tuple": "methods.explain_signature",
}


def explain(value: Any, method: str | None = None, **options: Any) -> Derivation:
    """The steps that lead to a result, computed from the input."""
    options = options if method is None else {"method": method, **options}
    return dispatch("explain", "symsig.derivations", _EXPLAINERS, value, options)
