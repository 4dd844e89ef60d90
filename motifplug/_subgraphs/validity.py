"""A user's tree decomposition, in any of its forms, as a checked elimination order."""

import os

from motifplug._base.errors import InputError
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.decomposition import DecompositionLike, TreeDecomposition, checked_order
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.pace import read_for


def order_of(given: DecompositionLike, data: GraphData, control: Control) -> Order | None:
    if given is None:
        return None
    return checked_order(_as_decomposition(given, data, control), data, control)


def _as_decomposition(
    given: DecompositionLike, data: GraphData, control: Control
) -> TreeDecomposition:
    if isinstance(given, TreeDecomposition):
        return given
    if isinstance(given, str | os.PathLike):
        return read_for(given, data, control)
    tree = given[1] if isinstance(given, tuple) and len(given) == 2 else given
    if hasattr(tree, "adj") and all(isinstance(bag, frozenset) for bag in tree):
        index = {bag: number for number, bag in enumerate(tree)}
        return TreeDecomposition(index, [(index[a], index[b]) for a, b in tree.edges()])
    raise InputError(
        "decomposition must be a TreeDecomposition, the path of a .td file or the result of "
        f"NetworkX's treewidth_min_fill_in, not {type(given).__name__}"
    )
