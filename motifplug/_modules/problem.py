"""A module query on one graph: from the user's keys and numbers to an instance."""

from __future__ import annotations

import contextlib
import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import numpy as np

from motifplug._base.arguments import key_collection, refuse_frame
from motifplug._base.arrays import Floats
from motifplug._base.errors import InputError, suggest, warn
from motifplug._model.adjacency import Adjacency
from motifplug._model.colored_graph import ColoredGraph, data_of
from motifplug._model.coloring import is_missing, plain
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import WeightSpec
from motifplug._modules.instance import Instance
from motifplug._runtime.run import Run
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

Weight: TypeAlias = WeightSpec | Literal[False] | None
# A mapping from key to number, a Series, or the name of a node attribute.
NodeNumbers: TypeAlias = Any

_MOST_KEYS_LISTED = 100


@dataclass(frozen=True, eq=False)
class ModuleProblem:
    """`instance` covers the whole graph, numbered as in `data`, with `excluded` still in it."""

    data: GraphData
    instance: Instance
    excluded: list[int]
    is_scored: bool = False
    """Whether a witness's cost is minus its nodes' scores: the instance's, less all prizes."""

    @staticmethod
    def of_terminals(
        graph: GraphLike, terminals: object, weight: Weight, run: Run
    ) -> ModuleProblem:
        items = key_collection("terminals", terminals)
        if not items:
            raise InputError("terminals is empty; give at least one node")
        data, edges = _pull(graph, weight, run)
        groups = [_members(item, data) for item in items]
        _warn_of_unknown("terminals", [key for group in groups for key in group], data)
        known = ({node for node in map(data.find, group) if node is not None} for group in groups)
        nodes = dict.fromkeys(tuple(sorted(group)) for group in known if group)
        instance = Instance.of_groups(edges, list(nodes))
        return ModuleProblem(data, instance, _excluded(instance, "terminals", data, run))

    @staticmethod
    def of_prizes(
        graph: GraphLike, prizes: NodeNumbers, weight: Weight, root: Hashable, run: Run
    ) -> ModuleProblem:
        data, edges = _pull(graph, weight, run)
        values = _node_numbers("prizes", prizes, graph, data, run)
        if values.min(initial=0) < 0:
            key, value = data.keys[int(values.argmin())], values.min()
            raise InputError(
                f"prizes gives {key!r} the value {value:g}, and a prize cannot be negative; "
                "heaviest_subgraph takes scores of either sign"
            )
        groups = [] if root is None else [data.nodes_of([root], "root")]
        instance = Instance(edges, groups, np.zeros(data.node_count), values)
        return ModuleProblem(data, instance, _excluded(instance, "root", data, run))

    @staticmethod
    def of_scores(graph: GraphLike, score: NodeNumbers, run: Run) -> ModuleProblem:
        data, edges = _pull(graph, False, run)
        values = _node_numbers("score", score, graph, data, run)
        free = replace(edges, weights=np.zeros(edges.arc_count))
        instance = Instance(free, [], (-values).clip(min=0), values.clip(min=0))
        return ModuleProblem(data, instance, run.excluded_nodes(data), is_scored=True)

    def warn_of_cut_off_terminals(self) -> None:
        groups, homes = self.instance.groups, self.instance.homes(self.excluded)[1]
        if groups:
            [(main, _)] = Counter(home for each in homes for home in sorted(each)).most_common(1)
            apart = [group for group, each in zip(groups, homes, strict=True) if main not in each]
            cause = ", without the excluded nodes" if self.excluded else ""
            warn(f"no path joins the other terminals to {_listed(map(self._name, apart))}{cause}")

    def _name(self, group: Sequence[int]) -> object:
        keys = [self.data.keys[node] for node in group]
        return keys[0] if len(keys) == 1 else keys


def _pull(graph: GraphLike, weight: Weight, run: Run) -> tuple[GraphData, Adjacency]:
    wanted = None if weight is False else weight
    data = pull_data(graph, PullRequest(None, wanted, display=run.display, control=run.control))
    run.about(data)
    return data, replace(data.undirected, weights=None) if weight is False else data.undirected


def _members(item: Any, data: GraphData) -> list[Hashable]:
    """A terminal is a key, or a set of keys of which any one will do."""
    if not isinstance(item, set | frozenset | list) or data.find(item) is not None:
        return [item]
    if not item:
        raise InputError("terminals holds an empty set, of which a tree can hold no member")
    return item if isinstance(item, list) else sorted(item, key=repr)


def _excluded(instance: Instance, argument: str, data: GraphData, run: Run) -> list[int]:
    excluded = set(run.excluded_nodes(data))
    for group in instance.groups:
        if excluded.issuperset(group):
            raise InputError(f"{data.keys[group[0]]!r} is in both {argument} and exclude")
    return sorted(excluded)


def _warn_of_unknown(argument: str, keys: Sequence[Any], data: GraphData) -> None:
    """A list of genes may name some that the graph lacks, but not only those."""
    unknown = [key for key in keys if data.find(key) is None]
    if unknown and len(unknown) == len(keys):
        data.nodes_of(unknown, argument)
    if unknown:
        names = {repr(key): key for key in map(plain, unknown)}.values()
        warn(f"the graph lacks {len(names):,} of the keys in {argument}: {_listed(names)}")


def _listed(keys: Iterable[object]) -> str:
    texts = list(map(repr, keys))
    more = len(texts) - _MOST_KEYS_LISTED
    return ", ".join(texts[:_MOST_KEYS_LISTED]) + f" and {more:,} more" * (more > 0)


def _node_numbers(
    argument: str, given: NodeNumbers, graph: GraphLike, data: GraphData, run: Run
) -> Floats:
    """A node that is given no number has 0."""
    refuse_frame(argument, given)
    if isinstance(given, str):
        items = attribute_values(graph, given, run).items()
    elif isinstance(given, Mapping) or hasattr(given, "to_dict"):
        items = given.items()
    else:
        raise InputError(
            f"{argument} must be a mapping from node to number, a Series or the name of an "
            f"attribute, not {type(given).__name__}"
        )
    pairs = list(items)
    if not pairs and data.node_count:
        raise InputError(f"{argument} is empty; give a number for at least one node")
    _warn_of_unknown(argument, [key for key, _ in pairs], data)
    by_node: dict[int, float] = {}
    for key, value in pairs:
        if (node := data.find(key)) is not None:
            number = finite_number(argument, key, value)
            if by_node.setdefault(node, number) != number:
                raise InputError(f"{argument} gives {key!r} both {by_node[node]:g} and {number:g}")
    values = np.zeros(data.node_count)
    values[list(by_node)] = list(by_node.values())
    return values


def attribute_values(graph: GraphLike, name: str, run: Run) -> dict[Hashable, object]:
    """Of the nodes that have it."""
    if not isinstance(graph, ColoredGraph):
        # Only names reach us as they are stored, with any NaN.
        data = pull_data(graph, PullRequest(display=name, control=run.control))
        stored = zip(data.keys, () if data.names is None else data.names, strict=False)
        return {key: value for key, value in stored if value is not None}
    data = data_of(graph)
    if name in data.node_columns:
        cells = data.node_columns[name]
    elif data.colors is not None and data.color_spec == name:
        rows = map(data.colors.colors_of, range(data.node_count))
        cells = [row[0] if len(row) == 1 else row or None for row in rows]
    else:
        hint = suggest(name, data.node_columns) or "; this graph keeps none, so give a mapping"
        raise InputError(f"no node has the attribute {name!r}{hint}")
    pairs = zip(data.keys, map(_from_cell, cells) if data.origin else cells, strict=True)
    return {key: value for key, value in pairs if not is_missing(value)}


def _from_cell(cell: object) -> object:
    """A table of colors is read as text."""
    with contextlib.suppress(ValueError):
        return float(cell) if isinstance(cell, str) else cell
    return cell


def finite_number(argument: str, key: object, value: Any) -> float:
    value = plain(value)
    is_number = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    if is_number and value == value and abs(value) < math.ldexp(1, 1023):
        return float(value)
    shown = "NaN" if is_missing(value) and value is not None else repr(value)
    raise InputError(f"{argument} gives {key!r} the value {shown}, which is not a finite number")
