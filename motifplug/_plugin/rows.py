"""An answer as rows, with the nodes and relationships that the database has now."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import asdict
from typing import Any

from motifplug._base.errors import OutOfTime, SourceError
from motifplug._model.coloring import is_missing, plain
from motifplug._model.result import Result
from motifplug._model.weights import attribute_of
from motifplug._plugin.patterns import described
from motifplug._plugin.procedures import camel_case
from motifplug._plugin.projection import Projection
from motifplug.adapters._neo4j import cypher
from motifplug.adapters._neo4j.evidence import edge_color_of
from motifplug.adapters._neo4j.sifting import meeting_conditions
from motifplug.adapters._neo4j.values import weight_array
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._storing.claims import Evidence, Link, color_set, cost_of
from motifplug.adapters._storing.entries import Entry

Rows = list[dict[str, Any]]

_AGAIN = "since the graph was projected; make the projection again"


def _witnesses(result: Result, projection: Projection) -> Rows:
    if result.status == "timeout" and not result:
        raise OutOfTime("the timeout passed before any witness was found")
    source = projection.source
    claims = Entry({}, {None: result}).claims(source)
    pairs = dict.fromkeys((u, v) for u, v, _ in claims.edges)
    evidence = _look_up(projection, claims.keys, pairs, claims.request(colors=False))
    verdict = claims.weighed(evidence)
    for problem in verdict.lost():
        raise SourceError(f"{problem}: it was deleted or changed {_AGAIN}")
    chosen = verdict.chosen(source._read(lambda tx: meeting_conditions(tx, source, claims)))
    shared = {
        "complete": result.complete,
        "errorBound": float(result.error_bound),
        "lowerBound": _number(result.lower_bound),
        "status": result.status,
        "method": result.method,
        "seed": result.seed,
    }
    return [
        {
            "rank": rank,
            "cost": _number(witness.cost),
            "nodes": list(map(projection.id_of, witness.nodes)),
            "relationships": list(
                dict.fromkeys(chosen[edge].element_id for edge in claims._edges(witness))
            ),
            "roles": list(map(witness.roles.get, witness.nodes)),
            **shared,
        }
        for rank, witness in enumerate(result.witnesses, 1)
    ]


def _look_up(
    projection: Projection,
    keys: Collection[Hashable],
    pairs: Collection[tuple[Hashable, Hashable]] = (),
    request: PullRequest = PullRequest(),  # noqa: B008
) -> Evidence:
    """Checks that these nodes still exist, and finds the relationships between these pairs."""
    source, scope, weight = projection.source, projection.source._scope, request.weight
    if not keys:
        return Evidence({}, [], source.directed)
    id_of = {key: projection.id_of(key) for key in keys}
    arcs = list(dict.fromkeys([*pairs, *((v, u) for u, v in pairs)]))
    stored = "null" if weight is None else cypher.property_of("r", attribute_of(weight))
    color = edge_color_of(request.edge_color)
    # A new node can inherit a deleted one's element id, so the label and the key must fit too.
    # The SKIP makes the planner find both ends first, and then walk from the one of lower degree.
    query = f"""RETURN COLLECT {{
            {cypher.match_ids("$_ids")} AND {cypher.has_label("n", scope.labels)}
            RETURN [_id, {scope.keys.expression}]
        }}, COLLECT {{
            UNWIND range(0, size($_arcs) - 1) AS _at
            MATCH (n) WHERE elementId(n) = $_arcs[_at][0]
            MATCH (m) WHERE elementId(m) = $_arcs[_at][1] WITH _at, n, m SKIP 0
            {scope.match_edges} RETURN [_at, elementId(r), {stored}, {color}]
        }}"""
    ends = [[id_of[u], id_of[v]] for u, v in arcs]
    [(nodes, found)] = source._read(lambda tx: tx.rows(query, ids=[*id_of.values()], arcs=ends))
    key_now = {element: tuple(key) if isinstance(key, list) else key for element, key in nodes}
    for key, element in id_of.items():
        if key_now.get(element) != key:
            raise SourceError(f"the node {key!r} was deleted, or lost its label or key, {_AGAIN}")
    weights = weight_array([row[2] for row in found])
    links = [
        Link(arcs[at][0], arcs[at][1], cost_of(value, weight), color_set(colors), element)
        for (at, element, _, colors), value in zip(found, weights, strict=True)
    ]
    return Evidence(dict.fromkeys(keys, frozenset()), links, source.directed)


def _values(answer: Any, projection: Projection) -> Rows:
    """A set gives true for its members, and a table a list for each node."""
    if isinstance(answer, set):
        answer = dict.fromkeys(sorted(answer, key=projection.data.find), True)  # type: ignore[arg-type]
    elif not isinstance(answer, Mapping):
        answer = dict(zip(answer.index, answer.to_numpy().tolist(), strict=True))
    _look_up(projection, answer)
    return [{"node": projection.id_of(key), "value": _number(v)} for key, v in answer.items()]


def _counts(answer: Any, projection: Projection) -> Rows:
    is_per_node = isinstance(answer, Mapping)
    return _values(answer, projection) if is_per_node else [{"count": _number(answer)}]


def _significance(answer: Any, _: Projection) -> Rows:
    return [_cells(asdict(answer) | {"z_score": answer.z_score})]


def _classes(table: Any, _: Projection) -> Rows:
    seed = table.attrs.get("seed")
    return [
        _cells(row | {"pattern": described(row["pattern"]), "seed": seed})
        for row in table.to_dict("records")
    ]


def _cells(values: Mapping[str, Any]) -> dict[str, Any]:
    return {camel_case(name): _number(value) for name, value in values.items()}


def _number(value: Any) -> Any:
    """NaN as null, and an integer past Cypher's 64 bits as its digits."""
    if isinstance(value, list):
        return value if max(value, default=0) < 2**63 else list(map(str, value))
    value = plain(value)
    if isinstance(value, int) and value >= 2**63:
        return str(value)
    return None if is_missing(value) else value


# By the kinds of `procedures.COLUMNS`.
ROWS: Mapping[str, Callable[[Any, Projection], Rows]] = {
    "witnesses": _witnesses,
    "values": _values,
    "counts": _counts,
    "significance": _significance,
    "classes": _classes,
}
