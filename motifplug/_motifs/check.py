"""Checks a motif witness against the pulled graph. It shares no code with the engines."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from motifplug._base.errors import InternalError
from motifplug._model.result import Witness
from motifplug._motifs.problem import MotifProblem


def check_witness(
    problem: MotifProblem,
    witness: Witness,
    nodes: Sequence[int],
    slots: Sequence[int],
    *,
    least_filled: int,
    most_gaps: int,
    components: int = 1,
    padding: bool = False,
) -> None:
    """Raise unless the witness is sound. `nodes` and `slots` say how its keys fill the motif."""
    keys = problem.data.keys
    _require(witness.nodes == tuple(keys[node] for node in nodes), "its keys are not its nodes")
    _require(len(set(nodes)) == len(nodes) > 0, "it repeats a node, or has none")
    _require(set(problem.instance.required) <= set(nodes), "it lacks a node of include")
    _require(set(nodes).isdisjoint(problem.excluded), "it uses a node of exclude")
    filled = _check_roles(problem, witness, nodes, slots)
    _require(filled >= least_filled, "it fills too few slots")
    _require(len(nodes) - filled <= most_gaps, "it has too many gaps")
    node_of = dict(zip(witness.nodes, nodes, strict=True))
    _check_forest(problem, witness, node_of, components)
    if not padding:
        degrees = Counter(key for edge in witness.edges for key in edge)
        loose = {node_of[key] for key in node_of if witness.roles[key] is None and degrees[key] < 2}
        _require(loose <= set(problem.instance.required), "it has a needless gap")


def check_weight(problem: MotifProblem, witness: Witness, nodes: Sequence[int]) -> None:
    """Raise unless the cost is the sum over the witness's own edges and roles."""
    graph, node_of = problem.instance.graph, dict(zip(witness.nodes, nodes, strict=True))
    costs = [
        problem.role_cost.get(pair, 0) for pair in witness.roles.items() if pair[1] is not None
    ]
    if graph.weights is not None:
        arcs = [graph.arc_index(node_of[u], node_of[v]) for u, v in witness.edges]
        costs += graph.weights[np.array(arcs, np.intp)].tolist()
    _require(
        witness.cost is not None and math.isclose(witness.cost, sum(map(float, costs))),
        "its cost is not the sum of its parts",
    )


def _check_roles(
    problem: MotifProblem, witness: Witness, nodes: Sequence[int], slots: Sequence[int]
) -> int:
    taken = [slot for slot in slots if slot >= 0]
    _require(len(set(taken)) == len(taken), "it fills a slot twice")
    _require(tuple(witness.roles) == witness.nodes, "its roles are not those of its nodes")
    for node, slot, role in zip(nodes, slots, witness.roles.values(), strict=True):
        if slot < 0:
            _require(role is None, "a gap has a role")
        else:
            _require(role in problem.motif.slots[slot], "a slot does not accept its color")
            _require(role in problem.colors.colors_of(node), "a node lacks the color that it plays")
    return len(taken)


def _check_forest(
    problem: MotifProblem, witness: Witness, node_of: dict[Hashable, int], components: int
) -> None:
    graph = problem.data.undirected
    tree_of = {node: [node] for node in node_of.values()}
    for ends in witness.edges:
        _require(all(key in node_of for key in ends), "an edge leaves it")
        u, v = (node_of[key] for key in ends)
        _require(graph.has_arc(u, v), "an edge is not in the graph")
        _require(tree_of[u] is not tree_of[v], "its edges hold a cycle")
        smaller, larger = sorted((tree_of[u], tree_of[v]), key=len)
        larger += smaller
        tree_of.update(dict.fromkeys(smaller, larger))
    _require(len(node_of) - len(witness.edges) == components, "it has the wrong number of parts")
    if components > 1:
        for node, tree in tree_of.items():
            apart = all(tree_of.get(other, tree) is tree for other in graph.around(node).tolist())
            _require(apart, "two of its parts touch")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InternalError(f"a motif witness failed its check: {fault}")
