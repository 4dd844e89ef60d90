"""The motif sieve on a GPU, beside one core and the sieve of Kaski, Lauri and Thejaswi,
"Engineering motif search for large motifs". MOTIFPLUG_GPU_PEER names its single-GPU program."""

import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

import motifplug as mp
from benchmarks import motif_graphs
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    format_ratio,
    format_seconds,
    require_agreement,
)
from benchmarks.motif_graphs import MotifGraph
from benchmarks.reference import _as_file
from motifplug._motifs.engines.sieve.gpu import costs
from motifplug._motifs.engines.sieve.gpu.sieve import GpuSieve
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._motifs.instance import Instance, pack_slots
from motifplug._native.runtime.control import Control
from motifplug._runtime.cuda import open_card
from motifplug._runtime.devices import Card

PEER_CAP = 120
CPU_CAP = 20
ERROR = 1e-9
# An error this large is met by a single run.
ONE_RUN = 0.1
# A warp holds all subsets of this many labels, and skips only what the others rule out.
WARP_LABELS = 10


@dataclass(frozen=True)
class Peak:
    """By the card's data sheet, in a second."""

    operations: float
    bytes: float


def run(settings: Settings) -> list[Section]:
    try:
        card = open_card("cuda")
    except mp.MotifplugError:
        return []
    os.environ["CUPY_CACHE_IN_MEMORY"] = "1"  # so that the first call compiles
    return sections(settings, card, _peak())


def _peak() -> Peak:
    import cupy

    facts = cupy.cuda.Device(0).attributes
    return Peak(
        64 * facts["MultiProcessorCount"] * facts["ClockRate"] * 1e3,
        2 * facts["MemoryClockRate"] * 1e3 * facts["GlobalMemoryBusWidth"] / 8,
    )


def sections(settings: Settings, card: Card, peak: Peak) -> list[Section]:
    runs = Section(
        f"One run on {card.name}, beside the research code",
        "The motif has each of k colors once, every node has one of them, and the motif is absent. "
        "Random graphs have degree 20. In the human network, colors are random, and two colors "
        "lose the edges that would join them. Both sides have the graph on the card. The peer is "
        "`pkaski/motif-localized` in GF(2^8), by the time that it reports for its kernels, and is "
        f"stopped after {PEER_CAP} s. It finds all nodes of occurrences, as `motif_nodes` does. "
        "The shares compare the counted work of one run, less what a warp skips, with the card's "
        "peak; the cache can lift that of the bandwidth past 100%.",
        [
            *("graph", "k", "peer", "find_motif", "ratio", "motif_nodes", "ratio"),
            *("integer rate", "bandwidth"),
        ],
    )
    refutations = Section(
        f'Deciding "absent" at {ERROR:g} on {card.name}, beside one core',
        "Whole queries on the same graphs, already pulled. Where the core would take over "
        f"{CPU_CAP} s, its time is that of one run times the runs, marked as about. The first call "
        "also compiles the kernels that no earlier row has used.",
        ["graph", "k", "one core", "GPU", "ratio", "first call"],
    )
    over_peer, over_core = [], []
    for name, case in _cases(settings):
        graph, k = case.pulled(), len(case.motif)
        polynomial = _polynomial(graph, case)
        first = _refutation(graph, case, ERROR, "cuda", repeats=1)
        ours = _refutation(graph, case, ERROR, "cuda", repeats=3)
        core, is_scaled = _one_core(graph, case, polynomial.runs_for(ERROR), settings)
        over_core.append(core / ours.seconds)
        about = "about " * is_scaled
        ratio = about + format_ratio(over_core[-1])
        refutations.rows.append([name, k, about + format_seconds(core), ours, ratio, first])

        theirs = _peer(case)
        one, all_roots = (_run(replace(polynomial, all_roots=flag), card) for flag in (False, True))
        ratios = [
            format_ratio(theirs.seconds / each.seconds, theirs.capped) if theirs else ""
            for each in (one, all_roots)
        ]
        over_peer += [theirs.seconds / one.seconds] if theirs else []
        shares = _shares(polynomial, one.seconds, peak)
        runs.rows.append([name, k, theirs or "", one, ratios[0], all_roots, ratios[1], *shares])
    for section, ratios, what, least in (
        (runs, over_peer, "one run is at least 3 times as fast as the peer's", 3),
        (refutations, over_core, "a refutation is at least 40 times as fast as on one core", 40),
    ):
        if ratios:
            measured = f"{format_ratio(min(ratios))} to {format_ratio(max(ratios))}"
            section.targets.append(Target(what, measured, min(ratios) >= least))
    return [runs, refutations]


def _cases(settings: Settings) -> Iterator[tuple[str, MotifGraph]]:
    sizes = {10_000: (14, 16, 18, 20), 1_000_000: (10, 11, 12)}
    for nodes, ks in ({200: (7,)} if settings.quick else sizes).items():
        for k in ks:
            yield f"{nodes:,} nodes", motif_graphs.without_motif(nodes, k)
    if (human := settings.data / "human" / "edges.tsv").is_file():
        arcs = mp.read_graph(human)._data.undirected
        edges = np.column_stack([arcs.tails(), arcs.neighbors])[arcs.tails() < arcs.neighbors]
        for k in (6,) if settings.quick else sizes[10_000]:
            yield "human", _colored_without_motif(edges, k)


def _colored_without_motif(edges: np.ndarray, k: int) -> MotifGraph:
    """Color 0 keeps only its edges to even nodes of color 2, and color 1 those to odd ones."""
    colors = np.random.default_rng(1).integers(k, size=edges.max() + 1, dtype=np.int32)
    kept = np.ones(len(edges), bool)
    for own, other in (edges.T, edges.T[::-1]):
        kept &= (colors[own] > 1) | (colors[other] == 2) & (other % 2 == colors[own])
    return MotifGraph(edges[kept], colors, list(range(k)))


def _polynomial(graph: mp.ColoredGraph, case: MotifGraph) -> Polynomial:
    """Of the whole graph, as the peer has it."""
    k = len(case.motif)
    slots = pack_slots(np.eye(k, dtype=bool)[case.colors])
    return Polynomial(Instance(graph._data.undirected, slots, k, k))


def _refutation(
    graph: mp.ColoredGraph, case: MotifGraph, error: float, device: str, repeats: int
) -> Measurement:
    options = {"method": "sieve", "device": device, "error": error, "seed": 1, "threads": 1}
    found = best_of(lambda: mp.find_motif(graph, case.motif, **options), repeats, patience=3)
    require_agreement(str(options), ("absent", "sieve"), (found.value.status, found.value.method))
    return found


def _one_core(
    graph: mp.ColoredGraph, case: MotifGraph, runs: int, settings: Settings
) -> tuple[float, bool]:
    """Its seconds, and whether they are scaled up from one run."""
    scaled = runs * _refutation(graph, case, ONE_RUN, "cpu", repeats=1).seconds
    if scaled > CPU_CAP and not settings.full:
        return scaled, True
    return _refutation(graph, case, ERROR, "cpu", repeats=1).seconds, False


def _run(polynomial: Polynomial, card: Card) -> Measurement:
    sieve = GpuSieve(polynomial, card)
    sieve.evaluate(1, 1, 0, 1, 1, Control())  # compiles
    found = best_of(lambda: sieve.evaluate(1, 1, 0, polynomial.blocks, 1, Control()).any(), 3)
    require_agreement("one run", False, found.value)
    return found


def _shares(polynomial: Polynomial, seconds: float, peak: Peak) -> list[str]:
    k = polynomial.labels
    live_arcs = ((k + min(k, WARP_LABELS)) / (2 * k)) ** 2
    operations, moved = (2**k / 32 * live_arcs * each for each in costs.work_per_group(polynomial))
    return [f"{operations / seconds / peak.operations:.0%}", f"{moved / seconds / peak.bytes:.0%}"]


def _peer(case: MotifGraph) -> Measurement | None:
    if not (program := os.environ.get("MOTIFPLUG_GPU_PEER")):
        return None
    with _as_file(case) as path, path.open() as source:
        try:
            command = [program, "-ascii", "-oracle"]
            log = subprocess.check_output(command, stdin=source, text=True, timeout=PEER_CAP)
        except subprocess.TimeoutExpired:
            return Measurement(PEER_CAP, capped=True)
    require_agreement("the peer's run", True, "-- false" in log)
    return Measurement(float(re.search(r"oracle: \S+ +([\d.]+) ?ms", log)[1]) / 1000)
