"""What `check` needs beyond a stored module's nodes and edges: its prizes or scores."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence

from motifplug._model.result import Witness
from motifplug._modules.problem import attribute_values, finite_number
from motifplug._runtime.run import Run
from motifplug.adapters._sources import GraphLike
from motifplug.adapters._storing.question import Question

_NUMBERS = {"prize_tree": "prizes", "heaviest_subgraph": "score"}


def repriced(
    graph: GraphLike,
    question: Question,
    witnesses: Sequence[Witness],
    weights: Mapping[tuple[Hashable, Hashable], float],
    run: Run,
) -> Iterator[str]:
    """Tell if the cost has changed, where the numbers are an attribute of the graph."""
    argument = _NUMBERS.get(question.call)
    if argument is None or not isinstance(name := question.get(argument), str):
        return
    values = attribute_values(graph, name, run)
    numbers = {key: finite_number(argument, key, value) for key, value in values.items()}
    for witness in witnesses:
        members = set(witness.nodes)
        if argument == "score":
            parts = [-numbers.get(key, 0) for key in members]
        else:
            parts = [prize for key, prize in numbers.items() if key not in members]
            parts += weights.values() if question.get("weight") else [len(witness.edges)]
        if witness.cost is not None and not math.isclose(cost := math.fsum(parts), witness.cost):
            yield f"the cost was {witness.cost:.10g}, and by {name!r} is now {cost:.10g}"
