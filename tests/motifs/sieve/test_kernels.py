"""The bytes of a run depend on its seed alone."""

import math
import platform
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import motifplug as mp
from motifplug._motifs.engines.sieve.interpolation import coefficient_weights, combine
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._native.runtime import field
from motifplug._native.runtime.control import Control
from motifplug._native.sieve.motifs import Sieve
from motifplug._runtime.kernels import chosen_kernel_number, usable_kernels
from tests.conftest import ROOT, require_programs
from tests.motifs.sieve import statement
from tests.motifs.sieve.instances import evaluate, random_instance, repeating

PRODUCT = np.frombuffer(field.products(), np.uint8).reshape(256, 256)
SEED = 2**64 - 5


def polynomials():
    for k in (1, 2, 3, 5, 6, 7, 10, 12):
        yield Polynomial(random_instance(k, 150, k))
    for k in (3, 4, 5):
        yield Polynomial(random_instance(k, 150, k, noise=0), all_roots=k == 4)
    yield Polynomial(random_instance(20, 150, 9), all_roots=True)
    yield Polynomial(random_instance(21, 150, 12, fill=7, gaps=1))
    yield Polynomial(random_instance(22, 150, 4, gaps=15))
    yield Polynomial(random_instance(23, 150, 3, gaps=22))
    yield Polynomial(random_instance(24, 150, 8, noise=0, gaps=2))
    yield Polynomial(repeating(random_instance(25, 150, 3, noise=0), [1, 6, 2]))


def test_the_products_make_a_field():
    a, b, c = np.random.default_rng(0).integers(256, size=(3, 100_000))
    assert (PRODUCT == statement.PRODUCT).all()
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


@pytest.mark.parametrize("z", [0, 7])
def test_a_run_has_the_bytes_of_the_stated_polynomial(z):
    rng = np.random.default_rng(z)
    plain = random_instance(30, 60, 8, gaps=1)
    ends = plain.graph.tails(), plain.graph.neighbors
    weighted = replace(
        plain,
        graph=replace(plain.graph, weights=(ends[0] + ends[1]) % 3.0),
        role_costs=rng.integers(2, size=(60, 8)).astype(float),
    )
    further = [
        Polynomial(weighted, math.inf),
        Polynomial(replace(plain, required=(3, int(plain.graph.neighbors[0])))),
        Polynomial(random_instance(31, 60, 70, fill=5, required=(1,))),
        Polynomial(random_instance(32, 60, 7, gaps=2)),
        Polynomial(random_instance(33, 60, 6, noise=0, gaps=3), all_roots=True),
    ]
    for polynomial in [*polynomials(), *further]:
        expected = statement.values(polynomial, SEED, z)
        assert expected.any() or z == 0
        assert (evaluate(polynomial, SEED, z) == expected).all()


def test_kept_tables_give_the_bytes_of_new_ones():
    for polynomial in polynomials():
        sieve = Sieve(polynomial, chosen_kernel_number())
        for seed, z in [(1, 0), (1, 1), (2, 1)]:
            again = sieve.evaluate(seed, z, 0, polynomial.blocks, 1, Control())
            assert (again == evaluate(polynomial, seed, z)).all()


def program_for_arm(folder):
    """The sieve's own Cython, with a main function. The linker drops all that needs Python."""
    shutil.copytree(ROOT / "cysrc", folder / "motifplug/_native", ignore=lambda *_: ["__pycache__"])
    (folder / "motifplug/__init__.py").touch()
    source = shutil.copy(Path(__file__).with_name("run_kernel.pyx"), folder)
    cython = [sys.executable, "-m", "cython", "--cplus", "-3", "-X", "cdivision=True"]
    subprocess.run([*cython, "-I", ROOT / "cysrc/sieve", source], cwd=folder, check=True)
    # Debian keeps a pyconfig.h for each machine. This one's will do, as no Python runs.
    headers = Path(sysconfig.get_path("include"))
    (folder / "aarch64-linux-gnu").symlink_to(headers.with_name(f"{platform.machine()}-linux-gnu"))
    flags = ["-std=c++17", "-O2", "-w", "-static", "-pthread", "-ffunction-sections"]
    flags += ["-fdata-sections", "-Wl,--gc-sections", "-I.", f"-I{ROOT / 'cysrc'}", f"-I{headers}"]
    subprocess.run(["aarch64-linux-gnu-g++", *flags, "run_kernel.cpp"], cwd=folder, check=True)
    return folder / "a.out"


def test_the_neon_kernel_gives_the_same_bytes_under_qemu(tmp_path):
    require_programs("aarch64-linux-gnu-g++", "aarch64-linux-gnu-objdump", "qemu-aarch64")
    program = program_for_arm(tmp_path)
    code = subprocess.check_output(["aarch64-linux-gnu-objdump", "-d", program], text=True)
    assert "uqadd" in code  # only NEON's product adds with saturation
    for polynomial in polynomials():
        instance, graph = polynomial.instance, polynomial.instance.graph
        numbers = [1, 7, polynomial.blocks, graph.node_count, instance.slot_count, instance.fill]
        numbers += [polynomial.labels, instance.max_size, polynomial.side_by_side]
        numbers += [polynomial.all_roots, polynomial.covers]
        numbers += [*graph.offsets, *graph.neighbors, *instance.slots[:, 0]]
        text = " ".join(str(int(number)) for number in numbers)
        output = subprocess.check_output(["qemu-aarch64", program], input=text, text=True)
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
