"""The commands that count all small subgraphs at once."""

from typing import TYPE_CHECKING, Any

import click

import motifplug as mp
from motifplug._base.arguments import OWN_COLORS, Default
from motifplug._base.errors import warn
from motifplug._cli import options as o
from motifplug._cli.frame import Status, Values, command
from motifplug._cli.parameters import option

if TYPE_CHECKING:
    import pandas as pd

_NULL_MODEL = (
    option("--samples", "N", "Random graphs to compare with.  [default: 0]", int),
    option("--null", None, "What to shuffle.  [default: edges]", click.Choice(["edges", "colors"])),
)
_PLOT = option("--plot", "FILE", "Draw the classes that stand out most (.png, .svg, .pdf).")
_SIZE = option("--size", "N", "Nodes in the largest graphlets: 4 or 5.  [default: 4]", int)


@command(
    "census",
    [o.SOURCE, click.Argument(["size"], type=int)],
    o.sections((*_NULL_MODEL, o.EXCLUDE), (o.JSON, o.TABLE_OUTPUT, _PLOT, o.EXPLAIN)),
)
def census(values: Values) -> Status:
    """Count the connected induced subgraphs by class, and compare with chance.

    SIZE is their number of nodes: 3 to 5, or with --directed 3 or 4. Colors tell classes apart if
    an option names them, such as --colors or --edge-color.
    """
    from motifplug._cli.tables import show_table, table_question
    from motifplug._model.text import Table

    question = table_question(values)
    graph, keywords = question.source.pulled, question.keywords()
    if any(values.get(name) for name in ("colors", "color", "color_by_label", "via")):
        question.source.require_colors()
        keywords["color"] = OWN_COLORS
    if values["edge_color"] is not None:
        keywords["edge_color"] = Default(values["edge_color"])

    def report(frame: "pd.DataFrame") -> Status:
        shown = frame.drop(columns="pattern").astype(object)
        table = Table(tuple(shown.columns), shown.where(shown.notna(), None).to_numpy().tolist())
        if values["plot"] is not None and len(frame):
            mp.draw_census(frame, values["plot"])
        elif values["plot"] is not None:
            warn(f"there is no class to draw, so {values['plot']} was not written")
        fields: dict[str, Any] = {str(name): value for name, value in frame.attrs.items()}
        return show_table(question, table, fields, found=len(frame) > 0)

    return question.answer("census", (graph,), keywords, report)


@command("orbits", [o.SOURCE], o.sections((_SIZE, o.EXCLUDE), o.NODE_TABLE_OUTPUT))
def orbits(values: Values) -> Status:
    """Count the graphlet orbits of every node, numbered as by ORCA."""
    from motifplug._cli.tables import show_by_node, table_question

    question = table_question(values)
    graph, keywords = question.source.pulled, question.keywords()
    return question.answer(
        "orbit_counts", (graph,), keywords, lambda frame: show_by_node(question, frame)
    )


COMMANDS = (census, orbits)
