"""Trees and paths, beside igraph's LAD and VF2 and rustworkx."""

import functools
import itertools
import random
from collections.abc import Callable, Iterable
from typing import Any

import igraph
import networkx as nx
import numpy as np
import rustworkx

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Plot,
    Section,
    Settings,
    Target,
    best_of,
    fastest,
    format_megabytes,
    format_ratio,
    format_seconds,
    measure,
    read_rows,
    require_agreement,
)

PEERS = ("LAD", "VF2", "rustworkx")
METHODS = ("search", "sieve", "color-coding", "find-tree")
PAPER_BASE = 5.704


def run(settings: Settings) -> list[Section]:
    sections = [absent_trees(settings), *growth(settings)]
    if (settings.data / "signalling").is_dir():
        sections = [present_trees(settings), *sections, pathways(settings)]
    return sections


def hub_graph(hubs: int, pieces: int, piece: nx.Graph) -> nx.Graph:
    """Every hub is joined to every node of `pieces` disjoint copies of `piece`."""
    graph = nx.disjoint_union_all([piece] * pieces)
    graph.add_edges_from(itertools.product(range(len(graph), len(graph) + hubs), list(graph)))
    return graph


def random_tree(k: int, kind: str) -> nx.Graph:
    rng = random.Random(k)
    tree = nx.Graph() if kind == "undirected" else nx.DiGraph()
    for child in range(1, k):
        arc = (rng.randrange(child), child)
        tree.add_edge(*(arc[::-1] if kind == "mixed" and rng.random() < 0.5 else arc))
    return tree


class PeerGraph:
    """A graph with nodes 0 to n - 1, converted before any clock starts."""

    def __init__(self, graph: nx.Graph) -> None:
        edges = list(graph.edges)
        self.igraph = igraph.Graph(len(graph), edges, directed=graph.is_directed())
        self.rustworkx = rustworkx.PyDiGraph() if graph.is_directed() else rustworkx.PyGraph()
        self.rustworkx.add_nodes_from(range(len(graph)))
        self.rustworkx.add_edges_from_no_data(edges)

    def calls(self, pattern: "PeerGraph") -> list[Callable[[], bool]]:
        """In the order of PEERS. Each stops at its first non-induced copy."""
        return [
            lambda: self.igraph.subisomorphic_lad(pattern.igraph, induced=False),
            lambda: self.igraph.subisomorphic_vf2(pattern.igraph),
            lambda: rustworkx.is_subgraph_isomorphic(
                self.rustworkx, pattern.rustworkx, induced=False
            ),
        ]


def our_call(host: mp.ColoredGraph, pattern: nx.Graph, **options: Any) -> Callable[[], mp.Result]:
    return functools.partial(mp.find_tree, host, pattern, seed=1, threads=1, **options)


def time_peers(
    host: PeerGraph, pattern: nx.Graph, present: bool, cap: float, repeats: int = 1
) -> list[Measurement]:
    times = [measure(call, cap, repeats) for call in host.calls(PeerGraph(pattern))]
    require_agreement("a tree", present, *(time.value for time in times if not time.capped))
    return times


def time_method(host: mp.ColoredGraph, pattern: nx.Graph, method: str, cap: float) -> object:
    """One named method on a tree that is present."""
    our_call(host, nx.path_graph(2, type(pattern)), method=method)()  # loads it before the fork
    try:
        time = measure(our_call(host, pattern, method=method), cap)
    except mp.LimitError:
        return "past its limit"
    require_agreement("a present tree", time.capped or time.value.status == "found", True)
    return time


def read_network(settings: Settings, name: str, kind: type[nx.Graph]) -> nx.Graph:
    rows = read_rows(settings, f"{name}/edges.tsv")
    return nx.convert_node_labels_to_integers(kind(row[:2] for row in rows if row[0] != row[1]))


def present_trees(settings: Settings) -> Section:
    cap = 10.0 if settings.full else 0.2 if settings.quick else 0.5
    section = Section(
        "Trees that are present",
        "`find_tree` with `auto` on a pulled graph, beside each peer on its own converted graph; "
        "random trees, given to us as NetworkX graphs. One thread, the best of up to five calls. "
        f"Peers and our named methods are stopped after {cap:g} s. The signalling network is "
        "OmniPath's (6,124 nodes, directed), and the yeast network the SANA project's (2,390).",
        ["graph", "tree", "nodes", "auto", *PEERS, *METHODS[1:]],
    )
    lags = []
    for name, kinds in (("signalling", ("out-tree", "mixed")), ("yeast", ("undirected",))):
        graph = read_network(settings, name, nx.Graph if name == "yeast" else nx.DiGraph)
        host, peer_host = mp.pull(graph), PeerGraph(graph)
        for kind, k in itertools.product(kinds, (6,) if settings.quick else (6, 10, 14, 18)):
            pattern = random_tree(k, kind)
            ours = best_of(our_call(host, pattern))
            require_agreement("a present tree", "found", ours.value.status)
            peers = time_peers(peer_host, pattern, True, cap, repeats=5)
            lags.append(ours.seconds - min(peer.seconds for peer in peers))
            named = [time_method(host, pattern, method, cap) for method in METHODS[1:]]
            section.rows.append([name, kind, k, ours, *peers, *named])
    worst = max(lags)
    measured = f"at worst {format_seconds(abs(worst))} {'slower' if worst > 0 else 'faster'}"
    claim = "On present, easy trees `auto` is no slower than the best peer plus 1 ms"
    section.targets.append(Target(claim, measured, worst <= 1e-3))
    return section


def absent_cases(settings: Settings) -> Iterable[tuple[str, nx.Graph, str, nx.Graph]]:
    edge, star = nx.path_graph(2), nx.star_graph(4)
    cases = [("edges", 2, 20, edge, 9), ("stars", 2, 5, star, 12)]
    cases += [("edges", hubs, 150, edge, k) for hubs, k in ((2, 9), (3, 12), (4, 15), (5, 18))]
    cases += [("stars", 2, 40, star, k) for k in (12, 14)]
    cases += [("stars", 3, 8, star, k) for k in (16, 18)]
    for name, hubs, pieces, piece, k in cases[::4] if settings.quick else cases:
        yield (
            f"{hubs} hubs, {pieces} {name}",
            hub_graph(hubs, pieces, piece),
            "path",
            nx.path_graph(k),
        )
    spider = nx.Graph()
    for leg in range(5):
        nx.add_path(spider, [0, *range(3 * leg + 1, 3 * leg + 4)])
    yield "4 hubs, 150 edges", hub_graph(4, 150, edge), "spider", spider
    yield "K(6, 300)", nx.complete_bipartite_graph(6, 300), "path", nx.path_graph(14)


def absent_trees(settings: Settings) -> Section:
    cap = 300.0 if settings.full else 0.05 if settings.quick else 3.0
    section = Section(
        "Trees that are absent",
        "Every hub is joined to every node of the disjoint edges, or of the disjoint stars with "
        "four leaves. The first kind falls to the test of what fits between hubs; the second is "
        "built so that it does not, and needs the sieve. One thread, error 1e-9. Peers are stopped "
        f"after {cap:g} s, and the ratio is then only a lower bound. The first two graphs are "
        "small enough for them to finish.",
        ["graph", "tree", "nodes", "motifplug", "decided by", *PEERS, "ratio"],
    )
    ratios: dict[str, list[tuple[float, bool]]] = {}
    for name, graph, shape, pattern in absent_cases(settings):
        host = mp.pull(graph)
        ours = best_of(our_call(host, pattern))
        require_agreement("an absent tree", "absent", ours.value.status)
        peers = time_peers(PeerGraph(graph), pattern, False, cap)
        best = fastest(peers)
        engine = ours.value.method
        ratios.setdefault(engine, []).append((best.seconds / ours.seconds, best.capped))
        ratio = format_ratio(*ratios[engine][-1])
        section.rows.append([name, shape, len(pattern), ours, engine, *peers, ratio])
    section.targets += itertools.starmap(hundredfold, ratios.items())
    return section


def hundredfold(engine: str, ratios: list[tuple[float, bool]]) -> Target:
    """Each ratio comes with whether it is only a lower bound."""
    claim = f"On absent trees that fall to the {engine}, `auto` is at least 100 times as fast"
    shown = sum(ratio >= 100 for ratio, _ in ratios)
    measured = f"shown on {shown} of {len(ratios)}, the lowest {format_ratio(*min(ratios))}"
    if untold := sum(ratio < 100 and capped for ratio, capped in ratios):
        measured += f"; on {untold} the peers were stopped too soon to tell (`--full` waits longer)"
    return Target(claim, measured, shown == len(ratios))


def growth(settings: Settings) -> list[Section]:
    cap = 120.0 if settings.full else 0.03 if settings.quick else 4.0
    fixed = mp.pull(nx.disjoint_union_all([nx.complete_bipartite_graph(2, 19)] * 2))
    pulled = {k: mp.pull(nx.path_graph(k)) for k in range(6, 19)}
    times: dict[str, dict[int, Measurement]] = {method: {} for method in METHODS}
    for method in METHODS:
        our_call(fixed, nx.path_graph(3), method=method)()  # loads the modules before the fork
        for k, pattern in pulled.items():
            host = (
                mp.pull(nx.complete_bipartite_graph(k // 2 - 1, 20))
                if method == "search"
                else fixed
            )
            times[method][k] = time = measure(our_call(host, pattern, method=method), cap, 3)
            if time.capped:
                break
            require_agreement("an absent path", "absent", time.value.status)
    finished = {
        method: [(k, time.seconds) for k, time in by_size.items() if not time.capped]
        for method, by_size in times.items()
    }
    section = Section(
        "Growth with the size of the tree",
        "Each method alone refutes a path in two copies of K(2, 19). "
        f"One thread, error 1e-9, stopped after {cap:g} s. The growth per added node is "
        "fitted to the last four sizes that finished. Cohen et al. bound that of find-tree by "
        f"{PAPER_BASE}; theory gives 2 for the sieve and 2e = 5.44 for color coding on paths. The "
        "search would give up after five nodes there, so its graph is K(k/2 - 1, 20), which holds "
        "nearly the whole path.",
        ["nodes", *METHODS],
        [[k, *(times[method].get(k, "") for method in METHODS)] for k in pulled],
        plot=Plot("tree-growth", "nodes in the path", "seconds", finished),
    )
    section.rows.append(["growth per node", *map(growth_factor, finished.values())])
    return [section, memory(settings)]


def growth_factor(points: list[tuple[int, float]]) -> str:
    if len(points) < 2:
        return ""
    sizes, seconds = np.array(points[-4:]).T
    return f"{np.exp(np.polyfit(sizes, np.log(seconds), 1)[0]):.2f}"


def memory(settings: Settings) -> Section:
    nodes, seconds = (2_000, 0.03) if settings.quick else (10_000, 0.7)
    host = mp.pull(nx.random_regular_graph(4, nodes, seed=1))
    sizes, methods = (8, 12, 16), METHODS[1:]
    peaks: dict[str, list[int]] = {}
    for method in methods:
        our_call(host, nx.path_graph(3), method=method)()
        calls = (our_call(host, nx.path_graph(k), method=method, timeout=seconds) for k in sizes)
        peaks[method] = [measure(call).extra_memory for call in calls]
    section = Section(
        "Memory of the tree engines",
        f"The peak above the process's own, for a path in a random graph of {nodes:,} nodes of "
        f"degree 4. One thread, stopped after {seconds:g} s; the sieve and find-tree reach their "
        "peak in their first pass, and color coding may not have reached its own.",
        ["nodes", *methods],
        [[k, *(format_megabytes(peaks[m][i]) for m in methods)] for i, k in enumerate(sizes)],
    )
    for method in ("sieve", "find-tree"):
        factor = peaks[method][-1] / max(peaks[method][0], 1)
        measured = f"{format_ratio(factor)} from 8 to 16 nodes, where 2^k grows 256x"
        section.targets.append(
            Target(f"Memory for {method} does not grow with 2^k", measured, factor < 4)
        )
    return section


def pathways(settings: Settings) -> Section:
    host = mp.read_graph(settings.data / "signalling/edges.tsv", directed=True, weight="cost")
    colors = read_rows(settings, "signalling/nodes.tsv")
    ends = [
        {node for node, color in colors if color == kind}
        for kind in ("receptor", "transcription_factor")
    ]
    section = Section(
        "Lightest pathways",
        "`find_path` from any receptor to any transcription factor in OmniPath's signalling "
        "network, with ends by Gene Ontology function and costs that rise with degree. One thread; "
        "the times include checking each witness.",
        ["nodes", "paths", "method", "time"],
    )
    cases = [(8, 10, "auto"), (8, 10, "color-coding"), (20, 10, "auto")]
    cases += [(range(2, 9), limit, "auto") for limit in (200, 10_000)]
    costs: dict[object, list[float]] = {}
    for k, limit, method in cases[:2] if settings.quick else cases:
        options = {"limit": limit, "method": method, "seed": 1, "threads": 1}
        time = best_of(functools.partial(mp.find_path, host, k, *ends, **options))
        found = [round(witness.cost, 9) for witness in time.value.witnesses]
        require_agreement("the lightest paths", found, costs.setdefault((k, limit), found))
        lengths = f"{k[0]} to {k[-1]}" if isinstance(k, range) else k
        section.rows.append([lengths, f"{len(found):,}", method, time])
    return section
