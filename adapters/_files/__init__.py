"""Networks and colors from files.

text.py cleans the bytes; rows.py, header.py and grid.py make tables of them; networks.py and
color_tables.py recognize the formats; read.py puts the graph together.
"""

from .gmt import GeneSet
from .lists import read_gmt, read_rows
from .read import read_graph
from .rows import Row

__all__ = ["GeneSet", "Row", "read_gmt", "read_graph", "read_rows"]
