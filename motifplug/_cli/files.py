"""The options that say how to read a graph from files."""

import contextlib
import re
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import motifplug as mp
from motifplug._base.errors import InputError
from motifplug._cli.frame import NOTES, Values
from motifplug._cli.parameters import column_pair, flag, option, yes_no_or_line

if TYPE_CHECKING:
    from motifplug._model.colored_graph import ColoredGraph
    from motifplug._model.weights import WeightSpec

HEADER = "yes|no|LINE"

GRAPH_OPTIONS = (
    option("--colors", "FILE", "The nodes' colors: a table, GAF, GMT, UniProt or BLAST file."),
    option("--color", "NAME", "The column, attribute or property of colors.  [default: color]"),
    flag("--directed", "An edge points from its first node to its second."),
    option("--weight", "NAME", "The edges' column or property of costs: lower is better."),
    option("--confidence", "NAME", "The same for scores, where higher is better."),
    option("--scale", "MAX", "The highest possible confidence.  [default: 1]", float),
    option("--edge-color", "NAME", "The edges' column or property of types, for patterns."),
    option("--display", "NAME", "The node attribute to show.  [default: name]"),
)
# Each sets the keyword of read_graph that has its name.
READING_OPTIONS = (
    option(
        "--format",
        "NAME",
        "table, string, biogrid, mitab, sif, matrix, graphml, gml, gexf, xgmml, cyjs, cx2, pajek, "
        "mtx, edgelist, lad, dimacs, pace or steinlib.  [default: recognized]",
    ),
    option(
        "--columns", "A,B", "The columns of an edge's ends, by name or number from 1.", column_pair
    ),
    option("--header", HEADER, "Whether the table has a header, or its line.", yes_no_or_line),
    option("--delimiter", "CHAR", "Between cells: a character, tab or space."),
    option("--sheet", "NAME", "The workbook's sheet."),
    option("--score", "NAME", "The column that --min-score tests."),
    option("--min-score", "X", "Drop the edges that score less.", float),
    option("--keep", "COLUMN=TEXT", "Keep only the rows with this text.", many=True),
    option("--color-format", "NAME", "table, gaf, gmt, uniprot or blast.  [default: recognized]"),
    option("--color-columns", "A,B", "The color file's columns of node and color.", column_pair),
    option("--color-header", HEADER, "As --header, for the color file.", yes_no_or_line),
    option("--color-delimiter", "CHAR", "As --delimiter, for the color file."),
    option("--color-sheet", "NAME", "As --sheet, for the color file."),
    option("--color-separator", "TEXT", "Between the colors in one cell; '' never splits."),
    option("--color-min-score", "X", "Drop the colors that score less.", float),
    option("--max-evalue", "X", "Drop the BLAST hits with a higher E-value.", float),
    option("--encoding", "NAME", "The files' text encoding.  [default: recognized]"),
    option("--decimal", None, "The files' decimal mark.", click.Choice([".", ","])),
)
FILE_OPTIONS = (*GRAPH_OPTIONS, *READING_OPTIONS)


def weight_of(values: Values) -> "WeightSpec | None":
    weight, confidence, scale = (values.get(name) for name in ("weight", "confidence", "scale"))
    if confidence is None:
        if scale is not None:
            raise InputError("--scale goes with --confidence")
        return weight
    if weight is not None:
        raise InputError("give --weight for costs or --confidence for scores, not both")
    spec: WeightSpec = mp.Confidence(confidence, 1.0 if scale is None else scale)
    return spec


def with_weights(values: Values) -> Values:
    """For a query that cannot do without weights."""
    return values if weight_of(values) else {**values, "weight": "weight"}


def read_source(path: str, values: Values) -> "ColoredGraph":
    """The graph in a file, or on standard input for "-"."""
    names = [*(str(each.name) for each in READING_OPTIONS), "color", "edge_color", "key"]
    keywords: dict[str, Any] = {name: values.get(name) for name in names}
    keywords |= {"directed": values.get("directed") or None, "weight": weight_of(values)}
    keywords["keep"] = _kept_texts(values.get("keep") or ())
    colors = values.get("colors")
    if path == colors == "-":
        raise InputError("standard input can hold the graph or its colors, not both")
    graph: ColoredGraph = mp.read_graph(_opened(path), _opened(colors), **keywords)
    if values.get("display") is not None:
        graph = mp.pull(graph, display=values["display"])
    _note_reading("standard input" if path == "-" else path, graph)
    return graph


def _note_reading(name: str, graph: "ColoredGraph") -> None:
    from motifplug._model.colored_graph import data_of, summary
    from motifplug._model.text import printable

    context, data = click.get_current_context(), data_of(graph)
    if not context.params.get("json"):
        note = printable(f"read {name} as {data.origin}: {summary(data)}")
        context.meta.setdefault(NOTES, []).append(note)


@contextlib.contextmanager
def options_prefixed(prefix: str, *names: str) -> Iterator[None]:
    """While a further file is read, advice such as "header=" means that file's own option."""
    try:
        yield
    except InputError as error:
        advice = re.sub(rf"(?<![\w'])({'|'.join(names)})=", rf"{prefix}_\1=", str(error))
        raise InputError(advice) from error


def _opened(path: str | None) -> object:
    return sys.stdin.buffer if path == "-" else path


def _kept_texts(conditions: tuple[str, ...]) -> dict[str, set[str]] | None:
    kept: dict[str, set[str]] = {}
    for condition in conditions:
        column, equals, text = condition.partition("=")
        if not equals:
            raise InputError(f"--keep takes COLUMN=TEXT, not {condition!r}")
        kept.setdefault(column.strip(), set()).add(text.strip())
    return kept or None
