"""Many motifs against one graph."""

from motifplug._batch.outcome import BatchResult
from motifplug._batch.runner import batch

__all__ = ["BatchResult", "batch"]
