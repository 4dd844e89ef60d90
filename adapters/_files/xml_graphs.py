"""GraphML and Cytoscape's XGMML, parsed by Expat.

No graph library reads XGMML, and their GraphML readers would lose something: NetworkX's leaves
defaults unapplied and stops at padded values, and igraph's skips the nodes of nested graphs.
"""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from motifplug.adapters._tagging import RUNS

from .network import Item, Network, direction_of, labelled, listed_network
from .text import TextFile

_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_NUMBER_TYPES = ("int", "integer", "long", "float", "double", "real")


class _Document:
    """A tree of elements, without the prefixes of their tags, that knows their lines."""

    def __init__(self, file: TextFile, root: str, kind: str) -> None:
        self.file = file
        self.lines: dict[Element, int] = {}
        parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()

        def start(tag: str, attributes: dict[str, str]) -> None:
            self.lines[builder.start(tag.rpartition(":")[2], attributes)] = parser.CurrentLineNumber

        def refuse_entity(*_: object) -> None:
            raise file.error("XML entities are not read", parser.CurrentLineNumber)

        parser.buffer_text, parser.EntityDeclHandler = True, refuse_entity
        parser.StartElementHandler, parser.EndElementHandler = start, builder.end
        parser.CharacterDataHandler = builder.data
        try:
            parser.Parse(file.whole().lstrip(), True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            raise file.error(f"the XML is truncated or damaged ({reason})", error.lineno) from None
        self.root = builder.close()
        if self.root.tag != root:
            raise self.error(f"this is XML of the kind <{self.root.tag}>, not {kind}", self.root)

    def error(self, problem: str, element: Element) -> Exception:
        return self.file.error(problem, self.lines[element])

    def item(self, element: Element, values: dict[str, Any]) -> Item:
        names = ("id",) if element.tag == "node" else ("source", "target")
        return Item(self.lines[element], tuple(map(element.get, names)), values)

    def value(self, name: str, kind: str | None, text: str | None, element: Element) -> Any:
        text = (text or "").strip()
        try:
            if text and kind == "boolean":
                return _BOOLEANS[text.lower()]
            if text and kind in _NUMBER_TYPES:
                return int(text) if text.lstrip("+-").isdigit() else float(text)
        except (KeyError, ValueError):
            raise self.error(f"{name!r} must be {kind}, but is {text[:60]!r}", element) from None
        return text or None


def read_graphml(file: TextFile, directed: bool | None) -> Network:
    document = _Document(file, "graphml", "GraphML")
    root = document.root
    if not (graphs := root.findall("graph")):
        raise file.error("the file is empty: it has no <graph>")
    for element in graphs[1:]:
        raise document.error("a second graph begins; save each to its own file", element)
    for element in root.iter("hyperedge"):
        raise document.error("hyperedges cannot be read as edges", element)
    nodes = _graphml_items(document, "node", root.findall(".//graph/node"))
    elements = root.findall(".//graph/edge")
    edges = _graphml_items(document, "edge", elements)
    if directed is None:
        default = str(graphs[0].get("edgedefault") == "directed")
        kinds = [edge.get("directed", default).lower() in ("true", "1") for edge in elements]
        directed = direction_of(file, kinds or [default == "True"], [e.line for e in edges])
    runs = _graphml_items(document, "graph", graphs)[0].values.get(RUNS)
    network = listed_network(file, nodes, edges, directed, runs)
    # yEd numbers the nodes itself, and keeps what was typed in their drawings.
    return labelled(network, "label") if root.find(".//NodeLabel") is not None else network


def _graphml_items(document: _Document, scope: str, elements: list[Element]) -> list[Item]:
    declared = document.root.findall("key")
    # Some writers use one id for a key of nodes and another of edges.
    own = [key for key in declared if key.get("for", "all") in (scope, "all")]
    keys = {key.get("id"): key.attrib for key in declared + own}

    def read(entries: Iterable[tuple[str | None, Element]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for identifier, element in entries:
            key = keys.get(identifier, {})
            name, text = key.get("attr.name", identifier or ""), element.text
            if "yfiles.type" in key:
                name, text = "label", values.get("label") or element.findtext(".//NodeLabel")
            if (value := document.value(name, key.get("attr.type"), text, element)) is not None:
                values[name] = value
        return values

    defaults = read((key.get("id"), value) for key in own for value in key.findall("default"))
    records = (read((data.get("key"), data) for data in e.findall("data")) for e in elements)
    return [document.item(e, defaults | got) for e, got in zip(elements, records, strict=True)]


def read_xgmml(file: TextFile, directed: bool | None) -> Network:
    document = _Document(file, "graph", "XGMML")

    def value(att: Element) -> Any:
        if att.get("type") == "list":
            return [value(entry) for entry in att.findall("att")]
        return document.value(att.get("name", ""), att.get("type"), att.get("value"), att)

    def items(tag: str) -> list[Item]:
        # Groups refer to nodes and edges that are listed elsewhere.
        elements = (e for e in document.root.iter(tag) if "xlink:href" not in e.attrib)
        return [document.item(element, values(element)) for element in elements]

    def values(element: Element) -> dict[str, Any]:
        own = {name: element.get(name) for name in ("label", "weight") if name in element.attrib}
        return own | {att.get("name", ""): value(att) for att in element.findall("att")}

    is_directed = _BOOLEANS.get(document.root.get("directed", "0").lower(), False)
    network = listed_network(file, items("node"), items("edge"), is_directed)
    return labelled(network, "label", "name")
