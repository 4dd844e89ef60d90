"""The public `batch`: one pull, and each motif as a task."""

import contextlib
import dataclasses
import inspect
import warnings
from collections.abc import Callable, Generator, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import motifplug
from motifplug._base.arguments import OWN_COLORS, OWN_WEIGHTS, flag, key_collection, one_of
from motifplug._base.errors import (
    InputError,
    InternalError,
    MotifplugError,
    MotifplugWarning,
    suggest,
    warn,
)
from motifplug._batch import gene_sets
from motifplug._batch.catalog import Entry, catalog_of
from motifplug._batch.journal import Journal
from motifplug._batch.outcome import BatchResult, Outcome, numbers_of
from motifplug._batch.slots import Spellings
from motifplug._model.colored_graph import ColoredGraph
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._model.text import counted
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.motif import Motif, tuple_advice
from motifplug._motifs.significance import significance_of_each
from motifplug._native.runtime.control import Control
from motifplug._output.paths import TABLE_SUFFIXES, PathLike, output_suffix
from motifplug._runtime.run import Options, Run
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data
from motifplug.adapters._storing.arguments import encode_arguments
from motifplug.adapters._storing.recording import Record, record

QUERIES = (
    "find_motif",
    "max_motif",
    "closest_motif",
    "lightest_motif",
    "min_components",
    "count_motif",
    "motif_significance",
    gene_sets.QUERY,
)
# How a query's warning about a color that no node has begins. The table has a note in its place.
_UNKNOWN_COLOR_WARNING = "no node has the color"
# So many motifs share their random graphs. Their answers arrive, and are saved, together.
_MOTIFS_PER_SAMPLING = 128


class _Job(NamedTuple):
    """What every task shares."""

    graph: ColoredGraph
    known_colors: frozenset[Hashable]
    query: str
    arguments: Mapping[str, Any]


def batch(
    graph: GraphLike,
    motifs: Any,
    query: str | Callable[..., Any] = "find_motif",
    *,
    output: PathLike | None = None,
    resume: bool = True,
    color: ColorSpec = OWN_COLORS,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    **arguments: Any,
) -> BatchResult:
    """Ask one query for many motifs, in parallel, and rank the answers.

    The graph is pulled once. A bad motif gets the status "error" and costs no other its answer.

    Parameters
    ----------
    graph
        Any graph that a query takes.
    motifs
        A mapping from name to motif, a list of motifs, a DataFrame, or a table or GMT file.
    query
        `find_motif`, `max_motif`, `closest_motif`, `lightest_motif`, `min_components`,
        `count_motif` or `motif_significance`; the function or its name. Or `steiner_tree`, for
        which the motifs are lists of terminals.
    output
        A ``.tsv``, ``.csv`` or ``.xlsx`` file for the ranked table. Answers are saved beside it as
        they arrive, so the same call, made again after a stop, asks only for the rest.
    resume
        False discards what a stopped run saved.
    color
        As in `pull`.
    delimiter, sheet, encoding
        How to read a file of motifs, where that is not plain.
    **arguments
        The query's own, such as `gaps`. `timeout` and `error` hold for each motif; `threads`,
        `executor` and `progress` for the batch.

    Examples
    --------
    >>> import motifplug as mp
    >>> g = mp.ColoredGraph.from_edges([(0, 1), (1, 2)], ["a", "b", "c"])
    >>> mp.batch(g, {"apart": ["a", "c"], "together": ["a", "b"]}).statuses
    {'together': 'found', 'apart': 'absent'}
    """
    query = one_of("query", getattr(query, "__name__", query), QUERIES)
    _refuse_unknown_arguments(query, arguments)
    if flag("per_node", arguments.get("per_node")):
        raise InputError("a batch has one count for each motif; for per_node, call count_motif")
    if output is not None:
        output_suffix(output, TABLE_SUFFIXES, inputs=[motifs])
    own: Any = {name: arguments.pop(name, None) for name in ("threads", "executor", "progress")}
    if "device" in arguments:
        _require_device(query, arguments, own["executor"])
    for name in {"include", "exclude"} & arguments.keys():
        arguments[name] = key_collection(name, arguments[name])
    if query == "lightest_motif":
        arguments.setdefault("weight", OWN_WEIGHTS)
    given = {**arguments} if query == gene_sets.QUERY else {**arguments, "color": color}
    with Run("batch", own) as run:
        request = PullRequest(
            color, arguments.get("weight"), display=arguments.pop("display", None)
        )
        data = (gene_sets.pull if query == gene_sets.QUERY else pull_data)(graph, request)
        palette = data.colors.palette if data.colors else ()
        reading = {"delimiter": delimiter, "sheet": sheet, "encoding": encoding}
        entries = catalog_of(motifs, Spellings(palette), reading)
        journal = None if output is None else Journal(output, data, query, _sorted(arguments))
        outcomes = _resumed(entries, journal, flag("resume", resume))
        resumed = len(outcomes)
        outcomes |= {e.name: Outcome("error", note=e.fault) for e in entries if e.fault}
        waiting = [entry for entry in entries if entry.name not in outcomes]
        run.stage("motifs", len(entries))
        run.advance(len(outcomes))
        outcomes |= _answer_all(
            run, _job(run, data, query, arguments, len(waiting)), waiting, journal
        )
    if query == gene_sets.QUERY:
        outcomes = gene_sets.reworded(outcomes, _UNKNOWN_COLOR_WARNING)
    answer = _recorded(record(query, graph, given, {}), query, entries, outcomes, resumed)
    _refuse_common_error(answer, journal)
    if output is not None and journal is not None:
        answer.write(output)
        if not {"timeout", "error"} & set(answer.statuses.values()):
            journal.remove()
    _warn_of_notes(outcomes, "keys" if query == gene_sets.QUERY else "colors")
    return answer


def _recorded(
    shared: Record, query: str, entries: Sequence[Entry], outcomes: dict[str, Outcome], resumed: int
) -> BatchResult:
    """The tasks saw only the pulled graph, so their results learn here what was asked."""
    motifs = {e.name: encode_arguments({"": e.motif.as_written()})[""] for e in entries if e.motif}
    argument = "terminals" if query == gene_sets.QUERY else "motif"
    rows = {entry.name: outcomes[entry.name] for entry in entries}
    for name, each in rows.items():
        if each.result is not None:
            rows[name] = dataclasses.replace(
                each, result=shared.of_row(motifs[name], argument).on(each.result)
            )
    asked = {"query": {"call": query, **shared.readable}, "asked": shared.asked, "motifs": motifs}
    return BatchResult(query, rows, resumed, asked)


def _sorted(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {name: arguments[name] for name in sorted(arguments)}


def _refuse_unknown_arguments(query: str, arguments: Iterable[str]) -> None:
    parameters = list(inspect.signature(getattr(motifplug, query)).parameters)[2:]
    known = {*parameters, *Options.__optional_keys__} - {"options"}
    for name in arguments:
        if name not in known:
            raise InputError(f"{query} has no option {name!r}{suggest(name, known)}")


def _require_device(query: str, arguments: Mapping[str, Any], executor: Any) -> None:
    """A device that is refused or absent fails the batch, not each of its rows."""
    options: Any = {name: arguments[name] for name in {"device", "method", "error"} & {*arguments}}
    engines = () if query in ("count_motif", "motif_significance") else PLANNER
    with Run(query, options | {"executor": executor, "progress": False}, engines):
        pass


def _resumed(entries: Sequence[Entry], journal: Journal | None, resume: bool) -> dict[str, Outcome]:
    if journal is None:
        return {}
    journal.open(resume=resume)
    saved = {entry.name: journal.recall(entry.motif) for entry in entries if not entry.fault}
    usable = {name: outcome for name, outcome in saved.items() if outcome is not None}
    if len(journal) and not usable:
        warn(f"the answers in {journal.path} are for other inputs or options, so none is reused")
    return usable


def _job(run: Run, data: GraphData, query: str, arguments: Mapping[str, Any], rows: int) -> _Job:
    data = data.replaced(node_columns={}, edge_columns={}, attributes={})
    _ = data.undirected  # built here, so that the tasks do not each build it
    threads = 1 if run.executor is not None else max(1, run.threads // max(rows, 1))
    known = frozenset(data.colors.palette if data.colors else ())
    return _Job(ColoredGraph(data), known, query, {**arguments, "threads": threads})


def _answer_all(
    run: Run, job: _Job, entries: Sequence[Entry], journal: Journal | None
) -> dict[str, Outcome]:
    outcomes = {}
    tasks = [(place, entry.motif) for place, entry in enumerate(entries) if entry.motif]
    if job.query == "motif_significance":
        answers = _tested_together(run, job, tasks)
    else:
        answers = run.map(_answer, job, tasks, ordered=False)
    with warnings.catch_warnings(), contextlib.closing(answers):
        warnings.filterwarnings("ignore", _UNKNOWN_COLOR_WARNING, MotifplugWarning)
        warnings.filterwarnings("ignore", gene_sets.UNKNOWN_KEY_WARNING, MotifplugWarning)
        for place, outcome in answers:
            outcomes[entries[place].name] = outcome
            if journal is not None:
                journal.record(entries[place].motif, outcome)
            run.advance()
    return outcomes


def _tested_together(
    run: Run, job: _Job, tasks: Sequence[tuple[int, Motif]]
) -> Generator[tuple[int, Outcome], None, None]:
    for first in range(0, len(tasks), _MOTIFS_PER_SAMPLING):
        places, motifs = zip(*tasks[first : first + _MOTIFS_PER_SAMPLING], strict=True)
        answers: Sequence[object]
        try:
            answers = significance_of_each(job.graph, motifs, job.arguments, run)
        except (InputError, MemoryError) as failure:
            answers = [failure] * len(motifs)
        run.stage("motifs", len(tasks))
        run.advance(first)
        for place, motif, answer in zip(places, motifs, answers, strict=True):
            yield place, _outcome(answer, motif, job)


def _answer(job: _Job, task: tuple[int, Motif], control: Control) -> tuple[int, Outcome]:
    place, motif = task
    try:
        answer = inspect.unwrap(getattr(motifplug, job.query))(
            job.graph, motif.as_written(), **job.arguments
        )
    except Exception as failure:  # were it raised, a resumed batch would never get past this row
        answer = failure
    control.check()  # a row that was cancelled did not time out
    return place, _outcome(answer, motif, job)


def _outcome(answer: Any, motif: Motif, job: _Job) -> Outcome:
    slots = len(motif)
    if isinstance(answer, Exception) and not isinstance(answer, TimeoutError):
        is_expected = isinstance(answer, MotifplugError | MemoryError)
        reason = str(answer if is_expected else InternalError(repr(answer)))
        return Outcome("error", slots, note=reason or "out of memory")
    note = _unknown_colors_note(motif, job.known_colors)
    if isinstance(answer, TimeoutError):
        return Outcome("timeout", slots, note=note)
    if isinstance(answer, Result):
        return Outcome(answer.status, slots, answer, note=note)
    numbers = {"count": answer} if isinstance(answer, int) else numbers_of(answer)
    found = numbers.get("count") or numbers.get("observed")
    return Outcome("found" if found else "absent", slots, numbers=numbers, note=note)


def _unknown_colors_note(motif: Motif, known: frozenset[Hashable]) -> str:
    unknown = [color for color in motif.slots_by_color() if color not in known]
    note = f"{_UNKNOWN_COLOR_WARNING} {'; '.join(map(str, unknown))}{tuple_advice(unknown)}"
    return note if unknown else ""


def _refuse_common_error(answer: BatchResult, journal: Journal | None) -> None:
    """When several motifs all fail alike, the fault is in the arguments."""
    reasons = set(answer.errors.values())
    if len(answer.errors) == len(answer) > 1 and len(reasons) == 1:
        if journal is not None and not len(journal):
            journal.remove()
        raise InputError(reasons.pop())


def _warn_of_notes(outcomes: Mapping[str, Outcome], kind: str) -> None:
    for is_error, what in ((True, "could not be asked"), (False, f"named {kind} that no node has")):
        noted = [
            (name, outcome.note)
            for name, outcome in outcomes.items()
            if outcome.note and (outcome.status == "error") == is_error
        ]
        if noted:
            share = f"{len(noted):,} of {counted(len(outcomes), 'motif')}"
            warn(f"{share} {what}, such as {noted[0][0]!r}: {noted[0][1]}")
