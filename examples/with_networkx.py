"""Query a NetworkX graph as it is, and tag the answer in it."""

import networkx as nx

import motifplug as mp

graph = nx.Graph([("AXIN1", "GSK3B"), ("AXIN1", "CSNK1A1"), ("AXIN1", "PPP2CA"), ("GSK3B", "AKT1")])
graph.add_edge("AKT1", "PPP2CA")
families = {"AXIN1": "scaffold", "PPP2CA": "phosphatase"}
nx.set_node_attributes(graph, {node: families.get(node, "kinase") for node in graph}, "family")

result = mp.find_motif(graph, {"kinase": 2, "scaffold": 1}, color="family", limit=None)
print(result)
print(result.to_pandas())

mp.annotate(graph, result, tag="two kinases")
print("tagged:", sorted(nx.get_node_attributes(graph, "motif_tags")))
print("the first witness:", result.witness.subgraph(graph))

print("a ring of four:", mp.find_subgraph(graph, nx.cycle_graph(4)).status)
