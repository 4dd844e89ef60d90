"""Ordinary queries that are easy to make slow, beside the best other way to answer them."""

import csv
import functools
import itertools
import math
import random
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import networkx as nx

import motifplug as mp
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

PEER_CAP, OUR_CAP, QUICK_ENOUGH, LATEST = 10, 5, 0.05, 0.2
SOURCES = (
    "The human network is BioGRID 3.4.164 with Gene Ontology colors, and the signalling network is "
    "OmniPath's. An edge of either costs ln(1 + sqrt(deg u * deg v))."
)


def run(settings: Settings) -> list[Section]:
    sections = [_disjoint(settings)]
    if (settings.data / "human").is_dir() and not settings.quick:
        sections += [_paths(settings), _timeouts(settings), _gaps(settings), _homologs(settings)]
    return sections


def _rows(settings: Settings, name: str) -> list[list[str]]:
    with (settings.data / name).open() as file:
        return list(csv.reader(file, delimiter="\t"))[1:]


@functools.cache
def _human(settings: Settings) -> Any:
    graph = nx.Graph((u, v) for u, v in _rows(settings, "human/edges.tsv") if u != v)
    for u, v, edge in graph.edges(data=True):
        edge["cost"] = math.log1p(math.sqrt(len(graph[u]) * len(graph[v])))
    for node, color in _rows(settings, "human/nodes.tsv"):
        if node in graph:
            graph.nodes[node].setdefault("color", []).append(color)
    return graph


def _disjoint(settings: Settings) -> Section:
    section = Section(
        "All witnesses that keep apart",
        "`limit=None` on random graphs of degree 6 with 3 colors and random weights, for 3 nodes. "
        "Linear time would grow 4 times from one size to the next.",
        ["query", "max_overlap", "nodes", "witnesses", "time", "growth"],
    )
    star = nx.star_graph(2)
    queries: dict[str, Callable[..., mp.Result]] = {
        "find_motif": lambda g, **given: mp.find_motif(g, [0, 1, 2], **given),
        "max_motif": lambda g, **given: mp.max_motif(g, [0, 1, 2], **given),
        "lightest_motif": lambda g, **given: mp.lightest_motif(g, [0, 1, 2], **given),
        "find_path": lambda g, **given: mp.find_path(g, 3, **given),
        "find_tree": lambda g, **given: mp.find_tree(g, star, **given),
        "find_subgraph": lambda g, **given: mp.find_subgraph(g, star, method="search", **given),
    }
    sizes = (200, 800) if settings.quick else (2500, 10_000)
    graphs = [_random_graph(size) for size in sizes]
    for (name, query), overlap in itertools.product(queries.items(), (0, 0.34)):
        asked = {"limit": None, "max_overlap": overlap, "seed": 1}
        small, large = (best_of(functools.partial(query, g, **asked), 2) for g in graphs)
        growth = large.seconds / small.seconds
        count = f"{len(large.value.witnesses):,}"
        section.rows.append([name, overlap, f"{sizes[1]:,}", count, large, format_ratio(growth)])
        claim = f"{name} with max_overlap={overlap} is about linear"
        section.targets.append(Target(claim, format_ratio(growth), growth < 8))
    return section


def _random_graph(size: int) -> mp.ColoredGraph:
    rng, edges = random.Random(1), list(nx.gnm_random_graph(size, 3 * size, seed=1).edges)
    colors = [rng.randrange(3) for _ in range(size)]
    return mp.ColoredGraph.from_edges(edges, colors, [rng.random() for _ in edges])


def _paths(settings: Settings) -> Section:
    import igraph

    human = _human(settings)
    pulled, ends = mp.pull(human, weight="cost"), ("EGFR", "MYC")
    same = igraph.Graph.TupleList(human.edges(data="cost"), edge_attrs=["cost"])
    section = Section(
        "Paths from EGFR to MYC",
        f"In the human network, already read; a peer is stopped after {PEER_CAP} s. The loop asks "
        f"for one path at a time, and excludes the middles of those before. {SOURCES}",
        ["query", "motifplug", "peer", "its time"],
    )

    def ours(k: int | None, weight: Any, **given: Any) -> list[float | None]:
        return [w.cost for w in mp.find_path(pulled, k, *ends, weight, seed=1, **given).witnesses]

    def loop(weight: Any) -> list[float | None]:
        found: list[mp.Witness] = []
        for _ in range(10):
            used = [key for witness in found for key in witness.nodes[1:-1]]
            found += mp.find_path(pulled, 6, *ends, weight, exclude=used).witnesses
        return [witness.cost for witness in found]

    def by_igraph(count: int) -> list[float]:
        paths = same.get_k_shortest_paths(*ends, k=count, weights="cost", output="epath")
        return [sum(same.es[path]["cost"]) for path in paths]

    def by_networkx(count: int) -> list[float]:
        paths = itertools.islice(nx.shortest_simple_paths(human, *ends, "cost"), count)
        return [nx.path_weight(human, path, "cost") for path in paths]

    def compare(title: str, own: Callable[[], Any], peers: dict[str, Callable[[], Any]]) -> None:
        mine = best_of(own)
        timed = {name: measure(peer, PEER_CAP, repeats=3) for name, peer in peers.items()}
        name, best = min(timed.items(), key=lambda item: item[1].seconds)
        if not best.capped:
            require_agreement(title, *([round(c, 9) for c in m.value] for m in (mine, best)))
        section.rows.append([title, mine, name, best])
        is_met = mine.seconds <= max(2 * best.seconds, QUICK_ENOUGH)
        section.targets.append(Target(f"{title}: twice the peer, or 50 ms", str(mine), is_met))

    for weight, title in (False, "10 on 6 nodes"), ("cost", "the lightest 10 on 6 nodes"):
        apart = functools.partial(ours, 6, weight, limit=10, max_overlap=0.34)
        compare(f"{title}, max_overlap=0.34", apart, {"a loop": functools.partial(loop, weight)})
    for count in 1, 100:
        peers = {"igraph": by_igraph, "NetworkX": by_networkx}
        compare(
            f"the lightest {count} of any length",
            functools.partial(ours, None, "cost", limit=count),
            {name: functools.partial(peer, count) for name, peer in peers.items()},
        )
    return section


def _timeouts(settings: Settings) -> Section:
    graph = mp.read_graph(settings.data / "signalling" / "edges.tsv", directed=True, weight="cost")
    section = Section(
        "An endless ranking under a timeout",
        "`find_path` for all paths on 6 nodes in the signalling network, lightest first.",
        ["timeout", "paths", "past the deadline"],
    )
    earlier: list[float] = []
    for timeout in 0.1, 0.3, 1.1, 1.3, 8, 20:
        start = time.perf_counter()
        result = mp.find_path(graph, 6, limit=None, timeout=timeout)
        late, costs = time.perf_counter() - start - timeout, [w.cost or 0 for w in result.witnesses]
        section.rows.append([f"{timeout} s", f"{len(costs):,}", format_seconds(max(late, 0))])
        is_no_worse = len(costs) >= max(len(earlier), 1) and all(
            new <= old + 1e-9 for new, old in zip(costs, earlier, strict=False)
        )
        claim = f"after {timeout} s, no worse a list within {LATEST} s"
        section.targets.append(Target(claim, format_seconds(late), is_no_worse and late <= LATEST))
        earlier = costs
        del result
    return section


def _gaps(settings: Settings) -> Section:
    human, rng = _human(settings), random.Random(1)
    nx.set_edge_attributes(human, {edge: rng.random() for edge in human.edges}, "uniform")
    counts = Counter(color for _, colors in human.nodes(data="color") for color in colors or ())
    common = [color for color, _ in counts.most_common()]
    motifs = {"1 to 8": common[:8], "9 to 16": common[8:16], "3, 6, ... 24": common[2::3][:8]}
    motifs |= {"1 to 4, twice": common[:4] * 2, "1 to 10": common[:10]}
    questions = {ranks: {"motif": motif} for ranks, motif in motifs.items()}
    questions["1 to 8, with EGFR"] = {"motif": common[:8], "include": ["EGFR"]}
    section = Section(
        "The lightest motif with gaps",
        f"In the human network, with colors by their ranks in frequency; up to {OUR_CAP} s. "
        "The weights are those above, or uniform between 0 and 1.",
        ["weights", "colors", "no gap", "1 gap", "2 gaps"],
    )
    for weight in "cost", "uniform":
        graph = mp.pull(human, weight=weight)
        for ranks, asked in questions.items():
            ask = functools.partial(mp.lightest_motif, graph, **asked, seed=1, timeout=OUR_CAP)
            times = [best_of(functools.partial(ask, gaps=gaps), 3) for gaps in range(3)]
            shown = [each if each.value.complete else f"over {OUR_CAP} s" for each in times]
            section.rows.append([weight, ranks, *shown])
            if len(motifs.get(ranks, ())) == 8:
                claim, is_met = (
                    f"{weight}, {ranks}: a gap in 50 ms",
                    times[1].seconds <= QUICK_ENOUGH,
                )
                section.targets.append(Target(claim, str(times[1]), is_met))
    return section


def _homologs(settings: Settings) -> Section:
    human = settings.data / "human"
    graph = mp.read_graph(human / "edges.tsv", human / "yeast_homologs.tsv")
    lines = (settings.data / "yeast" / "complexes.gmt").read_text().splitlines()
    scores: dict[Any, dict[Any, float]] = defaultdict(dict)
    for node, color, score in _rows(settings, "human/yeast_homologs.tsv"):
        scores[color][node] = float(score)
    nodes = set(graph.keys)
    best = {c: max((own[v] for v in own.keys() & nodes), default=0) for c, own in scores.items()}
    section = Section(
        "Roles that go to the best homolog",
        f"`max_motif` on the {len(lines)} yeast complexes in the human network, without and with "
        '`role_cost=Confidence("score")`. Slots and gaps come first, so the best homolog cannot '
        "have a role if it lies apart from the rest. The complexes are from the EMBL-EBI Complex "
        f"Portal, and the similarities from the SANA project. A query has up to {OUR_CAP} s.",
        ["gaps", "role_cost", "proven", "best homologs", "median", "slowest", "total"],
    )
    for gaps, cost in itertools.product(range(3), (None, mp.Confidence("score"))):
        ask = functools.partial(mp.max_motif, graph, role_cost=cost, seed=1, timeout=OUR_CAP)
        results = [ask(line.split("\t")[2:], gaps) for line in lines]
        pairs = (pair for r in results for w in r.witnesses for pair in w.roles.items())
        is_best = [scores[role][key] == best[role] for key, role in pairs if role is not None]
        times = [result.elapsed for result in results]
        spread = map(format_seconds, (statistics.median(times), max(times), sum(times)))
        proven = f"{sum(result.complete for result in results)} of {len(results)}"
        roles = f"{sum(is_best)} of {len(is_best)}"
        section.rows.append([gaps, "yes" if cost else "no", proven, roles, *spread])
    return section
