"""device="cuda" in the queries, the command line and on workers."""

import inspect
import json
import multiprocessing
import os
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import pytest
from click.testing import CliRunner

import motifplug as mp
from benchmarks import motif_graphs
from motifplug._cli import main
from motifplug._explain import QUERIES
from motifplug._motifs.engines.sieve import extraction, runs
from motifplug._runtime import cuda
from motifplug._runtime.devices import DeviceError
from tests.arguments.test_every_argument import NEEDED
from tests.motifs.helpers import assert_ranking, assert_sound
from tests.motifs.sieve import gpu_cards
from tests.motifs.sieve.test_engine import sparse_case
from tests.oracles import motifs as oracle

ON_GPU = {"method": "sieve", "device": "cuda"}
SIEVED = {
    *("find_motif", "max_motif", "closest_motif", "lightest_motif"),
    *("min_components", "motif_nodes"),
}
PAIR = mp.ColoredGraph.from_edges([(0, 1)], ["a", "b"], [1])


@pytest.fixture
def card(card, monkeypatch):
    """Nothing may reach the CPU's sieve."""
    monkeypatch.delattr(runs, "Sieve")
    return card


@pytest.mark.parametrize("seed", range(20))
def test_witnesses_agree_with_brute_force(card, seed, monkeypatch):
    monkeypatch.setattr(extraction, "_search", lambda instance, run: None)
    graph, motif = sparse_case(seed)
    query = {"gaps": seed % 4, "size": len(motif) - (seed % 3 == 0)}
    query["include"] = [0][: seed % 5 == 0]
    result = mp.find_motif(graph, motif, **query, limit=2, seed=seed, **ON_GPU)
    assert_ranking(result, oracle.find_motif(graph, motif, **query), limit=2)
    for witness in result.witnesses:
        assert_sound(graph, motif, witness)
    assert card.launches or not result


@pytest.mark.parametrize("seed", range(5))
def test_the_other_queries_agree_with_the_search(card, seed):
    graph, motif = sparse_case(seed)

    def answers(**options):
        results = (
            mp.max_motif(graph, motif, gaps=1, **options),
            mp.closest_motif(graph, motif, **options),
            mp.lightest_motif(graph, motif[:6], gaps=1, **options),
            mp.min_components(graph, motif, **options),
        )
        costs = [[witness.cost for witness in result.witnesses] for result in results]
        return costs, mp.motif_nodes(graph, motif, gaps=seed % 4, **options)

    assert answers(seed=seed, **ON_GPU) == answers(method="search")
    assert card.launches
    assert not card.held


def test_absent_has_the_error_bound_of_the_cpu():
    case = motif_graphs.without_motif(300, 7)
    expected = mp.find_motif(case.pulled(), case.motif, method="sieve", seed=1)
    with gpu_cards.watching():
        assert mp.find_motif(case.pulled(), case.motif, seed=1, **ON_GPU) == expected
    assert 0 < expected.error_bound <= 1e-9


def test_a_seed_repeats_its_witness_whatever_the_memory(card):
    case = motif_graphs.with_planted_motif(4100, 7)
    result = mp.find_motif(case.pulled(), case.motif, seed=3, **ON_GPU)
    assert sorted(case.colors[list(result.witness.nodes)]) == case.motif
    card.capacity = 3_500_000
    assert mp.find_motif(case.pulled(), case.motif, seed=3, **ON_GPU) == result


def test_the_number_names_the_card(card):
    for device in ("cuda", "cuda:1"):
        assert mp.find_motif(PAIR, ["a", "b"], method="sieve", device=device)
    assert card.numbers == {0, 1}


def test_auto_and_explain_price_the_card_without_opening_it(card):
    case = motif_graphs.without_motif(3000, 16)
    cpu, gpu = (
        mp.explain(mp.find_motif, case.pulled(), case.motif, device=device)
        for device in ("cpu", "cuda")
    )
    assert gpu.method == "sieve"
    assert 10 < cpu.seconds / gpu.seconds < 1000
    assert "cuda" in str(gpu) and "cuda" not in str(cpu)
    assert not card.numbers


def test_under_auto_too_little_memory_is_an_error_and_no_run_on_the_cpu(card):
    case = motif_graphs.without_motif(600, 9)
    assert mp.find_motif(case.pulled(), case.motif, device="cuda", error=0.1).method == "sieve"
    card.capacity = 100_000
    with pytest.raises(DeviceError, match="memory on the GPU"):
        mp.find_motif(case.pulled(), case.motif, device="cuda", error=0.1)


def test_progress_runs_through_the_blocks(card):
    case, seen = motif_graphs.without_motif(100, 9), []
    card.after_launch = lambda: time.sleep(0.003)
    mp.find_motif(case.pulled(), case.motif, progress=seen.append, **ON_GPU)
    assert seen[-1].done == seen[-1].total > 8
    assert any(0 < each.done < seen[-1].total for each in seen)


def test_a_timeout_and_ctrl_c_end_a_run_and_free_the_card(card):
    case = motif_graphs.without_motif(100, 28)
    card.capacity = 2**22
    for timeout in (0.3, 10):  # a slow machine gets longer to reach its first launch
        result = mp.find_motif(case.pulled(), case.motif, timeout=timeout, **ON_GPU)
        assert result.status == "timeout"
        if card.launches:
            break
    assert card.launches and not card.held
    card.after_launch = lambda: os.kill(os.getpid(), signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        mp.find_motif(case.pulled(), case.motif, **ON_GPU)


def test_a_batch_asks_each_motif_on_the_card(card):
    graph = mp.ColoredGraph.from_edges([(0, 1), (1, 2)], ["a", "b", "c"])
    answer = mp.batch(graph, {"apart": ["a", "c"], "together": ["a", "b"]}, threads=2, **ON_GPU)
    assert answer.statuses == {"together": "found", "apart": "absent"}
    assert card.launches


def launches_here():
    return len(gpu_cards.installed().launches)


def test_dask_workers_use_their_own_cards_and_the_client_needs_none(dask_client):
    absent, present = motif_graphs.without_motif(100, 10), motif_graphs.with_planted_motif(100, 10)
    options = {"method": "sieve", "seed": 1, "error": 1e-4}
    expected = mp.find_motif(absent.pulled(), absent.motif, **options)
    options |= {"device": "cuda", "executor": dask_client}
    dask_client.run(gpu_cards.install)
    try:
        with gpu_cards.watching() as clients_card:
            assert mp.find_motif(absent.pulled(), absent.motif, **options) == expected
            witness = mp.find_motif(present.pulled(), present.motif, **options).witness
            assert mp.lightest_motif(PAIR, ["a", "b"], **options).witness.cost == 1
        assert all(dask_client.run(launches_here).values())
    finally:
        dask_client.run(gpu_cards.uninstall)
    assert expected.error_bound > 0
    assert sorted(present.colors[list(witness.nodes)]) == present.motif
    assert not clients_card.numbers


def test_workers_without_a_card_fail_even_an_easy_query(monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        pytest.raises(mp.MotifplugError, match=r"motifplug\[gpu\]|no NVIDIA GPU"),
    ):
        mp.find_motif(PAIR, ["a", "b"], device="cuda", executor=pool)


@pytest.mark.parametrize("call", sorted(SIEVED))
def test_without_cupy_even_an_easy_query_says_what_to_install(call, monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    gpu_cards.REAL_CARD.cache_clear()
    with pytest.raises(mp.MotifplugError, match=r"pip install 'motifplug\[gpu\]'"):
        getattr(mp, call)(PAIR, ["a", "b"], device="cuda")
    with pytest.raises(mp.MotifplugError, match=r"pip install 'motifplug\[gpu\]'"):
        mp.batch(PAIR, [["a", "b"]], device="cuda")
    assert getattr(mp, call)(PAIR, ["a", "b"], device="cpu")


@pytest.mark.parametrize("call", sorted(set(QUERIES) - SIEVED))
def test_a_query_without_the_motif_sieve_refuses_a_device(call):
    query = getattr(mp, call)
    names = inspect.signature(query).parameters
    given = NEEDED | {"size": 4} | {"terminals": ["a"], "prizes": {}, "score": {}}
    needed = {name: given[name] for name in names if name in given}
    with pytest.raises(mp.InputError, match=f"'device' does not apply to {call}"):
        query(nx.DiGraph(["ab"]), **needed, device="cuda")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"device": bad}, "device must be") for bad in ("gpu", "cuda:", "cuda:-1", 0, None)),
        ({"device": "cuda", "method": "search"}, "'search' runs only on the CPU.*'sieve'"),
        ({"device": "cuda", "method": "color-coding"}, "runs only on the CPU"),
        ({"device": "cuda", "error": 0}, "cannot give error=0"),
    ],
)
def test_a_device_that_cannot_be_used_is_refused(options, message):
    with pytest.raises(mp.InputError, match=message):
        mp.find_motif(PAIR, ["a", "b"], **options)
    with pytest.raises(mp.InputError, match=message):
        mp.batch(PAIR, [["a", "b"]], **options)


def test_a_batch_of_counts_refuses_a_device():
    with pytest.raises(mp.InputError, match="'device' does not apply to count_motif"):
        mp.batch(PAIR, [["a", "b"]], "count_motif", device="cuda")


def command(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_the_commands_of_the_sieve_take_a_device(card, tmp_path):
    graph, motifs = tmp_path / "pair.graphml", tmp_path / "motifs.tsv"
    pair = nx.Graph([("u", "v", {"weight": 1})])
    nx.set_node_attributes(pair, {"u": "a", "v": "b"}, "color")
    nx.write_graphml(pair, graph)
    motifs.write_text("both\ta\tb\n")
    lines = [[name, graph, "a", "b"] for name in ("find", "max", "closest", "lightest", "nodes")]
    for line in (*lines, ["components", graph, "a", "b"], ["batch", graph, motifs]):
        card.launches.clear()
        ran = command(*line, "--method", "sieve", "--device", "cuda")
        assert ran.exit_code == 0, ran.stderr
        assert card.launches
    assert command("count", graph, "a", "b", "--device", "cuda").exit_code == 2
    card.capacity = 1000
    ran = command(*lines[0], "--method", "sieve", "--device", "cuda")
    assert ran.exit_code == 2 and "memory on the GPU" in ran.stderr


def test_info_names_the_cards_or_says_why_there_is_none(monkeypatch):
    if not gpu_cards.IS_REAL:
        monkeypatch.setattr(cuda, "card_names", lambda: ["A card"])
    name = cuda.card_names()[0]
    assert json.loads(command("info", "--json").stdout)["gpus"]["cuda:0"] == name
    assert f"{name} (cuda:0)" in command("info").stdout
    monkeypatch.undo()
    monkeypatch.setitem(sys.modules, "cupy", None)
    assert "pip install 'motifplug[gpu]'" in command("info").stdout
