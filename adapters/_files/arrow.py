"""The fast path for large tables: PyArrow parses each block of lines that is regular.

Arrays are reached through their buffers, since PyArrow's own conversions import pandas.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from .numbers import NotANumber, parse_numbers
from .rows import SPACES, Dialect
from .text import Block


def parse_block(
    block: Block, dialect: Dialect, width: int, required: Sequence[int]
) -> list[pa.StringArray] | None:
    """The block's columns, or None unless each line is a full row with its required cells."""
    if not dialect.delimiter.isascii() or _needs_care(block.data, dialect):
        return None
    names = [str(index) for index in range(width)]
    has_quotes = b'"' in block.data  # Parsing is faster without them.
    try:
        table = csv.read_csv(
            pa.BufferReader(block.data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block.data) + 1),
            csv.ParseOptions(delimiter=dialect.delimiter, quote_char='"' if has_quotes else False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != block.lines or table.column(0).num_chunks != 1:
        return None
    columns = [column.chunk(0) for column in table.columns]
    for index in range(width) if dialect.delimiter == SPACES else required:
        data, offsets = buffers_of(columns[index])
        if not np.diff(offsets).all() or _has_blank_cell(data, offsets):
            return None
    # A quote left open on the last line has taken in the line end.
    return None if columns[-1][-1].as_py().endswith("\n") else columns


def _needs_care(data: bytes, dialect: Dialect) -> bool:
    """Whether the block has comments, or spacing that PyArrow reads another way."""
    for mark in (comment[0].encode() for comment in dialect.comments):
        if mark in data and (data.startswith(mark) or b"\n" + mark in data or b" " + mark in data):
            return True
    if dialect.delimiter == SPACES:
        return b"\t" in data
    return b'"' in data and b' "' in data


def _has_blank_cell(data: NDArray[np.uint8], offsets: NDArray[np.int32]) -> bool:
    """Whether a cell may be all spaces: it starts and ends with one."""
    if data.min() > ord(" "):
        return False
    return bool((np.maximum(data[offsets[:-1]], data[offsets[1:] - 1]) <= ord(" ")).any())


def buffers_of(array: pa.StringArray) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    _, offset_buffer, data = array.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(array) + 1)
    return np.frombuffer(data, np.uint8, offsets[-1]), offsets


def texts_of(array: pa.StringArray) -> list[str]:
    """The cells without outer spaces; equal ones share one string."""
    encoded = array.dictionary_encode()
    distinct = [text.strip() for text in encoded.dictionary.to_pylist()]
    codes = np.frombuffer(encoded.indices.buffers()[1], np.int32, len(array))
    texts: list[str] = np.array(distinct, dtype=object)[codes].tolist()
    return texts


def plain_numbers(pieces: Sequence[list[str] | pa.StringArray]) -> NDArray[np.float64] | None:
    """The column's numbers if all are written plainly, else None."""
    numbers = np.empty(sum(map(len, pieces)))
    start = 0
    for piece in pieces:
        try:
            if not isinstance(piece, list):
                parsed = np.frombuffer(piece.cast(pa.float64()).buffers()[1], count=len(piece))
            elif any("," in text for text in piece):
                return None
            else:
                parsed = parse_numbers(piece, ".")
        except (pa.ArrowInvalid, NotANumber):
            return None
        numbers[start : start + len(piece)] = parsed
        start += len(piece)
    return numbers
