"""What the error bounds and the running time of the deciders rest on."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import Run
from motifplug._trees.engines import PLANNER
from motifplug._trees.engines import decider as deciders
from motifplug._trees.engines.question import Copies, Question
from motifplug._trees.engines.splitting import Splitter, bipartition
from motifplug._trees.minimal_trees import rooted_trees
from motifplug._trees.problem import TreeProblem
from tests.trees.cases import out_tree


def problem_of(host, pattern):
    """Undirected, and with nothing narrowed away."""
    tails, heads = np.array(host.edges, np.int32).T.copy()
    arcs = Adjacency.from_edges(len(host), tails, heads, both_ways=True)
    anywhere = [np.ones(len(host), np.bool_)] * len(pattern)
    return TreeProblem.of(arcs, arcs, list(pattern.edges), anywhere)


def decider_of(method, tree):
    """It looks for the images of node 0 in the tree itself, with an error of 1e-9."""
    run = Run("test", {})
    return PLANNER[method](Question(problem_of(tree, tree), Copies(run)), run)


def first_task(decider, seed):
    hits = np.zeros(decider.problem.n, np.uint8)
    decider.task(0, seed, hits, Control())
    return hits > 0


def test_no_move_of_one_item_improves_a_bipartition():
    rng = random.Random(1)
    for _ in range(300):
        weights = {item: rng.randrange(9) for item in range(rng.randrange(7))}
        first, second = bipartition(weights)
        gap = sum(map(weights.get, first)) - sum(map(weights.get, second))
        assert all(abs(gap - 2 * weights[item]) >= abs(gap) for item in first)
        assert all(abs(gap + 2 * weights[item]) >= abs(gap) for item in second)


def test_each_split_of_find_tree_is_balanced_and_succeeds_as_often_as_the_paper_needs():
    for k in range(2, 9):
        for depths, target in itertools.product(rooted_trees(k, k), range(k)):
            tree = out_tree(depths)
            calls = Splitter(problem_of(tree, tree), target).calls
            assert sorted(call.free_node for call in calls if call.weight == 1) == list(range(k))
            for call in (call for call in calls if call.weight > 1):
                assert min(calls[call.white].weight, calls[call.black].weight) >= call.weight // 3
                assert call.success >= 1 - 1 / math.e


@pytest.mark.parametrize("kind", ["find-tree", "color-coding", "sieve"])
def test_one_task_hits_as_often_as_the_error_bound_assumes(kind, monkeypatch):
    """Each end of a lone path of 7 nodes lies in exactly one copy; the rest lie in none."""
    monkeypatch.setattr(deciders, "TASK_SECONDS", 0)
    decider = decider_of(kind, nx.path_graph(7))
    hits = np.array([first_task(decider, seed) for seed in range(400)])
    promised = 1 - 1e-9 ** (1 / (decider._rounds(Control()) - 1))
    rate = hits[:, [0, 6]].mean()
    assert not hits[:, 1:6].any()
    assert rate > promised - 0.06
    assert rate < 1


def test_the_sieve_does_not_cancel_the_symmetric_copies_of_a_tree():
    for tree in nx.nonisomorphic_trees(9):
        decider = decider_of("sieve", tree)
        assert any(first_task(decider, seed)[0] for seed in range(4))
