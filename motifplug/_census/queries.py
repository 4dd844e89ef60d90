"""The public `census` and `orbit_counts`."""

import math
from contextlib import closing
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, one_of, whole_number
from motifplug._base.errors import InputError, LimitError, warn
from motifplug._base.limits import memory_limit, require_memory
from motifplug._base.statistics import Comparison, checked_samples, q_values
from motifplug._census import graphlets
from motifplug._census.check import check_census, check_orbits
from motifplug._census.columns import Columns
from motifplug._census.costs import bytes_for_columns, estimate_columns
from motifplug._census.engines import Enumeration, Formulas, engine_for
from motifplug._census.problem import CensusProblem
from motifplug._census.sharing import Sharing
from motifplug._census.wiring import Wiring
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data

if TYPE_CHECKING:
    import pandas as pd

CENSUS_METHODS = (Formulas.name, Enumeration.name)
MAX_DIRECTED_SIZE = 4

_FOR_LARGER = "count_subgraphs counts one larger pattern, induced or not"
_BYTES_PER_CLASS = 4000
_SECONDS_TO_REWIRE_AN_EDGE = 6e-7
_MOST_TASKS, _MOST_COUNTS_PER_TASK = 256, 2**16


def census(
    graph: GraphLike,
    size: int,
    color: ColorSpec = None,
    edge_color: str | None = None,
    samples: int = 0,
    null: Literal["edges", "colors"] = "edges",
    **options: Unpack[Options],
) -> "pd.DataFrame":
    """Count the connected induced subgraphs of one size, by class, and compare them with chance.

    This is the network-motif analysis of Milo et al. Loops and parallel edges are ignored. Without
    direction or colors only triangles and cliques are visited one by one; otherwise the time
    grows with the number of connected sets of ``size - 1`` nodes.

    Parameters
    ----------
    graph
        Any graph that a query takes. Its direction counts.
    size
        The nodes in a subgraph: 3 to 5, or with direction 3 or 4.
    color, edge_color
        The attributes that tell classes apart; None ignores them. Several colors count as their
        set, and no color is a kind of its own.
    samples
        How many random graphs to count in. No p-value can be below ``1 / (samples + 1)``.
    null
        ``"edges"`` rewires the edges. Each node keeps its colors, and its number of in-arcs,
        out-arcs and mutual pairs of each color. ``"colors"`` keeps the edges, and shuffles the
        colors among the nodes and among the edges.
    **options
        `method`, `exclude`, `seed`, `timeout`, `threads`, `executor` and `progress`.

    Returns
    -------
    pandas.DataFrame
        A row for each class that occurs, the most frequent first: `pattern` (a NetworkX graph),
        `text` and `count` (node sets). With `samples` also `mean`, `std`, `z_score`, `p_over`,
        `p_under`, `q_over` and `q_under`; ``attrs["seed"]`` then repeats them.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.census(nx.DiGraph(["ab", "bc", "ac", "cd"]), 3)[["text", "count"]]
                 text  count
    0       0->1 1->2      2
    1  0->1 0->2 1->2      1
    """
    size, samples = _checked_size("census", size, 3), checked_samples(samples, 0)
    rewires = one_of("null", null, ("edges", "colors")) == "edges"
    if not rewires and color is None and edge_color is None:
        raise InputError("null='colors' shuffles colors; give color= or edge_color=")
    if not rewires and not samples:
        warn("null has no effect without samples")
    with Run("census", options, CENSUS_METHODS, without=WITNESS_OPTIONS) as run:
        problem = _problem(graph, size, color, edge_color, run)
        wiring = problem.wiring
        engine = engine_for(wiring.coding, run.method, memory_limit() // _BYTES_PER_CLASS)
        if run.method not in ("auto", engine.name):
            raise InputError("method='formulas' takes no direction or colors; use 'search'")
        if run.rehearsal:
            cost = engine.estimate(wiring, run.control)
            drawing = rewires * len(wiring.ends) * _SECONDS_TO_REWIRE_AN_EDGE
            seconds = cost.seconds + samples * (cost.seconds + drawing)
            run.announce(engine.name, wiring.adjacency(), seconds, cost.memory, cost.note)
        counts = engine.count(wiring, Sharing.of(run))
        require_memory(
            _BYTES_PER_CLASS * len(counts), f"{len(counts):,} classes", "use fewer colors"
        )
        codes = sorted(counts, key=lambda code: (-counts[code], code))
        table = _described(problem, codes, run) | {"count": [counts[code] for code in codes]}
        check_census(wiring, counts, run.control)
        if samples:
            # A sample's classes never become rows, so it may have more of them.
            unlimited = engine_for(wiring.coding, run.method)
            sampling = _Sampling(wiring, unlimited, rewires, run.next_seed(), codes)
            table |= _compared(sampling, table["count"], samples, run)
        frame = _frame(table)
        frame.attrs.update({"samples": samples, "null": null, "seed": run.seed} if samples else {})
        return frame


def orbit_counts(graph: GraphLike, size: int = 4, **options: Unpack[Options]) -> "pd.DataFrame":
    """Count, for each node, the graphlets that hold it in each position.

    Direction, loops and parallel edges are ignored. Only triangles and cliques are visited one by
    one, and the memory is linear in the edges and triangles.

    Parameters
    ----------
    graph
        Any graph that a query takes.
    size
        The nodes in the largest graphlets: 4, for 15 orbits, or 5, for 73.
    **options
        `exclude`, `timeout`, `threads`, `executor` and `progress`.

    Returns
    -------
    pandas.DataFrame
        Node keys by orbits, which are numbered as by Przulj and ORCA. A column with a count beyond
        64 bits holds Python's integers.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.orbit_counts(nx.star_graph(4)).loc[0, [0, 2, 7]].tolist()
    [4, 6, 4]
    """
    import pandas as pd

    size = _checked_size("orbit_counts", size, 4)
    with Run("orbit_counts", options, [Formulas.name], without=WITNESS_OPTIONS) as run:
        data = _pulled(graph, None, None, run)
        run.about(data.undirected)
        data = _without_excluded(data, run)
        adjacency, orbits = data.undirected, graphlets.orbits_up_to(size)

        def count(columns: Columns) -> list[Any]:
            return [columns.combined(orbit.form, graphlets.DIVISOR) for orbit in orbits]

        if run.rehearsal:
            cost = estimate_columns(adjacency, size, count, run.control)
            run.announce(Formulas.name, adjacency, cost.seconds, cost.memory, cost.note)
        require_memory(bytes_for_columns(adjacency, size), "the orbits", "use a part of the graph")
        counts = count(Columns(adjacency, Sharing.of(run)))
        check_orbits(adjacency.degrees(), orbits, counts, size)
        index = pd.Index(list(data.keys), name="node", tupleize_cols=False)
        return pd.DataFrame(dict(enumerate(counts)), index, copy=False)


def _checked_size(call: str, size: int, least: int) -> int:
    if (size := whole_number("size", size, least)) > graphlets.MAX_SIZE:
        raise LimitError(
            f"{call} takes a size of at most {graphlets.MAX_SIZE}, not {size}; {_FOR_LARGER}"
        )
    return size


def _pulled(graph: GraphLike, color: ColorSpec, edge_color: str | None, run: Run) -> GraphData:
    return pull_data(graph, PullRequest(color, None, edge_color, run.display, control=run.control))


def _without_excluded(data: GraphData, run: Run) -> GraphData:
    if excluded := run.excluded_nodes(data):
        return data.induced(np.delete(np.arange(data.node_count), excluded).tolist())
    return data


def _problem(
    graph: GraphLike, size: int, color: ColorSpec, edge_color: str | None, run: Run
) -> CensusProblem:
    data = _pulled(graph, color, edge_color, run)
    run.about(data)
    if data.directed and size > MAX_DIRECTED_SIZE:
        raise LimitError(
            f"with direction, census takes a size of at most {MAX_DIRECTED_SIZE}, not {size}; "
            f"an undirected graph may have size {graphlets.MAX_SIZE}, and {_FOR_LARGER}"
        )
    attribute = None if color is None else str(color if isinstance(color, str) else OWN_COLORS)
    return CensusProblem.of(_without_excluded(data, run), size, attribute, edge_color)


def _described(problem: CensusProblem, codes: list[int], run: Run) -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = {"pattern": [], "text": []}
    for code in codes:
        run.check()
        for column, value in zip(table.values(), problem.describe(code), strict=True):
            column.append(value)
    return table


class _Sampling(NamedTuple):
    wiring: Wiring
    engine: Formulas | Enumeration
    rewires: bool
    seed: int
    codes: list[int]


def _compared(
    sampling: _Sampling, observed: list[int], samples: int, run: Run
) -> dict[str, list[Any]]:
    comparisons = [Comparison(count) for count in observed]
    step = max(1, min(samples // _MOST_TASKS, _MOST_COUNTS_PER_TASK // max(len(observed), 1)))
    tasks = (range(first, min(first + step, samples)) for first in range(0, samples, step))
    run.stage("sampling", samples)
    with closing(run.map(_count_samples, sampling, tasks)) as parts:
        for part in parts:
            for counts in part:
                for comparison, count in zip(comparisons, counts, strict=True):
                    comparison.add(count)
            run.advance(len(part))
    summaries = [comparison.summary() for comparison in comparisons]
    table = {name: [each[name] for each in summaries] for name in ("mean", "std")}
    table["z_score"] = [
        (count - mean) / std if std else math.nan
        for count, mean, std in zip(observed, table["mean"], table["std"], strict=True)
    ]
    table |= {name: [each[name] for each in summaries] for name in ("p_over", "p_under")}
    return table | {f"q_{side}": q_values(table[f"p_{side}"]) for side in ("over", "under")}


def _count_samples(sampling: _Sampling, samples: range, control: Control) -> list[list[int]]:
    wiring, engine, rewires, seed, codes = sampling
    rows = []
    for sample in samples:
        control.check()
        drawn = wiring.rewired(seed, sample, control) if rewires else wiring.recolored(seed, sample)
        counts = engine.count(drawn, Sharing(control))
        rows.append([counts.get(code, 0) for code in codes])
    return rows


def _frame(table: dict[str, list[Any]]) -> "pd.DataFrame":
    import pandas as pd

    # NumPy would take each graph for a row of nodes.
    patterns = np.fromiter(table["pattern"], object, len(table["pattern"]))
    counts = np.array(
        table["count"], np.int64 if max(table["count"], default=0) < 2**63 else object
    )
    texts = pd.Series(table["text"], dtype=str)
    return pd.DataFrame(table | {"pattern": patterns, "text": texts, "count": counts})
