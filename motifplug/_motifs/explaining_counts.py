"""What `count_motif` and `motif_significance` would do."""

from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from motifplug._base.arguments import one_of, whole_number
from motifplug._motifs import algebraic_count as algebra
from motifplug._motifs import counting, significance
from motifplug._motifs.census import SECONDS_PER_STEP, STEPS_PER_TASK, Census
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._native.counting import counting as native
from motifplug._runtime.explanation import Explanation
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

# For each arc of one sample: the time to shuffle or to rewire, and the memory to rewire.
_SECONDS_PER_ARC = {"colors": 2e-9, "edges": 3e-7}
_REWIRING_BYTES_PER_ARC = 40


def explain_count(
    graph: GraphLike,
    motif: MotifLike,
    unit: str = "sets",
    *,
    color: ColorSpec = "color",
    **options: Unpack[Options],
) -> Explanation:
    slots = Motif.parse(motif)
    with Run("count_motif", options, counting.METHODS, without=WITNESS_OPTIONS) as run:
        trees = counting.counts_trees(unit, run)
        problem = MotifProblem.of(graph, slots, run, color)
        if (census := counting.reduced_census(problem, run)) is None:
            return _nothing_to_count(problem, run)
        primes = counting.primes_for_trees(census) if trees else []
        if run.method == "sieve" and (reason := algebra.refusal(census)):
            raise reason
        plan = _enumeration(problem, census, primes, run)
        is_offered = trees and run.method == "auto" and not algebra.refusal(census)
        if run.method == "sieve" or (is_offered and plan.seconds is None):
            seconds = len(primes) * algebra.steps_per_prime(census) * SECONDS_PER_STEP
            notes = ("the search goes first, and may finish sooner",) if is_offered else ()
            memory = algebra.memory(census)
            return replace(plan, method="sieve", seconds=seconds, memory=memory, notes=notes)
        return plan


def explain_significance(
    graph: GraphLike,
    motif: MotifLike,
    samples: int = 1000,
    null: str = "colors",
    *,
    color: ColorSpec = "color",
    **options: Unpack[Options],
) -> Explanation:
    slots, samples = Motif.parse(motif), whole_number("samples", samples, 1)
    per_arc = _SECONDS_PER_ARC[one_of("null", null, tuple(_SECONDS_PER_ARC))]
    with Run("motif_significance", options, significance.METHODS, without=WITNESS_OPTIONS) as run:
        problem = significance.whole_problem(graph, slots, run, color)
        if (census := significance.whole_census(problem)) is None:
            return _nothing_to_count(problem, run)
        plan, arcs = _enumeration(problem, census, [], run), census.graph.arc_count
        note = f"the count is repeated in {samples:,} samples, which need the whole graph"
        return replace(
            plan,
            seconds=plan.seconds and (plan.seconds + per_arc * arcs) * (samples + 1),
            memory=plan.memory + (_REWIRING_BYTES_PER_ARC * arcs if null == "edges" else 0),
            notes=(*plan.notes, note),
        )


EXPLAINERS: dict[str, Callable[..., Explanation]] = {
    "count_motif": explain_count,
    "motif_significance": explain_significance,
}


def _nothing_to_count(problem: MotifProblem, run: Run) -> Explanation:
    whole = problem.instance.graph
    note = "the reductions alone show that the count is 0"
    return Explanation(
        run.call, "reductions", whole.node_count, whole.arc_count // 2, 0, 0, 0.0, 0, (note,)
    )


def _enumeration(problem: MotifProblem, census: Census, primes: list[int], run: Run) -> Explanation:
    left = census.graph
    is_short = native.enumerate_sets(census, primes, 0, 1, STEPS_PER_TASK, run.control) is not None
    note = "a short trial finished the count" if is_short else "the time grows with the count"
    return replace(
        _nothing_to_count(problem, run),
        method="search",
        nodes_left=left.node_count,
        edges_left=left.arc_count // 2,
        seconds=STEPS_PER_TASK * SECONDS_PER_STEP if is_short else None,
        memory=(48 + 4 * census.size) * left.node_count + 4 * left.arc_count,
        notes=(note,),
    )
