"""The commands that ask about trees, paths and fixed patterns."""

import functools
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import motifplug as mp
from motifplug._base.arguments import OWN_COLORS, Default
from motifplug._base.errors import InputError
from motifplug._cli import conditions, database
from motifplug._cli import options as o
from motifplug._cli.files import HEADER, options_prefixed, read_source
from motifplug._cli.frame import Status, Values, command
from motifplug._cli.motif_commands import report_count
from motifplug._cli.parameters import flag, option, yes_no_or_line

if TYPE_CHECKING:
    from motifplug._cli.answering import Question

_PATTERN = click.Argument(["pattern"])
_K = click.Argument(["k"], type=int)
_PATTERN_READING = ("colors", "format", "header", "delimiter")
_PATTERN_FILE = (
    option("--pattern-colors", "FILE", "The colors of PATTERN's nodes."),
    option("--pattern-format", "NAME", "As --format, for PATTERN."),
    option("--pattern-header", HEADER, "As --header, for PATTERN.", yes_no_or_line),
    option("--pattern-delimiter", "CHAR", "As --delimiter, for PATTERN."),
)
_PATTERN_OPTIONS = (
    *_PATTERN_FILE,
    flag("--undirected-pattern", "With --directed, let the pattern's edges match either way."),
    *conditions.OPTIONS,
)
_INDUCED = flag("--induced", "Allow no edges among the matched nodes but the pattern's.")
_DISTINCT = flag("--distinct", "One witness for each set of nodes, not for each mapping.")
_DECOMPOSITION = option("--decomposition", "FILE", "A tree decomposition of SOURCE, as a .td file.")
_ENDS = (
    option("--from", "KEY", "A node to start at, or @FILE of them.", many=True),
    option("--from-color", "COLOR", "Start at any node of this color.", many=True),
    option("--to", "KEY", "A node to end at, or @FILE of them.", many=True),
    option("--to-color", "COLOR", "End at any node of this color.", many=True),
)
_PATH_CONDITIONS = (
    o.INCLUDE,
    o.MAX_COST,
    option("--edge-slot", "SLOT", "The next step's type by --edge-color, or _ for any.", many=True),
    flag("--avoid-ends", "Keep the middle of a path off all nodes to start or end at."),
    flag("--no-overlap-ends", "Leave a path's two ends out of --max-overlap."),
)
_PATH_OUTPUT = (
    *o.WITNESS_OUTPUT,
    option("--edge-table", "FILE", "Write each edge with the first path that uses it."),
    option("--plot-top", "N", "Let --plot draw the best N paths together.", click.IntRange(1)),
)
_TD_OUTPUT = click.Option(
    ["--output", "-o"], metavar="FILE", multiple=True, help="Write a .td file."
)
_ANY_NODE = "_"
_LENGTHS = re.compile(r"([0-9]+)(?:(?:-|\.\.)([0-9]+))?")


def _question(values: Values, *suffixes: str) -> "Question":
    from motifplug._cli.answering import Question
    from motifplug._cli.tables import table_question

    if "per_node" in values:
        return table_question(values)
    return Question(values, suffixes) if suffixes else Question(values)


def _ask_pattern(call: str, values: Values, report: Any = None) -> Status:
    question = _question(values)
    host = question.source.pulled
    pattern, keywords = _read_pattern(question)
    keywords |= question.keywords()
    if values.get("decomposition") is not None:
        keywords["decomposition"] = mp.read_decomposition(values["decomposition"], host)
    keywords |= conditions.condition_keywords(values, question.source, pattern._data)
    if conditions.has_cypher(keywords):
        host, pattern = _in_database(question, pattern, keywords)
    told = report and functools.partial(report, question)
    return question.answer(call, (host, pattern), keywords, told)


def _in_database(question: "Question", pattern: Any, keywords: dict[str, Any]) -> tuple[Any, Any]:
    """Only the server can answer Cypher, so the query goes to it and not to what was pulled."""
    keywords["display"] = question.values["display"]
    if "color" in keywords:
        keywords["color"] = database.database_color(question.values) or OWN_COLORS
    # Colors without a name serve whichever the host's have.
    return question.source.database, mp.ColoredGraph(pattern._data.replaced(color_spec=None))


def _read_pattern(question: "Question") -> tuple[Any, dict[str, Any]]:
    """The pattern, spelling colors as the host does, and the keywords that make them count."""
    from motifplug._batch.slots import Spellings
    from motifplug._model.colored_graph import ColoredGraph, data_of

    values, host = question.values, question.source.data
    reading = {name: values[name] for name in ("directed", "edge_color", "encoding")}
    reading |= {name: values[f"pattern_{name}"] for name in _PATTERN_READING}
    with options_prefixed("pattern", *_PATTERN_READING):
        data = data_of(read_source(values["pattern"], reading))
    if values["color"] in data.node_columns:
        data = data_of(mp.pull(ColoredGraph(data), values["color"]))
    changes: dict[str, Any] = {"directed": data.directed and not values.get("undirected_pattern")}
    for name in ("colors", "edge_colors"):
        if (own := getattr(data, name)) is not None and (theirs := getattr(host, name)) is not None:
            color_of = Spellings(theirs.palette)
            palette = [color_of(c) if isinstance(c, str) else c for c in own.palette]
            changes[name] = replace(own, palette=palette)
    keywords: dict[str, Any] = {}
    if data.colors is not None:
        question.source.require_colors()
        keywords["color"] = OWN_COLORS
    if values["edge_color"] is not None:
        keywords["edge_color"] = Default(values["edge_color"])
    plain = data.replaced(node_columns={}, edge_columns={}, **changes)
    return ColoredGraph(plain), keywords


@command(
    "tree", [o.SOURCE, _PATTERN], o.sections((*_PATTERN_OPTIONS, _DISTINCT, o.EXCLUDE, *o.LISTING))
)
def tree(values: Values) -> Status:
    """Find a copy of a tree or out-tree.

    PATTERN is a graph file. --directed holds for it too.
    """
    return _ask_pattern("find_tree", values)


@command(
    "path",
    [o.SOURCE, click.Argument(["slots"], nargs=-1, metavar="[NODES|SLOT...]")],
    o.sections((*_ENDS, *_PATH_CONDITIONS, _DISTINCT, o.EXCLUDE, *o.LISTING), _PATH_OUTPUT),
)
def path(values: Values) -> Status:
    """Find a simple path: the lightest, if there are weights.

    NODES is the number of nodes, such as 8, or a range, such as 2-8. Or give a SLOT for each node,
    in order, as for `find`, with _ for any node. With neither, a path may have any length.
    """
    question = _question(values)
    source, slots = question.source, values["slots"]
    graph, keywords = source.pulled, question.keywords()
    k: object = None
    if len(slots) == 1 and (lengths := _LENGTHS.fullmatch(slots[0])):
        k = int(lengths[1]) if lengths[2] is None else range(int(lengths[1]), int(lengths[2]) + 1)
    elif slots:
        source.require_colors()
        keywords["color"] = OWN_COLORS
        k = [None if slot == _ANY_NODE else slot for slot in source.motif(slots)]
    for keyword, end in (("source", "from"), ("target", "to")):
        if values[end] or values[f"{end}_color"]:
            colored = source.keys_with(values[f"{end}_color"], f"--{end}-color")
            keywords[keyword] = {*source.listed_keys(values[end]), *colored}
    if values["edge_slot"]:
        keywords |= _edge_slots(question)
    elif not (slots or "source" in keywords or "target" in keywords or "include" in keywords):
        raise InputError("give the path's number of nodes, its slots, or its ends: --from and --to")
    if values["no_overlap_ends"]:
        keywords["overlap_ends"] = False
    return question.answer("find_path", (graph, k), keywords | {"weight": source.weight})


def _edge_slots(question: "Question") -> dict[str, Any]:
    from motifplug._batch.slots import Spellings, parse_word, slots_of

    values, types = question.values, question.source.data.edge_colors
    if values["edge_color"] is None:
        raise InputError("--edge-slot needs --edge-color, the column that holds the edges' types")
    slots = slots_of(
        map(parse_word, values["edge_slot"]), Spellings(types.palette if types else ())
    )
    steps = [None if slot == _ANY_NODE else slot for slot in slots]
    return {"edge_color": Default(values["edge_color"]), "edge_slots": steps}


@command("out-tree", [o.SOURCE, _K], o.sections((o.EXCLUDE,)))
def out_tree(values: Values) -> Status:
    """Find an out-tree with at least K internal nodes."""
    return _ask_about_k("internal_out_tree", values)


@command(
    "branching",
    [o.SOURCE, click.Argument(["k"], type=int, required=False)],
    o.sections((o.EXCLUDE,)),
)
def branching(values: Values) -> Status:
    """Find a spanning out-tree with at least K internal nodes.

    Without K, find the one with the fewest leaves.
    """
    return _ask_about_k("internal_out_branching", values)


def _ask_about_k(call: str, values: Values) -> Status:
    question = _question(values)
    return question.answer(call, (question.source.pulled, values["k"]), question.keywords())


@command(
    "subgraph",
    [o.SOURCE, _PATTERN],
    o.sections((*_PATTERN_OPTIONS, _INDUCED, _DISTINCT, _DECOMPOSITION, o.EXCLUDE, *o.LISTING)),
)
def subgraph(values: Values) -> Status:
    """Find a copy of any pattern.

    PATTERN is a graph file. --directed holds for it too.
    """
    return _ask_pattern("find_subgraph", values)


@command(
    "count-subgraphs",
    [o.SOURCE, _PATTERN],
    o.sections(
        (*_PATTERN_OPTIONS, _INDUCED, _DECOMPOSITION, o.PER_NODE, o.EXCLUDE), o.NODE_TABLE_OUTPUT
    ),
)
def count_subgraphs(values: Values) -> Status:
    """Count the mappings of a pattern exactly.

    PATTERN is a graph file. --directed holds for it too.
    """
    return _ask_pattern("count_subgraphs", values, report_count)


@command("isomorphic", [o.SOURCE, _PATTERN], o.sections(_PATTERN_FILE, o.VALUE_OUTPUT))
def isomorphic(values: Values) -> Status:
    """Tell whether two graphs differ only in their nodes' names."""

    def report(question: "Question", same: bool) -> Status:
        text = "isomorphic" if same else "not isomorphic"
        return question.show_value(text, {"isomorphic": same}, found=same)

    if values["colors"] is not None and values["pattern_colors"] is None:
        raise InputError("to compare colors, give the second graph's as --pattern-colors")
    return _ask_pattern("is_isomorphic", values, report)


@command(
    "decompose",
    [o.SOURCE],
    o.sections((), (*o.VALUE_OUTPUT, _TD_OUTPUT), (o.METHOD, o.TIMEOUT, o.PROGRESS)),
)
def decompose(values: Values) -> Status:
    """Find a tree decomposition, and print its width.

    The methods are min-degree and min-fill.
    """
    question = _question(values, ".td")
    graph = question.source.pulled

    def report(found: Any) -> Status:
        for output in question.outputs:
            mp.write_decomposition(found, output, graph)
        bags = [sorted(bag, key=str) for bag in found.bags]
        fields = {"width": found.width, "bags": bags, "tree": list(found.tree)}
        return question.show_value(f"width {found.width}, bags {len(bags):,}", fields)

    return question.answer("tree_decomposition", (graph,), question.keywords(), report)


@command("fragmentation", [o.SOURCE, _K], o.sections((), o.VALUE_OUTPUT, (o.TIMEOUT, o.PROGRESS)))
def fragmentation(values: Values) -> Status:
    """Print the most components left by removing at most K nodes."""
    question = _question(values)

    def report(most: int) -> Status:
        return question.show_value(str(most), {"fragmentation": most})

    arguments = (question.source.pulled, values["k"])
    return question.answer("fragmentation", arguments, question.keywords(), report)


COMMANDS = (
    *(tree, path, out_tree, branching),
    *(subgraph, count_subgraphs, isomorphic, decompose, fragmentation),
)
