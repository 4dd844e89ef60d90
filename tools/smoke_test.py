"""Runs each kind of engine, on each kind of graph and kernel, in the installed package."""

import os

import igraph
import networkx as nx

import motifplug as mp
from motifplug._plugin.installing import contents
from motifplug._runtime.kernels import usable_kernels

RING, COLORS = nx.cycle_graph(8), dict(enumerate("xyz"))

for graph in (RING, igraph.Graph.Ring(8)):
    for method in ("search", "sieve", "color-coding"):
        mp.annotate(graph, mp.find_motif(graph, list("xyz"), color=COLORS, method=method), "ring")
        assert sorted(mp.load(graph, "ring").witness.nodes) == [0, 1, 2]
    assert mp.find_path(graph, 8, method="find-tree")
    assert mp.count_subgraphs(graph, RING, method="iso-triple") == 16
for kernel in usable_kernels():
    os.environ["MOTIFPLUG_KERNEL"] = kernel
    assert mp.motif_nodes(RING, list("xyz"), color=COLORS, method="sieve") == {0, 1, 2}
    assert mp.find_path(RING, 8, method="sieve")
assert "class Python" in contents()["Python.java"]
assert all(getattr(mp, name) for name in mp.__all__)
print(mp.__path__[0])
