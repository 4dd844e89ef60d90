"""The procedures, their arguments and their columns. A query joins with one line of QUERIES."""

import re
from collections.abc import Mapping
from typing import NamedTuple

# Columns, with their types in Java. A count is text if it does not fit 64 bits.
_NOTED = {"warnings": "List<String>"}
COLUMNS: Mapping[str, Mapping[str, str]] = {
    "witnesses": {
        "rank": "Long",
        "cost": "Number",
        "nodes": "List<Node>",
        "relationships": "List<Relationship>",
        "roles": "List<Object>",
        "complete": "Boolean",
        "errorBound": "Double",
        "lowerBound": "Number",
        "status": "String",
        "method": "String",
        "seed": "Long",
        **_NOTED,
    },
    "values": {"node": "Node", "value": "Object", **_NOTED},
    "counts": {"count": "Object", "node": "Node", "value": "Object", **_NOTED},
    "significance": {
        "observed": "Object",
        **dict.fromkeys(("mean", "std", "zScore", "pOver", "pUnder"), "Number"),
        **dict.fromkeys(("samples", "seed"), "Long"),
        **_NOTED,
    },
    "classes": {
        "pattern": "Map<String, Object>",
        "text": "String",
        "count": "Object",
        **dict.fromkeys(("mean", "std", "zScore", "pOver", "pUnder", "qOver", "qUnder"), "Number"),
        "seed": "Long",
        **_NOTED,
    },
    "projections": {
        "name": "String",
        **dict.fromkeys(("nodeCount", "relationshipCount", "bytes"), "Long"),
        "configuration": "Map<String, Object>",
        **_NOTED,
    },
    "tags": {"tag": "String"},
}
_STORABLE = ("witnesses", "values")


class Procedure(NamedTuple):
    """`function` is the name in Python. A last argument "options" may be left out."""

    function: str
    arguments: tuple[str, ...]
    rows: str
    description: str
    writes: bool = False


def _query(function: str, argument: str | None, rows: str, description: str) -> Procedure:
    return Procedure(function, ("graph", *filter(None, [argument]), "options"), rows, description)


QUERIES = (
    _query("find_motif", "motif", "witnesses", "Connected nodes with these colors."),
    _query("max_motif", "motif", "witnesses", "The largest part of a motif that occurs."),
    _query("closest_motif", "motif", "witnesses", "The occurrence that needs the fewest edits."),
    _query("lightest_motif", "motif", "witnesses", "The occurrence of least weight."),
    _query("min_components", "motif", "witnesses", "A motif in the fewest connected pieces."),
    _query("motif_nodes", "motif", "values", "The nodes that are in some occurrence."),
    _query("count_motif", "motif", "counts", "How often a motif occurs."),
    _query("motif_significance", "motif", "significance", "A motif's count beside chance."),
    _query("find_path", "k", "witnesses", "A simple path of k nodes, or with these colors."),
    _query("find_tree", "pattern", "witnesses", "A copy of a tree."),
    _query("find_subgraph", "pattern", "witnesses", "A copy of a pattern."),
    _query("count_subgraphs", "pattern", "counts", "How many mappings a pattern has."),
    _query("internal_out_tree", "k", "witnesses", "An out-tree with k internal nodes."),
    _query("internal_out_branching", None, "witnesses", "A spanning out-tree with few leaves."),
    _query("steiner_tree", "terminals", "witnesses", "The lightest tree that holds these nodes."),
    _query("prize_tree", "prizes", "witnesses", "The tree that best trades costs for prizes."),
    _query("heaviest_subgraph", "score", "witnesses", "The connected nodes of highest score."),
    _query("census", "size", "classes", "The connected subgraphs of one size, by class."),
    _query("orbit_counts", None, "values", "For each node, its counts of graphlet orbits."),
)
_UPKEEP = (
    Procedure("project", ("name", "options"), "projections", "Read a graph into memory."),
    Procedure("list", (), "projections", "Your projections of this database."),
    Procedure("drop", ("name",), "projections", "Free a projection."),
    Procedure("tags", (), "tags", "The tags that are stored in this database."),
    Procedure("clear", ("tag",), "tags", "Remove a tag, and all that it wrote.", writes=True),
)


def camel_case(name: str) -> str:
    return re.sub(r"_(.)", lambda match: match[1].upper(), name)


# By the name that follows "motifplug." in Cypher.
PROCEDURES = {camel_case(each.function): each for each in (*_UPKEEP, *QUERIES)} | {
    f"{camel_case(query.function)}.write": query._replace(
        writes=True, description=f"{query.description} Stores the answer under the option tag."
    )
    for query in QUERIES
    if query.rows in _STORABLE
}
