"""Whether a motif occurs more or less often than chance would have it."""

import statistics
from contextlib import closing
from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, one_of, whole_number
from motifplug._base.limits import require_memory
from motifplug._motifs.census import SECONDS_PER_STEP, STEPS_PER_TASK, Census, Count
from motifplug._motifs.counting import PLANNER
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

_BYTES_PER_SAMPLE = 48
_MOST_TASKS = 256
_LEAST_ARCS_PER_TASK = 50_000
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
    samples: int = 1000,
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
    slots, samples = Motif.parse(motif), whole_number("samples", samples, 1)
    rewiring = one_of("null", null, ("colors", "edges")) == "edges"
    require_memory(_BYTES_PER_SAMPLE * samples, f"{samples:,} samples", "ask for fewer")
    with Run("motif_significance", options, ["search"], without=WITNESS_OPTIONS) as run:
        census = _whole_census(graph, slots, run, color)
        observed = 0 if census is None else next(PLANNER.solve(Count(census, []), run))[0]
        counts = [0] * samples if census is None else _null_counts(census, rewiring, samples, run)
        return Significance(
            observed,
            mean=sum(counts) / samples,
            std=statistics.stdev(counts) if samples > 1 else 0.0,
            p_over=(sum(count >= observed for count in counts) + 1) / (samples + 1),
            p_under=(sum(count <= observed for count in counts) + 1) / (samples + 1),
            samples=samples,
            null=null,
            seed=run.seed,
        )


def _whole_census(graph: GraphLike, motif: Motif, run: Run, color: ColorSpec) -> Census | None:
    # Both null models move nodes without a slot too. Allowing a gap makes the pull keep them.
    problem = MotifProblem.of(graph, motif, run, color, gaps=1)
    run.about(problem.instance.graph)
    kept = np.delete(np.arange(problem.instance.node_count, dtype=np.int32), problem.excluded)
    return Census.of(problem.instance.induced(kept))


def _null_counts(census: Census, rewiring: bool, samples: int, run: Run) -> list[int]:
    seconds, memory = (cost * census.graph.arc_count for cost in (_SHUFFLING, _REWIRING)[rewiring])
    seconds = samples * (seconds + STEPS_PER_TASK * SECONDS_PER_STEP)
    note = f"the count is repeated in {samples:,} samples, which need the whole graph"
    run.announce("search", census.graph, seconds, memory + 64 * census.graph.node_count, note)
    step = max(1, samples // _MOST_TASKS, _LEAST_ARCS_PER_TASK // (census.graph.arc_count + 1000))
    tasks = (range(first, min(first + step, samples)) for first in range(0, samples, step))
    counts: list[int] = []
    run.stage("sampling", samples)
    with closing(run.map(_count_samples, (census, rewiring, run.next_seed()), tasks)) as parts:
        for part in parts:
            counts += part
            run.advance(len(part))
    return counts


def _count_samples(shared: tuple[Census, bool, int], samples: range, control: Control) -> list[int]:
    return native.sample_counts(*shared, samples, control)
