"""Which components a word in a formula stands for."""

import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Collection

from symsig.base.errors import SymsigWarning
from symsig.base.labels import Label, label_of_name
from symsig.structures.notation import factors_of_name
from symsig.typeset.escape import unescape


def labels_of_word(word: str) -> list[Label]:
    """One name, or several numbered ones with the same letter, written together.

    >>> labels_of_word("x₁x_{4}"), labels_of_word("T1T2"), labels_of_word("pump_1")
    ([1, 4], ['T1', 'T2'], ['pump_1'])
    """
    word = unicodedata.normalize("NFKC", word)
    if re.fullmatch(r"x_\{-[0-9]{1,100}\}", word):
        return [int(word[3:-1])]
    word = word.replace("{", "").replace("}", "")
    together = re.fullmatch(r"([A-Za-z])_?[0-9]+(?:\1_?[0-9]+)+", word)
    return [label_of_name(name) for name in (re.findall(r"._?[0-9]+", word) if together else [word])]


def label_of_quoted(quoted: str) -> Label:
    if quoted.startswith("\\"):
        return unescape(quoted[quoted.index("{") + 1 : -1]) or " "
    return quoted[1:-1].replace('""', '"') if quoted.startswith('"') else quoted[1:-1]


def warn_of_products(names: Collection[str], writes_and: bool) -> None:
    """``AB | AC`` has two components, but probably means three. ``CPU & PSU`` probably means two."""
    factors = {name: factors_of_name(name) for name in names}
    uses = Counter(factor for parts in factors.values() for factor in parts)
    for name, parts in factors.items():
        first_letters = all(part[0].lower() <= "h" for part in parts)
        shared = any(uses[part] > 1 for part in parts)
        if len(parts) > 1 and (set(parts) <= set(names) or (not writes_and and (first_letters or shared))):
            warnings.warn(
                f"{name} is read as one component named {name!r}, not as {' and '.join(parts)} in series. "
                f"For the series write {' '.join(parts)} or {' & '.join(parts)}; "
                f'for the name, write "{name}".',
                SymsigWarning,
                stacklevel=4,
            )
            return
