"""Modules: Steiner trees, prize-collecting trees and heaviest connected subgraphs."""

from motifplug._modules.queries import heaviest_subgraph, prize_tree, steiner_tree

__all__ = ["heaviest_subgraph", "prize_tree", "steiner_tree"]
