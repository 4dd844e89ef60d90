"""Each limit of docs/limits.md, just past its edge, in a process that can grow by only 1 GB."""

import io
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from tests.robustness.processes import in_fresh_process, memory_cap, needs_plain_allocator

pytestmark = needs_plain_allocator

PAGE = Path(__file__).parents[2] / "docs" / "limits.md"


def stripes(nodes, colors, weight=1):
    """A path that has the colors in turn."""
    edges = np.column_stack([np.arange(nodes - 1), np.arange(1, nodes)])
    return mp.ColoredGraph.from_edges(edges, np.arange(nodes) % colors, np.full(nodes - 1, weight))


def rainbow(nodes, weight=1):
    return stripes(nodes, nodes, weight)


def whole(call, slots, *arguments, **options):
    return call(rainbow(slots), range(slots), *arguments, **options)


def clique(nodes, colors=1):
    edges = np.column_stack(np.triu_indices(nodes, 1))
    weights = np.random.default_rng(1).random(len(edges))
    return mp.ColoredGraph.from_edges(edges, np.arange(nodes) % colors, weights)


def path_in_clique(nodes, method, weight=False):
    return mp.find_path(clique(40), nodes, weight=weight, method=method)


def read(text, **options):
    return mp.read_graph(io.StringIO(text), **options)


def table(columns):
    return read("\n".join("\t".join(f"{row}{i}" for i in range(columns)) for row in "xy"), header=1)


def line(size):
    return read(f"source\ttarget\na\t{'b' * (size - 2)}\n")


def star(leaves):
    edges = np.column_stack([np.zeros(leaves, int), np.arange(1, leaves + 1)])
    return mp.ColoredGraph.from_edges(edges, np.zeros(leaves + 1, int))


def nodes_of_clique(nodes):
    return mp.count_subgraphs(clique(nodes), nx.path_graph(1), method="iso-triple")


# The limit as the page writes it, a query of a given size, and whether the limit itself is quick.
EDGES = {
    "nodes": ("2,147,483,646", lambda n: read(f"p edge {n} 0\n"), False),
    "line": ("4,194,304", line, True),
    "columns": ("2,048", table, True),
    "samples": ("1,000,000,000", lambda n: mp.motif_significance(star(3), [0], n), False),
    "picture": ("300", lambda k: mp.draw(rainbow(k), whole(mp.find_motif, k)), False),
    "slots": ("1,024", lambda k: whole(mp.find_motif, k), True),
    "sieve": ("30", lambda k: whole(mp.find_motif, k, method="sieve"), False),
    "sieve, components": ("29", lambda k: sieve_components(k), False),
    "sieve, motif": ("256", lambda k: whole(mp.find_motif, k - 2, 2, method="sieve"), True),
    "sieve, weight": (
        "255",
        lambda w: mp.lightest_motif(rainbow(2, w), [0, 1], method="sieve"),
        True,
    ),
    "color coding": ("64", lambda k: whole(mp.find_motif, k, method="color-coding"), True),
    "forest": ("64", lambda k: whole(mp.lightest_motif, k, method="tree"), True),
    "count": ("64", lambda k: whole(mp.count_motif, k), True),
    "algebraic count": ("40", lambda k: whole(mp.count_motif, k, "trees", method="sieve"), False),
    "tree sieve": ("32", lambda k: path_in_clique(k, "sieve"), False),
    "tree color coding": ("20", lambda k: path_in_clique(k, "color-coding"), False),
    "lightest path": ("20", lambda k: path_in_clique(k, "color-coding", None), False),
    "find-tree": ("16", lambda k: path_in_clique(k, "find-tree"), False),
    "tree pattern": ("1,024", lambda k: rainbow_path(k, "find-tree"), False),
    "width": ("63", lambda width: nodes_of_clique(width + 1), False),
}


def sieve_components(slots):
    apart = mp.ColoredGraph.from_edges([(v, v + 1) for v in range(slots - 2)], np.arange(slots))
    return mp.min_components(apart, range(slots), method="sieve")


def rainbow_path(nodes, method):
    return mp.find_path(rainbow(nodes), list(range(nodes)), weight=False, method=method)


TOO_LARGE = {
    "declared nodes": ("of memory", lambda: read("p edge 2000000000 0\n")),
    "role costs": (
        "of memory",
        lambda: mp.lightest_motif(star(200_000), {0: 1000}, None, {(0, 0): 1}),
    ),
    "sieve tables": ("of memory", lambda: mp.find_motif(star(10**6), {0: 28}, method="sieve")),
    "color coding tables": (
        "of memory",
        lambda: mp.lightest_motif(clique(60, 30), range(30), method="color-coding"),
    ),
    "tree tables": (
        "of memory",
        lambda: mp.find_path(rainbow(10**5), 20, method="color-coding"),
    ),
    "hash family": (
        "colorings",
        lambda: mp.find_path(clique(200), 18, weight=False, method="color-coding", error=0),
    ),
    "subgraph tables": (
        "too wide",
        lambda: mp.count_subgraphs(clique(30), nx.cycle_graph(12), method="iso-triple"),
    ),
    "count on a large graph": (
        "at most 64",
        lambda: mp.count_motif(stripes(700_000, 1000), range(1000)),
    ),
    "listing": ("too many", lambda: mp.find_subgraph(clique(50), nx.cycle_graph(8), limit=None)),
    "pattern by graph": (
        "pattern nodes by graph nodes",
        lambda: mp.find_path(rainbow(2**19), [*range(65)], weight=False, method="find-tree"),
    ),
    "quoted cell": ("4,194,304", lambda: read('source,target\na,"' + "b\n" * 2**22 + '"\n')),
    "path weights": ("too large", lambda: mp.find_path(rainbow(3, 1e291), 2)),
}


def refusal(query, *arguments):
    try:
        with memory_cap(2**30):
            query(*arguments)
    except mp.LimitError as refused:
        return str(refused)
    raise AssertionError("the query was not refused")


def refusal_past_edge(name):
    written, query, is_quick_at_edge = EDGES[name]
    edge = int(written.replace(",", ""))
    if is_quick_at_edge:
        query(edge)
    return refusal(query, edge + 1)


def refusal_of_too_large(name):
    return refusal(TOO_LARGE[name][1])


@pytest.mark.parametrize("name", EDGES)
def test_one_past_a_stated_limit_is_refused(name):
    assert re.search(rf"\| {EDGES[name][0]}\b", PAGE.read_text())
    assert "of memory, and the limit" not in in_fresh_process(refusal_past_edge, name)


@pytest.mark.parametrize("name", TOO_LARGE)
def test_what_would_not_fit_is_refused_before_the_memory_runs_out(name):
    assert TOO_LARGE[name][0] in in_fresh_process(refusal_of_too_large, name)
