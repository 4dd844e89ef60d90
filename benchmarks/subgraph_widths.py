"""Tree decompositions, beside NetworkX's min-fill."""

import functools

import networkx as nx
from networkx.algorithms.approximation import treewidth_min_fill_in

import motifplug as mp
from benchmarks.harness import Section, Settings, Target, best_of, format_ratio, measure
from benchmarks.subgraph_graphs import partial_k_tree


def widths(settings: Settings) -> Section:
    section = Section(
        "Widths of tree decompositions",
        "`tree_decomposition` beside NetworkX's `treewidth_min_fill_in`, on graphs of PACE 2017 "
        "and freetdi/named-graphs. The published widths of the graphs named ex are optimal.",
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
    size, most = (400, 0.2) if settings.quick else (10_000, 600.0 if settings.full else 8.0)
    section = Section(
        "Decomposing large graphs",
        "Both are given a NetworkX graph, so our time includes pulling it. NetworkX's min-fill is "
        f"stopped after {most:g} s.",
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
        theirs = measure(lambda graph=graph: treewidth_min_fill_in(graph)[0], most)
        ratios.append((theirs.seconds / ours.seconds, theirs.capped))
        section.rows.append(
            [name, f"{size:,}", ours.value.width, ours, theirs, format_ratio(*ratios[-1])]
        )
    claim = "On large graphs decomposing is at least 50 times as fast as NetworkX's min-fill"
    section.targets.append(
        Target(claim, f"the lowest {format_ratio(*min(ratios))}", min(ratios)[0] >= 50)
    )
    return section
