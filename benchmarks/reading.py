"""Getting a graph in: reading a large table, pulling from igraph and NetworkX, and starting up."""

import functools
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    fastest,
    format_ratio,
    measure,
    require_agreement,
)
from motifplug import read_graph
from motifplug._base.limits import format_bytes
from motifplug._model.colored_graph import data_of

TABLE_RATIO = 1.5
PULL_RATIO = 2
START_SECONDS = 0.3


def run(settings: Settings) -> list[Section]:
    return [
        tables(100_000 if settings.quick else 10_000_000),
        pulls(10_000 if settings.quick else 1_000_000),
        start_up(),
    ]


def tables(rows: int) -> Section:
    section = Section(
        "Reading an edge table",
        f"A file of {rows:,} rows, read by `read_graph` into a graph with numbered nodes, and by "
        f"`read_csv` of pandas {pd.__version__}, with its defaults, into a DataFrame. Each call "
        "runs in a fresh process with its imports done; the time is the best of three, and memory "
        "is the peak above the start. pandas reads names that are numbers as integers, "
        "while `read_graph` keeps them as text. `read_csv` does not number the nodes, which costs "
        "a cache miss a cell where there are many names; the last column adds `pd.factorize`.",
        ("table", "read_graph", "read_csv", "ratio", "its memory", "read_csv's", "ratio"),
    )
    section.columns = (*section.columns, "read_csv and factorize")
    for name, make, delimiter in (
        ("STRING links, with a score", _string_links, " "),
        (f"{rows // 10:,} text names", _named_edges, "\t"),
        (f"{rows // 10:,} numbers as names", _numbered_edges, "\t"),
    ):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "edges.txt")
            measure(functools.partial(_write, make, rows, path, delimiter))
            ours = _best_process(functools.partial(_read_graph, path))
            theirs = _best_process(functools.partial(_read_csv, path, delimiter))
            numbered = measure(functools.partial(_read_and_number, path, delimiter))
        require_agreement(name, ours.value, theirs.value)
        time, memory = ours.seconds / theirs.seconds, ours.extra_memory / theirs.extra_memory
        memories = (format_bytes(m.extra_memory) for m in (ours, theirs))
        section.rows.append(
            (name, ours, theirs, format_ratio(time), *memories, format_ratio(memory), numbered)
        )
        section.targets.append(
            Target(
                f"{name}: within {TABLE_RATIO} times read_csv, in time and memory",
                f"{format_ratio(time)} and {format_ratio(memory)}",
                max(time, memory) <= TABLE_RATIO,
            )
        )
    return section


def _best_process(call: Callable[[], Any]) -> Measurement:
    return fastest(measure(call) for _ in range(3))


def _random_ends(nodes: int, edges: int) -> Any:
    return np.random.default_rng(0).integers(nodes, size=(2, edges))


def _string_links(rows: int) -> pa.Table:
    names = pa.array([f"9606.ENSP{node:011}" for node in range(20_000)])
    sources, targets = _random_ends(len(names), rows)
    columns = [names.take(np.sort(sources)), names.take(targets), 150 + sources % 850]
    return pa.table(columns, names=["protein1", "protein2", "combined_score"])


def _named_edges(rows: int) -> pa.Table:
    names = pa.array([f"P{node}" for node in range(rows // 10)])
    return pa.table(list(map(names.take, _random_ends(len(names), rows))), ["source", "target"])


def _numbered_edges(rows: int) -> pa.Table:
    return pa.table(list(_random_ends(rows // 10, rows)), ["source", "target"])


def _write(make: Callable[[int], pa.Table], rows: int, path: Path, delimiter: str) -> None:
    table = make(rows)
    options = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=delimiter, quoting_style="none"
    )
    with path.open("wb") as file:
        file.write(f"{delimiter.join(table.column_names)}\n".encode())
        pyarrow.csv.write_csv(table, file, options)


def _spot_checks(rows: int) -> range:
    return range(0, rows, rows // 100)


def _read_graph(path: Path) -> tuple[int, list[str]]:
    data = data_of(read_graph(path))
    rows = len(data.targets)
    return rows, [str(data.keys[data.targets[row]]) for row in _spot_checks(rows)]


def _read_csv(path: Path, delimiter: str) -> tuple[int, list[str]]:
    targets = pd.read_csv(path, sep=delimiter).iloc[:, 1]
    return len(targets), [str(targets.iat[row]) for row in _spot_checks(len(targets))]


def _read_and_number(path: Path, delimiter: str) -> int:
    frame = pd.read_csv(path, sep=delimiter)
    return len(pd.factorize(pd.concat([frame.iloc[:, 0], frame.iloc[:, 1]]))[1])


def pulls(edges: int) -> Section:
    nodes = edges // 10
    section = Section(
        "Pulling from igraph and NetworkX",
        f"A random graph of {nodes:,} colored nodes and {edges:,} edges: `pull` against the "
        "library's own listing of the edges, as in the second column. Best of three.",
        ("source", "listing", "pull", "listing's time", "ratio"),
    )
    source = igraph.Graph(nodes, _distinct_pairs(nodes, edges))
    source.vs["color"] = [f"c{node % 30}" for node in range(nodes)]
    source.es["cost"] = np.random.default_rng(0).random(edges).tolist()
    _compare(section, "igraph", source, None, "g.get_edgelist()", source.get_edgelist)
    listing = "g.get_edgelist(), g.es['cost']"
    _compare(section, "igraph", source, "cost", listing, lambda: _with_costs(source))

    graph = nx.Graph()
    names = [f"P{node}" for node in range(nodes)]
    graph.add_nodes_from((n, {"color": c}) for n, c in zip(names, source.vs["color"], strict=True))
    graph.add_edges_from(
        (names[u], names[v], {"cost": cost})
        for (u, v), cost in zip(source.get_edgelist(), source.es["cost"], strict=True)
    )
    _compare(section, "NetworkX", graph, None, "list(g.edges)", lambda: list(graph.edges))
    listing = "list(g.edges(data='cost'))"
    _compare(section, "NetworkX", graph, "cost", listing, lambda: list(graph.edges(data="cost")))
    return section


def _distinct_pairs(nodes: int, edges: int) -> list[list[int]]:
    low, high = np.sort(_random_ends(nodes, 2 * edges), axis=0)
    distinct = np.unique((low * nodes + high)[low != high])
    chosen = np.random.default_rng(0).permutation(distinct)[:edges]
    return np.column_stack(np.divmod(chosen, nodes)).tolist()


def _with_costs(graph: igraph.Graph) -> list[Any]:
    listed, _ = graph.get_edgelist(), graph.es["cost"]
    return listed


def _compare(
    section: Section,
    library: str,
    graph: Any,
    weight: str | None,
    spelled: str,
    listing: Callable[[], list[Any]],
) -> None:
    theirs = best_of(lambda: len(listing()), repeats=3, patience=5)
    ours = best_of(lambda: mp.pull(graph, weight=weight), repeats=3, patience=5)
    name = f"{library}, with weights" if weight else library
    require_agreement(name, ours.value.number_of_edges(), theirs.value)
    ratio = ours.seconds / theirs.seconds
    section.rows.append((name, f"`{spelled}`", ours, theirs, format_ratio(ratio)))
    claim = f"{name}: at most {PULL_RATIO} times the library's listing"
    section.targets.append(Target(claim, format_ratio(ratio), ratio <= PULL_RATIO))


def start_up() -> Section:
    def timed(*command: object) -> Measurement:
        arguments = list(map(str, command))
        return best_of(lambda: subprocess.run(arguments, check=True, capture_output=True), 5, 5)

    ours = timed(Path(sys.executable).with_name("motifplug"), "--help")
    return Section(
        "Starting the command line",
        "The whole process, best of five.",
        ("command", "time"),
        [("`motifplug --help`", ours), ("`python -c pass`", timed(sys.executable, "-c", "pass"))],
        [Target(f"`--help` in under {START_SECONDS} s", str(ours), ours.seconds < START_SECONDS)],
    )
