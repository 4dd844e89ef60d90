"""Counts a pattern's mappings, or its copies."""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.limits import require_memory
from motifplug._census.graphlets import MAX_SIZE
from motifplug._patterns.distinct import seen_copies
from motifplug._patterns.query import PatternQuery
from motifplug._runtime.run import Run
from motifplug._subgraphs import solver
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.formulas import Formulas
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.engines.tables import IsoTriple
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.per_node import counts_per_node
from motifplug._subgraphs.relations import loose_pairs
from motifplug._subgraphs.symmetry import mappings_per_copy, symmetry_of

# Each forbidden pair doubles the counts that the formulas must make.
_MOST_PAIRS = 4

# Python's ints: the total alone, or one for each host node.
Counts: TypeAlias = NDArray[Any]


def count_mappings(query: PatternQuery, order: Order | None, run: Run, *, per_node: bool) -> Counts:
    if (pairs := loose_pairs(query)) and _counts_by_difference(query, len(pairs), order, run):
        # All mappings, less those that have the edge.
        rest = replace(query, forbidden=tuple(pair for pair in query.forbidden if pair != pairs[0]))
        counts = count_mappings(rest, order, run, per_node=per_node)
        if counts.any():
            counts -= count_mappings(rest.with_edge(*pairs[0]), order, run, per_node=per_node)
        return counts
    instance = Instance.of(query, run.control)
    if per_node:
        return np.array(counts_per_node(instance, order, run), object)
    return np.array([solver.count(Question(instance, Goal.COUNT, run, order), run)], object)


def _counts_by_difference(query: PatternQuery, pairs: int, order: Order | None, run: Run) -> bool:
    """Neither the DP nor the formulas can keep nodes apart."""
    if run.method != "auto":
        return issubclass(PLANNER[run.method], IsoTriple | Formulas)
    is_plain = not (query.directed or any(query.node_labels) or any(query.edge_labels))
    is_small = query.pattern.node_count <= MAX_SIZE and pairs <= _MOST_PAIRS
    return is_plain and is_small and order is None


def count_copies(query: PatternQuery, order: Order | None, run: Run, *, per_node: bool) -> Counts:
    symmetry = symmetry_of(query, run.control)
    if (each := mappings_per_copy(query, symmetry, run.control)) is not None:
        return count_mappings(query, order, run, per_node=per_node) // each
    instance = replace(Instance.of(query, run.control), floors=symmetry.floors)
    question = Question(instance, Goal.SOME_MAPPINGS, run, order, seen_copies(query.pattern))
    question.limit, held = None, np.zeros(query.host.node_count, np.int64)
    for batch in solver.mappings(question, run):
        if per_node:
            np.add.at(held, batch, 1)
        if question.seen.bytes > 2**24:
            advice = "count the mappings, or give alike parts of the pattern equal conditions"
            require_memory(3 * question.seen.bytes, "telling the copies apart", advice)
    return held if per_node else np.array([len(question.seen)])
