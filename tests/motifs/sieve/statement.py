"""The sieve's polynomial as docs/algorithms/sieve.md states it, in NumPy, on all subsets at once.

It shares no code with the native sieve, and skips nothing. Another device must give its bytes.
"""

import numpy as np

INCREMENT = 0x9E3779B97F4A7C15


def _product16(a, b):
    total = 0
    for bit in range(4):
        total ^= (b >> bit & 1) * a << bit
    for bit in (6, 5, 4):
        total ^= (total >> bit & 1) * 0b10011 << bit - 4
    return total


def _products():
    """(a Y + b) (c Y + d), where Y^2 = Y + 8."""
    (a, b), (c, d) = (np.divmod(x, 16) for x in np.indices((256, 256)))
    high = _product16(a, c) ^ _product16(a, d) ^ _product16(b, c)
    return (16 * high + (_product16(b, d) ^ _product16(_product16(a, c), 8))).astype(np.uint8)


PRODUCT = _products()
INVERSE = (PRODUCT == 1).argmax(axis=1)


def _mix(x):
    x %= 2**64
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


def word(seed, s, w, u, v):
    high, low = divmod(_mix(_mix(seed + INCREMENT) + (8 * s + w) * INCREMENT), 2**32)
    u, v = u.astype(np.uint32), v.astype(np.uint32)
    x = v + (u ^ low) * 0x9E3779B9
    x = (x ^ x >> 16) * 0x7FEB352D + (u ^ high)
    x = (x ^ x >> 15) * 0x846CA68B
    return x ^ x >> 16


def multipliers(polynomial, seed, z_powers, run, s, j):
    """y[s][j], by arc."""
    graph, k = polynomial.instance.graph, polynomial.instance.max_size
    weighted = polynomial.arc_powers is not None
    if s > 1 and j == (k - 1) // s and not polynomial.all_roots and not weighted:
        return np.ones(graph.arc_count, np.uint8)
    w, byte = divmod((j - 1) * polynomial.side_by_side + run, 4)
    y = word(seed, s, w, graph.tails(), graph.neighbors) >> 8 * byte & 255
    return PRODUCT[y, z_powers[polynomial.arc_powers]] if weighted else y


def coefficients(polynomial, seed, z_powers):
    """c, by node and column. A last column past the labels is in every subset."""
    instance, labels = polynomial.instance, polynomial.labels
    fill, slots, table = instance.fill, instance.slot_count, instance.slot_table()
    if polynomial.covers:
        return np.column_stack([table, ~table.any(axis=1)]).astype(np.uint8)
    gap_columns = labels - fill + (instance.max_size > labels)
    u, i = np.indices((instance.node_count, slots + gap_columns))
    r = (1 + (word(seed, 0, 0, u, i).astype(np.uint64) * 255 >> 32)).astype(np.uint8)
    by_slot = table * np.where(table.sum(axis=1, keepdims=True) > 1, r[:, :slots], 1)
    if polynomial.role_powers is not None:
        by_slot = PRODUCT[by_slot, z_powers[polynomial.role_powers.reshape(table.shape)]]
    if fill < slots:
        cauchy = INVERSE[np.arange(slots)[:, None] ^ slots + np.arange(fill)]
        by_slot = np.bitwise_xor.reduce(PRODUCT[by_slot[:, :, None], cauchy], axis=1)
    c = np.column_stack([by_slot, r[:, slots:]])
    c[:, labels:] = PRODUCT[c[:, labels:], z_powers[1]]
    for node in instance.required:
        row = c[node].copy()
        column = (row != 0).argmax()
        c ^= PRODUCT[PRODUCT[c[:, column], INVERSE[row[column]]][:, None], row]
        c[:, column] = c[node] = 0
        c[node, column] = row[column]
    return c


def values(polynomial, seed, z):
    """By pass from 2 on, and by root: what that pass adds to F_k, over all subsets."""
    z_powers = np.ones(256, np.uint8)
    for power in range(1, 256):
        z_powers[power] = PRODUCT[z_powers[power - 1], z]
    c = coefficients(polynomial, seed, z_powers)
    subsets = np.arange(2**polynomial.labels) + 2**polynomial.labels
    holds = (subsets >> np.arange(c.shape[1])[:, None] & 1).astype(np.uint8)
    x = np.bitwise_xor.reduce(c[:, :, None] * holds, axis=1)
    found = 0
    for run in range(polynomial.side_by_side):
        parts = _one_run(polynomial, seed, z_powers, run, x)
        found = np.where(parts, parts, found)
    return found


def _one_run(polynomial, seed, z_powers, run, x):
    graph, k = polynomial.instance.graph, polynomial.instance.max_size
    largest_child = k - 1 if polynomial.all_roots else k // 2
    f = np.zeros((k + 1, *x.shape), np.uint8)
    f[1], totals = x, []
    for s in range(1, max(largest_child, 2) + 1):
        for size in range(s + 1, k + 1 if s <= largest_child else 0):
            j, is_old_rank = divmod(size - 1, s)
            if not is_old_rank:
                y, n = multipliers(polynomial, seed, z_powers, run, s, j), np.zeros_like(x)
                terms = PRODUCT[y[:, None], f[s, graph.neighbors]]
                for u in range(graph.node_count):
                    n[u] = np.bitwise_xor.reduce(terms[graph.offsets[u] : graph.offsets[u + 1]])
            f[size] ^= PRODUCT[f[size - s], n]
        if s > 1:
            totals.append(np.bitwise_xor.reduce(f[k], axis=1))
            f[k] = 0
    return np.array(totals)
