"""How the nodes of a database are named in results."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from motifplug._base.errors import InputError
from motifplug._model.coloring import plain
from motifplug.adapters._names import checked_name
from motifplug.adapters._neo4j.cypher import has_label, literal, property_of

_KEY_TYPES = (str, int, float, bool)


@dataclass(frozen=True)
class Keys:
    """By one property; by a property for each label, as (label, value); or else by element id."""

    name: str | None = None
    by_label: tuple[tuple[str, str], ...] = ()

    @staticmethod
    def of(key: object) -> "Keys":
        """From the argument `key`."""
        if not isinstance(key, Mapping) or not key:
            return Keys(None if key is None else checked_name("key", key))
        pairs = [(checked_name("a key's label", a), checked_name("key", b)) for a, b in key.items()]
        return Keys(None, tuple(pairs))

    @property
    def argument(self) -> str | dict[str, str] | None:
        return dict(self.by_label) or self.name

    @property
    def expression(self) -> str:
        """The key of ``n``. Of several labels, the first counts whose property the node has."""
        if not self.by_label:
            return "elementId(n)" if self.name is None else property_of("n", self.name)
        cases = [
            f"WHEN {labeled} AND {value} IS NOT NULL THEN [{literal(label)}, {value}]"
            for label, labeled, value in self._cases()
        ]
        return f"CASE {' '.join(cases)} END"

    def among(self, parameter: str) -> str:
        """The key of ``n`` is in this list. An index on the property can serve the condition."""
        seeks = [
            f"{labeled} AND {value} IN [_key IN {parameter} | _key[1]]"
            for _, labeled, value in self._cases()
        ]
        return f"({' OR '.join(seeks)}) AND " * bool(seeks) + f"{self.expression} IN {parameter}"

    def sendable(self, keys: Iterable[object]) -> list[Hashable]:
        """Those that could name a node."""
        return [key for key in map(plain, keys) if self._is_key(key)]

    def checked(self, value: Any) -> Hashable:
        """A key as the server or the user gave it."""
        key = tuple(value) if self.by_label and isinstance(value, list) else value
        if self._is_key(key):
            return key
        if self.by_label:
            raise InputError(f"a key must be a label with text or a number, not {value!r}")
        raise InputError(f"a key must be text or a number, not a {type(value).__name__}")

    def all_checked(self, values: list[Any]) -> list[Any]:
        is_plain = not self.by_label and set(map(type, values)).issubset(_KEY_TYPES)
        return values if is_plain else list(map(self.checked, values))

    def _is_key(self, key: object) -> bool:
        if not self.by_label:
            return type(key) in _KEY_TYPES
        is_pair = isinstance(key, tuple) and len(key) == 2
        return is_pair and isinstance(key[0], str) and type(key[1]) in _KEY_TYPES  # type: ignore[index]

    def _cases(self) -> list[tuple[str, str, str]]:
        return [(a, has_label("n", [a]), property_of("n", name)) for a, name in self.by_label]


def order_of(keys: Sequence[Any]) -> list[int]:
    """The places of the keys, sorted. Answers then do not depend on how the server lists nodes."""
    ranked = keys if set(map(type, keys)) in ({str}, {int}) else list(map(_rank, keys))
    return sorted(range(len(keys)), key=ranked.__getitem__)


def _rank(key: Any) -> tuple[Any, ...]:
    return (key[0], *_rank(key[1])) if isinstance(key, tuple) else (isinstance(key, str), key)
