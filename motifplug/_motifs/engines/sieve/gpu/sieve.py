"""Evaluates a polynomial on a card, with the bytes of the CPU's sieve."""

import contextlib
import time
from collections.abc import Mapping

import numpy as np

from motifplug._base.limits import format_bytes
from motifplug._motifs.engines.sieve.gpu import kernels
from motifplug._motifs.engines.sieve.gpu.arguments import ARGUMENTS, LINE_BYTES, inputs_of
from motifplug._motifs.engines.sieve.gpu.costs import MOST_THREADS, WARP, Layout
from motifplug._motifs.engines.sieve.interpolation import Elements
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._native.runtime.control import Control
from motifplug._runtime.devices import Card, DeviceError, Memory, Program
from motifplug._runtime.tasks import POLL_SECONDS, poll

# Launches queue up, and nothing stops those that are queued.
_THREADS_BETWEEN_WAITS = 4 * MOST_THREADS
_ALIGNMENT = 256


class GpuSieve:
    """The tables for one polynomial, on a graph that is not empty. One evaluation at a time."""

    def __init__(self, polynomial: Polynomial, card: Card) -> None:
        self._polynomial, self._card = polynomial, card
        self._arguments = np.zeros(1, ARGUMENTS)
        self._leaves = kernels.leaves_program(polynomial)
        self._stars, *later = kernels.passes_of(polynomial)
        self._passes = [(each, kernels.attach_program(polynomial, each.ranks)) for each in later]
        self._threads_queued, self._polled = 0, 0.0

        arrays, self._numbers = inputs_of(polynomial)
        self._layout = Layout(polynomial, self._numbers["hubs"])
        self._memory = self._allocate({name: array.nbytes for name, array in arrays.items()})
        self._set(**self._numbers)
        for name, array in arrays.items():
            card.upload(self._address(name), array)

    def evaluate(
        self, seed: int, z: int, first: int, last: int, threads: int, control: Control
    ) -> Elements:
        """By depth and root, the sum over the blocks from `first` up to `last`."""
        found = np.zeros((self._layout.depths, self._numbers["nodes"]), np.uint8)
        for run in range(self._polynomial.side_by_side):
            self._set(seed=seed, z=z, run=run)
            for name in ("sums", "hub_sums"):
                self._card.clear(self._address(name), self._sizes[name])
            self._draw(control)
            self._sum_blocks(first, last, control, counts=run == 0)
            sums = np.empty_like(found)
            self._card.download(self._address("sums"), sums)
            found = np.where(sums, sums, found) if run else sums
        return found

    def _allocate(self, inputs: Mapping[str, int]) -> Memory:
        """Takes as many groups at once as fit in half the free memory, or else one."""
        free = self._card.free_memory()
        for groups in self._layout.choices():
            self._groups_at_once, self._sizes = groups, {**inputs, **self._layout.sizes(groups)}
            padded = [-(-size // _ALIGNMENT) * _ALIGNMENT for size in self._sizes.values()]
            if groups > 1 and sum(padded) > free // 2:
                continue
            with contextlib.suppress(MemoryError):  # others may use the card too
                memory = self._card.allocate(sum(padded))
                address = memory.ptr
                for name, size in zip(self._sizes, padded, strict=True):
                    self._arguments[name] = address
                    address += size
                return memory
        raise DeviceError(
            f"the sieve needs at least {format_bytes(sum(padded))} of memory on the GPU "
            f"({self._card.name}), and {format_bytes(self._card.free_memory())} is free; "
            "free some, or use device='cpu'"
        )

    def _draw(self, control: Control) -> None:
        instance = self._polynomial.instance
        self._launch(self._leaves, "draw_pivots", min(1, len(instance.required)), control)
        self._launch(self._leaves, "draw_labels", instance.node_count, control)
        self._launch(self._leaves, "mark_arcs", instance.graph.arc_count, control)
        self._set(width_bits=self._layout.leaf_width.bit_length() - 1)
        self._gather(self._leaves, "sum_leaves", self._layout.leaf_width, control)

    def _sum_blocks(self, first: int, last: int, control: Control, *, counts: bool) -> None:
        nodes, at_once = self._numbers["nodes"], self._groups_at_once
        per_block = self._layout.groups // self._polynomial.blocks
        width = min(at_once, WARP)
        self._set(width_bits=width.bit_length() - 1, table_size=nodes * at_once * LINE_BYTES // 16)
        for start in range(first * per_block, last * per_block, at_once):
            end = min(start + at_once, last * per_block)
            per_node = -(-(end - start) // width) * width
            self._set(first_group=start, last_group=end, kept=self._stars.kept)
            self._launch(self._leaves, "make_stars", nodes * per_node, control)
            for each, program in self._passes:
                self._set(size=each.size, needed=each.needed, kept=each.kept)
                self._gather(program, "attach", per_node, control)
            control.advance(counts * (end // per_block - start // per_block))

    def _gather(self, program: Program, kernel: str, per_item: int, control: Control) -> None:
        for on_pieces, items in ((1, "pieces"), (0, "nodes")):
            self._set(on_pieces=on_pieces)
            self._launch(program, kernel, self._numbers[items] * per_item, control)

    def _launch(self, program: Program, kernel: str, threads: int, control: Control) -> None:
        for first in range(0, threads, MOST_THREADS):
            if self._threads_queued >= _THREADS_BETWEEN_WAITS:
                self._card.wait()
                self._threads_queued = 0
            control.check()
            if (now := time.monotonic()) - self._polled >= POLL_SECONDS:
                self._polled = now
                poll(control)
            count = min(MOST_THREADS, threads - first)
            self._set(first_thread=first, last_thread=first + count)
            self._card.launch(program, kernel, count, self._arguments)
            self._threads_queued += count

    def _set(self, **fields: int) -> None:
        for name, value in fields.items():
            self._arguments[name] = value

    def _address(self, name: str) -> int:
        return int(self._arguments[name][0])
