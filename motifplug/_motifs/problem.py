"""A motif query on one graph: the way from the user's keys and colors to arrays, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from motifplug._base.arguments import OWN_COLORS, key_collection, whole_number
from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Witness
from motifplug._model.weights import Confidence, WeightSpec
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.motif import Motif
from motifplug._motifs.role_costs import (
    RoleCost,
    by_keys,
    by_scores,
    checked_role_cost,
    cost_of_role,
    role_cost_table,
)
from motifplug._native.motif_search import search as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import Run
from motifplug.adapters._protocol import Neighborhood, PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data


@dataclass(frozen=True, eq=False)
class MotifProblem:
    """`instance` covers the whole graph, numbered as in `data`, with `excluded` still in it."""

    data: GraphData
    colors: Coloring
    motif: Motif
    instance: Instance
    excluded: Nodes
    role_cost: RoleCost

    @staticmethod
    def of(
        graph: GraphLike,
        motif: Motif,
        run: Run,
        color: ColorSpec = OWN_COLORS,
        *,
        size: int | None = None,
        gaps: int = 0,
        include: Iterable[Hashable] = (),
        weight: WeightSpec | None = None,
        role_cost: RoleCost | Confidence | None = None,
        whole: bool = False,
    ) -> MotifProblem:
        """Check the arguments, then pull the graph: with `whole`, even what it cannot use."""
        fill = len(motif) if size is None else whole_number("size", size, 1)
        if fill > len(motif):
            raise InputError(
                f"size is how many slots to fill, so it is at most {len(motif)} here, not {size}; "
                "gaps= allows further nodes"
            )
        gaps = whole_number("gaps", gaps)
        include = key_collection("include", include)
        if not isinstance(role_cost, Confidence):
            role_cost = checked_role_cost(role_cost)
        wanted = frozenset(motif.slots_by_color())
        request = PullRequest(color, weight, display=run.display, control=run.control)
        if include:
            near = Neighborhood(include, fill + gaps - 1, wanted, gaps)
            request = replace(request, near=near)
        elif not (gaps or whole):
            request = replace(request, only_colors=wanted)
        data = pull_data(graph, request)
        colors = _colors_of(data, motif)
        if isinstance(role_cost, Confidence):
            role_cost = by_scores(role_cost, data, colors, motif)
        role_cost = by_keys(role_cost, data)
        required = tuple(sorted(set(data.nodes_of(include, "include"))))
        excluded = tuple(sorted(set(run.excluded_nodes(data))))
        if both := set(required) & set(excluded):
            raise InputError(f"{data.keys[min(both)]!r} is in both include and exclude")
        instance = Instance(
            data.undirected if weight is not None else replace(data.undirected, weights=None),
            motif.slot_bits(colors),
            len(motif),
            fill,
            min(gaps, data.node_count),
            required,
            role_costs=role_cost_table(role_cost, data, colors, motif) if role_cost else None,
        )
        return MotifProblem(data, colors, motif, instance, excluded, role_cost)

    def witness(self, nodes: Nodes, *, fullest: bool = False) -> tuple[Witness, list[int]]:
        """The witness, with its weight as its cost, and the slot of each node (-1 for a gap).

        With `fullest`, the nodes fill as many slots as they can, and not `instance.fill`.
        """
        instance = self.instance
        if fullest and instance.role_costs is not None:
            instance = instance.asking(fill=native.count_filled(instance, nodes))
        # The best answer so far is still described once the query's own time has run out.
        forest, slots, weight = native.describe(instance, nodes, Control())
        keys = self.data.keys
        roles = {
            keys[node]: self._role(node, slot) for node, slot in zip(nodes, slots, strict=True)
        }
        edges = tuple((keys[u], keys[v]) for u, v in forest)
        return Witness(tuple(roles), edges, roles, weight), slots

    def _role(self, node: int, slot: int) -> Hashable:
        if slot < 0:
            return None
        accepted = self.motif.slots[slot]
        if len(accepted) == 1:
            return accepted[0]
        key, held = self.data.keys[node], self.colors.colors_of(node)
        return min(
            (color for color in accepted if color in held),
            key=lambda color: cost_of_role(self.role_cost, key, color),
        )


def _colors_of(data: GraphData, motif: Motif) -> Coloring:
    if data.colors is None:
        if data.node_count:
            raise InputError("a motif query needs colors; give color= an attribute or a mapping")
        return Coloring.from_values([])
    if data.node_count or data.is_partial:
        motif.warn_of_unknown_colors(data.colors, data.is_partial)
    return data.colors
