"""Tables as TSV, CSV or xlsx files, in which no name becomes a formula."""

import csv
import io
import math
from pathlib import Path
from typing import Any

from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import LimitError
from motifplug._model.text import Table, printable
from motifplug._output.paths import TABLE_SUFFIXES, PathLike, output_suffix

_FORMULA_STARTS = ("=", "+", "-", "@")
_EXCEL_ROWS = 1_048_576
_EXCEL_CELL_LENGTH = 32_767
_EXCEL_EXACT = 10**15


def write_table(table: Table, path: PathLike) -> None:
    suffix = output_suffix(path, TABLE_SUFFIXES)
    with atomic_file(path) as draft:
        if suffix == ".xlsx":
            _write_workbook(table, draft)
        else:
            text = _delimited(table, "\t" if suffix == ".tsv" else ",")
            # Excel reads a CSV file as UTF-8 only after a byte-order mark.
            needs_mark = suffix == ".csv" and not text.isascii()
            draft.write_bytes(text.encode("utf-8-sig" if needs_mark else "utf-8"))


def _delimited(table: Table, delimiter: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(table.header)
    writer.writerows([_defused(value) for value in row] for row in table.rows)
    return text.getvalue()


def _defused(value: object) -> object:
    if isinstance(value, int | float | None):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def _write_workbook(table: Table, path: Path) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    rows = [[_excel_value(value) for value in row] for row in [table.header, *table.rows]]
    longest = max(len(value) for row in rows for value in row if isinstance(value, str))
    if len(rows) > _EXCEL_ROWS or longest > _EXCEL_CELL_LENGTH:
        raise LimitError(
            f"a worksheet holds {_EXCEL_ROWS:,} rows and {_EXCEL_CELL_LENGTH:,} characters in a "
            "cell, which is too little for this table; write a .tsv file"
        )
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("motifplug")
    sheet.freeze_panes = "A2"
    for row in rows:
        cells = [WriteOnlyCell(sheet, value) for value in row]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
        sheet.append(cells)
    workbook.save(path)


def _excel_value(value: Any) -> Any:
    """Numbers that Excel would round, such as large counts, go in as text."""
    is_exact = isinstance(value, int) and abs(value) < _EXCEL_EXACT
    if value is None or is_exact or (isinstance(value, float) and math.isfinite(value)):
        return value
    return printable(value)
