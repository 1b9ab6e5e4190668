"""``ss.plot``."""

from typing import Any

from symsig.base.dispatch import dispatch

_PLOTTERS = {
    "System": "systems.plot_system",
    "Signature": "bars.plot_signature",
    "Tabulated": "bars.plot_values",
    "SurvivalSignature": "signatures.plot_survival_signature",
    "SurvivalBounds": "signatures.plot_survival_bounds",
    "SurvivalEstimate": "signatures.plot_survival_estimate",
    "Lifetime": "curves.plot_lifetime",
    "LifetimeBounds": "curves.plot_lifetime",
    "LifetimeEstimate": "curves.plot_lifetime",
    "StepBounds": "steps.plot_step_bounds",
    "StepFunction": "steps.plot_step_function",
    "JointLifetime": "joint.plot_joint_lifetime",
    "Comparison": "orders.plot_comparison",
    "HasseDiagram": "orders.plot_hasse_diagram",
    "CircularStress": "stress.plot_stress",
    "StressTable": "stress.plot_table",
    "list": "several.plot_several",
    "tuple": "several.plot_several",
    "dict": "several.plot_several",
}
_PLOTTED = (
    "a system, a signature, a survival signature, a table of importance, a lifetime, a joint lifetime, "
    "a comparison, a Hasse diagram or a circular stress"
)


def plot(value: Any, **options: Any) -> Any:
    """Draw a result and return the Matplotlib axes. ``ax=`` draws on axes of your own.

    It takes a system, a signature, a survival signature, a lifetime, a list or dict of signatures or of
    lifetimes, a table of importance, a joint lifetime, a comparison, a Hasse diagram or a circular stress.
    It needs the extra ``symsig[plot]``.

    >>> len(ss.plot(ss.signature(ss.k_out_of_n(2, 3))).patches)
    3
    """
    return dispatch("plot", "symsig.plots", _PLOTTERS, value, options, _PLOTTED)
