"""What a batch answers, and the order of its table."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from motifplug._base.statistics import q_values
from motifplug._model.codec import decode_key, encode_key
from motifplug._model.result import FORMAT, Result, Witness, name_of, role_of
from motifplug._model.text import Table, aligned, counted, frame_of, number_text, table_html
from motifplug._output.paths import PathLike
from motifplug._output.spreadsheet import write_table

if TYPE_CHECKING:
    import pandas as pd

_STATUSES = ("found", "timeout", "absent", "error")
_WITNESS_COLUMNS = ("witness", "filled", "gaps", "cost", "nodes", "roles")
_RUN_COLUMNS = ("method", "error_bound", "seed", "seconds", "note")
_WHOLE_COLUMNS = ("rank", "slots", "witness", "filled", "gaps")
_HIDDEN_ON_SCREEN = ("roles", "method", "error_bound", "seed", "seconds")
_SHOWN_ROWS = 10
_SHOWN_LENGTH = 60


@dataclass(frozen=True)
class Outcome:
    """One motif's answer: a Result, or the numbers that a counting query gave."""

    status: str
    slots: int | None = None
    result: Result | None = None
    numbers: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""


def numbers_of(significance: Any) -> dict[str, Any]:
    """The fields of a Significance, and its z-score."""
    return asdict(significance) | {"z_score": significance.z_score}


class BatchResult:
    """The answers of `batch`, best first.

    Attributes
    ----------
    results
        Each motif's `Result`, by name. Empty for the counting queries: see `to_pandas`.
    statuses
        Each motif's status, by name: "found", "absent", "timeout" or "error".
    errors
        Why each bad motif could not be asked, by name.
    resumed
        How many answers were taken over from a run that had stopped.
    """

    _asked: Mapping[str, Any] | None = None  # a pickle of the first release has none

    def __init__(
        self,
        query: str,
        outcomes: Mapping[str, Outcome],
        resumed: int,
        _asked: Mapping[str, Any] | None = None,
    ) -> None:
        self._query = query
        # For a tag: the members "query" and "asked" as in a Result, and each motif by name.
        self._asked = _asked
        self._outcomes = dict(sorted(outcomes.items(), key=lambda item: _merit(query, item[1])))
        ranked = self._outcomes.items()
        self.results = {name: each.result for name, each in ranked if each.result is not None}
        self.statuses = {name: each.status for name, each in ranked}
        self.errors = {name: each.note for name, each in ranked if each.status == "error"}
        self.resumed = resumed

    def __len__(self) -> int:
        return len(self._outcomes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BatchResult) and self._outcomes == other._outcomes

    def __hash__(self) -> int:
        return hash(frozenset(self._outcomes))

    def to_pandas(self) -> "pd.DataFrame":
        """The ranked table: a row for each witness, and one for each motif that has none."""
        dtypes = dict.fromkeys(_WHOLE_COLUMNS, "Int64")
        return frame_of(
            self._table(), dtypes | dict.fromkeys(("seed", "count", "observed"), object)
        )

    def to_dict(self) -> dict[str, Any]:
        """The ranked table and each motif's result, ready for `json.dumps`."""
        header, rows = self._table()
        return {
            "query": self._query,
            "table": [dict(zip(header, row, strict=True)) for row in rows],
            "results": {name: result.to_dict() for name, result in self.results.items()},
        }

    def write(self, path: PathLike) -> None:
        """Write the ranked table as a ``.tsv``, ``.csv`` or ``.xlsx`` file."""
        write_table(self._table(), path)

    def __repr__(self) -> str:
        return batch_text(self, _SHOWN_ROWS)

    def _repr_html_(self) -> str:
        header, rows, remark = _screen_table(self._table(), _SHOWN_ROWS)
        return table_html(_summary(self), header, rows, [remark])

    def _to_document(self) -> dict[str, Any]:
        asked = self._asked or {"query": {"call": self._query}, "motifs": {}}
        rows = [
            vars(each)
            | {"name": name, "motif": asked["motifs"].get(name)}
            | {"result": None if each.result is None else each.result.to_dict()}
            | {"numbers": {column: encode_key(value) for column, value in each.numbers.items()}}
            for name, each in self._outcomes.items()
        ]
        return {"format": FORMAT, "kind": "batch", **asked, "motifs": rows}

    @staticmethod
    def _opened(document: Mapping[str, Any]) -> "BatchResult":
        outcomes = {
            row["name"]: Outcome(
                row["status"],
                row["slots"],
                row["result"] and Result.from_dict(row["result"]),
                {column: decode_key(value) for column, value in row["numbers"].items()},
                row["note"],
            )
            for row in document["motifs"]
        }
        asked = {name: document[name] for name in ("query", "asked") if name in document}
        asked["motifs"] = {row["name"]: row["motif"] for row in document["motifs"]}
        return BatchResult(document["query"]["call"], outcomes, 0, asked)

    def _table(self) -> Table:
        outcomes = _with_q_values(self._outcomes)
        numbers = dict.fromkeys(name for each in outcomes.values() for name in each.numbers)
        is_count = self._query in ("count_motif", "motif_significance")
        own = (*numbers, "note") if is_count else (*_WITNESS_COLUMNS, *_RUN_COLUMNS)
        header = ("rank", "motif", "status", "slots", *own)
        if self._query == "steiner_tree":
            place = header.index("cost") + 1
            header = (*header[:place], "lower_bound", *header[place:])
        records = (
            {"rank": rank, "motif": name, **record}
            for rank, (name, outcome) in enumerate(outcomes.items(), 1)
            for record in _records(outcome)
        )
        return Table(header, [[record.get(column) for column in header] for record in records])


def _with_q_values(outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """They depend on all the rows that were tested, so they are in no row's saved answer."""
    rows = dict(outcomes)
    tested = [name for name, each in rows.items() if "p_over" in each.numbers]
    for side in ("over", "under"):
        adjusted = q_values([rows[name].numbers[f"p_{side}"] for name in tested])
        for name, q in zip(tested, adjusted, strict=True):
            rows[name] = replace(rows[name], numbers={**rows[name].numbers, f"q_{side}": q})
    return rows


def batch_text(batch: BatchResult, most_rows: int | None) -> str:
    header, rows, remark = _screen_table(batch._table(), most_rows)
    lines: Iterable[str] = filter(None, [*aligned([header, *rows]), remark])
    return "\n  ".join([_summary(batch), *lines])


def _summary(batch: BatchResult) -> str:
    tally = Counter(batch.statuses.values())
    counts = ", ".join(f"{tally[status]:,} {status}" for status in _STATUSES if tally[status])
    resumed = f" ({batch.resumed:,} from an earlier run)" if batch.resumed else ""
    return f"{counted(len(batch), 'motif')}: {counts}{resumed}"


def _screen_table(table: Table, most: int | None) -> tuple[list[str], list[list[str]], str]:
    """With `most`, a preview: its first rows, with long cells cut."""
    rows = table.rows[:most]
    hidden = set(_HIDDEN_ON_SCREEN)
    if "witness" in table.header and all(row[table.header.index("witness")] != 2 for row in rows):
        hidden.add("witness")
    columns = [
        column
        for column, name in enumerate(table.header)
        if name not in hidden and any(row[column] is not None for row in rows)
    ]
    cells = [[number_text(row[column]) for column in columns] for row in rows]
    if most is not None:
        cells = [[_cut(cell) for cell in row] for row in cells]
    more = len(table.rows) - len(rows)
    remark = f"and {counted(more, 'more row')}" if more else ""
    return [table.header[column] for column in columns], cells, remark


def _cut(text: str) -> str:
    return text if len(text) <= _SHOWN_LENGTH else f"{text[: _SHOWN_LENGTH - 3]}..."


def _records(outcome: Outcome) -> Iterator[dict[str, Any]]:
    record: dict[str, Any] = {
        "status": outcome.status,
        "slots": outcome.slots,
        "note": outcome.note or None,
    }
    if (result := outcome.result) is None:
        yield record | dict(outcome.numbers)
        return
    record |= {"method": result.method, "error_bound": result.error_bound, "seed": result.seed}
    record["seconds"] = round(result.elapsed, 4)
    if not result:
        yield record
    for number, witness in enumerate(result.witnesses, 1):
        yield record | {
            "witness": number,
            "filled": _filled(witness),
            "gaps": len(witness.nodes) - _filled(witness),
            "cost": witness.cost,
            "lower_bound": result.lower_bound,
            "nodes": "; ".join(name_of(result, key) for key in witness.nodes),
            "roles": "; ".join(role_of(witness, key) for key in witness.nodes),
        }


def _filled(witness: Witness) -> int:
    return sum(role is not None for role in witness.roles.values())


def _merit(query: str, outcome: Outcome) -> tuple[float, ...]:
    """Lower is better. Ties keep the order of the input."""
    if outcome.result is not None and (witness := outcome.result.witness) is not None:
        filled, cost = _filled(witness), witness.cost or 0
        share, gaps = filled / (outcome.slots or 1), len(witness.nodes) - filled
        return (0, -share, -filled, gaps) if query == "max_motif" else (0, cost, -share, -filled)
    if "p_over" in outcome.numbers:
        return (0, outcome.numbers["p_over"], -outcome.numbers["observed"])
    if outcome.status == "found":
        return (0, -outcome.numbers.get("count", math.inf))
    return (_STATUSES.index(outcome.status),)
