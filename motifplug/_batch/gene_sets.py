"""A batch of Steiner trees. To the rest of the batch, a node's key is its color."""

from collections.abc import Mapping
from dataclasses import replace

from motifplug._base.arguments import Default
from motifplug._base.errors import InputError
from motifplug._batch.outcome import Outcome
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

QUERY = "steiner_tree"
UNKNOWN_KEY_WARNING = "the graph lacks"


def pull(graph: GraphLike, request: PullRequest) -> GraphData:
    if not isinstance(request.color, Default):
        raise InputError(f"{QUERY} has no option 'color': its terminals are keys")
    data = pull_data(graph, replace(request, color=None, weight=request.weight or None))
    aliases = [None] * data.node_count if data.aliases is None else data.aliases
    spellings = list(map(list, zip(data.keys, aliases, strict=True)))
    return data.replaced(colors=Coloring.from_values(spellings))


def reworded(outcomes: Mapping[str, Outcome], about_colors: str) -> dict[str, Outcome]:
    return {
        name: replace(outcome, note=outcome.note.replace(about_colors, UNKNOWN_KEY_WARNING))
        for name, outcome in outcomes.items()
    }
