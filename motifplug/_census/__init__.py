"""Counts of all small subgraphs at once: the census, and graphlet orbits.

queries -> problem -> engines -> check. Without direction or colors nothing is enumerated but
triangles and cliques: `columns` has the sums, and `graphlets` and `patterns` turn them into counts.
"""
