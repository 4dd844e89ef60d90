from motifplug._base.arrays import Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control

def mates(adjacency: Adjacency, enough: int, control: Control) -> Nodes: ...
