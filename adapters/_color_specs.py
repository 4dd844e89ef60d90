"""The two ways to name colors that only a database has."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Final, Literal

from motifplug._base.arguments import one_of
from motifplug.adapters._names import checked_cypher, checked_name, checked_names


class _Labels(enum.Enum):
    """As ``color=``, makes the labels of a Neo4j node its colors."""

    LABELS = enum.auto()

    def __repr__(self) -> str:
        return "LABELS"


LABELS: Final = _Labels.LABELS


@dataclass(frozen=True, repr=False)
class Via:
    """As ``color=``, colors a Neo4j node by its neighbors, such as the terms that annotate it.

    Parameters
    ----------
    relationship
        The type, or several types, of the relationships that lead to the terms.
    property
        The property of a term that is the color.
    label
        The label, or several, of which a term must have one.
    direction
        "out" if the relationship points at the term, "in" if it starts there, or "both".
    where
        A Cypher condition on the relationship ``r`` and the term ``t``. It may use the
        ``parameters`` of the graph.
    ancestors
        The type, or several, of the relationships from a term to its parents. A node then also has
        the colors of all terms above its own, so a general term matches the terms below it.

    Examples
    --------
    >>> import motifplug as mp
    >>> mp.Via("ANNOTATED_WITH", "go_id", ancestors="HAS_PARENT")
    Via('ANNOTATED_WITH', 'go_id', ancestors='HAS_PARENT')
    """

    relationship: str | Sequence[str]
    property: str
    label: str | Sequence[str] | None = None
    direction: Literal["out", "in", "both"] = "out"
    where: str | None = None
    ancestors: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        if not checked_names("relationship", self.relationship):
            checked_name("relationship", self.relationship)
        checked_name("property", self.property)
        checked_names("label", self.label)
        checked_names("ancestors", self.ancestors)
        one_of("direction", self.direction, ("out", "in", "both"))
        if self.where is not None:
            checked_cypher("where", self.where)

    def __repr__(self) -> str:
        options = [
            f", {option.name}={value!r}"
            for option in fields(self)[2:]
            if (value := getattr(self, option.name)) != option.default
        ]
        return f"Via({self.relationship!r}, {self.property!r}{''.join(options)})"
