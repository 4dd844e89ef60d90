"""Join a list of genes through their most reliable linkers, and find an active module."""

from pathlib import Path

import pandas as pd

import motifplug as mp

DATA = Path(__file__).parent / "data"

graph = mp.read_graph(DATA / "edges.tsv", weight=mp.Confidence("score", scale=1000))
genes = ["WNT3A", "MYC", "RBX1", {"LEF1", "TCF7L2"}]
print(mp.steiner_tree(graph, genes, seed=1))

print("\nWith prizes, a gene that costs too much to reach is left out:")
print(mp.prize_tree(graph, {"WNT3A": 0.5, "LEF1": 0.5, "EGF": 0.1}, seed=1))

print("\nThe connected genes with the highest total score:")
activity = pd.read_csv(DATA / "activity.tsv", sep="\t", index_col="node")["score"]
print(mp.heaviest_subgraph(graph, activity, seed=1))
