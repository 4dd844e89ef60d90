"""How often to repeat a randomized test."""

import math


def repeats_for(error: float, *, hit: float = 1.0, miss: float = 0.0) -> int:
    """The independent tries that all fail with a chance of at most `error`.

    Give one try's chance to `hit` or to `miss`: whichever is small, lest it be rounded away.
    """
    if hit >= 1 and not miss:
        return 1
    log_miss = math.log(miss) if miss else math.log1p(-max(hit, 1e-300))
    return max(1, math.ceil(math.log(max(error, math.ulp(0))) / log_miss))
