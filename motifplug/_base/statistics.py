"""A count beside its counts in random graphs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from motifplug._base.arguments import whole_number
from motifplug._base.errors import LimitError

MAX_SAMPLES = 10**9


def checked_samples(samples: object, least: int) -> int:
    if (count := whole_number("samples", samples, least)) > MAX_SAMPLES:
        raise LimitError(f"{count:,} samples are more than {MAX_SAMPLES:,}; ask for fewer")
    return count


@dataclass
class Comparison:
    """Running sums, in whole numbers: exact for any count, whatever the order of the samples."""

    observed: int
    samples: int = 0
    total: int = 0
    squares: int = 0
    at_least: int = 0
    at_most: int = 0

    def add(self, count: int) -> None:
        self.samples += 1
        self.total += count
        self.squares += count * count
        self.at_least += count >= self.observed
        self.at_most += count <= self.observed

    def summary(self) -> dict[str, float]:
        samples = self.samples
        spread = samples * self.squares - self.total**2
        return {
            "mean": self.total / samples,
            "std": _root(spread, samples * (samples - 1)) if spread else 0.0,
            "p_over": (self.at_least + 1) / (samples + 1),
            "p_under": (self.at_most + 1) / (samples + 1),
        }


def _root(numerator: int, denominator: int) -> float:
    """Of a fraction that may itself be too large for a float."""
    return math.isqrt((numerator << 256) // denominator) / (1 << 128)


def q_values(p_values: Sequence[float]) -> list[float]:
    """Benjamini and Hochberg's."""
    # SciPy has this too, but its statistics take longer to import than most tests take to run.
    adjusted, least = {}, 1.0
    for rank, p in reversed(list(enumerate(sorted(p_values), 1))):
        least = adjusted[p] = min(least, p * len(p_values) / rank)
    return [adjusted[p] for p in p_values]
