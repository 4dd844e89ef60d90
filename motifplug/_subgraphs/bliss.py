"""Isomorphism by igraph's BLISS, which prunes its search by automorphisms.

It holds the GIL and takes no deadline, so it runs in a child process that can be killed. Our own
search goes on for a part of the time, since on large graphs with little symmetry it is faster.
"""

import contextlib
import importlib
import multiprocessing
import os
import signal
import warnings
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from motifplug._base.errors import OutOfTime
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import Run
from motifplug._runtime.threads import OwnThreads
from motifplug._subgraphs.labels import Labelled

# Each time that the search polls, it waits this long for BLISS.
WAIT_SECONDS = 0.08
IMPORT_SECONDS = 2


def race_with_bliss(
    search: Callable[[Control], list[int]], left: Labelled, right: Labelled, run: Run
) -> list[int]:
    """The right node of each left node, or []. If the child fails, the search decides."""
    # Near a deadline the slow first import is left to the child, where it cannot make us late.
    if (seconds := run.control.seconds_left) is None or seconds > IMPORT_SECONDS:
        importlib.import_module("igraph")

    control = Control(parent=run.control)
    with _in_child(lambda: _compare(left, right)) as answer:
        control.on_poll = lambda: control.cancel() if answer.poll(WAIT_SECONDS) else None
        if not answer.poll(WAIT_SECONDS):
            with contextlib.suppress(OutOfTime):
                return search(control)
        run.check()
        with contextlib.suppress(EOFError, OSError):
            return list(answer.recv())
    return search(run.control)


def _compare(left: Labelled, right: Labelled) -> list[int]:
    import igraph

    if len(left.entry_labels) != len(right.entry_labels):
        return []
    graphs, colors = _with_node_colors_only(left, right)
    first, second = (igraph.Graph(**graph) for graph in graphs)
    _, mapping, _ = first.isomorphic_bliss(
        second, return_mapping_12=True, color1=colors[0], color2=colors[1]
    )
    return list(mapping or ())[: len(left.node_labels)]


def _with_node_colors_only(*pair: Labelled) -> tuple[list[dict[str, Any]], list[list[int]]]:
    """Unless all entries have one label, each becomes a colored node on a path of two arcs."""
    is_plain = len(np.unique([graph.entry_labels for graph in pair])) <= 1
    _, colors = np.unique([graph.node_labels for graph in pair], return_inverse=True)
    colors = colors.reshape(2, -1)
    if not is_plain:
        _, more = np.unique([graph.entry_labels for graph in pair], return_inverse=True)
        colors = np.hstack([colors, colors.max() + 1 + more.reshape(2, -1)])
    graphs = []
    for graph in pair:
        nodes, heads = graph.adjacency.node_count, graph.adjacency.neighbors
        tails = np.repeat(np.arange(nodes), graph.adjacency.degrees())
        if is_plain:
            edges = np.column_stack([tails, heads])[tails < heads]
        else:
            middles = nodes + np.arange(len(heads))
            edges = np.column_stack([tails, middles, middles, heads]).reshape(-1, 2)
        graphs.append({"n": colors.shape[1], "edges": edges.tolist(), "directed": not is_plain})
    return graphs, colors.tolist()


@contextlib.contextmanager
def _in_child(work: Callable[[], object]) -> Iterator[Connection]:
    """Gives a pipe with the result, which is closed unwritten if the child cannot start or dies."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    children: list[int] = []
    # On the main thread, a Ctrl-C during the fork would be raised in a fork hook, and lost there.
    try:
        with contextlib.suppress(RuntimeError), OwnThreads(1) as forker:
            forker.submit(lambda: children.extend(_fork(work, sender))).result()
        sender.close()
        yield receiver
    finally:
        receiver.close()
        for child in children:
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _fork(work: Callable[[], object], sender: Connection) -> list[int]:
    parent = os.getpid()
    try:
        # Python warns of the locks that other threads may hold. The child takes none.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            if child := os.fork():
                return [child]
    except OSError:
        return []
    try:
        # Should the parent be killed, the child ends within a second.
        signal.signal(signal.SIGALRM, lambda *_: os.getppid() == parent or os._exit(0))
        signal.setitimer(signal.ITIMER_REAL, 1, 1)
        sender.send(work())
    finally:
        os._exit(0)
