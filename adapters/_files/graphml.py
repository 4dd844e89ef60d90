"""GraphML, parsed by Expat.

The graph libraries' own readers would lose something: NetworkX's leaves defaults unapplied and
stops at padded values, and igraph's skips the nodes of nested graphs.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from motifplug.adapters._tagging import RUNS

from .columns import Columns
from .grid import Body
from .network import Network, attribute_columns, ends_of
from .text import TextFile

_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_STRUCTURE = {"graphml", "graph", "node", "edge", "hyperedge", "key", "default", "data"}


def is_graphml(file: TextFile) -> bool:
    return re.match(r"<(\?xml|!--|!DOCTYPE graphml|(\w+:)?graphml)", file.opening) is not None


def read_graphml(file: TextFile, directed: bool | None) -> Network:
    reader = _Reader(file)
    try:
        for block in file.blocks(growth=10, long_lines=True):
            reader.parser.Parse(block.data.lstrip() if block.first_line == 1 else block.data)
        reader.parser.Parse(b"", True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise file.error(f"the XML is truncated or damaged ({reason})", error.lineno) from None
    return reader.network(directed)


@dataclass
class _Key:
    name: str | None
    type: str
    scope: str
    default: Any = None


@dataclass
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._keys: dict[str, _Key] = {}
        self._open: list[_Element] = []
        self._found: dict[str, list[_Element]] = {"graph": [], "node": [], "edge": []}
        self._text: list[str] = []
        self._foreign_depth = 0
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _refuse_entity(self, *_: object) -> None:
        raise self._file.error("XML entities are not read", self.parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self.parser.CurrentLineNumber
        parent = self._open[-1].tag if self._open else None
        if parent is None and tag != "graphml":
            raise self._file.error(f"the file is XML of the kind <{tag}>, not GraphML", line)
        if self._foreign_depth or tag not in _STRUCTURE or parent in ("data", "default"):
            self._foreign_depth += 1
            return
        if tag == "hyperedge":
            raise self._file.error("hyperedges cannot be read as edges", line)
        if tag == "graph" and parent == "graphml" and self._found["graph"]:
            raise self._file.error("a second graph begins; save each to its own file", line)
        element = _Element(tag, line, attributes)
        self._open.append(element)
        self._text.clear()
        if tag in self._found:
            self._found[tag].append(element)
        elif tag == "key":
            # yEd's keys hold drawings, not attributes.
            is_drawing = "yfiles.type" in attributes
            identifier = self._required(element, "id")
            self._keys[identifier] = _Key(
                None if is_drawing else attributes.get("attr.name", identifier),
                attributes.get("attr.type", "string"),
                attributes.get("for", "all"),
            )

    def _end(self, _: str) -> None:
        if self._foreign_depth:
            self._foreign_depth -= 1
            return
        element = self._open.pop()
        if element.tag == "default" and self._open[-1].tag == "key":
            key = self._keys[self._open[-1].attributes["id"]]
            key.default = self._value(key, element)
        elif element.tag == "data":
            identifier, owner = self._required(element, "key"), self._open[-1]
            key = self._keys.get(identifier) or _Key(identifier, "string", "all")
            if key.name and (value := self._value(key, element)) is not None:
                owner.values[key.name] = value

    def _value(self, key: _Key, element: _Element) -> Any:
        text = "".join(self._text).strip()
        try:
            if text and key.type == "boolean":
                return _BOOLEANS[text.lower()]
            if text and key.type in ("int", "integer", "long", "float", "double"):
                return int(text) if text.lstrip("+-").isdigit() else float(text)
        except (KeyError, ValueError):
            raise self._file.error(
                f"{key.name!r} is declared {key.type}, but is {text[:60]!r} here", element.line
            ) from None
        return text or None

    def _required(self, element: _Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise self._file.error(f"the <{element.tag}> has no {attribute}", element.line)
        return element.attributes[attribute]

    def network(self, directed: bool | None) -> Network:
        graphs, nodes, edges = self._found.values()
        if not graphs:
            raise self._file.error("the file is empty: it has no <graph>")
        index: dict[str, int] = {}
        for node in nodes:
            if (name := self._required(node, "id")) in index:
                raise self._file.error(f"a second node has the id {name!r}", node.line)
            index[name] = len(index)
        ends = []
        for edge in edges:
            for side in ("source", "target"):
                if (name := self._required(edge, side)) not in index:
                    raise self._file.error(f"the edge's {side} {name!r} is not a node", edge.line)
                ends.append(index[name])
        return Network(
            Body(ends_of(ends), list(index), self._columns("edge")),
            directed=self._is_directed(graphs[0], edges) if directed is None else directed,
            lists_nodes=True,
            nodes=self._columns("node"),
            attributes={RUNS: runs} if (runs := graphs[0].values.get(RUNS)) else {},
        )

    def _is_directed(self, graph: _Element, edges: list[_Element]) -> bool:
        default = str(graph.attributes.get("edgedefault") == "directed")
        kinds = [e.attributes.get("directed", default).lower() in ("true", "1") for e in edges]
        if len(set(kinds)) > 1:
            raise self._file.error(
                "some edges are directed and some are not; pass directed=True or directed=False",
                edges[kinds.index(not kinds[0])].line,
            )
        return kinds[0] if kinds else default == "True"

    def _columns(self, scope: str) -> Columns:
        defaults = {
            key.name: key.default
            for key in self._keys.values()
            if key.name and key.scope in (scope, "all") and key.default is not None
        }
        elements = self._found[scope]
        records = [defaults | element.values for element in elements]
        lines = [element.line for element in elements]
        return attribute_columns(self._file.name, "line", lines, records)
