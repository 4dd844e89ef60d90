"""Networks and colors from files.

text.py cleans the bytes; grid.py, header.py and tables.py make tables of them; networks.py and
color_tables.py recognize the formats; read.py puts the graph together.
"""

from .gmt import GeneSet, read_gmt
from .grid import Row
from .read import read_graph
from .tables import read_rows

__all__ = ["GeneSet", "Row", "read_gmt", "read_graph", "read_rows"]
