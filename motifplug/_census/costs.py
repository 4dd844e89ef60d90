"""What the columns cost on a graph, in linear time and roughly."""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from motifplug._census.columns import COLUMNS_UP_TO, Columns
from motifplug._census.sharing import Sharing
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import Estimate

SECONDS_PER_STEP = 1.5e-9


def estimate_columns(
    graph: Adjacency, size: int, use: Callable[[Columns], object], control: Control
) -> Estimate:
    """`use` is tried on a small clique, to see which passes it asks for."""
    trial = Columns(_clique(), Sharing(control))
    use(trial)
    degrees = np.sort(graph.degrees()).astype(float)
    # As in a random graph with these degrees.
    share_above = 1 - np.cumsum(degrees) / max(graph.arc_count, 1)
    higher = np.arange(len(degrees))[::-1]
    above = np.minimum(degrees * share_above, higher)
    density = np.minimum(1, 2 * above / (higher + 1))
    wedges, triangles = (above * degrees).sum(), (above**2 * density).sum() / 2
    cliques = (above**3 * density**3).sum() / 6
    steps = {
        "triangles": wedges / 2 + 4 * triangles,
        "cliques": wedges / 2 + (above**2 * density * (2 + above / 64)).sum(),
        "squares": 2 * wedges,
        "pentagons": wedges * (above**2).sum() / max(above.sum(), 1) / 2,
        "pairs": (degrees[:-2] ** 2).sum() + 72 * triangles**2 / max(graph.arc_count, 1),
        "links": 300 * triangles + cliques * (60 + above.max(initial=0) / 8),
    }
    columns = COLUMNS_UP_TO[size]
    total = sum(map(steps.__getitem__, trial.passes)) + (8 + columns / 2) * graph.arc_count
    memory = bytes_for_columns(graph, size) + 12 * triangles * ("pairs" in trial.passes)
    note = "only triangles and cliques are visited one by one"
    return Estimate(float(total) * SECONDS_PER_STEP, float(memory), note)


def bytes_for_columns(graph: Adjacency, size: int) -> int:
    columns = COLUMNS_UP_TO[size]
    return 24 * columns * graph.node_count + (24 + 2 * columns) * graph.arc_count


@functools.cache
def _clique() -> Adjacency:
    tails, heads = np.array(list(itertools.combinations(range(6), 2)), np.int32).T.copy()
    return Adjacency.from_edges(6, tails, heads, both_ways=True)
