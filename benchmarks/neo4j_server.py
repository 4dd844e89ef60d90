"""Pulling from a real Neo4j server, and motifs beside Cypher on that server."""

import os
import random
import secrets
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import neo4j
import numpy as np

import motifplug as mp
from benchmarks.cypher_motifs import CypherSearch
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    fastest,
    format_ratio,
    format_seconds,
    measure,
    require_agreement,
)
from motifplug._base.limits import format_bytes
from motifplug._model.colored_graph import data_of
from motifplug.adapters._neo4j.importing import import_graph
from tools.neo4j_server import FULL_SPEED, Address, any_server, delete_label

# A relationship takes 8 bytes in the arrays. The rest pays for the keys and for joining batches.
MOST_BYTES_PER_RELATIONSHIP = 80
MOST_EXTRA_SECONDS = 0.003
CYPHER_CAP_SECONDS = 2


def run(settings: Settings) -> list[Section]:
    with any_server(FULL_SPEED) as server, server.driver() as driver:
        return [pulling(server, driver, settings), motifs(driver, settings)]


@contextmanager
def loaded(driver: neo4j.Driver, graph: mp.ColoredGraph) -> Iterator[str]:
    """The new label under which the graph is in the database."""
    label = f"Benchmark{secrets.token_hex(4)}"
    import_graph(opened(driver, label), data_of(graph))
    try:
        yield label
    finally:
        if os.environ.get("NEO4J_URI"):
            delete_label(driver, label)


def opened(driver: neo4j.Driver, label: str) -> mp.Neo4jGraph:
    return mp.Neo4jGraph(driver, label=label, relationship="INTERACTS", key="name")


def named(ends: np.ndarray, colors: Sequence[str]) -> mp.ColoredGraph:
    data = data_of(mp.ColoredGraph.from_edges(ends, colors))
    return mp.ColoredGraph(data.replaced(keys=[f"protein{node:06}" for node in range(len(colors))]))


def pulling(server: Address, driver: neo4j.Driver, settings: Settings) -> Section:
    edges = 10_000 if settings.quick else 1_000_000 if settings.full else 300_000
    nodes, rng = edges // 10, np.random.default_rng(1)
    graph = named(rng.integers(nodes, size=(edges, 2)), [f"c{node % 30}" for node in range(nodes)])

    def checksum(keys: Sequence[str], sources: np.ndarray, targets: np.ndarray) -> tuple[int, int]:
        numbers = np.array([int(key.removeprefix("protein")) for key in keys])
        return len(sources), int((numbers[sources] + 1) @ (numbers[targets] + 2))

    def by_pull() -> tuple[Sequence[str], np.ndarray, np.ndarray]:
        with server.driver() as own:
            data = data_of(mp.pull(opened(own, label)))
        return data.keys, data.sources, data.targets

    def by_record() -> tuple[Sequence[str], np.ndarray, np.ndarray]:
        index, ends = {}, array("i")
        query = f"MATCH (a:{label})-[:INTERACTS]->(b:{label}) RETURN a.name, b.name"
        with server.driver() as own, own.session() as session:
            for source, target in session.run(query):
                ends.append(index.setdefault(source, len(index)))
                ends.append(index.setdefault(target, len(index)))
        return list(index), np.asarray(ends[0::2]), np.asarray(ends[1::2])

    with loaded(driver, graph) as label:
        measure(by_pull)  # fills the server's caches, for both
        ours, theirs = measure(by_pull), measure(by_record)
    require_agreement("the edges", checksum(*ours.value), checksum(*theirs.value))
    ratio, per_edge = theirs.seconds / ours.seconds, ours.extra_memory / edges
    return Section(
        "Pulling from Neo4j",
        f"A random graph of {nodes:,} nodes and {edges:,} relationships, on "
        f"{driver.get_server_info().agent} on the same machine, with driver {neo4j.__version__}. "
        "`pull` also reads the colors and checks the keys. The peer streams the two keys of each "
        "relationship into arrays. Memory is the client's peak above its start.",
        ["reader", "time", "memory"],
        [
            ["`mp.pull`", ours, format_bytes(ours.extra_memory)],
            ["one record per relationship", theirs, format_bytes(theirs.extra_memory)],
        ],
        [
            Target(
                "at least 5x as fast as a record per relationship", format_ratio(ratio), ratio >= 5
            ),
            Target(
                f"memory proportional to the arrays: at most {MOST_BYTES_PER_RELATIONSHIP} bytes "
                "per relationship, keys included",
                f"{per_edge:.0f} bytes",
                per_edge <= MOST_BYTES_PER_RELATIONSHIP,
            ),
        ],
    )


def band(nodes: int) -> mp.ColoredGraph:
    """Edges join near numbers only, so "west" and "east" are more than 20 steps apart."""
    rng = np.random.default_rng(2)
    sources = np.repeat(np.arange(nodes), 20)
    targets = sources + rng.integers(1, nodes // 40, len(sources))
    colors = [f"c{color}" for color in rng.integers(16, size=nodes)]
    for node in range(0, nodes // 4, 16):
        colors[node], colors[-1 - node] = "west", "east"
    return named(np.column_stack([sources, targets])[targets < nodes], colors)


def band_motifs(size: int) -> list[list[str]]:
    common = [f"c{color}" for color in range(size)]
    return [["west", *common[1:]], ["west", "east", *common[2:]]]


def drawn_motifs(graph: mp.ColoredGraph, size: int) -> list[list[str]]:
    """The first present and the first absent one among random sets of the graph's colors."""
    rng, palette = random.Random(size), sorted(data_of(graph).colors.palette)
    first: dict[str, list[str]] = {}
    while len(first) < 2:
        motif = rng.sample(palette, size)
        first.setdefault(mp.find_motif(graph, motif, seed=1).status, motif)
    return [first["found"], first["absent"]]


def motifs(driver: neo4j.Driver, settings: Settings) -> Section:
    sizes = [4] if settings.quick else range(4, 8)
    cap = 300 if settings.full else CYPHER_CAP_SECONDS
    cases = {"band": (band(1000 if settings.quick else 8000), band_motifs)}
    if not settings.quick and (folder := settings.data / "human").is_dir():
        human = mp.read_graph(folder / "edges.tsv", folder / "nodes.tsv")
        cases["human"] = (human, lambda size: drawn_motifs(human, size))
    section = Section(
        "Motifs beside Cypher",
        "End to end on one server: `find_motif` on a `Neo4jGraph` and on the pulled graph, in "
        "turns. The first query is that of a new `Neo4jGraph`; the second reads the whole graph, "
        "and each later one only asks whether the database has changed. Times are the best of 3 "
        "for the first, one run for the second, and the best of 30 for the rest. The peer is the "
        "search of benchmarks/cypher_motifs.py (one pattern per rooted tree shape, from the "
        f"rarest color, pruned at every step), which is stopped after {cap} s. Cypher is given a "
        "label for each slot and its query plans for free. *band* is built so that an absence "
        "has no local cause: 8,000 nodes with 40 neighbors among near numbers, 16 common "
        "colors, and two rarer ones that lie far apart. *human* is BioGRID with 30 Gene "
        "Ontology functions, and its motifs are the first present and the first absent among "
        "random draws. There, absent motifs hold a color with hardly any neighbors, which "
        "Cypher refutes in its first step.",
        [
            "graph",
            "slots",
            "answer",
            "first query",
            "second",
            "from the third on",
            "pulled graph",
            "Cypher",
            "Cypher / from the third on",
            "Cypher's planning, not counted",
        ],
    )
    prefix, planning, races = f"Benchmark{secrets.token_hex(4)}", {}, []
    for name, (graph, motifs_of) in cases.items():
        with (
            loaded(driver, graph) as label,
            driver.session(notifications_min_severity="OFF") as session,
        ):
            pulled = mp.pull(opened(driver, label))
            for motif in (motif for size in sizes for motif in motifs_of(size)):
                search = CypherSearch(session, label, prefix, motif)
                planning.setdefault(len(motif), format_seconds(search.planning_seconds))
                races.append(_race(partial(opened, driver, label), pulled, search, motif, cap))
                ratio = races[-1].cypher.seconds / races[-1].live.seconds
                lead = format_ratio(ratio, at_least=races[-1].cypher.capped)
                row = [name, len(motif), races[-1].live.value, *races[-1], lead]
                section.rows.append([*row, planning[len(motif)]])
    section.targets += _targets(races)
    return section


class _Race(NamedTuple):
    first: Measurement
    second: Measurement
    live: Measurement
    pulled: Measurement
    cypher: Measurement


def _race(
    fresh: Callable[[], mp.Neo4jGraph],
    pulled: mp.ColoredGraph,
    search: CypherSearch,
    motif: list[str],
    cap: float,
) -> _Race:
    def ask(graph: object) -> Measurement:
        return best_of(lambda: mp.find_motif(graph, motif, seed=1).status, repeats=1)

    graphs = [fresh() for _ in range(3)]
    first, second = fastest(map(ask, graphs)), ask(graphs[0])
    turns = [(ask(graphs[0]), ask(pulled)) for _ in range(30)]
    live, in_memory = map(fastest, zip(*turns, strict=True))
    theirs = best_of(lambda: search.status(cap), repeats=30)
    if theirs.value == "timeout":
        theirs = Measurement(cap, live.value, capped=True)
    answers = (each.value for each in (first, second, live, in_memory, theirs))
    require_agreement(f"the motif {motif}", *answers)
    return _Race(first, second, live, in_memory, theirs)


def _targets(races: list[_Race]) -> list[Target]:
    extra = max(race.live.seconds - race.pulled.seconds for race in races)
    behind = max(0, *(race.live.seconds - race.cypher.seconds for race in races))
    won = [race.live.seconds < race.cypher.seconds for race in races if race.live.value == "absent"]
    most = format_seconds(MOST_EXTRA_SECONDS)
    return [
        Target(
            f"from the third query on, at most {most} more than on the pulled graph",
            format_seconds(extra),
            extra <= MOST_EXTRA_SECONDS,
        ),
        Target(
            f"no row lost to Cypher by more than {most}",
            format_seconds(behind),
            behind <= MOST_EXTRA_SECONDS,
        ),
        Target("every absent motif won", f"{sum(won)} of {len(won)}", all(won)),
    ]
