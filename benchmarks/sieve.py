"""The motif sieve on its own: by kernel, threads and size."""

import functools
import math
import random
import statistics

import motifplug as mp
from benchmarks import motif_graphs
from benchmarks.harness import (
    Measurement,
    Plot,
    Section,
    Settings,
    Target,
    best_of,
    format_megabytes,
    format_ratio,
    format_seconds,
    measure,
    require_agreement,
    resident_bytes,
    using_kernel,
)
from motifplug._runtime.kernels import chosen_kernel, usable_kernels

# An error this large is met by a single run.
ONE_RUN = 0.1
ABSENT = (
    "The graph is random, of degree 20, and every node has one of k colors. The motif has each "
    "color once and is absent, in a way that no reduction sees."
)


def run(settings: Settings) -> list[Section]:
    _decide(motif_graphs.without_motif(300, 7).pulled(), 7)  # imports are not the query's memory
    sections = [make(settings) for make in (kernels, two_threads, scaling, largest)]
    return [*sections, present(settings)] if (settings.data / "human").is_dir() else sections


def _decide(graph: mp.ColoredGraph, k: int, **options: object) -> str:
    status = mp.find_motif(graph, range(k), method="sieve", seed=1, **options).status
    require_agreement(f"k={k} with {options}", "absent", status)
    return status


def _one_run(graph: mp.ColoredGraph, k: int, threads: int) -> Measurement:
    return measure(functools.partial(_decide, graph, k, error=ONE_RUN, threads=threads), repeats=3)


def kernels(settings: Settings) -> Section:
    nodes, sizes = (2000, (6, 8)) if settings.quick else (100_000, (6, 8, 10, 12, 14))
    portable_up_to = 14 if settings.full else 10
    section = Section(
        "One run of the sieve, by kernel and threads",
        f"{ABSENT} It has {nodes:,} nodes and is already pulled. Each cell is the time of one run "
        "and the peak memory of the query; an error of 1e-9 takes 6 runs at k = 6 and 8 at k = 14. "
        f"The portable kernel stops at k = {portable_up_to}.",
        ["kernel", "threads", *(f"k = {k}" for k in sizes)],
    )
    found: dict[tuple[str, int], dict[int, Measurement]] = {}
    for k in sizes:
        graph = motif_graphs.without_motif(nodes, k).pulled()
        for kernel in usable_kernels():
            for threads in (1, 2):
                if kernel != "portable" or k <= portable_up_to:
                    with using_kernel(kernel):
                        found.setdefault((kernel, threads), {})[k] = _one_run(graph, k, threads)
    for key, row in found.items():
        cells = [f"{m}, {format_megabytes(m.extra_memory)}" for m in row.values()]
        section.rows.append([*key, *cells, *[""] * (len(sizes) - len(cells))])
    lines = {
        kernel: [(k, m.seconds) for k, m in found[kernel, 1].items()] for kernel in usable_kernels()
    }
    section.plot = Plot("sieve-kernels", "k", "seconds a run, one thread", lines)

    one, portable = found[chosen_kernel(), 1], found["portable", 1]
    ratios = {k: portable[k].seconds / one[k].seconds for k in portable}
    claim = "the vector kernel is at least 8 times as fast as the portable one"
    section.targets.append(Target(claim, _by_k(ratios), min(ratios.values()) >= 8))
    growth = one[sizes[-1]].extra_memory / one[sizes[1]].extra_memory
    measured = f"{format_ratio(growth)} from k = {sizes[1]} to {sizes[-1]}"
    met = growth <= (sizes[-1] / sizes[1]) ** 2
    section.targets.append(Target("memory does not grow with 2^k", measured, met))
    return section


def _by_k(ratios: dict[int, float]) -> str:
    return ", ".join(f"{format_ratio(ratio)} at k = {k}" for k, ratio in ratios.items())


def two_threads(settings: Settings) -> Section:
    nodes, sizes = (2000, (6,)) if settings.quick else (100_000, (6, 8, 10, 12, 14))
    section = Section(
        "Two threads beside one",
        "The whole query on the same graphs, at an error of 1e-9 up to k = 10 and for one run "
        "above. The best of up to five calls of each, taken in turns. The last column, mostly the "
        "reductions, runs on one thread in both.",
        ["k", "one thread", "two threads", "ratio", "before the sieve starts"],
    )
    ratios = {}
    for k in sizes:
        graph, error = motif_graphs.without_motif(nodes, k).pulled(), 1e-9 if k <= 10 else ONE_RUN
        calls = [functools.partial(_decide, graph, k, error=error, threads=t) for t in (1, 2)]
        turns = [[best_of(call, 1).seconds for call in calls] for _ in range(5 if k < 10 else 2)]
        one, two = map(min, zip(*turns, strict=True))
        ratios[k] = one / two
        plan = functools.partial(mp.explain, "find_motif", graph, range(k), method="sieve")
        before = best_of(plan)
        section.rows.append([k, *map(format_seconds, (one, two)), format_ratio(one / two), before])
    claim = "two threads are at least 1.7 times as fast as one"
    section.targets.append(Target(claim, _by_k(ratios), min(ratios.values()) >= 1.7))
    return section


def scaling(settings: Settings) -> Section:
    k, sizes = 10, (1000, 3000) if settings.quick else (10_000, 100_000, 300_000, 1_000_000)
    threads = (1, 2, 32)
    section = Section(
        "One run of the sieve, by size of the graph",
        f"The same graphs, at k = {k}. Memory is the peak of the query, the most with "
        f"{', '.join(map(str, threads))} threads. The work per edge is the same at every size; its "
        "time rises as the tables outgrow each cache.",
        ["edges", "one thread", "per edge", "two threads", "peak memory"],
    )
    times = []
    for nodes in sizes:
        graph = motif_graphs.without_motif(nodes, k).pulled()
        runs = [_one_run(graph, k, count) for count in threads]
        edges, peak = nodes * motif_graphs.DEGREE // 2, max(m.extra_memory for m in runs)
        per_edge = f"{runs[0].seconds / edges * 1e9:.0f} ns"
        section.rows.append([f"{edges:,}", runs[0], per_edge, runs[1], format_megabytes(peak)])
        times.append(runs[0].seconds)
    power = math.log(times[-1] / times[0]) / math.log(sizes[-1] / sizes[0])
    section.targets = [
        Target("time is linear in the edges", f"it grows as their power {power:.2f}", power < 1.25),
        Target(f"under 4 GB at {edges:,} edges", format_megabytes(peak), peak < 4e9),
    ]
    return section


def largest(settings: Settings) -> Section:
    k, nodes = 6, 5000 if settings.quick else 10_000_000
    section = Section(
        "A very large graph on one machine",
        f"The same kind of graph at k = {k}, from an array of edges to an answer at an error of "
        "1e-9. Memory is the peak of the whole process so far, with the caller's array.",
        ["edges", "step", "time", "peak memory"],
    )
    steps = measure(functools.partial(_pull_and_decide, nodes, k)).value
    edges = f"{nodes * motif_graphs.DEGREE // 2:,}"
    section.rows = [[edges, step, time, format_megabytes(peak)] for step, time, peak in steps]
    peak = steps[-1][-1]
    section.targets = [Target("under 12 GB", format_megabytes(peak), peak < 12e9)]
    return section


def _pull_and_decide(nodes: int, k: int) -> list[tuple[str, Measurement, int]]:
    case = motif_graphs.without_motif(nodes, k)
    pulled = best_of(case.pulled, 1)
    steps = [("pull", Measurement(pulled.seconds), resident_bytes())]
    for threads, error, name in [(2, 1e-9, "decide"), (32, ONE_RUN, "one run")]:
        decide = functools.partial(_decide, pulled.value, k, threads=threads, error=error)
        steps.append((f"{name}, {threads} threads", best_of(decide, 1), resident_bytes()))
    return steps


def present(settings: Settings) -> Section:
    human = settings.data / "human"
    graph = mp.read_graph(human / "edges.tsv", human / "nodes.tsv")
    colors = sorted({color for key in graph.keys for color in graph.colors_of(key)})
    count, rng = 3 if settings.quick else 50, random.Random(1)
    section = Section(
        "Motifs in the human network",
        "`find_motif` with default options on the pulled BioGRID network, colored by "
        f"{len(colors)} Gene Ontology functions. For each size, {count} motifs of random colors.",
        ["slots", "present", "median", "slowest", "absent", "slowest"],
    )
    mp.find_motif(graph, colors[:1])  # sorts the edges and colors into rows, once
    medians = []
    for slots in (4, 6, 8, 10, 12):
        results = [mp.find_motif(graph, rng.choices(colors, k=slots), seed=1) for _ in range(count)]
        found, absent = ([r.elapsed for r in results if bool(r) == want] for want in (True, False))
        medians.append(statistics.median(found or [0]))
        times = map(format_seconds, (medians[-1], max(found, default=0)))
        slowest_absent = format_seconds(max(absent)) if absent else ""
        section.rows.append([slots, len(found), *times, len(absent), slowest_absent])
    claim = "a typical present motif takes under 50 ms"
    measured = f"medians up to {format_seconds(max(medians))}"
    section.targets.append(Target(claim, measured, max(medians) < 0.05))
    return section
