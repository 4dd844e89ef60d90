"""Listing a pattern's copies, beside counting them and beside another build."""

import functools
import os
from pathlib import Path

import networkx as nx

import motifplug as mp
from benchmarks.harness import (
    Section,
    Settings,
    Target,
    best_of,
    format_ratio,
    read_rows,
    require_agreement,
)
from benchmarks.release_workloads import Workload
from benchmarks.releases import started

PATTERNS = {
    "bi-fan": nx.DiGraph(["ax", "ay", "bx", "by"]),
    "cycle of 4": nx.cycle_graph(4, nx.DiGraph),
    "two sources of one target": nx.DiGraph(["ax", "bx"]),
}
LEAST_GAIN = 10


def table_of(graph: mp.ColoredGraph, pattern: nx.DiGraph) -> int:
    result = mp.find_subgraph(graph, pattern, distinct="copies", limit=None, threads=1)
    return len(result.to_pandas(wide=True))


def run(settings: Settings) -> list[Section]:
    if not (settings.data / "signalling").is_dir():
        return []
    edges = [(row[0], row[1]) for row in read_rows(settings, "signalling/edges.tsv")]
    host = (edges[: 2000 if settings.quick else None], {}, None, True)
    graph, release = mp.ColoredGraph.from_edges(*host), os.environ.get("MOTIFPLUG_RELEASE")
    section = Section(
        "Listing the copies of a pattern",
        "In OmniPath's signalling network, on one thread. Listing is `find_subgraph` with "
        '`distinct="copies"` and `limit=None`, and then `to_pandas(wide=True)`; the best of up to '
        "three calls. The other build, which `MOTIFPLUG_RELEASE` names, lists all mappings once "
        "and makes no table.",
        ["pattern", "copies", "count", "list and table", *["other build", "ratio"] * bool(release)],
    )
    for name, pattern in PATTERNS.items():
        count = functools.partial(mp.count_subgraphs, graph, pattern, distinct="copies", threads=1)
        counted = best_of(count)
        listed = best_of(functools.partial(table_of, graph, pattern), repeats=3, patience=3)
        require_agreement(name, counted.value, listed.value)
        section.rows.append(row := [name, f"{listed.value:,}", counted, listed])
        if release:
            with started(Path(release).resolve()) as other:
                old = other(Workload("find_subgraph", host, (pattern,), {"limit": None}), "")
            gain = old.seconds / listed.seconds
            row += [old, format_ratio(gain)]
            if name == "bi-fan":
                claim = "The bi-fans are listed in a tenth of the first release's time"
                section.targets.append(Target(claim, format_ratio(gain), gain >= LEAST_GAIN))
    return [section]
