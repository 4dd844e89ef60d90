"""Lines of text to rows of cells."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from motifplug._base.errors import InputError, LimitError

from .headings import is_known_name
from .text import TextFile

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

COMMENTS = ("#", "```")
"""What starts a line that is not a row; a table copied from Markdown brings its fences."""

SPREADSHEET_ERRORS = frozenset({"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"})

_SPREADSHEET_ERROR_STARTS = tuple(SPREADSHEET_ERRORS)
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')
_QUOTED = re.compile(r'"[^"]*"')
_PLAIN_COMMA = re.compile(r"(?<!\d),|,(?!\d)")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    comments: tuple[str, ...] = COMMENTS

    def split(self, line: str) -> list[str]:
        """Split one line on its own, forgiving a quote left open."""
        if '"' in line:
            try:
                return self.unquote([line])
            except csv.Error:
                pass
        if self.delimiter == SPACES:
            return [cell.strip() for cell in line.replace("\t", " ").split(" ") if cell]
        return [cell.strip() for cell in line.split(self.delimiter)]

    def unquote(self, lines: Iterable[str], *, strict: bool = False) -> list[str]:
        """Parse one record, taking only as many lines as it needs."""
        if self.delimiter == SPACES:
            lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
        return [cell.strip() for cell in next(reader, [])]


def is_comment(line: str, marks: tuple[str, ...] = COMMENTS) -> bool:
    start = line.lstrip(" ")
    return start.startswith(marks) and not start.startswith(_SPREADSHEET_ERROR_STARTS)


def split_rows(
    file: TextFile,
    dialect: Dialect,
    lines: Iterator[tuple[int, str]],
    continuation: Iterator[tuple[int, str]] | None = None,
) -> Iterator[Row]:
    """Yield the rows that are neither blank nor comments.

    A quoted cell that spans lines draws them from `continuation`, by default `lines`.
    """
    for number, line in lines:
        if is_comment(line, dialect.comments):
            continue
        if '"' in line:
            cells = _quoted_record(file, dialect, number, line, continuation or lines)
        else:
            cells = dialect.split(line)
        if any(cells):
            yield Row(number, cells)


def _quoted_record(
    file: TextFile, dialect: Dialect, number: int, line: str, more: Iterator[tuple[int, str]]
) -> list[str]:
    taken = [line + "\n"]
    unclosed = "a quote opens here and never closes; the file is truncated, or the quote is stray"

    def feed() -> Iterator[str]:
        yield taken[0]
        for _, following in more:
            taken.append(following + "\n")
            yield taken[-1]
        raise file.error(unclosed, number)

    try:
        cells = dialect.unquote(feed())
        # Two stray quotes would swallow the rows between them, so a long record must be exact.
        return cells if len(taken) == 1 else dialect.unquote(taken, strict=True)
    except csv.Error:
        if len(taken) > 1:
            raise file.error(unclosed, number) from None
        too_long = f"a row with quotes has a cell of over {csv.field_size_limit():,} characters"
        raise LimitError(f"{file.place(number)}: {too_long}") from None


def is_excel_hint(line: str) -> bool:
    return _EXCEL_HINT.fullmatch(line) is not None


def choose_delimiter(file: TextFile, given: str | None, option: str = "delimiter") -> str | None:
    """Return the delimiter that was given or that the leading lines show; None for one column."""
    if given is not None:
        delimiter = _DELIMITER_NAMES.get(given, given) if isinstance(given, str) else ""
        if len(delimiter) != 1 or delimiter in '"\r\n\0':
            raise InputError(f"{option} must be one character, 'tab' or 'space', not {given!r}")
        return delimiter
    if hint := _EXCEL_HINT.fullmatch(file.head[0][1]):
        return hint[1]
    filled = [(n, line) for n, line in file.head if line.strip(" \t,;")]
    content = [(n, line) for n, line in filled if line.lstrip()[:1] not in "#!%`"] or filled
    if not content:
        return None
    candidates = _likeliest([line for _, line in content])
    if len(candidates) > 1:
        raise file.error(
            f"both commas and semicolons could separate the cells; pass {option}=',' or ';'",
            content[0][0],
        )
    return candidates or None


def _likeliest(content: list[str]) -> str:
    """The delimiter that splits most lines; two if nothing tells them apart."""
    lines = [_QUOTED.sub("x", line) for line in content]
    share = {d: _share(lines, d) for d in ("\t", ",", ";", SPACES, "|")}
    for delimiter in "\t,;":
        header = Dialect(delimiter).split(content[0])
        is_even = len(Dialect(delimiter).split(content[-1])) == len(header)
        if is_even and all(map(is_known_name, header[:2])) and len(header) > 1:
            return delimiter
    if share["\t"] >= 0.5:
        return "\t"
    commas_are_decimal = not any(_PLAIN_COMMA.search(line) for line in lines[len(lines) // 2 :])
    if min(share[","], share[";"]) >= 0.5:
        if commas_are_decimal:
            return ";"
        if share[","] == share[";"]:
            return ",;"
    best = max(",", ";", key=share.__getitem__)
    if share[best] >= 0.5 and not (best == "," and commas_are_decimal and _spaced_decimals(lines)):
        return best
    if share["|"] > max(share[SPACES], 0.5):
        return "|"
    if share[SPACES] >= 0.5:
        return SPACES
    # A long title or many one-cell rows outvote the rest.
    return next((d for d in ("\t", ",", ";", SPACES) if share[d]), "")


def _share(lines: list[str], delimiter: str) -> float:
    """The share of lines that the delimiter splits; an even width breaks ties."""
    rows = [line.split(None if delimiter == SPACES else delimiter) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return (widths.total() + max(widths.values(), default=0) / (len(lines) + 1)) / len(lines)


def _spaced_decimals(lines: list[str]) -> bool:
    """Whether the last line is like "a b 0,5"."""
    return re.fullmatch(r"[^\s,]+\s+[^\s,]+(\s+[^\s,]+)*(\s+-?\d+,\d+)+\s*", lines[-1]) is not None
