"""What the kernels read of a polynomial. `Arguments` in arcs.cuh explains each field."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.engines.sieve.gpu import kernels
from motifplug._motifs.engines.sieve.interpolation import FIELD_SIZE, Elements, products
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._motifs.instance import Instance, unpack_slots

LANE_LABELS = 5
LANES = LINE_BYTES = 2**LANE_LABELS
_SAMPLED_NODES = 4096

_WIDE_FIELDS = (
    *("field", "offsets", "heads", "arc_powers", "slots", "role_powers", "slot_rows", "required"),
    *("hub_of", "piece_nodes", "piece_starts"),
    *("pivots", "forms", "supports", "head_supports", "sums", "hub_sums", "tables"),
    *("table_size", "seed", "first_thread", "last_thread"),
)
_NARROW_FIELDS = (
    *("nodes", "hubs", "pieces", "k", "lanes"),
    *("slot_words", "slot_count", "gap_columns", "required_count", "covers", "counts_gaps"),
    *("z", "run", "first_group", "last_group", "width_bits", "on_pieces", "size", "needed", "kept"),
)
ARGUMENTS = np.dtype(
    [(name, np.uint64) for name in _WIDE_FIELDS] + [(name, np.uint32) for name in _NARROW_FIELDS],
    align=True,
)


def inputs_of(polynomial: Polynomial) -> tuple[dict[str, NDArray[Any]], dict[str, int]]:
    """The arrays and the numbers that hold for all runs."""
    instance, labels = polynomial.instance, polynomial.labels
    graph, counts_gaps = instance.graph, instance.max_size > labels
    further_pieces = np.maximum(graph.degrees() - 1, 0) // kernels.LONGEST_ROW
    hubs = np.flatnonzero(further_pieces)
    counts = further_pieces[hubs]
    piece_nodes = np.repeat(hubs, counts)
    places = 1 + np.arange(len(piece_nodes)) - np.repeat(np.cumsum(counts) - counts, counts)
    hub_of = np.zeros(graph.node_count if len(hubs) else 0, np.uint32)
    hub_of[hubs] = np.arange(len(hubs))
    arrays = {
        "field": field_tables(),
        "offsets": graph.offsets,
        "heads": graph.neighbors,
        "arc_powers": polynomial.arc_powers,
        "slots": instance.slots,
        "role_powers": polynomial.role_powers,
        "slot_rows": _slot_rows(polynomial),
        "required": np.array(instance.required, np.uint32),
        "hub_of": hub_of,
        "piece_nodes": piece_nodes.astype(np.uint32),
        "piece_starts": graph.offsets[piece_nodes] + places * kernels.LONGEST_ROW,
    }
    numbers = {
        "nodes": graph.node_count,
        "hubs": len(hubs),
        "pieces": len(piece_nodes),
        "k": instance.max_size,
        "lanes": 2 ** min(2**labels, LANES) - 1,
        "slot_words": instance.slots.shape[1],
        "slot_count": instance.slot_count,
        "gap_columns": labels - instance.fill + counts_gaps,
        "required_count": len(instance.required),
        "covers": polynomial.covers,
        "counts_gaps": counts_gaps,
    }
    return {name: np.ascontiguousarray(a) for name, a in arrays.items() if a is not None}, numbers


def _slot_rows(polynomial: Polynomial) -> Elements:
    """What a value of 1 for each slot, and for each gap column, adds to a node's coefficients."""
    instance = polynomial.instance
    slots, fill = instance.slot_count, instance.fill
    gap_columns = [*range(fill, polynomial.labels), LANES - 1]
    rows = np.zeros((slots + len(gap_columns), LANES), np.uint8)
    rows[slots + np.arange(len(gap_columns)), gap_columns] = 1
    if fill < slots:
        inverses = _powers()[:, FIELD_SIZE - 2]
        rows[:slots, :fill] = inverses[np.arange(slots)[:, None] ^ (slots + np.arange(fill))]
    else:
        rows[_least_pruning_first(instance), np.arange(slots)] = 1
    planes = rows[:, None, :] >> np.arange(8, dtype=np.uint8)[:, None] & 1
    return np.packbits(planes, axis=2, bitorder="little")


def _least_pruning_first(instance: Instance) -> NDArray[np.intp]:
    """A warp skips a node only if all its subsets lack its labels, so late labels prune most.

    The order of the labels changes no determinant.
    """
    sample = np.arange(0, instance.node_count, 1 + instance.node_count // _SAMPLED_NODES)
    table = unpack_slots(instance.slots[sample], instance.slot_count)
    offsets = instance.graph.offsets
    # Whole numbers, so that all workers arrive at the same order.
    pruned = (offsets[sample + 1] - offsets[sample]) << 16 >> table.sum(axis=1)
    return np.argsort(pruned @ table, kind="stable")


@functools.cache
def _powers() -> Elements:
    """By base and exponent."""
    powers = np.ones((FIELD_SIZE, FIELD_SIZE), np.uint8)
    for exponent in range(1, FIELD_SIZE):
        powers[:, exponent] = products()[powers[:, exponent - 1], np.arange(FIELD_SIZE)]
    return powers


@functools.cache
def field_tables() -> Elements:
    lanes = np.arange(LANES)
    parities = np.packbits(np.bitwise_count(lanes[:, None] & lanes) & 1, bitorder="little")
    return np.concatenate([products().ravel(), _powers().ravel(), parities])
