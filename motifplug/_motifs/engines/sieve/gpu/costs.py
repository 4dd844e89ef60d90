"""The memory and the time that a polynomial takes on a card."""

import numpy as np

from motifplug._motifs.engines.sieve.gpu import kernels
from motifplug._motifs.engines.sieve.gpu.arguments import LANE_LABELS, LINE_BYTES, field_tables
from motifplug._motifs.engines.sieve.polynomial import Polynomial

WARP = 32
# Of a launch. They fill a large card many times over, and should take about a millisecond.
MOST_THREADS = 2**21

# Counted, not measured: half of what an H100's data sheet gives. They are fixed, so that "auto"
# chooses alike on every card.
_OPERATIONS_PER_SECOND = 7e12
_BYTES_PER_SECOND = 1.6e12
_SECONDS_PER_EVALUATION = 3e-4
_UPLOADED_BYTES_PER_SECOND = 1e10
# Integer instructions of the compiled kernels.
_OPERATIONS_PER_ARC = 28
_OPERATIONS_PER_SCALING = 62
_OPERATIONS_PER_PRODUCT = 100


class Layout:
    """The working memory. A *group* is 32 subsets, which one thread takes for one node."""

    def __init__(self, polynomial: Polynomial, hubs: int) -> None:
        self._instance, self._hubs = polynomial.instance, hubs
        stars, *passes = kernels.passes_of(polynomial)
        self._tables = max(0, stars.kept.bit_length() - 1)
        self._most_ranks = max((each.ranks for each in passes), default=0)
        self.groups = _groups(polynomial)
        self.depths = max(1, len(passes))
        # The threads that sum one node's leaves, at four ranks each.
        self.leaf_width = 1 << (max(0, self._instance.max_size - 2) // 4).bit_length()

    def choices(self) -> list[int]:
        """How many groups to take at once, from the fastest to the smallest."""
        useful = min(self.groups, max(WARP, MOST_THREADS // self._instance.node_count))
        return [2**bits for bits in reversed(range(useful.bit_length()))]

    def sizes(self, groups: int) -> dict[str, int]:
        """Bytes, by the name of the array, for so many groups at once."""
        instance, nodes = self._instance, self._instance.node_count
        lines_per_hub = max(groups * self._most_ranks, 4 * self.leaf_width)
        return {
            "pivots": len(instance.required) * LINE_BYTES,
            "forms": instance.max_size * nodes * LINE_BYTES,
            "supports": 4 * nodes,
            "head_supports": 4 * instance.graph.arc_count,
            "sums": -(-self.depths * nodes // 4) * 4,
            "hub_sums": self._hubs * lines_per_hub * LINE_BYTES,
            "tables": self._tables * nodes * groups * LINE_BYTES,
        }


def host_memory(polynomial: Polynomial) -> int:
    """The bytes of the values at all points, which are read off on the host."""
    depths = max(1, polynomial.largest_child) if polynomial.most_weight is None else 1
    return 3 * polynomial.points * depths * polynomial.instance.node_count


def card_memory(polynomial: Polynomial) -> tuple[int, int]:
    """The least that will do, and what it takes if there is room."""
    hubs = int(np.count_nonzero(polynomial.instance.graph.degrees() > kernels.LONGEST_ROW))
    layout, inputs = Layout(polynomial, hubs), _input_bytes(polynomial)
    least, most = (inputs + sum(layout.sizes(n).values()) for n in (1, layout.choices()[0]))
    return least, most


def work_per_group(polynomial: Polynomial) -> tuple[int, int]:
    """The integer operations and the bytes moved, if nothing is zero and nothing is cached."""
    graph, (stars, *passes) = polynomial.instance.graph, kernels.passes_of(polynomial)
    scalings = sum(kernels.hashed_ranks(polynomial, each.ranks) for each in passes)
    products = sum((each.needed >> each.size + 1).bit_count() for each in (stars, *passes))
    moved = stars.kept.bit_count() + sum(
        each.needed.bit_count() - 1 + (each.kept >> each.size + 1).bit_count() for each in passes
    )
    per_arc = len(passes) * _OPERATIONS_PER_ARC + scalings * _OPERATIONS_PER_SCALING
    return (
        graph.arc_count * per_arc + graph.node_count * products * _OPERATIONS_PER_PRODUCT,
        (graph.arc_count * len(passes) + graph.node_count * moved) * LINE_BYTES,
    )


def seconds_per_block(polynomial: Polynomial) -> float:
    operations, moved = work_per_group(polynomial)
    seconds = max(operations / _OPERATIONS_PER_SECOND, moved / _BYTES_PER_SECOND)
    return seconds * _groups(polynomial) / polynomial.blocks


def seconds_per_run(polynomial: Polynomial) -> float:
    instance = polynomial.instance
    scalings = instance.graph.arc_count * instance.max_size
    leaves = scalings * _OPERATIONS_PER_SCALING / _OPERATIONS_PER_SECOND
    one = _SECONDS_PER_EVALUATION + leaves + polynomial.blocks * seconds_per_block(polynomial)
    return polynomial.points * polynomial.side_by_side * one


def seconds_to_upload(polynomial: Polynomial) -> float:
    return _input_bytes(polynomial) / _UPLOADED_BYTES_PER_SECOND


def _groups(polynomial: Polynomial) -> int:
    return 1 << max(0, polynomial.labels - LANE_LABELS)


def _input_bytes(polynomial: Polynomial) -> int:
    instance = polynomial.instance
    arrays = field_tables(), instance.graph.offsets, instance.graph.neighbors, instance.slots
    powers = polynomial.arc_powers, polynomial.role_powers
    hubs = 4 * instance.node_count + 12 * instance.graph.arc_count // kernels.LONGEST_ROW
    return hubs + sum(array.nbytes for array in (*arrays, *powers) if array is not None)
