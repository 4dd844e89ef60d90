from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class Cells:
    """The rows of whole lines of UTF-8, less blank ones and comments, without outer spaces.

    The delimiter " " is any run of spaces and tabs. Splitting stops before a row with a quote
    that does not close: that row starts at the byte `end`, on `next_line`.
    """

    end: int
    first_line: int
    next_line: int
    comment_starts: list[int]
    comment_lines: list[int]
    """Counted from 0 in this text."""
    columns: list[tuple[NDArray[np.uint8], NDArray[np.int32]]]
    """The first `width` columns in Arrow's string layout; a short row gives empty cells."""
    is_regular: bool
    """Whether each line up to `next_line` is one row of `width` cells."""

    def __init__(
        self,
        data: bytes,
        first_line: int,
        delimiter: bytes,
        comments: Sequence[bytes],
        not_comments: Sequence[bytes],
        width: int = 0,
    ) -> None: ...
    def shape(self) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.int32]]:
        """Each row's line, its number of cells, and that number up to its last filled cell."""

    def row(self, index: int) -> list[str]: ...

def texts_of(data: NDArray[np.uint8], offsets: NDArray[np.int32]) -> list[str]:
    """A column's cells; equal ones share one string."""
