import igraph
import networkx as nx
import pytest


@pytest.fixture
def graph():
    """a -> b -> c -> d, with two sets of everything."""
    graph = nx.DiGraph()
    for key, family, alt in zip("abcd", "kspp", "sppk", strict=True):
        graph.add_node(key, family=family, alt=alt, symbol=key.upper(), accession=f"P{key}")
    for edge, cost, score in [("ab", 1, 0.5), ("bc", 2, 0.25), ("cd", 4, 1.0)]:
        graph.add_edge(*edge, cost=cost, score=score, effect="activates", assay="screen")
    return graph


@pytest.fixture
def named(graph):
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
