"""Which kernels a polynomial takes, and what each of its passes computes."""

import functools
from importlib import resources
from typing import NamedTuple

from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._runtime.devices import THREADS_PER_BLOCK, Program

# No thread takes more arcs. That evens out hubs, and bounds the time of a launch by its threads.
LONGEST_ROW = 128


class Pass(NamedTuple):
    size: int
    ranks: int
    needed: int
    """The sizes l whose F_l it computes, as bits."""
    kept: int
    """Those that a later pass reads."""


def passes_of(polynomial: Polynomial) -> list[Pass]:
    """From pass 1 on. Worked out backward, so that nothing is computed that cannot reach F_k."""
    k, passes = polynomial.instance.max_size, []
    read_later: set[int] = set()
    for s in range(max(polynomial.largest_child, 1), 0, -1):
        needed = {size for last in (k, *read_later) for size in range(last, 0, -s)}
        passes.append(Pass(s, (k - 1) // s, _bits(needed), _bits(read_later)))
        read_later = (needed | {s}) - {k}
    return passes[::-1]


def leaves_program(polynomial: Polynomial) -> Program:
    return _program("leaves.cu", polynomial)


def attach_program(polynomial: Polynomial, ranks: int) -> Program:
    hashed = hashed_ranks(polynomial, ranks)
    return _program("attach.cu", polynomial, PASS_RANKS=ranks, PASS_HASHED=hashed)


def hashed_ranks(polynomial: Polynomial, ranks: int) -> int:
    """Those of a pass that have random multipliers. The top one may do without."""
    return ranks if polynomial.all_roots or polynomial.arc_powers is not None else ranks - 1


def _program(file: str, polynomial: Polynomial, **constants: int) -> Program:
    constants |= {
        "THREADS": THREADS_PER_BLOCK,
        "LONGEST_ROW": LONGEST_ROW,
        "RUNS": polynomial.side_by_side,
        "WEIGHTED": int(polynomial.arc_powers is not None),
    }
    options = ("-std=c++17", *(f"-D{name}={value}" for name, value in constants.items()))
    return Program(_source(file), options)


@functools.cache
def _source(file: str) -> str:
    """In one piece, since the cache of compiled kernels would not see a change in an #include."""
    folder = resources.files(__package__)
    return "\n".join((folder / name).read_text("utf-8") for name in ("lines.cuh", "arcs.cuh", file))


def _bits(sizes: set[int]) -> int:
    return sum(1 << size for size in sizes)
