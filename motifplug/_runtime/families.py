"""Perfect hash families and universal sets: what makes color coding exact under ``error=0``.

The constructions are in cysrc/color_coding. A family is a sequence of colorings of the points
``0..n-1``, each made when it is asked for.
"""

import math

from motifplug._base.errors import LimitError
from motifplug._native.color_coding.families import MAX_SIZE as MAX_SIZE
from motifplug._native.color_coding.families import Family, size_bound
from motifplug._native.runtime.control import Control

_ADVICE = "pass a small positive `error`, or use method='search'"


def perfect_bound(n: int, k: int) -> float:
    """An upper bound on ``len(perfect_family(n, k))``, found without building anything."""
    return size_bound(False, n, k)


def universal_bound(n: int, k: int) -> float:
    """An upper bound on ``len(universal_set(n, k))``, found without building anything."""
    return size_bound(True, n, k)


def require_family(bound: float, what: str, advice: str = _ADVICE) -> None:
    """Refuse `what`, if it may take more colorings than could ever be tried."""
    if bound > MAX_SIZE:
        size = f"up to {bound:.1e}" if math.isfinite(bound) else "too many"
        raise LimitError(
            f"{what} would need {size} colorings to be exact, and the limit is "
            f"{MAX_SIZE:.0e}; {advice}"
        )


def perfect_family(n: int, k: int, control: Control) -> Family:
    """Colorings with k labels, one of which is injective on any set of at most k points."""
    require_family(perfect_bound(n, k), f"a perfect hash family for {k} of {n} nodes")
    return Family(False, n, k, control)


def universal_set(n: int, k: int, control: Control) -> Family:
    """Colorings with 0 and 1 that show every pattern on any set of at most k points."""
    require_family(universal_bound(n, k), f"a universal set for {k} of {n} nodes")
    return Family(True, n, k, control)
