"""What `annotate` was given, as the document that a tag holds, and that document read back."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from motifplug._base.errors import InputError
from motifplug._model.codec import decode_key, encode_key
from motifplug._model.coloring import is_missing, plain
from motifplug._model.graph_data import Origin
from motifplug._model.result import FORMAT, Result, require_known_format
from motifplug.adapters._storing.arguments import Unstorable, decode_value, encode_value
from motifplug.adapters._storing.claims import Claims, Pair, Verdict
from motifplug.adapters._storing.question import Question

Document = dict[str, Any]
# For each property, its value by node.
Columns = dict[str, dict[Hashable, Any]]

_RESERVED = ("motif_tags", "motifplug_lock")


@dataclass(frozen=True)
class Entry:
    document: Document
    # By the motif's name; a single result has the name None.
    results: Mapping[str | None, Result] = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    mark: bool = True
    matches: bool = True

    @staticmethod
    def of(answer: Any, tag: str, *, mark: bool = True, matches: bool = True) -> "Entry":
        results: Mapping[str | None, Result]
        if isinstance(answer, Result):
            document, results = answer.to_dict(), {None: answer}
        elif hasattr(answer, "_to_document"):
            document, results = answer._to_document(), answer.results
        else:
            document = _values_document(answer, tag)
            if not mark:
                raise InputError("values are stored as properties, so mark=False does not apply")
            return Entry(document, {}, columns_in(document))
        if not (mark and matches):
            document |= {"format": FORMAT, "mark": mark, "matches": matches}
        return Entry(document, results, {}, mark, matches)

    def claims(self, graph: object) -> Claims:
        """All the results of a batch have one color source, and one weight."""
        results = list(self.results.values())
        question = Question.answered_by(results[0], graph) if results else Question.of({}, None, 0)
        if (origin := self.origin).color is not None and origin.is_from(graph):
            question.arguments["color"] = origin.color  # with its condition, which is not stored
        if origin.edge_where is not None and origin.is_from(graph):
            question.arguments["edge_where"] = origin.edge_where
        return Claims(question, (witness for each in results for witness in each.witnesses))

    @property
    def origin(self) -> Origin:
        first = next(iter(self.results.values()), None)
        if first is None:
            return Origin()
        return first._origin or Origin(first.query.get("scope"))

    def with_weights(self, verdict: Verdict) -> Document:
        """The document, with what `check` needs to name an edge whose weight has changed."""
        weights = [
            [encode_key(u), encode_key(v), cost]
            for (u, v), cost in verdict.weights.items()
            if math.isfinite(cost)
        ]
        return self.document | {"format": FORMAT, "weights": weights} if weights else self.document


def kind_of(document: Document) -> str:
    """One of "result", "batch" and "values"."""
    if not isinstance(document, dict) or "format" not in document:
        raise InputError("this is not a saved result: it has no 'format'")
    require_known_format(document["format"], "this result")
    return str(document.get("kind", "result"))


def results_in(document: Document) -> list[Result]:
    if (kind := kind_of(document)) == "batch":
        return [Result.from_dict(row["result"]) for row in document["motifs"] if row["result"]]
    return [] if kind == "values" else [Result.from_dict(document)]


def weights_in(document: Document) -> dict[Pair, float]:
    return {(decode_key(u), decode_key(v)): cost for u, v, cost in document.get("weights", ())}


def nodes_in(document: Document | None) -> list[Hashable]:
    """The nodes that were given values."""
    return list(map(decode_key, (document or {}).get("nodes", ())))


def properties_in(document: Document | None) -> list[str]:
    return [column["property"] for column in (document or {}).get("columns", ())]


def columns_in(document: Document) -> Columns:
    keys = nodes_in(document)
    return {
        column["property"]: {
            key: value
            for key, value in zip(keys, decode_value(column["values"]), strict=True)
            if not is_missing(value)
        }
        for column in document["columns"]
    }


def values_in(document: Document) -> Any:
    """The mapping, Series, set or DataFrame that was stored."""
    keys, shape = nodes_in(document), document["shape"]
    columns = {decode_key(c["name"]): decode_value(c["values"]) for c in document["columns"]}
    if shape == "set":
        return set(keys)
    if shape == "mapping":
        return dict(zip(keys, *columns.values(), strict=True))
    import pandas as pd

    index = pd.Index(keys, name=decode_key(document["index_name"]), tupleize_cols=False)
    frame = pd.DataFrame(columns, index)
    return frame if shape == "frame" else frame.iloc[:, 0].rename(next(iter(columns)))


def owned_property(name: str) -> InputError:
    return InputError(
        f"nodes of the graph have a property {name!r} that this tag did not write, so nothing was "
        "written; choose another tag"
    )


def _values_document(values: Any, tag: str) -> Document:
    index_name, shape = None, "frame" if hasattr(values, "columns") else "series"
    columns: list[tuple[object, Iterable[object]]]
    if isinstance(values, set | frozenset):
        keys, shape, columns = sorted(values, key=repr), "set", [(None, [True] * len(values))]
    elif isinstance(values, Mapping):
        keys, shape, columns = list(values), "mapping", [(None, values.values())]
    elif hasattr(values, "to_dict") and hasattr(values, "index"):
        keys, index_name = values.index.tolist(), values.index.name
        series = values.items() if shape == "frame" else [(values.name, values)]
        columns = [(name, column.tolist()) for name, column in series]
    else:
        raise InputError(
            "annotate takes the Result of a query, a BatchResult, or values by node (a mapping, "
            f"Series, set or DataFrame), not {type(values).__name__}"
        )
    names = [f"{tag}_{name}" if shape == "frame" else tag for name, _ in columns]
    _refuse_repeats("node", keys)
    _refuse_repeats("column", names)
    for name in set(names).intersection(_RESERVED):
        raise InputError(f"the property {name!r} is motifplug's own; choose another tag")
    try:
        stored = [
            {"name": encode_key(name), "property": own, "values": encode_value(list(cells))}
            for own, (name, cells) in zip(names, columns, strict=True)
        ]
        nodes = encode_value([plain(key) for key in keys])["list"]
    except Unstorable as kind:
        raise InputError(
            f"a {kind} cannot be stored; annotate takes values by node, which are text, numbers "
            "or lists of them"
        ) from None
    heading = {"format": FORMAT, "kind": "values", "shape": shape}
    return heading | {"index_name": encode_key(index_name), "nodes": nodes, "columns": stored}


def _refuse_repeats(what: str, items: Iterable[Hashable]) -> None:
    seen = set()
    for item in items:
        if item in seen:
            raise InputError(f"the values name the {what} {item!r} twice, so nothing was written")
        seen.add(item)
