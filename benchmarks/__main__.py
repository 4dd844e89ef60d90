"""python -m benchmarks [TOPIC ...]: measure, print, and rewrite benchmarks/results."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import click

from benchmarks import report
from benchmarks.harness import Settings

TOPICS = [
    "reference",
    "sieve",
    "gpu",
    "cluster",
    "complexes",
    "trees",
    "cliffs",
    "subgraphs",
    "modules",
    "listing",
    "subgraph_cliffs",
    "census",
    "neo4j_server",
    "neo4j_writes",
    "plugin",
    "reading",
    "extremes",
    "releases",
]
EXISTING_PATH = click.Path(exists=True, path_type=Path, resolve_path=True)


@click.command()
@click.argument("topics", nargs=-1, type=click.Choice(TOPICS))
@click.option("--quick", is_flag=True, help="Tiny inputs; print only.")
@click.option("--full", is_flag=True, help="Every instance, however long the peers take.")
@click.option(
    "--data", type=click.Path(path_type=Path), default=Settings.data, help="The real networks."
)
@click.option(
    "--reference", type=EXISTING_PATH, help="A folder with a build of pkaski/motif-search."
)
@click.option("--glasgow", type=EXISTING_PATH, help="The Glasgow Subgraph Solver's program.")
@click.option(
    "--solnon", type=EXISTING_PATH, help="Lists Solnon's pairs, a pattern and a host on each line."
)
def main(topics: tuple[str, ...], **options: Any) -> None:
    settings = Settings(**options)
    for topic in topics or TOPICS:
        # What an earlier topic left in memory would count against this one, and slow its forks.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            click.echo(fresh.submit(report.run_topic, topic, settings).result())


if __name__ == "__main__":
    main()
