"""A real Neo4j Community server for the tests, the demo and the benchmarks."""

from tools.neo4j_server.jars import ToolMissing, chosen_versions
from tools.neo4j_server.server import (
    FULL_SPEED,
    Address,
    Server,
    any_server,
    delete_label,
    free_port,
    private_server,
)

__all__ = [
    "FULL_SPEED",
    "Address",
    "Server",
    "ToolMissing",
    "any_server",
    "chosen_versions",
    "delete_label",
    "free_port",
    "private_server",
]
