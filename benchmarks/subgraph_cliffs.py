"""Packings, Solnon's suite and hard isomorphism, where a plain search takes exponential time."""

import functools
import random

import igraph
import networkx as nx
from networkx.algorithms.isomorphism import GraphMatcher

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    fastest,
    measure,
    require_agreement,
)
from benchmarks.subgraph_graphs import (
    cfi_pair,
    cycles_among_hubs,
    packings,
    read_lad,
    tiling_in_rows,
)
from benchmarks.subgraph_peers import Host, peer_names, time_glasgow, time_uncolored

CAP_SECONDS = 1.0
QUICK_SECONDS = 0.05
SAMPLE, FULL_SAMPLE = 200, 1000


def run(settings: Settings) -> list[Section]:
    sections = [packing(settings), isomorphism(settings)]
    if settings.glasgow and (settings.data / "matching").is_dir():
        sections.append(hard_pairs(settings))
    if settings.glasgow and settings.solnon:
        sections.append(suite(settings))
    return sections


def packing(settings: Settings) -> Section:
    cap = QUICK_SECONDS if settings.quick else CAP_SECONDS
    section = Section(
        "Patterns of many alike parts",
        "`find_subgraph` with `auto` on one thread, on a pulled graph. Every pattern is present, "
        "and covers its host unless that has hubs. With the nodes of the 54 by 54 grid shuffled, "
        f"we do not finish in a minute. Peers are stopped after {cap:g} s.",
        ["case", "motifplug", "NetworkX", *peer_names(settings)],
    )
    races = []
    cases = packings() | {"972 paths of 3 in a 54 by 54 grid, row by row": tiling_in_rows()}
    cases |= cycles_among_hubs()
    for name, (host, pattern) in list(cases.items())[: 1 if settings.quick else None]:
        ours = best_of(functools.partial(mp.find_subgraph, mp.pull(host), pattern, threads=1))
        peers = [measure(GraphMatcher(host, pattern).subgraph_is_monomorphic, cap)]
        peers += time_uncolored(settings, Host(host), pattern, cap, counting=False)
        require_agreement(name, bool(ours.value), *(one.value for one in peers if not one.capped))
        races.append((ours, fastest(peers)))
        section.rows.append([name, ours, *peers])
    section.targets.append(_keeps_up("Packings", races))
    return section


def isomorphism(settings: Settings) -> Section:
    section = Section(
        "Isomorphism where color refinement is blind",
        "`is_isomorphic` with `auto` on pulled graphs, beside igraph's BLISS on its own graphs, "
        "with igraph imported already. No pair is isomorphic. BLISS is stopped after 5 s.",
        ["pair", "nodes", "motifplug", "BLISS"],
    )
    pairs = [("Cai, Fürer and Immerman", cfi_pair(size)) for size in (40, 100)]
    pairs += [
        ("random cubic", (nx.random_regular_graph(3, size, 1), nx.random_regular_graph(3, size, 2)))
        for size in (2000, 10_000)
    ]
    races = []
    for name, pair in pairs[: 1 if settings.quick else None]:
        ours = best_of(functools.partial(mp.is_isomorphic, *map(mp.pull, pair)))
        first, second = map(igraph.Graph.from_networkx, pair)
        theirs = measure(functools.partial(first.isomorphic_bliss, second), 5, repeats=5)
        require_agreement(name, ours.value, *[theirs.value][: not theirs.capped])
        races.append((ours, theirs))
        section.rows.append([name, f"{len(pair[0]):,}", ours, theirs])
    section.targets.append(_keeps_up("Isomorphism tests", races))
    return section


def hard_pairs(settings: Settings) -> Section:
    section = Section(
        "Six pairs from Solnon's suite",
        "`find_subgraph` with `auto` on one thread. These are pairs on which forward checking "
        "alone loses badly. Reading is left out for both.",
        ["pattern", "host", "answer", "motifplug", "Glasgow"],
    )
    folder, races = settings.data / "matching", []
    for line in (folder / "answers.tsv").read_text().splitlines()[1:]:
        names = line.split("\t")[:2]
        races.append(_race(settings, *(read_lad(folder / name) for name in names), repeats=5))
        section.rows.append([*names, "found" if races[-1][0].value else "absent", *races[-1]])
    section.targets.append(_keeps_up("The six pairs", races))
    return section


def suite(settings: Settings) -> Section:
    assert settings.solnon is not None
    lines = settings.solnon.read_text().splitlines()
    size = 5 if settings.quick else FULL_SAMPLE if settings.full else SAMPLE
    sample = random.Random(0).sample(lines, min(size, len(lines)))
    races = [
        _race(settings, *(read_lad(settings.solnon.parent / name) for name in line.split()))
        for line in sample
    ]
    section = Section(
        "A random sample of Solnon's suite",
        f"{len(sample)} of {len(lines):,} pairs, undirected and not induced, with one call each on "
        f"one thread and a cap of {CAP_SECONDS:g} s. Reading is left out for both. A pair is lost "
        "if it takes over 50 ms and over twice the other's time.",
        ["solver", "timeouts", "pairs lost", "time in all"],
    )
    timeouts = []
    for name, sides in (("motifplug", races), ("Glasgow", [race[::-1] for race in races])):
        timeouts.append(sum(own.capped for own, _ in sides))
        total = Measurement(sum(own.seconds for own, _ in sides))
        section.rows.append([name, timeouts[-1], sum(_is_lost(*race) for race in sides), total])
    measured = f"{timeouts[0]} against {timeouts[1]}"
    section.targets.append(
        Target("Fewer timeouts than Glasgow", measured, timeouts[0] < timeouts[1])
    )
    return section


def _race(
    settings: Settings, pattern: nx.Graph, host: nx.Graph, repeats: int = 1
) -> tuple[Measurement, Measurement]:
    assert settings.glasgow is not None
    pair = mp.pull(host), mp.pull(pattern)
    timed = best_of(lambda: mp.find_subgraph(*pair, threads=1, timeout=CAP_SECONDS), repeats)
    is_late = timed.value.status == "timeout"
    ours = Measurement(min(timed.seconds, CAP_SECONDS), bool(timed.value), capped=is_late)
    theirs = fastest(
        time_glasgow(settings.glasgow, host, pattern, CAP_SECONDS, False) for _ in range(repeats)
    )
    require_agreement("a pair", *(one.value for one in (ours, theirs) if not one.capped))
    return ours, theirs


def _is_lost(own: Measurement, other: Measurement) -> bool:
    return own.seconds > max(QUICK_SECONDS, 2 * other.seconds)


def _keeps_up(what: str, races: list[tuple[Measurement, Measurement]]) -> Target:
    lost = sum(_is_lost(*race) for race in races)
    claim = f"{what} take under 50 ms, or at most twice the best peer's time"
    return Target(claim, f"{len(races) - lost} of {len(races)} do", not lost)
