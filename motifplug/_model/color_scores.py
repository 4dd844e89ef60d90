"""How well each node has each of its colors, by the other columns of the table of colors."""

import functools
import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Floats
from motifplug._base.errors import InputError


class NumberColumns(Protocol):
    def index(self, name: str, option: str) -> int: ...

    def numbers(self, index: int) -> Floats: ...

    def place(self, row: int) -> str: ...


@dataclass(frozen=True, eq=False)
class ColorScores:
    """Row `rows[i]` of the table gives `keys[nodes[i]]` the colors `lists[codes[rows[i]]]`."""

    keys: Sequence[Hashable]
    nodes: NDArray[np.integer]
    rows: NDArray[np.integer]
    codes: NDArray[np.integer]
    lists: Sequence[Sequence[Hashable]]
    columns: NumberColumns
    _parsed: dict[str, Floats] = field(default_factory=dict, repr=False)

    def of(self, column: str, colors: Iterable[Hashable]) -> dict[Hashable, dict[Hashable, float]]:
        """For each color, the score of each key: the highest, if it has several rows."""
        if column not in self._parsed:
            self._parsed[column] = self.columns.numbers(self.columns.index(column, "role_cost"))
        return {color: self._scores(column, color) for color in colors}

    def _scores(self, column: str, color: Hashable) -> dict[Hashable, float]:
        chosen = np.isin(self._codes_of_pairs, self._codes_with.get(color, []))
        nodes, rows = self.nodes[chosen], self.rows[chosen]
        scores = self._parsed[column][rows]
        if not (is_valid := (scores > 0) & (scores < math.inf)).all():
            bad = int(is_valid.argmin())
            value = "missing" if math.isnan(scores[bad]) else f"{scores[bad]:g}"
            raise InputError(
                f"{self.columns.place(int(rows[bad]))}: the {column!r} is {value}; as a role_cost "
                "it must be finite and above 0, and higher is better"
            )
        order = scores.argsort()
        keys = map(self.keys.__getitem__, nodes[order].tolist())
        return dict(zip(keys, scores[order].tolist(), strict=True))

    @functools.cached_property
    def _codes_of_pairs(self) -> NDArray[np.integer]:
        return self.codes.take(self.rows)

    @functools.cached_property
    def _codes_with(self) -> dict[Hashable, list[int]]:
        codes: dict[Hashable, list[int]] = {}
        for code, colors in enumerate(self.lists):
            for color in colors:
                codes.setdefault(color, []).append(code)
        return codes
