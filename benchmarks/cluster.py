"""The sieve on real Dask workers, and the bytes that a query sends."""

import functools
import pickle

import motifplug as mp
from benchmarks import motif_graphs
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    best_of,
    fastest,
    format_megabytes,
    format_ratio,
    format_seconds,
    require_agreement,
)
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._motifs.engines.sieve.runs import blocks_per_task
from motifplug._motifs.motif import Motif
from motifplug._motifs.problem import MotifProblem
from motifplug._runtime.run import DEFAULT_ERROR, Run

LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}


def run(settings: Settings) -> list[Section]:
    sizes = [(500, 8)] if settings.quick else [(10_000, 15), (100_000, 11)]
    sizes += [(10_000, 17), (100_000, 13)] if settings.full else []
    return [workers(sizes), traffic(sizes)]


def workers(sizes: list[tuple[int, int]]) -> Section:
    from distributed import Client

    section = Section(
        "The sieve on Dask",
        'Deciding "absent" at an error of 1e-9 on random graphs of degree 20, with worker '
        "processes of one thread each. The scheduler and the client share the machine's cores with "
        "them, which costs two workers about a tenth of a core and one worker nothing. Times "
        "include sending the graph, and are the best of three, taken in turns. Each worker has "
        "tables of its own, so on the larger graph two compete for the cache. With the motif "
        "planted, each cluster is checked to return the witness of a plain call with the same "
        "seed.",
        ["nodes", "k", "one worker", "two workers", "ratio"],
    )
    ratios = []
    for nodes, k in sizes:
        absent = motif_graphs.without_motif(nodes, k).pulled()
        planted = motif_graphs.with_planted_motif(nodes, k).pulled()
        ask = functools.partial(mp.find_motif, motif=range(k), method="sieve", seed=1, threads=1)
        witness = ask(planted, threads=2).witness
        turns: dict[int, list[Measurement]] = {1: [], 2: []}
        for count in (1, 2) * 3:
            with Client(n_workers=count, threads_per_worker=1, **LOOPBACK) as client:
                require_agreement("the witness", witness, ask(planted, executor=client).witness)
                turns[count].append(best_of(functools.partial(ask, absent, executor=client), 1))
            require_agreement("the answer", "absent", turns[count][-1].value.status)
        times = [fastest(turn) for turn in turns.values()]
        ratios.append(times[0].seconds / times[1].seconds)
        section.rows.append([f"{nodes:,}", k, *times, format_ratio(ratios[-1])])
    measured = ", ".join(map(format_ratio, ratios))
    claim = "two workers are at least 1.7 times as fast as one"
    section.targets.append(Target(claim, measured, min(ratios) >= 1.7))
    return section


def traffic(sizes: list[tuple[int, int]]) -> Section:
    section = Section(
        "What those queries send",
        "With two workers. The bytes sent once are those of the pickled graph and slots. The "
        "time of a task is the planner's nominal one. "
        "[Threads and clusters](../../docs/clusters.md) gives the formulas.",
        ["nodes", "k", "sent once to each worker", "tasks", "returned by each", "time of each"],
    )
    for nodes, k in sizes:
        graph = motif_graphs.without_motif(nodes, k).pulled()
        with Run("find_motif", {}) as query:
            polynomial = Polynomial(MotifProblem.of(graph, Motif.parse(range(k)), query).instance)
        blocks = blocks_per_task(polynomial, workers=2)
        tasks = polynomial.runs_for(0.9 * DEFAULT_ERROR) * polynomial.blocks // blocks
        sent = format_megabytes(len(pickle.dumps(polynomial)))
        returned = f"{nodes * (k // 2 - 1) / 1000:,.0f} kB"
        seconds = format_seconds(blocks * polynomial.seconds_per_block())
        section.rows.append([f"{nodes:,}", k, sent, tasks, returned, seconds])
    return section
