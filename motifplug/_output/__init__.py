"""Results as text, tables, pictures and graph files."""

from motifplug._output.census_figure import draw_census
from motifplug._output.drawing import draw
from motifplug._output.edge_table import ranked_edges
from motifplug._output.graphml import write_graph
from motifplug._output.pathway import draw_paths

__all__ = ["draw", "draw_census", "draw_paths", "ranked_edges", "write_graph"]
