"""Neo4j databases. The driver is imported when the first connection is made."""

from motifplug.adapters._color_specs import LABELS, Via
from motifplug.adapters._neo4j.adapter import ADAPTER
from motifplug.adapters._neo4j.graph import Neo4jGraph, restricted

__all__ = ["ADAPTER", "LABELS", "Neo4jGraph", "Via", "restricted"]
