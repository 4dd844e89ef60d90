"""Trees, paths and out-branchings in directed and undirected graphs."""

from motifplug._trees.answers import timed_out_while_preparing
from motifplug._trees.branching_query import internal_out_branching, internal_out_tree
from motifplug._trees.explain import EXPLAINERS, explain_tree_in
from motifplug._trees.path_query import find_path
from motifplug._trees.tree_query import find_tree, find_tree_in, is_tree

__all__ = [
    "EXPLAINERS",
    "explain_tree_in",
    "find_path",
    "find_tree",
    "find_tree_in",
    "internal_out_branching",
    "internal_out_tree",
    "is_tree",
    "timed_out_while_preparing",
]
