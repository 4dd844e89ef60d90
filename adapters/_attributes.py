"""Turns the attributes of a graph in memory into the colors, weights and names of a pull."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from motifplug._base.errors import InputError, suggest
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.weights import attribute_of, costs_from
from motifplug.adapters._protocol import PullRequest


@dataclass(frozen=True)
class Attributes:
    """The attributes of all nodes, or of all edges."""

    kind: str
    count: int
    # One value per node or edge, or None if none of them has the attribute.
    column: Callable[[str], Column | None]
    names: Callable[[], Iterable[object]]

    def read(self, name: str, required: bool = True) -> Column | None:
        if not self.count:
            return []
        values = self.column(name)
        if values is None and required:
            raise InputError(
                f"no {self.kind} has the attribute {name!r}{suggest(name, self.names())}"
            )
        return values

    def or_blank(self, name: str | None) -> Column:
        """The column, or else None for each."""
        values = None if name is None else self.column(name)
        return [None] * self.count if values is None else values


def with_attributes(
    data: GraphData, nodes: Attributes, edges: Attributes, request: PullRequest
) -> GraphData:
    changes: dict[str, Any] = {}
    if request.color is not None:
        if not isinstance(request.color, str):
            raise InputError(
                "color must be an attribute's name or a mapping from key to color (LABELS and Via "
                f"are for Neo4j), not {request.color!r}"
            )
        if (values := nodes.read(request.color, request.color_required)) is not None:
            changes |= {"colors": Coloring.from_values(values), "color_spec": request.color}
    if request.edge_color is not None:
        values = edges.read(request.edge_color, request.color_required)
        changes["edge_colors"] = None if values is None else Coloring.from_values(values)
        changes["edge_color_spec"] = request.edge_color
    if request.weight is not None:
        values = edges.read(attribute_of(request.weight))
        assert values is not None
        changes["weights"] = costs_from(values, request.weight, data.name_edge)
        changes["weight_spec"] = request.weight
    if request.display is not None or data.names is None:
        names = nodes.read(request.display or "name", required=request.display is not None)
        if names is not None:
            changes |= {"names": names, "display_spec": request.display}
    if request.is_kept:
        usual = ({"color", "name"} & set(nodes.names())) | ({"weight"} & set(edges.names()))
        changes["source_has"] = data.source_has | usual
    return data.replaced(**changes) if changes else data
