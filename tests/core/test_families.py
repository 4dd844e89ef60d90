import itertools
import math

import numpy as np
import pytest

from motifplug._base.errors import LimitError
from motifplug._native.color_coding.families import Family
from motifplug._native.runtime.control import Control
from motifplug._runtime import families


def point_sets(family, label):
    """For each point, the members that give it `label`, as the bits of an integer."""
    table = label == np.array(list(family)).T
    return [int.from_bytes(np.packbits(row).tobytes()) for row in table]


def is_perfect(family, n, k):
    by_label = [point_sets(family, label) for label in range(k)]
    everyone = [sum(sets[x] for sets in by_label) for x in range(n)]
    assert all(members.bit_count() == len(family) for members in everyone), "a label is too large"
    apart = {
        (x, y): everyone[x] & ~sum(sets[x] & sets[y] for sets in by_label)
        for x, y in itertools.combinations(range(n), 2)
    }

    def holds(chosen, members):
        if not members or len(chosen) == min(n, k):
            return bool(members)
        for y in range(chosen[-1] + 1, n - min(n, k) + len(chosen) + 1):
            left = members
            for x in chosen:
                left &= apart[x, y]
            if not holds([*chosen, y], left):
                return False
        return True

    return all(holds([x], everyone[x]) for x in range(n))


def is_universal(family, n, k):
    by_bit = [point_sets(family, bit) for bit in (0, 1)]

    def holds(start, missing, members):
        if not members or not missing:
            return bool(members)
        return all(
            holds(x + 1, missing - 1, members & sets[x])
            for x in range(start, n - missing + 1)
            for sets in by_bit
        )

    return holds(0, min(n, k), -1)


def test_the_checks_notice_a_missing_member():
    assert not is_perfect(list(families.perfect_family(16, 2, Control()))[1:], 16, 2)
    assert not is_universal(list(families.universal_set(3, 3, Control()))[1:], 3, 3)


@pytest.mark.parametrize("k", range(1, 8))
def test_small_hash_families_are_perfect(k):
    for n in range(1, 14):
        family = families.perfect_family(n, k, Control())
        assert len(family) <= families.perfect_bound(n, k)
        assert is_perfect(family, n, k), n


@pytest.mark.parametrize("k", range(1, 7))
def test_small_universal_sets_show_every_pattern(k):
    for n in range(1, 12):
        family = families.universal_set(n, k, Control())
        assert len(family) <= families.universal_bound(n, k)
        assert is_universal(family, n, k), n


# Past the reach of one greedy table: bits, codes of two and three digits, and halves.
@pytest.mark.parametrize(("n", "k"), [(300, 2), (66, 3), (130, 3), (56, 4), (18, 8), (17, 14)])
def test_composed_hash_families_are_perfect(n, k):
    family = families.perfect_family(n, k, Control())
    assert len(family) <= families.perfect_bound(n, k)
    assert is_perfect(family, n, k)


@pytest.mark.parametrize(("n", "k"), [(200, 2), (70, 3), (28, 4), (13, 8)])
def test_composed_universal_sets_show_every_pattern(n, k):
    family = families.universal_set(n, k, Control())
    assert len(family) <= families.universal_bound(n, k)
    assert is_universal(family, n, k)


@pytest.mark.parametrize(("n", "k"), [(4, 2), (9, 5), (12, 7), (12, 8)])
def test_the_second_splitter_level_is_exact(n, k):
    assert is_perfect(Family(False, n, k, Control(), by_cuts=True), n, k)
    assert is_universal(Family(True, n, k, Control(), by_cuts=True), n, k)


def test_a_family_on_many_points_separates_sampled_sets():
    n, k = 30_000, 4
    table = np.array(list(families.perfect_family(n, k, Control())))
    rng = np.random.default_rng(0)
    for _ in range(500):
        points = rng.choice(n, k, replace=False)
        assert ((1 << table[:, points]).sum(axis=1) == 2**k - 1).any()


@pytest.mark.parametrize("n", [2, 3, 8, 9, 1000, 10**6])
def test_two_labels_take_a_logarithmic_family(n):
    assert len(families.perfect_family(n, 2, Control())) == math.ceil(math.log2(n))


@pytest.mark.parametrize("build", [families.perfect_family, families.universal_set])
@pytest.mark.parametrize("k", [20, 100])
def test_a_huge_family_is_refused_with_advice(build, k):
    with pytest.raises(LimitError, match=r"colorings to be exact.*positive `error`"):
        build(100_000, k, Control())
