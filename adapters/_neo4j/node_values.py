"""Values by node, as properties. The tag's run remembers which nodes have them from us."""

import datetime
import json
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from motifplug._base.errors import InputError, SourceError
from motifplug._model.coloring import is_neo4j_tuple
from motifplug.adapters._neo4j.cypher import has_label, match_ids, property_of
from motifplug.adapters._neo4j.keys import Keys
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._storing.entries import Columns, nodes_in, owned_property, properties_in

_ROWS_IN_A_STATEMENT = 10_000
_PLAIN = (str, bool, float, bytes, datetime.date, datetime.time)


class Holders(NamedTuple):
    """The properties that a tag has set, and the element ids of the nodes that have them."""

    names: list[str]
    ids: set[str]

    def remove(self, tx: Transaction) -> None:
        if self.ids:
            nothing = dict.fromkeys(self.names)
            tx.rows(f"{match_ids('$_ids')} SET n += $_nothing", ids=list(self.ids), nothing=nothing)


def describe_holders(scope: Scope, id_of: Mapping[Hashable, str]) -> str:
    """So that any graph can clear the tag. Names and values only: nothing here is run."""
    stored = {"label": scope.labels, "key": scope.keys.argument, "ids": list(id_of.values())}
    return json.dumps(stored, ensure_ascii=False, separators=(",", ":"))


def find_holders(tx: Transaction, tag: str, holders: str | None, result: str | None) -> Holders:
    """By key, which outlasts a restore, and by element id, which outlasts a change of key."""
    if holders is None or result is None:
        return Holders([], set())
    try:
        stored, document = json.loads(holders), json.loads(result)
        keys, labels = Keys.of(stored["key"]), [str(label) for label in stored["label"]]
        names, nodes, ids = properties_in(document), nodes_in(document), list(stored["ids"])
    except (KeyError, TypeError, ValueError) as error:
        raise SourceError(f"the tag {tag!r} is damaged ({error}); delete its MotifRun") from None
    [by_key] = tx.column(
        f"MATCH (n) WHERE {has_label('n', labels)} AND {keys.among('$_keys')} "
        "RETURN collect(elementId(n))",
        keys=keys.sendable(nodes),
    )
    [by_id] = tx.column(
        f"{match_ids('$_ids')} RETURN collect(_id)", ids=list(set(ids) - set(by_key))
    )
    return Holders(names, {*by_key, *by_id})


def require_free(tx: Transaction, scope: Scope, columns: Columns, old: Holders) -> None:
    """No node with the graph's labels may have one of the properties, except from this tag."""
    for values in columns.values():
        for key, value in values.items():
            if not _fits(value):
                raise InputError(
                    f"no Neo4j property can hold {value!r}, the value for {key!r}, so nothing was "
                    "written; use text, a number of up to 64 bits, or a list of one kind of these"
                )
    if columns:
        [taken] = tx.column(
            f"""MATCH (n) WHERE {has_label("n", scope.labels)}
            WITH n, elementId(n) + '' IN $_ours AS _is_ours
            UNWIND [_name IN keys(n) WHERE _name IN $_names] AS _name
            WITH * WHERE NOT (_is_ours AND _name IN $_old)
            WITH _name LIMIT 1 RETURN collect(_name)""",
            names=list(columns),
            old=old.names,
            ours=list(old.ids),
        )
        if taken:
            raise owned_property(taken[0])


def write_values(tx: Transaction, columns: Columns, id_of: Mapping[Hashable, str]) -> None:
    keys = list(id_of) if columns else []
    assignments = ", ".join(
        f"{property_of('n', name)} = $_columns[{place}][i]" for place, name in enumerate(columns)
    )
    for start in range(0, len(keys), _ROWS_IN_A_STATEMENT):
        some = keys[start : start + _ROWS_IN_A_STATEMENT]
        tx.rows(
            "UNWIND range(0, size($_ids) - 1) AS i MATCH (n) WHERE elementId(n) = $_ids[i] "
            f"SET {assignments}",
            ids=[id_of[key] for key in some],
            columns=[list(map(values.get, some)) for values in columns.values()],
        )


def _fits(value: Any, *, may_be_list: bool = True) -> bool:
    if isinstance(value, _PLAIN) or is_neo4j_tuple(value):
        return True
    if isinstance(value, list | tuple) and may_be_list:
        kinds = set(map(type, value))
        is_uniform = len(kinds) < 2 or kinds == {int, float}
        return is_uniform and all(_fits(item, may_be_list=False) for item in value)
    return isinstance(value, int) and -(2**63) <= value < 2**63
