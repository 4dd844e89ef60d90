"""The commands that list, check, refresh and clear tags, and load files into Neo4j."""

import json
import shlex
from typing import Any

import click

import motifplug as mp
from motifplug._base.errors import InputError, suggest, warn
from motifplug._cli import database, files
from motifplug._cli import options as o
from motifplug._cli.database import CONNECTION_OPTIONS, is_address, open_database
from motifplug._cli.frame import Status, Values, command, status_of
from motifplug._cli.parameters import flag, is_given, option

_ADDRESS = click.Argument(["address"])
_TAG = click.Argument(["stored"], metavar="TAG")
_SCOPE = (*database.GRAPH_OPTIONS, flag("--directed", "The relationships' direction counts."))
_NAMES_ONLY = ("label", "relationship", "key", "directed")
_STORED_OPTIONS = {
    "Options": (*CONNECTION_OPTIONS, o.TIMEOUT, o.JSON),
    "The graph; by default the tag's, if that needs no Cypher": _SCOPE,
    "The colors, if the tag does not hold their source": (
        option("--color", "NAME", "The property that holds the colors."),
        *database.COLOR_OPTIONS,
    ),
}


@command(
    "tags", [_ADDRESS], {"Options": (*CONNECTION_OPTIONS, flag("--json", "Print a JSON list."))}
)
def tags(values: Values) -> Status:
    """List the tags that a database holds."""
    with open_database(values["address"], values) as graph:
        present = mp.tags(graph)
    for line in [json.dumps(present)] if values["json"] else present:
        click.echo(line)
    return Status.FOUND


@command("check", [_ADDRESS, _TAG], _STORED_OPTIONS)
def check(values: Values) -> Status:
    """Tell whether a tag's answer still holds, and name what has changed.

    The exit status is 0 if it holds, and 1 if not.
    """
    problems = _ask_of_tag(mp.check, values).problems
    report = {"holds": not problems, "problems": problems}
    click.echo(json.dumps(report) if values["json"] else "\n".join(problems) or "holds")
    return Status.ABSENT if problems else Status.FOUND


@command("refresh", [_ADDRESS, _TAG], _STORED_OPTIONS)
def refresh(values: Values) -> Status:
    """Ask a tag's query again, and store the new answer."""
    answer = _ask_of_tag(mp.refresh, values)
    click.echo(json.dumps(answer.to_dict()) if values["json"] else repr(answer))
    return status_of([answer.status] if isinstance(answer, mp.Result) else answer.statuses.values())


def _ask_of_tag(call: Any, values: Values) -> Any:
    address, tag = values["address"], values["stored"]
    given = {"color": database.database_color(values), "timeout": values["timeout"]}
    login = database.login(address, values)
    if not any(is_given(values[str(each.name)]) for each in _SCOPE):
        with mp.Neo4jGraph(address, login, values["database"]) as graph:
            values = {**values, **_scope_of(graph, tag)}
    with open_database(address, values, login) as graph:
        return call(
            graph, tag, **{name: value for name, value in given.items() if value is not None}
        )


def _scope_of(graph: Any, tag: str) -> dict[str, Any]:
    """The options that the tag was made with. Cypher from the database is never run."""
    from motifplug.adapters._storing.store import store_for

    scope = store_for(graph).load(graph, tag).get("query", {}).get("scope")
    if not isinstance(scope, dict) or scope.keys() - _NAMES_ONLY:
        raise InputError(
            f"the tag {tag!r} does not name its graph by labels, types and keys alone; give the "
            "options that chose it, such as --label, --key and --where"
        )
    return {name: scope.get(name) for name in _NAMES_ONLY}


@command(
    "clear",
    [_ADDRESS, click.Argument(["tags"], metavar="[TAG]...", nargs=-1)],
    {"Options": (*CONNECTION_OPTIONS, option("--tag", "NAME", "The same as TAG.", many=True))},
)
def clear(values: Values) -> Status:
    """Remove tags from a database, with all that was written for them."""
    names = dict.fromkeys([*values["tags"], *values["tag"]])
    if not names:
        raise InputError("name a tag to clear; `motifplug tags` lists them")
    with open_database(values["address"], values) as graph:
        present = mp.tags(graph)
        for tag in names:
            mp.clear(graph, tag)
            if tag not in present:
                warn(f"the database has no tag {tag!r}{suggest(tag, present)}")
    return Status.FOUND


@command(
    "import",
    [click.Argument(["edges"]), _ADDRESS],
    {
        "Neo4j": (
            *CONNECTION_OPTIONS,
            option("--label", "LABEL", "A label that no node has yet.  [default: Protein]"),
            option("--relationship", "TYPE", "The edges' type.  [default: INTERACTS]"),
            option("--key", "NAME", "The property for the nodes' keys.  [default: name]"),
        ),
        "Files": [each for each in files.FILE_OPTIONS if each.name != "display"],
    },
)
def import_files(values: Values) -> Status:
    """Load a network and its colors from files into a database.

    The other columns of the edges become properties of the relationships. Existing data is never
    changed, and the graph appears whole or not at all.
    """
    from motifplug._model.colored_graph import data_of
    from motifplug.adapters._neo4j.importing import import_graph

    path, address = values["edges"], values["address"]
    if is_address(path):
        path, address = address, path
    data = data_of(files.read_source(path, {**values, "key": None}))
    names = {
        "label": values["label"] or "Protein",
        "relationship": values["relationship"] or "INTERACTS",
        # A GraphML file may have names of its own, beside the keys.
        "key": values["key"] or ("name" if data.names is None else "id"),
    }
    color = "color" if values["color"] is None or values["color"].isdecimal() else values["color"]
    with open_database(address, {**values, **names}) as graph:
        import_graph(graph, data, color)

    names |= {"color": color} if data.colors is not None else {}
    words = [word for name, value in names.items() for word in (f"--{name}", value)]
    words += ["--directed"] if data.directed else []
    click.echo(
        f"Loaded {data.node_count:,} nodes and {len(data.sources):,} relationships. "
        f"Query them with:\n{shlex.join(words)}"
    )
    return Status.FOUND


COMMANDS = (tags, check, refresh, clear, import_files)
