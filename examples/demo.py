"""Find a motif in a small protein network, tag it, and read it back."""

from pathlib import Path

import motifplug as mp

DATA = Path(__file__).parent / "data"

graph = mp.read_graph(DATA / "edges.tsv", colors=DATA / "nodes.tsv")
print(graph)

print("\nWhich connected proteins are two kinases, a scaffold and a phosphatase, wired in any way?")
result = mp.find_motif(graph, {"kinase": 2, "scaffold": 1, "phosphatase": 1}, seed=1)
print(result)

mp.annotate(graph, result, tag="demo")
print(f"\nTagged. The graph's tags: {mp.tags(graph)}")
print(f"Read back from the tag: {', '.join(mp.load(graph, 'demo').witness.nodes)}")

print("\nDoes a ubiquitin ligase touch a transcription factor?")
pair = ["ubiquitin_ligase", "transcription_factor"]
print(mp.find_motif(graph, pair))

print("\nAnd with one other protein between them?")
print(mp.find_motif(graph, pair, gaps=1, seed=1))
