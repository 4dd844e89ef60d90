"""Columns that stay as they were read until somebody asks for their values."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, suggest
from motifplug._native.reading.splitting import texts_of

from .numbers import NotANumber, is_number, parse_numbers

ColumnName = str | int
"""A column's heading, or its number counted from 1."""

Values = list[Any] | NDArray[Any]

SPREADSHEET_ERRORS = frozenset({"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"})
_BROKEN = re.compile(f"[\n\v]|^({'|'.join(map(re.escape, SPREADSHEET_ERRORS))})?$")


@dataclass
class TextColumn:
    """Text from a table, in the pieces in which it was split, each in Arrow's string layout."""

    pieces: list[tuple[NDArray[np.uint8], NDArray[np.int32]]]
    decimal: str | None

    def _texts(self) -> list[str]:
        return [text for piece in self.pieces for text in texts_of(*piece)]

    def cells(self) -> list[Any]:
        """The cells as the source holds them, with None for an empty one."""
        return [text or None for text in self._texts()]

    def numbers(self) -> NDArray[np.float64]:
        """The cells as numbers, with NaN for a missing one; may raise NotANumber."""
        if len(self.pieces) < 2 or self.decimal == ",":  # One block does not repay an import.
            return parse_numbers(self._texts(), self.decimal)
        import pyarrow as pa  # Reached through buffers, since its own conversions import pandas.

        numbers = []
        with suppress(pa.ArrowInvalid):
            for data, offsets in self.pieces:
                rows = len(offsets) - 1
                texts = pa.StringArray.from_buffers(rows, pa.py_buffer(offsets), pa.py_buffer(data))
                numbers.append(np.frombuffer(texts.cast(pa.float64()).buffers()[1], count=rows))
            return np.concatenate(numbers)
        return parse_numbers(self._texts(), self.decimal)

    def values(self) -> Values:
        """What a query sees."""
        try:
            numbers = self.numbers()
        except NotANumber:
            # With the numbers read as such, a query's complaint is about the cell at fault.
            cells = self.cells()
            read = {c: float(c) for c in set(cells) if c and "," not in c and is_number(c)}
            return [read.get(cell, cell) for cell in cells] if read else cells
        # "-" and "NA" are missing only among numbers.
        return self.cells() if np.isnan(numbers).all() else numbers


@dataclass
class ValueColumn:
    """Values that have types already, from GraphML, a DataFrame or a matrix."""

    items: Values
    decimal: str | None = None

    def cells(self) -> list[Any]:
        items = self.items.tolist() if isinstance(self.items, np.ndarray) else self.items
        return [None if isinstance(item, float) and math.isnan(item) else item for item in items]

    def numbers(self) -> NDArray[np.float64]:
        if isinstance(self.items, np.ndarray) and self.items.dtype.kind in "biuf":
            return self.items.astype(np.float64)
        texts = ["" if cell is None else str(cell).strip() for cell in self.cells()]
        return parse_numbers(texts, self.decimal)

    def values(self) -> Values:
        return self.items


class Places(NamedTuple):
    """Where each row stands in its source, for messages."""

    source: str
    unit: str
    pieces: Sequence[Sequence[int] | NDArray[np.int64]]

    def __call__(self, row: int) -> str:
        for piece in self.pieces:
            if row < len(piece):
                return f"{self.source}, {self.unit} {piece[row]}"
            row -= len(piece)
        return self.source


@dataclass(frozen=True, eq=False)
class Columns(Mapping[str, Values]):
    """Named columns over some of their rows; as a mapping it converts a column on first use."""

    places: Places = field(default=Places("", "", ()))
    names: list[str] = field(default_factory=list)
    columns: Mapping[int, TextColumn | ValueColumn] = field(default_factory=dict)
    rows: NDArray[np.intp] | None = None
    _converted: dict[int, Values] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, places: Places, named: Mapping[str, Values]) -> Columns:
        return cls(places, list(named), dict(enumerate(map(ValueColumn, named.values()))))

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(self.names[index] for index in self.columns))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and _position(self.names, name) in self.columns

    def __getitem__(self, name: str) -> Values:
        if name not in self:
            raise KeyError(name)
        return self.values_at(self.index(name, "column"))

    def values_at(self, index: int) -> Values:
        if index not in self._converted:
            self._converted[index] = self._chosen(self.columns[index].values())
        return self._converted[index]

    def index(self, name: ColumnName, option: str) -> int:
        index = find_column(self.places.source, self.names, name, option)
        if index not in self.columns:
            problem = f"{self.places.source}: {option}={name!r} is a column of node names"
            raise InputError(f"{problem}; choose another, or change those with columns=")
        return index

    def cells(self, index: int) -> list[Any]:
        return list(self._chosen(self.columns[index].cells()))

    def numbers(self, index: int) -> NDArray[np.float64]:
        try:
            numbers = self.columns[index].numbers()
        except NotANumber as error:
            place = f"{self.places(error.row)}, column {self.names[index]!r}"
            raise InputError(f"{place}: {error.problem}") from None
        return numbers if self.rows is None else numbers[self.rows]

    def place(self, row: int) -> str:
        return self.places(int(row if self.rows is None else self.rows[row]))

    def select(self, wanted: NDArray[np.bool_]) -> Columns:
        rows = np.flatnonzero(wanted) if self.rows is None else self.rows[wanted]
        return replace(self, rows=rows)

    def with_column(self, name: str, values: Values) -> Columns:
        columns = {**self.columns, len(self.names): ValueColumn(values)}
        return replace(self, names=[*self.names, name], columns=columns)

    def _chosen(self, values: Values) -> Values:
        if self.rows is None:
            return values
        if isinstance(values, np.ndarray):
            return values[self.rows]
        return [values[row] for row in self.rows.tolist()]


class Body(NamedTuple):
    """A table's rows: two columns as codes into `names`, with shape (2, rows), and the others."""

    codes: NDArray[np.int32]
    names: list[Any]
    others: Columns

    def select(self, wanted: NDArray[np.bool_]) -> Body:
        """Keep some rows, and the names that they use."""
        if wanted.all():
            return self
        codes = self.codes.compress(wanted, axis=1)
        used = np.zeros(len(self.names), bool)
        used[codes[0]] = used[codes[1]] = True
        recoded = np.cumsum(used, dtype=np.int32) - np.int32(1)
        return Body(recoded[codes], list(compress(self.names, used)), self.others.select(wanted))

    def renamed(self, names: list[Any]) -> Body:
        """Give each code a new name, and merge those that have become equal."""
        merged: dict[Any, int] = {}
        recoded = np.array([merged.setdefault(name, len(merged)) for name in names], np.int32)
        codes = self.codes if len(merged) == len(names) else recoded[self.codes]
        return Body(codes, list(merged), self.others)

    def refuse_broken_names(self, sides: slice, advice: str) -> None:
        """Stop at the first row where a name is missing, or is the wreck of one."""
        with suppress(TypeError):  # A DataFrame's names need not be text.
            joined = "".join(self.names)
            if not any(mark in joined for mark in "\n\v#") and all(self.names):
                return
        broken = np.array([isinstance(n, str) and _BROKEN.search(n) for n in self.names], bool)
        for row in np.flatnonzero(broken[self.codes[sides]].any(axis=0)):
            name = next(self.names[code] for code in self.codes[sides, row] if broken[code])
            problem = f"{name[:60]!r} is not a name" if name else "a name is missing"
            raise InputError(f"{self.others.place(int(row))}: {problem}; {advice}")


def find_column(source: str, names: list[str], wanted: ColumnName, option: str) -> int:
    """The index of the column with this heading, whatever its case, or with this number."""
    if isinstance(wanted, bool) or not isinstance(wanted, str | Integral):
        raise InputError(f"{option} must be a column's name or number, not {wanted!r}")
    if isinstance(wanted, str):
        if (index := _position(names, wanted)) is not None:
            if names.count(names[index]) > 1:
                raise InputError(f"{source} has two columns {wanted!r}; give {option}= a number")
            return index
        if not (wanted.isascii() and wanted.isdigit()):
            known = suggest(wanted, names)
            raise InputError(f"{source} has no column {wanted!r} for {option}={known}")
    if not 1 <= int(wanted) <= len(names):
        known = f"its columns are numbered from 1 to {len(names)}"
        raise InputError(f"{source} has no column {wanted} for {option}=; {known}")
    return int(wanted) - 1


def first_column(names: list[str], candidates: Sequence[str]) -> int | None:
    """The index of the first of the candidates that is a heading."""
    found = (_position(names, candidate) for candidate in candidates)
    return next((index for index in found if index is not None), None)


def listing(items: Sequence[Any], most: int = 3) -> str:
    """A few items for a message."""
    shown = [repr(item[:60] if isinstance(item, str) else item) for item in items[:most]]
    return ", ".join(shown + ["..."] * (len(items) > most))


def as_text(value: Any) -> str:
    """A cell as a file would spell it: 10.0 is "10"."""
    if isinstance(value, str):
        return value
    if isinstance(value, Real) and not isinstance(value, Integral) and float(value).is_integer():
        return str(int(float(value)))
    return "" if value is None else str(value)


def _position(names: list[str], name: str) -> int | None:
    if name in names:
        return names.index(name)
    folded = [known.casefold() for known in names]
    return folded.index(name.casefold()) if name.casefold() in folded else None
