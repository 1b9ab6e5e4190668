"""Networks in GraphML, as NetworkX, igraph, Gephi and yEd write it."""

from dataclasses import replace

from symsig.base.errors import shown
from symsig.base.labels import Label
from symsig.formats.network_files import Attributes, Edge, network
from symsig.formats.options import Options
from symsig.formats.xml_tree import Element
from symsig.structures.system import System
from symsig.typeset.csv_text import BLANKS, label_of_text, name_of_text, tidied

_READ = ("name", "label", "type", "perfect")


def _tagged(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag == tag]


def _data(element: Element, keys: dict[str, Element]) -> dict[str, str]:
    """The attributes that matter here, with their defaults. yEd keeps a label inside its drawing."""
    texts = {
        name: default.text
        for name, key in keys.items()
        if key.attributes.get("for", "all") in ("all", element.tag)
        for default in _tagged(key, "default")
    }
    found = {}
    for data in _tagged(element, "data"):
        if data.required("key") not in keys:
            raise data.error(f"the key {shown(data.required('key'))} is not declared by a <key>")
        texts[data.required("key")] = data.text
        for drawn in data.walk():
            if drawn.tag in ("NodeLabel", "EdgeLabel") and drawn.text:
                found["label"] = tidied(drawn.text)
    for name, text in texts.items():
        meaning, text = keys[name].attributes.get("attr.name", name).strip().lower(), tidied(text)
        if meaning in _READ and text and text not in BLANKS:
            found[meaning] = text
    return found


def _attributes(data: dict[str, str]) -> Attributes:
    return {"type": name_of_text(data.get("type", "")), "perfect": data.get("perfect")}


def _labels(data: dict[str, dict[str, str]]) -> dict[str, Label]:
    """A tool's serial ids, n0, n1, ..., give way to the names that it shows, if all nodes have their own."""
    serial = all(node.removeprefix("n") == str(index) for index, node in enumerate(data))
    shown_names = [[d.get(key, "") for d in data.values()] for key in ("name", "label") if serial]
    for names in (*shown_names, list(data)):
        labels = [label_of_text(tidied(name)) for name in names]
        if all(names) and len(set(labels)) == len(labels):
            return dict(zip(data, labels, strict=True))
    return {node: node for node in data}


def _arrowheads(edge: Element) -> list[bool] | None:
    """Whether yEd draws one at the source, and at the target. It declares every graph directed."""
    arrows = next((each for each in edge.walk() if each.tag == "Arrows"), None)
    return (
        None
        if arrows is None
        else [arrows.attributes.get(end, "none") != "none" for end in ("source", "target")]
    )


def _is_directed(edge: Element, graph: Element) -> bool:
    if heads := _arrowheads(edge):
        return heads[0] != heads[1]
    default = graph.attributes.get("edgedefault", "undirected").strip()
    if default not in ("directed", "undirected"):
        raise graph.error(f"edgedefault is 'directed' or 'undirected', not {shown(default)}")
    return edge.attributes.get("directed", str(default == "directed")).strip().lower() in ("true", "1")


def read_graphml(document: Element, options: Options) -> System:
    graphs = [element for element in document.walk() if element.tag == "graph"]
    if len(graphs) != 1:
        place = graphs[1] if graphs else document
        raise place.error(f"the file has {len(graphs)} graphs, and a network is one, with no groups inside")
    (graph,) = graphs
    for element in graph.walk():
        if element.tag in ("hyperedge", "locator"):
            raise element.error(f"<{element.tag}> is not supported")
    keys = {key.required("id"): key for key in _tagged(document, "key")}
    data: dict[str, dict[str, str]] = {}
    for node in _tagged(graph, "node"):
        if node.required("id") in data:
            raise node.error(f"there are two nodes with the id {shown(node.required('id'))}")
        data[node.required("id")] = _data(node, keys)
    labels = _labels(data)
    elements, edges = _tagged(graph, "edge"), []
    details = [_data(element, keys) for element in elements]
    captions = {found.get("label") for found in details}
    captioned = None not in captions and len(captions) == len(elements)
    for element, found in zip(elements, details, strict=True):
        ends = [element.required("source"), element.required("target")]
        for end in ends:
            if end not in labels:
                raise element.error(f"the edge ends at {shown(end)}, which is not the id of a node")
        if options.directed is None and _is_directed(element, graph) != _is_directed(elements[0], graph):
            raise element.error("directed and undirected edges are mixed: give directed=True or False")
        ends = ends[::-1] if _arrowheads(element) == [True, False] else ends
        text = found.get("name", found["label"] if captioned else None)
        name = None if text is None else label_of_text(text)
        edges.append(Edge(labels[ends[0]], labels[ends[1]], {"name": name, **_attributes(found)}))
    if options.directed is None and elements:
        options = replace(options, directed=_is_directed(elements[0], graph))
    return network({labels[node]: _attributes(data[node]) for node in data}, edges, options)
