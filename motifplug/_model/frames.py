"""Witnesses in a DataFrame."""

import itertools
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def long_frame(columns: Mapping[str, list[Any]], dtypes: Mapping[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        {name: pd.Series(columns[name], dtype=dtypes.get(name)) for name in columns}
    )


def wide_frame(
    rows: Sequence[Sequence[Hashable]], header: Sequence[Hashable], costs: Sequence[float | None]
) -> "pd.DataFrame":
    """Short rows end in None. The index is the rank."""
    import pandas as pd

    width = len(header)
    if set(map(len, rows)) != {width}:
        rows = [[*row, *[None] * (width - len(row))] for row in rows]
    cells = np.fromiter(itertools.chain.from_iterable(rows), object, len(rows) * width)
    index = pd.RangeIndex(1, len(rows) + 1, name="witness")
    columns = pd.Index(np.fromiter(header, object, width), dtype=object, tupleize_cols=False)
    frame = pd.DataFrame(cells.reshape(len(rows), width), index, columns, object)
    if costs.count(None) < len(costs):
        frame.insert(0, "cost", pd.Series(costs, index), allow_duplicates=True)
    return frame
