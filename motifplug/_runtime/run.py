"""The options of every query, and the context that carries them to the engines."""

import contextlib
import hashlib
import itertools
import os
import time
from collections.abc import Callable, Collection, Generator, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self, TypedDict, TypeVar

from motifplug._base.arguments import key_collection, real_number, whole_number
from motifplug._base.errors import InputError, OutOfTime, suggest, warn
from motifplug._base.limits import threads_that_fit, usable_cores
from motifplug._model.adjacency import Adjacency
from motifplug._model.codec import describe
from motifplug._model.coloring import is_missing
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, Witness
from motifplug._native.runtime.control import Control
from motifplug._runtime import workers
from motifplug._runtime.cuda import open_card
from motifplug._runtime.devices import CPU, device_named
from motifplug._runtime.explanation import REHEARSAL, Step
from motifplug._runtime.progress import Progress, ProgressBar, progress_listener
from motifplug._runtime.selection import Selection
from motifplug._runtime.tasks import enclosing_control

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Answer = TypeVar("Answer")

DEFAULT_ERROR = 1e-9
# The options that make no sense for a call that returns a plain value.
WITNESS_OPTIONS = ("limit", "max_overlap")


class Options(TypedDict, total=False):
    """The keyword options of a query. The manual explains each."""

    method: str
    limit: int | None
    max_overlap: float | None
    exclude: Iterable[Hashable] | None
    error: float
    seed: int | None
    timeout: float | None
    threads: int | None
    executor: Any
    device: str
    progress: bool | Callable[[Progress], object] | None
    display: str | None


class Run:
    """One call of a query: ``with Run("find_motif", options, PLANNER, {"motif": motif}) as run``.

    `methods` is a Planner, or the names besides "auto". `arguments` goes into Result.query.
    `without` names the options that do not apply. Engines raise OutOfTime; a call that returns a
    Result catches it.
    """

    def __init__(
        self,
        call: str,
        options: Options,
        methods: Collection[str] = (),
        arguments: Mapping[str, object] | None = None,
        without: Collection[str] = (),
    ) -> None:
        self._started = time.perf_counter()
        _refuse_unknown_options(call, options, without)
        self.call = call
        self.error = real_number("error", options.get("error", DEFAULT_ERROR), 0, 1)
        self.device = _device(call, options, methods)
        self.method = _method(call, options.get("method", "auto"), methods, self.error)
        _refuse_idle_device(self.device, self.method, methods, self.error)
        limit, overlap = options.get("limit", 1), options.get("max_overlap")
        self.limit = None if limit is None else whole_number("limit", limit, 1)
        self.max_overlap = None if overlap is None else real_number("max_overlap", overlap, 0, 1)
        self.exclude = key_collection("exclude", options.get("exclude"))
        self.display = options.get("display")
        self._has_result = False
        seed, threads = options.get("seed"), options.get("threads")
        # 48 bits, so that JSON readers that hold numbers as floats keep a fresh seed exact.
        self.seed = int.from_bytes(os.urandom(6)) if seed is None else whole_number("seed", seed)
        threads = usable_cores() if threads is None else whole_number("threads", threads, 1)
        self.threads = threads_that_fit(threads)
        self.executor = options.get("executor")
        timeout = options.get("timeout")
        seconds = None if timeout is None else real_number("timeout", timeout)
        enclosing = enclosing_control()
        self.control = Control(seconds, enclosing)
        self.rehearsal = REHEARSAL.get()
        # The planner keeps these two: the engine to name in the result, and the answers so far.
        self.decided_by: str | None = None
        self.answers = 0
        # Arguments as the query read them. The Result hands them to `recorded`.
        self.pulled: dict[str, GraphData] = {}

        self._workers = workers.Workers(self.executor, self.threads, self.control)
        self._arguments = arguments or {}
        self._error_left = self.error
        self._decisions = 0
        self._in_doubt = False
        self._seeds_drawn = 0
        self._stage: tuple[str, int | None] = (call, None)
        self._listener = progress_listener(options.get("progress", False if enclosing else None))
        if self._listener is not None:
            self.control.on_poll = self._report
        elif enclosing is not None:  # that is how a remote task hears of its cancellation
            self.control.on_poll = enclosing.on_poll

    def __enter__(self) -> Self:
        if self.device != CPU and not self.rehearsal:
            # Now, so that a missing GPU fails every query, not just the hard ones.
            try:
                with contextlib.suppress(OutOfTime):
                    list(self.map(_require_card, self.device, [None]))
            except BaseException as failure:
                self.__exit__(type(failure))
                raise
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self.control.on_poll = None
        self._workers.close()
        if isinstance(self._listener, ProgressBar):
            self._listener.close()
        elif failure is None:
            self._report()
        self.control.raise_interruption()
        if failure is None and self.display is not None and not self._has_result:
            warn(f"display has no effect, since {self.call} shows no names")

    def check(self) -> None:
        """Raise OutOfTime once the deadline has passed. For loops in Python."""
        self.control.check()

    def stage(self, name: str, total: int | None = None) -> None:
        """Start a stage of the progress bar; `advance`, here or in native code, fills it."""
        self._stage = (name, total)
        self.control.restart_count()
        self._report()

    def advance(self, units: int = 1) -> None:
        self.control.advance(units)
        self._report()

    def about(self, graph: GraphData | Adjacency) -> None:
        """Name the whole graph, for `explain`. An Adjacency is taken as undirected."""
        if self.rehearsal:
            self.rehearsal.nodes = graph.node_count
            self.rehearsal.edges = (
                graph.arc_count // 2
                if isinstance(graph, Adjacency)
                else graph.distinct_edge_count()
            )

    def announce(
        self, method: str, graph: Adjacency, seconds: float | None, memory: float, note: str
    ) -> None:
        """Come before work that leaves the planner no choice; `explain` goes no further."""
        if self.rehearsal:
            sizes = graph.node_count, graph.arc_count // 2
            self.rehearsal.end_at(Step(method, *sizes, seconds, int(memory), (note,)))
        self.decided_by = method

    def next_seed(self) -> int:
        """64 fresh bits. The n-th call gives the same bits whenever the run's seed is the same."""
        self._seeds_drawn += 1
        digest = hashlib.blake2b(b"%x/%x" % (self.seed, self._seeds_drawn), digest_size=8)
        return int.from_bytes(digest.digest())

    def error_share(self, decisions_left: int | None = None) -> float:
        """Take from the call's error budget the chance that one randomized decision may miss.

        Without `decisions_left` (this one included), the shares shrink so as never to run out.
        """
        self._decisions += 1
        share = self._error_left * (1 / decisions_left if decisions_left else 0.9 / self._decisions)
        self._error_left -= share
        return share

    def return_error(self, unused: float) -> None:
        """Give back the part of a share that a whole number of repeats did not need."""
        self._error_left = min(self.error, self._error_left + unused)

    def note_doubt(self) -> None:
        """Record that the answer rests on a randomized "no" or "nothing better"."""
        self._in_doubt = True

    def map(
        self,
        function: Callable[[Shared, Task, Control], Answer],
        shared: Shared,
        tasks: Iterable[Task],
        *,
        ordered: bool = True,
    ) -> Generator[Answer, None, None]:
        """function(shared, task, control) for each task, on the executor or threads.

        Answers come in the order of the tasks, or with `ordered=False` as they finish.
        The function is a module's own, and all values pickle. `shared` goes to each worker once.
        Closing the generator (use contextlib.closing) cancels the tasks that are left. A query
        made inside the function stops when `control` does.
        """
        return self._workers.map(function, shared, tasks, ordered)

    def excluded_nodes(self, data: GraphData) -> list[int]:
        """The nodes of `exclude`. A list of hubs may name some that this graph lacks."""
        nodes = [data.find(key) for key in self.exclude]
        if nodes and all(node is None for node in nodes) and not data.is_partial:
            warn(f"exclude has no effect: none of its keys, such as {self.exclude[0]!r}, is a node")
        return [node for node in nodes if node is not None]

    def selection(self) -> Selection:
        return Selection(self.limit, self.max_overlap)

    def collect(self, witnesses: Iterable[Witness]) -> tuple[list[Witness], bool]:
        """Those that `limit` and `max_overlap` let through, and whether time ran out."""
        selection, kept = self.selection(), []
        try:
            for witness in witnesses:
                if selection.accept(witness.nodes):
                    kept.append(witness)
                if selection.full:
                    break
                self.check()
        except OutOfTime:
            return kept, True
        return kept, False

    def result(
        self, data: GraphData | None, witnesses: Iterable[Witness], *, timed_out: bool = False
    ) -> Result:
        """`witnesses` have passed their checker. There is no `data` if time ran out in the pull."""
        self.control.raise_interruption()
        if timed_out and self.rehearsal:
            raise OutOfTime()
        witnesses, self._has_result = tuple(witnesses), True
        arguments = {**self._arguments, "limit": self.limit}
        arguments |= {"max_overlap": self.max_overlap, "exclude": self.exclude or None}
        given = {name: describe(value) for name, value in arguments.items() if value is not None}
        return Result(
            status="timeout" if timed_out else "found" if witnesses else "absent",
            witnesses=witnesses,
            complete=not timed_out,
            error_bound=self.error - self._error_left if self._in_doubt else 0.0,
            method=self.decided_by or (self.method if timed_out else "reductions"),
            seed=self.seed,
            elapsed=time.perf_counter() - self._started,
            query={"call": self.call, **given},
            names=_display_names(data, witnesses),
            _asked=self.pulled or None,
        )

    def _report(self) -> None:
        if self._listener is not None:
            name, total = self._stage
            done = self.control.done
            self._listener(Progress(name, done if total is None else min(done, total), total))


def _refuse_unknown_options(call: str, options: Options, without: Collection[str]) -> None:
    for name in options:
        if name in without:
            raise InputError(f"the option {name!r} does not apply to {call}")
        if name not in Options.__optional_keys__:
            raise InputError(
                f"{call} has no option {name!r}{suggest(name, Options.__optional_keys__)}"
            )


def _method(call: str, method: object, methods: Collection[str], error: float) -> str:
    engines = methods if isinstance(methods, Mapping) and not error else {}
    randomized = [name for name, engine in engines.items() if engine.randomized]
    choices = ["auto", *(name for name in methods if name not in ("auto", *randomized))]
    if isinstance(method, str) and method in choices:
        return method
    listed = ", ".join(map(repr, choices))
    if isinstance(method, str) and method in randomized:
        raise InputError(
            f"the {method} is randomized, so it cannot give error=0; choose from {listed}"
        )
    raise InputError(f"{call} has no method {method!r}; choose from {listed}")


def _device(call: str, options: Options, methods: Collection[str]) -> str:
    if "device" not in options:
        return CPU
    if not _taking_device(methods):
        raise InputError(
            f"the option 'device' does not apply to {call}: only the motif sieve runs on a GPU"
        )
    return device_named(options["device"])


def _refuse_idle_device(device: str, method: str, methods: Collection[str], error: float) -> None:
    if device != CPU and not error:
        raise InputError(f"device={device!r} runs the sieve, which cannot give error=0")
    if device != CPU and method not in (choices := ["auto", *_taking_device(methods)]):
        raise InputError(
            f"method={method!r} runs only on the CPU; with device={device!r}, choose from "
            f"{', '.join(map(repr, choices))}"
        )


def _taking_device(methods: Collection[str]) -> list[str]:
    engines = methods if isinstance(methods, Mapping) else {}
    return [name for name, engine in engines.items() if engine.takes_device]


def _require_card(device: str, task: None, control: Control) -> None:
    open_card(device)


def _display_names(data: GraphData | None, witnesses: Sequence[Witness]) -> dict[Hashable, str]:
    if data is None or data.names is None:
        return {}
    keys = dict.fromkeys(itertools.chain.from_iterable(witness.nodes for witness in witnesses))
    names = {
        key: data.names[node]
        for key, node in zip(keys, data.nodes_of(keys, "a witness"), strict=True)
    }
    return {key: str(name) for key, name in names.items() if not is_missing(name) and name != key}
