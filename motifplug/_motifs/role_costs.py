"""What it costs for a node to play a color."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np

from motifplug._base.arguments import real_number, refuse_frame
from motifplug._base.arrays import Floats
from motifplug._base.errors import InputError, warn
from motifplug._base.limits import require_memory
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import Confidence
from motifplug._motifs.motif import Motif

RoleCost: TypeAlias = Mapping[tuple[Hashable, Hashable], float]


def checked_role_cost(role_cost: Any) -> RoleCost:
    """The mapping itself. Only the values that a query looks up are checked, when it does."""
    if role_cost is None:
        return {}
    refuse_frame("role_cost", role_cost)
    if hasattr(role_cost, "to_dict"):
        if len(pairs := role_cost.to_dict()) < len(role_cost):
            raise InputError("role_cost gives a (node, color) pair twice; keep one cost for each")
        role_cost = pairs
    if not isinstance(role_cost, Mapping):
        raise InputError(
            "role_cost must be a mapping from (node, color) to a cost, or a Confidence, "
            f"not a {type(role_cost).__name__}"
        )
    for pair in role_cost:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"the keys of role_cost must be (node, color) pairs, not {pair!r}")
    return role_cost


def by_keys(role_cost: RoleCost, data: GraphData) -> RoleCost:
    """With igraph's indices in place of its vertex names."""
    if data.aliases is None:
        return role_cost
    nodes = ((data.find(key), key, color, cost) for (key, color), cost in role_cost.items())
    return {(key if n is None else data.keys[n], color): cost for n, key, color, cost in nodes}


def by_scores(column: Confidence, data: GraphData, colors: Coloring, motif: Motif) -> RoleCost:
    """A role costs -ln(score / best), where `best` is the color's highest score in the graph."""
    name = column.attribute
    if data.color_scores is None:
        raise InputError(
            f"role_cost=Confidence({name!r}) takes a column of the table of colors that read_graph "
            "was given, and this graph has none; give a mapping from (node, color) to a cost"
        )
    if column.scale != 1:
        warn("scale has no effect in role_cost, where each color's best score is the scale")
    costs: dict[tuple[Hashable, Hashable], float] = {}
    for color, scores in data.color_scores.of(name, motif.slots_by_color()).items():
        keys = [data.keys[node] for node in colors.items_with(color).tolist()]
        if lacking := [key for key in keys if key not in scores]:
            raise InputError(
                f"the table of colors has no row, and so no {name!r}, for {lacking[0]!r} as "
                f"{color!r}; with other colors than those that were read, give role_cost a mapping"
            )
        best = max((math.log(scores[key]) for key in keys), default=0)
        costs |= {(key, color): best - math.log(scores[key]) for key in keys}
    return costs


def cost_of_role(role_cost: RoleCost, key: Hashable, color: Hashable) -> float:
    name = f"the role_cost of {(key, color)!r}"
    cost = real_number(name, role_cost.get((key, color), 0))
    if cost == math.inf:
        raise InputError(f"{name} must be finite; to forbid the role, take the color off the node")
    return cost


def role_cost_table(role_cost: RoleCost, data: GraphData, colors: Coloring, motif: Motif) -> Floats:
    """For each node and slot, the cost of its cheapest color there; 0 where it has none."""
    require_memory(
        8 * data.node_count * len(motif),
        "the table of role costs",
        "leave out role_cost, or query a smaller graph",
    )
    if not data.is_partial and not any(
        color in colors.id_of and data.find(key) is not None for key, color in role_cost
    ):
        example = next(iter(role_cost))
        warn(f"role_cost has no effect: no key, such as {example!r}, names a node and a color")
    table = np.full((data.node_count, len(motif)), np.inf)
    for color, slots in motif.slots_by_color().items():
        nodes = colors.items_with(color)
        costs = [cost_of_role(role_cost, data.keys[node], color) for node in nodes.tolist()]
        cells = np.ix_(nodes, np.array(slots, np.int32))
        table[cells] = np.minimum(table[cells], np.array(costs)[:, None])
    table[np.isinf(table)] = 0
    return table
