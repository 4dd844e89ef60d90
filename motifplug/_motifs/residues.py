"""Exact integers of any size, from their remainders modulo several primes."""

import functools
import math
from collections.abc import Sequence

# cysrc/counting/modular.hpp needs primes below this.
_PRIME_LIMIT = 2**57
# No composite below 3.8e18 passes the Miller-Rabin test for all of these.
_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23)


def primes_beyond(bound: int) -> list[int]:
    """The fewest primes whose product is greater than `bound`."""
    primes = [_prime_below(_PRIME_LIMIT)]
    while math.prod(primes) <= bound:
        primes.append(_prime_below(primes[-1]))
    return primes


def from_residues(residues: Sequence[int], primes: Sequence[int]) -> int:
    """The least number with these remainders, by the Chinese remainder theorem."""
    product = math.prod(primes)
    terms = (
        residue * (product // prime) * pow(product // prime, -1, prime)
        for residue, prime in zip(residues, primes, strict=True)
    )
    return sum(terms) % product


@functools.cache
def _prime_below(limit: int) -> int:
    return next(filter(_is_prime, range((limit - 2) | 1, 0, -2)))


def _is_prime(odd: int) -> bool:
    twos = ((odd - 1) & (1 - odd)).bit_length() - 1
    for witness in _WITNESSES:
        power = pow(witness, (odd - 1) >> twos, odd)
        if power != 1 and all(pow(power, 2**i, odd) != odd - 1 for i in range(twos)):
            return False
    return True
