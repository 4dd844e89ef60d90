"""Tests a pattern's conditions on the attributes of a graph in memory."""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, suggest
from motifplug._model.graph_data import Column, GraphData
from motifplug._native.runtime.control import Control
from motifplug.adapters._protocol import Condition

Record = Mapping[str, Any]
Item = TypeVar("Item")


@dataclass(frozen=True)
class RecordSifter:
    """The attributes of a node, and of an edge, by its number in `data`."""

    data: GraphData
    node_record: Callable[[int], Record]
    edge_record: Callable[[int], Record]
    control: Control

    def nodes(self, condition: Condition, among: Mask) -> Mask:
        keys = self.data.keys
        return self._sift(condition, among, self.node_record, lambda v: f"the node {keys[v]!r}")

    def edges(self, condition: Condition, among: Mask, colors: frozenset[Hashable]) -> Mask:
        name = self.data.name_edge
        return self._sift(condition, among, self.edge_record, lambda e: f"the edge {name(e)}")

    def _sift(
        self,
        condition: Condition,
        among: Mask,
        record: Callable[[int], Record],
        name: Callable[[int], str],
    ) -> Mask:
        if isinstance(condition.test, str):
            raise InputError(
                f"{condition.name} is text, which only a Neo4jGraph takes, as Cypher; give a "
                f"callable on the attributes{', or a set of keys' * (record is self.node_record)}"
            )
        records = ((item, record(item)) for item in np.flatnonzero(among).tolist())
        kept = np.zeros_like(among)
        kept[list(passing(condition, records, name, self.control))] = True
        return kept


def passing(
    condition: Condition,
    records: Iterable[tuple[Item, Record]],
    name: Callable[[Item], str],
    control: Control,
) -> Iterator[Item]:
    """The items for whose attributes a callable is true. Its errors stay its own."""
    test = condition.test
    assert callable(test)
    for item, record in records:
        control.check()
        try:
            passes = bool(test(record))
        except Exception as error:
            error.add_note(f"{condition.name} raised this on {name(item)}")
            raise
        if passes:
            yield item


def rows_of(
    kind: str, columns: Mapping[str, Callable[[], Column]], advice: str = ""
) -> Callable[[int], Record]:
    """Records over columns, each of which is made when a condition first asks for it."""

    @functools.cache
    def column(name: str) -> Column:
        # No KeyError, which `get` would swallow, and a misspelt name would then keep nothing.
        if name not in columns:
            raise InputError(
                f"no {kind} has the attribute {name!r}{suggest(name, columns)}{advice}"
            )
        values = columns[name]()
        return values.tolist() if isinstance(values, np.ndarray) else values

    class Row(Mapping[str, Any]):
        def __init__(self, item: int) -> None:
            self._item = item

        def __getitem__(self, name: str) -> Any:
            return column(name)[self._item]

        def __contains__(self, name: object) -> bool:
            return name in columns

        def __iter__(self) -> Iterator[str]:
            return iter(columns)

        def __len__(self) -> int:
            return len(columns)

    return Row
