"""The polynomial that stands for a question, and what it costs to test."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from motifplug._model.adjacency import Adjacency
from motifplug._motifs.engines.sieve.interpolation import FIELD_SIZE, Elements
from motifplug._motifs.instance import Instance, pack_slots
from motifplug._runtime.repeats import repeats_for

_LANE_LABELS = 6
_MOST_SIDE_BY_SIDE = 8
# Nominal times on one thread. They are fixed, so that "auto" chooses alike on every machine.
_SECONDS_PER_SCALING = 0.6e-9
_SECONDS_PER_PRODUCT = 3e-9
_SECONDS_PER_ARC_DRAWN = 4e-9
_SECONDS_PER_EVALUATION = 3e-5


@dataclass(frozen=True, eq=False)
class Polynomial:
    """It has a monomial for each tree on exactly `instance.max_size` nodes that is an occurrence.

    With `most_weight`, the power of z in a monomial is the tree's weight, and only trees up to
    that weight count. With `all_roots`, each node of such a tree has a non-zero value, and
    otherwise its centroid.
    """

    instance: Instance
    most_weight: float | None = None
    all_roots: bool = False

    @property
    def labels(self) -> int:
        """Gaps go without labels, as in Guillemot and Sikora, when z is free to count them.

        That takes gaps + 1 points in place of 2^gaps times the subsets.
        """
        instance = self.instance
        pays = instance.gaps > 1 and instance.max_size > _LANE_LABELS + 1
        return instance.fill if self.covers or (self._z_is_free and pays) else instance.max_size

    @functools.cached_property
    def covers(self) -> bool:
        """Whether any walk that meets all slots is an occurrence: no node has a choice of slots.

        Then gaps need not even be counted, and one point z is enough.
        """
        instance = self.instance
        if not (self._z_is_free and instance.gaps and instance.max_size > _LANE_LABELS):
            return False
        if instance.fill < instance.slot_count or self._choosers:
            return False
        # A label for a single gap doubles the subsets, but drops all arcs between slotless nodes.
        at_candidates = int(instance.graph.degrees()[instance.candidates()].sum())
        return instance.gaps > 1 or 2 * at_candidates >= instance.graph.arc_count

    @property
    def blocks(self) -> int:
        return 1 << max(0, self.labels - _LANE_LABELS)

    @functools.cached_property
    def points(self) -> int:
        """One more than the degree in z."""
        instance = self.instance
        if self.most_weight is None:
            return 1 if self.covers else 1 + instance.max_size - self.labels
        weights, costs = instance.graph.weights, instance.role_costs
        heaviest = 0 if weights is None else weights.max(initial=0) * (instance.max_size - 1)
        return 1 + int(heaviest + (0 if costs is None else costs.max(initial=0) * instance.fill))

    @property
    def wanted_powers(self) -> range:
        """The powers of z whose monomials are occurrences."""
        if self.most_weight is None:
            return range(self.points - 1, self.points)
        return range(int(min(self.points, self.most_weight + 1)))

    # Cached, since native code keeps pointers into these two.
    @functools.cached_property
    def arc_powers(self) -> Elements | None:
        weights = self.instance.graph.weights
        return None if weights is None or self.most_weight is None else weights.astype(np.uint8)

    @functools.cached_property
    def role_powers(self) -> Elements | None:
        costs = self.instance.role_costs
        return None if costs is None or self.most_weight is None else costs.astype(np.uint8).ravel()

    @functools.cached_property
    def side_by_side(self) -> int:
        """How many runs share a line, where the subsets leave lanes over.

        They share the nodes' coefficients too, so none of those may be random.
        """
        is_random = self.instance.gaps or self._choosers
        is_plain = not is_random and self.most_weight is None and self.labels > 2
        return min(_MOST_SIDE_BY_SIDE, max(1, 2**_LANE_LABELS >> self.labels)) if is_plain else 1

    @functools.cached_property
    def miss_chance(self) -> float:
        """A bound for one evaluation, which docs/algorithms/sieve.md derives."""
        k, is_weighted = self.instance.max_size, self.most_weight is not None
        # With weights, the roots are added up at random.
        by_nodes = (self._node_risks + is_weighted) / (FIELD_SIZE - 2)
        if self.labels < k:
            return by_nodes + (k - 1) / FIELD_SIZE
        last_arc_is_free = k > 3 and not self.all_roots and not is_weighted
        none_vanishes = (1 - 1 / FIELD_SIZE) ** (k - 1 - last_arc_is_free) * (1 - by_nodes)
        return (1 - none_vanishes) ** self.side_by_side

    def runs_for(self, error: float) -> int:
        return repeats_for(error, miss=self.miss_chance)

    def seconds_per_block(self) -> float:
        k, graph = self.instance.max_size, self.instance.graph
        scalings = sum((k - 1) // s + 1 for s in range(2, self.largest_child + 1))
        products = k * self.largest_child * 0.6
        return (
            graph.arc_count * scalings * _SECONDS_PER_SCALING
            + graph.node_count * products * _SECONDS_PER_PRODUCT
        )

    def seconds_per_run(self) -> float:
        drawing = self.instance.graph.arc_count * _SECONDS_PER_ARC_DRAWN + _SECONDS_PER_EVALUATION
        return self.points * (drawing + self.blocks * self.seconds_per_block())

    def memory(self) -> int:
        """The bytes of the tables in cysrc/sieve, and of the values at all points."""
        k, graph, runs = self.instance.max_size, self.instance.graph, self.side_by_side
        tables = 64 * (max(self.largest_child, k - 3, 1) - 1)
        leaves = k * runs * (8 + max(0, self.labels + 1 - _LANE_LABELS))
        values = 3 * self.points * (self.largest_child if self.most_weight is None else 1)
        per_arc = 4.5 + (self.most_weight is not None)
        per_node = tables + leaves + values + k + 24
        return int(graph.node_count * per_node + graph.arc_count * per_arc)

    @property
    def _z_is_free(self) -> bool:
        return self.most_weight is None and not self.instance.required

    @property
    def _node_risks(self) -> int:
        """The nodes' coefficients spoil a given occurrence at most so many times in 254."""
        instance = self.instance
        if self.covers:
            return 0
        choices = min(instance.fill, self._choosers)
        if self.role_powers is not None:
            return choices + instance.gaps
        # A full square of random values is singular once in 254 times, whatever its size.
        if choices and instance.fill == instance.slot_count:
            kinds = np.unique(instance.slots[:, 0])
            sizes = np.bitwise_count(kinds)
            if sizes.sum() == np.bitwise_count(np.bitwise_or.reduce(kinds)):
                choices = int(np.count_nonzero(sizes > 1))
        return choices + (instance.gaps if self.labels < instance.max_size else instance.gaps > 0)

    @functools.cached_property
    def _choosers(self) -> int:
        return int(np.count_nonzero(np.bitwise_count(self.instance.slots).sum(axis=1) > 1))

    @property
    def largest_child(self) -> int:
        return self.instance.max_size - 1 if self.all_roots else self.instance.max_size // 2


def polynomials_of(
    instance: Instance, most_weight: float | None = None, *, all_roots: bool = False
) -> list[Polynomial]:
    """One for each number of gaps that matters, most first: callers have often ruled out fewer."""
    most, least = min(instance.gaps, instance.node_count - instance.fill), 0
    if most > 0 and most_weight is None and not instance.required:
        # An occurrence with fewer gaps takes on more, for as long as its component has nodes.
        smallest = int(np.bincount(instance.graph.components()[1]).min())
        least = min(most, max(0, smallest - instance.fill))
    counts = range(most, least - 1, -1)
    exact = [instance.asking(gaps=gaps) for gaps in counts]
    return [Polynomial(e, most_weight, all_roots) for e in exact if e.max_size >= len(e.required)]


def joined_at_apex(instance: Instance) -> Instance:
    """Several components as one tree, whose weight is their number.

    A new last node, with a slot of its own, has an arc of weight 1 to every other. The sum over
    its arcs is the one global sum that stands for a jump.
    """
    graph, apex = instance.graph, instance.node_count
    sources = np.concatenate([graph.tails(), np.full(apex, apex, np.int32)])
    targets = np.concatenate([graph.neighbors, np.arange(apex, dtype=np.int32)])
    weights = (sources == apex).astype(np.float64)
    table = np.pad(instance.slot_table(), ((0, 1), (0, 1)))
    table[-1, -1] = True
    return replace(
        instance,
        graph=Adjacency.from_edges(apex + 1, sources, targets, weights, both_ways=True),
        slots=pack_slots(table),
        slot_count=instance.slot_count + 1,
        fill=instance.fill + 1,
        required=(*instance.required, apex),
        components=1,
        role_costs=None,
    )
