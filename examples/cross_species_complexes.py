"""Look for yeast complexes in a human network, with homology as colors.

For your own files: cross_species_complexes.py EDGES HOMOLOGS COMPLEXES.gmt
"""

import sys
from pathlib import Path

import motifplug as mp

DATA = Path(__file__).parent / "data"
TOY_FILES = [DATA / "edges.tsv", DATA / "yeast_homologs.tsv", DATA / "yeast_complexes.gmt"]
edges, homologs, complexes = sys.argv[1:] or TOY_FILES

# A human protein has the color of each yeast protein that it resembles, and plays one of them.
human = mp.read_graph(edges, colors=homologs)
screen = mp.batch(human, complexes, mp.max_motif, gaps=1, timeout=10, seed=1)
print(screen)

name, best = next(iter(screen.results.items()))
print(f"\nThe best conserved is {name}:\n{best}")
