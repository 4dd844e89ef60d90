"""Trees, paths and out-branchings in directed and undirected graphs."""

from motifplug._trees.branching_query import internal_out_branching, internal_out_tree
from motifplug._trees.path_query import find_path
from motifplug._trees.tree_query import find_tree

__all__ = ["find_path", "find_tree", "internal_out_branching", "internal_out_tree"]
