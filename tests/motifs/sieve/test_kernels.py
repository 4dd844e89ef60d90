"""The bytes of a run depend on its seed alone."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

import motifplug as mp
from motifplug._motifs.engines.sieve.interpolation import coefficient_weights, combine
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._native.runtime import field
from motifplug._runtime.kernels import usable_kernels
from tests.conftest import ROOT, require_programs
from tests.motifs.sieve.instances import evaluate, random_instance

PRODUCT = np.frombuffer(field.products(), np.uint8).reshape(256, 256)


def polynomials():
    for k in (1, 2, 3, 5, 6, 7, 10, 12):
        yield Polynomial(random_instance(k, 150, k))
    for k in (3, 4, 5):
        yield Polynomial(random_instance(k, 150, k, noise=0), all_roots=k == 4)
    yield Polynomial(random_instance(20, 150, 9), all_roots=True)
    yield Polynomial(random_instance(21, 150, 12, fill=7, gaps=1))
    yield Polynomial(random_instance(22, 150, 4, gaps=15))
    yield Polynomial(random_instance(23, 150, 3, gaps=22))


def test_the_products_make_a_field():
    a, b, c = np.random.default_rng(0).integers(256, size=(3, 100_000))
    assert (PRODUCT == PRODUCT.T).all()
    assert (PRODUCT[1] == np.arange(256)).all()
    assert (PRODUCT[1:, 1:] != 0).all()
    assert (PRODUCT[a, b ^ c] == PRODUCT[a, b] ^ PRODUCT[a, c]).all()
    assert (PRODUCT[a, PRODUCT[b, c]] == PRODUCT[PRODUCT[a, b], c]).all()


@pytest.mark.parametrize("points", [1, 2, 7, 256])
def test_interpolation_recovers_the_coefficients(points):
    coefficients = np.random.default_rng(points).integers(256, size=points, dtype=np.uint8)
    values = np.zeros(points, np.uint8)
    for coefficient in coefficients[::-1]:
        values = PRODUCT[values, np.arange(points)] ^ coefficient
    assert (combine(values, coefficient_weights(points).T) == coefficients).all()


@pytest.mark.parametrize("kernel", usable_kernels()[:-1])
def test_each_vector_kernel_gives_the_bytes_of_the_portable_one(kernel, monkeypatch):
    for polynomial in polynomials():
        monkeypatch.setenv("MOTIFPLUG_KERNEL", "portable")
        expected = evaluate(polynomial, z=7)
        monkeypatch.setenv("MOTIFPLUG_KERNEL", kernel)
        assert expected.any()
        assert (evaluate(polynomial, z=7) == expected).all()


def test_the_neon_kernel_gives_the_same_bytes_under_qemu(tmp_path):
    require_programs("aarch64-linux-gnu-g++", "qemu-aarch64")
    program, source = tmp_path / "run_kernel", Path(__file__).with_name("run_kernel.cpp")
    flags = ["-std=c++17", "-O2", "-static", "-pthread", f"-I{ROOT / 'cysrc'}"]
    subprocess.run(["aarch64-linux-gnu-g++", *flags, source, "-o", program], check=True)
    for polynomial in polynomials():
        instance, graph = polynomial.instance, polynomial.instance.graph
        gaps = [polynomial.labels - instance.fill, instance.max_size - polynomial.labels]
        numbers = [graph.node_count, graph.arc_count, instance.slot_count, instance.fill, *gaps]
        numbers += [int(polynomial.all_roots), polynomial.side_by_side, 1, 7]
        numbers += [*graph.offsets, *graph.neighbors, *instance.slots[:, 0]]
        output = subprocess.check_output(
            ["qemu-aarch64", program, "neon"], input=" ".join(map(str, numbers)), text=True
        )
        assert list(map(int, output.split())) == evaluate(polynomial, z=7).ravel().tolist()


@pytest.mark.parametrize(("nodes", "k"), [(200, 13), (30_000, 7)], ids=["by blocks", "by nodes"])
def test_threads_give_the_same_bytes(nodes, k):
    polynomial = Polynomial(random_instance(1, nodes, k))
    expected = evaluate(polynomial)
    assert expected.any()
    for threads in (2, 5):
        assert (evaluate(polynomial, threads=threads) == expected).all()


def test_the_parts_of_a_run_add_up_to_the_whole():
    polynomial = Polynomial(random_instance(2, 300, 10))
    parts = [evaluate(polynomial, blocks=span) for span in [(0, 3), (3, 4), (4, 16)]]
    assert (parts[0] ^ parts[1] ^ parts[2] == evaluate(polynomial)).all()


def test_a_kernel_that_the_cpu_lacks_is_refused_by_name(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_KERNEL", "mmx")
    graph = mp.ColoredGraph.from_edges([(0, 1)], ["a", "b"])
    with pytest.raises(mp.InputError, match=r"'mmx'.*portable"):
        mp.find_motif(graph, ["a", "b"], method="sieve")
