"""The commands that ask for a module."""

import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from motifplug._base.errors import InputError, suggest
from motifplug._cli import options as o
from motifplug._cli.frame import Command, Status, Values, command
from motifplug._cli.parameters import flag, option

if TYPE_CHECKING:
    from motifplug._cli.answering import Question

_TERMINALS = (
    option("--terminals", "FILE", "A list of nodes, one a line, or a GMT file."),
    option("--set", "NAME", "The set in that GMT file, if it has several."),
)
_NODE_SCORE = option("--node-score", "FILE|NAME", "A table of node and number, or an attribute.")
EXACT = flag("--exact", "Go on until the answer is proven the best, or until --timeout.")
_RUN = (o.METHOD, o.SEED, o.TIMEOUT, o.PROGRESS)
_TERMINAL_COLOR = "terminal"


def _command(
    name: str, arguments: list[click.Argument], *query: click.Option
) -> Callable[[Callable[[Values], Status]], Command]:
    return command(name, [o.SOURCE, *arguments], o.sections((*query, EXACT, o.EXCLUDE), run=_RUN))


@_command("steiner", [click.Argument(["keys"], nargs=-1, metavar="[KEY]...")], *_TERMINALS)
def steiner(values: Values) -> Status:
    """Find the lightest tree that holds some nodes.

    A KEY is a node, 'A|B' for either of two, or @FILE. With no KEY and no --terminals, the nodes
    are those of the color "terminal", as in a SteinLib file.
    """
    question = _question(values)
    source = question.source
    terminals: list[object] = [*_listed_terminals(question)]
    for text in values["keys"]:
        keys = source.listed_keys([text])
        is_choice = "|" in text and text[0] != "@" and source.data.find(keys[0]) is None
        terminals += [set(source.keys(text.split("|")))] if is_choice else keys
    if not values["keys"] and values["terminals"] is None:
        if not (source.data.colors and len(source.data.colors.items_with(_TERMINAL_COLOR))):
            raise InputError("give the nodes to join, as KEYs or with --terminals FILE")
        terminals += source.keys_with([_TERMINAL_COLOR], "steiner")
    return _ask("steiner_tree", question, terminals, weight=source.weight)


@_command(
    "prize-tree",
    [],
    _NODE_SCORE,
    *_TERMINALS,
    option("--prize", "X", "The prize of each node in --terminals.", float),
    option("--root", "KEY", "A node that the tree must hold."),
)
def prize_tree(values: Values) -> Status:
    """Find the tree that best trades its edges against prizes.

    The prizes are those of --node-score, or --prize for each node in --terminals.
    """
    given = [values[name] is not None for name in ("node_score", "terminals", "prize")]
    if given not in ([True, False, False], [False, True, True]):
        raise InputError("give the prizes either with --node-score, or --terminals and --prize")
    question = _question(values)
    prizes = dict.fromkeys(_listed_terminals(question), values["prize"])
    [root] = [None] if values["root"] is None else question.source.keys([values["root"]])
    numbers = _node_scores(question) if given[0] else prizes
    return _ask("prize_tree", question, numbers, weight=question.source.weight, root=root)


@_command("heaviest", [], _NODE_SCORE)
def heaviest(values: Values) -> Status:
    """Find the connected nodes with the highest total score."""
    if values["node_score"] is None:
        raise InputError("give the nodes' scores with --node-score")
    question = _question(values)
    return _ask("heaviest_subgraph", question, _node_scores(question))


def _question(values: Values) -> "Question":
    from motifplug._cli.answering import Question
    from motifplug._output import paths

    inputs = [values.get(name) for name in ("terminals", "node_score")]
    inputs += [key[1:] for key in values.get("keys", ()) if key[:1] == "@"]
    for path in values["output"]:
        paths.output_suffix(path, (*paths.TABLE_SUFFIXES, ".json", *paths.GRAPH_SUFFIXES), inputs)
    by_attribute = not (values.get("keys") or any(os.path.exists(path or "") for path in inputs))
    return Question({**values, "reads_colors": by_attribute})


def _ask(call: str, question: "Question", nodes: object, **keywords: Any) -> Status:
    source = question.source
    keywords |= question.keywords() | {"exact": question.values["exact"]}
    graph = source.pulled
    if isinstance(nodes, str) and source.database is not None:  # a pull keeps no attributes
        graph, keywords["display"] = source.database, question.values["display"]
    return question.answer(call, (graph, nodes), keywords)


def _listed_terminals(question: "Question") -> list[Hashable]:
    from motifplug.adapters._files import read_gmt, read_rows

    path, name, encoding = (question.values[each] for each in ("terminals", "set", "encoding"))
    if path is None and name is not None:
        raise InputError("--set names a set in the GMT file of --terminals, which is missing")
    if path is None:
        return []
    if name is None and ".gmt" not in Path(path.lower()).suffixes:
        rows = read_rows(path, encoding=encoding)
        cells = rows[0].cells if len(rows) == 1 else [row.cells[0] for row in rows]
        return question.source.keys(list(filter(None, cells)))
    sets = read_gmt(path, encoding=encoding)
    chosen = [each for each in sets if name in (None, each.name)]
    if len(chosen) != 1:
        which = "sets; choose one with --set" if name is None else f"sets named {name!r}"
        hint = suggest(name or "", [each.name for each in sets])
        raise InputError(f"{path} has {len(chosen):,} {which}{hint}")
    return question.source.keys(chosen[0].members)


def _node_scores(question: "Question") -> str | dict[Hashable, float]:
    """What is not a file's path is an attribute's name."""
    from motifplug.adapters._files import numbers, read_rows

    values = question.values
    path: str = values["node_score"]
    if not os.path.exists(path) and (path in question.source.data.node_columns or "." not in path):
        return path
    rows = read_rows(path, encoding=values["encoding"])
    rows = [row._replace(cells=list(filter(None, row.cells))) for row in rows]
    for line, cells in rows:
        if len(cells) != 2:
            raise InputError(f"{path}, line {line}: expected two columns, a node and its number")
    key, cell = question.source.keys(rows[0].cells[:1])[0], rows[0].cells[1]
    if not numbers.is_number(cell) and question.source.data.find(key) is None:
        del rows[0]  # the header
    try:
        parsed = numbers.parse_numbers([row.cells[1] for row in rows], values["decimal"])
    except numbers.NotANumber as error:
        raise InputError(f"{path}, line {rows[error.row].line}: {error.problem}") from None
    scores: dict[Hashable, float] = {}
    keys = question.source.keys([row.cells[0] for row in rows])
    for row, key, number in zip(rows, keys, parsed.tolist(), strict=True):
        if number != number or scores.setdefault(key, number) != number:
            fault = "has no number" if number != number else "has another number further up"
            raise InputError(f"{path}, line {row.line}: {row.cells[0]!r} {fault}")
    return scores


COMMANDS = (steiner, prize_tree, heaviest)
