"""The options of the queries, each declared once.

An option's name is that of the Python keyword that it sets. One that is not given is not passed,
so the defaults are the Python calls' own.
"""

from typing import Any

import click

from motifplug._cli.database import DATABASE_OPTIONS, TAG_OPTIONS
from motifplug._cli.files import FILE_OPTIONS, GRAPH_OPTIONS
from motifplug._cli.frame import Sections, Values
from motifplug._cli.parameters import flag, number_or_all, option

SOURCE = click.Argument(["source"])
SLOTS = click.Argument(["slots"], nargs=-1, required=True, metavar="SLOT...")

SIZE = option("--size", "N", "Fill this many slots, not all.", int)
GAPS = option("--gaps", "N", "The most nodes that fill no slot.  [default: 0]", int)
INCLUDE = option("--include", "KEY", "A node that the witness holds, or @FILE of them.", many=True)
MAX_COST = option("--max-cost", "COST", "The highest cost worth reporting.", float)
EDITS = (
    option("--substitute", "COST", "Of another color in a slot; inf forbids.  [default: 1]", float),
    option("--insert", "COST", "Of a further node.  [default: 1]", float),
    option("--delete", "COST", "Of an empty slot.  [default: 1]", float),
    MAX_COST,
)
ROLE_COSTS = (
    option("--role-cost", "FILE", "A table of node, color and a cost to add."),
    option(
        "--role-score", "COLUMN", "Of --colors, such as bitscore; prefer roles that score high."
    ),
)
UNIT = option("--unit", None, "What to count.  [default: sets]", click.Choice(["sets", "trees"]))
NULL_MODEL = (
    option("--samples", "N", "Random graphs to draw.  [default: 1000]", int),
    option(
        "--null", None, "What to shuffle.  [default: colors]", click.Choice(["colors", "edges"])
    ),
)

LISTING = (
    option("--limit", "N|all", "How many witnesses, best first.  [default: 1]", number_or_all),
    option("--max-overlap", "SHARE", "The most that a witness shares with an earlier one.", float),
)
EXCLUDE = option("--exclude", "KEY", "A node that no witness uses, or @FILE of them.", many=True)
TIMEOUT = option("--timeout", "SECONDS", "Stop, and report the best answer so far.", float)
PROGRESS = click.Option(
    ["--progress/--no-progress"], default=None, help="Show a bar.  [default: on a terminal]"
)
SEED = option("--seed", "N", "The same seed gives the same witnesses.  [default: fresh]", int)
THREADS = option("--threads", "N", "[default: the usable cores]", int)
METHOD = option("--method", "NAME", "The engine; a wrong name lists them.  [default: auto]")
RUN = (
    METHOD,
    option(
        "--error",
        "P",
        "Bound on the chance of a wrong 'absent'; 0 is exact.  [default: 1e-9]",
        float,
    ),
    SEED,
    TIMEOUT,
    THREADS,
    option("--scheduler", "ADDRESS", "Run on this Dask scheduler, such as tcp://localhost:8786."),
    PROGRESS,
)
DEVICE = option("--device", "NAME", "Where the sieve runs: cpu, cuda or cuda:N.  [default: cpu]")
RUN_WITH_DEVICE = (*RUN, DEVICE)

JSON = flag("--json", "Print the answer as JSON, and nothing else.")
EXPLAIN = flag("--explain", "Print the plan, and do not run it.")
WITNESS_OUTPUT = (
    JSON,
    click.Option(
        ["--output", "-o"],
        metavar="FILE",
        multiple=True,
        help="Write the witnesses (.tsv, .csv, .xlsx, .json), or the graph with them as columns "
        "for Cytoscape (.graphml). May be repeated.",
    ),
    option("--plot", "FILE", "Draw the first witness (.png, .svg, .pdf)."),
    *TAG_OPTIONS,
    EXPLAIN,
)
VALUE_OUTPUT = (JSON, EXPLAIN)
TABLE_OUTPUT = click.Option(
    ["--output", "-o"],
    metavar="FILE",
    multiple=True,
    help="Write the table (.tsv, .csv, .xlsx) in place of printing it. May be repeated.",
)
NODE_TABLE_OUTPUT = (
    JSON,
    TABLE_OUTPUT,
    option("--tag", "NAME", "Store the counts on the database's nodes, as properties."),
    EXPLAIN,
)
PER_NODE = flag("--per-node", "A table of how many hold each node, for --output or --tag too.")

# These reach the Python call just as they were parsed.
_PLAIN_KEYWORDS = (
    *("size", "gaps", "substitute", "insert", "delete", "max_cost", "unit", "samples", "null"),
    *(
        "induced",
        "distinct",
        "avoid_ends",
        "max_overlap",
        "method",
        "error",
        "seed",
        "timeout",
        "threads",
    ),
    *("device", "progress", "per_node"),
)


def sections(
    query: tuple[click.Option, ...],
    output: tuple[click.Option, ...] = WITNESS_OUTPUT,
    run: tuple[click.Option, ...] = RUN,
) -> Sections:
    return {
        "Query": query,
        "Output": output,
        "Graph": GRAPH_OPTIONS,
        "Run": run,
        "Files": [each for each in FILE_OPTIONS if each not in GRAPH_OPTIONS],
        "Neo4j": DATABASE_OPTIONS,
    }


def plain_keywords(values: Values) -> dict[str, Any]:
    keywords = {name: values[name] for name in _PLAIN_KEYWORDS if values.get(name) is not None}
    if values.get("limit") is not None:
        keywords["limit"] = None if values["limit"] == "all" else values["limit"]
    return keywords
