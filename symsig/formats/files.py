"""Loading and saving: the format is told from the content."""

from typing import Any

from symsig.formats.decoding import decoded, read_bytes
from symsig.formats.open_psa import read_open_psa
from symsig.formats.xml_tree import parse_xml


def load(path: Any, *, top: str | None = None, encoding: str | None = None) -> Any:
    """The fault tree in an Open-PSA file, or in a list of them."""
    paths = path if isinstance(path, list | tuple) else [path]
    return read_open_psa([parse_xml(decoded(read_bytes(p), encoding), str(p)) for p in paths], top)
