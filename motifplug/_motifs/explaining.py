"""What a motif query would do: its hardest question, reduced and priced."""

import bisect
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from motifplug._motifs import queries
from motifplug._motifs.by_edits import EditCosts
from motifplug._motifs.engines.choice import FIRST_STEPS, METHODS, Offer, engine_named, offers
from motifplug._motifs.engines.protocol import Estimate, Task
from motifplug._motifs.engines.search import (
    STEPS_PER_SECOND,
    OutOfSteps,
    lighter,
    try_cover,
    try_find,
)
from motifplug._motifs.instance import Instance
from motifplug._motifs.motif import Motif
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce, relevant_nodes
from motifplug._motifs.solver import Solver
from motifplug._runtime.explanation import Explanation, describe_seconds
from motifplug._runtime.run import WITNESS_OPTIONS, Run

_TASKS = {"lightest_motif": Task.LIGHTEST, "motif_nodes": Task.COVERED}
# An engine that would need longer than this is, in practice, never reached.
_HOPELESS_SECONDS = 86_400


def _explainer(query: Callable[..., object]) -> Callable[..., Explanation]:
    def explain(*args: Any, **kwargs: Any) -> Explanation:
        bound = inspect.signature(query).bind(*args, **kwargs)
        bound.apply_defaults()
        return _explain(query.__name__, **bound.arguments)

    return explain


EXPLAINERS = {
    query.__name__: _explainer(query)
    for query in (
        queries.find_motif,
        queries.max_motif,
        queries.closest_motif,
        queries.lightest_motif,
        queries.min_components,
        queries.motif_nodes,
    )
}


def _explain(
    call: str, graph: Any, motif: Any, color: Any, options: Any, **rest: Any
) -> Explanation:
    slots = Motif.parse(motif)
    costs = EditCosts.of(len(slots), **rest) if call == "closest_motif" else None
    without = WITNESS_OPTIONS if call == "motif_nodes" else ()
    with Run(call, options, METHODS, without=without) as run:
        arguments: dict[str, Any] = rest if costs is None else {"gaps": costs.most_gaps}
        problem = MotifProblem.of(graph, slots, run, color, **arguments)
        solver, task = Solver(run), _TASKS.get(call, Task.FIND)
        solver.vet(problem.instance)
        question = _hardest_question(call, problem, costs, run)
        whole, reduced = problem.instance.graph, reduce(question, run, problem.excluded)
        notes = _describe(call, question)
        if reduced is None:
            notes.append("the reductions alone show that there is no occurrence")
            nodes, edges = whole.node_count, whole.arc_count // 2
            return Explanation(call, "reductions", nodes, edges, 0, 0, 0.0, 0, tuple(notes))
        left = reduced.instance
        if task is Task.COVERED and not solver.searches:
            task = task if task in engine_named(run.method).tasks else Task.FIND
        method, estimate = _choose(task, left, solver, notes)
        return Explanation(
            call,
            method,
            whole.node_count,
            whole.arc_count // 2,
            left.node_count,
            left.graph.arc_count // 2,
            estimate.seconds if estimate.seconds < float("inf") else None,
            estimate.memory,
            tuple(notes),
        )


def _hardest_question(
    call: str, problem: MotifProblem, costs: EditCosts | None, run: Run
) -> Instance:
    """For a query that optimizes, the best outcome that the reductions do not rule out."""
    instance, slots = problem.instance, len(problem.motif)
    counts = range(slots, 0, -1)
    if call == "max_motif":
        ladder = [instance.asking(fill=fill) for fill in counts]
    elif call == "min_components":
        ladder = [replace(instance, components=count) for count in reversed(counts)]
    elif costs is not None:
        size = costs.size or slots
        fills = counts[-size:]
        ladder = [instance.asking(fill=f, gaps=min(size - f, costs.most_gaps)) for f in fills]
    else:
        return instance
    first = bisect.bisect_left(
        ladder, True, key=lambda step: len(relevant_nodes(step, run, problem.excluded)) > 0
    )
    return ladder[min(first, len(ladder) - 1)]


def _describe(call: str, question: Instance) -> list[str]:
    if call not in ("max_motif", "closest_motif", "min_components"):
        return []
    spread = f"{question.components} components" if call == "min_components" else None
    return [
        f"{call} asks several questions; the figures are for {question.fill} slots with at most "
        f"{spread or f'{question.gaps} gaps'}, the best that the reductions leave possible"
    ]


def _choose(
    task: Task, instance: Instance, solver: Solver, notes: list[str]
) -> tuple[str, Estimate]:
    run = solver.run
    if not solver.searches:
        return run.method, solver.named_engine(task, instance).estimate(task, instance, run)
    search = engine_named("search").estimate(task, instance, run)
    if _search_settles_it(task, instance, run):
        notes.append("a short trial of the search settled this question")
        return "search", replace(search, seconds=FIRST_STEPS / STEPS_PER_SECOND)
    if run.method == "search":
        return "search", search
    answers = dict(offers(task, instance, run))
    for name, answer in answers.items():
        said = describe_seconds(answer.estimate.seconds) if isinstance(answer, Offer) else answer
        notes.append(f"{name}: {said}")
    taken = [answer for answer in answers.values() if isinstance(answer, Offer)]
    best = min(taken, key=lambda offer: offer.estimate.seconds, default=None)
    if best is None or best.estimate.seconds > _HOPELESS_SECONDS:
        return "search", search
    trial = describe_seconds(best.search_steps() / STEPS_PER_SECOND)
    notes.append(f"the search goes first, for {trial}, and may settle it sooner")
    return best.engine.name, best.estimate


def _search_settles_it(task: Task, instance: Instance, run: Run) -> bool:
    try:
        if task is Task.LIGHTEST:
            list(lighter(instance, run, FIRST_STEPS))
        elif task is Task.COVERED:
            try_cover(instance, run, FIRST_STEPS)
        else:
            try_find(instance, run, FIRST_STEPS)
    except OutOfSteps:
        return False
    return True
