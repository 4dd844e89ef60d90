"""GraphML and Cytoscape's XGMML, parsed by Expat.

No graph library reads XGMML, and their GraphML readers would lose something: NetworkX's leaves
defaults unapplied and stops at padded values, and igraph's skips the nodes of nested graphs.
"""

from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from motifplug._model.graph_data import RUNS

from .network import Item, Network, direction_of, listed_network
from .text import TextFile

_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_NUMBER_TYPES = {"int", "integer", "long", "float", "double", "real"}


class _Document:
    """A tree of elements, without the prefixes of their tags, that knows their lines."""

    def __init__(self, file: TextFile, root: str, kind: str) -> None:
        lines: dict[Element, int] = {}
        self.file, self.lines = file, lines
        parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()

        def start(tag: str, attributes: dict[str, str]) -> None:
            element = builder.start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)
            lines[element] = parser.CurrentLineNumber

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

    def within_graphs(self, tag: str) -> list[Element]:
        """Those of nested graphs too, but not XGMML's references to ones listed elsewhere."""
        listed = (element for graph in self.root.iter("graph") for element in graph.findall(tag))
        return [element for element in listed if "xlink:href" not in element.attrib]

    def item(self, element: Element, values: dict[str, Any]) -> Item:
        get = element.get
        ids = (get("id"),) if element.tag == "node" else (get("source"), get("target"))
        element.clear()
        return Item(self.lines[element], ids, values)

    def value(self, name: str, kind: str | None, text: str | None, element: Element) -> Any:
        if not text or not (text := text.strip()):
            return None
        try:
            if kind in _NUMBER_TYPES:
                return int(text) if text.lstrip("+-").isdigit() else float(text)
            return _BOOLEANS[text.lower()] if kind == "boolean" else text
        except (KeyError, ValueError):
            raise self.error(f"{name!r} must be {kind}, but is {text[:60]!r}", element) from None


def read_graphml(file: TextFile, directed: bool | None) -> Network:
    document = _Document(file, "graphml", "GraphML")
    root = document.root
    if not (graphs := root.findall("graph")):
        raise file.error("the file is empty: it has no <graph>")
    for element in graphs[1:]:
        raise document.error("a second graph begins; save each to its own file", element)
    for element in root.iter("hyperedge"):
        raise document.error("hyperedges cannot be read as edges", element)
    nodes, edges = document.within_graphs("node"), document.within_graphs("edge")
    if directed is None:
        default = str(graphs[0].get("edgedefault") == "directed")
        kinds = [edge.get("directed", default).lower() in ("true", "1") for edge in edges]
        lines = [document.lines[edge] for edge in edges]
        directed = direction_of(file, kinds or [default == "True"], lines)
    # yEd numbers the nodes itself, and keeps what was typed in their drawings.
    labels = ["label"] if list(root.iter("NodeLabel")) else []
    items = _graphml_items(document, "node", nodes), _graphml_items(document, "edge", edges)
    runs = _graphml_items(document, "graph", graphs)[0].values.get(RUNS)
    return listed_network(file, *items, directed, runs).labelled(*labels)


def _graphml_items(document: _Document, scope: str, elements: list[Element]) -> list[Item]:
    declared = document.root.findall("key")
    # Some writers use one id for a key of nodes and another of edges.
    own = [key for key in declared if key.get("for", "all") in (scope, "all")]
    keys = {key.get("id"): key.attrib for key in declared + own}

    def read(values: dict[str, Any], entries: list[Element], key_id: str = "") -> dict[str, Any]:
        for element in entries:
            key = keys.get(name := element.get("key", key_id), {})
            name, text = key.get("attr.name", name), element.text
            if "yfiles.type" in key:
                name, text = "label", values.get("label") or element.findtext(".//NodeLabel")
            if (value := document.value(name, key.get("attr.type"), text, element)) is not None:
                values[name] = value
        return values

    defaults: dict[str, Any] = {}
    for key in own:
        read(defaults, key.findall("default"), key.get("id", ""))
    return [document.item(e, read(defaults.copy(), e.findall("data"))) for e in elements]


def read_xgmml(file: TextFile, directed: bool | None) -> Network:
    document = _Document(file, "graph", "XGMML")

    def value(att: Element) -> Any:
        if att.get("type") == "list":
            return [value(entry) for entry in att.findall("att")]
        return document.value(att.get("name", ""), att.get("type"), att.get("value"), att)

    def item(element: Element) -> Item:
        own = {name: element.get(name) for name in ("label", "weight") if name in element.attrib}
        listed = {att.get("name", ""): value(att) for att in element.findall("att")}
        return document.item(element, own | listed)

    nodes, edges = (list(map(item, document.within_graphs(tag))) for tag in ("node", "edge"))
    is_directed = _BOOLEANS.get(document.root.get("directed", "0").lower(), False)
    return listed_network(file, nodes, edges, is_directed).labelled("label", "name")
