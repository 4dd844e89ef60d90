// What is linear in the subset, and so is drawn once a run: x_u and the sums over leaves. Each is a
// *form*, a line with the coefficient of one column in each lane. Pass 1 multiplies them out.

INLINE u32 nonzero(const Salt& salt, u32 place) {
    return 1 + u32(u64(word_of(salt, place)) * 255 >> 32);
}

INLINE Line drawn_row(const Arguments& a, u32 u) {
    const Salt salt = salt_of(key_of(a.seed, 0, 0), u);
    const u64* words = a.slots + u64(u) * a.slot_words;
    u32 choices = 0;
    ROLLED for (u32 w = 0; w < a.slot_words; ++w) choices += __popcll(words[w]);
    if (a.covers && !choices) return a.slot_rows[a.slot_count];

    Parts row{};
    ROLLED for (u32 w = 0; w < a.slot_words; ++w) {
        for (u64 slots = words[w]; slots; slots &= slots - 1) {
            const u32 slot = 64 * w + __popcll(~slots & (slots - 1));
            u32 value = choices > 1 ? nonzero(salt, slot) : 1;
            if (a.role_powers) {
                const u32 cost = a.role_powers[u64(u) * a.slot_count + slot];
                value = a.field->product[value][a.field->power[a.z][cost]];
            }
            add_product(row, a.slot_rows[slot], splat(value));
        }
    }
    ROLLED for (u32 gap = 0; gap < a.gap_columns && !a.covers; ++gap) {
        u32 value = nonzero(salt, a.slot_count + gap);
        if (a.counts_gaps && gap + 1 == a.gap_columns) value = a.field->product[value][a.z];
        add_product(row, a.slot_rows[a.slot_count + gap], splat(value));
    }
    return joined(row);
}

// Gaussian elimination leaves each of the first `pivots` required nodes alone in one column.
INLINE Line eliminated_row(const Arguments& a, u32 u, u32 pivots) {
    Line row = drawn_row(a, u);
    ROLLED for (u32 p = 0; p < pivots; ++p) {
        Line pivot = a.pivots[p];
        const u32 columns = nonzero_lanes(pivot), column = columns & (0 - columns);
        if (!column) return Line{};
        if (a.required[p] == u) {
            UNROLL for (int b = 0; b < 8; ++b) plane(row, b) &= column;
        } else {
            const u32 inverse = a.field->power[lane_sum(pivot, column)][254];
            row = row ^ pivot * splat(a.field->product[lane_sum(row, column)][inverse]);
        }
    }
    return row;
}

// For one thread.
KERNEL draw_pivots(const Arguments a) {
    if (thread_number(a) >= a.last_thread) return;
    ROLLED for (u32 p = 0; p < a.required_count; ++p) {
        a.pivots[p] = eliminated_row(a, a.required[p], p);
    }
}

// For a thread a node.
KERNEL draw_labels(const Arguments a) {
    const u64 u = thread_number(a);
    if (u >= a.last_thread) return;
    const Line row = eliminated_row(a, u32(u), a.required_count);
    a.forms[u] = row;
    a.supports[u] = nonzero_lanes(row);
}

// For a thread an arc.
KERNEL mark_arcs(const Arguments a) {
    const u64 arc = thread_number(a);
    if (arc < a.last_thread) a.head_supports[arc] = a.supports[a.heads[arc]];
}

// A thread's place is not a group here, but four ranks.
KERNEL sum_leaves(const Arguments a) {
    if (thread_number(a) >= a.last_thread) return;
    const Thread t = thread_of(a);
    const u32 first_rank = 4 * t.place;
    Line n[4];
    if (first_rank + 1 >= a.k) return;
    if (!gather<4>(a, t, {&a.forms->low, 1, 1, ~0u, first_rank}, n)) return;
    UNROLL for (int j = 0; j < 4; ++j) {
        const u32 rank = first_rank + j + 1;
        if (rank < a.k) a.forms[u64(rank) * a.nodes + t.node] = n[j];
    }
}

// A form's values on the 32 subsets that share `columns`.
INLINE Line expanded(const Arguments& a, Line form, u32 columns) {
    UNROLL for (int b = 0; b < 8; ++b) {
        const u32 c = plane(form, b);
        plane(form, b) = a.field->parities[c & LANE_COLUMNS] ^ spread(__popc(c & columns), 0);
    }
    return form;
}

// F_l = x N_{1,1} ... N_{1,l-1}
KERNEL make_stars(const Arguments a) {
    if (thread_number(a) >= a.last_thread) return;
    const Thread t = thread_of(a);
    const u32 columns = live_columns(a, t);
    if (!columns) return;
    Line star = expanded(a, a.forms[t.node], columns);
    ROLLED for (u32 l = 1; l < a.k; ++l) {
        const Line leaf = a.forms[u64(l) * a.nodes + t.node];
        if (a.kept >> l & 1) store(own(a, t, l), t.width, star);
        star = star * expanded(a, leaf, columns);
    }
    add_to_sums(a, 2, t.node, star);
}
