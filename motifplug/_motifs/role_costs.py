"""What it costs for a node to play a color."""

import math
from collections.abc import Hashable, Mapping
from typing import TypeAlias

import numpy as np

from motifplug._base.arguments import real_number
from motifplug._base.arrays import Floats
from motifplug._base.errors import InputError, warn
from motifplug._base.limits import require_memory
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._motifs.motif import Motif

RoleCost: TypeAlias = Mapping[tuple[Hashable, Hashable], float]


def checked_role_cost(role_cost: object) -> RoleCost:
    """The mapping itself. Only the values that a query looks up are checked, when it does."""
    if role_cost is None:
        return {}
    if hasattr(role_cost, "to_dict"):
        role_cost = role_cost.to_dict()
    if not isinstance(role_cost, Mapping):
        raise InputError(
            f"role_cost must be a mapping from (node, color) to a cost, not a "
            f"{type(role_cost).__name__}"
        )
    for pair in role_cost:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"the keys of role_cost must be (node, color) pairs, not {pair!r}")
    return role_cost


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
    if not data.is_partial and all(data.find(key) is None for key, _ in role_cost):
        warn(f"role_cost has no effect: no key, such as {next(iter(role_cost))!r}, names a node")
    table = np.full((data.node_count, len(motif)), np.inf)
    for color, slots in motif.slots_by_color().items():
        nodes = colors.items_with(color)
        costs = [cost_of_role(role_cost, data.keys[node], color) for node in nodes.tolist()]
        cells = np.ix_(nodes, np.array(slots, np.int32))
        table[cells] = np.minimum(table[cells], np.array(costs)[:, None])
    table[np.isinf(table)] = 0
    return table
