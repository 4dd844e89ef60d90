"""What the queries share on the way from node indices to a Result."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from motifplug._base.errors import OutOfTime
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, Witness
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


def timed_out_while_preparing(run: Run) -> Result:
    nothing = np.empty(0, np.int32)
    return run.result(GraphData((), nothing, nothing), (), run.method, timed_out=True)
