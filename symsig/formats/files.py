"""``ss.load`` and ``ss.save``. The heavier readers are imported only when a file needs them."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from symsig.base.errors import SymsigError, require_choice, shown
from symsig.formats.decoding import as_path, decoded, read_bytes, split_lines
from symsig.formats.fault_trees.open_psa import read_open_psa
from symsig.formats.options import Options
from symsig.formats.writing import write_atomically
from symsig.formats.xml_tree import parse_xml
from symsig.structures.system import System

PathLike = str | os.PathLike[str]

_FORMATS = ("text", "csv", "tsv", "json", "toml", "xml")
_BY_SUFFIX = {f".{name}": name for name in _FORMATS[1:]} | {".tab": "tsv", ".graphml": "xml", ".txt": "text"}
_JSON = re.compile(r'\s*\{\s*"[^"\n]*"\s*:')
_TOML = re.compile(
    r"""^[ \t]*(?:structure[ \t]*=[ \t]*["']|(?:paths|cuts|edges)[ \t]*=[ \t]*\[|\[(?:systems|types)[\].])""",
    re.MULTILINE | re.IGNORECASE,
)
_VECTOR = re.compile(r"(?:s ?= ?)?[(\[]?[0-9.,;/ \t]++[)\]]?")
_NO_LABEL = re.compile(r"[./]|(?<![0-9])0(?![0-9])")


@contextmanager
def _in_file(path: Path) -> Iterator[None]:
    try:
        yield
    except SymsigError as error:
        raise type(error)(f"{path}: {error}") from None


def _text_of(path: Path, encoding: str | None) -> str:
    data = read_bytes(path)
    with _in_file(path):
        return decoded(data, encoding)


def _format_of(text: str, name: str) -> str:
    if text.lstrip().startswith("<"):
        return "xml"
    if _JSON.match(text):
        return "json"
    by_suffix = _BY_SUFFIX.get(Path(name).suffix.lower(), "text")
    return "toml" if by_suffix == "text" and _TOML.search(text) else by_suffix


def _read_xml(text: str, options: Options) -> System:
    document = parse_xml(text)
    if document.tag == "graphml":
        from symsig.formats.graphml import read_graphml

        return read_graphml(document, options)
    if document.tag not in ("opsa-mef", "open-psa"):
        raise document.error(
            f"the XML is a <{document.tag}>, and neither Open-PSA's <opsa-mef> nor <graphml>"
        )
    options.allow("a fault tree", "top")
    return read_open_psa([document], options.top)


def _read_lines(text: str, options: Options, table: bool, name: str) -> Any:
    """Delimited text and plain text, either of which may be found under the other's name."""
    from symsig.formats.delimited.tables import read_any_table
    from symsig.formats.text_files import heading_of, kind_in_name, read_system_text

    if options.sets is None and not heading_of(split_lines(text[:10_000])[:30]):
        if not table and not options.given and _VECTOR.fullmatch(text.strip()) and _NO_LABEL.search(text):
            from symsig.formats.expressions.reader import parse_vector
            from symsig.signatures.signature import Signature

            return Signature(parse_vector(text))
        value = read_any_table(text, options, certain=table and not kind_in_name(name))
        if value is not None:
            return value
    return read_system_text(text, options, name, table)


def _read(text: str, options: Options, format: str | None, name: str = "") -> Any:
    if not text.strip():
        raise SymsigError("the file is empty")
    if format is not None:
        require_choice(format, _FORMATS, "format")
    match format or _format_of(text, name):
        case "xml":
            return _read_xml(text, options)
        case "json":
            from symsig.formats.saved.document import read_json

            options.allow("a saved value")
            return read_json(text)
        case "toml":
            from symsig.formats.toml_model import read_model

            options.allow("a model")
            return read_model(text)
        case kind:
            return _read_lines(text, options, kind != "text", name)


def _read_together(paths: Sequence[Path], options: Options, encoding: str | None) -> System:
    options.allow("a fault tree", "top")
    documents = []
    for path in paths:
        text = _text_of(path, encoding)
        document = parse_xml(text, str(path)) if text.lstrip().startswith("<") else None
        if document is None or document.tag not in ("opsa-mef", "open-psa"):
            raise SymsigError(f"{path}: only the files of an Open-PSA model can be loaded together")
        documents.append(document)
    return read_open_psa(documents, options.top)


def read_types(path: PathLike, encoding: str | None = None) -> Mapping[Any, Any]:
    """The types in a table of components, which needs no header."""
    from symsig.formats.delimited.tables import read_types_table

    text = _text_of(as_path(path), encoding)
    with _in_file(as_path(path)):
        return read_types_table(text)


def typed(value: Any, types: Any, encoding: str | None = None) -> Any:
    """The system with the types in a mapping or in a file, if any are given."""
    if types is None:
        return value
    from symsig.formats.delimited.types import spelled_as_in

    if not isinstance(value, System):
        raise SymsigError(f"the option types does not apply, since the file holds a {type(value).__name__}")
    if isinstance(types, Mapping):
        return value.with_types(spelled_as_in(value.components, types))
    groups = read_types(types, encoding)
    with _in_file(as_path(types)):
        return value.with_types(spelled_as_in(value.components, groups))


def load(
    path: PathLike | Sequence[PathLike],
    *,
    types: Mapping[Any, Any] | PathLike | None = None,
    top: str | None = None,
    terminals: Any = None,
    failing: str | None = None,
    terminals_fail: bool | None = None,
    directed: bool | None = None,
    sets: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
) -> Any:
    """What a file holds: a system, a fault tree, a model, a table of types, or any kind of signature.

    It reads a formula or one set a line; edge lists, adjacency matrices, types and signatures in CSV;
    GraphML; Open-PSA fault trees, also from a list of files; TOML models; and what ``ss.save`` wrote.

    ``types`` is a mapping, or a CSV file of components and their types. ``top`` chooses a tree's top gate.
    ``terminals``, ``failing``, ``terminals_fail`` and ``directed`` describe a network, as in
    ``ss.from_graph``. ``sets`` says whether lines are ``"paths"`` or ``"cuts"``. ``encoding`` and ``format``
    (text, csv, tsv, json, toml or xml) are needed only where the file does not show them.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("from,to\\ns,a\\na,t\\ns,t\\n")
    ...     ss.signature(ss.load(path, terminals=["s", "t"]))
    (0, 2/3, 1/3)
    """
    options = Options(top, terminals, failing, terminals_fail, directed, sets)
    paths = [as_path(one) for one in (path if isinstance(path, list | tuple) and path else [path])]
    if len(paths) > 1:
        return typed(_read_together(paths, options, encoding), types, encoding)
    text = _text_of(paths[0], encoding)
    with _in_file(paths[0]):
        value = _read(text, options, format, paths[0].name)
    return typed(value, types, encoding)


def loads(
    data: str | bytes,
    *,
    types: Any = None,
    encoding: str | None = None,
    format: str | None = None,
    **options: Any,
) -> Any:
    """Like ``load``, from the content of a file."""
    return typed(_read(decoded(data, encoding), Options(**options), format), types, encoding)


def dumps(value: Any, format: str = "json") -> str:
    """The text that ``save`` writes."""
    require_choice(format, ("json", "csv", "tsv", "text"), "the format to save in")
    if format == "json":
        from symsig.formats.saved.document import json_text

        return json_text(value)
    if format == "text":
        from symsig.formats.text_files import system_text

        return system_text(value)
    from symsig.formats.delimited.tables import table_text

    return table_text(value, "," if format == "csv" else "\t")


def save(value: Any, path: PathLike) -> None:
    """Write a system or any kind of signature, so that ``ss.load`` gives it back exactly.

    The file is JSON, unless its name ends in ``.csv`` or ``.tsv`` (a signature or types, as a table) or in
    ``.txt`` (a system, as a formula). It is replaced in one step, and never left half written.

    >>> import pathlib, tempfile
    >>> system = ss.k_out_of_n(2, 3).with_types({"pump": [1, 2], "valve": [3]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ss.save(system, pathlib.Path(folder, "system.json"))
    ...     ss.load(pathlib.Path(folder, "system.json")) == system
    True
    """
    if isinstance(value, str | os.PathLike) and not isinstance(path, str | os.PathLike):
        raise SymsigError("the value comes first: ss.save(value, path)")
    file = as_path(path)
    format = _BY_SUFFIX.get(file.suffix.lower(), "json")
    if format in ("toml", "xml") or file.suffix.lower() in (".xlsx", ".xls", ".tex", ".pdf"):
        raise SymsigError(f"cannot save as {shown(file.suffix)}: use .json, or .csv, .tsv or .txt")
    text = dumps(value, format)
    try:
        # Excel takes a table with no byte-order mark for the local code page.
        data = text.encode("utf-8-sig" if format in ("csv", "tsv") and not text.isascii() else "utf-8")
    except UnicodeEncodeError:
        raise SymsigError("a label is not valid Unicode, which only .json can hold") from None
    write_atomically(file, data)
