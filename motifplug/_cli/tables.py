"""Answers that are tables: to the screen, to files, and if they are by node, to the database."""

from collections.abc import Mapping
from typing import Any

import click

import motifplug as mp
from motifplug._base.errors import InputError
from motifplug._cli import database
from motifplug._cli.answering import Question
from motifplug._cli.frame import Status, Values
from motifplug._model.text import Table, aligned, number_text
from motifplug._output.paths import TABLE_SUFFIXES
from motifplug._output.spreadsheet import write_table


def table_question(values: Values) -> Question:
    if "per_node" in values and not values["per_node"] and (values["output"] or values["tag"]):
        raise InputError("--output and --tag take a count for each node; add --per-node")
    if values.get("tag") is not None and not database.is_address(values["source"]):
        raise InputError("--tag is for a database; for a file, -o writes the table")
    return Question(values, TABLE_SUFFIXES)


def show_table(
    question: Question, table: Table, fields: Mapping[str, Any], *, found: bool
) -> Status:
    """A table that goes to a file is not printed too."""
    for path in question.outputs:
        write_table(table, path)
    if question.values["json"]:
        records = [dict(zip(table.header, row, strict=True)) for row in table.rows]
        return question.show_value("", {**fields, "table": records}, found=found)
    rows = ([number_text(cell) for cell in row] for row in table.rows)
    lines = [] if question.outputs else aligned([table.header, *rows])
    lines += [", ".join(f"{name} {value}" for name, value in fields.items())] * bool(fields)
    return question.show_value("\n".join(lines), {}, found=found)


def show_by_node(question: Question, counts: Any) -> Status:
    """`counts` is a dict of numbers, or a DataFrame."""
    if (tag := question.values["tag"]) is not None:
        mp.annotate(question.source.database, counts, tag)
        click.echo(f"Stored the counts on the nodes, under the tag {tag!r}.", err=True)
    columns: dict[str, list[Any]]
    if isinstance(counts, dict):
        keys, columns = list(counts), {"count": list(counts.values())}
    else:
        keys, columns = list(counts.index), {str(name): counts[name].tolist() for name in counts}
    found, names = any(map(any, columns.values())), question.source.names(keys)
    columns = {"node": keys, **({"name": names} if names else {}), **columns}
    table = Table(tuple(columns), list(map(list, zip(*columns.values(), strict=True))))
    return show_table(question, table, {}, found=found)
