"""What every figure needs: Matplotlib itself, axes, and labels that stay text."""

from typing import Any

from symsig.base.errors import SymsigError, shown


def pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise SymsigError("plotting needs Matplotlib: pip install 'symsig[plot]'") from error
    return pyplot


def axes_for(ax: Any, size: tuple[float, float] = (6, 4), projection: str | None = None) -> Any:
    """The user's axes, or those of a new figure."""
    if ax is None:
        return pyplot().figure(figsize=size, layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, pyplot().Axes):
        raise SymsigError(f"ax must be one set of Matplotlib axes, not {shown(ax)}")
    return ax


def literal(label: object) -> str:
    """A user's label, kept from Matplotlib's mathtext, and from the rule that hides "_x" in a legend."""
    return "\u200b" * str(label).startswith("_") + str(label).replace("$", r"\$")


def palette(count: int) -> list[Any]:
    """A colour for each type."""
    if count <= 10:
        return [f"C{k}" for k in range(count)]
    return [pyplot().get_cmap("turbo")(0.05 + 0.9 * k / (count - 1)) for k in range(count)]
