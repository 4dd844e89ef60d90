"""What a connection offers, and the two kinds that work in what the caller has opened.

These run on the caller's thread: a helper that outlived a timeout would go on using their session.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeAlias, TypeVar

from motifplug._base.errors import InputError
from motifplug._native.runtime.control import Control
from motifplug.adapters._neo4j.transaction import Statements

Answer = TypeVar("Answer")
Work: TypeAlias = Callable[[Statements], Answer]

# Bounds a write together with its waits for other writers, which Neo4j would leave unlimited.
WRITE_SECONDS = 300.0
_FIND_CONSTRAINT = """SHOW CONSTRAINTS YIELD labelsOrTypes, properties, type
    WHERE labelsOrTypes = [$label] AND properties = [$name]
        AND (type CONTAINS 'UNIQUENESS' OR type = 'NODE_KEY')
    RETURN type"""


class Connection(ABC):
    # The address that we were given, if any.
    address: str | None = None
    # False in the caller's transaction, which we can neither commit nor roll back.
    owns_transactions = True

    @abstractmethod
    def read(self, work: Work[Answer], control: Control | None = None) -> Answer:
        """Run `work` on all that has been committed so far. It may be run more than once."""

    @abstractmethod
    def write(self, work: Work[Answer], *, divisible: bool = False) -> Answer:
        """Run `work` in a write transaction. It may be run again even after it has committed.

        Work that is `divisible` is not tried again if the server lacks the memory for it.
        """

    def version(self, control: Control | None) -> Hashable:
        """A value that stays equal only while the data does; None if that cannot be known."""
        return None

    def is_unique(self, label: str, name: str) -> bool:
        """Whether a constraint keeps this property unique among the nodes with this label."""
        names = {"label": label, "name": name}
        return self.read(lambda run: bool(list(run(_FIND_CONSTRAINT, names)[1])))

    def close(self) -> None:  # noqa: B027
        """Close what we have opened."""


class InTransaction(Connection):
    """A transaction that is open already. `statements` makes its `Statements`, given a check."""

    owns_transactions = False

    def __init__(self, statements: Callable[[Callable[[], None]], Statements]) -> None:
        self._statements = statements

    def read(self, work: Work[Answer], control: Control | None = None) -> Answer:
        from motifplug.adapters._neo4j import failures

        try:
            return work(self._statements(_check_of(control)))
        except failures.DRIVER_ERRORS as error:
            if failures.is_retryable(error):
                raise  # only as itself does it make the caller's execute_write try again
            raise failures.explained(error) from error

    def write(self, work: Work[Answer], *, divisible: bool = False) -> Answer:
        return self.read(work)


class InSession(Connection):
    """Transactions of the caller's session, with its database, user, bookmarks and retries."""

    def __init__(self, session: Any) -> None:
        self._session = session

    def read(self, work: Work[Answer], control: Control | None = None) -> Answer:
        return self._run(self._session.execute_read, work, seconds_left(control), control)

    def write(self, work: Work[Answer], *, divisible: bool = False) -> Answer:
        return self._run(self._session.execute_write, work, WRITE_SECONDS, None)

    def _run(
        self,
        execute: Callable[..., Answer],
        work: Work[Answer],
        seconds: float | None,
        control: Control | None,
    ) -> Answer:
        from motifplug.adapters._neo4j import failures

        check = _check_of(control)
        try:
            # This refuses a session with an open transaction, which `execute` would throw away.
            self._session.begin_transaction().close()
            return execute(unit_of_work(work, seconds, check))
        except failures.DRIVER_ERRORS as error:
            check()
            raise failures.explained(error) from error


def statements_of(transaction: Any, check: Callable[[], None]) -> Statements:
    """The statements of one of the driver's transactions. `check` may end them, between rows."""

    def watched(result: Any) -> Iterator[Any]:
        for record in result:
            check()
            yield record

    def run(query: str, parameters: dict[str, Any]) -> tuple[list[str], Iterator[Any]]:
        check()
        try:
            result = transaction.run(query, parameters)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"a value cannot be sent to Neo4j: {error}") from None
        return list(result.keys()), watched(result)

    return run


def unit_of_work(
    work: Work[Answer], seconds: float | None, check: Callable[[], None]
) -> Callable[[Any], Answer]:
    """`work` as a transaction function of the driver."""
    import neo4j

    @neo4j.unit_of_work(timeout=seconds, metadata={"app": "motifplug"})
    def attempt(transaction: Any) -> Answer:
        answer = work(statements_of(transaction, check))
        check()
        return answer

    return attempt


def seconds_left(control: Control | None) -> float | None:
    """When the server may give up: safely after the caller has."""
    left = None if control is None else control.seconds_left
    return None if left is None or left > 1e6 else left + 1


def _check_of(control: Control | None) -> Callable[[], None]:
    return (control or Control()).check
