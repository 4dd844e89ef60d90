from ._base.errors import InputError, LimitError, MotifplugError, MotifplugWarning, SourceError
from ._batch import BatchResult, batch
from ._census.queries import census, orbit_counts
from ._explain import explain
from ._model.colored_graph import ColoredGraph
from ._model.result import Result, Witness
from ._model.weights import Confidence
from ._modules import heaviest_subgraph, prize_tree, steiner_tree
from ._motifs import (
    closest_motif,
    find_motif,
    lightest_motif,
    max_motif,
    min_components,
    motif_nodes,
)
from ._motifs.counting import count_motif
from ._motifs.significance import Significance, motif_significance
from ._output import draw, draw_census, draw_paths, ranked_edges, write_graph
from ._runtime.explanation import Explanation
from ._runtime.progress import Progress
from ._stored import Check, check, load, refresh
from ._subgraphs import (
    TreeDecomposition,
    count_subgraphs,
    find_subgraph,
    fragmentation,
    is_isomorphic,
    read_decomposition,
    tree_decomposition,
    write_decomposition,
)
from ._trees import find_path, find_tree, internal_out_branching, internal_out_tree
from .adapters._files import read_graph
from .adapters._neo4j import LABELS, Neo4jGraph, Via
from .adapters._sources import clear, pull, tags
from .adapters._storing.writing_back import annotate

__version__: str

__all__ = [
    "LABELS",
    "BatchResult",
    "Check",
    "ColoredGraph",
    "Confidence",
    "Explanation",
    "InputError",
    "LimitError",
    "MotifplugError",
    "MotifplugWarning",
    "Neo4jGraph",
    "Progress",
    "Result",
    "Significance",
    "SourceError",
    "TreeDecomposition",
    "Via",
    "Witness",
    "annotate",
    "batch",
    "census",
    "check",
    "clear",
    "closest_motif",
    "count_motif",
    "count_subgraphs",
    "draw",
    "draw_census",
    "draw_paths",
    "explain",
    "find_motif",
    "find_path",
    "find_subgraph",
    "find_tree",
    "fragmentation",
    "heaviest_subgraph",
    "internal_out_branching",
    "internal_out_tree",
    "is_isomorphic",
    "lightest_motif",
    "load",
    "max_motif",
    "min_components",
    "motif_nodes",
    "motif_significance",
    "orbit_counts",
    "prize_tree",
    "pull",
    "ranked_edges",
    "read_decomposition",
    "read_graph",
    "refresh",
    "steiner_tree",
    "tags",
    "tree_decomposition",
    "write_decomposition",
    "write_graph",
]
