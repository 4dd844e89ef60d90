"""Steiner and prize-collecting trees, beside the winner of PACE 2018, pcst_fast and NetworkX.

MOTIFPLUG_PACE_WINNER names the program `track1` of wata-orz/steiner_tree.
"""

import gzip
import os
import resource
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    format_megabytes,
    format_ratio,
    format_seconds,
    measure,
    require_agreement,
)
from motifplug._model.colored_graph import data_of
from motifplug.adapters._files import read_gmt

CAP_SECONDS, HUMAN_CAP_SECONDS = 5, 30
# Without --full, every so many diseases are asked; of NetworkX, which takes seconds, fewer.
DISEASE_STRIDE, NETWORKX_STRIDE = 5, 25
MEMORY_LIMIT = 50_000_000


class Human(NamedTuple):
    graph: mp.ColoredGraph
    edges: np.ndarray
    costs: np.ndarray
    diseases: list[list[int]]
    """The genes of each that lie in the largest component."""


def run(settings: Settings) -> list[Section]:
    if not (settings.data / "steiner").is_dir():
        return []
    human, winner = _human(settings.data), os.environ.get("MOTIFPLUG_PACE_WINNER")
    sections = [pace(settings, winner), diseases(settings, human), memory()]
    return sections + ([eight_terminals(settings, human, winner)] if winner else [])


def _human(data: Path) -> Human:
    network = data_of(mp.read_graph(data / "human/edges.tsv"))
    edges = np.column_stack([network.sources, network.targets]).astype(np.int64)
    costs = np.round(100 * np.log1p(np.sqrt(np.bincount(edges.ravel())[edges].prod(axis=1))))
    component = network.undirected.components()[1]
    is_kept = component == np.bincount(component).argmax()
    sets = (map(network.find, each.members) for each in read_gmt(data / "human/diseases.gmt"))
    genes = [[node for node in nodes if node is not None and is_kept[node]] for nodes in sets]
    return Human(mp.ColoredGraph.from_edges(edges, weights=costs), edges, costs, genes)


def _cpu_time(call: Callable[[], Any]) -> Measurement:
    start = time.process_time()
    value = call()
    return Measurement(time.process_time() - start, value)


def _ask_winner(program: str, text: bytes, cap: float) -> Measurement:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = spent()
    try:
        ended = subprocess.run([program], input=text, capture_output=True, timeout=cap, check=True)
    except subprocess.TimeoutExpired:
        return Measurement(cap, capped=True)
    return Measurement(spent() - start, int(ended.stdout.split()[1]))


def pace(settings: Settings, winner: str | None) -> Section:
    folder = settings.data / "steiner"
    rows = [line.split("\t") for line in (folder / "optima.tsv").read_text().splitlines()[1:]]
    rows = rows[:3] if settings.quick else rows
    times: dict[str, list[Measurement]] = {"motifplug": [], "PACE winner": []}

    def prove(path: Path) -> mp.Result:
        graph = mp.read_graph(path)
        terminals = [key for key in graph.keys if graph.colors_of(key)]
        return mp.steiner_tree(graph, terminals, exact=True, timeout=CAP_SECONDS, seed=1)

    prove(folder / rows[0][0])  # imports
    for name, optimum, _ in rows:
        ours = _cpu_time(partial(prove, folder / name))
        result = ours.value
        require_agreement(name, result.lower_bound <= int(optimum) <= result.witness.cost, True)
        times["motifplug"].append(
            ours if result.complete else Measurement(CAP_SECONDS, capped=True)
        )
        if winner:
            text = gzip.decompress((folder / name).read_bytes())
            times["PACE winner"].append(theirs := _ask_winner(winner, text, CAP_SECONDS))
            require_agreement(name, theirs.value or int(optimum), int(optimum))
    section = Section(
        "Proven Steiner trees",
        f"{len(rows)} instances of PACE 2018, track 1, with {CAP_SECONDS} s each on one thread. "
        "CPU time, with the reading of the file. An instance that is not proven counts as the cap.",
        ["solver", "proven", "time for those", "time for all", "median", "the faster on"],
    )
    tallies = {}
    for name, own in times.items():
        proven, seconds = [each for each in own if not each.capped], [each.seconds for each in own]
        rounds = zip(own, *times.values(), strict=False)
        wins = sum(
            not a.capped and all(a.seconds <= b.seconds for b in rest) for a, *rest in rounds
        )
        if own:
            tallies[name] = len(proven), sum(seconds)
            spans = sum(each.seconds for each in proven), sum(seconds), statistics.median(seconds)
            section.rows.append([name, len(proven), *map(format_seconds, spans), wins])
    count, total = tallies["motifplug"]
    section.targets.append(Target("at least 85 proven", str(count), count >= 85))
    if winner:
        other, slowest = tallies["PACE winner"]
        section.targets += [
            Target("more proven than the winner", f"{count} to {other}", count > other),
            Target("less time than the winner", format_ratio(slowest / total), total < slowest),
        ]
    return section


def _ask_pcst(human: Human, costs: np.ndarray, prizes: np.ndarray) -> Measurement:
    """With strong pruning, which gives its best trees."""
    from pcst_fast import pcst_fast

    def price(pruning: str) -> float:
        nodes, edges = pcst_fast(human.edges, prizes, costs, -1, 1, pruning, 0)
        if len(set(nodes.tolist())) != len(edges) + 1:
            raise RuntimeError(
                "pcst_fast's wheel returns no tree under NumPy 2; build it with "
                "pip install --force-reinstall --no-deps --no-binary pcst_fast pcst_fast"
            )
        return float(costs[edges].sum() + np.delete(prizes, nodes).sum())

    return _cpu_time(partial(price, "strong"))


def _ask_networkx(graph: nx.Graph, genes: list[int], weight: str) -> Measurement:
    found = _cpu_time(lambda: nx.approximation.steiner_tree(graph, genes, weight, "mehlhorn"))
    return Measurement(found.seconds, found.value.size(weight))


def diseases(settings: Settings, human: Human) -> Section:
    stride = 50 if settings.quick else 1 if settings.full else DISEASE_STRIDE
    places = range(0, len(human.diseases), stride)
    section = Section(
        "Disease genes in the human network",
        f"{len(places)} of Hetionet's 100 diseases in BioGRID, by default, in CPU time. "
        "An edge costs round(100 ln(1 + sqrt(deg u * deg v))), and prizes are uniform from 100 to "
        "1,200. The gap is (cost - lower bound) / cost. A peer's excess is its cost over ours: "
        "least and median. NetworkX runs Mehlhorn's method"
        + ("." if settings.full else f", on every {NETWORKX_STRIDE}th disease."),
        [
            *("costs", "proven", "median gap", "largest gap", "median time", "longest time"),
            *("pcst_fast", "its excess", "NetworkX", "its excess"),
        ],
    )
    source = nx.Graph()
    pairs = zip(human.edges.tolist(), human.costs.tolist(), strict=True)
    source.add_edges_from((u, v, {"weights": cost, "none": 1}) for (u, v), cost in pairs)
    source = source.subgraph(max(nx.connected_components(source), key=len)).copy()
    for kind in "weights", "none", "prizes":
        gaps, seconds = [], []
        peers: tuple[list[tuple[float, float]], ...] = [], []
        for place in places:
            genes, prizes = human.diseases[place], np.zeros(human.edges.max() + 1)
            if kind == "prizes":
                prizes[genes] = np.random.default_rng(place).integers(100, 1201, len(genes))
                ask = partial(mp.prize_tree, human.graph, {v: prizes[v] for v in genes})
            else:
                prizes[genes] = 1e6
                ask = partial(mp.steiner_tree, human.graph, genes, kind == "weights" and None)
            ours = _cpu_time(partial(ask, seed=1))
            cost = ours.value.witness.cost
            gaps.append(1 - ours.value.lower_bound / cost)
            seconds.append(ours.seconds)
            theirs = [_ask_pcst(human, human.costs ** (kind != "none"), prizes)]
            if kind != "prizes" and not settings.quick:
                is_asked = settings.full or place % NETWORKX_STRIDE == 0
                theirs += [_ask_networkx(source, genes, kind)] if is_asked else []
            for own, each in zip(peers, theirs, strict=False):
                own.append((each.seconds, each.value / cost - 1))
        _tabulate(section, kind, gaps, seconds, peers)
    return section


def _tabulate(
    section: Section,
    kind: str,
    gaps: list[float],
    seconds: list[float],
    peers: tuple[list[tuple[float, float]], ...],
) -> None:
    gap, typical = statistics.median(gaps), statistics.median(seconds)
    row = [kind, f"{gaps.count(0)} of {len(gaps)}", f"{gap:.2%}", f"{max(gaps):.2%}"]
    row += [format_seconds(typical), format_seconds(max(seconds))]
    for own in peers:
        times, excesses = zip(*own, strict=True) if own else ((), ())
        spread = f"{min(excesses):.1%}, {statistics.median(excesses):.1%}" if own else ""
        row += [format_seconds(statistics.median(times)) if own else "", spread]
    section.rows.append(row)
    least = min(excess for own in peers for _, excess in own)
    ratio = typical / statistics.median(each for each, _ in peers[0])
    section.targets += [
        Target(f"{kind}: never a worse cost than a peer", f"{least:+.1%}", least >= 0),
        Target(f"{kind}: each gap at most 5%", f"{max(gaps):.2%}", max(gaps) <= 0.05),
        Target(f"{kind}: median gap at most 2%", f"{gap:.2%}", gap <= 0.02),
        Target(f"{kind}: at most 3 times pcst_fast's time", format_ratio(ratio), ratio <= 3),
    ]


def eight_terminals(settings: Settings, human: Human, winner: str) -> Section:
    section = Section(
        "Eight terminals in the human network",
        "The first 8 genes of a disease, with weights, to a proof. CPU time on one thread; the "
        "winner's includes its reading of the edges, and ours does not.",
        ["disease", "cost", "motifplug", "PACE winner", "ratio"],
    )
    links = zip((human.edges + 1).tolist(), human.costs.tolist(), strict=True)
    edges = "".join(f"E {u} {v} {cost:.0f}\n" for (u, v), cost in links)
    ratios = []
    for place in range(0, 100, 100 if settings.quick else 5 if settings.full else 25):
        genes = human.diseases[place][:8]
        ours = _cpu_time(partial(mp.steiner_tree, human.graph, genes, exact=True, seed=1))
        text = edges + "".join(f"T {gene + 1}\n" for gene in genes)
        theirs, cost = _ask_winner(winner, text.encode(), HUMAN_CAP_SECONDS), ours.value.lower_bound
        require_agreement("the optimum", cost, ours.value.witness.cost, theirs.value or cost)
        ratios.append(theirs.seconds / ours.seconds)
        ratio = format_ratio(ratios[-1], theirs.capped)
        section.rows.append([place + 1, f"{cost:,.0f}", ours, theirs, ratio])
    claim = "10 times as fast as the winner, on each"
    section.targets.append(Target(claim, format_ratio(min(ratios)), min(ratios) >= 10))
    return section


def memory() -> Section:
    section = Section(
        "Modules at the memory limit",
        "The 8-dimensional hypercube with its 128 odd nodes as terminals, with exact=True and a "
        f"limit of {format_megabytes(MEMORY_LIMIT)}. The search turns to depth first, and is "
        f"stopped after {CAP_SECONDS} s.",
        ["method", "peak memory", "status", "cost", "lower bound"],
    )
    cube = mp.pull(nx.convert_node_labels_to_integers(nx.hypercube_graph(8)))
    odd = [node for node in range(256) if node.bit_count() % 2]

    def prove(method: str) -> mp.Result:
        os.environ["MOTIFPLUG_MEMORY"] = str(MEMORY_LIMIT)
        return mp.steiner_tree(cube, odd, exact=True, timeout=CAP_SECONDS, method=method, seed=1)

    for method in "search", "subsets":
        found = measure(partial(prove, method))
        peak, result = format_megabytes(found.extra_memory), found.value
        section.rows.append([method, peak, result.status, result.witness.cost, result.lower_bound])
        is_within = found.extra_memory <= MEMORY_LIMIT
        section.targets.append(Target(f"{method}: within the memory limit", peak, is_within))
    return section
