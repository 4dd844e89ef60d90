"""The algebraic sieve: time 2^k times the arcs, in memory that does not grow with 2^k."""

from motifplug._motifs.engines.sieve.engine import SieveEngine

__all__ = ["SieveEngine"]
