"""What a polynomial costs on the query's device, at that device's nominal speed."""

from collections.abc import Sequence

from motifplug._base.limits import format_bytes
from motifplug._motifs.engines.sieve.gpu import costs
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._runtime.devices import CPU
from motifplug._runtime.engine import Estimate


def seconds_per_block(polynomial: Polynomial, device: str) -> float:
    return polynomial.seconds_per_block() if device == CPU else costs.seconds_per_block(polynomial)


def seconds_per_run(polynomial: Polynomial, device: str) -> float:
    return polynomial.seconds_per_run() if device == CPU else costs.seconds_per_run(polynomial)


def host_memory(polynomial: Polynomial, device: str) -> int:
    return polynomial.memory() if device == CPU else costs.host_memory(polynomial)


def estimate(polynomials: Sequence[Polynomial], error: float, device: str) -> Estimate:
    """Of ruling them all out. The first is the largest."""
    seconds = sum(p.runs_for(error) * seconds_per_run(p, device) for p in polynomials)
    if device == CPU or not polynomials:
        return Estimate(seconds, max((p.memory() for p in polynomials), default=0))
    least, most = costs.card_memory(polynomials[0])
    return Estimate(
        seconds + sum(map(costs.seconds_to_upload, polynomials)),
        most,
        f"the sieve runs on {device}, priced as an H100; the memory is the card's, and "
        f"{format_bytes(least)} will do at a lower speed",
    )
