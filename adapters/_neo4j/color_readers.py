"""Reads colors from a property, from labels, or over a relationship.

A reader first learns all colors of the graph, which are few. A pull that leaves nodes on the server
therefore still knows their colors, and can suggest them for a misspelled one.
"""

from collections.abc import Collection, Hashable
from typing import Any, Protocol

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring, colors_in, plain
from motifplug.adapters._color_specs import LABELS, Via
from motifplug.adapters._names import checked_names
from motifplug.adapters._neo4j import checks, cypher
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import joined, links, palette_of


class ColorReader(Protocol):
    """It may be kept, and used in later transactions, for as long as the data is unchanged."""

    # What to read along with each node n, if anything.
    expression: str | None

    def having(self, tx: Transaction, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        """The condition that n has one of these colors, and its parameter ``$_wanted``."""

    def coloring(self, tx: Transaction, ids: list[str], values: list[Any]) -> Coloring:
        """The colors of the nodes with these element ids, for which `expression` gave `values`."""


def color_reader(
    tx: Transaction, scope: Scope, color: object, required: bool
) -> ColorReader | None:
    if color is None:
        return None
    if color is LABELS:
        return ValueReader(scope, "[_label IN labels(n) WHERE _label <> 'MotifHit']")
    if isinstance(color, Via):
        return TermReader(tx, scope, color, required)
    if not isinstance(color, str) or not color:
        raise InputError(
            f"color must be a property's name, LABELS, a Via or a mapping, not {color!r}"
        )
    if checks.has_property(tx, scope.match_nodes, "n", color, "node", required):
        return ValueReader(scope, cypher.property_of("n", color))
    return None


class ValueReader:
    """Colors that a node holds itself, as one value or a list."""

    def __init__(self, scope: Scope, expression: str) -> None:
        self.expression: str | None = expression
        self._scope = scope
        self._all_colors: list[Any] | None = None

    def having(self, tx: Transaction, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        if self._all_colors is None:
            rows = tx.column(
                f"{self._scope.match_nodes} UNWIND [] + {self.expression} AS _color "
                f"WITH collect(DISTINCT _color) AS _colors {cypher.in_slices('_colors')} "
                "RETURN _colors"
            )
            self._all_colors = [color for row in rows for color in row]
        # Sending back the server's own values leaves it to Python to say which colors are equal.
        wanted = [c for c in self._all_colors if isinstance(c, Hashable) and plain(c) in colors]
        if any(getattr(color, "tzinfo", None) for color in wanted):
            # The driver sends some time zones back as others, which Neo4j calls unequal.
            return f"{self.expression} IS NOT NULL", []
        return f"any(_color IN [] + {self.expression} WHERE _color IN $_wanted)", wanted

    def coloring(self, tx: Transaction, ids: list[str], values: list[Any]) -> Coloring:
        return sorted_coloring(Coloring.from_values(values), colors_in(self._all_colors))


class TermReader:
    """Colors that are the names of neighboring terms, and of the terms above those."""

    expression: str | None = None

    def __init__(self, tx: Transaction, scope: Scope, via: Via, required: bool) -> None:
        types = checked_names("relationship", via.relationship)
        labels = checked_names("label", via.label)
        parent_types = checked_names("ancestors", via.ancestors)
        step = cypher.match_relationship("n", types, "t", via.direction)
        step += f" AND {cypher.has_label('t', labels)}"
        if required:
            checks.require_names(tx, labels, types + parent_types)
            _review(tx, scope, via, f"{scope.match_nodes} WITH n {step}")
        self._step = step + cypher.and_filter(via.where)

        names = _names(tx, f"{scope.match_nodes} WITH n {self._step}", via.property)
        self._terms = list(names)
        parents = _climb(tx, names, parent_types, via.property) if parent_types else {}
        inherited = [
            [color for above in _at_or_above(term, parents) for color in colors_in(names[above])]
            for term in self._terms
        ]
        self._term_colors = sorted_coloring(Coloring.from_values(inherited))

    def having(self, tx: Transaction, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        terms = {term for color in colors for term in self._term_colors.items_with(color).tolist()}
        wanted = [self._terms[term] for term in terms]
        return f"EXISTS {{ {self._step} AND elementId(t) + '' IN $_wanted }}", wanted

    def coloring(self, tx: Transaction, ids: list[str], values: list[Any]) -> Coloring:
        owners, colors = [], []
        for nodes, terms, _ in links(tx, ids, self._step, "t", self._terms):
            reached = self._term_colors.take(terms)
            owners.append(np.repeat(nodes, np.diff(reached.offsets)))
            colors.append(reached.ids)
        palette = self._term_colors.palette
        return Coloring.from_pairs(
            len(ids), joined(owners, np.int32), joined(colors, np.int32), palette
        )


def _review(tx: Transaction, scope: Scope, via: Via, match: str) -> None:
    if not tx.finds(match) and tx.finds(scope.match_nodes):
        raise InputError(
            f"{via!r} leads from no node to a term; check its label, and its direction, which "
            "is 'out' if the relationship points at the term and 'in' if it starts there"
        )
    checks.has_property(tx, match, "t", via.property, "term")
    if via.where is not None:
        checks.review_filter(tx, match, via.where, "r", "the where of Via", "annotation")


def _names(tx: Transaction, match: str, name: str) -> dict[str, Any]:
    """The property of each term t that is matched, by element id."""
    names: dict[str, Any] = {}
    for ids, values in tx.stream(
        f"{match} WITH collect(DISTINCT t) AS _terms {cypher.in_slices('_terms')} "
        f"RETURN [t IN _terms | elementId(t)], [t IN _terms | {cypher.property_of('t', name)}]"
    ):
        names.update(zip(ids, values, strict=True))
    return names


def _climb(
    tx: Transaction, names: dict[str, Any], types: tuple[str, ...], name: str
) -> dict[str, list[str]]:
    """The parents of all terms at or above `names`, which gains the terms above."""
    step = cypher.match_relationship("n", types, "t") + f" AND {cypher.has_label('t', ())}"
    query = cypher.collect_around(step, "elementId(t)", cypher.property_of("t", name))
    parents: dict[str, list[str]] = {}
    level = list(names)
    while level:
        above: dict[str, Any] = {}
        for (batch,) in tx.stream(query, ids=level):
            for place, ids, values in batch:
                parents[level[place]] = ids
                above.update(zip(ids, values, strict=True))
        level = list(above.keys() - names.keys())
        names.update(above)
    return parents


def _at_or_above(term: str, parents: dict[str, list[str]]) -> set[str]:
    """Ontologies are meant to have no cycles, but some do."""
    seen, waiting = {term}, [term]
    while waiting:
        for parent in parents.get(waiting.pop(), ()):
            if parent not in seen:
                seen.add(parent)
                waiting.append(parent)
    return seen


def sorted_coloring(coloring: Coloring, others: Collection[Hashable] = ()) -> Coloring:
    """With `others` added to the palette, in an order that does not depend on the nodes read."""
    palette = palette_of([*coloring.palette, *others])
    place = {color: color_id for color_id, color in enumerate(palette)}
    new_ids = np.array([place[color] for color in coloring.palette], np.int32)
    count = len(coloring.offsets) - 1
    owners = np.repeat(np.arange(count), np.diff(coloring.offsets))
    return Coloring.from_pairs(count, owners, new_ids[coloring.ids], palette)
