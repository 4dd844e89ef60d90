"""Checks a tree against the graph as it was pulled, and prices it. It trusts no engine."""

import math

import numpy as np

from motifplug._base.errors import InternalError
from motifplug._model.result import Witness
from motifplug._modules.instance import Tree
from motifplug._modules.problem import ModuleProblem

TERMINAL = "terminal"


def checked_witness(problem: ModuleProblem, tree: Tree) -> Witness:
    data, instance, members = problem.data, problem.instance, set(tree.nodes)
    _require(0 < len(members) == len(tree.nodes) == len(tree.edges) + 1, "has the size of no tree")
    joined = {tree.nodes[0]}
    for parent, child in tree.edges:
        _require(parent in joined and child not in joined, "is not a tree")
        joined.add(child)
    _require(joined == members, "has an edge to a node outside it")
    _require(members.isdisjoint(problem.excluded), "holds an excluded node")
    _require(not any(map(members.isdisjoint, instance.groups)), "misses a terminal")

    is_member = np.zeros(data.node_count, np.bool_)
    is_member[tree.nodes] = True
    lightest: dict[frozenset[int], tuple[float, int, int]] = {}
    for edge in np.flatnonzero(is_member[data.sources] & is_member[data.targets]).tolist():
        u, v = int(data.sources[edge]), int(data.targets[edge])
        is_counted = instance.graph.weights is None or problem.is_scored
        link = 1 if is_counted or data.weights is None else float(data.weights[edge]), u, v
        lightest[frozenset((u, v))] = min(link, lightest.get(frozenset((u, v)), link))
    _require(all(frozenset(edge) in lightest for edge in tree.edges), "has an edge that is none")
    links = [lightest[frozenset(edge)] for edge in tree.edges]

    if problem.is_scored:
        cost = math.fsum((instance.tolls - instance.prizes)[tree.nodes]) + 0.0
    elif instance.graph.weights is None and not instance.prizes.any():
        cost = len(links)
    else:
        lost = instance.prizes[~is_member & (instance.prizes > 0)]
        cost = math.fsum([*(weight for weight, _, _ in links), *lost])
    terminals = {node for group in instance.groups for node in group}
    roles = {
        data.keys[node]: TERMINAL if node in terminals or instance.prizes[node] else None
        for node in tree.nodes
    }
    pairs = [(u, v) for _, u, v in links] if data.directed else tree.edges
    return Witness(tuple(roles), tuple((data.keys[u], data.keys[v]) for u, v in pairs), roles, cost)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InternalError(f"a module's witness {fault}")
