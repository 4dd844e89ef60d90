"""The `plugin` command."""

from pathlib import Path

import click

from motifplug._cli.frame import Status, Values, command

_ARGUMENTS = [
    click.Argument(["action"], type=click.Choice(["install"]), metavar="install"),
    click.Argument(["neo4j_home"], type=click.Path(exists=True, file_okay=False, path_type=Path)),
]
_OPTIONS = [
    click.Option(
        ["--plugins"],
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="The server's folder of plugins, if its home's conf/neo4j.conf does not tell.",
    ),
    click.Option(
        ["--memory"],
        metavar="SIZE",
        help="The memory limit, such as 8G. Projections may fill half of it.",
    ),
]


@command("plugin", _ARGUMENTS, {"Options": _OPTIONS})
def plugin(values: Values) -> Status:
    """Install the procedures, for CALL motifplug.findMotif(...) in Cypher.

    It needs a JDK. The server will start the Python that runs this command.
    """
    from motifplug._base.limits import parse_size
    from motifplug._plugin.installing import install
    from motifplug.adapters._neo4j.writing import CREATE_CONSTRAINT

    if values["memory"] is not None:
        parse_size("--memory", values["memory"])
    jar = install(values["neo4j_home"], values["plugins"], values["memory"])
    click.echo(f"""Wrote {jar}. Next:

1. If neo4j.conf sets dbms.security.procedures.allowlist, add motifplug.* to it.
2. Restart the server. Its user must be able to run this Python.
3. Try it: CALL motifplug.list()
4. To store tags, run this once in each database:
   {CREATE_CONSTRAINT}

Install again after upgrading motifplug or Neo4j. To uninstall, delete the jar.""")
    return Status.FOUND
