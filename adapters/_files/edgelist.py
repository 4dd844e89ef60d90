"""What NetworkX's write_edgelist saves by default: two names and a dict of attributes."""

from __future__ import annotations

import ast
import re
from typing import Any

from .grid import Body
from .network import Network, attribute_columns, ends_of
from .rows import is_comment
from .text import TextFile

_ROW = re.compile(r"\s*+([^\s,]++)[ \t,]++([^\s,]++)[ \t,]++(\{(?:['\"].*)?\})\s*")


def is_edgelist(file: TextFile) -> bool:
    content = (line for _, line in file.head if line.strip() and not is_comment(line))
    return _ROW.fullmatch(next(content, "")) is not None


def read_edgelist(file: TextFile) -> Network:
    index: dict[str, int] = {}
    ends, lines, records = [], [], []
    for number, line in file.lines():
        if not line.strip() or is_comment(line):
            continue
        row = _ROW.fullmatch(line)
        if row is None or (record := _attributes(row[3])) is None:
            raise file.error(
                "the row is not two names and a dict of plain values; the file may be truncated",
                number,
            )
        ends += [index.setdefault(name, len(index)) for name in row.group(1, 2)]
        lines.append(number)
        records.append(record)
    columns = attribute_columns(file.name, "line", lines, records)
    return Network(Body(ends_of(ends), list(index), columns))


def _attributes(text: str) -> dict[str, Any] | None:
    if text == "{}":
        return {}
    try:
        # NumPy 2 shows its scalars as np.float64(0.5).
        record = ast.literal_eval(re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text))
        return {str(name): value for name, value in record.items()}
    except (AttributeError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        return None
