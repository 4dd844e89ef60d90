"""Rank the most reliable pathways from any receptor to any transcription factor."""

from pathlib import Path

import motifplug as mp

DATA = Path(__file__).parent / "data"

graph = mp.read_graph(
    DATA / "signalling.tsv",
    colors=DATA / "nodes.tsv",
    directed=True,
    weight=mp.Confidence("score", scale=1000),
)
receptors = {key for key in graph.keys if "receptor" in graph.colors_of(key)}
factors = {key for key in graph.keys if "transcription_factor" in graph.colors_of(key)}

print(mp.find_path(graph, range(2, 9), source=receptors, target=factors, limit=5))

print("\nA cascade, by the colors along it:")
print(mp.find_path(graph, ["gtpase", "kinase", "kinase", "kinase", "transcription_factor"], seed=1))
