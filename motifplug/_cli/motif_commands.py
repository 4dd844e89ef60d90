"""The commands that ask about a motif."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from motifplug._cli import options as o
from motifplug._cli.files import weight_of, with_weights
from motifplug._cli.frame import Command, Status, Values

if TYPE_CHECKING:
    from motifplug._cli.answering import Question

_SYNTAX = r"""SOURCE is a file, or a bolt:// or neo4j:// address. A SLOT is one of:

{keep_lines}
  kinase                  a node of that color
  kinase=2                two of them
  'kinase|phosphatase'    a node of either color
  'RNA binding=2'         quotes keep spaces; \| \= and \\ stand for | = and \
""".format(keep_lines="\b")


def _command(
    name: str, *query: click.Option, lists: bool = True, sieves: bool = True
) -> Callable[[Callable[[Values], Status]], Command]:
    def declare(function: Callable[[Values], Status]) -> Command:
        own = (*query, o.EXCLUDE, *(o.LISTING if lists else ()))
        plain = o.NODE_TABLE_OUTPUT if o.PER_NODE in query else o.VALUE_OUTPUT
        output = o.WITNESS_OUTPUT if lists else plain
        sections = o.sections(own, output, o.RUN_WITH_DEVICE if sieves else o.RUN)
        declared = Command(name, function, [o.SOURCE, o.SLOTS], sections)
        declared.help = f"{declared.help}\n\n{_SYNTAX}"
        return declared

    return declare


def _ask(
    call: str, values: Values, report: Callable[["Question", Any], Status] | None = None
) -> Status:
    from motifplug._cli.answering import Question
    from motifplug._cli.tables import table_question

    question = (table_question if "per_node" in values else Question)(values)
    source = question.source
    keywords = question.keywords()
    motif = source.motif(values["slots"])
    graph, pulling = source.for_motif_query()
    if report is not None:  # a plain value holds no names
        pulling.pop("display", None)
    if call in ("lightest_motif", "max_motif") and weight_of(values):
        keywords["weight"] = source.weight
    told = report and functools.partial(report, question)
    return question.answer(call, (graph, motif), keywords | pulling, told)


@_command("find", o.SIZE, o.GAPS, o.INCLUDE)
def find(values: Values) -> Status:
    """Find connected nodes that fill the motif's slots."""
    return _ask("find_motif", values)


@_command("max", o.GAPS, *o.ROLE_COSTS)
def maximum(values: Values) -> Status:
    """Find the connected nodes that fill the most slots.

    Ties go to fewer gaps, and then to the least sum of the weights and role costs that are named.
    """
    return _ask("max_motif", values)


@_command("closest", o.SIZE, *o.EDITS)
def closest(values: Values) -> Status:
    """Find the connected nodes that are the fewest edits away."""
    return _ask("closest_motif", values)


@_command("lightest", o.SIZE, o.GAPS, o.INCLUDE, *o.ROLE_COSTS)
def lightest(values: Values) -> Status:
    """Find the occurrence with the lightest spanning tree.

    --weight or --confidence names the edges' weights; by default they are "weight".
    """
    return _ask("lightest_motif", with_weights(values))


@_command("components")
def components(values: Values) -> Status:
    """Fill all slots with nodes that form the fewest components."""
    return _ask("min_components", values)


@_command("count", o.UNIT, o.PER_NODE, lists=False, sieves=False)
def count(values: Values) -> Status:
    """Count the occurrences exactly."""
    return _ask("count_motif", values, report_count)


@_command("nodes", o.GAPS, lists=False)
def nodes(values: Values) -> Status:
    """List every node that fills a slot in some occurrence."""
    return _ask("motif_nodes", values, _report_nodes)


@_command("significance", *o.NULL_MODEL, lists=False, sieves=False)
def significance(values: Values) -> Status:
    """Compare the count with that in random graphs."""
    return _ask("motif_significance", values, _report_significance)


def report_count(question: "Question", count: int | dict[Any, int]) -> Status:
    from motifplug._cli.tables import show_by_node

    if isinstance(count, dict):
        return show_by_node(question, count)
    return question.show_value(str(count), {"count": count}, found=count > 0)


def _report_nodes(question: "Question", keys: set[Any]) -> Status:
    from motifplug._model.text import printable

    ordered = sorted(keys, key=lambda key: (type(key).__name__, key))
    lines = list(map(printable, ordered))
    if names := question.source.names(ordered):
        lines = [f"{line}\t{printable(name)}" for line, name in zip(lines, names, strict=True)]
    return question.show_value("\n".join(lines), {"nodes": ordered}, found=bool(keys))


def _report_significance(question: "Question", answer: Any) -> Status:
    from motifplug._batch.outcome import numbers_of
    from motifplug._model.text import aligned, number_text

    fields = numbers_of(answer)
    lines = aligned((name, number_text(value)) for name, value in fields.items())
    return question.show_value("\n".join(lines), fields, found=answer.observed > 0)


COMMANDS = (find, maximum, closest, lightest, components, count, nodes, significance)
