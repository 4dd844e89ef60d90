import pytest

import motifplug as mp

COLORS = ["kinase", "scaffold", "kinase", "RNA binding", "binding, bridging", "sp|P1", 7]


@pytest.fixture
def graph():
    """A path, colored in the order of COLORS."""
    edges = [(node, node + 1) for node in range(len(COLORS) - 1)]
    return mp.ColoredGraph.from_edges(edges, COLORS, weights=range(len(edges), 0, -1))
