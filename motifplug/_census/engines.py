"""The two ways to take a census. Which one is known in advance, so neither goes through a trial."""

import functools
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from motifplug._base.limits import memory_limit
from motifplug._census import graphlets
from motifplug._census.columns import Columns
from motifplug._census.costs import SECONDS_PER_STEP, estimate_columns
from motifplug._census.sharing import Sharing
from motifplug._census.wiring import Coding, Wiring
from motifplug._native.census import kinds as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import UNLIMITED, Estimate


class Formulas:
    """Without direction or colors: a class's node sets follow from the total of one orbit."""

    name: ClassVar[str] = "formulas"

    def estimate(self, wiring: Wiring, control: Control) -> Estimate:
        use = functools.partial(self._totals, wiring.coding)
        return estimate_columns(wiring.adjacency(), wiring.coding.size, use, control)

    def count(self, wiring: Wiring, sharing: Sharing) -> dict[int, int]:
        return self._totals(wiring.coding, Columns(wiring.adjacency(), sharing))

    def _totals(self, coding: Coding, columns: Columns) -> dict[int, int]:
        totals: Counter[int] = Counter()
        for code, orbit in _orbits_with_classes(coding):
            totals[code] += columns.total(orbit.form, graphlets.DIVISOR)
        return {code: total // coding.size for code, total in totals.items() if total}


@functools.cache
def _orbits_with_classes(coding: Coding) -> list[tuple[int, graphlets.Orbit]]:
    orbits = [orbit for orbit in graphlets.orbits_up_to(coding.size) if orbit.size == coding.size]
    codes = [coding.plain_code(graphlets.edges_of(orbit.code)) for orbit in orbits]
    return list(zip(native.classes_of(coding, codes), orbits, strict=True))


@dataclass(frozen=True)
class Enumeration:
    """In cysrc/census/kinds.pyx."""

    name: ClassVar[str] = "search"
    most_classes: int

    def estimate(self, wiring: Wiring, control: Control) -> Estimate:
        size, degrees = wiring.coding.size, np.bincount(wiring.ends.ravel()).astype(float)
        # The stars that lack the last node, times a row of average length.
        stars = (degrees ** (size - 2)).sum() / (1, 2, 6)[size - 3]
        row = 8 + 2 * degrees.sum() / max(len(degrees), 1)
        steps = stars * row * (1 if wiring.coding.color_bits + size < 5 else 8)
        memory = 48 * len(wiring.colors) + 96 * len(wiring.ends)
        note = f"the connected sets of {size - 1} nodes are visited one by one"
        return Estimate(float(steps) * SECONDS_PER_STEP, memory, note)

    def count(self, wiring: Wiring, sharing: Sharing) -> dict[int, int]:
        shares = sharing.shares(len(wiring.ends))
        # Each share has two tables, and the classes take far more room once they are rows.
        most_bytes = memory_limit() // (4 + 2 * len(shares))
        shared = (*wiring.ranked(), wiring.coding, most_bytes, self.most_classes)
        totals: Counter[int] = Counter()
        for counts in sharing.each("counting", native.count_classes, shared, shares):
            totals.update(counts)
        return dict(totals)


def engine_for(
    coding: Coding, method: str, most_classes: int = UNLIMITED
) -> Formulas | Enumeration:
    if coding.is_plain and method != Enumeration.name:
        return Formulas()
    return Enumeration(most_classes)
