"""A pandas DataFrame as a table or as a matrix."""

from __future__ import annotations

import sys
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import colors_in

from .columns import Body, Columns, Places, ValueColumn, Values, as_text
from .grid import Row
from .matrices import matrix_shape, read_matrix
from .network import Network, ends_of
from .tables import Table
from .text import HEAD_LINES

if TYPE_CHECKING:
    import pandas as pd


def is_frame(source: Any) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def is_sparse_matrix(source: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(source))


def frame_table(frame: pd.DataFrame, decimal: str | None, *, holds_colors: bool = False) -> Table:
    import pandas as pd

    if frame.shape[1] < 2:
        raise InputError("the DataFrame needs two columns; an index counts after reset_index()")
    # Columns that pandas numbered from 0 are numbered from 1, like those of a file.
    has_header = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    names = [str(name if has_header else i + 1) for i, name in enumerate(frame.columns)]
    names = ["" if name.startswith("Unnamed: ") else name for name in names]
    sample = [list(map(as_text, row)) for row in frame.head(HEAD_LINES).itertuples(index=False)]

    def load(left: int, right: int) -> Body:
        first, second = frame.iloc[:, left], frame.iloc[:, right]
        if holds_colors and not isinstance(second.dtype, pd.StringDtype | pd.CategoricalDtype):
            lists = [cell if isinstance(cell, str) else colors_in(cell) for cell in second]
            second = pd.Series(lists, dtype=object)
        try:
            sides = [pd.factorize(side, use_na_sentinel=False) for side in (first, second)]
        except (TypeError, NotImplementedError):
            problem = "the DataFrame has lists where single names belong"
            raise InputError(f"{problem}; unpack them with explode()") from None
        distinct = [_key(key) for _, keys in sides for key in keys.tolist()]
        codes: Any = np.stack([sides[0][0], sides[1][0] + len(sides[0][1])])
        codes, keys, _ = Body(codes, [], Columns()).renamed(distinct)
        # Number the names row by row, so that a file and its DataFrame give the same graph.
        in_order, order = pd.factorize(codes.T.ravel())
        others = (index for index in range(len(names)) if index not in (left, right))
        columns = {index: ValueColumn(_values(frame.iloc[:, index]), decimal) for index in others}
        rest = Columns(Places("the DataFrame", "row", [range(1, len(frame) + 1)]), names, columns)
        return Body(ends_of(in_order), [keys[code] for code in order], rest)

    return Table("the DataFrame", names, has_header, sample or [names], load)


def _key(value: Any) -> Any:
    import pandas as pd

    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, tuple) and pd.isna(value):
        return ""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _values(series: pd.Series[Any]) -> Values:
    """A copy, so that later changes to the frame do not reach the graph."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return series.to_numpy(copy=True)
    return list(series.astype(object).where(series.notna(), None))


def frame_matrix(frame: pd.DataFrame, directed: bool | None, forced: bool) -> Network | None:
    """The network of a frame that is a matrix, labelled by its index and its columns."""
    if not forced and any(dtype.kind not in "biuf" for dtype in frame.dtypes):
        return None
    header = Row(0, ["", *map(as_text, frame.columns)])
    rows = (Row(n, list(map(as_text, row))) for n, row in enumerate(frame.itertuples(), 1))
    leading = [header, *islice(rows, HEAD_LINES)]
    is_labelled = not frame.empty and all(row.cells[0] for row in leading[1:])
    if not is_labelled or (shape := matrix_shape(leading, forced=forced)) is None:
        return None
    network = read_matrix("the DataFrame", chain(leading, rows), shape, ".", directed)
    keys = {as_text(key): _key(key) for key in (*frame.columns, *frame.index)}
    return replace(network, edges=network.edges.renamed([keys[n] for n in network.edges.names]))
