"""What a mapping of a pattern into a host must respect."""

import functools
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from motifplug._base.arrays import Mask, Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData

Colors = frozenset[Hashable]


@dataclass(frozen=True, eq=False)
class Chosen:
    """The host's nodes, or edges, that have the right color and meet a condition."""

    mask: Mask


# What a node or an edge of the pattern accepts. Only the label that accepts anything is false.
Label: TypeAlias = Colors | Chosen


@dataclass(frozen=True, eq=False)
class PatternQuery:
    """A mapping lists the host node of each pattern node."""

    host: GraphData
    pattern: GraphData
    # For each pattern node, and each pattern edge, the colors that it accepts. Empty means any.
    node_colors: tuple[Colors, ...]
    edge_colors: tuple[Colors, ...]
    excluded: frozenset[int] = frozenset()
    induced: bool = False
    # For those that have a condition. Equal choices are one object.
    chosen_nodes: Mapping[int, Chosen] = field(default_factory=dict)
    chosen_edges: Mapping[int, Chosen] = field(default_factory=dict)
    # Pairs of pattern nodes whose images have no edge from the first to the second.
    forbidden: tuple[tuple[int, int], ...] = ()

    @property
    def directed(self) -> bool:
        """An undirected pattern ignores the host's direction."""
        return self.pattern.directed

    @property
    def outgoing(self) -> Adjacency:
        return self.host.outgoing if self.directed else self.host.undirected

    @property
    def incoming(self) -> Adjacency:
        return self.host.incoming if self.directed else self.host.undirected

    @property
    def is_too_large(self) -> bool:
        return self.pattern.node_count > self.host.node_count - len(self.excluded)

    @functools.cached_property
    def node_labels(self) -> list[Label]:
        return [self.chosen_nodes.get(p, own) for p, own in enumerate(self.node_colors)]

    @functools.cached_property
    def edge_labels(self) -> list[Label]:
        return [self.chosen_edges.get(e, own) for e, own in enumerate(self.edge_colors)]

    @functools.cached_property
    def candidates(self) -> list[Nodes | None]:
        """For each pattern node, the host nodes that its label and `exclude` allow; None for all.

        They ascend, and pattern nodes with equal labels share one array.
        """
        by_label = {label: self._nodes_with(label) for label in set(self.node_labels)}
        return [by_label[label] for label in self.node_labels]

    def may_play(self, role: int) -> Mask:
        """The candidates of a pattern node."""
        allowed = np.full(self.host.node_count, (nodes := self.candidates[role]) is None)
        allowed[[] if nodes is None else nodes] = True
        return allowed

    def edges_with(self, label: Label) -> Mask:
        """The host's edges that a label accepts."""
        if isinstance(label, Chosen):
            return label.mask
        chosen = np.full(len(self.host.sources), not label)
        if self.host.edge_colors is not None:
            for color in label:
                chosen[self.host.edge_colors.items_with(color)] = True
        return chosen

    def with_edge(self, p: int, q: int) -> "PatternQuery":
        """With one more edge in the pattern, of any kind."""
        pattern = self.pattern.replaced(
            sources=np.append(self.pattern.sources, np.int32(p)),
            targets=np.append(self.pattern.targets, np.int32(q)),
            weights=None,
            edge_colors=None,
        )
        return replace(self, pattern=pattern, edge_colors=(*self.edge_colors, Colors()))

    def _nodes_with(self, label: Label) -> Nodes | None:
        if isinstance(label, Chosen):
            return np.flatnonzero(label.mask).astype(np.int32)
        if not label and not self.excluded:
            return None
        if label and self.host.colors is None:
            return np.empty(0, np.int32)
        lists = [self.host.colors.items_with(color) for color in label if self.host.colors]
        if len(lists) == 1 and not self.excluded:
            return lists[0]
        allowed = np.full(self.host.node_count, not label)
        for nodes in lists:
            allowed[nodes] = True
        allowed[list(self.excluded)] = False
        return np.flatnonzero(allowed).astype(np.int32)
