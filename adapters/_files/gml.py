"""GML, parsed by NetworkX."""

from __future__ import annotations

import re
from typing import Any

from motifplug.adapters._tagging import RUNS

from .columns import as_text
from .grid import Body
from .network import Network, attribute_columns, ends_of
from .text import TextFile

_OPENING = re.compile(r'(?:(?:#.*|\w+[ \t]+(?:"[^"]*"|[\d.]+))\s+)*+graph\s*\[')
# NetworkX would read 1e-05 as the number 1 and an attribute "e", and knows only INF and NAN.
_AWKWARD = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)(?=[eE][+-]?\d)|(?<=[ \t+-])(Inf|NaN)\b')


def is_gml(file: TextFile) -> bool:
    return _OPENING.match(file.opening.replace("\r", "\n")) is not None


def read_gml(file: TextFile) -> Network:
    graph = _parse(file)
    index = {node: position for position, node in enumerate(graph)}
    records = [record for _, record in graph.nodes(data=True)]
    labels = [as_text(record.get("label")) for record in records]
    if not all(labels) or len(set(labels)) < len(labels):
        labels = list(map(as_text, graph))
    if len(set(labels)) < len(labels):
        raise file.error("two nodes have the same id")
    edges = list(graph.edges(data=True))
    ends = [index[end] for edge in edges for end in edge[:2]]
    # igraph's writer drops the underscore.
    runs = graph.graph.get(RUNS) or graph.graph.get(RUNS.replace("_", ""))
    nodes = [{"id": node, **_flat(record)} for node, record in zip(graph, records, strict=True)]
    edge_records = [_flat(record) for _, _, record in edges]
    return Network(
        Body(ends_of(ends), labels, attribute_columns(file.name, "edge", [], edge_records)),
        directed=graph.is_directed(),
        lists_nodes=True,
        nodes=attribute_columns(file.name, "node", range(1, len(nodes) + 1), nodes),
        attributes={RUNS: runs} if runs else {},
    )


def _parse(file: TextFile) -> Any:
    import networkx as nx

    text = (
        b"".join(block.data for block in file.blocks(growth=20, long_lines=True))
        .decode()
        .lstrip(" \t")
    )
    opening = _OPENING.match(text, len(text) - len(text.lstrip()))
    if opening is None:
        raise file.error("the file is empty or not GML: it does not open with 'graph ['")
    # Most files do not declare their repeated edges, as NetworkX wants them to.
    text = f"{text[: opening.end()]} multigraph 1 {text[opening.end() :]}"
    try:
        return nx.parse_gml(_AWKWARD.sub(_respelled, text).split("\n"), label="id")
    except nx.NetworkXError as error:
        reason, *position = re.split(r" at \((\d+), \d+\)", str(error).splitlines()[0])
        line = int(position[0]) if position else None
        raise file.error(f"the GML is truncated or damaged ({reason[:80]})", line) from None
    except (RecursionError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise file.error("the GML is damaged: it does not hold lists of nodes and edges") from error


def _respelled(match: re.Match[str]) -> str:
    if match[1]:
        return f"{match[1]}.0"
    if match[2]:
        return match[2].upper()
    return "" if match[0].startswith("#") else match[0].replace("\n", "&#10;")


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """Without nested records, such as graphics, and without the empty text of missing values."""
    return {k: v for k, v in record.items() if not isinstance(v, dict) and v != ""}
