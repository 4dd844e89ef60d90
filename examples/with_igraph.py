"""Pull an igraph graph once, ask several questions, and tag the best answer."""

import igraph

import motifplug as mp

graph = igraph.Graph.TupleList(
    [
        ("RAF1", "KSR1", 900),
        ("RAF1", "MAP2K1", 990),
        ("KSR1", "MAP2K1", 960),
        ("MAP2K1", "MAPK1", 980),
        ("MAPK1", "DUSP6", 970),
    ],
    edge_attrs="score",
)
families = {"KSR1": "scaffold", "DUSP6": "phosphatase"}
graph.vs["family"] = [families.get(name, "kinase") for name in graph.vs["name"]]

pulled = mp.pull(graph, color="family", weight=mp.Confidence("score", scale=1000))
motif = {"kinase": 2, "scaffold": 1}
print("occurrences:", mp.count_motif(pulled, motif))
best = mp.lightest_motif(pulled, motif)
print(best)

# Keys are vertex indices, so the answer applies to the graph that was pulled.
mp.annotate(graph, best, tag="most reliable")
print("tagged:", graph.vs.select(motif_tags="most reliable")["name"])
