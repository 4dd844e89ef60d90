"""Motif, tree and subgraph queries for Neo4j, igraph and NetworkX.

The names in ``__all__`` are the public interface. Each loads on first use.
"""

import importlib as _importlib
import pkgutil as _pkgutil
import typing as _typing

__version__ = "0.1.0"

# Python started in a checkout imports this folder, and finds the compiled parts where installed.
__path__ = _pkgutil.extend_path(__path__, __name__)

_EXPORTS = {
    "_batch": ["BatchResult", "batch"],
    "_core.colored_graph": ["ColoredGraph"],
    "_core.errors": [
        "InputError",
        "LimitError",
        "MotifplugError",
        "MotifplugWarning",
        "SourceError",
    ],
    "_core.explanation": ["Explanation"],
    "_core.progress": ["Progress"],
    "_core.result": ["Result", "Witness"],
    "_core.weights": ["Confidence"],
    "_explain": ["explain"],
    "_motifs": [
        "closest_motif",
        "find_motif",
        "lightest_motif",
        "max_motif",
        "min_components",
        "motif_nodes",
    ],
    "_motifs.counting": ["count_motif"],
    "_motifs.significance": ["Significance", "motif_significance"],
    "_output": ["draw", "write_graph"],
    "_sources": ["annotate", "clear", "load", "pull", "tags"],
    "_subgraphs": [
        "TreeDecomposition",
        "count_subgraphs",
        "find_subgraph",
        "fragmentation",
        "is_isomorphic",
        "read_decomposition",
        "tree_decomposition",
        "write_decomposition",
    ],
    "_trees": ["find_path", "find_tree", "internal_out_branching", "internal_out_tree"],
    "adapters._files": ["read_graph"],
    "adapters._neo4j": ["LABELS", "Neo4jGraph", "Via"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'motifplug' has no attribute {name!r}")
    value = globals()[name] = getattr(_importlib.import_module(f"motifplug.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
