"""Which nodes color coding must tell apart, with how many labels, and in how many trials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._runtime.families import MAX_SIZE, perfect_bound
from motifplug._runtime.repeats import repeats_for

# Any chance of a miss multiplies the trials by about ln(1 / error).
_PRICE_OF_CHANCE = 8


@dataclass(frozen=True, eq=False)
class Group:
    """Nodes that compete for the same slots. A solution fills slots with at most `used` of them."""

    nodes: NDArray[np.int32]
    used: int
    labels: int

    def hit_chance(self) -> float:
        """The chance that `used` nodes get distinct labels, when all labels get equal shares."""
        share, larger = divmod(len(self.nodes), self.labels)
        hits = sum(
            math.comb(larger, taken)
            * math.comb(self.labels - larger, self.used - taken)
            * (share + 1) ** taken
            * share ** (self.used - taken)
            for taken in range(self.used + 1)
        )
        return float(hits / math.comb(len(self.nodes), self.used))

    def trials(self, perfect: bool) -> float:
        """The size of its perfect family, or the trials that a random hit takes."""
        if perfect:
            return perfect_bound(len(self.nodes), self.labels)
        return 1 / max(self.hit_chance(), 1e-300)

    def growth(self) -> float:
        """By what factor its labels multiply the states of one trial."""
        return float(math.comb(self.labels, (self.used + 1) // 2))


@dataclass(frozen=True, eq=False)
class Labeling:
    """The groups to hash: by one perfect family each, or at random."""

    groups: tuple[Group, ...]
    perfect: bool

    @property
    def bits(self) -> int:
        return sum(group.labels for group in self.groups)

    def trials(self) -> float:
        """An upper bound on the product of the families, or the trials that a random hit takes."""
        return math.prod(group.trials(self.perfect) for group in self.groups)

    def trials_for(self, error: float) -> float:
        """The trials after which a given solution is missed with chance at most `error`."""
        trials = self.trials()
        if self.perfect or trials == 1:
            return trials
        return repeats_for(error, hit=1 / trials)

    def growth(self) -> float:
        return math.prod(group.growth() for group in self.groups)

    def effort(self) -> float:
        trials = self.trials()
        if self.perfect and trials > MAX_SIZE:
            return math.inf
        return self.growth() * trials * (1 if self.perfect or trials == 1 else _PRICE_OF_CHANCE)


def find_groups(classes: SlotClasses, fill: int) -> list[Group]:
    """Group the nodes that could fill two slots at once. The slots keep all others apart."""
    node_count, owners = len(classes.offsets) - 1, classes.owners()
    slots_open = np.bincount(owners, classes.capacities[classes.options], node_count)
    risky = slots_open[owners] > 1
    if fill == 1 or not risky.any():
        return []
    links = Adjacency.from_edges(
        classes.count + node_count,
        classes.options[risky],
        owners[risky] + np.int32(classes.count),
        both_ways=True,
    )
    of_class, of_node = np.split(links.components()[1], [classes.count])
    groups = []
    for component in np.unique(of_class[classes.options[risky]]):
        nodes = np.flatnonzero(of_node == component).astype(np.int32)
        used = min(len(nodes), fill, int(classes.capacities[of_class == component].sum()))
        groups.append(Group(nodes, used, used))
    return groups


def plan_labels(groups: Sequence[Group], fill: int, bits: int, *, perfect: bool) -> Labeling:
    """The labeling of least effort within `bits` labels, or else the one with the fewest."""
    layouts = [Labeling(tuple(groups), perfect)]
    if layouts[0].bits > fill:
        everyone = np.concatenate([group.nodes for group in groups])
        layouts.append(Labeling((Group(everyone, fill, fill),), perfect))
    fitting = [_widen(layout, bits) for layout in layouts if layout.bits <= bits]
    return min(fitting, key=Labeling.effort, default=layouts[-1])


def _widen(labeling: Labeling, bits: int) -> Labeling:
    """More labels mean fewer trials but more states. One label for each node takes one trial."""
    groups, perfect = list(labeling.groups), labeling.perfect
    spare = bits - labeling.bits
    for index, group in enumerate(groups):
        most = min(len(group.nodes), group.used + spare)
        counts = [group.used] if perfect else list(range(group.used, min(most, 2 * group.used) + 1))
        counts += [most] if most == len(group.nodes) else []
        wider = (replace(group, labels=count) for count in counts)
        groups[index] = min(wider, key=lambda option: Labeling((option,), perfect).effort())
        spare -= groups[index].labels - group.used
    return Labeling(tuple(groups), perfect)
