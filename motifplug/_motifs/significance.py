"""Whether a motif occurs more or less often than chance would have it."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, one_of
from motifplug._base.errors import OutOfTime
from motifplug._base.statistics import Comparison, checked_samples
from motifplug._motifs.counting import PLANNER
from motifplug._motifs.kinded_graph import SECONDS_PER_STEP, STEPS_PER_TASK, Count, KindedGraph
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

_SAMPLES = 1000
_MOST_TASKS = 256
# In nodes and arcs. A task holds all its samples at once.
_LEAST_PER_TASK, _MOST_PER_TASK = 50_000, 2**22
# For each arc of one sample: the time and bytes to shuffle, and to rewire.
_SHUFFLING, _REWIRING = (2e-9, 8), (3e-7, 48)


@dataclass(frozen=True)
class Significance:
    """A motif's count, beside its counts in random graphs.

    Attributes
    ----------
    observed
        The number of node sets in the graph itself.
    mean, std
        The mean and the standard deviation of that number over the samples.
    p_over, p_under
        ``(r + 1) / (samples + 1)``, where r samples had at least (`p_over`) or at most
        (`p_under`) the observed count. A small `p_over` says that the motif is enriched.
    samples, null, seed
        What it takes to repeat the test.
    """

    observed: int
    mean: float
    std: float
    p_over: float
    p_under: float
    samples: int
    null: str
    seed: int

    @property
    def z_score(self) -> float | None:
        """How many standard deviations `observed` lies above the mean; None if all samples tie."""
        return (self.observed - self.mean) / self.std if self.std else None


def motif_significance(
    graph: GraphLike,
    motif: MotifLike,
    samples: int = _SAMPLES,
    null: Literal["colors", "edges"] = "colors",
    *,
    color: ColorSpec = OWN_COLORS,
    **options: Unpack[Options],
) -> Significance:
    """Compare the number of node sets that match a motif with that in random graphs.

    Parameters
    ----------
    graph, motif, color
        As for `find_motif`.
    samples
        How many random graphs to count in. No p-value can be below ``1 / (samples + 1)``.
    null
        ``"colors"`` keeps the edges, and shuffles whole color sets among all nodes, colored or
        not. ``"edges"`` keeps each node's colors and degree, and rewires the edges.
    **options
        `exclude`, `seed`, `timeout`, `threads`, `executor` and `progress`. Excluded nodes are
        removed before anything is shuffled.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> pairs = nx.Graph((2 * i, 2 * i + 1) for i in range(20))
    >>> colors = {node: "ab"[node % 2] for node in pairs}
    >>> test = mp.motif_significance(pairs, ["a", "b"], samples=99, color=colors, seed=1)
    >>> test.observed, test.p_over
    (20, 0.01)
    """
    slots, model = Motif.parse(motif), _NullModel.of(samples, null)
    with _run_of(options) as run:
        test = _Test.of(graph, slots, run, color)
        if test.kinded is not None:
            _announce(test.kinded, model, run)
            _sample([test], model, run.next_seed(), run)
        return test.result(model, run.seed)


def significance_of_each(
    graph: GraphLike, motifs: Sequence[Motif], arguments: Mapping[str, Any], batch: Run
) -> list[Significance | Exception]:
    """What `motif_significance` would return or raise for each motif, from one set of samples.

    A motif's timeout covers its own counts and the drawing, but not the other motifs' counts.
    """
    options: Any = {**arguments, "threads": batch.threads, "executor": batch.executor}
    options["progress"] = False
    if options.get("seed") is None:
        options["seed"] = batch.seed
    model = _NullModel.of(options.pop("samples", _SAMPLES), options.pop("null", "colors"))
    tests: list[_Test | Exception] = []
    for motif in motifs:
        try:
            with _run_of(options) as run:
                tests.append(test := _Test.of(graph, motif, run, OWN_COLORS))
                if (seconds := run.control.seconds_left) is not None:
                    test.seconds_left = seconds
        except Exception as failure:  # it costs no other motif its answer
            tests.append(failure)
    with _run_of(options) as run:
        _sample([test for test in tests if isinstance(test, _Test)], model, run.next_seed(), batch)
    return [
        test if isinstance(test, Exception) else test.result_or_timeout(model, run.seed)
        for test in tests
    ]


def _run_of(options: Options) -> Run:
    return Run("motif_significance", options, ["search"], without=WITNESS_OPTIONS)


class _NullModel(NamedTuple):
    samples: int
    null: str

    @staticmethod
    def of(samples: int, null: str) -> "_NullModel":
        return _NullModel(checked_samples(samples, 1), one_of("null", null, ("colors", "edges")))


@dataclass
class _Test:
    kinded: KindedGraph | None
    """None if every count is 0."""
    comparison: Comparison
    seconds_left: float = math.inf

    @staticmethod
    def of(graph: GraphLike, motif: Motif, run: Run, color: ColorSpec) -> "_Test":
        # Both null models move nodes without a slot too.
        problem = MotifProblem.of(graph, motif, run, color, whole=True)
        run.about(problem.instance.graph)
        kept = np.delete(np.arange(problem.instance.node_count, dtype=np.int32), problem.excluded)
        kinded = KindedGraph.of(problem.instance.induced(kept))
        observed = 0 if kinded is None else next(PLANNER.solve(Count(kinded, []), run))[0][0]
        return _Test(kinded, Comparison(observed))

    def result(self, model: _NullModel, seed: int) -> Significance:
        if self.kinded is None:
            return Significance(0, 0.0, 0.0, 1.0, 1.0, *model, seed)
        observed, summary = self.comparison.observed, self.comparison.summary()
        return Significance(observed, **summary, samples=model.samples, null=model.null, seed=seed)

    def result_or_timeout(self, model: _NullModel, seed: int) -> Significance | Exception:
        is_short = self.kinded is not None and self.comparison.samples < model.samples
        return OutOfTime() if is_short else self.result(model, seed)


def _announce(kinded: KindedGraph, model: _NullModel, run: Run) -> None:
    graph, costs = kinded.graph, _REWIRING if model.null == "edges" else _SHUFFLING
    seconds, memory = (cost * graph.arc_count for cost in costs)
    seconds = model.samples * (seconds + STEPS_PER_TASK * SECONDS_PER_STEP)
    note = f"the count is repeated in {model.samples:,} samples, which need the whole graph"
    run.announce("search", graph, seconds, memory + 64 * graph.node_count, note)


def _sample(tests: Sequence[_Test], model: _NullModel, seed: int, run: Run) -> None:
    """Add the samples' counts to each test, for as long as it has time left."""
    counted = [(test, test.kinded) for test in tests if test.kinded is not None]
    if not counted:
        return
    graph, samples = counted[0][1].graph, model.samples
    shared = [replace(kinded, graph=graph) for _, kinded in counted], model.null == "edges", seed
    items = graph.node_count + graph.arc_count + 1000
    step = max(1, min(samples // _MOST_TASKS, _MOST_PER_TASK // items), _LEAST_PER_TASK // items)

    def tasks() -> Iterator[tuple[range, list[float]]]:
        for first in range(0, samples, step):
            if max(budgets := [test.seconds_left for test, _ in counted]) <= 0:
                return
            yield range(first, min(first + step, samples)), budgets

    # With threads to spare, a motif's time passes on several at once.
    pace = min(1, len(counted) / run.threads)
    run.stage("sampling", samples)
    with closing(run.map(_count_samples, shared, tasks())) as parts:
        for part in parts:
            for (test, _), (counts, seconds) in zip(counted, part, strict=True):
                test.seconds_left = test.seconds_left - pace * seconds if counts else 0
                for count in counts:
                    test.comparison.add(count)
            run.advance(step)


def _count_samples(
    shared: tuple[list[KindedGraph], bool, int], task: tuple[range, list[float]], control: Control
) -> list[tuple[list[int], float]]:
    """For each motif its counts, or none if its time ran out, and the seconds that they took."""
    (motifs, rewiring, seed), (samples, budgets) = shared, task
    answers: list[tuple[list[int], float]] = [([], 0.0)] * len(motifs)
    started = time.perf_counter()
    with suppress(OutOfTime):
        limit = _within(max(budgets), control)
        drawn = native.Samples(motifs[0].graph, rewiring, seed, samples, limit)
        drawing = time.perf_counter() - started
        for place, (kinded, budget) in enumerate(zip(motifs, budgets, strict=True)):
            started = time.perf_counter()
            with suppress(OutOfTime):
                counts = drawn.count(kinded, _within(budget - drawing, control))
                answers[place] = counts, drawing + time.perf_counter() - started
    control.check()
    return answers


def _within(seconds: float, control: Control) -> Control:
    limited = Control(seconds, control)
    limited.on_poll = control.on_poll
    limited.check()
    return limited
