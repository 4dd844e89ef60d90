"""Reads colors from a property, from labels, or over a relationship.

A reader first learns all colors of the graph, which are few. A pull that leaves nodes on the server
therefore still knows their colors, and can suggest them for a misspelled one.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable
from typing import Any, Protocol

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring, colors_in
from motifplug.adapters._neo4j import checks, cypher
from motifplug.adapters._neo4j.color_specs import LABELS, Via
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.values import Numbering, joined, palette_of
from motifplug.adapters._protocol import PullRequest


class ColorReader(Protocol):
    # What to read along with each node n.
    expression: str

    def narrow(self, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        """A clause that keeps the n with one of these colors, and its parameter ``$_wanted``."""

    def coloring(self, nodes: Numbering, values: list[Any]) -> Coloring:
        """The colors of the nodes read, for which `expression` gave `values`."""


def color_reader(tx: Transaction, scope: Scope, request: PullRequest) -> ColorReader | None:
    color = request.color
    if color is None:
        return None
    if color is LABELS:
        return ValueReader(tx, scope, "[_label IN labels(n) WHERE _label <> 'MotifHit']")
    if isinstance(color, Via):
        return TermReader(tx, scope, color)
    if not isinstance(color, str) or not color:
        raise InputError(
            f"color must be a property's name, LABELS, a Via or a mapping, not {color!r}"
        )
    if checks.has_property(tx, scope.match_nodes, "n", color, "node", request.color_required):
        return ValueReader(tx, scope, cypher.property_of("n", color))
    return None


class ValueReader:
    """Colors that a node holds itself, as one value or a list."""

    def __init__(self, tx: Transaction, scope: Scope, expression: str) -> None:
        self.expression = expression
        self._tx = tx
        self._scope = scope
        self._all_colors: list[Any] = []

    def narrow(self, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        for (some,) in self._tx.stream(
            f"{self._scope.match_nodes} UNWIND [] + {self.expression} AS _color "
            f"WITH collect(DISTINCT _color) AS _colors {cypher.in_slices('_colors')} RETURN _colors"
        ):
            self._all_colors += some
        # Sending back the server's own values leaves it to Python to say which colors are equal.
        wanted = [c for c in self._all_colors if isinstance(c, Hashable) and c in colors]
        return (
            f"WITH n WHERE any(_color IN [] + {self.expression} WHERE _color IN $_wanted)",
            wanted,
        )

    def coloring(self, nodes: Numbering, values: list[Any]) -> Coloring:
        return sorted_coloring(Coloring.from_values(values), colors_in(self._all_colors))


class TermReader:
    """Colors that are the names of neighboring terms, and of the terms above those."""

    expression = "null"

    def __init__(self, tx: Transaction, scope: Scope, via: Via) -> None:
        self._tx = tx
        types = cypher.checked_names("relationship", via.relationship)
        labels = cypher.checked_names("label", via.label)
        parent_types = cypher.checked_names("ancestors", via.ancestors)
        checks.require_names(tx, labels, types + parent_types)
        step = cypher.match_relationship("n", types, "t", via.direction)
        step += f" AND {cypher.has_label('t', labels)}"
        unfiltered = f"{scope.match_nodes} WITH n {step}"
        if not tx.finds(unfiltered) and tx.finds(scope.match_nodes):
            raise InputError(
                f"{via!r} leads from no node to a term; check its label, and its direction, which "
                "is 'out' if the relationship points at the term and 'in' if it starts there"
            )
        checks.has_property(tx, unfiltered, "t", via.property, "term")
        if via.where is not None:
            checks.review_filter(tx, unfiltered, via.where, "r", "the where of Via", "annotation")
        self._step = step + cypher.and_filter(via.where)

        names = self._names(f"{scope.match_nodes} WITH n {self._step}", via.property)
        self._terms = Numbering(list(names))
        parents = self._climb(names, parent_types, via.property) if parent_types else {}
        inherited = [
            [color for above in _at_or_above(term, parents) for color in colors_in(names[above])]
            for term in self._terms.ids
        ]
        self._term_colors = sorted_coloring(Coloring.from_values(inherited))

    def narrow(self, colors: Collection[Hashable]) -> tuple[str, list[Any]]:
        terms = {term for color in colors for term in self._term_colors.items_with(color).tolist()}
        wanted = [self._terms.ids[term] for term in terms]
        return f"WITH n {self._step} AND {cypher.id_among('t', '$_wanted')}", wanted

    def coloring(self, nodes: Numbering, values: list[Any]) -> Coloring:
        match = f"{self._step} AND {cypher.id_among('t', '$_terms')}"
        query = cypher.collect_around(match, "id(n)", "id(t)")
        owners, colors = [], []
        for node_ids, term_ids in self._tx.stream(query, ids=nodes.ids, terms=self._terms.ids):
            reached = self._term_colors.take(self._terms(term_ids))
            owners.append(np.repeat(nodes(node_ids), np.diff(reached.offsets)))
            colors.append(reached.ids)
        palette = self._term_colors.palette
        return Coloring.from_pairs(
            len(nodes.ids), joined(owners, np.int32), joined(colors, np.int32), palette
        )

    def _names(self, match: str, name: str, **parameters: Any) -> dict[int, Any]:
        """The property of each term t that is matched, by id."""
        names: dict[int, Any] = {}
        for ids, values in self._tx.stream(
            f"{match} WITH collect(DISTINCT t) AS _terms {cypher.in_slices('_terms')} "
            f"RETURN [t IN _terms | id(t)], [t IN _terms | {cypher.property_of('t', name)}]",
            **parameters,
        ):
            names.update(zip(ids, values, strict=True))
        return names

    def _climb(
        self, names: dict[int, Any], types: tuple[str, ...], name: str
    ) -> dict[int, list[int]]:
        """The parents of all terms at or above `names`, which gains the terms above."""
        step = cypher.match_relationship("n", types, "t") + f" AND {cypher.has_label('t', ())}"
        query = cypher.collect_around(step, "id(n)", "id(t)")
        parents: dict[int, list[int]] = defaultdict(list)
        level, above = list(names), set[int]()
        while level:
            for child_ids, parent_ids in self._tx.stream(query, ids=level):
                for child, parent in zip(child_ids, parent_ids, strict=True):
                    parents[child].append(parent)
            level = list({parent for child in level for parent in parents[child]} - names.keys())
            names.update(dict.fromkeys(level))
            above.update(level)
        names.update(self._names("MATCH (t) WHERE id(t) IN $_ids", name, ids=list(above)))
        return parents


def _at_or_above(term: int, parents: dict[int, list[int]]) -> set[int]:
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
