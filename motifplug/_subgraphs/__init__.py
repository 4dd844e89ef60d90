"""Fixed patterns of any shape, isomorphism, and the tree decompositions behind them."""

from motifplug._subgraphs.decomposition import TreeDecomposition
from motifplug._subgraphs.isomorphism import is_isomorphic
from motifplug._subgraphs.pace import read_decomposition, write_decomposition
from motifplug._subgraphs.queries import count_subgraphs, find_subgraph
from motifplug._subgraphs.structure import fragmentation, tree_decomposition

__all__ = [
    "TreeDecomposition",
    "count_subgraphs",
    "find_subgraph",
    "fragmentation",
    "is_isomorphic",
    "read_decomposition",
    "tree_decomposition",
    "write_decomposition",
]
