"""What every figure needs: Matplotlib itself, axes, and labels that stay text."""

from typing import Any

from symsig.base.errors import SymsigError


def pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise SymsigError("plotting needs Matplotlib: pip install 'symsig[plot]'") from error
    return pyplot


def axes_for(ax: Any, size: tuple[float, float] = (6, 4), projection: str | None = None) -> Any:
    """The user's axes, or those of a new figure."""
    if ax is not None:
        return ax
    return pyplot().figure(figsize=size, layout="constrained").add_subplot(projection=projection)


def literal(label: object) -> str:
    """A user's label, kept from Matplotlib's mathtext."""
    return str(label).replace("$", r"\$")
