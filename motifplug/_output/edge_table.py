"""The edges of a ranking, each under the first witness that uses it."""

from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from motifplug._base.errors import InputError
from motifplug._model.result import Result, name_of
from motifplug._model.text import Table, frame_of
from motifplug.adapters._storing.question import Question

if TYPE_CHECKING:
    import pandas as pd


class UsedEdge(NamedTuple):
    source: Hashable
    target: Hashable
    first: int
    uses: int


def ranked_edges(result: Result) -> "pd.DataFrame":
    """List the edges of all witnesses by the first that uses them, as PathLinker does for paths.

    Returns
    -------
    DataFrame
        `source` and `target` are keys, beside `source_name` and `target_name`. `witness` is the
        rank of the first witness with the edge, from 1, and `cost` is that witness's. `uses` counts
        the witnesses that have it. Where direction was ignored, an edge and its reverse are one.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.DiGraph(["ra", "at", "ab", "bt"])
    >>> table = mp.ranked_edges(mp.find_path(g, None, "r", "t", limit=None))
    >>> table[["source", "target", "witness", "uses"]].values.tolist()
    [['r', 'a', 1, 2], ['a', 't', 1, 1], ['a', 'b', 2, 1], ['b', 't', 2, 1]]
    """
    if not isinstance(result, Result):
        raise InputError(f"ranked_edges takes the Result of a query, not {type(result).__name__}")
    types = {"source": object, "target": object, "witness": "int64", "uses": "int64"}
    return frame_of(edge_table(result), types)


def edge_table(result: Result) -> Table:
    rows = [
        (
            u,
            v,
            first,
            result.witnesses[first - 1].cost,
            uses,
            name_of(result, u),
            name_of(result, v),
        )
        for u, v, first, uses in used_edges(result)
    ]
    header = ("source", "target", "witness", "cost", "uses", "source_name", "target_name")
    return Table(header, rows)


def used_edges(result: Result, top: int | None = None) -> list[UsedEdge]:
    is_directed = Question.answered_by(result, None).follows_arcs is not False
    firsts: dict[tuple[Hashable, Hashable], int] = {}
    uses: Counter[tuple[Hashable, Hashable]] = Counter()
    for rank, witness in enumerate(result.witnesses[:top], 1):
        for u, v in witness.edges:
            edge = (v, u) if not is_directed and (v, u) in firsts else (u, v)
            firsts.setdefault(edge, rank)
            uses[edge] += 1
    return [UsedEdge(*edge, rank, uses[edge]) for edge, rank in firsts.items()]
