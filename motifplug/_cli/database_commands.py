"""The commands that list tags, clear them, and load files into Neo4j."""

import json
import shlex

import click

import motifplug as mp
from motifplug._base.errors import InputError, suggest, warn
from motifplug._cli import files
from motifplug._cli.database import CONNECTION_OPTIONS, is_address, open_database
from motifplug._cli.frame import Status, Values, command
from motifplug._cli.parameters import flag, option

_ADDRESS = click.Argument(["address"])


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


COMMANDS = (tags, clear, import_files)
