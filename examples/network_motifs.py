"""Which wirings of three nodes are more common than by chance, and who sits in the triangles?"""

from pathlib import Path

import motifplug as mp

graph = mp.read_graph(Path(__file__).parent / "data" / "edges.tsv")

table = mp.census(graph, 3, samples=500, seed=1)
print(table[["text", "count", "mean", "z_score", "q_over"]].to_string(index=False))

orbits = mp.orbit_counts(graph)
print("\nIn the most triangles:", orbits[3].idxmax())
print(orbits.nlargest(3, 3).to_string())
