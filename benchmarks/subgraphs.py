"""Fixed patterns and tree decompositions, beside igraph, rustworkx, Glasgow and NetworkX."""

import functools

import networkx as nx
import numpy as np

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
    require_agreement,
)
from benchmarks.subgraph_graphs import (
    colored_patterns,
    partial_k_tree,
    partial_k_tree_edges,
    protein_network,
)
from benchmarks.subgraph_peers import Host, peer_names, time_uncolored
from benchmarks.subgraph_widths import decomposing, widths
from benchmarks.trees import PEERS, hub_graph

GIGABYTE = 10**9


def run(settings: Settings) -> list[Section]:
    sections = [counting(settings), loose_patterns(settings), refuting(settings), scaling(settings)]
    if (settings.data / "treewidth").is_dir():
        sections += [proteins(settings), widths(settings)]
    return [*sections, decomposing(settings), wide_hosts(settings)]


class Contest:
    """A table of our time beside the peers', who are stopped at a fixed cap."""

    def __init__(self, settings: Settings, title: str, method: str, answer: str) -> None:
        self._settings = settings
        self._cap = 60.0 if settings.full else 0.05 if settings.quick else 1.5
        self._ratios: list[tuple[float, bool]] = []
        method += (
            " `auto` on one thread, on a pulled graph. Peers are stopped after "
            f"{self._cap:g} s; where all were stopped, the ratio is only a lower bound."
        )
        self._section = Section(
            title, method, ["graph", "pattern", answer, "motifplug", *peer_names(settings), "ratio"]
        )

    def add(self, labels: list[str], host: Host, pattern: nx.Graph, ours: Measurement) -> None:
        is_count = not isinstance(ours.value, mp.Result)
        peers = time_uncolored(self._settings, host, pattern, self._cap, counting=is_count)
        answer = ours.value if is_count else bool(ours.value)
        require_agreement(str(labels), answer, *(peer.value for peer in peers if not peer.capped))
        best = fastest(peers)
        self._ratios.append((best.seconds / ours.seconds, best.capped))
        shown = f"{answer:,}" if is_count else ours.value.status
        self._section.rows.append([*labels, shown, ours, *peers, format_ratio(*self._ratios[-1])])

    def finished(self, claim: str) -> Section:
        shown = sum(ratio >= 100 for ratio, _ in self._ratios)
        lowest = format_ratio(*min(self._ratios))
        measured = f"shown on {shown} of {len(self._ratios)}, the lowest {lowest}"
        if untold := sum(ratio < 100 and capped for ratio, capped in self._ratios):
            measured += (
                f"; on {untold} the peers were stopped too soon to tell (`--full` waits longer)"
            )
        self._section.targets.append(Target(claim, measured, shown == len(self._ratios)))
        return self._section


def counting(settings: Settings) -> Section:
    size = 300 if settings.quick else 10_000
    contest = Contest(
        settings,
        "Counting patterns in hosts of small treewidth",
        f"`count_subgraphs` in random partial 2- and 3-trees of {size:,} nodes: each node joins a "
        "random clique, and keeps each edge with chance 0.8. Our time includes the decomposition.",
        "mappings",
    )
    patterns = {
        "cycle of 4": nx.cycle_graph(4),
        "cycle of 8": nx.cycle_graph(8),
        "cycle of 12": nx.cycle_graph(12),
        "ladder of 10": nx.ladder_graph(5),
        "cube": nx.cubical_graph(),
    }
    for k in (2, 3):
        graph = partial_k_tree(size, k)
        pulled, host = mp.pull(graph), Host(graph)
        for name, pattern in list(patterns.items())[: 1 if settings.quick else None]:
            ours = best_of(functools.partial(mp.count_subgraphs, pulled, pattern, threads=1))
            contest.add([f"partial {k}-tree", name], host, pattern, ours)
    return contest.finished("Counting is at least 100 times as fast as the best peer")


def loose_patterns(settings: Settings) -> Section:
    size = 100 if settings.quick else 10_000
    section = Section(
        "Counting patterns that fall apart easily",
        "The DP's cost lies in the number of pieces that a few nodes can cut from the pattern, so "
        f"trees are its slow case. The hosts are those above, of {size:,} nodes; `auto` on one "
        "thread. The peers are not run, since they visit the mappings one by one.",
        ["graph", "pattern", "mappings", "time"],
    )
    patterns = {f"path of {k}": nx.path_graph(k) for k in ((8,) if settings.quick else (8, 12))}
    for k in (2, 3):
        host = mp.pull(partial_k_tree(size, k))
        for name, pattern in patterns.items():
            time = best_of(functools.partial(mp.count_subgraphs, host, pattern, threads=1))
            section.rows.append([f"partial {k}-tree", name, f"{time.value:,}", time])
    return section


def refuting(settings: Settings) -> Section:
    contest = Contest(
        settings,
        "Refuting patterns in hub graphs",
        "`find_subgraph` where every hub is joined to both ends of 150 disjoint edges. Paths go to "
        "the tree engines, and cycles to the DP.",
        "answer",
    )
    cases = [(2, "cycle", 8), (3, "path", 12), (2, "path", 9), (3, "cycle", 10), (4, "cycle", 13)]
    for hubs, shape, size in cases[: 1 if settings.quick else None]:
        graph = hub_graph(hubs, 150, nx.path_graph(2))
        pattern = nx.cycle_graph(size) if shape == "cycle" else nx.path_graph(size)
        ours = best_of(functools.partial(mp.find_subgraph, mp.pull(graph), pattern, threads=1))
        contest.add([f"{hubs} hubs", f"{shape} of {size}"], Host(graph), pattern, ours)
    return contest.finished("Refuting is at least 100 times as fast as the best peer")


def scaling(settings: Settings) -> Section:
    sizes = (1000, 3000) if settings.quick else (10_000, 100_000, 1_000_000)
    section = Section(
        "The DP as the host grows",
        'Counting cycles of 8 with `method="iso-triple"` in the partial k-trees above, '
        "decomposition included; the best of two to four calls. Memory is the peak beyond the "
        "pulled graph.",
        ["k", "nodes", "mappings", "time", "per node", "memory"],
    )
    lines, growth, peak = {}, [], 0
    for k in (2, 3):
        lines[f"partial {k}-tree"] = points = list[tuple[float, float]]()
        for size in sizes:
            host = mp.ColoredGraph.from_edges(np.array(partial_k_tree_edges(size, k)), {})
            host.number_of_edges()  # builds the adjacency, which belongs to pulling
            call = functools.partial(
                mp.count_subgraphs, host, nx.cycle_graph(8), method="iso-triple"
            )
            time = fastest(measure(call, repeats=2) for _ in range(2))
            points.append((size, time.seconds))
            peak = max(peak, time.extra_memory)
            each = f"{1e6 * time.seconds / size:.2f} µs"
            memory = format_megabytes(time.extra_memory)
            section.rows.append([k, f"{size:,}", f"{time.value:,}", time, each, memory])
        growth.append(points[-1][1] / points[0][1] * sizes[0] / sizes[-1])
    section.plot = Plot("subgraph-scaling", "host nodes", "seconds", lines)
    claim = "The DP's time is linear in the host (the time per node at most doubles)"
    section.targets = [
        Target(claim, f"it changes by at most {format_ratio(max(growth))}", max(growth) <= 2),
        Target("The DP needs under 4 GB", f"{peak / GIGABYTE:.2f} GB", peak < 4 * GIGABYTE),
    ]
    return section


def proteins(settings: Settings) -> Section:
    cap = 10.0 if settings.full else 0.25
    section = Section(
        "Colored patterns in protein networks",
        "`find_subgraph` with `auto` on a pulled graph, beside each peer on its own converted "
        "graph. A pattern is a sampled set of proteins with a cycle, or that shape with colors "
        "drawn anew. Each protein keeps its rarest color, since VF2 takes only one. One thread, "
        f"the best of up to five calls; peers are stopped after {cap:g} s. The networks are the "
        "SANA project's yeast, BioGRID's human, and OmniPath's signalling (directed); colors are "
        "Gene Ontology functions.",
        ["graph", "pattern", "nodes", "answer", "motifplug", *PEERS],
    )
    lags = []
    for name in ("yeast",) if settings.quick else ("yeast", "signalling", "human"):
        graph = protein_network(settings, name)
        pulled, host = mp.pull(graph), Host(graph)
        for size in (4,) if settings.quick else (4, 6, 8, 10):
            for kind, pattern in colored_patterns(graph, size):
                call = functools.partial(
                    mp.find_subgraph, pulled, pattern, color="color", threads=1
                )
                ours = best_of(call)
                peers = [measure(peer, cap, 5) for peer in host.colored_finders(Host(pattern))]
                answers = [peer.value for peer in peers if not peer.capped]
                require_agreement(f"{name}, {size}", bool(ours.value), *answers)
                lags.append(ours.seconds - min(peer.seconds for peer in peers))
                section.rows.append([name, kind, size, ours.value.status, ours, *peers])
    worst = max(lags)
    measured = f"at worst {format_seconds(abs(worst))} {'slower' if worst > 0 else 'faster'}"
    claim = "On colored patterns `auto` is no slower than the best Python peer plus 1 ms"
    section.targets.append(Target(claim, measured, worst <= 1e-3))
    return section


def wide_hosts(settings: Settings) -> Section:
    cap = 60.0 if settings.full else 0.05 if settings.quick else 1.5
    section = Section(
        "Hard patterns in dense random graphs",
        "`find_subgraph` where no decomposition helps, and so our search meets the peers on their "
        "own ground. G(n, p) has n nodes and each edge with chance p. One thread; peers are "
        f"stopped after {cap:g} s. A ratio below 1 is a case that we lose.",
        ["graph", "pattern", "answer", "motifplug", *peer_names(settings), "ratio"],
    )
    cases = [(150, 0.3, 20, 0.4), (300, 0.1, 8, 0.8), (100, 0.3, 12, 0.7), (200, 0.5, 13, 1)]
    for nodes, chance, size, density in cases[: 1 if settings.quick else None]:
        graph, pattern = (
            nx.gnp_random_graph(nodes, chance, 1),
            nx.gnp_random_graph(size, density, 1),
        )
        ours = best_of(functools.partial(mp.find_subgraph, mp.pull(graph), pattern, threads=1))
        peers = time_uncolored(settings, Host(graph), pattern, cap, counting=False)
        answers = [peer.value for peer in peers if not peer.capped]
        require_agreement("a random pattern", bool(ours.value), *answers)
        best = fastest(peers)
        shape = f"clique of {size}" if density == 1 else f"G({size}, {density})"
        ratio = format_ratio(best.seconds / ours.seconds, best.capped)
        section.rows.append(
            [f"G({nodes}, {chance})", shape, ours.value.status, ours, *peers, ratio]
        )
    return section
