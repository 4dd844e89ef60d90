import contextlib
import os
import random

import psutil
import pytest

from motifplug._plugin.procedures import camel_case
from motifplug.adapters._neo4j.writing import CREATE_CONSTRAINT
from tests.neo4j_fixtures import Sandbox


class Cypher(Sandbox):
    def call(self, procedure, *arguments, **options):
        """The rows as dicts. Options are spelled as in Python."""
        values = [*arguments, {camel_case(k): v for k, v in options.items()}][
            : len(arguments) + bool(options)
        ]
        names = {f"a{place}": value for place, value in enumerate(values)}
        query = f"CALL motifplug.{procedure}({', '.join(f'${name}' for name in names)})"
        with self.driver.session() as session:
            return [dict(row) for row in session.run(query, names)]

    def scope(self, **more):
        return {"label": self.name("Protein"), "relationship": "INTERACTS", "key": "name"} | more


@contextlib.contextmanager
def _opened(driver, prefix):
    box = Cypher(driver, prefix)
    if not box.run("SHOW PROCEDURES YIELD name WHERE name = 'motifplug.list' RETURN name"):
        assert os.environ.get("NEO4J_URI"), "the test server did not load the plugin"
        pytest.skip("the server at NEO4J_URI lacks the plugin")
    box.run(CREATE_CONSTRAINT)
    yield box
    for row in box.call("list"):
        if row["name"].startswith(prefix):
            box.call("drop", row["name"])
    box.empty()


@pytest.fixture
def cypher(neo4j_driver, sandbox_prefix):
    with _opened(neo4j_driver, sandbox_prefix) as box:
        yield box


@pytest.fixture(scope="module")
def network(neo4j_driver, sandbox_prefix):
    """60 proteins, with parallel relationships. It is only read."""
    rng = random.Random(5)
    with _opened(neo4j_driver, f"Net{sandbox_prefix}") as box:
        box.run(
            """UNWIND $nodes AS node CREATE (n:@Protein) SET n = node WITH collect(n) AS nodes
            UNWIND $edges AS e WITH e, nodes[e[0]] AS a, nodes[e[1]] AS b
            CREATE (a)-[:INTERACTS {cost: e[2], kind: e[3]}]->(b)""",
            nodes=[
                {"name": f"p{n}", "family": rng.choice("abcd"), "gain": rng.randint(-9, 4)}
                | {"prize": rng.choice([0, 0, 0, 7])}
                for n in rng.sample(range(60), 60)
            ],
            edges=[
                [*rng.sample(range(60), 2), rng.randint(1, 9), rng.choice("xy")] for _ in range(260)
            ],
        )
        yield box


@pytest.fixture
def python_process(cypher):
    """Gives the Python of the server that this test run started."""
    if os.environ.get("NEO4J_URI"):
        pytest.skip("only a server of our own may have its processes watched")

    def find():
        cypher.call("list")
        family = psutil.Process().children(recursive=True)
        running = [p for p in family if p.status() != psutil.STATUS_ZOMBIE]
        [process] = [p for p in running if "motifplug._plugin" in p.cmdline()]
        return process

    return find
