"""Yeast complexes in the human network, beside CP-SAT; and "auto" beside the best named method."""

import csv
import functools
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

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
    format_seconds,
    measure,
    require_agreement,
    resident_bytes,
)

GAPS = (0, 1, 2)
OUR_CAP, PEER_CAP = 10, 20
# How many complexes CP-SAT gets for each number of gaps, unless the run is full.
PEER_SAMPLE = {0: 18, 1: 6, 2: 3}
NAMED_METHODS = ("search", "sieve", "color-coding")
CREDIT = (
    "The complexes are from the EMBL-EBI Complex Portal, the network is BioGRID 3.4.164, and the "
    "sequence similarities are from the SANA project."
)

Query = Callable[..., mp.Result]


@dataclass(frozen=True)
class Job:
    graph: mp.ColoredGraph
    complexes: list[list[str]]
    """By rising size."""

    def query(self, members: list[str], gaps: int) -> Query:
        return functools.partial(mp.max_motif, self.graph, members, gaps, seed=1)


def run(settings: Settings) -> list[Section]:
    if not (settings.data / "human").is_dir():
        return []
    human = settings.data / "human"
    lines = (settings.data / "yeast" / "complexes.gmt").read_text().splitlines()
    complexes = sorted((line.split("\t")[2:] for line in lines), key=len)
    graph = mp.read_graph(human / "edges.tsv", human / "yeast_homologs.tsv")
    job = Job(graph, complexes[:2] if settings.quick else complexes)
    job.query(complexes[0], 0)()  # sorts the edges and colors into rows, once
    return [_all_complexes(job), _beside_cp_sat(job, settings), _auto(job, settings)]


def _outcome(result: mp.Result) -> tuple[int, int] | None:
    """The slots filled and the gaps used."""
    if result.witness is None:
        return None
    gaps = sum(role is None for role in result.witness.roles.values())
    return len(result.witness.nodes) - gaps, gaps


def _all_complexes(job: Job) -> Section:
    section = Section(
        "Best match of each yeast complex in the human network",
        f"`max_motif` on {len(job.complexes)} complexes of {len(job.complexes[0])} to "
        f"{len(job.complexes[-1])} proteins, with homology as colors, once each, on a graph that "
        f"is already read. Memory is the peak of the whole process. {CREDIT}",
        ["gaps", "proven optimal", "slots filled", "median", "slowest", "total", "peak memory"],
    )
    slots, peaks = sum(map(len, job.complexes)), []
    for gaps in GAPS:
        results, peak = measure(functools.partial(_solve_all, job, gaps)).value
        times = [result.elapsed for result in results]
        proven = f"{sum(result.complete for result in results)} of {len(results)}"
        filled = slots - sum(int(r.witness.cost or 0) for r in results if r.witness)
        spread = map(format_seconds, (statistics.median(times), max(times), sum(times)))
        section.rows.append([gaps, proven, f"{filled} of {slots}", *spread, format_megabytes(peak)])
        claim = f"with gaps={gaps}, each is solved to optimality within {OUR_CAP} s"
        measured = f"{proven}, the slowest in {format_seconds(max(times))}"
        section.targets.append(Target(claim, measured, all(r.complete for r in results)))
        peaks.append(peak)
    section.targets.append(
        Target("peak memory under 2 GB", format_megabytes(max(peaks)), max(peaks) < 2e9)
    )
    return section


def _solve_all(job: Job, gaps: int) -> tuple[list[mp.Result], int]:
    results = [job.query(members, gaps)(timeout=OUR_CAP) for members in job.complexes]
    return results, resident_bytes()


def _beside_cp_sat(job: Job, settings: Settings) -> Section:
    from benchmarks.cp_sat import WORKERS, MaxMotifModel

    network = _table(settings.data / "human" / "edges.tsv", both_ways=True)
    homologs = _table(settings.data / "human" / "yeast_homologs.tsv", both_ways=False)
    cap = 1 if settings.quick else PEER_CAP
    which = (
        "every complex" if settings.full else "a sample, evenly spaced by size (`--full` runs all)"
    )
    section = Section(
        "The same question as an integer program",
        f"OR-Tools CP-SAT with {WORKERS} workers and a cap of {cap} s, on {which}. Its flow model "
        "holds only the candidates and the connectors that no other one beats, and building it is "
        "not timed. Totals cover the complexes that CP-SAT finishes, and on each of those the "
        "slots filled and the gaps used are checked to agree.",
        ["gaps", "complexes", "CP-SAT finishes", "CP-SAT", "motifplug", "ratio"],
    )
    all_theirs = all_ours = 0.0
    for gaps in GAPS:
        count = len(job.complexes) if settings.full else PEER_SAMPLE[gaps]
        sample = job.complexes[:1] if settings.quick else _evenly(job.complexes, count)
        pairs = []
        for members in sample:
            model = MaxMotifModel(network, [homologs[member] for member in members], gaps)
            peer = best_of(functools.partial(model.solve, cap), repeats=1)
            own = best_of(job.query(members, gaps), repeats=1)
            if peer.value is not None:
                require_agreement(f"{members} with {gaps} gaps", peer.value, _outcome(own.value))
                pairs.append((peer.seconds, own.seconds))
        theirs, ours = sum(pair[0] for pair in pairs), sum(pair[1] for pair in pairs)
        figures = [format_seconds(theirs), format_seconds(ours), format_ratio(theirs / (ours or 1))]
        section.rows.append([gaps, len(sample), len(pairs), *(figures if pairs else [""] * 3)])
        all_theirs, all_ours = all_theirs + theirs, all_ours + ours
    ratio = all_theirs / (all_ours or 1)
    claim = "the same optima, at least 50 times as fast in total"
    section.targets.append(Target(claim, format_ratio(ratio), ratio >= 50))
    return section


def _table(path: Path, *, both_ways: bool) -> dict[str, set[str]]:
    """For each value of the second column, its partners in the first."""
    partners = defaultdict(set)
    with path.open() as file:
        for first, second, *_ in list(csv.reader(file, delimiter="\t"))[1:]:
            if both_ways and first == second:
                continue
            partners[second].add(first)
            if both_ways:
                partners[first].add(second)
    return partners


def _evenly(items: list[list[str]], count: int) -> list[list[str]]:
    return [items[(2 * part + 1) * len(items) // (2 * count)] for part in range(count)]


@dataclass(frozen=True)
class Race:
    auto: float
    best: float
    winner: str

    @property
    def is_close(self) -> bool:
        return self.auto <= 2 * self.best + 0.010


def _race(query: Query) -> Race:
    auto = best_of(query, repeats=3)
    # A method that needs longer than this can neither win nor turn a miss into a pass.
    cap = 1.5 * auto.seconds + 0.005
    times = {method: _time(query, method, cap, auto) for method in NAMED_METHODS}
    winner = min(times, key=times.__getitem__)
    return Race(auto.seconds, times[winner], winner if times[winner] < cap else "none in time")


def _time(query: Query, method: str, cap: float, auto: Measurement) -> float:
    try:
        named = best_of(functools.partial(query, method=method, timeout=cap), repeats=3)
    except mp.LimitError:
        return cap
    if named.value.complete:
        require_agreement(f"method={method!r}", _outcome(auto.value), _outcome(named.value))
    return min(named.seconds, cap)


def _auto(job: Job, settings: Settings) -> Section:
    nodes = 2000 if settings.quick else 100_000
    section = Section(
        '"auto" beside the best named method',
        "Each query is run with `auto` and with each named method, which is stopped at one and a "
        "half times the time of `auto`. A row of complexes gives totals, and the method that won "
        f"most often. The random graphs have {nodes:,} nodes of degree 20, and the motif is "
        "absent, planted at one place, or common. Larger k need `--full`.",
        ["queries", "auto", "best named method", "its time", "within twice that, plus 10 ms"],
    )
    groups: dict[str, Sequence[Race]] = {
        f"complexes, gaps={gaps}": [_race(job.query(members, gaps)) for members in job.complexes]
        for gaps in GAPS
    }
    kinds = {
        "absent": motif_graphs.without_motif,
        "planted": motif_graphs.with_planted_motif,
        "common": motif_graphs.with_motif,
    }
    for kind, make in kinds.items():
        for k in (6,) if settings.quick else range(6, 15 if settings.full else 11, 2):
            case = make(nodes, k)
            query = functools.partial(mp.find_motif, case.pulled(), case.motif, seed=1)
            groups[f"random, {kind}, k={k}"] = [_race(query)]
    for name, races in groups.items():
        auto, best = sum(race.auto for race in races), sum(race.best for race in races)
        winner = statistics.mode(race.winner for race in races)
        close = f"{sum(race.is_close for race in races)} of {len(races)}"
        section.rows.append([name, format_seconds(auto), winner, format_seconds(best), close])
    verdicts = [race.is_close for races in groups.values() for race in races]
    claim = "`auto` takes at most twice the time of the best method, plus 10 ms"
    section.targets.append(Target(claim, f"on {sum(verdicts)} of {len(verdicts)}", all(verdicts)))
    return section
