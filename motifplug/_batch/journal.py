"""The answers of a batch so far, so that a stopped one resumes.

A line of JSON is appended for each answer. Its key is a digest of all that the answer depends on:
the release, the graph, the query, its arguments and the motif. A line that is damaged, or that
holds another key, is never used.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import motifplug
from motifplug._base.errors import InputError
from motifplug._batch.outcome import Outcome
from motifplug._model.coloring import plain
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._output.paths import PathLike

_FIRST_LINE = b'{"motifplug batch journal": 1}\n'


def journal_path(output: PathLike) -> Path:
    return Path(f"{os.fspath(output)}.journal")


def is_journal(path: Path) -> bool:
    with contextlib.suppress(OSError), path.open("rb") as file:
        return file.read(len(_FIRST_LINE)) == _FIRST_LINE
    return False


class Journal:
    def __init__(
        self, output: PathLike, data: GraphData, query: str, arguments: Mapping[str, Any]
    ) -> None:
        self.path = journal_path(output)
        # A finished answer holds whatever the timeout; one that ran out of time does not.
        self._timeout = repr(plain(arguments.get("timeout")))
        lasting = {name: value for name, value in arguments.items() if name != "timeout"}
        self._question = _digest(_graph_digest(data), motifplug.__version__, query, lasting)
        self._saved: dict[str, Outcome] = {}

    def __len__(self) -> int:
        return len(self._saved)

    def open(self, *, resume: bool) -> None:
        with self._reported():
            if is_journal(self.path):
                if resume:
                    for line in self.path.read_bytes().splitlines():
                        self._restore(line)
                    return
            elif self.path.exists() and self.path.stat().st_size:
                raise InputError(f"{self.path} is in the way, and is no batch's journal; move it")
            self.path.write_bytes(_FIRST_LINE)

    def recall(self, motif: object) -> Outcome | None:
        return self._saved.get(self._key(motif)) or self._saved.get(self._key(motif, self._timeout))

    def record(self, motif: object, outcome: Outcome) -> None:
        if outcome.status == "error":
            return
        key = self._key(motif, self._timeout if outcome.status == "timeout" else None)
        result = None if outcome.result is None else outcome.result.to_dict()
        text = json.dumps({"key": key, "outcome": vars(outcome) | {"result": result}})
        # The line break comes first, so that a line cut short by a kill spoils no other.
        with self._reported(), self.path.open("a", encoding="ascii") as file:
            file.write(f"\n{_digest(text)} {text}")

    def remove(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()

    def _key(self, motif: object, timeout: str | None = None) -> str:
        return _digest(self._question, motif, timeout)

    def _restore(self, line: bytes) -> None:
        checksum, _, text = line.decode("ascii", "replace").partition(" ")
        if checksum == _digest(text):
            entry = json.loads(text)
            with contextlib.suppress(InputError, KeyError, TypeError):  # another release wrote it
                fields = entry["outcome"]
                result = fields["result"] and Result.from_dict(fields["result"])
                self._saved[entry["key"]] = Outcome(**fields | {"result": result})

    @contextlib.contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot keep {self.path}: {error.strerror or error}") from error


def _graph_digest(data: GraphData) -> str:
    arrays: list[Any] = [data.sources, data.targets, data.weights]
    if data.colors is not None:
        arrays += [data.colors.offsets, data.colors.ids]
    sums = [
        array is not None and hashlib.blake2b(np.ascontiguousarray(array).data).hexdigest()
        for array in arrays
    ]
    columns = (data.keys, data.names, data.aliases, data.colors.palette if data.colors else None)
    return _digest(sums, [column is not None and repr(list(column)) for column in columns])


def _digest(*values: object) -> str:
    return hashlib.blake2b(ascii(_canonical(values)).encode(), digest_size=16).hexdigest()


def _canonical(value: object) -> object:
    """A form whose repr is the same in every process, and leaves nothing out."""
    if hasattr(value, "items"):
        return ("mapping", [_canonical(pair) for pair in value.items()])
    if isinstance(value, set | frozenset):
        return ("set", sorted(map(ascii, map(_canonical, value))))
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_canonical(item) for item in value] if isinstance(value, list | tuple) else value
