import networkx as nx
import pytest

import motifplug as mp

ODD = ["=1+1", "$x^$", "<script>&\"'", "_under", "007", "激酶"]


@pytest.fixture
def graph():
    """The motif of `result` is a - b - c, with b as a gap."""
    graph = nx.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("b", "e")])
    nx.set_node_attributes(graph, {"a": "kinase", "c": ["scaffold", "adaptor"]}, "color")
    nx.set_edge_attributes(graph, 0.5, "cost")
    return graph


@pytest.fixture
def result(graph):
    return mp.find_motif(graph, ["kinase", "scaffold"], gaps=1)


@pytest.fixture
def odd():
    """A path whose nodes and colors could be taken for formulas or markup, and its result."""
    graph = nx.path_graph(ODD)
    nx.set_node_attributes(graph, dict(zip(ODD, ODD, strict=True)), "color")
    return graph, mp.find_motif(graph, ODD)
