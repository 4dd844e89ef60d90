"""Fixed patterns and tree decompositions, beside igraph, rustworkx, Glasgow and NetworkX."""

import functools
import itertools
import random
from collections import Counter
from collections.abc import Iterator

import networkx as nx
import numpy as np
from networkx.algorithms.approximation import treewidth_min_fill_in

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Plot,
    Section,
    Settings,
    Target,
    best_of,
    format_ratio,
    format_seconds,
    measure,
    require_agreement,
)
from benchmarks.subgraph_peers import Host, time_uncolored
from benchmarks.trees import PEERS, hub_graph, read_rows

GIGABYTE = 2**30


def run(settings: Settings) -> list[Section]:
    sections = [counting(settings), refuting(settings), scaling(settings)]
    if (settings.data / "treewidth").is_dir():
        sections += [proteins(settings), widths(settings)]
    return [*sections, decomposing(settings)]


def partial_k_tree_edges(size: int, k: int) -> list[tuple[int, int]]:
    """Each new node joins a random k-clique, and each of its edges is kept with chance 0.8."""
    rng = random.Random(k)
    edges, cliques = list(itertools.combinations(range(k), 2)), [tuple(range(k))]
    for node in range(k, size):
        clique = rng.choice(cliques)
        edges += [(other, node) for other in clique if rng.random() < 0.8]
        cliques += [(*rest, node) for rest in itertools.combinations(clique, k - 1)]
    return edges


def partial_k_tree(size: int, k: int) -> nx.Graph:
    graph = nx.empty_graph(size)
    graph.add_edges_from(partial_k_tree_edges(size, k))
    return graph


class Contest:
    """A table of our time beside the peers', who are stopped once they have lost a hundredfold."""

    def __init__(self, settings: Settings, title: str, method: str, answer: str) -> None:
        self._settings = settings
        self._caps = (
            (10.0, 600.0) if settings.full else (0.1, 0.1) if settings.quick else (0.5, 6.0)
        )
        self._ratios: list[tuple[float, bool]] = []
        method += (
            " `auto` on one thread, on a pulled graph. Peers are stopped after 105 times our time, "
            f"but not before {self._caps[0]:g} s nor after {self._caps[1]:g} s; where all were "
            "stopped, the ratio is only a lower bound."
        )
        peers = [*PEERS, *["Glasgow"] * (settings.glasgow is not None)]
        self._section = Section(
            title, method, ["graph", "pattern", answer, "motifplug", *peers, "ratio"]
        )

    def add(self, labels: list[str], host: Host, pattern: nx.Graph, ours: Measurement) -> None:
        is_count = not isinstance(ours.value, mp.Result)
        cap = float(np.clip(105 * ours.seconds, *self._caps))
        peers = time_uncolored(self._settings, host, pattern, cap, counting=is_count)
        answer = ours.value if is_count else bool(ours.value)
        require_agreement(str(labels), answer, *(peer.value for peer in peers if not peer.capped))
        best = min(peers, key=lambda peer: peer.seconds)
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
        "cycle of 8": nx.cycle_graph(8),
        "cycle of 12": nx.cycle_graph(12),
        "ladder of 10": nx.ladder_graph(5),
        "path of 8": nx.path_graph(8),
    }
    for k in (2, 3):
        graph = partial_k_tree(size, k)
        pulled, host = mp.pull(graph), Host(graph)
        for name, pattern in list(patterns.items())[: 1 if settings.quick else None]:
            ours = best_of(functools.partial(mp.count_subgraphs, pulled, pattern, threads=1))
            contest.add([f"partial {k}-tree", name], host, pattern, ours)
    return contest.finished("Counting is at least 100 times as fast as the best peer")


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
        "decomposition included. Memory is the peak beyond the pulled graph.",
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
            time = measure(call, repeats=3)
            points.append((size, time.seconds))
            peak = max(peak, time.extra_memory)
            each, memory = (
                f"{1e6 * time.seconds / size:.2f} µs",
                f"{time.extra_memory / 2**20:,.0f} MB",
            )
            section.rows.append([k, f"{size:,}", f"{time.value:,}", time, each, memory])
        growth.append(points[-1][1] / points[0][1] * sizes[0] / sizes[-1])
    section.plot = Plot("subgraph-scaling", "host nodes", "seconds", lines)
    claim = "The DP's time is linear in the host (the time per node at most doubles)"
    section.targets = [
        Target(claim, f"it changes by at most {format_ratio(max(growth))}", max(growth) <= 2),
        Target("The DP needs under 4 GB", f"{peak / GIGABYTE:.2f} GB", peak < 4 * GIGABYTE),
    ]
    return section


def protein_network(settings: Settings, name: str) -> nx.Graph:
    """VF2 takes one color for a node, so each keeps its rarest; 0 stands for none."""
    kind = nx.DiGraph if name == "signalling" else nx.Graph
    graph = kind(row[:2] for row in read_rows(settings, f"{name}/edges.tsv") if row[0] != row[1])
    rows = read_rows(settings, f"{name}/nodes.tsv")
    by_rarity = Counter(color for _, color in rows).most_common()
    number = {color: rank for rank, (color, _) in enumerate(by_rarity, 1)}
    nx.set_node_attributes(graph, 0, "color")
    for node, color in rows:
        if node in graph:
            graph.nodes[node]["color"] = max(graph.nodes[node]["color"], number[color])
    return nx.convert_node_labels_to_integers(graph)


def colored_patterns(graph: nx.Graph, size: int) -> Iterator[tuple[str, nx.Graph]]:
    """A connected set of colored nodes that holds a cycle, and its shape with colors drawn anew."""
    rng = random.Random(size)
    colored = [node for node, color in graph.nodes(data="color") if color]
    nodes: list[int] = []
    while len(nodes) < size or graph.subgraph(nodes).to_undirected().number_of_edges() < size:
        nodes = [rng.choice(colored)]
        for _ in range(10 * size):
            step = rng.choice(list(nx.all_neighbors(graph, rng.choice(nodes))))
            if len(nodes) < size and step not in nodes and graph.nodes[step]["color"]:
                nodes.append(step)
    pattern = nx.convert_node_labels_to_integers(graph.subgraph(nodes).copy())
    yield "sampled", pattern.copy()
    for node in pattern:
        pattern.nodes[node]["color"] = graph.nodes[rng.choice(colored)]["color"]
    yield "recolored", pattern


def proteins(settings: Settings) -> Section:
    cap = 10.0 if settings.full else 0.25
    section = Section(
        "Colored patterns in protein networks",
        "`find_subgraph` with `auto` on a pulled graph, beside each peer on its own converted graph. "
        "A pattern is a sampled set of proteins with a cycle, or that shape with colors drawn anew. "
        "Each protein keeps its rarest color, since VF2 takes only one. One thread, the best of up "
        f"to five calls; peers are stopped after {cap:g} s. The networks are the SANA project's "
        "yeast, BioGRID's human, and OmniPath's signalling (directed); colors are Gene Ontology "
        "functions.",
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


def widths(settings: Settings) -> Section:
    section = Section(
        "Widths of tree decompositions",
        "`tree_decomposition` beside NetworkX's `treewidth_min_fill_in`, on graphs of PACE 2017 and "
        "freetdi/named-graphs. The published widths of the graphs named ex are optimal.",
        ["graph", "nodes", "published", "motifplug", "NetworkX", "our time", "NetworkX's time"],
    )
    ours_total = their_total = 0
    for path in sorted((settings.data / "treewidth").glob("*.gr")):
        rows = [line.split() for line in path.read_text().splitlines() if line[:1].isdigit()]
        graph = nx.Graph((int(u), int(v)) for u, v in rows)
        if settings.quick and len(graph) > 100:
            continue
        ours = best_of(functools.partial(mp.tree_decomposition, graph))
        ours.value.validate(graph)
        theirs = best_of(functools.partial(treewidth_min_fill_in, graph), 1)
        published = mp.read_decomposition(path.with_suffix(".td")).width
        found = [ours.value.width, theirs.value[0]]
        section.rows.append([path.stem, f"{len(graph):,}", published, *found, ours, theirs])
        ours_total, their_total = ours_total + found[0], their_total + found[1]
    claim = "The summed widths are no worse than NetworkX's min-fill"
    section.targets.append(
        Target(claim, f"{ours_total} against {their_total}", ours_total <= their_total)
    )
    return section


def decomposing(settings: Settings) -> Section:
    size, most = (400, 0.2) if settings.quick else (10_000, 600.0 if settings.full else 15.0)
    section = Section(
        "Decomposing large graphs",
        "Both are given a NetworkX graph, so our time includes pulling it. NetworkX's min-fill is "
        f"stopped after 55 times our time, or {most:g} s.",
        ["graph", "nodes", "our width", "our time", "NetworkX", "ratio"],
    )
    side = round(size**0.5)
    graphs = {
        "partial 3-tree": partial_k_tree(size, 3),
        "partial 8-tree": partial_k_tree(size, 8),
        "square grid": nx.grid_2d_graph(side, side),
    }
    ratios = []
    for name, graph in graphs.items():
        ours = best_of(functools.partial(mp.tree_decomposition, graph), 3)
        cap = most if settings.full else min(55 * ours.seconds, most)
        theirs = measure(lambda graph=graph: treewidth_min_fill_in(graph)[0], cap)
        ratios.append((theirs.seconds / ours.seconds, theirs.capped))
        section.rows.append(
            [name, f"{size:,}", ours.value.width, ours, theirs, format_ratio(*ratios[-1])]
        )
    claim = "On large graphs decomposing is at least 50 times as fast as NetworkX's min-fill"
    section.targets.append(
        Target(claim, f"the lowest {format_ratio(*min(ratios))}", min(ratios)[0] >= 50)
    )
    return section
