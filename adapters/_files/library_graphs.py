"""What libraries parse: GML and GEXF (NetworkX), Pajek (igraph), CX2 (ndex2) and .cyjs (json)."""

import io
import json
import re
import tempfile
from typing import Any
from xml.etree.ElementTree import ParseError

from motifplug._model.graph_data import RUNS

from .network import Item, Network, direction_of, listed_network, require_room, unlisted_end
from .text import TextFile

GML_OPENING = re.compile(r'\s*(?:(?:#.*|\w+[ \t]+(?:"[^"]*"|[\d.]+))\s+)*+graph\s*\[')
# NetworkX would read 1e-05 as the number 1 and an attribute "e", and knows only INF and NAN.
_AWKWARD_GML = re.compile(
    r'"[^"]*"|#.*|(?<![\w.])(\d+)(?=[eE][+-]?\d)|(?<=[ \t+-])((?i:inf|nan))\b(?![ \t]+[-\d"\[])'
)
_GEXF_EDGE = re.compile(r"""<edge\s(?:[^>]*?\btype=["'](\w+))?""")
# What NetworkX stops at: other spellings of the namespace, newer types, and an edge's direction.
_AWKWARD_GEXF = {
    r"http://(www\.)?gexf\.net/1\.\d(draft)?": "http://www.gexf.net/1.2draft",
    r"""(<attribute\s[^>]*?type=["'])(list\w+|char|big\w+|short|byte)""": r"\1string",
    r"""(<(edge|graph)\s[^>]*?)\b(defaultedge)?type=["'](un)?directed["']""": r"\1",
    r"<graph(?=[\s>])": '<graph defaultedgetype="directed" ',
}
_PAJEK_SECTION = re.compile(r"(?im)^[ \t]*\*(arcs|edges|matrix)(list)?.*\n((?:%.*\n)*[ \t]*\d)?")


def read_gml(file: TextFile, _: bool | None) -> Network:
    import networkx as nx

    text = file.whole()
    if (opening := GML_OPENING.match(text)) is None:
        raise file.error("the file is empty or not GML: it does not open with 'graph ['")
    # Most files do not declare their repeated edges, as NetworkX wants them to.
    text = f"{text[: opening.end()]} multigraph 1 {text[opening.end() :]}"
    try:
        graph = nx.parse_gml(_AWKWARD_GML.sub(_respelled, text).split("\n"), label="id")
    except nx.NetworkXError as error:
        reason, *position = re.split(r" at \((\d+), \d+\)", str(error).splitlines()[0])
        if end := re.search(r"undefined (?:source|target) '?([^']*)", reason):
            raise unlisted_end(file, end[1]) from None
        line = int(position[0]) if position else None
        raise file.error(f"the GML is truncated or damaged ({reason[:80]})", line) from None
    except (RecursionError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise file.error("the GML is damaged: it does not hold lists of nodes and edges") from error
    return _from_networkx(file, graph, graph.is_directed())


def _respelled(match: re.Match[str]) -> str:
    if match[1] or match[2]:
        return f"{match[1]}.0" if match[1] else match[2].upper()
    return "" if match[0].startswith("#") else match[0].replace("\n", "&#10;")


def read_gexf(file: TextFile, directed: bool | None) -> Network:
    import networkx as nx

    text = file.whole().lstrip()
    if directed is None:
        default = "directed" if re.search(r"defaultedgetype=.(directed|mutual)", text) else ""
        kinds = [(kind or default) in ("directed", "mutual") for kind in _GEXF_EDGE.findall(text)]
        directed = direction_of(file, kinds or [bool(default)])
    for pattern, replacement in _AWKWARD_GEXF.items():
        text = re.sub(pattern, replacement, text)
    try:
        graph = nx.read_gexf(io.StringIO(text))  # type: ignore[arg-type]
    except ParseError as error:
        raise file.error(f"the XML is truncated or damaged ({error})", error.position[0]) from None
    except (nx.NetworkXError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise file.error(f"the GEXF is damaged ({error})") from error
    for name in (name for name, values in graph.nodes.items() if not values):
        raise unlisted_end(file, name)
    return _from_networkx(file, graph, directed)


def _from_networkx(file: TextFile, graph: Any, directed: bool) -> Network:
    node_defaults, edge_defaults = (graph.graph.get(f"{k}_default", {}) for k in ("node", "edge"))
    nodes = [Item(None, (n,), _flat(node_defaults, values)) for n, values in graph.nodes(data=True)]
    edges = [Item(None, e[:2], _flat(edge_defaults, e[2])) for e in graph.edges(data=True)]
    # igraph's writer drops the underscore.
    runs = graph.graph.get(RUNS) or graph.graph.get(RUNS.replace("_", ""))
    return listed_network(file, nodes, edges, directed, runs).labelled("label")


def _flat(defaults: Any, values: dict[str, Any]) -> dict[str, Any]:
    """Without nested records, such as graphics, and without the empty text of missing values."""
    values = defaults | values if isinstance(defaults, dict) else values
    return {k: v for k, v in values.items() if not isinstance(v, dict) and v != ""}


def read_pajek(file: TextFile, directed: bool | None) -> Network:
    import igraph

    # igraph stops at a blank line, and goes by the last section for the direction of all edges.
    text = re.sub(r"(?m)^[ \t]*(%.*)?\n", "%\n", file.whole())
    if not (sections := _PAJEK_SECTION.findall(text)):
        raise file.error("there is no *Edges or *Arcs; the file is truncated", text.count("\n"))
    if directed is None:
        kinds = [kind.lower() != "edges" for kind, _, filled in sections if filled]
        directed = direction_of(file, kinds or [False])
    for count in re.findall(r"(?i)\*vertices\s+(\d{1,18})", text):
        require_room(file.name, int(count))
    with tempfile.NamedTemporaryFile(buffering=0) as copy:
        copy.write(re.sub(r"(?im)^[ \t]*\*(?:arcs|edges)(list)?.*", r"*Arcs\1", text).encode())
        try:
            graph = igraph.Graph.Read_Pajek(copy.name)
        except igraph.InternalError as error:
            reason = re.sub(r"^Error at \S+ |Parse error in .*?\d+ | -- .*", "", str(error))
            if end := re.search(r"vertex ID \((\d+)", reason):
                raise unlisted_end(file, end[1]) from None
            found = re.search(r"line (\d+)", str(error))
            line = int(found[1]) - ("unexpected end of line" in reason) if found else None
            raise file.error(f"the file is truncated or damaged ({reason})", line) from None
    nodes = [Item(None, (v.index + 1,), _flat(None, v.attributes())) for v in graph.vs]
    for _, (number,), values in nodes:
        values.setdefault("name", str(number))
    edges = [Item(None, (e.source + 1, e.target + 1), e.attributes()) for e in graph.es]
    return listed_network(file, nodes, edges, directed).labelled("name")


def read_cyjs(file: TextFile, _: bool | None) -> Network:
    """NetworkX reads only the Cytoscape JSON that it writes, in which each node has a "value"."""
    document = _parse_json(file)
    try:
        elements = document.get("elements", document) if isinstance(document, dict) else document
        if isinstance(elements, dict):
            elements = elements["nodes"] + elements.get("edges", [])
        nodes, edges = [], []
        for data in (element["data"] for element in elements):
            if "source" in data and "target" in data:
                edges.append(Item(None, (data["source"], data["target"]), data))
            else:
                nodes.append(Item(None, (data["id"],), data))
    except (KeyError, TypeError):
        raise file.error("this JSON is not Cytoscape's or CX2; export GraphML or a table") from None
    directed = isinstance(document, dict) and document.get("directed") is True
    return listed_network(file, nodes, edges, directed).labelled("name", "label")


def read_cx2(file: TextFile, _: bool | None) -> Network:
    from ndex2.cx2 import CX2Network
    from ndex2.exceptions import NDExError

    aspects, network = _parse_json(file), CX2Network()
    try:
        network.create_from_raw_cx2(list(aspects))
        if not (status := network.get_status() or {}).get("success", True):
            raise NDExError(f"its writer failed: {status.get('error')}")
    except (NDExError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise file.error(f"the CX2 is damaged ({error})") from error
    nodes = [Item(None, (key,), node["v"]) for key, node in network.get_nodes().items()]
    edges = [Item(None, (edge["s"], edge["t"]), edge["v"]) for edge in network.get_edges().values()]
    return listed_network(file, nodes, edges, directed=False).labelled("name")


def _parse_json(file: TextFile) -> Any:
    try:
        return json.loads(file.whole().rstrip())
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise file.error(f"the JSON is truncated or damaged ({error})", line) from None
