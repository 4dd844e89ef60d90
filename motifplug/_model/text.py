"""Values and tables as plain text, as HTML and as pandas frames."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from motifplug._model.frames import long_frame

if TYPE_CHECKING:
    import pandas as pd

# Without these classes, MathJax would typeset whatever stands between two dollar signs.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


class Table(NamedTuple):
    """None stands for an empty cell."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def printable(value: object) -> str:
    """Text with its control characters spelled out, so that a name cannot steer a terminal."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def number_text(number: object) -> str:
    if number is None:
        return ""
    return f"{number:.6g}" if isinstance(number, float) else str(number)


def aligned(rows: Iterable[Sequence[object]]) -> list[str]:
    """Rows of equal length as lines whose columns line up, also with wide scripts."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def frame_of(table: Table, dtypes: Mapping[str, Any]) -> "pd.DataFrame":
    columns = {name: [row[at] for row in table.rows] for at, name in enumerate(table.header)}
    return long_frame(columns, dtypes)


def table_html(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str]], remarks: Iterable[str]
) -> str:
    parts = [f"<p><strong>{_escaped(title)}</strong></p>"]
    if rows:
        body = "".join(_row("td", row) for row in rows)
        parts.append(f"<table><thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>")
    parts += [f"<p><small>{_escaped(remark)}</small></p>" for remark in remarks if remark]
    return f'<div class="{_NO_MATH}">{"".join(parts)}</div>'


def _row(element: str, cells: Iterable[str]) -> str:
    opening = f'<{element} style="text-align: left">'
    return f"<tr>{''.join(f'{opening}{_escaped(cell)}</{element}>' for cell in cells)}</tr>"


def _escaped(text: str) -> str:
    # A dollar sign alone in its element cannot pair up with another, whatever the typesetter.
    return html.escape(printable(text)).replace("$", "<span>$</span>")
