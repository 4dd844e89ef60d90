"""The algebraic sieve: time 2^k times the arcs, in memory that does not grow with 2^k."""
