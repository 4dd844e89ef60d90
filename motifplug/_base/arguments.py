"""Checks on users' arguments. Each returns the plain Python value, or raises InputError."""

import math
import numbers
from collections.abc import Hashable, Iterable, Sequence

from motifplug._base.errors import InputError


def whole_number(name: str, value: object, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def real_number(name: str, value: object, least: float = 0, most: float = math.inf) -> float:
    """A number from `least` to `most`, both included."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_number and least <= (number := float(value)) <= most:  # type: ignore[arg-type]
        return number
    span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
    raise InputError(f"{name} must be a number {span}, not {value!r}")


def one_of(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def key_collection(name: str, value: object) -> tuple[Hashable, ...]:
    """Several node keys. A bare string is refused, since it would be read as its letters."""
    if value is None:
        return ()
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError(f"{name} takes a list of nodes: write {name}=[{value!r}]")
    return tuple(value)
