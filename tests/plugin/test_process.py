import contextlib
import os
import subprocess
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import neo4j
import psutil
import pytest
from click.testing import CliRunner
from neo4j.exceptions import ClientError, Neo4jError

from motifplug._cli import main
from motifplug._plugin.procedures import PROCEDURES
from motifplug.adapters._neo4j.writing import CREATE_CONSTRAINT
from tests.conftest import ROOT
from tests.neo4j_fixtures import enter_or_skip
from tests.plugin.conftest import Cypher
from tools.neo4j_server import private_server
from tools.neo4j_server.jars import class_path

NO_AUTHENTICATION = {"dbms.security.auth_enabled": "false"}
# A clique has more paths of 14 nodes than can be counted one by one.
ENDLESS = """CALL motifplug.countSubgraphs($graph, [n IN range(1, 13) | [n, n + 1]],
    {method: 'search', threads: 1})"""


@pytest.fixture
def clique(cypher):
    cypher.run(
        """UNWIND range(1, 60) AS i CREATE (n:@Protein {name: i, color: 'x'})
        WITH collect(n) AS nodes UNWIND nodes AS a UNWIND nodes AS b
        WITH a, b WHERE a.name < b.name AND (a.name * b.name) % 7 <> 1
        CREATE (a)-[:INTERACTS]->(b)"""
    )
    cypher.call("project", cypher.name("g"), cypher.scope())
    return cypher.name("g")


def run_endless(cypher, graph, timeout=60):
    with cypher.driver.session() as session:
        query = neo4j.Query(ENDLESS, timeout=timeout, metadata={"test": graph})
        session.run(query, graph=graph).consume()


def cpu_seconds(process):
    return sum(process.cpu_times()[:2])


def wait_until_busy(process):
    start, deadline = cpu_seconds(process), time.monotonic() + 30
    while cpu_seconds(process) < start + 0.3:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_idle_within_a_second(process):
    time.sleep(1)
    before = cpu_seconds(process)
    time.sleep(0.4)
    assert cpu_seconds(process) - before < 0.02


def test_a_slow_query_blocks_nobody_and_stops_with_its_transaction(cypher, clique, python_process):
    process = python_process()
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(run_endless, cypher, clique)
        wait_until_busy(process)
        assert cypher.call("findMotif", clique, ["x", "x"])
        assert not slow.done()
        [[transaction]] = cypher.run(
            "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.test = $test "
            "RETURN transactionId",
            test=clique,
        )
        cypher.run("TERMINATE TRANSACTION $id", id=transaction)
        assert_idle_within_a_second(process)
        with pytest.raises(Neo4jError, match="terminated"):
            slow.result(0)
    assert python_process().pid == process.pid


def test_a_transactions_timeout_stops_its_query(cypher, clique, python_process):
    with pytest.raises(Neo4jError, match="timeout"):
        run_endless(cypher, clique, timeout=0.5)
    assert_idle_within_a_second(python_process())


def test_a_timeout_with_no_witness_is_an_error(cypher, clique):
    with pytest.raises(ClientError, match="the timeout passed"):
        cypher.call("findMotif", clique, {"x": 9}, timeout=0)


def test_a_crash_fails_its_call_and_the_next_one_works(cypher, clique, python_process):
    process = python_process()
    assert process.net_connections("inet") == []
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(run_endless, cypher, clique)
        wait_until_busy(process)
        process.kill()
        with pytest.raises(ClientError, match="Python process ended during this call"):
            slow.result(10)
    with pytest.raises(ClientError, match="must be made again"):
        cypher.call("findMotif", clique, ["x"])
    assert cypher.call("findMotif", cypher.scope(), ["x"])


def test_the_process_ends_when_the_servers_end_of_the_pipe_closes(python_process):
    command = python_process().cmdline()
    call = b'{"call":1,"kind":"call","body":{"procedure":"tags","arguments":[],"owner":["",""]}}\n'
    with psutil.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(call)
        process.stdin.flush()
        assert b'"statement"' in process.stdout.readline()  # this call now waits for ever
        process.stdin.close()
        assert process.wait(10) == 0


@pytest.mark.parametrize("first", ["findMotif", "findMotif.write"])
def test_a_server_without_authentication_has_one_user(first):
    with contextlib.ExitStack() as stack:
        server = enter_or_skip(stack, private_server(settings=NO_AUTHENTICATION))
        driver = stack.enter_context(neo4j.GraphDatabase.driver(server.address.uri))
        box = Cypher(driver, "Open")
        box.run(CREATE_CONSTRAINT)
        box.run("CREATE (:@Protein {name: 1, color: 'x'})-[:INTERACTS]->(:@Protein {name: 2})")
        assert box.call(first, box.scope(), ["x"], **({"tag": "t"} if "write" in first else {}))
        box.call("project", "g", box.scope())
        assert [row["name"] for row in box.call("list")] == ["g"]


def install(*words):
    return CliRunner().invoke(main, ["plugin", "install", *map(str, words)])


def test_install_puts_a_jar_without_neo4j_where_the_server_looks(neo4j_server, tmp_path):
    if os.environ.get("NEO4J_URI"):
        pytest.skip("the jars of the server at NEO4J_URI are not at hand")
    for folder in ("lib", "conf"):
        (tmp_path / folder).mkdir()
    for jar in map(Path, class_path().split(os.pathsep)[1:]):
        (tmp_path / "lib" / jar.name).symlink_to(jar)
    (tmp_path / "conf/neo4j.conf").write_text("server.directories.plugins=extra\n")
    ran = install(tmp_path, "--memory", "2G")
    assert ran.exit_code == 0
    assert "Restart the server" in ran.stdout
    with zipfile.ZipFile(tmp_path / "extra/motifplug.jar") as jar:
        assert all(name.startswith("motifplug/") for name in jar.namelist())
        assert "motifplug/Procedures.class" in jar.namelist()
        assert b'"2G"' in jar.read("motifplug/command.json")


def test_install_says_what_it_lacks(tmp_path, monkeypatch):
    assert "is not the home of a Neo4j server" in install(tmp_path).stderr
    assert "a size such as" in install(tmp_path, "--memory", "lots").stderr
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/neo4j-procedure-api-5.jar").touch()
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    ran = install(tmp_path)
    assert (ran.exit_code, "there is no javac in JAVA_HOME" in ran.stderr) == (2, True)
    assert not (tmp_path / "plugins").exists()


def test_the_manual_names_every_procedure():
    page = (ROOT / "docs/cypher.md").read_text()
    assert [name for name in PROCEDURES if f"`{name.removesuffix('.write')}" not in page] == []
