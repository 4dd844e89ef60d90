"""Connected node sets with given colors, wired in any way."""

from motifplug._motifs.queries import (
    closest_motif,
    find_motif,
    lightest_motif,
    max_motif,
    min_components,
    motif_nodes,
)

__all__ = [
    "closest_motif",
    "find_motif",
    "lightest_motif",
    "max_motif",
    "min_components",
    "motif_nodes",
]
