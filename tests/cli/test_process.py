"""What only a real process shows: imports, signals, pipes and terminals."""

import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

COMMAND = [sys.executable, "-m", "motifplug"]
HANG_GUARD = 120


@pytest.fixture
def endless(run):
    """The arguments of a count that would take years."""
    edges = nx.gnp_random_graph(400, 0.03, seed=1).edges
    Path("random.tsv").write_text("".join(f"n{u}\tn{v}\n" for u, v in edges))
    Path("one.tsv").write_text("node\tcolor\n" + "".join(f"n{u}\tx\n" for u in range(400)))
    return ["count", "random.tsv", "--colors", "one.tsv", "x=20"]


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "motifplug", "find", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "rich", "pandas", "pyarrow", "networkx", "igraph", "neo4j"}


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_gives_status_130(endless):
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}
    process = subprocess.Popen([*COMMAND, *endless], stderr=terminal, env=environment)
    try:
        shown = b""
        while "━".encode() not in shown:
            assert select.select([screen], [], [], HANG_GUARD)[0]
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(HANG_GUARD) == 130
        while select.select([screen], [], [], 0)[0]:
            shown += os.read(screen, 4096)
        assert b"interrupted" in shown and b"Traceback" not in shown
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)


def test_a_closed_pipe_is_quiet_and_costs_no_output_file(run):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["find", "edges.tsv", "--colors", "nodes.tsv", "kinase", "-o", "out.tsv"]
    ran = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (141, b"")
    assert "kinase" in Path("out.tsv").read_text()
