"""The attributes that a ColoredGraph shows to a condition: its columns, and what it carries."""

import contextlib
import functools
from collections import ChainMap
from collections.abc import Callable, Mapping
from typing import Any

from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import Column, GraphData
from motifplug._native.runtime.control import Control
from motifplug.adapters._sifting import RecordSifter, rows_of

_ADVICE = "; a pulled graph carries only its colors, weights and names, so query its source"


def sifter_of(data: GraphData, pulled: GraphData, control: Control) -> RecordSifter:
    """`data` is the graph's own, and `pulled` what a query made of it."""
    nodes: dict[str, Callable[[], Any]] = {}
    edges: dict[str, Callable[[], Any]] = {}
    if data.names is not None:
        nodes[data.display_spec or "name"] = lambda: data.names
    # The costs of a Confidence are not the attribute's values.
    if data.weights is not None:
        edges[_name(data.weight_spec, "weight")] = lambda: data.weights
    if data.edge_colors is not None:
        edges[data.edge_color_spec or "edge_color"] = functools.partial(_cells, data.edge_colors)
    nodes |= {name: functools.partial(_node_column, data, name) for name in data.node_columns}
    edges |= {name: functools.partial(data.edge_columns.get, name) for name in data.edge_columns}
    if data.colors is not None:
        nodes.setdefault(_name(data.color_spec, "color"), functools.partial(_cells, data.colors))
    advice = _ADVICE if data.origin is None else ""
    return RecordSifter(
        pulled, rows_of("node", nodes, advice), rows_of("edge", edges, advice), control
    )


def _name(spec: object, usual: str) -> str:
    return spec if isinstance(spec, str) else usual


def _cells(coloring: Coloring) -> Column:
    lists = map(coloring.colors_of, range(len(coloring.offsets) - 1))
    return [colors[0] if len(colors) == 1 else colors or None for colors in lists]


def _node_column(data: GraphData, name: str) -> Column:
    """A table of colors keeps all its cells as text, but a column of numbers must compare so."""
    columns: Mapping[str, Column] = data.node_columns
    values = columns[name]
    is_from_table = isinstance(columns, ChainMap) and name in columns.maps[0]
    if is_from_table and name != data.color_spec and not any(isinstance(v, list) for v in values):
        from motifplug.adapters._files.numbers import NotANumber, parse_numbers

        with contextlib.suppress(NotANumber):
            return parse_numbers(["" if cell is None else str(cell) for cell in values], None)
    return values
