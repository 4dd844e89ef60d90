"""The calls that can be stored and asked again. A stored name is looked up here, and only here.

A query joins with a line below, and with `recorded` on its function.
"""

from typing import Literal, NamedTuple


class Call(NamedTuple):
    """What a call's witnesses claim, beyond that their nodes and edges exist."""

    # What a role is: a color that its node has, a path's slot, or a node of the pattern.
    roles: Literal["color", "slot", "pattern"] | None = None
    # On a directed graph, each edge is an arc from its first node. A pattern decides this itself.
    follows_arcs: bool = False
    # With `weight` and no `role_cost`, the cost is the sum of the edges' weights.
    cost_is_weight: bool = False
    # With weight=None, the weights that a ColoredGraph carries count.
    takes_carried_weights: bool = False


CALLS = {
    "find_motif": Call("color"),
    "max_motif": Call("color"),
    "closest_motif": Call("color"),
    "lightest_motif": Call("color", cost_is_weight=True),
    "min_components": Call("color"),
    "count_motif": Call("color"),
    "motif_significance": Call("color"),
    "find_path": Call("slot", follows_arcs=True, cost_is_weight=True, takes_carried_weights=True),
    "steiner_tree": Call(cost_is_weight=True, takes_carried_weights=True),
    "prize_tree": Call(takes_carried_weights=True),
    "heaviest_subgraph": Call(),
    "find_tree": Call("pattern"),
    "find_subgraph": Call("pattern"),
    "internal_out_tree": Call(follows_arcs=True),
    "internal_out_branching": Call(follows_arcs=True),
}
