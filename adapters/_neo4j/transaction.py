"""The one way to the database: run a statement in a transaction that someone else has opened."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

# Takes Cypher and its parameters. Gives the names of the columns, and the rows as they arrive.
Statements: TypeAlias = Callable[[str, dict[str, Any]], tuple[list[str], Iterable[Sequence[Any]]]]


class Transaction:
    """Runs queries with the graph's parameters. Our own are named with a leading underscore."""

    def __init__(self, statements: Statements, parameters: Mapping[str, Any]) -> None:
        self._statements = statements
        self._parameters = parameters
        # Kept for the end, since a transaction may be run again.
        self.warnings: list[str] = []

    def with_parameters(self, **parameters: Any) -> "Transaction":
        """The same transaction, for queries that all need these."""
        return Transaction(self._statements, self._sent(parameters))

    def table(self, query: str, **parameters: Any) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
        names, rows = self._statements(query, self._sent(parameters))
        return names, map(tuple, rows)

    def stream(self, query: str, **parameters: Any) -> Iterator[tuple[Any, ...]]:
        return self.table(query, **parameters)[1]

    def rows(self, query: str, **parameters: Any) -> list[tuple[Any, ...]]:
        return list(self.stream(query, **parameters))

    def column(self, query: str, **parameters: Any) -> list[Any]:
        return [row[0] for row in self.stream(query, **parameters)]

    def finds(self, match: str) -> bool:
        """Whether a MATCH clause has any match."""
        return bool(self.rows(f"{match} RETURN 1 LIMIT 1"))

    def _sent(self, ours: Mapping[str, Any]) -> dict[str, Any]:
        return {**self._parameters, **{f"_{name}": value for name, value in ours.items()}}
