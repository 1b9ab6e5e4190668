"""Choosing a function by the class of a value, and importing only the one chosen."""

import inspect
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from symsig.base.errors import SymsigError, shown
from symsig.base.progress import stage


def call_with_options(function: Any, value: Any, options: Mapping[str, Any], doing: str) -> Any:
    """An option that the function does not take is bad input, unless it takes any."""
    parameters = list(inspect.signature(function).parameters.values())[1:]
    known = [parameter.name for parameter in parameters]
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        for name in options:
            if name not in known:
                choices = f"its options are {', '.join(known)}" if known else "it takes none"
                raise SymsigError(f"{doing} has no option {name!r}: {choices}")
    for parameter in parameters:
        required = parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD
        if required and parameter.name not in options:
            raise SymsigError(f"{doing} needs the option {parameter.name}=")
    return function(value, **options)


def dispatch(
    verb: str, package: str, table: Mapping[str, str], value: Any, options: Mapping[str, Any], takes: str
) -> Any:
    """``table`` maps the name of a class to ``"module.function"`` in the package; ``takes`` names them."""
    is_result = hasattr(value, "_blocks")  # some results are tuples, but not the user's list of things
    for cls in type(value).__mro__:
        if cls.__name__ in table and not (is_result and cls in (list, tuple, dict)):
            module, name = table[cls.__name__].rsplit(".", 1)
            function = getattr(import_module(f"{package}.{module}"), name)
            with stage(verb):
                return call_with_options(function, value, options, f"{verb} of a {cls.__name__}")
    hint = "; read a formula with ss.system(text)" if isinstance(value, str) else ""
    raise SymsigError(f"cannot {verb} {shown(value)}: it takes {takes}{hint}")
