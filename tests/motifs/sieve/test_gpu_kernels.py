"""The GPU's kernels and their driver give the bytes of the CPU's sieve."""

import math
import re
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from motifplug._motifs.engines.sieve.gpu import costs, kernels
from motifplug._motifs.engines.sieve.gpu import sieve as driver
from motifplug._motifs.engines.sieve.gpu.sieve import GpuSieve
from motifplug._motifs.engines.sieve.polynomial import Polynomial, joined_at_apex
from motifplug._native.runtime.control import Control
from motifplug._runtime.devices import DeviceError
from tests.motifs.sieve import nvrtc, statement
from tests.motifs.sieve.instances import evaluate, instance_of, random_instance, repeating

SEED = 2**64 - 5


def on_card(card, polynomial, seed=SEED, z=7, blocks=None):
    first, last = blocks or (0, polynomial.blocks)
    return GpuSieve(polynomial, card).evaluate(seed, z, first, last, 1, Control())


def weighted(instance, arcs=True):
    graph = instance.graph
    weights = (graph.tails() + graph.neighbors) % 3.0 if arcs else None
    role_costs = np.random.default_rng(0).integers(2, size=instance.slot_table().shape)
    return replace(instance, graph=replace(graph, weights=weights), role_costs=role_costs * 1.0)


def with_hubs(slots):
    """Rows that end just before, at and just after the end of a piece, and one of many pieces."""
    row = kernels.LONGEST_ROW
    degrees = [row - 1, row, row + 1, 2 * row, 2 * row + 1, 4 * row + 5]
    graph = nx.gnm_random_graph(5 * row, 5 * row, seed=1)
    for hub, degree in enumerate(degrees, len(graph)):
        graph.add_edges_from((hub, node) for node in range(degree))
    return instance_of(graph, np.eye(slots)[np.arange(len(graph)) % slots])


def plain(k, **query):
    return random_instance(k, 60, k, **query)


MODES = {
    **{f"{k} slots": Polynomial(plain(k)) for k in (1, 2, 3, 4, 5, 6, 7, 10, 12)},
    **{f"{k} slots, runs side by side": Polynomial(plain(k, noise=0)) for k in (3, 4, 5)},
    **{f"{k} slots, all roots": Polynomial(plain(k), all_roots=True) for k in (2, 3, 9)},
    "a repeated color": Polynomial(repeating(plain(3, noise=0), [1, 6, 2])),
    "a gap with a label": Polynomial(plain(7, gaps=1)),
    "gaps counted by z": Polynomial(plain(7, gaps=2)),
    "gaps not counted": Polynomial(plain(8, noise=0, gaps=2)),
    "the most nodes": Polynomial(plain(3, gaps=27)),
    "more slots than labels": Polynomial(plain(12, fill=7, gaps=1)),
    "several words of slots": Polynomial(plain(70, fill=5, required=(1,))),
    "required nodes": Polynomial(plain(8, gaps=1, required=(3, 5, 9))),
    "weights": Polynomial(weighted(plain(6, gaps=1)), math.inf),
    "role costs alone": Polynomial(weighted(plain(7), arcs=False), math.inf),
    "components": Polynomial(joined_at_apex(replace(plain(6), components=2)), 2),
    "hubs": Polynomial(with_hubs(7)),
    "hubs with weights": Polynomial(weighted(with_hubs(6)), math.inf, all_roots=True),
}


@pytest.mark.parametrize("mode", MODES)
def test_a_run_has_the_bytes_of_the_cpu_and_of_the_stated_polynomial(card, mode):
    polynomial = MODES[mode]
    sieve = GpuSieve(polynomial, card)
    for seed, z in [(1, 0), (1, 1), (SEED, 7)]:
        values = sieve.evaluate(seed, z, 0, polynomial.blocks, 1, Control())
        assert np.array_equal(values, evaluate(polynomial, seed, z))
    assert values.any()
    assert np.array_equal(values, statement.values(polynomial, SEED, 7))


@pytest.mark.parametrize("seed", range(60))
def test_random_mixtures_of_modes_have_the_bytes_of_the_cpu(card, seed):
    rng = np.random.default_rng(seed)
    slots, gaps = int(rng.integers(6, 10)), int(rng.integers(4))
    query = {"fill": slots - int(rng.choice([0, 0, 2])), "gaps": gaps}
    query["required"] = tuple(sorted(rng.choice(20, rng.choice([0, 0, 1, 2]), False).tolist()))
    instance = random_instance(seed, 20, slots, noise=rng.choice([0, 0.5, 3]), **query)
    polynomial = Polynomial(instance, all_roots=seed % 4 == 0)
    assert np.array_equal(on_card(card, polynomial), evaluate(polynomial, SEED, 7))


def test_a_graph_without_arcs_has_only_lone_nodes(card):
    for k, expected in [(1, True), (2, False), (7, False)]:
        polynomial = Polynomial(instance_of(nx.empty_graph(7), np.ones((7, k))))
        assert on_card(card, polynomial).any() == expected


def test_the_parts_of_a_run_add_up_to_the_whole(card):
    polynomial = MODES["12 slots"]
    parts = [on_card(card, polynomial, blocks=span) for span in [(0, 3), (3, 4), (4, 23), (23, 64)]]
    assert all(part.any() for part in parts)
    assert np.array_equal(np.bitwise_xor.reduce(parts), evaluate(polynomial, SEED, 7))


def test_tables_are_cut_to_fit_the_free_memory(card):
    polynomial = Polynomial(with_hubs(10))
    least, most = costs.card_memory(polynomial)
    expected, taken = evaluate(polynomial, SEED, 7), []
    for card.capacity in (4 * most, most + most // 2, most // 2 + least, least + 4096):
        sieve = GpuSieve(polynomial, card)
        taken.append(card.capacity - card.free_memory())
        assert np.array_equal(sieve.evaluate(SEED, 7, 0, polynomial.blocks, 1, Control()), expected)
        del sieve
    assert taken == sorted(set(taken), reverse=True)
    assert taken[0] == pytest.approx(most, abs=4096)
    card.capacity = least // 2
    with pytest.raises(DeviceError, match=r"at least \d.*B of memory on the GPU.*device='cpu'"):
        GpuSieve(polynomial, card)


def test_memory_that_another_process_took_meanwhile_cuts_the_tables_too(card):
    polynomial = MODES["12 slots"]
    card.capacity, card.free_memory = costs.card_memory(polynomial)[1] // 3, lambda: 2**40
    assert np.array_equal(on_card(card, polynomial), evaluate(polynomial, SEED, 7))


def test_long_launches_are_cut_and_few_are_queued(card, monkeypatch):
    monkeypatch.setattr(driver, "MOST_THREADS", 200)
    monkeypatch.setattr(driver, "_THREADS_BETWEEN_WAITS", 800)
    polynomial = Polynomial(with_hubs(10))
    assert np.array_equal(on_card(card, polynomial), evaluate(polynomial, SEED, 7))
    assert max(threads for _, threads in card.launches) == 200
    assert card.most_queued < 1000


def test_a_sieve_that_was_stopped_amid_a_pass_gives_the_right_bytes_again(card):
    polynomial, control = MODES["hubs"], Control()
    sieve = GpuSieve(polynomial, card)
    card.after_launch = lambda: card.launches[-1][0] == "attach" and control.cancel()
    with pytest.raises(TimeoutError):
        sieve.evaluate(1, 1, 0, polynomial.blocks, 1, control)
    values = sieve.evaluate(SEED, 7, 0, polynomial.blocks, 1, Control())
    assert np.array_equal(values, evaluate(polynomial, SEED, 7))


def programs():
    """One of each kind, and the one with the most sums in registers."""
    yield kernels.leaves_program(MODES["weights"])
    yield kernels.attach_program(MODES["the most nodes"], 14)
    yield kernels.attach_program(MODES["weights"], 2)
    yield kernels.attach_program(MODES["5 slots, runs side by side"], 2)
    yield kernels.attach_program(MODES["12 slots"], 1)


if sys.platform == "linux":  # NVIDIA has no compiler for macOS

    @pytest.mark.parametrize("architecture", ["sm_80", "sm_90"])
    def test_nvidias_compiler_keeps_every_kernel_in_registers(architecture):
        for program in programs():
            code, log = nvrtc.compile_for(architecture, program)
            assert code.startswith(b"\x7fELF")
            assert "warning" not in log
            spilled = re.findall(r"(\d+) bytes (?:stack frame|spill)", log)
            assert spilled and set(spilled) == {"0"}, log
