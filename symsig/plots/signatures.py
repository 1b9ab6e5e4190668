"""Survival signatures as curves (one type) or maps (two)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symsig.base.errors import SymsigError, require_choice, shown
from symsig.base.exact import whole_number
from symsig.base.labels import DEFAULT_TYPE, Label, listed
from symsig.plots.axes import MOST_MARKERS, MOST_WRITTEN, SYMBOLIC, axes_for, literal, short
from symsig.signatures.survival.bounds import SurvivalBounds
from symsig.signatures.survival.counts import floats_of_counts
from symsig.signatures.survival.estimate import SurvivalEstimate
from symsig.signatures.survival.signature import SurvivalSignature
from symsig.signatures.survival.table import SurvivalTable, type_place


def _count_axis(axis: Any, name: Label) -> None:
    axis.set_label_text("working components" + ("" if name == DEFAULT_TYPE else f" of type {literal(name)}"))
    axis.get_major_locator().set_params(integer=True)


class _Section:
    """The one or two types that are left to plot once the counts in ``at`` are fixed."""

    def __init__(self, table: SurvivalTable, at: Any) -> None:
        at = {} if at is None else at
        if not isinstance(at, Mapping):
            raise SymsigError(f"at must map types to their numbers of working components, not be {shown(at)}")
        index: list[Any] = [slice(None)] * len(table.types)
        for name, count in at.items():
            k = type_place(name, table.types)
            index[k] = whole_number(count, f"the count of type {name!r}", 0, table.sizes[k])
        self.index = tuple(index)
        self.types = [name for name in table.types if name not in at]
        self.title = ", ".join(f"{count} of type {literal(name)} working" for name, count in at.items())
        if len(self.types) not in (1, 2):
            raise SymsigError(
                f"a plot shows one or two of the types {listed(table.types)}: "
                f"fix the counts of the others, as in at={{{table.types[-1]!r}: {table.sizes[-1]}}}"
            )

    def floats(self, phi: SurvivalSignature) -> NDArray[np.float64]:
        try:
            return floats_of_counts(phi._counts, self.index)
        except TypeError:
            raise SymsigError(SYMBOLIC) from None

    def entry(self, counts: Sequence[int]) -> tuple[int, ...]:
        free = iter(counts)
        return tuple(next(free) if isinstance(place, slice) else place for place in self.index)


def _curves(ax: Any, section: _Section, lines: Sequence[Any], band: Sequence[Any], label: Any) -> Any:
    ax = axes_for(ax)
    style: dict[str, Any] = {"marker": "o" if len(lines[0]) <= MOST_MARKERS else None}
    for values in lines:
        (line,) = ax.plot(
            values, label=None if label is None or "color" in style else literal(label), **style
        )
        style["color"] = line.get_color()
    if band:
        ax.fill_between(range(len(lines[0])), *band, color=style["color"], alpha=0.2, linewidth=0)
    _count_axis(ax.xaxis, section.types[0])
    ax.set(ylabel=r"$\Phi$", ylim=(-0.03, 1.03), title=section.title)
    if label is not None:
        ax.legend()
    return ax


def _map(ax: Any, section: _Section, values: Any, name: str, written: Any, label: Any) -> Any:
    """``written(counts)`` is the text of a cell."""
    ax = axes_for(ax, (6, 4.8))
    image = ax.imshow(values.T, origin="lower", aspect="auto", cmap="Blues", vmin=0, vmax=1)
    ax.figure.colorbar(image, ax=ax, label=name)
    if max(values.shape) <= MOST_WRITTEN:
        size = "medium" if max(values.shape) <= 6 else "x-small"
        for counts, value in np.ndenumerate(values):
            color = "white" if value > 0.55 else "black"
            ax.text(*counts, written(counts), ha="center", va="center", color=color, size=size)
    _count_axis(ax.xaxis, section.types[0])
    _count_axis(ax.yaxis, section.types[1])
    ax.set_title(", ".join(filter(None, ["" if label is None else literal(label), section.title])))
    return ax


def plot_survival_signature(phi: SurvivalSignature, ax: Any = None, label: Any = None, at: Any = None) -> Any:
    section = _Section(phi, at)
    values = section.floats(phi)
    if values.ndim == 1:
        return _curves(ax, section, [values], [], label)
    return _map(ax, section, values, r"$\Phi$", lambda counts: short(phi[section.entry(counts)]), label)


def plot_survival_bounds(
    bounds: SurvivalBounds, ax: Any = None, label: Any = None, at: Any = None, show: str = "width"
) -> Any:
    require_choice(show, ("width", "lower", "upper"), "show")
    section = _Section(bounds, at)
    lower, upper = section.floats(bounds.lower), section.floats(bounds.upper)
    if lower.ndim == 1:
        return _curves(
            ax, section, [lower, upper], [lower, upper], "lower and upper" if label is None else label
        )

    def written(counts: tuple[int, ...]) -> str:
        low, high = bounds[section.entry(counts)]
        return short(low) if low == high else f"≥ {short(low)}\n≤ {short(high)}"

    values = {"width": upper - lower, "lower": lower, "upper": upper}[show]
    name = r"upper $\Phi$ − lower $\Phi$" if show == "width" else rf"{show} $\Phi$"
    return _map(ax, section, values, name, written, label)


def plot_survival_estimate(
    estimate: SurvivalEstimate, ax: Any = None, label: Any = None, at: Any = None, show: str = "value"
) -> Any:
    require_choice(show, ("value", "width", "lower", "upper"), "show")
    section = _Section(estimate, at)
    value = estimate._hits[section.index] / estimate.samples
    lower, upper = (end[section.index] / estimate._scale for end in estimate._ends)
    level = f"{100 * estimate.confidence:.10g}%"
    if value.ndim == 1:
        name = f"estimate, with {level} intervals"
        return _curves(ax, section, [value], [lower, upper], name if label is None else f"{label} ({name})")
    values = {"value": value, "width": upper - lower, "lower": lower, "upper": upper}[show]
    part = "width" if show == "width" else f"{show} end"
    name = r"estimated $\Phi$" if show == "value" else f"{part} of the {level} interval"
    name += f" ({estimate.samples:,} samples)"
    return _map(ax, section, values, name, lambda counts: short(float(values[counts])), label)
