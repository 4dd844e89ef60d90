"""Results as text, tables, pictures and graph files."""

from motifplug._output.drawing import draw
from motifplug._output.graphml import write_graph

__all__ = ["draw", "write_graph"]
