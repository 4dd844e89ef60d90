"""Edge weights are costs: finite, not negative, and better when lower."""

import contextlib
import decimal
import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arguments import real_number
from motifplug._base.arrays import Floats
from motifplug._base.errors import InputError
from motifplug._model.coloring import is_missing, plain


@dataclass(frozen=True)
class Confidence:
    """An edge attribute where higher is better. An edge costs ``-ln(score / scale)``.

    As a `role_cost` it names a column of the table of colors, and each color's best is the scale.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.Graph([("a", "b", {"score": 900})])
    >>> round(mp.find_path(g, 2, weight=mp.Confidence("score", scale=1000)).witness.cost, 3)
    0.105
    """

    attribute: str
    scale: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.attribute, str):
            raise InputError(f"Confidence takes an attribute's name, not {self.attribute!r}")
        if real_number("scale", self.scale) in (0, math.inf):
            raise InputError(f"scale must be above 0 and finite, not {self.scale!r}")


WeightSpec: TypeAlias = str | Confidence


def attribute_of(weight: WeightSpec) -> str:
    return weight.attribute if isinstance(weight, Confidence) else weight


def costs_from(
    values: Sequence[Any] | NDArray[Any], weight: WeightSpec, name_edge: Callable[[int], str]
) -> Floats:
    """One raw value per edge as its cost. A bad one is an error that names its edge."""
    scores = _as_floats(values)
    if isinstance(weight, Confidence):
        valid = (scores > 0) & (scores <= weight.scale)
        rule = f"a confidence must be above 0 and at most its scale, here scale={weight.scale:g}"
    else:
        valid = (scores >= 0) & (scores < math.inf)
        rule = "a weight is a cost, so it must be finite and not negative"
    if not valid.all():
        edge = int(valid.argmin())
        value, name = plain(values[edge]), attribute_of(weight)
        if is_missing(value):
            raise InputError(f"the {name!r} of the edge {name_edge(edge)} is missing or NaN")
        reason = "that is not a number" if math.isnan(scores[edge]) else rule
        raise InputError(f"the {name!r} of the edge {name_edge(edge)} is {value!r}; {reason}")
    if not isinstance(weight, Confidence):
        return scores
    shares = scores / weight.scale
    # A share that underflows has lost its digits, and 0 would cost infinity.
    is_exact = shares.min(initial=1) > 1e-300
    return 0.0 - np.log(shares) if is_exact else np.log(np.float64(weight.scale)) - np.log(scores)


def _as_floats(values: Sequence[Any] | NDArray[Any]) -> Floats:
    """NaN stands for whatever is not a number."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iuf":
        return values.astype(np.float64)
    if set(map(type, values)) <= {int, float, np.float64, np.int64}:
        with contextlib.suppress(OverflowError):
            return np.array(values, np.float64)
    return np.array(list(map(_as_float, values)), np.float64)


def _as_float(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | decimal.Decimal):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf
