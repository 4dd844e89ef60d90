"""Transactions that retry what is worth retrying, and never keep the caller waiting in vain."""

import os
import random
import re
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Any, TypeVar

from motifplug._base.errors import InputError
from motifplug._native.runtime.control import Control
from motifplug.adapters._neo4j.cypher import checked_name

if TYPE_CHECKING:
    import neo4j

Answer = TypeVar("Answer")

CONNECT_SECONDS = 4.0
# Bounds a write together with its waits for other writers, which Neo4j would leave unlimited.
WRITE_SECONDS = 300.0
_POLL_SECONDS = 0.02
_ADDRESS = re.compile(r"(bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[\w:.%]+\])(:\d{1,5})?(?=/?$|/?\?)")
# Collecting one of these in a forked child would close its connections for the parent too.
_PARENTS_DRIVERS: list["neo4j.Driver"] = []


class Abandoned(Exception):
    """The caller has stopped waiting, so the transaction rolls back."""


class Transaction:
    """Runs queries with the graph's parameters. Our own are named with a leading underscore."""

    def __init__(
        self,
        transaction: "neo4j.ManagedTransaction",
        parameters: Mapping[str, Any],
        abandoned: threading.Event,
    ) -> None:
        self._transaction = transaction
        self._parameters = parameters
        self._abandoned = abandoned
        # Kept for the end, since a transaction may be run again.
        self.warnings: list[str] = []

    def table(self, query: str, **parameters: Any) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
        """The names of the columns, and the rows as they arrive."""
        self.check()
        ours = {f"_{name}": value for name, value in parameters.items()}
        try:
            result = self._transaction.run(query, {**self._parameters, **ours})
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"a value cannot be sent to Neo4j: {error}") from None
        return list(result.keys()), self._watched(result)

    def stream(self, query: str, **parameters: Any) -> Iterator[tuple[Any, ...]]:
        return self.table(query, **parameters)[1]

    def rows(self, query: str, **parameters: Any) -> list[tuple[Any, ...]]:
        return list(self.stream(query, **parameters))

    def column(self, query: str, **parameters: Any) -> list[Any]:
        return [row[0] for row in self.stream(query, **parameters)]

    def finds(self, match: str) -> bool:
        """Whether a MATCH clause has any match."""
        return bool(self.rows(f"{match} RETURN 1 LIMIT 1"))

    def check(self) -> None:
        if self._abandoned.is_set():
            raise Abandoned

    def _watched(self, result: "neo4j.Result") -> Iterator[tuple[Any, ...]]:
        for record in result:
            self.check()
            yield tuple(record)


class Connection:
    """A driver, the caller's or one made on first use, and a database."""

    def __init__(self, driver_or_uri: Any, auth: Any, database: object, parameters: object) -> None:
        self.database = None if database is None else checked_name("database", database)
        self._parameters = _checked_parameters(parameters)
        self._lock = threading.Lock()
        self._close_driver: Callable[[], object] | None = None
        self._driver: neo4j.Driver | None = None
        self._driver_process: int | None = None
        self.uri: str | None = None
        if isinstance(driver_or_uri, str):
            self.uri, self.address = driver_or_uri, _printable_address(driver_or_uri)
            self._auth = _checked_auth(auth)
        else:
            self._driver, self.address = (
                _checked_driver(driver_or_uri, auth),
                "the driver's address",
            )

    def read(self, work: Callable[[Transaction], Answer], control: Control | None = None) -> Answer:
        """Run `work` in a read transaction. It may be run more than once."""
        return self._await(work, False, control)

    def write(self, work: Callable[[Transaction], Answer]) -> Answer:
        """Run `work` in a write transaction. It may be run again even after it has committed."""
        return self._await(work, True, None)

    def close(self) -> None:
        with self._lock:
            if self._close_driver is not None:
                self._close_driver()
                self._driver = self._close_driver = None

    def _await(
        self, work: Callable[[Transaction], Answer], writes: bool, control: Control | None
    ) -> Answer:
        """The driver cannot be interrupted while the server thinks, so it gets its own thread."""
        outcome: Future[Answer] = Future()
        abandoned = threading.Event()
        seconds = WRITE_SECONDS if writes else _seconds_left(control)

        def run() -> None:
            try:
                outcome.set_result(self._with_retries(work, writes, seconds, abandoned))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="motifplug-neo4j", daemon=True).start()
        try:
            while not wait([outcome], _POLL_SECONDS).done:
                if control is not None:
                    control.check()
            return outcome.result()
        finally:
            abandoned.set()

    def _with_retries(
        self,
        work: Callable[[Transaction], Answer],
        writes: bool,
        seconds: float | None,
        abandoned: threading.Event,
    ) -> Answer:
        """The driver's own retries would spend half a minute on a server that is not there."""
        import neo4j

        from motifplug.adapters._neo4j import failures

        began = 0

        @neo4j.unit_of_work(timeout=seconds, metadata={"app": "motifplug"})
        def attempt(transaction: neo4j.ManagedTransaction) -> Answer:
            nonlocal began
            began += 1
            tx = Transaction(transaction, self._parameters, abandoned)
            answer = work(tx)
            tx.check()
            return answer

        first_try, tries, in_doubt = time.monotonic(), 0, False
        while True:
            tries += 1
            try:
                with self._session() as session:
                    return (session.execute_write if writes else session.execute_read)(attempt)
            except failures.DRIVER_ERRORS as error:
                in_doubt |= writes and failures.leaves_commit_in_doubt(error)
                # A connection that broke in use gets a second chance; one never made does not.
                again = failures.is_lost_connection(error) and began == tries == 1
                again |= failures.is_conflict(error) and time.monotonic() - first_try < 30
                if not again or abandoned.wait(random.uniform(0, min(0.02 * tries, 1))):
                    raise failures.explained(
                        error, self.address, self.database, in_doubt
                    ) from error

    def _session(self) -> "neo4j.Session":
        driver = self._open_driver()
        return driver.session(
            database=self.database,
            # In a cluster, a read then sees our earlier writes.
            bookmark_manager=driver.execute_query_bookmark_manager,
            connection_acquisition_timeout=CONNECT_SECONDS,
            max_transaction_retry_time=0,
            notifications_min_severity="OFF",
        )

    def _open_driver(self) -> "neo4j.Driver":
        import neo4j

        with self._lock:
            # A forked child must not talk through its parent's sockets.
            if self.uri is not None and (
                self._driver is None or self._driver_process != os.getpid()
            ):
                self._driver = neo4j.GraphDatabase.driver(
                    self.uri,
                    auth=self._auth,
                    connection_timeout=CONNECT_SECONDS,
                    connection_acquisition_timeout=CONNECT_SECONDS,
                    telemetry_disabled=True,
                )
                self._driver_process = os.getpid()
                self._close_driver = weakref.finalize(self, _close, self._driver, os.getpid())
            assert self._driver is not None
            return self._driver


def _close(driver: "neo4j.Driver", process: int) -> None:
    if process == os.getpid():
        driver.close()
    else:
        _PARENTS_DRIVERS.append(driver)


def _seconds_left(control: Control | None) -> float | None:
    """When the server may give up: safely after the caller has."""
    left = None if control is None else control.seconds_left
    return None if left is None or left > 1e6 else left + 1


def _printable_address(uri: str) -> str:
    """No message repeats a bad address, since it may hold a password."""
    if "@" in uri:
        raise InputError(
            "a Neo4j address cannot hold a user or a password; pass auth=(user, password), "
            "or on the command line use --user and NEO4J_PASSWORD"
        )
    address = _ADDRESS.match(uri)
    if address is None or int((address[4] or ":0")[1:]) > 65535:
        raise InputError(
            "a Neo4j address looks like bolt://localhost:7687 or neo4j+s://example.org; "
            "the http:// address of Browser is not one"
        )
    return address[0]


def _checked_auth(auth: Any) -> Any:
    """The driver's own complaint would quote the password."""
    if isinstance(auth, list | tuple):
        if len(auth) in (2, 3) and all(isinstance(part, str) for part in auth):
            return tuple(auth)
    elif auth is None or hasattr(auth, "scheme") or hasattr(auth, "get_auth"):
        return auth
    raise InputError("auth must be (user, password), both text, or a neo4j.Auth")


def _checked_driver(driver: Any, auth: object) -> "neo4j.Driver":
    import neo4j

    if isinstance(driver, neo4j.AsyncDriver) or not hasattr(driver, "session"):
        raise InputError(
            "Neo4jGraph takes an address such as bolt://localhost:7687 or a neo4j.Driver, "
            f"not {type(driver).__name__}"
        )
    if auth is not None:
        raise InputError("a driver has its own credentials; give auth only with an address")
    return driver  # type: ignore[no-any-return]


def _checked_parameters(parameters: object) -> dict[str, Any]:
    if parameters is None:
        return {}
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must be a mapping, not {type(parameters).__name__}")
    for name in parameters:
        if not isinstance(name, str) or name.startswith("_"):
            raise InputError(f"a parameter's name must be text with no leading '_', not {name!r}")
    return {
        name: list(value) if isinstance(value, set | frozenset) else value
        for name, value in parameters.items()
    }
