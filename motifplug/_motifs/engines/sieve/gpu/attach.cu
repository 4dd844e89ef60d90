// Pass s attaches the children of s nodes, as in cysrc/sieve/motif_kernel.pyx:
//
//     N_{s,j}(u)  = sum over neighbors v of y[s][j][u->v] F_s(v)
//     F_l(u)     += F_{l-s}(u) N_{s,j}(u)      j = floor((l - 1) / s), for l ascending
//
// The sums must stay in registers, so the driver fixes their number: PASS_RANKS, of which the first
// PASS_HASHED have random multipliers. Neither k nor s is fixed, so queries share what is compiled.

KERNEL attach(const Arguments a) {
    if (thread_number(a) >= a.last_thread) return;
    const Thread t = thread_of(a);
    const u32 s = a.size, columns = live_columns(a, t);
    if (!columns) return;
    const Children children{table(a, t, s), t.width, s, columns | LANE_COLUMNS, 0};
    Line n[PASS_RANKS];
    if (!gather<PASS_HASHED>(a, t, children, n)) return;

    // Sizes that differ by s form a chain, in which each line is read and written once.
    Line total{};
    ROLLED for (u32 start = 1; start <= s; ++start) {
        if (!(a.needed >> s >> start & 1)) continue;
        Line f = load(own(a, t, start), t.width);
        UNROLL for (int j = 0; j < PASS_RANKS; ++j) {
            const u32 l = start + (j + 1) * s;
            if (l > a.k || !(a.needed >> l & 1)) break;
            const Line before = l < a.k ? load(own(a, t, l), t.width) : Line{};
            f = before ^ f * n[j];
            if (a.kept >> l & 1) store(own(a, t, l), t.width, f);
            if (j + 1 == PASS_RANKS && l == a.k) total = f;
        }
    }
    add_to_sums(a, s, t.node, total);
}
