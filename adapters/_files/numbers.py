"""Numbers as spreadsheets in any language write them."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MISSING = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "null", "none"})

_NUMBER = re.compile(r"[+-]?((\d++[.,]?\d*+|[.,]\d+)([eE][+-]?\d+)?|(?i:inf|infinity))")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?\d{1,3}(\.\d{3})+(,\d*)?"),
}


@dataclass(frozen=True)
class NotANumber(Exception):
    row: int
    problem: str


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_numbers(cells: list[str], decimal: str | None) -> NDArray[np.float64]:
    """Parse a column; missing values become NaN. Without `decimal`, the column must show it."""
    distinct = dict.fromkeys(cells, math.nan)
    if decimal is None:
        commas = [text for text in distinct if "," in text]
        if commas and all(_THOUSANDS_OR_DECIMAL.fullmatch(text) for text in commas):
            problem = f"the comma in {commas[0]!r} may mark decimals or thousands"
            raise NotANumber(cells.index(commas[0]), f"{problem}; pass decimal=',' or decimal='.'")
        points = next((text for text in distinct if "." in text and is_number(text)), None)
        if points and (comma := next(filter(is_number, commas), None)):
            problem = f"{comma!r} and {points!r} use different marks; pass decimal="
            raise NotANumber(cells.index(comma), problem)
        decimal = "," if any(map(is_number, commas)) else "."
    for text in distinct:
        if text.lower() not in MISSING:
            value = _parse(text, decimal)
            if value is None:
                raise NotANumber(cells.index(text), f"{text!r} is not a number")
            distinct[text] = value
    return np.fromiter(map(distinct.__getitem__, cells), np.float64, len(cells))


def _parse(text: str, decimal: str) -> float | None:
    grouping = "," if decimal == "." else "."
    text = text.replace("\N{MINUS SIGN}", "-")
    if grouping in text:
        if not _GROUPED[decimal].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    return float(text.replace(",", ".")) if is_number(text) else None
