"""Results as HTML, for notebooks."""

import html
from collections.abc import Iterable, Sequence

from motifplug._model.result import Result
from motifplug._output.text import headline, printable, provenance, witness_table

# Without these classes, MathJax would typeset whatever stands between two dollar signs.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def result_html(result: Result) -> str:
    header, rows, remark = witness_table(result, whole=False)
    return table_html(headline(result), header, rows, [remark, provenance(result)])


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
