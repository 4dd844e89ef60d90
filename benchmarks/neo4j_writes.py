"""A live Neo4j graph beside writers, and storing many results at once."""

import random
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import neo4j

import motifplug as mp
from benchmarks.harness import Section, Settings, Target, best_of, fastest, format_seconds
from benchmarks.neo4j_server import band, loaded, opened
from motifplug._model.colored_graph import data_of
from tools.neo4j_server import FULL_SPEED, any_server

RESULTS = 88
# Several rounds fit between two of the other writer's commits, so that reads are kept.
WRITER_PAUSE_SECONDS = 0.05


def run(settings: Settings) -> list[Section]:
    with any_server(FULL_SPEED) as server, server.driver() as driver, server.driver() as other:
        return [rounds(driver, other, settings), storing(driver, settings)]


def rounds(driver: neo4j.Driver, other: neo4j.Driver, settings: Settings) -> Section:
    count, done = 100 if settings.quick else 10_000, threading.Event()
    graph = mp.ColoredGraph.from_edges([("a", "b"), ("b", "c")], dict.fromkeys("abc", "fixed"))

    def write(name: str, value: int) -> None:
        with other.session() as session:
            change = f"MATCH (n:{label} {{name: $name}}) SET n.color = $value"
            session.run(change, name=name, value=value).consume()

    def write_on() -> int:
        commits = 0
        while not done.wait(WRITER_PAUSE_SECONDS):
            commits += 1
            write("c", -commits)
        return commits

    with loaded(driver, graph) as label, ThreadPoolExecutor(1) as pool:
        db, writer, stale = opened(driver, label), pool.submit(write_on), 0
        started = time.perf_counter()
        try:
            for turn in range(count):
                write("a", turn)
                # Without its gap, the query would not read the whole graph, and keep it.
                stale += not mp.find_motif(db, [turn, "fixed"], gaps=1)
        finally:
            done.set()
        seconds = time.perf_counter() - started
    return Section(
        "Queries beside a writer",
        "Each round gives a node a new color through another driver, and then asks one long-lived "
        "`Neo4jGraph` for a motif with that color. Meanwhile a second writer changes another node "
        f"every {format_seconds(WRITER_PAUSE_SECONDS)}.",
        ["rounds", "the second writer's commits", "answers from old data", "time for a round"],
        [[f"{count:,}", f"{writer.result():,}", stale, format_seconds(seconds / count)]],
        [Target("no query sees old data", f"{stale} of {count:,}", not stale)],
    )


def storing(driver: neo4j.Driver, settings: Settings) -> Section:
    name, graph = "band", band(1000 if settings.quick else 8000)
    if not settings.quick and (folder := settings.data / "human").is_dir():
        name, graph = "human", mp.read_graph(folder / "edges.tsv", folder / "nodes.tsv")
    rng, palette = random.Random(1), sorted(data_of(graph).colors.palette)
    motifs: dict[str, list[str]] = {}
    while len(motifs) < RESULTS:
        if mp.find_motif(graph, motif := rng.sample(palette, rng.randint(4, 8)), seed=1):
            motifs[f"motif{len(motifs)}"] = motif
    tag = f"Benchmark{secrets.token_hex(4)}"
    with loaded(driver, graph) as label:
        db = opened(driver, label)
        screen = mp.batch(db, motifs, seed=1)

        def one_by_one() -> None:
            for motif, result in screen.results.items():
                mp.annotate(db, result, tag + motif)

        turns = []
        for _ in range(1 if settings.quick else 3):
            together = best_of(lambda: mp.annotate(db, screen, tag), repeats=1)
            mp.clear(db, tag)
            turns.append((together, best_of(one_by_one, repeats=1)))
            for motif in motifs:
                mp.clear(db, tag + motif)
    together, apart = map(fastest, zip(*turns, strict=True))
    share = together.seconds / apart.seconds
    return Section(
        "Storing a screen",
        f"{RESULTS} random motifs of 4 to 8 slots that occur in *{name}*, with no index on the "
        "key. The best of three turns.",
        ["call", "time"],
        [["one `annotate` of the batch", together], [f"{RESULTS} `annotate` calls", apart]],
        [Target("the batch takes under a fifth of the time", f"{share:.1%}", share < 0.2)],
    )
