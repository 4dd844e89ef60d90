"""Reading a tag back, checking it against the graph as it is now, and asking its query again."""

import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import motifplug
from motifplug._base.arguments import graph_kind
from motifplug._base.errors import InputError, suggest, warn
from motifplug._model.result import Result
from motifplug._modules.stored import repriced
from motifplug._patterns.rechecking import unmet_conditions
from motifplug._runtime.run import Run
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, checked_tag, origin_of, pull_data, pull_pattern
from motifplug.adapters._storing import entries
from motifplug.adapters._storing.arguments import (
    MACHINE_OPTIONS,
    Pattern,
    by_pattern_keys,
    decode_value,
)
from motifplug.adapters._storing.calls import CALLS
from motifplug.adapters._storing.claims import Claims, Evidence, missing_nodes
from motifplug.adapters._storing.question import Question
from motifplug.adapters._storing.store import store_for
from motifplug.adapters._storing.writing_back import annotate

_SOURCES = ("color", "edge_color", "weight", "pattern")
_RUN_OPTIONS = ("timeout", "seed", "method", "error", *MACHINE_OPTIONS)


@dataclass(frozen=True)
class Check:
    """What `check` found. It is true if the stored answer still holds.

    Attributes
    ----------
    problems
        A sentence for each node, color, edge or weight that has changed, or fails a condition.
    """

    problems: list[str]

    def __bool__(self) -> bool:
        return not self.problems


def load(graph: GraphLike, tag: str) -> Any:
    """The result, batch or values that `annotate` stored under a tag."""
    return _opened(store_for(graph).load(graph, checked_tag(tag)))


def check(graph: GraphLike, tag: str, **arguments: Any) -> Check:
    """Tell whether what a tag holds is still true of the graph. Nothing is written.

    A witness holds while its nodes, colors, edges and weights are as they were; a better one may
    have come since, which `refresh` would find. An "absent" or a count is asked again.

    Parameters
    ----------
    graph
        The graph that holds the tag. Its own scope counts, and not the stored one.
    **arguments
        What could not be stored: a condition, a callable or a color mapping. Also options such as
        `timeout`, or another `color`, `edge_color` or `weight`.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.path_graph("abc")
    >>> mp.annotate(g, mp.find_path(g, 3), "walk")
    >>> g.remove_node("c")
    >>> mp.check(g, "walk")
    Check(problems=["the graph has no node 'c' any more"])
    """
    document = store_for(graph).load(graph, checked_tag(tag))
    if entries.kind_of(document) == "values":
        _refuse_others(arguments, ())
        keys = entries.nodes_in(document)
        return Check(list(missing_nodes(keys, store_for(graph).nodes_named(graph, keys))))
    question = _question(graph, tag, document, arguments, is_strict=True)
    with Run("check", {"timeout": arguments.get("timeout")}) as run:
        problems = list(_changes(graph, tag, question, document, run))
    return Check(problems + list(_other_answers(graph, tag, question, document)))


def refresh(graph: GraphLike, tag: str, **arguments: Any) -> Any:
    """Ask a tag's query again, store the answer in its place, and return it.

    `arguments` are as for `check`, and may also replace any of the stored ones.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.path_graph("ab")
    >>> mp.annotate(g, mp.find_path(g, 3), "walk")
    >>> g.add_edge("b", "c")
    >>> mp.load(g, "walk").status, mp.refresh(g, "walk").status, mp.load(g, "walk").status
    ('absent', 'found', 'found')
    """
    document = store_for(graph).load(graph, checked_tag(tag))
    if entries.kind_of(document) == "values":
        raise InputError(f"the tag {tag!r} holds values and no query; annotate it anew")
    question = _question(graph, tag, document, arguments, is_strict=False)
    answer = _ask(graph, tag, question, _motifs(document))
    settings = {name: bool(document.get(name, True)) for name in ("mark", "matches")}
    annotate(graph, answer, tag, **settings)
    return answer


def _opened(document: entries.Document) -> Any:
    if (kind := entries.kind_of(document)) == "result":
        return Result.from_dict(document)
    try:
        return (entries.values_in if kind == "values" else motifplug.BatchResult._opened)(document)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"the stored {kind} is damaged ({error}); annotate or clear it") from None


def _question(
    graph: GraphLike,
    tag: str,
    document: entries.Document,
    given: Mapping[str, Any],
    *,
    is_strict: bool,
) -> Question:
    stored = _opened(document)
    query = stored.query if isinstance(stored, Result) else document["query"]
    question = Question.of(query, document.get("asked"), graph)
    then, now = query.get("scope"), origin_of(graph).scope
    if isinstance(then, dict) and now is not None and then != now:
        names = [name for name in {**then, **now} if then.get(name) != now.get(name)]
        changes = ", ".join(f"{n} was {then.get(n)!r} and is {now.get(n)!r}" for n in names)
        warn(f"the tag {tag!r} was asked of another scope than this graph's: {changes}")
    if is_strict:
        _refuse_others(given, (*question.omitted, *_SOURCES, *_RUN_OPTIONS))
    seed = {"seed": stored.seed} if isinstance(stored, Result) else {}
    question = replace(question, arguments=question.arguments | seed | dict(given))
    question.arguments.update(by_pattern_keys(question.arguments, document.get("asked")))
    if "pattern" in given:
        colors = question.get("color"), question.get("edge_color")
        question.arguments["pattern"] = Pattern.of(pull_pattern(given["pattern"], *colors), *colors)
    return question


def _refuse_others(given: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for name in given.keys() - known:
        raise InputError(
            f"check tests what was stored, and takes no {name!r}{suggest(name, known)}; "
            "refresh can change a query"
        )


def _require_given(tag: str, names: list[str]) -> None:
    if names:
        raise InputError(
            f"the tag {tag!r} does not hold the query's {' and '.join(names)}; give "
            f"{', '.join(f'{name}=' for name in names)} again"
        )


def _changes(
    graph: GraphLike, tag: str, question: Question, document: entries.Document, run: Run
) -> Iterator[str]:
    witnesses = [witness for result in entries.results_in(document) for witness in result.witnesses]
    claims = Claims(question, witnesses)
    unknown = [name for name in question.omitted if name in claims.needs]
    if question.is_whole:
        _require_given(tag, unknown)
    elif unknown:
        warn(f"the tag {tag!r} is of stored format 1; to check all of it, give {unknown[0]}=")
    if claims.keys:
        request = replace(claims.request(), control=run.control)
        verdict = claims.weighed(_evidence(graph, list(claims.keys), request))
        yield from verdict.lost()
        yield from verdict.recolored(nodes=request.color is not None)
        yield from unmet_conditions(graph, question, witnesses, run.control)
        yield from verdict.joined()
        yield from verdict.reweighted(entries.weights_in(document))
        if not any(verdict.lost()):
            yield from repriced(graph, question, witnesses, verdict.weights, run)


def _evidence(graph: GraphLike, keys: list[Any], request: PullRequest) -> Evidence:
    if not hasattr(request.color, "items"):
        return store_for(graph).evidence(graph, keys, request)
    evidence = _evidence(graph, keys, replace(request, color=None))
    part = graph._induced(evidence.colors) if graph_kind(graph) == "neo4j" else graph
    mapped = pull_data(part, PullRequest(request.color, color_required=False))
    return replace(evidence, colors=Evidence.in_pulled(mapped, evidence.colors).colors)


def _other_answers(
    graph: GraphLike, tag: str, question: Question, document: entries.Document
) -> Iterator[str]:
    """What rests on the whole graph, and so on no witness, is asked again."""
    if (motifs := _motifs(document)) is None:
        if (
            document["status"] == "absent"
            and (now := _ask(graph, tag, question)).status != "absent"
        ):
            yield _no_longer_absent(now)
        return
    before = _opened(document)._outcomes
    open_rows = {
        name: motif
        for name, motif in motifs.items()
        if before[name].status == "absent" or before[name].numbers
    }
    for name, new in _ask(graph, tag, question, open_rows)._outcomes.items() if open_rows else ():
        counts = [o.numbers.get("count", o.numbers.get("observed")) for o in (before[name], new)]
        if new.status in ("timeout", "error"):
            yield f"{name}: asking again ended in {new.status}: {new.note}".removesuffix(": ")
        elif new.result:
            yield f"{name}: {_no_longer_absent(new.result)}"
        elif counts[0] != counts[1]:
            yield f"{name}: the count was {counts[0]}, and is {counts[1]}"


def _no_longer_absent(now: Result) -> str:
    if now.witness is None:
        return "the answer was absent, and asking again ended in a timeout"
    return f"the answer was absent, and now has the witness {list(now.witness.nodes)!r}"


def _motifs(document: entries.Document) -> dict[str, Any] | None:
    """Those of a batch, by name; a row that was no motif has none."""
    if entries.kind_of(document) != "batch":
        return None
    return {row["name"]: decode_value(row["motif"]) for row in document["motifs"] if row["motif"]}


def _ask(graph: GraphLike, tag: str, question: Question, motifs: Any = None) -> Any:
    if question.call not in CALLS:
        raise InputError(f"the tag {tag!r} holds the call {question.call!r}, which is no query")
    _require_given(tag, question.omitted)
    arguments = dict(question.arguments)
    if isinstance(pattern := arguments.get("pattern"), Pattern):
        arguments["pattern"] = pattern.to_networkx(
            question.get("color"), question.get("edge_color")
        )
    if motifs is not None:
        return motifplug.batch(graph, arguments.pop("motifs", motifs), question.call, **arguments)
    query = getattr(motifplug, question.call)
    parameters = list(inspect.signature(query).parameters.values())[1:-1]
    _require_given(
        tag, [p.name for p in parameters if p.default is p.empty and p.name not in arguments]
    )
    return query(graph, **arguments)
