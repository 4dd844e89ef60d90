"""Orbits beside ORCA, the directed census beside igraph, and what shared samples save.

MOTIFPLUG_ORCA names a build of thocevar/orca. Without it, ORCA's columns stay empty.
"""

import functools
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas  # noqa: F401  (so that no measurement includes its import)

import motifplug as mp
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    format_megabytes,
    format_ratio,
    measure,
    require_agreement,
)
from motifplug._model.colored_graph import data_of

CAP, FULL_CAP = 40, 3600
# Each with one of its orbits, and the mappings of a copy over the nodes that are in that orbit.
PATTERNS = {
    "path": (nx.path_graph(4), 4, 1),
    "star": (nx.star_graph(3), 7, 6),
    "square": (nx.cycle_graph(4), 8, 2),
    "triangle with a tail": (nx.lollipop_graph(3, 1), 9, 2),
    "diamond": (nx.diamond_graph(), 12, 2),
    "clique": (nx.complete_graph(4), 14, 6),
}


def run(settings: Settings) -> list[Section]:
    if settings.quick:
        colors = {node: node % 7 for node in range(200)}
        human = yeast = mp.pull(nx.powerlaw_cluster_graph(200, 4, 0.5, seed=1), colors)
        signalling = mp.pull(nx.gnm_random_graph(200, 600, seed=1, directed=True))
    elif settings.data.is_dir():
        human, yeast = (
            mp.read_graph(settings.data / name / "edges.tsv", settings.data / name / "nodes.tsv")
            for name in ("human", "yeast")
        )
        signalling = mp.read_graph(settings.data / "signalling" / "edges.tsv", directed=True)
    else:
        return []
    cap = FULL_CAP if settings.full else CAP
    orbits, orca_on_human = _orbits(human, yeast, cap)
    return [orbits, _patterns(human, orca_on_human), _directed(signalling, cap), _samples(yeast)]


def _ours(query: Callable[..., Any], *arguments: Any, **options: Any) -> Measurement:
    return measure(functools.partial(query, *arguments, threads=1, **options), repeats=5)


def _orca(graph: mp.ColoredGraph, size: int, cap: float) -> Measurement | None:
    """By its own clock, which leaves out reading and writing."""
    if not (program := os.environ.get("MOTIFPLUG_ORCA")):
        return None
    arcs = data_of(graph).undirected
    edges = np.column_stack([arcs.tails(), arcs.neighbors])[arcs.tails() < arcs.neighbors]
    with tempfile.TemporaryDirectory() as folder:
        source, answer = Path(folder, "graph"), Path(folder, "orbits")
        np.savetxt(source, edges, "%d", header=f"{arcs.node_count} {len(edges)}", comments="")
        command = [program, "node", str(size), str(source), str(answer)]
        try:
            log = subprocess.run(command, capture_output=True, text=True, check=True, timeout=cap)
        except subprocess.TimeoutExpired:
            return Measurement(cap, capped=True)
        seconds = float(re.findall(r"total: ([\d.]+)", log.stdout)[0])
        return Measurement(seconds, np.loadtxt(answer, np.int64))


def _ratio(peer: Measurement | None, ours: Measurement) -> str:
    return "" if peer is None else format_ratio(peer.seconds / ours.seconds, peer.capped)


def _target(what: str, least: int, peer: Measurement | None, ours: Measurement) -> list[Target]:
    if peer is None:
        return []
    claim = f"{what}, at least {least} times as fast as the peer"
    return [Target(claim, _ratio(peer, ours), peer.seconds >= least * ours.seconds)]


def _orbits(
    human: mp.ColoredGraph, yeast: mp.ColoredGraph, cap: float
) -> tuple[Section, Measurement | None]:
    section = Section(
        "Orbits, beside ORCA",
        "`orbit_counts` on one thread, on a graph that is read already. ORCA runs once, for up to "
        f"{cap} s, and its time leaves out its files. Where it finishes, all counts are equal. The "
        "networks are BioGRID's human one and the SANA project's yeast one. ORCA runs size 5 on "
        "the first only with `--full`.",
        ["network", "size", "ORCA", "motifplug", "ratio", "memory"],
    )
    peers = {}
    for name, graph in ("yeast", yeast), ("human", human):
        for size in 4, 5:
            # ORCA's table of triples would take gigabytes before any short cap ended it.
            is_too_large = (name, size) == ("human", 5) and cap < FULL_CAP
            peer = peers[name, size] = None if is_too_large else _orca(graph, size, cap)
            ours = _ours(mp.orbit_counts, graph, size)
            if peer is not None and not peer.capped:
                require_agreement(name, peer.value.tolist(), ours.value.to_numpy().tolist())
            memory = format_megabytes(ours.extra_memory)
            section.rows.append([name, size, peer or "", ours, _ratio(peer, ours), memory])
            if (name, size) in (("human", 4), ("yeast", 5)):
                section.targets += _target(f"orbits of size {size} on {name}", 5, peer, ours)
    return section, peers["human", 4]


def _patterns(human: mp.ColoredGraph, orca: Measurement | None) -> Section:
    section = Section(
        "Each pattern of 4 nodes in the human network",
        "`count_subgraphs` under `auto`, on one thread. The ratio is ORCA's time for all orbits of "
        "size 4 over the slower of the two counts. The induced counts equal ORCA's.",
        ["pattern", "mappings", "time", "induced mappings", "time", "ratio"],
    )
    for name, (pattern, orbit, factor) in PATTERNS.items():
        free, induced = (_ours(mp.count_subgraphs, human, pattern, each) for each in (False, True))
        if orca is not None and not orca.capped:
            require_agreement(name, induced.value, factor * int(orca.value[:, orbit].sum()))
        slower = max(free, induced, key=lambda each: each.seconds)
        counts = f"{free.value:,}", free, f"{induced.value:,}", induced
        section.rows.append([name, *counts, _ratio(orca, slower)])
        section.targets += _target(f"counting the {name}", 5, orca, slower)
    return section


def _directed(signalling: mp.ColoredGraph, cap: float) -> Section:
    section = Section(
        "The directed census, beside igraph",
        f"OmniPath's signalling network, on one thread. igraph's `motifs_randesu` gets {cap} "
        "s. Where it finishes, every class has the same count.",
        ["size", "classes", "node sets", "igraph", "motifplug", "ratio"],
    )
    arcs = data_of(signalling).outgoing
    theirs = igraph.Graph(np.column_stack([arcs.tails(), arcs.neighbors]).tolist(), directed=True)
    for size in 3, 4:
        peer = measure(functools.partial(theirs.motifs_randesu, size), cap, repeats=5)
        ours = _ours(mp.census, signalling, size)
        table = ours.value
        if not peer.capped:
            classes = [igraph.Graph(list(p.edges), directed=True).isoclass() for p in table.pattern]
            counts = {number: count for number, count in enumerate(peer.value) if count > 0}
            require_agreement("the census", counts, dict(zip(classes, table["count"], strict=True)))
        sets = f"{table['count'].sum():,}"
        section.rows.append([size, len(table), sets, peer, ours, _ratio(peer, ours)])
    section.targets += _target("the directed census of size 4", 10, peer, ours)
    return section


def _samples(yeast: mp.ColoredGraph) -> Section:
    section = Section(
        "Ten motifs that share their samples",
        "`motif_significance` with 100 samples on yeast, on one thread. Each motif is three of the "
        "twelve most common colors.",
        ["null", "ten calls", "one batch", "ratio"],
    )
    coloring = data_of(yeast).colors
    assert coloring is not None
    common = [coloring.palette[c] for c in np.argsort(-np.bincount(coloring.ids), kind="stable")]
    motifs = [(2 * common)[first : first + 3] for first in range(10)]

    def one_by_one(**options: Any) -> list[mp.Significance]:
        return [mp.motif_significance(yeast, motif, **options) for motif in motifs]

    for null in "colors", "edges":
        options = {"samples": 100, "null": null, "seed": 1}
        apart = _ours(one_by_one, **options)
        together = _ours(mp.batch, yeast, motifs, "motif_significance", **options)
        means = sorted(together.value.to_pandas()["mean"])
        require_agreement("the samples", means, sorted(test.mean for test in apart.value))
        section.rows.append([null, apart, together, _ratio(apart, together)])
    return section
