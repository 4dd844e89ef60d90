"""From an instance to its best tree and bound, through the planner."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifplug._base.errors import LimitError, OutOfTime
from motifplug._modules.engines import PLANNER
from motifplug._modules.engines.question import Question
from motifplug._modules.instance import Instance, Scaled, Tree
from motifplug._runtime.run import Run

# If rounding could hide this share of a tree's cost, the largest costs are capped for a new start.
_PRECISION = 1e-11


class Outcome(NamedTuple):
    tree: Tree | None
    """None if there is none, or if time ran out first."""
    gap: float
    """The most by which another tree can be cheaper."""
    timed_out: bool = False


def solve(
    instance: Instance, excluded: Sequence[int], run: Run, exact: bool, baseline: float = 0
) -> Outcome:
    """`baseline` is added to the costs that the progress bar shows."""
    component, homes = instance.homes(excluded)
    shared = set.intersection(*homes) if homes else {0}
    nodes = np.flatnonzero(np.isin(component, list(shared))).astype(np.int32)
    if not len(nodes):
        return Outcome(None, 0)
    baseline += float(np.delete(instance.prizes, nodes).sum())
    outcome = _solve_reachable(instance.induced(nodes), run, exact, baseline)
    if (tree := outcome.tree) is None:
        return outcome
    edges = [(int(nodes[u]), int(nodes[v])) for u, v in tree.edges]
    return outcome._replace(tree=Tree(nodes[tree.nodes].tolist(), edges))


def _solve_reachable(instance: Instance, run: Run, exact: bool, baseline: float) -> Outcome:
    if (node := _single_node(instance)) is not None:
        return Outcome(Tree([node], []), 0)
    best, cost, bound, current = None, math.inf, 0.0, instance
    while True:
        scaled = Scaled.of(current)
        question, timed_out = Question(scaled, run, exact, baseline), False
        try:
            for _ in PLANNER.solve(question, run):
                pass
        except LimitError:  # the best tree and bound so far outlast the engine
            run.decided_by = run.decided_by or ("search" if run.method == "auto" else run.method)
        except OutOfTime:
            timed_out = True
        if (tree := question.tree(instance.graph.node_count)) is None:
            return Outcome(best, cost - bound, timed_out)
        if (new_cost := instance.cost_of(tree)) <= cost:
            best, cost = tree, new_cost
        rounded = np.count_nonzero(current.prizes) + 2 * len(tree.nodes)
        is_coarse = scaled.is_rounded and rounded * scaled.unit > _PRECISION * cost
        is_final = not (is_coarse and 0 < 4 * cost < current.largest)
        bound = max(bound, scaled.real(question.solver.bound))
        if question.is_proven and (is_final or not cost):
            return Outcome(best, 0)
        if timed_out or is_final:
            return Outcome(best, max(cost - bound, 0), timed_out)
        current = instance.capped(2 * cost)


def _single_node(instance: Instance) -> int | None:
    """A node that is plainly the best tree by itself."""
    if not instance.groups and not instance.prizes.any():
        return int(instance.tolls.argmin())
    common = set.intersection(*map(set, instance.groups)) if instance.groups else None
    prized = np.flatnonzero(instance.prizes).tolist()
    if len(prized) > 1:
        return None
    nodes = set(prized) if common is None else common.intersection(prized or common)
    return min((node for node in nodes if not instance.tolls[node]), default=None)
