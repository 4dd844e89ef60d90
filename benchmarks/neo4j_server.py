"""Pulling from a real Neo4j server, and motifs beside Cypher on that server."""

import os
import random
import secrets
from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import neo4j
import numpy as np

import motifplug as mp
from benchmarks.cypher_motifs import CypherSearch
from benchmarks.harness import (
    Section,
    Settings,
    Target,
    best_of,
    format_ratio,
    format_seconds,
    measure,
    require_agreement,
)
from motifplug._base.limits import format_bytes
from motifplug._model.colored_graph import data_of
from motifplug.adapters._neo4j.importing import import_graph
from tools.neo4j_server import FULL_SPEED, Address, ToolMissing, any_server, delete_label

# A relationship takes 8 bytes in the arrays. The rest pays for the keys and for joining batches.
MOST_BYTES_PER_RELATIONSHIP = 80


def run(settings: Settings) -> list[Section]:
    with ExitStack() as stack:
        try:
            server = stack.enter_context(any_server(FULL_SPEED))
        except ToolMissing:
            return []
        driver = stack.enter_context(server.driver())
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
    edges = 10_000 if settings.quick else 1_000_000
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
    cap = 300 if settings.full else 20
    cases = {"band": (band(1000 if settings.quick else 8000), band_motifs)}
    if not settings.quick and (folder := settings.data / "human").is_dir():
        human = mp.read_graph(folder / "edges.tsv", folder / "nodes.tsv")
        cases["human"] = (human, lambda size: drawn_motifs(human, size))
    section = Section(
        "Motifs beside Cypher",
        "End to end on one server: `find_motif` on a `Neo4jGraph`, pull included, beside the "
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
            "motifplug",
            "Cypher",
            "Cypher / motifplug",
            "Cypher's planning, not counted",
        ],
    )
    prefix, planning = f"Benchmark{secrets.token_hex(4)}", {}
    for name, (graph, motifs_of) in cases.items():
        with (
            loaded(driver, graph) as label,
            driver.session(notifications_min_severity="OFF") as session,
        ):
            db, large_absent = opened(driver, label), []
            for motif in (motif for size in sizes for motif in motifs_of(size)):
                search = CypherSearch(session, label, prefix, motif)
                planning.setdefault(len(motif), format_seconds(search.planning_seconds))
                row, ratio = _race(db, search, motif, cap)
                section.rows.append([name, len(motif), *row, planning[len(motif)]])
                if len(motif) >= 6 and row[0] == "absent":
                    large_absent.append((ratio, row[-1]))
        if large_absent:
            ratio, text = min(large_absent)
            claim = f"at least 100x as fast as Cypher on absent motifs from 6 slots up, on *{name}*"
            section.targets.append(Target(claim, text, ratio >= 100))
    return section


def _race(
    db: mp.Neo4jGraph, search: CypherSearch, motif: list[str], cap: float
) -> tuple[list[str], float]:
    mp.find_motif(db, motif)  # our queries get their plans for free too
    ours = best_of(lambda: mp.find_motif(db, motif, seed=1).status, repeats=5, patience=3)
    theirs = best_of(lambda: search.status(cap), repeats=5, patience=3)
    capped = theirs.value == "timeout"
    if not capped:
        require_agreement(f"the motif {motif}", ours.value, theirs.value)
    ratio = (cap if capped else theirs.seconds) / ours.seconds
    their_time = f"over {format_seconds(cap)}" if capped else str(theirs)
    return [ours.value, str(ours), their_time, format_ratio(ratio, at_least=capped)], ratio
