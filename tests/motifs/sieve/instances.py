from dataclasses import replace

import networkx as nx
import numpy as np

from motifplug._model.adjacency import Adjacency
from motifplug._motifs.instance import Instance, pack_slots
from motifplug._native.runtime.control import Control
from motifplug._native.sieve.motifs import Sieve
from motifplug._runtime.kernels import chosen_kernel_number


def instance_of(graph, table, **query):
    """`table` says which slots each of the nodes 0, 1, ... may fill."""
    table = np.array(table, bool)
    ends = np.array(graph.edges, np.int32).reshape(-1, 2).T.copy()
    adjacency = Adjacency.from_edges(len(graph), *ends, both_ways=True)
    query.setdefault("fill", table.shape[1])
    return Instance(adjacency, pack_slots(table), table.shape[1], **query)


def random_instance(seed, nodes, slots, noise=0.3, **query):
    """Most nodes have one slot, and some have none or several."""
    rng = np.random.default_rng(seed)
    table = np.eye(slots, dtype=bool)[rng.integers(slots, size=nodes)]
    table ^= rng.random((nodes, slots)) < noise / slots
    return instance_of(nx.gnm_random_graph(nodes, 4 * nodes, seed=seed), table, **query)


def repeating(instance, counts):
    """With each slot so many times over."""
    table = instance.slot_table().repeat(counts, axis=1)
    return replace(instance, slots=pack_slots(table), slot_count=sum(counts), fill=sum(counts))


def evaluate(polynomial, seed=1, z=1, blocks=None, threads=1):
    first, last = blocks or (0, polynomial.blocks)
    sieve = Sieve(polynomial, chosen_kernel_number())
    return sieve.evaluate(seed, z, first, last, threads, Control())
