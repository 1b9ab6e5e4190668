"""Refusing a function that is not a semicoherent structure, with the states that show it."""

from collections.abc import Iterable

from symsig.base.errors import SymsigError
from symsig.base.labels import Label, listed, natural_order


def state_text(working: Iterable[Label]) -> str:
    return f"{{{listed(natural_order(working), 30)}}}"


def not_monotone(works: Iterable[Label], fails: Iterable[Label]) -> SymsigError:
    return SymsigError(
        f"the function is not monotone: it works when the working components are {state_text(works)}, "
        f"but fails when they are {state_text(fails)}"
    )


def constant(works: bool, components: Iterable[Label]) -> SymsigError:
    return SymsigError(
        f"the function is constant: it {'works' if works else 'fails'} both with no component working, "
        f"{{}}, and with all of them, {state_text(components)}"
    )
