"""The `motifplug` command.

So that `--help` starts at once, the modules that declare commands import only Click. What needs
NumPy is in `answering` and `source`, and is imported when a command runs.
"""

import click

import motifplug
from motifplug._cli import (
    batch,
    census_commands,
    database_commands,
    info,
    module_commands,
    motif_commands,
    pattern_commands,
)
from motifplug._cli.frame import Group
from motifplug._cli.plugin import plugin

main = Group(
    "motifplug",
    sections={
        "Motifs: colors connected in any way": (*motif_commands.COMMANDS, batch.batch),
        "Trees, paths and patterns": pattern_commands.COMMANDS,
        "Modules: trees that join many nodes": module_commands.COMMANDS,
        "All small subgraphs at once": census_commands.COMMANDS,
        "Neo4j": (*database_commands.COMMANDS, plugin),
        "Other": (info.info,),
    },
    help="""Motif, tree and subgraph queries on a network file or a Neo4j database.

    \b
    motifplug find edges.tsv --colors nodes.tsv kinase=2 scaffold --gaps 1
    """,
    epilog="Exit status: 0 found, 1 absent, 2 bad input or source, 3 timeout.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
click.version_option(motifplug.__version__, message="motifplug %(version)s")(main)
