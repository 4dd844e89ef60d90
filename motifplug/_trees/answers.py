"""What the queries share on the way from node indices to a Result."""

from collections.abc import Callable, Iterable, Sequence

from motifplug._base.errors import OutOfTime
from motifplug._model.result import Witness
from motifplug._runtime.run import Run


def checked(
    mappings: Iterable[Sequence[int]], witness_of: Callable[[Sequence[int]], Witness], run: Run
) -> tuple[list[Witness], bool]:
    """The witnesses, and whether time ran out."""
    if run.limit is None and run.control.seconds_left is None:
        mappings = list(mappings)  # a list that is too long fails sooner this way
    witnesses = []
    try:
        for mapping in mappings:
            witnesses.append(witness_of(mapping))
            # Once time is up, what is in hand may still come, but not a long backlog.
            if len(witnesses) % 1024 == 0:
                run.check()
    except OutOfTime:
        return witnesses, True
    return witnesses, False
