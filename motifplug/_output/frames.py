"""Results as rows of values, and as pandas frames."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from motifplug._model.result import Result
from motifplug._output.text import name_of

if TYPE_CHECKING:
    import pandas as pd


class Table(NamedTuple):
    """None stands for an empty cell."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def result_table(result: Result) -> Table:
    return Table(
        ("witness", "cost", "node", "name", "role"),
        [
            (rank, witness.cost, key, name_of(result, key), witness.roles.get(key))
            for rank, witness in enumerate(result.witnesses, 1)
            for key in witness.nodes
        ],
    )


def result_frame(result: Result) -> "pd.DataFrame":
    # Keys and roles stay objects: beside a gap's None, pandas would make the color 3 into 3.0.
    return frame_of(result_table(result), {"witness": "int64", "node": object, "role": object})


def frame_of(table: Table, dtypes: Mapping[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        {
            name: pd.Series([row[column] for row in table.rows], dtype=dtypes.get(name))
            for column, name in enumerate(table.header)
        }
    )
