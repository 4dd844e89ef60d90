"""Pools whose workers are other processes: Dask, or any concurrent.futures executor.

A task's shared value travels as parcels: one for each graph inside it, and one for the rest. A
Shipper sends each parcel to each worker once, however many times a query maps over that graph.
"""

import contextlib
import io
import os
import pickle
import tempfile
import weakref
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any, Protocol

from motifplug._base.errors import SourceError
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._runtime.tasks import TaskFunction, Ticket, run_task, wait_for

_TASKS_PER_WORKER = 3
_MOST_RESENDS = 5


class Wrapping:
    """A shared value without its graphs. A worker unpickles it once."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._opened: list[Any] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Wrapping, (self._pickled,)

    def around(self, graphs: Sequence[Adjacency]) -> Any:
        if not self._opened:

            class Unpickler(pickle.Unpickler):
                def persistent_load(self, place: int) -> Adjacency:
                    return graphs[place]

            self._opened.append(Unpickler(io.BytesIO(self._pickled)).load())
        return self._opened[0]


def _parcels_of(shared: Any) -> list[Any]:
    """The wrapping, then the graphs."""
    graphs: list[Adjacency] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: object) -> int | None:
            if not isinstance(value, Adjacency):
                return None
            if value not in graphs:
                graphs.append(value)
            return graphs.index(value)

    pickled = io.BytesIO()
    Pickler(pickled, pickle.HIGHEST_PROTOCOL).dump(shared)
    return [Wrapping(pickled.getvalue()), *graphs]


def _new_name() -> str:
    return f"motifplug-{os.urandom(16).hex()}"


class _ParcelsMissing(Exception):
    """The worker lacks a parcel, or lost it: the task must be sent again with them enclosed."""


def _work(call: bytes, parcels: Sequence[Any], is_dropped: Callable[[], bool]) -> Any:
    """The query drops the wrapping when it needs no more answers, which stops the task."""

    def poll() -> None:
        if is_dropped():
            raise _ParcelsMissing

    function, task, seconds = pickle.loads(call)
    control = Control(seconds)
    control.on_poll = poll
    return _Sealed(run_task(function, parcels[0].around(parcels[1:]), task, control))


class Shipper(Protocol):
    def submit(self, call: bytes, parcels: list[Any], enclose: bool, control: Control) -> Any:
        """A future of the task's answer."""

    def drop(self, parcel: Any, futures: list[Any]) -> None:
        """Free a wrapping, and cancel the tasks that were to use it."""

    def close(self) -> None: ...


class RemotePool:
    def __init__(
        self, shipper: Shipper, function: TaskFunction, shared: Any, control: Control, workers: int
    ) -> None:
        self.window = _TASKS_PER_WORKER * workers
        self._shipper, self._function, self._control = shipper, function, control
        self._parcels = _parcels_of(shared)

    def submit(self, task: Any, enclose: bool = False) -> Ticket:
        # Pickled, so that Dask does not read a tuple in the task as one of its own keys.
        call = pickle.dumps((self._function, task, self._control.seconds_left))
        return Ticket(task, self._shipper.submit(call, self._parcels, enclose, self._control))

    def answer(self, ticket: Ticket, control: Control) -> Any:
        for _ in range(_MOST_RESENDS):
            # Dask cancels a task when every worker that held its parcels has died.
            with contextlib.suppress(CancelledError, _ParcelsMissing):
                return wait_for(ticket.future, control).parcel
            ticket.future = self.submit(ticket.task, enclose=True).future
        raise SourceError("the executor keeps cancelling the query's tasks")

    def close(self, unfinished: Iterable[Ticket]) -> None:
        self._shipper.drop(self._parcels[0], [ticket.future for ticket in unfinished])


class _Sealed:
    """Pickles in one piece. Dask would send arrays as slices of a message, and so misalign them."""

    def __init__(self, parcel: Any) -> None:
        self.parcel = parcel

    def __reduce__(self) -> tuple[Any, ...]:
        return _unseal, (pickle.dumps(self.parcel, protocol=4),)


def _unseal(pickled: bytes) -> _Sealed:
    return _Sealed(pickle.loads(pickled))


class DaskShipper:
    """Scatters each parcel, and has every worker keep it as the result of a task of its own.

    Dask would drop spare copies of one key, but these results are distinct keys. It frees them
    with their futures, so also when the client dies. Tasks find them by name, in `_kept`.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        # By parcel: its name, its scattered future, and by worker the future that keeps it.
        self._sent: dict[Any, tuple[str, Any, dict[str, Any]]] = {}

    def submit(self, call: bytes, parcels: list[Any], enclose: bool, control: Control) -> Any:
        for parcel in parcels:
            if enclose or parcel not in self._sent:
                self._spread(parcel, control)
        names, futures, keepers = zip(*(self._sent[parcel] for parcel in parcels), strict=True)
        are_kept = all(keeper.done() for each in keepers for keeper in each.values())
        enclosed = futures if enclose or not are_kept else ()
        # Joined, since Dask would put a key's value in its place.
        joined = " ".join([futures[0].key, *names])
        # Answers are read in order, but of tasks sent close together Dask starts the last first.
        placing = {"key": _new_name(), "fifo_timeout": "0 ms"}
        return self._client.submit(_work_on_dask, call, joined, *enclosed, **placing)

    def drop(self, parcel: Any, futures: list[Any]) -> None:
        self._sent.pop(parcel, None)
        if futures:
            self._client.cancel(futures)

    def close(self) -> None:
        self._sent.clear()

    def _spread(self, parcel: Any, control: Control) -> None:
        client = self._client
        while not (workers := client.nthreads()):
            # Scattering would block. A waiting task also tells an adaptive cluster to grow.
            wait_for(client.submit(int, key=_new_name()), control)
        if parcel not in self._sent or self._sent[parcel][1].status != "finished":
            self._sent[parcel] = _new_name(), client.scatter([_Sealed(parcel)], hash=False)[0], {}
        name, future, keepers = self._sent[parcel]
        for worker in workers.keys() - keepers.keys():
            placing = {"key": _new_name(), "workers": [worker], "allow_other_workers": True}
            keepers[worker] = client.submit(_keep, future, name, priority=1, **placing)


_kept: weakref.WeakValueDictionary[str, _Sealed] = weakref.WeakValueDictionary()


def _keep(sealed: _Sealed, name: str) -> _Sealed:
    return _kept.setdefault(name, _Sealed(sealed.parcel))


def _work_on_dask(call: bytes, joined_names: str, *enclosed: _Sealed) -> Any:
    from distributed import get_worker

    (key, *names), held = joined_names.split(), get_worker().data
    try:
        parcels = [(_kept.get(name) or enclosed[place]).parcel for place, name in enumerate(names)]
    except IndexError:
        raise _ParcelsMissing from None
    # A keeper may come late or be stolen, so the scattered wrapping counts as well.
    return _work(call, parcels, lambda: names[0] not in _kept and key not in held)


class FileShipper:
    """Leaves parcels in a private folder. A worker that cannot see it gets them with a task."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._folder = tempfile.TemporaryDirectory(prefix="motifplug-")
        self._paths: dict[Any, Path] = {}

    def submit(self, call: bytes, parcels: list[Any], enclose: bool, control: Control) -> Any:
        paths = [self.path_of(parcel) for parcel in parcels]
        return self._executor.submit(_work_in_process, call, paths, parcels if enclose else None)

    def path_of(self, parcel: Any) -> Path:
        if parcel not in self._paths:
            path = self._paths[parcel] = Path(self._folder.name, _new_name())
            with path.open("wb") as file:
                pickle.dump(parcel, file, pickle.HIGHEST_PROTOCOL)
        return self._paths[parcel]

    def drop(self, parcel: Any, futures: list[Any]) -> None:
        for future in futures:
            future.cancel()
        if path := self._paths.pop(parcel, None):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self._folder.cleanup()


# In a worker: the parcels of its latest task, and whether each came from a file.
_held: dict[Path, tuple[Any, bool]] = {}


def _work_in_process(call: bytes, paths: list[Path], enclosed: list[Any] | None) -> Any:
    global _held
    held = {path: _held.get(path) for path in paths}
    try:
        _held = parcels = {
            path: held[path] or ((enclosed[place], False) if enclosed else (_read(path), True))
            for place, path in enumerate(paths)
        }
    except FileNotFoundError:
        raise _ParcelsMissing from None
    from_file = parcels[paths[0]][1]
    values = [parcels[path][0] for path in paths]
    return _work(call, values, lambda: from_file and not paths[0].exists())


def _read(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
