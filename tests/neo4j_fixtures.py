"""Fixtures that give any test a real Neo4j server.

``NEO4J_URI`` may name a server that holds someone's data, so a test touches only nodes with its own
labels, and only its own tags. The ``sandbox`` fixture makes such names and cleans up after them.
"""

import os
import secrets
from contextlib import ExitStack

import pytest

from tools.neo4j_server import ToolMissing, any_server


def enter_or_skip(stack, server):
    """Start a server. Without Java that is a skip, except in CI."""
    try:
        return stack.enter_context(server)
    except ToolMissing as missing:
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail(str(missing))
        pytest.skip(str(missing))


@pytest.fixture(scope="session")
def neo4j_server():
    """The session's server: ``.uri``, ``.auth``, ``.environment`` and ``.driver()``."""
    with ExitStack() as stack:
        yield enter_or_skip(stack, any_server())


@pytest.fixture(scope="session")
def neo4j_driver(neo4j_server):
    with neo4j_server.driver() as driver:
        yield driver


@pytest.fixture
def neo4j_environment(neo4j_server, monkeypatch):
    """Set NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD for this test and its subprocesses."""
    for name, value in neo4j_server.environment.items():
        monkeypatch.setenv(name, value)
    return neo4j_server


class Sandbox:
    """Labels and tags that start with a random prefix, and so belong to the tests."""

    def __init__(self, driver, prefix):
        self.driver = driver
        self.prefix = prefix

    def name(self, word):
        """A label or tag of this sandbox."""
        return self.prefix + word

    def run(self, query, **parameters):
        """Run Cypher in which ``@Word`` stands for ``name("Word")``, and return the rows."""
        with self.driver.session(notifications_min_severity="OFF") as session:
            return session.run(query.replace("@", self.prefix), parameters).values()

    @property
    def own_or_ours(self):
        """A filter that makes a shared server look as if it held only this sandbox and the runs."""
        return (
            f"any(l IN labels(n) WHERE l STARTS WITH '{self.prefix}') OR n:MotifRun OR n:MotifMatch"
        )

    def empty(self):
        self.run(
            """
            MATCH (n) WHERE any(label IN labels(n) WHERE label STARTS WITH '@')
                OR (n:MotifRun AND n.tag STARTS WITH '@')
            OPTIONAL MATCH (n:MotifRun)-[:FOUND]->(match:MotifMatch)
            DETACH DELETE n, match
            """
        )


@pytest.fixture(scope="session")
def sandbox_prefix():
    # One prefix for the whole session lets the server reuse its query plans.
    return f"Test{secrets.token_hex(4)}"


@pytest.fixture
def sandbox(neo4j_driver, sandbox_prefix):
    box = Sandbox(neo4j_driver, sandbox_prefix)
    yield box
    box.empty()
