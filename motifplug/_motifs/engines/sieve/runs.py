"""Evaluates a polynomial at random values, here or on an executor, and reads off its hits."""

import contextlib
import itertools
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from motifplug._core.arrays import Mask
from motifplug._core.kernels import chosen_kernel_number
from motifplug._core.run import Run
from motifplug._motifs.engines.sieve.interpolation import Elements, coefficient_weights, combine
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._native.control import Control
from motifplug._native.sieve import Sieve

# A task draws its run's multipliers anew, which costs about a block, so it takes several.
_LEAST_BLOCKS_PER_TASK = 16
_SECONDS_PER_TASK = 0.25


@dataclass(frozen=True)
class Hit:
    """Proof that each of `roots` lies in an occurrence. With weights, `power` is its weight."""

    power: int
    roots: Mask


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
    """One run in this process, for the small graphs of a first look and of extraction."""
    seed = run.next_seed()
    return _read(polynomial, seed, next(_evaluate_here(polynomial, [seed], run)))


def _evaluate_here(
    polynomial: Polynomial, seeds: Sequence[int], run: Run
) -> Generator[Elements, None, None]:
    """For each seed, the values by point and root."""
    sieve = Sieve(polynomial, chosen_kernel_number())
    for seed in seeds:
        yield np.stack(
            [
                sieve.evaluate(seed, z, 0, polynomial.blocks, run.threads, run.control)
                for z in range(polynomial.points)
            ]
        )


def _evaluate_on_executor(
    polynomial: Polynomial, seeds: Sequence[int], run: Run
) -> Generator[Elements, None, None]:
    size = blocks_per_task(polynomial)
    firsts = range(0, polynomial.blocks, size)
    points = range(polynomial.points)
    tasks = ((seed, z, first, first + size) for seed in seeds for z in points for first in firsts)
    with contextlib.closing(run.map(_evaluate_task, polynomial, tasks)) as parts:
        for _ in seeds:
            # Part of a run means nothing: only the sum over all blocks cancels the false walks.
            values = np.zeros((polynomial.points, polynomial.instance.node_count), np.uint8)
            for z in points:
                for part in itertools.islice(parts, len(firsts)):
                    values[z] ^= part
                    run.advance(size)
            yield values


def blocks_per_task(polynomial: Polynomial) -> int:
    size = _LEAST_BLOCKS_PER_TASK
    while size < polynomial.blocks and size * polynomial.seconds_per_block() < _SECONDS_PER_TASK:
        size *= 2
    return min(size, polynomial.blocks)


def _evaluate_task(
    polynomial: Polynomial, task: tuple[int, int, int, int], control: Control
) -> Elements:
    return Sieve(polynomial, chosen_kernel_number()).evaluate(*task, 1, control)


def _read(polynomial: Polynomial, seed: int, values: Elements) -> Hit | None:
    """The lowest wanted power of z that has a non-zero coefficient, and the roots that do."""
    if polynomial.points == 1:
        return Hit(0, values[0] != 0) if values.any() else None
    weights = coefficient_weights(polynomial.points)
    powers: Sequence[int] = polynomial.wanted_powers
    if len(powers) > 1:
        # One random sum over the roots finds the power, at a fraction of the cost of each root's.
        factors = np.random.default_rng(seed).integers(1, 256, values.shape[1], np.uint8)
        coefficients = combine(combine(factors, values.T), weights.T)
        powers = np.flatnonzero(coefficients[: len(powers)])[:1].tolist()
    for power in powers:
        if (roots := combine(weights[power], values) != 0).any():
            return Hit(power, roots)
    return None
