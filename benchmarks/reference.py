"""Beside the sieve of Björklund, Kaski, Kowalik and Lauri, "Engineering motif search for large
graphs". --reference names a folder in which its programs are built."""

import multiprocessing
import os
import re
import select
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import motifplug as mp
from benchmarks import motif_graphs
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    format_megabytes,
    format_ratio,
    peak_growth,
    require_agreement,
    using_kernel,
)
from benchmarks.motif_graphs import MotifGraph
from benchmarks.sieve import ABSENT, ONE_RUN
from motifplug._runtime.kernels import chosen_kernel, usable_kernels

THREADS = 2
DEFAULT_BUILD = "lister"
# Its fastest build in GF(2^8), under the name that its own make files give it.
BYTE_BUILD = "experiment-bin/LISTER_64x8_PACK_PAR_PRE"
# How many times our time the reference gets to find a witness, unless the run is full.
PATIENCE = {"everywhere": 1100, "one place": 220}


def run(settings: Settings) -> list[Section]:
    if settings.reference is None:
        return []
    sizes = [(100_000, 8), (100_000, 10), (10_000, 12), (10_000, 14)]
    sizes = [(1000, 6)] if settings.quick else sizes
    return [*deciding(settings.reference, sizes), witnesses(settings, sizes)]


@contextmanager
def _as_file(case: MotifGraph) -> Iterator[Path]:
    """The same simple graph that we query, numbered from 1."""
    edges = np.unique(np.sort(case.edges[case.edges[:, 0] != case.edges[:, 1]]), axis=0)
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"p motif {len(case.colors)} {len(edges)}\n")
        file.writelines(f"e {u} {v}\n" for u, v in (edges + 1).tolist())
        file.writelines(f"n {u} {c}\n" for u, c in enumerate((case.colors + 1).tolist(), 1))
        file.write(f"k {len(case.motif)} {' '.join(str(c + 1) for c in case.motif)}\n")
        file.flush()
        yield Path(file.name)


def _theirs(program: Path, command: str, graph: Path, cap: float | None = None) -> Measurement:
    """The time that it reports for the command alone, without reading or sorting its input."""
    environment = {**os.environ, "OMP_NUM_THREADS": str(THREADS)}
    with graph.open() as source, tempfile.TemporaryFile("w+") as log:
        arguments = [program, "-ascii", command]
        with subprocess.Popen(arguments, stdin=source, stdout=log, env=environment) as process:
            peak, is_capped = _watch(process, log.fileno(), cap)
        log.seek(0)
        text = log.read()
    if is_capped:
        return Measurement(cap, capped=True)
    seconds = float(re.search(r"command done \[([\d.]+) ms", text)[1]) / 1000
    return Measurement(seconds, "-- true" in text or "found 0:" in text, peak)


def _watch(process: subprocess.Popen, log: int, cap: float | None) -> tuple[int, bool]:
    """Its peak memory, and whether it was stopped `cap` seconds into its command."""
    tick, peak, working = 0.05, 0, 0.0
    ended = os.pidfd_open(process.pid)
    try:
        while not select.select([ended], [], [], tick)[0]:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *(int(kb) * 1024 for kb in re.findall(r"VmHWM:\s*(\d+)", status))])
            if cap is not None and working >= cap:
                process.kill()
                return peak, True
            working += tick * (b"command:" in os.pread(log, 4096, 0))
    finally:
        os.close(ended)
    return peak, False


def _ours(graph: mp.ColoredGraph, k: int, query=mp.find_motif, **options: object) -> Measurement:
    options |= {"method": "sieve", "threads": THREADS, "seed": 1}
    return best_of(lambda: bool(query(graph, range(k), **options)), repeats=3, patience=3)


def _our_memory(case: MotifGraph) -> int:
    """The pulled graph and the query together, once the interpreter has loaded the engine."""
    _ours(motif_graphs.without_motif(300, 7).pulled(), 7)
    return peak_growth(lambda: _ours(case.pulled(), len(case.motif), error=ONE_RUN))


def deciding(folder: Path, sizes: list[tuple[int, int]]) -> list[Section]:
    kernels = list(dict.fromkeys([chosen_kernel(), *{"avx2"} & {*usable_kernels()}]))
    speed = Section(
        'Deciding "absent", beside the reference sieve',
        f"{ABSENT} The reference is the default build of `pkaski/motif-search`, which runs once in "
        'GF(2^64); ours is `method="sieve"` at an error of 1e-9. Both have '
        f"{THREADS} threads, and neither time includes reading or sorting the edges.",
        ["nodes", "k", "reference", *(name for kernel in kernels for name in (kernel, "ratio"))],
    )
    others = Section(
        "Single runs, all nodes, and memory",
        "The same graphs. The reference's fastest build in GF(2^8) runs once, so it stands beside "
        "one run of ours. `motif_nodes` is a multiple of our time to decide. Memory is the peak: "
        "for the default build its whole process, and for ours the pulled graph and the query, "
        "without the Python interpreter.",
        ["nodes", "k", "reference, GF(2^8)", "one run", "ratio", "motif_nodes"],
    )
    others.columns = [*others.columns, "their memory", "ours"]
    ratios: dict[str, list[float]] = {kernel: [] for kernel in kernels}
    all_nodes, memory = [], []
    for nodes, k in sizes:
        case = motif_graphs.without_motif(nodes, k)
        graph, ours = case.pulled(), {}
        with _as_file(case) as file:
            theirs = _theirs(folder / DEFAULT_BUILD, "-oracle", file)
            has_bytes = (folder / BYTE_BUILD).exists()
            in_bytes = _theirs(folder / BYTE_BUILD, "-oracle", file) if has_bytes else None
        row = [f"{nodes:,}", k, theirs]
        for kernel in kernels:
            with using_kernel(kernel):
                ours[kernel] = _ours(graph, k)
            require_agreement(f"k={k}", False, theirs.value, ours[kernel].value)
            ratios[kernel].append(theirs.seconds / ours[kernel].seconds)
            row += [ours[kernel], format_ratio(ratios[kernel][-1])]
        speed.rows.append(row)

        once = _ours(graph, k, error=ONE_RUN)
        queries = (mp.motif_nodes, mp.find_motif)
        turns = [[_ours(graph, k, query).seconds for query in queries] for _ in range(2)]
        listing, decision = map(min, zip(*turns, strict=True))
        all_nodes.append(listing / decision)
        # A fresh process, as the reference has: a fork inherits heap marked for huge pages.
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            peak = fresh.apply(_our_memory, (case,))
        memory.append(peak / max(theirs.extra_memory, 1))
        ratio = format_ratio(in_bytes.seconds / once.seconds) if in_bytes else ""
        cells = [in_bytes or "not built", once, ratio, format_ratio(all_nodes[-1])]
        others.rows.append([*row[:2], *cells, *map(format_megabytes, (theirs.extra_memory, peak))])
    for kernel, found in ratios.items():
        least = 50 if "gfni" in kernel else 25
        claim = f"at least {least} times as fast with `{kernel}`"
        speed.targets.append(Target(claim, _span(found), min(found) >= least))
    others.targets = [
        Target("`motif_nodes` costs at most four decisions", _span(all_nodes), max(all_nodes) <= 4),
        Target("no more memory than the reference", _span(memory), max(memory) <= 1),
    ]
    return [speed, others]


def _span(ratios: list[float]) -> str:
    return f"{format_ratio(min(ratios))} to {format_ratio(max(ratios))}"


def witnesses(settings: Settings, sizes: list[tuple[int, int]]) -> Section:
    section = Section(
        "Returning a witness, beside the reference sieve",
        "With colors at random the motif is everywhere. One edge added to the graphs above puts it "
        "at one place. Unless the run is `--full`, the reference is stopped after "
        f"{' and '.join(map(str, PATIENCE.values()))} times our time.",
        ["motif", "nodes", "k", "reference", "motifplug", "ratio"],
    )
    makers = (motif_graphs.with_motif, motif_graphs.with_planted_motif)
    ratios = []
    for (kind, patience), make in zip(PATIENCE.items(), makers, strict=True):
        for nodes, k in sizes:
            case = make(nodes, k)
            ours = _ours(case.pulled(), k)
            cap = None if settings.full else patience * ours.seconds
            with _as_file(case) as file:
                theirs = _theirs(settings.reference / DEFAULT_BUILD, "-first", file, cap)
            require_agreement(f"k={k}", True, ours.value, theirs.capped or theirs.value)
            ratios.append((theirs.seconds / ours.seconds, theirs.capped))
            section.rows.append([kind, f"{nodes:,}", k, theirs, ours, format_ratio(*ratios[-1])])
    least = min(ratios)
    section.targets = [Target("at least 200 times as fast", format_ratio(*least), least[0] >= 200)]
    return section
