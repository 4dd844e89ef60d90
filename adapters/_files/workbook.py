"""One sheet of an Excel workbook as rows of text."""

from __future__ import annotations

import datetime
import io
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from motifplug._base.errors import InputError, warn

from .columns import as_text, listing
from .grid import Body, BodyBuilder, Grid, Layout
from .rows import Row, is_comment
from .text import HEAD_LINES, TextFile


@dataclass
class _Sheet:
    title: str
    rows: list[Row] = field(default_factory=list)
    dates: list[tuple[int, int]] = field(default_factory=list)
    """The row and column of each cell that holds a date."""

    @property
    def is_table(self) -> bool:
        return any(sum(map(bool, row.cells)) > 1 for row in self.rows)


class SheetGrid(Grid):
    unit = "row"

    def __init__(self, file: TextFile, sheet: str | int | None, option_prefix: str = "") -> None:
        self.name = file.name
        self._sheet = _load(file, sheet, f"{option_prefix}sheet")
        self._rows = [row for row in self._sheet.rows if not is_comment(row.cells[0])]
        self.leading = self._rows[:HEAD_LINES]
        self.comments = [
            Row(row.line, [row.cells[0].lstrip("# "), *row.cells[1:]])
            for row in self._sheet.rows[:HEAD_LINES]
            if is_comment(row.cells[0])
        ]

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)

    def read(self, layout: Layout, left: int, right: int) -> Body:
        for line, column in self._sheet.dates:
            if line >= layout.first_line and column in (left, right):
                raise self.error(
                    "a name has become a date, as Excel does to SEPT2 and MARCH1; "
                    "format the column as text and enter the name again",
                    line,
                )
        builder = BodyBuilder(self, layout, left, right, len(self._rows))
        builder.add_rows(row for row in self._rows if row.line >= layout.first_line)
        return builder.finish()


def _load(file: TextFile, wanted: str | int | None, option: str) -> _Sheet:
    import openpyxl

    with file.unpacked() as stream:
        content = io.BytesIO(stream.read())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles, which are not read.
            workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
            chosen = _candidates(file, workbook.worksheets, wanted, option)
            sheets = [_read(worksheet, HEAD_LINES) for worksheet in chosen]
            tables = [sheet.title for sheet in sheets if sheet.is_table]
            filled = tables or [sheet.title for sheet in sheets if sheet.rows]
            if not filled:
                raise InputError(f"{file.name} is empty")
            sheet = _read(workbook[filled[0]], None)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML layers raise.
        raise InputError(f"{file.name} is truncated, damaged or not an Excel workbook") from error
    if len(tables) > 1:
        warn(
            f"{file.name} has tables on the sheets {listing(tables, 8)}, and the first was read; "
            f"choose with {option}="
        )
    return sheet


def _candidates(file: TextFile, sheets: list[Any], wanted: str | int | None, option: str) -> Any:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in sheets]
    numbers = [str(number + 1) for number in range(len(sheets))]
    for known in (titles, numbers):
        if str(wanted) in known:
            return [sheets[known.index(str(wanted))]]
    raise InputError(
        f"{file.name} has no sheet {wanted!r} for {option}=; it has {listing(titles, 12)}"
    )


def _read(worksheet: Any, most_rows: int | None) -> _Sheet:
    worksheet.reset_dimensions()  # Some writers record a wrong size, which would hide rows.
    sheet = _Sheet(worksheet.title)
    for line, values in enumerate(worksheet.iter_rows(values_only=True), 1):
        cells = list(_texts(values))
        if any(cells):
            sheet.rows.append(Row(line, cells))
            sheet.dates += [(line, i) for i, v in enumerate(values) if isinstance(v, datetime.date)]
        if len(sheet.rows) == most_rows:
            break
    width = max((len(row.cells) for row in sheet.rows), default=0)
    for row in sheet.rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return sheet


def _texts(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        yield unicodedata.normalize("NFC", as_text(value)).replace("\xa0", " ").strip()
