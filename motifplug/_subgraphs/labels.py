"""A multigraph with colors and direction as a simple graph with a 64-bit label on everything.

Equal structure always gets equal labels, so "not isomorphic" is certain. Unequal structure gets
equal labels by a chance of about 2^-64, and the checker would then catch it.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.relations import edge_entries

Labels: TypeAlias = NDArray[np.uint64]

_COLOR, _EDGE, _REVERSED, _LOOP, _NODE, _ENTRY, _COMPONENT = range(1, 8)


@dataclass(frozen=True, eq=False)
class Labelled:
    adjacency: Adjacency
    node_labels: Labels
    entry_labels: Labels


def labelled(data: GraphData, palette: dict[Hashable, int], control: Control) -> Labelled:
    """`palette` numbers the colors, and grows; graphs to be compared must share it."""
    adjacency, entries = data.undirected, edge_entries(data, control)
    edges = mixed(_color_labels(data.edge_colors, len(data.sources), palette), _EDGE)
    seen_from_source = edges[entries.edges]
    seen_from_target = mixed(seen_from_source, _REVERSED) if data.directed else seen_from_source
    control.check()
    pairs = np.zeros(adjacency.arc_count, np.uint64)
    np.add.at(pairs, entries.forward, seen_from_source)
    np.add.at(pairs, entries.backward, seen_from_target)
    control.check()

    nodes = _color_labels(data.colors, data.node_count, palette)
    is_loop = data.sources == data.targets
    np.add.at(nodes, data.sources[is_loop], mixed(edges[is_loop], _LOOP))
    _, component = adjacency.components()
    control.check()
    nodes += mixed(np.bincount(component)[component], _COMPONENT)
    nodes += mixed(adjacency.degrees(), _NODE)
    return Labelled(adjacency, nodes, mixed(pairs, _ENTRY))


def _color_labels(coloring: Coloring | None, count: int, palette: dict[Hashable, int]) -> Labels:
    labels = np.zeros(count, np.uint64)
    if coloring is not None:
        numbers = [palette.setdefault(color, len(palette)) for color in coloring.palette]
        owners = np.repeat(np.arange(count), np.diff(coloring.offsets))
        np.add.at(labels, owners, mixed(np.array(numbers, np.int64), _COLOR)[coloring.ids])
    return labels


def mixed(values: NDArray[np.integer], purpose: int) -> Labels:
    """The finalizer of SplitMix64, with a stream for each purpose."""
    words: Labels = values.astype(np.uint64) + np.uint64(purpose * 0x9E3779B97F4A7C15 % 2**64)
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))
