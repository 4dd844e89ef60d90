"""How many mappings hold each node: by formulas, by listing them, or by a count for each node."""

from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes
from motifplug._base.errors import InputError
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.search import Search
from motifplug._runtime.planner import LONGEST_TURN
from motifplug._runtime.run import Run
from motifplug._subgraphs import solver
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.formulas import Formulas
from motifplug._subgraphs.engines.question import Goal, Outcome, Question
from motifplug._subgraphs.instance import Instance, Kind

# To set up one count takes about as long as to list so many mappings.
_MAPPINGS_PER_COUNT = 5000
_BATCH, _MOST_TASKS = 8192, 256


def counts_per_node(instance: Instance, order: Order | None, run: Run) -> list[int]:
    counts = np.zeros(instance.host.node_count, object)
    question = Question(instance, Goal.COUNT, run, order)
    if question.filter() and question.usable is not None:
        counts[question.usable] = _for_usable(question, question.usable, run)
    return list(map(int, counts))


def _for_usable(question: Question, usable: Nodes, run: Run) -> NDArray[Any]:
    if run.method in ("auto", Formulas.name):
        try:
            formulas = Formulas(question, run)
        except InputError:
            if run.method != "auto":
                raise
        else:
            cost = formulas.estimate()
            run.announce(formulas.name, question.graph, cost.seconds, cost.memory, cost.note)
            return formulas.per_node()
    # The whole count shows which engine suits, and whether the mappings are few enough to list.
    for _ in PLANNER.solve(question, run):
        pass
    if not question.total or run.rehearsal:
        return np.zeros(len(usable), np.int64)
    method = run.decided_by or run.method
    if method == "search" and question.total <= _MAPPINGS_PER_COUNT * len(usable):
        return _listed(question, run)[usable]
    shared = question.instance, question.given_order, method
    tasks = np.array_split(usable, min(len(usable), _MOST_TASKS))
    counts: list[int] = []
    run.stage("nodes", len(usable))
    with closing(run.map(_count_at_each, shared, tasks)) as parts:
        for part in parts:
            counts += part
            run.advance(len(part))
    return np.array(counts, object)


def _listed(question: Question, run: Run) -> NDArray[np.int64]:
    counts = np.zeros(question.instance.host.node_count, np.int64)
    search = Search(question.problem, run.control, Goal.ALL_MAPPINGS)
    while True:
        run.check()
        outcome, nodes = search.advance(LONGEST_TURN, _BATCH)
        np.add.at(counts, np.asarray(nodes, np.intp), 1)
        if outcome == Outcome.FINISHED:
            return counts


def _count_at_each(
    shared: tuple[Instance, Order | None, str], nodes: Nodes, control: Control
) -> list[int]:
    instance, order, method = shared
    counts = [0] * len(nodes)
    with Run("count_subgraphs", {"method": method, "threads": 1}, PLANNER) as run:
        for place, number in enumerate(instance.kind_of):
            kind = instance.kinds[number]
            fits = np.isin(nodes, nodes if kind.candidates is None else kind.candidates)
            kind_of = [*instance.kind_of]
            kind_of[place] = len(instance.kinds)
            for i in np.flatnonzero(fits).tolist():
                kinds = [*instance.kinds, Kind(nodes[i : i + 1], kind.degree, len(instance.kinds))]
                pinned = replace(instance, kind_of=kind_of, kinds=kinds)
                counts[i] += solver.count(Question(pinned, Goal.COUNT, run, order), run)
    return counts
