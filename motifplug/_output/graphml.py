"""GraphML for Cytoscape: one type to a column, no lists, and each tag as columns of its own.

The XML is streamed. The libraries' writers refuse lists, split a column of mixed types in two,
and hold the whole document in memory.
"""

import gzip
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import InputError
from motifplug._model.coloring import is_missing, plain
from motifplug._model.graph_data import Column
from motifplug._model.result import Result, Witness, role_of
from motifplug._model.text import printable
from motifplug._output.attributes import GraphColumns, columns_of
from motifplug._output.paths import GRAPH_SUFFIXES, PathLike, output_suffix
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, checked_tag, tags
from motifplug.adapters._storing.entries import Document, Entry, kind_of, results_in
from motifplug.adapters._storing.store import store_for
from motifplug.adapters._tagging import RUNS, SEPARATOR, TAGS, encode_runs

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Cytoscape gives every table these columns.
_RESERVED = ("name", "shared name", "selected", "SUID", "interaction", "shared interaction", "id")


def write_graph(
    graph: GraphLike,
    path: PathLike,
    results: Mapping[str, Result] | None = None,
    *,
    color: ColorSpec = None,
    display: str | None = None,
) -> None:
    """Write a graph as GraphML for Cytoscape, with its tags as columns.

    Under a tag ``wnt``, nodes and edges get the boolean column ``wnt`` and ``wnt_rank``, the first
    witness that holds them; nodes also get ``wnt_role``. The file is written whole or not at all.

    Parameters
    ----------
    graph
        Any graph that a query takes. It is not changed.
    path
        Ends in ``.graphml`` or ``.graphml.gz``.
    results
        Further results to write, by tag, beside those that `annotate` stored in the graph.
    color, display
        What to write as the columns ``color`` and ``name``, as in `pull`.

    Examples
    --------
    >>> import tempfile, networkx as nx, motifplug as mp
    >>> g = nx.path_graph(3)
    >>> mp.annotate(g, mp.find_motif(g, ["x", "y"], color={0: "x", 1: "y"}), tag="pair")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mp.write_graph(g, f"{folder}/g.graphml")
    ...     dict(nx.read_graphml(f"{folder}/g.graphml").nodes(data="pair"))
    {'0': True, '1': True, '2': False}
    """
    opener = gzip.open if output_suffix(path, GRAPH_SUFFIXES).endswith(".gz") else open
    runs = {tag: store_for(graph).load(graph, tag) for tag in tags(graph)}
    for tag, result in _checked(results).items():
        claims = Entry.of(result, tag).claims(graph)
        evidence = store_for(graph).evidence(graph, claims.keys, PullRequest())
        claims.weighed(evidence, assume_arcs=False).require(InputError)
        runs[tag] = result.to_dict()
    columns = columns_of(graph, color, display)
    _add_tag_columns(columns, {tag: run for tag, run in runs.items() if kind_of(run) != "values"})
    with atomic_file(path) as draft, opener(draft, "wt", encoding="utf-8") as file:
        file.writelines(_document(columns, encode_runs(runs)))


def _checked(results: object) -> dict[str, Result]:
    if results is None:
        return {}
    if not isinstance(results, Mapping) or not all(isinstance(r, Result) for r in results.values()):
        raise InputError("results must map each tag to a Result, as in {'wnt': result}")
    return {checked_tag(tag): result for tag, result in results.items()}


def _add_tag_columns(graph: GraphColumns, runs: Mapping[str, Document]) -> None:
    if not runs:
        return
    ends = [(graph.keys[u], graph.keys[v]) for u, v in graph.edges]
    arcs = set(ends) if graph.directed else set()
    node_tags: list[list[str]] = [[] for _ in graph.keys]
    edge_tags: list[list[str]] = [[] for _ in ends]
    graph.node_columns[TAGS], graph.edge_columns[TAGS] = node_tags, edge_tags
    for tag, run in sorted(runs.items()):
        witnesses = [witness for result in results_in(run) for witness in result.witnesses]
        name = _free_name(tag, graph)
        node_rank, edge_rank, roles = _first_appearances(witnesses, arcs)
        for columns, held, ranks in (
            (graph.node_columns, node_tags, list(map(node_rank.get, graph.keys))),
            (graph.edge_columns, edge_tags, list(map(edge_rank.get, ends))),
        ):
            columns[name] = [rank is not None for rank in ranks]
            columns[f"{name}_rank"] = ranks
            for item_tags, rank in zip(held, ranks, strict=True):
                if rank is not None:
                    item_tags.append(tag)
        graph.node_columns[f"{name}_role"] = [roles.get(key) or None for key in graph.keys]


def _first_appearances(
    witnesses: list[Witness], arcs: set[tuple[Hashable, Hashable]]
) -> tuple[dict[Hashable, int], dict[Hashable, int], dict[Hashable, str]]:
    node_rank: dict[Hashable, int] = {}
    edge_rank: dict[Hashable, int] = {}
    roles: dict[Hashable, str] = {}
    for rank, witness in enumerate(witnesses, 1):
        for key in witness.nodes:
            node_rank.setdefault(key, rank)
            roles.setdefault(key, role_of(witness, key))
        for u, v in witness.edges:
            edge_rank.setdefault((u, v), rank)
            if (u, v) not in arcs:  # the graph is undirected, or the query ignored direction
                edge_rank.setdefault((v, u), rank)
    return node_rank, edge_rank, roles


def _free_name(tag: str, graph: GraphColumns) -> str:
    """A tag never overwrites the user's own column. Cytoscape ignores case."""
    taken = {
        name.casefold() for name in (*_RESERVED, RUNS, *graph.node_columns, *graph.edge_columns)
    }
    while True:
        names = {tag, f"{tag}_rank", f"{tag}_role"}
        is_from_an_earlier_export = names <= graph.node_columns.keys()
        if is_from_an_earlier_export or not taken & set(map(str.casefold, names)):
            return tag
        tag = f"motif_{tag}"


class _Key(NamedTuple):
    declaration: str
    # One <data> element for each node or edge; empty where it has no value.
    elements: list[str]


def _document(graph: GraphColumns, stored_runs: str | None) -> Iterator[str]:
    ids = _node_ids(graph)
    node_keys = _keys("node", graph.node_columns)
    edge_keys = _keys("edge", graph.edge_columns)
    graph_keys = _keys("graph", {RUNS: [stored_runs]})
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield from (key.declaration for key in (*graph_keys, *node_keys, *edge_keys))
    yield f'<graph id="G" edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield from (f"{key.elements[0]}\n" for key in graph_keys)
    for name, *data in zip(ids, *(key.elements for key in node_keys), strict=True):
        yield f"<node id={name}>{''.join(data)}</node>\n"
    for edge, (u, v) in enumerate(graph.edges):
        elements = "".join([key.elements[edge] for key in edge_keys])
        yield f"<edge source={ids[u]} target={ids[v]}>{elements}</edge>\n"
    yield "</graph>\n</graphml>\n"


def _node_ids(graph: GraphColumns) -> list[str]:
    ids = [_legal(str(key)) for key in graph.keys]
    if len(set(ids)) < len(ids):
        [(shared, _)] = Counter(ids).most_common(1)
        raise InputError(f"two nodes would both have the GraphML id {shared!r}; rename one")
    return [quoteattr(name) for name in ids]


def _keys(domain: str, columns: Mapping[str, Column]) -> list[_Key]:
    keys: list[_Key] = []
    for name, column in columns.items():
        values = list(map(_scalar, column.tolist() if isinstance(column, np.ndarray) else column))
        if kind := _column_type(values):
            key = f"{domain[0]}{len(keys)}"
            named = f'attr.name={quoteattr(_legal(name))} attr.type="{kind}"'
            keys.append(
                _Key(
                    f'<key id="{key}" for="{domain}" {named}/>\n',
                    [
                        "" if value is None else f'<data key="{key}">{_text(value, kind)}</data>'
                        for value in values
                    ],
                )
            )
    return keys


def _scalar(value: object) -> object:
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple | np.ndarray):
        return SEPARATOR.join(str(member) for member in value if not is_missing(member)) or None
    return None if is_missing(value) else plain(value)


def _column_type(values: list[object]) -> str | None:
    kinds = set(map(type, values)) - {type(None)}
    if not kinds or kinds == {bool}:
        return "boolean" if kinds else None
    if not kinds <= {int, float}:
        return "string"
    largest = max((abs(value) for value in values if isinstance(value, int)), default=0)
    if kinds == {int} and largest < 2**63:
        return "int" if largest < 2**31 else "long"
    return "double" if largest <= 2**53 else "string"


def _text(value: object, kind: str) -> str:
    if kind == "string":
        return escape(_legal(str(value)), {"\r": "&#13;"})
    return str(value).lower().replace("inf", "Infinity")  # as Java spells it


def _legal(text: str) -> str:
    return _NOT_XML.sub(lambda match: printable(match[0]), text)
