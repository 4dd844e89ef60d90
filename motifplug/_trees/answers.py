"""What the queries share on the way from node indices to a Result."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from motifplug._base.errors import OutOfTime, warn
from motifplug._model.result import Witness
from motifplug._runtime.run import Run
from motifplug._runtime.selection import TooManyWitnesses

Batch = TypeVar("Batch")

_NODES_PER_CHECK = 8192


def checked(
    batches: Iterable[Batch],
    witnesses_of: Callable[[Batch], list[Witness]],
    run: Run,
    *,
    ranked: bool = False,
) -> tuple[list[Witness], bool]:
    """The witnesses, and whether time ran out.

    If `ranked`, a timeout asks for the best so far, so a list that gets too long ends as one does.
    """
    if run.limit is None and run.control.seconds_left is None:
        batches = list(batches)  # a list that is too long fails sooner this way
    witnesses, backlog = list[Witness](), 0
    try:
        for batch in batches:
            witnesses += (made := witnesses_of(batch))
            # Once time is up, what is in hand may still come, but not a long backlog.
            if (backlog := backlog + len(made) * len(made[0].nodes)) >= _NODES_PER_CHECK:
                backlog = 0
                run.check()
    except OutOfTime:
        return witnesses, True
    except TooManyWitnesses:
        if not ranked:
            raise
        warn(f"only the best {len(witnesses):,} witnesses fit in a list; give a limit for more")
        return witnesses, True
    return witnesses, False
