"""Evaluates a polynomial at random values, here or on an executor, and reads off its hits."""

import contextlib
import itertools
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._motifs.engines.sieve.gpu.sieve import GpuSieve
from motifplug._motifs.engines.sieve.interpolation import Elements, coefficient_weights, combine
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._motifs.engines.sieve.pricing import seconds_per_block
from motifplug._native.runtime.control import Control
from motifplug._native.sieve.motifs import Sieve
from motifplug._runtime.cuda import open_card
from motifplug._runtime.devices import CPU
from motifplug._runtime.kernels import chosen_kernel_number
from motifplug._runtime.run import Run
from motifplug._runtime.workers import worker_count

# A task may have to draw its run's leaves anew, which costs about a block, so it takes several.
_LEAST_BLOCKS_PER_TASK = 8
# Dask spends some 15 ms on each.
_SECONDS_PER_TASK = 0.75

# A seed, a point z, and the first and last block.
_Span = tuple[int, int, int, int]


@dataclass(frozen=True)
class Hit:
    """Proof that each of `roots` lies in an occurrence. With weights, `power` is its weight."""

    power: int
    roots: Mask
    best_root: int
    """The root of a tree of least depth, whose other nodes are the easiest to find."""


@dataclass(frozen=True)
class _Job:
    """What the tasks of one decision share. A worker keeps its tables from task to task."""

    polynomial: Polynomial
    device: str
    idle_sieves: list[Sieve | GpuSieve] = field(default_factory=list)


def hits(polynomial: Polynomial, runs: int, run: Run) -> Generator[Hit, None, None]:
    """Those of `runs` independent runs that hit, in order. Close it to cancel the rest."""
    seeds = [run.next_seed() for _ in range(runs)]
    total = runs * polynomial.points * polynomial.blocks
    run.stage(f"sieve, {polynomial.instance.max_size} nodes", total)
    evaluate = _evaluate_here if run.executor is None else _evaluate_on_executor
    with contextlib.closing(evaluate(polynomial, seeds, run)) as evaluations:
        for seed, values in zip(seeds, evaluations, strict=True):
            if hit := _read(polynomial, seed, values):
                yield hit


def single_run(polynomial: Polynomial, run: Run) -> Hit | None:
    """One run, for the small graphs of a first look and of extraction.

    It stays in this process, unless the GPUs are the executor's.
    """
    seed, is_here = run.next_seed(), run.executor is None or run.device == CPU
    (values,) = (_evaluate_here if is_here else _evaluate_on_executor)(polynomial, [seed], run)
    return _read(polynomial, seed, values)


def _new_sieve(polynomial: Polynomial, device: str) -> Sieve | GpuSieve:
    if device == CPU:
        return Sieve(polynomial, chosen_kernel_number())
    return GpuSieve(polynomial, open_card(device))


def _evaluate_here(
    polynomial: Polynomial, seeds: Sequence[int], run: Run
) -> Generator[Elements, None, None]:
    """For each seed, the values by point, part and root."""
    sieve = _new_sieve(polynomial, run.device)
    for seed in seeds:
        spans = [(seed, z, 0, polynomial.blocks) for z in range(polynomial.points)]
        yield np.stack([_parts(polynomial, sieve, s, run.threads, run.control) for s in spans])


def _evaluate_on_executor(
    polynomial: Polynomial, seeds: Sequence[int], run: Run
) -> Generator[Elements, None, None]:
    size = blocks_per_task(polynomial, worker_count(run.executor), run.device)
    firsts = range(0, polynomial.blocks, size)
    points = range(polynomial.points)
    spans = ((seed, z, first, first + size) for seed in seeds for z in points for first in firsts)

    def sum_of_blocks() -> Elements:
        # Part of a run means nothing: only the sum over all blocks cancels the false walks.
        total = next(answers).copy()
        run.advance(size)
        for answer in itertools.islice(answers, len(firsts) - 1):
            total ^= answer
            run.advance(size)
        return total

    with contextlib.closing(
        run.map(_evaluate_task, _Job(polynomial, run.device), spans)
    ) as answers:
        for _ in seeds:
            yield np.stack([sum_of_blocks() for _ in points])


def blocks_per_task(polynomial: Polynomial, workers: int, device: str = CPU) -> int:
    """Small enough for all workers to share in the first run, which is all that a hit needs."""
    size, seconds = _LEAST_BLOCKS_PER_TASK, seconds_per_block(polynomial, device)
    while 2 * size * workers <= polynomial.blocks and size * seconds < _SECONDS_PER_TASK:
        size *= 2
    return min(size, polynomial.blocks)


def _evaluate_task(job: _Job, span: _Span, control: Control) -> Elements:
    try:
        sieve = job.idle_sieves.pop()
    except IndexError:
        sieve = _new_sieve(job.polynomial, job.device)
    values = _parts(job.polynomial, sieve, span, 1, control)
    job.idle_sieves.append(sieve)
    return values


def _parts(
    polynomial: Polynomial, sieve: Sieve | GpuSieve, span: _Span, threads: int, control: Control
) -> Elements:
    """The values by depth and root. With weights there are many points, so depths are merged."""
    values = sieve.evaluate(*span, threads, control)
    if polynomial.most_weight is None:
        return values
    return np.asarray(np.bitwise_xor.reduce(values, keepdims=True))


def _read(polynomial: Polynomial, seed: int, values: Elements) -> Hit | None:
    """The lowest wanted power of z that has a non-zero coefficient, and the roots that do."""
    if polynomial.points == 1:
        return _hit(0, values[0])
    rows = values.reshape(polynomial.points, -1)
    weights = coefficient_weights(polynomial.points)
    powers: Sequence[int] = polynomial.wanted_powers
    if len(powers) > 1:
        # One random sum over the roots finds the power, at a fraction of the cost of each root's.
        factors = np.random.default_rng(seed).integers(1, 256, rows.shape[1], np.uint8)
        coefficients = combine(combine(factors, rows.T), weights.T)
        powers = np.flatnonzero(coefficients[: len(powers)])[:1].tolist()
    for power in powers:
        if hit := _hit(power, combine(weights[power], rows).reshape(values.shape[1:])):
            return hit
    return None


def _hit(power: int, coefficients: Elements) -> Hit | None:
    is_root = coefficients != 0
    if not is_root.any():
        return None
    return Hit(power, is_root.any(axis=0), int(is_root.argmax()) % is_root.shape[1])
