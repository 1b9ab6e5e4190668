"""A list or a mapping of results, on common axes."""

from collections.abc import Mapping
from typing import Any

from symsig.base.dispatch import call_with_options
from symsig.base.errors import SymsigError, shown
from symsig.plots.bars import plot_signatures
from symsig.plots.curves import LIFETIMES, plot_lifetimes
from symsig.signatures.signature import Signature


def plot_several(values: Any, **options: Any) -> Any:
    """The keys of a mapping label them; a list is numbered."""
    named = values if isinstance(values, Mapping) else {f"system {i}": v for i, v in enumerate(values, 1)}
    if not named:
        raise SymsigError("there is nothing to plot")
    labelled = list(named.items())
    bars = isinstance(labelled[0][1], Signature)
    for name, value in labelled:
        if not isinstance(value, Signature if bars else LIFETIMES):
            raise SymsigError(
                f"lifetimes are plotted together, or signatures are, but {shown(name)} is {shown(value)}; "
                "make them with ss.lifetime(system, distributions), or all with ss.signature(system). "
                "Other results share a figure through ax="
            )
    plotter, what = (plot_signatures, "signatures") if bars else (plot_lifetimes, "lifetimes")
    return call_with_options(plotter, labelled, options, f"plot of several {what}")
