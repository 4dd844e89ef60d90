"""The `batch` command."""

import click

import motifplug as mp
from motifplug._base.errors import warn
from motifplug._cli import options as o
from motifplug._cli.database import TAG_OPTIONS, tag_result
from motifplug._cli.files import options_prefixed, weight_of, with_weights
from motifplug._cli.frame import COMMAND_OF_CALL, Status, Values, command, status_of
from motifplug._cli.module_commands import EXACT
from motifplug._cli.parameters import flag, option

_CALL_OF = {name: call for call, name in COMMAND_OF_CALL.items()}
_QUERIES = ("find", "max", "closest", "lightest", "components", "count", "significance", "steiner")
_SHOWN_ROWS = 20

_QUERY = (
    click.Option(
        ["--query"],
        type=click.Choice(_QUERIES),
        default="find",
        show_default=True,
        help="The command to ask of each motif. Its own options apply.",
    ),
    *(o.SIZE, o.GAPS, o.INCLUDE, *o.EDITS, *o.ROLE_COSTS, o.UNIT, *o.NULL_MODEL),
    *(EXACT, o.EXCLUDE, *o.LISTING),
    option("--motifs-delimiter", "CHAR", "As --delimiter, for MOTIFS."),
    option("--motifs-sheet", "NAME", "As --sheet, for MOTIFS."),
)
_OUTPUT = (
    click.Option(
        ["--output", "-o"],
        metavar="FILE",
        multiple=True,
        help="Write the ranked table (.tsv, .csv, .xlsx). A stopped batch then resumes. "
        "Or write the graph with the witnesses as columns (.graphml).",
    ),
    flag("--restart", "Discard the answers that a stopped batch saved."),
    o.JSON,
    *TAG_OPTIONS,
)


@command(
    "batch", [o.SOURCE, click.Argument(["motifs"])], o.sections(_QUERY, _OUTPUT, o.RUN_WITH_DEVICE)
)
def batch(values: Values) -> Status:
    """Ask about many motifs in parallel, and rank them.

    MOTIFS is a GMT file, or a table with a name and then slots in each row. --timeout holds for
    each motif. The exit status is 2 if a row was bad, else 3 if one timed out, else 0 if any motif
    was found.
    """
    from motifplug._batch.outcome import batch_text
    from motifplug._cli.answering import Question
    from motifplug._output.paths import GRAPH_SUFFIXES, TABLE_SUFFIXES

    is_weighted = values["query"] == "lightest"
    question = Question(
        with_weights(values) if is_weighted else values, (*TABLE_SUFFIXES, *GRAPH_SUFFIXES)
    )
    source = question.source
    outputs = [path for path, suffix in question.outputs.items() if suffix in TABLE_SUFFIXES]
    if values["query"] != "steiner":
        source.require_colors()
    keywords = question.keywords() | ({"exact": True} if values["exact"] else {})
    if is_weighted or (values["query"] in ("max", "steiner") and weight_of(values)):
        keywords["weight"] = source.weight
    if outputs:
        click.get_current_context().call_on_close(lambda: _mention_journal(outputs[0]))
    with options_prefixed("motifs", "delimiter", "sheet"):
        answer = mp.batch(
            source.pulled,
            values["motifs"],
            _CALL_OF[values["query"]],
            output=next(iter(outputs), None),
            resume=not values["restart"],
            delimiter=values["motifs_delimiter"],
            sheet=values["motifs_sheet"],
            encoding=values["encoding"],
            **keywords,
        )
    question.warn_of_idle_options(_CALL_OF[values["query"]], keywords)
    if values["restart"] and not outputs:
        warn("--restart has no effect without -o, beside which a batch saves its answers")
    for output in outputs[1:]:
        answer.write(output)
    for output in question.outputs.keys() - outputs:
        mp.annotate(source.pulled, answer, values["tag"] or "batch")
        mp.write_graph(source.pulled, output)
    if source.database is not None:
        tag_result(source.database, answer, values)
    question.show(batch_text(answer, _SHOWN_ROWS if outputs else None), answer.to_dict())
    return status_of(answer.statuses.values())


def _mention_journal(output: str) -> None:
    from motifplug._batch.journal import is_journal, journal_path

    if is_journal(path := journal_path(output)):
        click.echo(f"{path} keeps the finished motifs; a rerun asks only the others", err=True)
