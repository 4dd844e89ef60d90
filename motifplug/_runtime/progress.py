"""Progress, for a callback or as a bar on standard error."""

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from motifplug._base.errors import InputError

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 0.3


class Progress(NamedTuple):
    """What a `progress` callback receives: `done` of `total` units (None if unknown) of a stage."""

    stage: str
    done: int
    total: int | None


class ProgressBar:
    """Appears only once a query has taken a moment, and leaves nothing behind."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._bar: rich.progress.Progress | None = None
        self._stage: tuple[str, int | None] | None = None

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() < self._due:
            return
        bar = self._bar = self._bar or _start_bar()
        if self._stage != (progress.stage, progress.total):
            self._stage = (progress.stage, progress.total)
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(progress.stage, total=progress.total)
        bar.update(bar.task_ids[0], completed=progress.done, refresh=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()


def progress_listener(option: object) -> Callable[[Progress], object] | None:
    if option is None:
        option = sys.stderr is not None and sys.stderr.isatty()
    if callable(option):
        return option
    if not isinstance(option, bool):
        raise InputError(f"progress must be True, False or a function, not {option!r}")
    return ProgressBar() if option else None


def _start_bar() -> "rich.progress.Progress":
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    bar = rich.progress.Progress(
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.TaskProgressColumn(),
        rich.progress.TimeRemainingColumn(),
        console=console,
        auto_refresh=False,
        transient=console.is_terminal,
        redirect_stdout=False,
    )
    bar.start()
    return bar
