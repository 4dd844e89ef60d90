"""One sheet of an Excel workbook, as the text that it would be saved as."""

import csv
import datetime
import io
import warnings
from itertools import islice
from typing import Any

from motifplug._base.errors import InputError, warn

from .columns import as_text, listing
from .grid import Grid
from .text import HEAD_LINES, TextFile


def sheet_grid(file: TextFile, wanted: str | int | None, option_prefix: str) -> Grid:
    rows = _load(file, wanted, f"{option_prefix}sheet")
    width, saved = max(map(len, rows)), io.StringIO()
    # A vertical tab stands for a break within a cell, so that each row stays on its own line.
    texts = ([as_text(value).replace("\r", "").replace("\n", "\v") for value in r] for r in rows)
    csv.writer(saved, delimiter="\t").writerows(row + [""] * (width - len(row)) for row in texts)
    sheet = TextFile(io.StringIO(saved.getvalue()))
    sheet.name, sheet.unit, sheet.extension = file.name, "row", file.extension
    grid = Grid(sheet, "\t", option_prefix)
    for line, row in enumerate(rows, 1):
        grid.dates += [(line, i) for i, value in enumerate(row) if isinstance(value, datetime.date)]
    return grid


def _load(file: TextFile, wanted: str | int | None, option: str) -> list[Any]:
    import openpyxl

    with file.unpacked() as stream:
        content = io.BytesIO(stream.read())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles, which are not read.
            workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
            widths = {s.title: _width(s) for s in _candidates(file, workbook, wanted, option)}
            tables = [title for title, width in widths.items() if width > 1]
            if not (filled := tables or [title for title, width in widths.items() if width]):
                raise InputError(f"{file.name} is empty")
            rows = list(workbook[filled[0]].values)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML layers raise.
        raise InputError(f"{file.name} is truncated, damaged or not an Excel workbook") from error
    if len(tables) > 1:
        doubt = f"{file.name} has tables on the sheets {listing(tables, 8)}, and the first was read"
        warn(f"{doubt}; choose with {option}=")
    return rows


def _candidates(file: TextFile, workbook: Any, wanted: str | int | None, option: str) -> list[Any]:
    sheets = workbook.worksheets
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in sheets]
    for known in (titles, [str(number + 1) for number in range(len(sheets))]):
        if str(wanted) in known:
            return [sheets[known.index(str(wanted))]]
    raise file.error(f"there is no sheet {wanted!r} for {option}=, only {listing(titles, 12)}")


def _width(sheet: Any) -> int:
    """The most cells that one of the first rows fills."""
    sheet.reset_dimensions()  # Some writers record a wrong size, which would hide rows.
    counts = (sum(bool(as_text(value).strip()) for value in row) for row in sheet.values)
    return max(islice(filter(None, counts), HEAD_LINES), default=0)
