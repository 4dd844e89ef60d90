import numpy as np
from numpy.typing import NDArray

def count_lines(data: bytes) -> int: ...

class Interner:
    """Numbers names from 0 in order of first appearance, row by row."""

    def add_buffers(
        self,
        left: NDArray[np.uint8],
        left_offsets: NDArray[np.int32],
        right: NDArray[np.uint8],
        right_offsets: NDArray[np.int32],
        left_codes: NDArray[np.int32],
        right_codes: NDArray[np.int32],
    ) -> None:
        """Fill in the codes of non-empty columns in Arrow's string layout."""

    def is_plain(self) -> bool:
        """Whether every name is printable ASCII without spaces."""

    def names(self) -> list[str]: ...
