"""Transactions of our own on a driver: retried where that helps, and never awaited in vain.

No bookmark outlives a call. Each read first asks for the newest one and then waits for that, so it
sees every earlier commit, and cannot hang on a bookmark from before a restore.
"""

import contextlib
import functools
import os
import random
import threading
import time
import weakref
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Any

from motifplug._base.errors import InputError
from motifplug._native.runtime.control import Control
from motifplug.adapters._names import checked_name
from motifplug.adapters._neo4j import borrowed
from motifplug.adapters._neo4j.arguments import checked_auth, printable_address
from motifplug.adapters._neo4j.borrowed import Answer, Connection, Work

if TYPE_CHECKING:
    import neo4j

CONNECT_SECONDS = 4.0
POLL_SECONDS = 0.02
_CONFLICT_SECONDS = 30.0
_LIST_CONNECTIONS = "CALL dbms.listConnections() YIELD connectionId, connectTime"
# Collecting one of these in a forked child would close its connections for the parent too.
_PARENTS_DRIVERS: list["neo4j.Driver"] = []

Sessions = Callable[..., "neo4j.Session"]
# One try at a call. It gets a maker of sessions, and a check that raises once the caller has left.
Attempt = Callable[[Sessions, Callable[[], None]], Answer]


class Abandoned(Exception):
    """The caller has stopped waiting, so the transaction rolls back."""


def connection_to(source: Any, auth: Any, database: object) -> Connection:
    """`source` is an address, or a driver, session or transaction of the caller's."""
    name = None if database is None else checked_name("database", database)
    if isinstance(source, str):
        return OverDriver(source, checked_auth(auth), name)
    if isinstance(source, Connection):
        return source
    import neo4j

    is_borrowed = isinstance(source, neo4j.Session | neo4j.Transaction | neo4j.ManagedTransaction)
    if isinstance(source, neo4j.AsyncDriver) or not (is_borrowed or hasattr(source, "session")):
        raise InputError(
            "Neo4jGraph takes an address such as bolt://localhost:7687, or a neo4j.Driver, Session "
            f"or Transaction, not {type(source).__name__}"
        )
    if auth is not None:
        raise InputError("a driver has its own credentials; give auth only with an address")
    if not is_borrowed:
        return OverDriver(source, None, name)
    if name is not None:
        raise InputError("a session has its own database; give database to driver.session")
    if isinstance(source, neo4j.Session):
        return borrowed.InSession(source)
    return borrowed.InTransaction(functools.partial(borrowed.statements_of, source))


class OverDriver(Connection):
    """A driver, the caller's or one made on first use, and a database."""

    def __init__(self, driver_or_uri: Any, auth: Any, database: str | None) -> None:
        self._uri = driver_or_uri if isinstance(driver_or_uri, str) else None
        self.address = None if self._uri is None else printable_address(self._uri)
        self._auth, self._database = auth, database
        self._lock = threading.Lock()
        self._driver: neo4j.Driver | None = driver_or_uri if self._uri is None else None
        self._driver_process: int | None = None
        self._close_driver: Callable[[], object] | None = None
        self._has_answered = False
        # Our connections that have been checked for a restart, and all that the server had then.
        self._checked: weakref.WeakSet[neo4j.ServerInfo] = weakref.WeakSet()
        self._listed: set[tuple[str, str]] = set()
        self._starts = 0

    def read(self, work: Work[Answer], control: Control | None = None) -> Answer:
        def attempt(sessions: Sessions, check: Callable[[], None]) -> Answer:
            # The bookmark moves before a commit is visible, so the read must wait for it.
            with sessions(bookmarks=self._newest_bookmarks(sessions)) as session:
                seconds = borrowed.seconds_left(control)
                return session.execute_read(borrowed.unit_of_work(work, seconds, check))

        return self._await(attempt, control)

    def write(self, work: Work[Answer], *, divisible: bool = False) -> Answer:
        def attempt(sessions: Sessions, check: Callable[[], None]) -> Answer:
            with sessions() as session:
                seconds = borrowed.WRITE_SECONDS
                return session.execute_write(borrowed.unit_of_work(work, seconds, check))

        return self._await(attempt, None, writes=True, divisible=divisible)

    def version(self, control: Control | None) -> Hashable:
        def attempt(sessions: Sessions, _: Callable[[], None]) -> Hashable:
            marks = self._newest_bookmarks(sessions).raw_values
            return (marks, self._count_starts(sessions)) if marks else None

        return self._await(attempt, control)

    def close(self) -> None:
        with self._lock:
            if self._close_driver is not None:
                self._close_driver()
                self._driver = self._close_driver = None

    def _newest_bookmarks(self, sessions: Sessions) -> "neo4j.Bookmarks":
        """Those of an empty transaction. They move with every write, and with nothing else."""
        import neo4j

        if isinstance(self._open_driver(), neo4j.Neo4jDriver):
            # In a cluster only the writer is sure to be up to date. A read-only database has none.
            no_writer = neo4j.exceptions.SessionExpired, neo4j.exceptions.ServiceUnavailable
            with contextlib.suppress(*no_writer), sessions(max_transaction_retry_time=0) as session:
                session.execute_write(lambda _: None)
                return session.last_bookmarks()
        with sessions() as session:
            session.execute_read(lambda _: None)
            self._has_answered = True
            return session.last_bookmarks()

    def _count_starts(self, sessions: Sessions) -> int:
        """After a restore, an old bookmark can stand for other data. But no connection lives on."""
        import neo4j

        connection = self._open_driver().get_server_info()  # one object for each connection
        if connection not in self._checked:
            listed = set()
            with contextlib.suppress(neo4j.exceptions.ClientError), sessions() as session:
                rows = session.execute_read(lambda tx: tx.run(_LIST_CONNECTIONS).values())
                listed = {(name, opened) for name, opened in rows}
            with self._lock:
                self._starts += listed.isdisjoint(self._listed)
                self._listed = listed
                self._checked.add(connection)
        return self._starts

    def _await(
        self,
        attempt: Attempt[Answer],
        control: Control | None,
        *,
        writes: bool = False,
        divisible: bool = False,
    ) -> Answer:
        """The driver cannot be interrupted while the server thinks, so it gets its own thread."""
        outcome: Future[Answer] = Future()
        abandoned = threading.Event()

        def run() -> None:
            try:
                outcome.set_result(self._with_retries(attempt, abandoned, writes, divisible))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="motifplug-neo4j", daemon=True).start()
        try:
            while not wait([outcome], POLL_SECONDS).done:
                if control is not None:
                    control.check()
            return outcome.result()
        finally:
            abandoned.set()

    def _with_retries(
        self, attempt: Attempt[Answer], abandoned: threading.Event, writes: bool, divisible: bool
    ) -> Answer:
        """Whatever the driver calls retryable is left to its own retries, with two exceptions.

        Conflicts are tried again at once, where it would sleep for a second. And a server whose
        address we were given is not awaited for half a minute.
        """
        from motifplug.adapters._neo4j import failures

        def check() -> None:
            if abandoned.is_set():
                raise Abandoned

        settings: dict[str, Any] = {"max_transaction_retry_time": 0}
        started, tries, in_doubt = time.monotonic(), 0, False
        while True:
            tries += 1
            try:
                answer = attempt(functools.partial(self._session, **settings), check)
                self._has_answered = True
                return answer
            except failures.DRIVER_ERRORS as error:
                in_doubt |= writes and failures.leaves_commit_in_doubt(error)
                seconds, is_lost = time.monotonic() - started, failures.is_lost_connection(error)
                if failures.is_conflict(error):
                    again = seconds < _CONFLICT_SECONDS
                elif is_lost and self._uri is not None:
                    again = self._has_answered and (tries == 1 or seconds < CONNECT_SECONDS)
                elif divisible and failures.is_out_of_memory(error):
                    again = False
                else:
                    again = bool(settings) and (is_lost or failures.is_retryable(error))
                    settings = {}
                if not again or abandoned.wait(random.uniform(0, min(0.02 * tries, 1))):
                    raise failures.explained(
                        error, self.address, self._database, in_doubt
                    ) from error

    def _session(self, **settings: Any) -> "neo4j.Session":
        return self._open_driver().session(
            database=self._database, notifications_min_severity="OFF", **settings
        )

    def _open_driver(self) -> "neo4j.Driver":
        import neo4j

        with self._lock:
            # A forked child must not talk through its parent's sockets.
            if self._uri is not None and (
                self._driver is None or self._driver_process != os.getpid()
            ):
                self._driver = neo4j.GraphDatabase.driver(
                    self._uri,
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
