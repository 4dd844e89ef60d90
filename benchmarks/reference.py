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
from dataclasses import dataclass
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
from benchmarks.sieve import ONE_RUN
from motifplug._runtime.kernels import chosen_kernel, usable_kernels

THREADS = 2
DEFAULT_BUILD = "lister"
# Its fastest build in GF(2^8), under the name that its own make files give it.
BYTE_BUILD = "experiment-bin/LISTER_64x8_PACK_PAR_PRE"
CAP_SECONDS, FULL_CAP_SECONDS = 90, 900


@dataclass(frozen=True)
class Absent:
    """The arguments of motif_graphs.without_motif."""

    nodes: int
    slots: int
    repeats: tuple[int, ...] = ()
    gaps: int = 0

    def made(self) -> MotifGraph:
        return motif_graphs.without_motif(
            self.nodes, self.slots, repeats=self.repeats, gaps=self.gaps
        )

    def cells(self) -> list[object]:
        repeats = ", ".join(f"{count} times" for count in self.repeats)
        return [f"{self.nodes:,}", self.slots, repeats or "none", self.gaps]


ABSENT_COLUMNS = ["nodes", "slots", "repeated colors", "gaps"]
USUAL = [
    Absent(100_000, 8),
    Absent(10_000, 10),
    Absent(10_000, 10, (3, 2, 2)),
    Absent(10_000, 12, (9,)),
    Absent(10_000, 9, gaps=1),
    Absent(10_000, 8, gaps=2),
    Absent(10_000, 8, (3,), gaps=2),
]
LONG = [Absent(10_000, 12), Absent(10_000, 14), Absent(100_000, 10), Absent(100_000, 10, (7,))]
QUICK = [Absent(1000, 6), Absent(1000, 6, (2,), gaps=1)]


def run(settings: Settings) -> list[Section]:
    if settings.reference is None:
        return []
    cap = FULL_CAP_SECONDS if settings.full else CAP_SECONDS
    absent, present = USUAL, [(10_000, 8), (10_000, 10)]
    if settings.quick:
        absent, present = QUICK, [(1000, 6)]
    elif settings.full:
        absent, present = USUAL + LONG, [*present, (10_000, 12), (100_000, 8)]
    speed, their_memory = deciding(settings.reference, absent, cap)
    return [
        speed,
        single_runs(settings.reference, their_memory, cap),
        witnesses(settings.reference, present, cap),
    ]


@contextmanager
def _as_file(case: MotifGraph) -> Iterator[Path]:
    """The same simple graph that we query, numbered from 1. A gap takes the color of no slot."""
    motif = case.motif + [max(case.motif) + 1] * case.gaps
    edges = np.unique(np.sort(case.edges[case.edges[:, 0] != case.edges[:, 1]]), axis=0)
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"p motif {len(case.colors)} {len(edges)}\n")
        file.writelines(f"e {u} {v}\n" for u, v in (edges + 1).tolist())
        file.writelines(f"n {u} {c}\n" for u, c in enumerate((case.colors + 1).tolist(), 1))
        file.write(f"k {len(motif)} {' '.join(str(c + 1) for c in motif)}\n")
        file.flush()
        yield Path(file.name)


def _theirs(program: Path, command: str, graph: Path, cap: float) -> Measurement:
    """The time that it reports for the command alone, without reading or sorting its input."""
    environment = {**os.environ, "OMP_NUM_THREADS": str(THREADS)}
    with graph.open() as source, tempfile.TemporaryFile("w+") as log:
        arguments = [program, "-ascii", command]
        with subprocess.Popen(arguments, stdin=source, stdout=log, env=environment) as process:
            peak, is_capped = _watch(process, log.fileno(), cap)
        log.seek(0)
        text = log.read()
    if is_capped:
        return Measurement(cap, extra_memory=peak, capped=True)
    seconds = float(re.search(r"command done \[([\d.]+) ms", text)[1]) / 1000
    return Measurement(seconds, "-- true" in text or "found 0:" in text, peak)


def _watch(process: subprocess.Popen, log: int, cap: float) -> tuple[int, bool]:
    """Its peak memory, and whether it was stopped `cap` seconds into its command."""
    tick, peak, working = 0.05, 0, 0.0
    ended = os.pidfd_open(process.pid)
    try:
        while not select.select([ended], [], [], tick)[0]:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *(int(kb) * 1024 for kb in re.findall(r"VmHWM:\s*(\d+)", status))])
            if working >= cap:
                process.kill()
                return peak, True
            working += tick * (b"command:" in os.pread(log, 4096, 0))
    finally:
        os.close(ended)
    return peak, False


def _ours(
    case: MotifGraph, graph: mp.ColoredGraph, query=mp.find_motif, **options: object
) -> Measurement:
    options |= {"gaps": case.gaps, "method": "sieve", "threads": THREADS, "seed": 1}
    return best_of(lambda: bool(query(graph, case.motif, **options)), repeats=5, patience=1.5)


def _our_memory(case: MotifGraph) -> int:
    """The pulled graph and the query together, once the interpreter has loaded the engine."""
    small = motif_graphs.without_motif(300, 7)
    _ours(small, small.pulled())
    return peak_growth(lambda: _ours(case, case.pulled(), error=ONE_RUN))


def deciding(folder: Path, rows: list[Absent], cap: float) -> tuple[Section, dict[Absent, int]]:
    """The table, and the reference's peak memory on each row."""
    kernels = list(dict.fromkeys([chosen_kernel(), *{"avx2"} & {*usable_kernels()}]))
    section = Section(
        'Deciding "absent", beside the reference sieve',
        "The graphs are random, of degree 20. Each slot gives its color to equally many nodes, and "
        "each gap leaves as many with a color outside the motif. The motif is absent, in a way "
        "that no reduction sees. The reference is the default build of `pkaski/motif-search`, "
        'which runs once in GF(2^64); ours is `method="sieve"` at an error of 1e-9. Both have '
        f"{THREADS} threads, and neither time includes reading or sorting the edges. The reference "
        f"is stopped after {cap} s.\n\n"
        "The reference has no gaps, so it gets an easier question: one more slot of that outside "
        "color for each gap. We rule out each smaller number of gaps too, and gaps of any color.",
        [*ABSENT_COLUMNS, "reference", *(name for one in kernels for name in (one, "ratio"))],
    )
    ratios: dict[str, list[float]] = {kernel: [] for kernel in kernels}
    memory = {}
    for absent in rows:
        case = absent.made()
        graph = case.pulled()
        with _as_file(case) as file:
            theirs = _theirs(folder / DEFAULT_BUILD, "-oracle", file, cap)
        memory[absent] = theirs.extra_memory
        row = [*absent.cells(), theirs]
        for kernel in kernels:
            with using_kernel(kernel):
                ours = _ours(case, graph)
            require_agreement(str(absent), False, bool(theirs.value), ours.value)
            ratios[kernel].append(theirs.seconds / ours.seconds)
            row += [ours, format_ratio(ratios[kernel][-1], theirs.capped)]
        section.rows.append(row)
    for kernel, found in ratios.items():
        least = 50 if "gfni" in kernel else 25
        claim = f"at least {least} times as fast with `{kernel}`"
        section.targets.append(Target(claim, _span(found), min(found) >= least))
    best = ratios[kernels[0]]
    section.targets.append(Target("toward 100 times as fast", _span(best), min(best) >= 100))
    return section, memory


def single_runs(folder: Path, their_memory: dict[Absent, int], cap: float) -> Section:
    section = Section(
        "Single runs, all nodes, and memory",
        "The same graphs, without gaps. The reference's fastest build in GF(2^8) runs once, so it "
        "stands beside one run of ours. `motif_nodes` is a multiple of our time to decide. Memory "
        "is the peak: for the default build its whole process, and for ours the pulled graph and "
        "the query, without the Python interpreter.",
        [*ABSENT_COLUMNS[:-1], "reference, GF(2^8)", "one run", "ratio", "motif_nodes"],
    )
    section.columns = [*section.columns, "their memory", "ours"]
    all_nodes, memory = [], []
    for absent, their_peak in their_memory.items():
        if absent.gaps:
            continue
        case = absent.made()
        graph, theirs, ratio = case.pulled(), "not built", ""
        once = _ours(case, graph, error=ONE_RUN)
        if (folder / BYTE_BUILD).exists():
            with _as_file(case) as file:
                theirs = _theirs(folder / BYTE_BUILD, "-oracle", file, cap)
            ratio = format_ratio(theirs.seconds / once.seconds, theirs.capped)
        all_nodes.append(_ours(case, graph, mp.motif_nodes).seconds / _ours(case, graph).seconds)
        # A fresh process, as the reference has: a fork inherits heap marked for huge pages.
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            peak = fresh.apply(_our_memory, (case,))
        memory.append(peak / max(their_peak, 1))
        cells = [*absent.cells()[:-1], theirs, once, ratio, format_ratio(all_nodes[-1])]
        section.rows.append([*cells, *map(format_megabytes, (their_peak, peak))])
    section.targets = [
        Target("`motif_nodes` costs at most four decisions", _span(all_nodes), max(all_nodes) <= 4),
        Target("no more memory than the reference", _span(memory), max(memory) <= 1),
    ]
    return section


def _span(ratios: list[float]) -> str:
    return f"{format_ratio(min(ratios))} to {format_ratio(max(ratios))}"


def witnesses(folder: Path, sizes: list[tuple[int, int]], cap: float) -> Section:
    section = Section(
        "Returning a witness, beside the reference sieve",
        "The motif has each color once. With colors at random it is everywhere. One edge added to "
        f"the graphs above puts it at one place. The reference is stopped after {cap} s.",
        ["motif", "nodes", "slots", "reference", "motifplug", "ratio"],
    )
    makers = {"everywhere": motif_graphs.with_motif, "one place": motif_graphs.with_planted_motif}
    ratios = []
    for kind, make in makers.items():
        for nodes, k in sizes:
            case = make(nodes, k)
            ours = _ours(case, case.pulled())
            with _as_file(case) as file:
                theirs = _theirs(folder / DEFAULT_BUILD, "-first", file, cap)
            require_agreement(f"k={k}", True, ours.value, theirs.capped or theirs.value)
            ratios.append((theirs.seconds / ours.seconds, theirs.capped))
            section.rows.append([kind, f"{nodes:,}", k, theirs, ours, format_ratio(*ratios[-1])])
    least = min(ratios)
    section.targets = [Target("at least 200 times as fast", format_ratio(*least), least[0] >= 200)]
    return section
