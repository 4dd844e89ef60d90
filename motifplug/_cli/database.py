"""A Neo4j address as the source of a command."""

import json
import os
import re
import sys
from typing import TYPE_CHECKING, Any

import click

import motifplug as mp
from motifplug._base.errors import InputError, SourceError
from motifplug._cli.frame import Values
from motifplug._cli.parameters import flag, is_given, option

if TYPE_CHECKING:
    from motifplug.adapters._neo4j import Neo4jGraph

CONNECTION_OPTIONS = (
    option("--user", "NAME", "The password is NEO4J_PASSWORD, or asked for.  [default: neo4j]"),
    option("--database", "NAME", "The database.  [default: the user's home database]"),
)
_SCOPE_OPTIONS = (
    option("--relationship", "TYPE", "The edges' type; by default any.", many=True),
    option("--where", "CYPHER", "A condition on the node n."),
    option("--edge-where", "CYPHER", "A condition on the relationship r."),
)
_VIA_OPTIONS = (
    option("--via-label", "LABEL", "The label that such a term must have.", many=True),
    option(
        "--via-direction",
        None,
        "Toward the term, or from it.  [default: out]",
        click.Choice(["out", "in", "both"]),
    ),
    option("--via-where", "CYPHER", "A condition on that relationship r and the term t."),
    option("--ancestors", "TYPE", "Leads to a term's parents, whose colors count.", many=True),
)
GRAPH_OPTIONS = (
    option("--label", "LABEL", "The nodes' label; by default any.", many=True),
    option("--key", "NAME", "The unique property that names a node.  [default: its element id]"),
    option("--label-key", "LABEL=NAME", "In place of --key, the one for this label.", many=True),
    *_SCOPE_OPTIONS,
    option("--nodes-query", "CYPHER", "Returns key and color, in place of a label."),
    option("--edges-query", "CYPHER", "Returns source, target and, if wanted, weight."),
    option("--param", "NAME=VALUE", "The value of $NAME, as JSON or else text.", many=True),
)
COLOR_OPTIONS = (
    flag("--color-by-label", "A node's labels are its colors."),
    option("--via", "TYPE", "Leads to terms, whose --color property colors a node.", many=True),
    *_VIA_OPTIONS,
)
DATABASE_OPTIONS = (*CONNECTION_OPTIONS, *GRAPH_OPTIONS, *COLOR_OPTIONS)
TAG_OPTIONS = (
    option("--tag", "NAME", "Store the result in the database, replacing what the tag held."),
    flag("--no-mark", "With --tag, put no MotifHit label and no motif_tags on your data."),
    flag("--no-matches", "With --tag, add no MotifMatch node, and so no relationship."),
)


def is_address(source: str) -> bool:
    """Browser's address counts too, so that the mistake can be explained."""
    return bool(re.match(r"(bolt|neo4j)[\w+]*://|https?://[^/]*:747[34]", source, re.IGNORECASE))


def open_database(address: str, values: Values, auth: Any = None) -> "Neo4jGraph":
    """The graph that the options select, for the caller to close."""
    from motifplug.adapters._neo4j import Neo4jGraph

    if values.get("tag") is None:
        _refuse_any(values, TAG_OPTIONS, "goes with --tag")
    keys = dict(_pair("--label-key", "LABEL=NAME", text) for text in values.get("label_key") or ())
    if keys and values.get("key") is not None:
        raise InputError("give either --key or --label-key")
    shared: dict[str, Any] = {
        "database": values.get("database"),
        "label": values.get("label") or None,
        "key": keys or values.get("key"),
        "cache": False,  # a command asks one question
        "directed": bool(values.get("directed")),
        "parameters": dict(map(_parameter, values.get("param") or ())),
    }
    nodes, edges = values.get("nodes_query"), values.get("edges_query")
    if nodes is None and edges is None:
        shared |= {str(each.name): values.get(str(each.name)) or None for each in _SCOPE_OPTIONS}
        return Neo4jGraph(address, auth or login(address, values), **shared)
    if nodes is None or edges is None:
        raise InputError("--nodes-query and --edges-query go together")
    _refuse_any(values, _SCOPE_OPTIONS, "has no effect beside --nodes-query; put it there")
    return Neo4jGraph.from_cypher(
        address, nodes, edges, auth=auth or login(address, values), **shared
    )


def database_color(values: Values) -> object:
    """The `color` argument that the options stand for; None if they name no colors."""
    name, via = values.get("color"), values.get("via")
    if values.get("color_by_label") and (name is not None or via):
        raise InputError("give only one source of colors: --color-by-label, or --color")
    if not via:
        _refuse_any(values, _VIA_OPTIONS, "goes with --via")
        return mp.LABELS if values.get("color_by_label") else name
    if name is None:
        raise InputError("--via needs --color, the property of a term that is the color")
    return mp.Via(
        via,
        name,
        label=values.get("via_label") or None,
        direction=values.get("via_direction") or "out",
        where=values.get("via_where"),
        ancestors=values.get("ancestors") or None,
    )


def tag_result(graph: "Neo4jGraph", result: Any, values: Values) -> None:
    """Store a result or a batch, if asked. The notice goes to standard error, apart from --json."""
    from motifplug.adapters._neo4j.stored_runs import browser_query

    if (tag := values.get("tag")) is None:
        return
    mark, matches = not values.get("no_mark"), not values.get("no_matches")
    mp.annotate(graph, result, tag, mark=mark, matches=matches)
    if not any(result.results.values() if isinstance(result, mp.BatchResult) else [result]):
        notice = "It has no witness to show."
    elif mark or matches:
        # The rows of an edges query name no relationship that could be marked.
        by_marks = mark and not (matches and values.get("edges_query"))
        notice = f"To see it, run this in Neo4j Browser:\n\n{browser_query(tag, by_marks=by_marks)}"
    else:
        notice = "Only its MotifRun node was written."
    click.echo(f"Stored the result under the tag {tag!r}. {notice}", err=True)


def _refuse_any(values: Values, options: tuple[click.Option, ...], reason: str) -> None:
    for each in options:
        if is_given(values.get(str(each.name))):
            raise InputError(f"{each.opts[0]} {reason}")


def _pair(option: str, form: str, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{option} takes {form}, not {text!r}")
    return name, value


def _parameter(text: str) -> tuple[str, object]:
    name, value = _pair("--param", "NAME=VALUE", text)
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def login(address: str, values: Values) -> tuple[str, str] | None:
    """Only a server that answers, and wants a password, is worth a prompt."""
    from motifplug.adapters._neo4j.failures import LoginRefused

    user = values.get("user") or os.environ.get("NEO4J_USERNAME") or "neo4j"
    if password := os.environ.get("NEO4J_PASSWORD"):
        return user, password
    try:
        with mp.Neo4jGraph(address) as anonymous:
            mp.tags(anonymous)
    except LoginRefused:
        if not sys.stdin.isatty():
            raise SourceError("the database wants a password; set NEO4J_PASSWORD") from None
        return user, click.prompt(f"Neo4j password for {user}", hide_input=True, err=True)
    return None
