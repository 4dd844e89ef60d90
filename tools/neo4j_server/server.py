"""Start and stop a throwaway Neo4j server."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import neo4j

from tools.neo4j_server.jars import class_path, java_tool, plugin_jar

# Tests are over before the optimizing compiler would pay for itself.
QUICK_START = ("-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData")
FULL_SPEED = ("-Xmx3g", "-XX:+UseParallelGC")
_START_SECONDS = 300

_SETTINGS = {
    "server.bolt.enabled": "true",
    "dbms.security.auth_enabled": "true",
    "dbms.usage_report.enabled": "false",
    "server.memory.pagecache.size": "512m",
    "db.tx_log.preallocate": "false",
    # How often the server looks for transactions that have timed out.
    "db.transaction.monitor.check.interval": "250ms",
    # Newer releases would announce themselves on the local network.
    "dbms.fleet_manager.enabled": "false",
    "server.fleet_discovery.enabled": "false",
    # Calendar releases have two Cypher versions, and new installations choose the newer.
    "db.query.default_language": "CYPHER_25",
    # Each release ignores the settings that only another knows.
    "server.config.strict_validation.enabled": "false",
}


@dataclass(frozen=True)
class Address:
    """Where a server listens, and how to log in."""

    uri: str
    user: str
    password: str = field(repr=False)

    @property
    def auth(self) -> tuple[str, str]:
        """The ``auth`` argument of the driver."""
        return self.user, self.password

    @property
    def environment(self) -> dict[str, str]:
        """The variables through which the examples and the command line find this server."""
        return {"NEO4J_URI": self.uri, "NEO4J_USERNAME": self.user, "NEO4J_PASSWORD": self.password}

    def driver(self, **settings: Any) -> neo4j.Driver:
        """A new driver, for the caller to close."""
        return neo4j.GraphDatabase.driver(self.uri, auth=self.auth, **settings)


class Server:
    """A server with the plugin, on a free loopback port. A restart keeps its address and data."""

    def __init__(self, home: Path, java_flags: Sequence[str], version: str | None = None) -> None:
        self._home = home
        launch = ["-cp", class_path(version), "Launcher", str(home)]
        self._command = [java_tool("java"), *java_flags, *launch]
        self._listen = f"127.0.0.1:{free_port()}"
        self._process: subprocess.Popen[bytes] | None = None
        self.address = Address(f"bolt://{self._listen}", "neo4j", secrets.token_hex(12))
        (home / "plugins").mkdir(exist_ok=True)
        shutil.copy(plugin_jar(version), home / "plugins")

    def start(self, settings: Mapping[str, str] | None = None) -> None:
        """Start the server, with further ``neo4j.conf`` settings, and wait until it answers."""
        is_new = not (self._home / "data").exists()
        addresses = {f"server.bolt.{use}_address": self._listen for use in ("listen", "advertised")}
        chosen = _SETTINGS | addresses | dict(settings or {})
        lines = chosen.items()
        (self._home / "neo4j.conf").write_text("".join(f"{k}={v}\n" for k, v in lines))
        log = self._home / "console.log"
        with log.open("wb") as output:
            # The launcher halts when this pipe closes, so it cannot outlive us.
            self._process = subprocess.Popen(
                self._command, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.STDOUT
            )
        deadline = time.monotonic() + _START_SECONDS
        while "ready" not in log.read_text().splitlines():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Neo4j did not start:\n{log.read_text()}")
            time.sleep(0.05)
        if is_new and chosen["dbms.security.auth_enabled"] == "true":
            self._replace_initial_password()

    @property
    def pid(self) -> int:
        """The id of the running JVM."""
        assert self._process is not None
        return self._process.pid

    def kill(self) -> None:
        """End the server at once, as a crash would."""
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def save_copy(self, folder: Path) -> None:
        """Copy the data of an idle server. It is what a crash would have left."""
        shutil.copytree(self._home / "data", folder)

    def restore(self, folder: Path) -> None:
        """Kill the server, and put a saved copy in place of its data."""
        self.kill()
        shutil.rmtree(self._home / "data")
        shutil.copytree(folder, self._home / "data")

    def _replace_initial_password(self) -> None:
        with neo4j.GraphDatabase.driver(self.address.uri, auth=("neo4j", "neo4j")) as driver:
            driver.execute_query(
                "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password",
                password=self.address.password,
                database_="system",
            )


def free_port() -> int:
    """A loopback port on which nothing listens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def private_server(
    java_flags: Sequence[str] = QUICK_START,
    version: str | None = None,
    settings: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Run a new, empty server, and delete its data afterwards."""
    with tempfile.TemporaryDirectory(prefix="motifplug-neo4j-") as home:
        server = Server(Path(home), java_flags, version)
        try:
            server.start(settings)
            yield server
        finally:
            server.kill()


@contextmanager
def any_server(java_flags: Sequence[str] = QUICK_START) -> Iterator[Address]:
    """The server that ``NEO4J_URI`` names, or else a private one."""
    if uri := os.environ.get("NEO4J_URI"):
        user = os.environ.get("NEO4J_USERNAME", "neo4j")
        yield Address(uri, user, os.environ.get("NEO4J_PASSWORD", ""))
    else:
        with private_server(java_flags) as server:
            yield server.address


def delete_label(driver: neo4j.Driver, label: str) -> None:
    """Delete the nodes with a label of our own making, in batches that fit a small heap."""
    query = f"MATCH (n:{label}) CALL (n) {{ DETACH DELETE n }} IN TRANSACTIONS OF 500 ROWS"
    with driver.session(notifications_min_severity="OFF") as session:
        session.run(query).consume()
