"""Pools whose workers are other processes: Dask, or any concurrent.futures executor.

A task's shared value travels as parcels: one for each graph inside it, and one for the rest. A
Shipper sends each parcel to each worker once, however many times a query maps over that graph.
"""

import contextlib
import io
import pickle
import tempfile
import uuid
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from motifplug._base.errors import SourceError
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._runtime.workers import TaskFunction, Ticket, run_task, wait_for, worker_count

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


def _work(
    function: TaskFunction,
    parcels: Sequence[Any],
    task: Any,
    seconds: float | None,
    is_cancelled: Callable[[], bool],
) -> Any:
    control = Control(seconds)
    control.on_poll = lambda: control.cancel() if is_cancelled() else None
    return run_task(function, parcels[0].around(parcels[1:]), task, control)


class _Sealed:
    """Pickles in one piece. Dask would send arrays as slices of a message, and so misalign them."""

    def __init__(self, parcel: Any) -> None:
        self.parcel = parcel

    def __reduce__(self) -> tuple[Any, ...]:
        return _unseal, (pickle.dumps(self.parcel, protocol=4),)


def _unseal(pickled: bytes) -> _Sealed:
    return _Sealed(pickle.loads(pickled))


class DaskShipper:
    """Scatters parcels to all workers. One that joins later copies them from the others."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self._sent: dict[Any, Any] = {}
        self._pins: dict[Any, list[Any]] = {}

    def open(self, function: TaskFunction, shared: Any, control: Control) -> "_DaskPool":
        return _DaskPool(self, function, _parcels_of(shared), control)

    def future_of(self, parcel: Any) -> Any:
        if parcel not in self._sent or self._sent[parcel].status != "finished":
            sealed = _Sealed(parcel)
            [self._sent[parcel]] = self.client.scatter([sealed], broadcast=True, hash=False)
            self._pins[parcel] = [self._pin(self._sent[parcel]) for _ in self.client.nthreads()]
        return self._sent[parcel]

    def drop(self, parcel: Any) -> None:
        self._pins.pop(parcel, None)
        self._sent.pop(parcel, None)

    def close(self) -> None:
        self._pins.clear()
        self._sent.clear()

    def _pin(self, future: Any) -> Any:
        """A task that no worker can run. Dask keeps only one copy for each task that waits."""
        key = f"motifplug-pin-{uuid.uuid4().hex}"
        return self.client.submit(id, future, key=key, resources={"motifplug-never": 1})


class _DaskPool:
    def __init__(
        self, shipper: DaskShipper, function: TaskFunction, parcels: list[Any], control: Control
    ) -> None:
        self.window = _TASKS_PER_WORKER * worker_count(shipper.client)
        self._shipper = shipper
        self._function = function
        self._parcels = parcels
        self._control = control

    def submit(self, task: Any) -> Ticket:
        parcels = [self._shipper.future_of(parcel) for parcel in self._parcels]
        # Pickled, so that Dask does not read a tuple in the task as one of its own keys.
        call = pickle.dumps((self._function, task, self._control.seconds_left))
        key = f"motifplug-{uuid.uuid4().hex}"
        return Ticket(task, self._shipper.client.submit(_work_on_dask, call, *parcels, key=key))

    def answer(self, ticket: Ticket, control: Control) -> Any:
        for _ in range(_MOST_RESENDS):
            # Dask cancels a task when every worker that held its parcels has died.
            with contextlib.suppress(CancelledError):
                return wait_for(ticket.future, control)
            ticket.future = self.submit(ticket.task).future
        raise SourceError("the Dask cluster keeps cancelling the query's tasks")

    def close(self, unfinished: Iterable[Ticket]) -> None:
        if futures := [ticket.future for ticket in unfinished]:
            self._shipper.client.cancel(futures)
        self._shipper.drop(self._parcels[0])


def _work_on_dask(call: bytes, *sealed: _Sealed) -> Any:
    import distributed

    worker = distributed.get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    function, task, seconds = pickle.loads(call)
    parcels = [each.parcel for each in sealed]
    return _work(
        function, parcels, task, seconds, lambda: state is None or state.state == "cancelled"
    )


class FileShipper:
    """Leaves parcels in a private folder. A worker that cannot see it gets them with a task."""

    def __init__(self, executor: Any) -> None:
        self.executor = executor
        self._folder = tempfile.TemporaryDirectory(prefix="motifplug-")
        self._paths: dict[Any, Path] = {}

    def open(self, function: TaskFunction, shared: Any, control: Control) -> "_ProcessPool":
        return _ProcessPool(self, function, _parcels_of(shared), control)

    def path_of(self, parcel: Any) -> Path:
        if parcel not in self._paths:
            path = self._paths[parcel] = Path(self._folder.name, uuid.uuid4().hex)
            with path.open("wb") as file:
                pickle.dump(parcel, file, pickle.HIGHEST_PROTOCOL)
        return self._paths[parcel]

    def drop(self, parcel: Any) -> None:
        self._paths.pop(parcel).unlink(missing_ok=True)

    def close(self) -> None:
        self._folder.cleanup()


class _ParcelsMissing(Exception):
    pass


class _ProcessPool:
    def __init__(
        self, shipper: FileShipper, function: TaskFunction, parcels: list[Any], control: Control
    ) -> None:
        self.window = _TASKS_PER_WORKER * worker_count(shipper.executor)
        self._shipper = shipper
        self._function = function
        self._parcels = parcels
        self._paths = [shipper.path_of(parcel) for parcel in parcels]
        self._control = control

    def submit(self, task: Any, enclosed: list[Any] | None = None) -> Ticket:
        call = (self._function, self._paths, enclosed, task, self._control.seconds_left)
        return Ticket(task, self._shipper.executor.submit(_work_in_process, *call))

    def answer(self, ticket: Ticket, control: Control) -> Any:
        with contextlib.suppress(_ParcelsMissing):
            return wait_for(ticket.future, control)
        ticket.future = self.submit(ticket.task, self._parcels).future
        return wait_for(ticket.future, control)

    def close(self, unfinished: Iterable[Ticket]) -> None:
        for ticket in unfinished:
            ticket.future.cancel()
        self._shipper.drop(self._parcels[0])


# In a worker: the parcels of its latest task, and whether the first came from a file.
_held: dict[Path, tuple[Any, bool]] = {}


def _work_in_process(
    function: TaskFunction,
    paths: list[Path],
    enclosed: list[Any] | None,
    task: Any,
    seconds: float | None,
) -> Any:
    global _held
    held = {path: _held.get(path) for path in paths}
    try:
        _held = parcels = {
            path: held[path] or ((enclosed[place], False) if enclosed else (_read(path), True))
            for place, path in enumerate(paths)
        }
    except FileNotFoundError:
        raise _ParcelsMissing from None
    # The query removes the wrapping's file when it needs no more answers.
    from_file = parcels[paths[0]][1]
    values = [parcels[path][0] for path in paths]
    return _work(function, values, task, seconds, lambda: from_file and not paths[0].exists())


def _read(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
