"""The Neo4j plugin on a real server: the cost of a call, projecting, and callers under crashes."""

import random
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import neo4j
import numpy as np
import psutil

import motifplug as mp
from benchmarks.harness import (
    Section,
    Settings,
    Target,
    best_of,
    format_ratio,
    format_seconds,
    require_agreement,
)
from benchmarks.neo4j_server import loaded, named, opened
from tools.neo4j_server import FULL_SPEED, chosen_versions, private_server

MOST_EXTRA_SECONDS = 0.005
LEAST_SPEEDUP = 4
CALLERS = 8
HANG_SECONDS = 30
MOTIF = ["c0", "c1", "c2", "c3"]
PROJECT = """CALL motifplug.project($name, {label: $label, relationship: 'INTERACTS', key: 'name'})
YIELD relationshipCount"""
FIND = """CALL motifplug.findMotif($name, $motif, {seed: $seed}) YIELD nodes
RETURN [n IN nodes | n.name]"""


def run(settings: Settings) -> list[Section]:
    by_server = [on_server(version, settings) for version in chosen_versions()]
    for same in zip(*by_server, strict=True):
        for later in same[1:]:
            same[0].rows += later.rows
            same[0].targets += later.targets
    return by_server[0]


def on_server(version: str, settings: Settings) -> list[Section]:
    with private_server(FULL_SPEED, version) as server, server.address.driver() as driver:
        with loaded(driver, random_graph(20_000)) as small:
            sections = [
                calling(driver, small, settings),
                crashing(driver, small, server.pid, settings),
            ]
        sections.append(projecting(driver, settings))
    for section in sections:
        section.columns.insert(0, "server")
        section.rows = [[version, *row] for row in section.rows]
        section.targets = [replace(t, claim=f"{version}: {t.claim}") for t in section.targets]
    return sections


def random_graph(edges: int) -> mp.ColoredGraph:
    nodes = edges // 10
    ends = np.random.default_rng(1).integers(nodes, size=(edges, 2))
    return named(ends, [f"c{node % 30}" for node in range(nodes)])


def value(session: neo4j.Session, query: str, **parameters: Any) -> Any:
    return session.run(query, parameters).single(strict=True)[0]


def calling(driver: neo4j.Driver, label: str, settings: Settings) -> Section:
    graph, rounds = mp.pull(opened(driver, label)), 20 if settings.quick else 2000
    with driver.session() as session:
        value(session, PROJECT, name="small", label=label)
        calls = {
            "`mp.find_motif`": lambda: list(mp.find_motif(graph, MOTIF, seed=1).witness.nodes),
            "`CALL`, over Bolt": lambda: value(session, FIND, name="small", motif=MOTIF, seed=1),
            "`RETURN 1`, over Bolt": lambda: value(session, "RETURN 1"),
        }
        turns = [[best_of(call, 1) for call in calls.values()] for _ in range(rounds)]
    require_agreement("the witness", turns[-1][0].value, turns[-1][1].value)
    times = [statistics.median(t[way].seconds for t in turns[rounds // 2 :]) for way in range(3)]
    extra = times[1] - times[0]
    return Section(
        "A call on a projection",
        "A motif of 4 colors in a random graph of 20,000 relationships, with the server on the "
        f"same machine. The median of {rounds // 2:,} calls in turns, after as many to warm the "
        "JVM. The calendar release runs only with Java 21 or later.",
        [*calls, "`CALL` less Python"],
        [list(map(format_seconds, (*times, extra)))],
        [
            Target(
                "at most 5 ms more than in Python",
                format_seconds(extra),
                extra <= MOST_EXTRA_SECONDS,
            )
        ],
    )


def projecting(driver: neo4j.Driver, settings: Settings) -> Section:
    edges = 10_000 if settings.quick else 1_000_000
    with loaded(driver, random_graph(edges)) as label, driver.session() as session:
        ways = {
            "`motifplug.project`": lambda: value(session, PROJECT, name="large", label=label),
            "`mp.pull` over Bolt": lambda: len(mp.pull(opened(driver, label))._data.sources),
        }
        turns = [[best_of(way, 1) for way in ways.values()] for _ in range(4)]
    require_agreement("the relationships", *(each.value for each in turns[-1]))
    first = [each.seconds for each in turns[0]]
    best = [min(turn[way].seconds for turn in turns) for way in range(2)]
    ratio = best[1] / best[0]
    return Section(
        "Projecting",
        f"A random graph of {edges // 10:,} nodes and {edges:,} relationships, with keys and "
        "colors, read four times each way, in turns.",
        ["read", *ways, "ratio"],
        [
            [name, *map(format_seconds, own), format_ratio(own[1] / own[0])]
            for name, own in (("first", first), ("best", best))
        ],
        [
            Target(
                "4 times as fast as a pull over Bolt", format_ratio(ratio), ratio >= LEAST_SPEEDUP
            )
        ],
    )


def crashing(driver: neo4j.Driver, label: str, server_pid: int, settings: Settings) -> Section:
    seconds, graph = 3 if settings.quick else 60, mp.pull(opened(driver, label))
    motifs = [[f"c{color}" for color in random.Random(s).sample(range(30), 4)] for s in range(40)]
    expected = [list(mp.find_motif(graph, m, seed=s).witness.nodes) for s, m in enumerate(motifs)]
    stop, waits = threading.Event(), []

    def attempt(session: neo4j.Session, name: str, seed: int) -> str:
        try:
            try:
                found = value(session, FIND, name=name, motif=motifs[seed], seed=seed)
            except neo4j.exceptions.ClientError as error:
                if "you have no projection" not in str(error):
                    raise
                value(session, PROJECT, name=name, label=label)
                return "projected again"
        except neo4j.exceptions.ClientError as error:
            return "told of the crash" if "process ended" in str(error) else "other errors"
        return "right answers" if found == expected[seed] else "wrong answers"

    def caller(number: int) -> Counter[str]:
        rng, outcomes = random.Random(number), Counter[str]()
        with driver.session() as session:
            while not stop.is_set():
                start = time.perf_counter()
                outcomes[attempt(session, f"caller{number % 4}", rng.randrange(len(motifs)))] += 1
                waits.append(time.perf_counter() - start)
        return outcomes

    with ThreadPoolExecutor(CALLERS) as pool:
        callers, kills = [pool.submit(caller, number) for number in range(CALLERS)], 0
        for _ in range(7):
            time.sleep(seconds / 8)
            for process in psutil.Process(server_pid).children():
                process.kill()
                kills += 1
        time.sleep(seconds / 8)
        stop.set()
        total = sum((each.result(HANG_SECONDS) for each in callers), Counter[str]())
    kinds = [
        "right answers",
        "wrong answers",
        "told of the crash",
        "projected again",
        "other errors",
    ]
    faults = total["wrong answers"] + total["other errors"]
    return Section(
        "Callers under crashes",
        f"{CALLERS} callers ask for motifs for {seconds} s, while the Python process is killed. "
        "Each answer is compared with Python's own.",
        ["kills", *kinds, "longest wait"],
        [[kills, *(f"{total[kind]:,}" for kind in kinds), format_seconds(max(waits))]],
        [
            Target(
                "no wrong answer and no hang",
                f"{faults} faults",
                not faults and max(waits) < HANG_SECONDS,
            )
        ],
    )
