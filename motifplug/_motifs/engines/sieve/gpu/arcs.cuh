// What the kernels share: their arguments, the random values, and the sum over a node's arcs.
//
// A thread holds one node on one *group* of 32 label subsets. Threads never wait for each other,
// and meet only in atomic sums, so a plain loop over them gives the same bytes.
//
// The driver defines THREADS, LONGEST_ROW, and these two of the polynomial:
//   RUNS      how many runs share the seed; they are evaluated in turn
//   WEIGHTED  whether arcs carry powers of z

#define KERNEL extern "C" __global__ __launch_bounds__(THREADS) void

// The five labels that vary within a group. The last column is in every subset.
constexpr u32 LANE_LABELS = 5, LANE_COLUMNS = 31, CONSTANT_COLUMN = 1u << 31;

struct Field {
    u8 product[256][256];
    u8 power[256][256];
    u32 parities[32];  // bit i of entry c is the parity of c & i
};

// As ARGUMENTS in arguments.py.
struct Arguments {
    const Field* field;
    const u64* offsets;
    const u32* heads;
    const u8* arc_powers;
    const u64* slots;        // by node, `slot_words` each
    const u8* role_powers;   // by node and slot, or null
    const Line* slot_rows;   // by slot and then by gap column: its coefficients, a column to a lane
    const u32* required;
    const u32* hub_of;       // by node, for those with more than LONGEST_ROW arcs
    const u32* piece_nodes;  // the further arcs of hubs, in pieces of LONGEST_ROW
    const u64* piece_starts;

    Line* pivots;        // by required node
    Line* forms;         // by rank and node: the coefficients of x, N_{1,1}, N_{1,2}, ...
    u32* supports;       // by node: the columns where those of x are not zero
    u32* head_supports;  // the same by arc, which spares the gather a random read
    u32* sums;           // bytes, by pass and node
    u32* hub_sums;       // by sheet, hub, rank, plane and place; zero between passes
    Nibbles* tables;     // F, by size, sheet, node and place

    u64 table_size;  // in Nibbles
    u64 seed;
    u64 first_thread, last_thread;

    u32 nodes, hubs, pieces, k, lanes;
    u32 slot_words, slot_count, gap_columns, required_count, covers, counts_gaps;
    u32 z, run;
    u32 first_group, last_group;
    u32 width_bits;    // a *sheet* has 2^width_bits groups for each node
    u32 on_pieces;     // whether this launch is for the pieces of hubs, not for the nodes
    u32 size;          // of the children that this pass attaches
    u32 needed, kept;  // the sizes that it computes, and those that it stores, as bits
};

INLINE u64 thread_number(const Arguments& a) {
    return a.first_thread + u64(blockIdx.x) * THREADS + threadIdx.x;
}

// Neighboring threads hold the same node, so they branch alike. Sheets follow each other, so the
// table that is being gathered stays in the cache for as large a graph as it can.
struct Thread {
    u32 width, place, sheet, item, node;
};

INLINE Thread thread_of(const Arguments& a) {
    const u64 number = thread_number(a);
    const u32 width = 1u << a.width_bits, row = u32(number >> a.width_bits);
    const u32 items = a.on_pieces ? a.pieces : a.nodes, item = row % items;
    const u32 node = a.on_pieces ? a.piece_nodes[item] : item;
    return {width, u32(number) & (width - 1), row / items, item, node};
}

// The columns that all subsets of the thread's group hold. None if it has no group, or if x_u is
// zero on it: x_u divides every F_l(u), and nobody reads those.
INLINE u32 live_columns(const Arguments& a, const Thread& t) {
    const u32 group = a.first_group + t.sheet * t.width + t.place;
    const u32 columns = group << LANE_LABELS | CONSTANT_COLUMN;
    return group < a.last_group && a.supports[t.node] & (columns | LANE_COLUMNS) ? columns : 0;
}

// F_size of node 0, for this thread's group. A node takes 2 * width.
INLINE Nibbles* table(const Arguments& a, const Thread& t, u32 size) {
    return a.tables + (size - 1) * a.table_size + u64(t.sheet) * a.nodes * 2 * t.width + t.place;
}

INLINE Nibbles* own(const Arguments& a, const Thread& t, u32 size) {
    return table(a, t, size) + u64(t.node) * 2 * t.width;
}

INLINE void add_to_sums(const Arguments& a, u32 pass, u32 node, const Line& f) {
    const u64 byte = u64(pass - 2) * a.nodes + node;
    if (const u32 sum = lane_sum(f, a.lanes)) atomicXor(a.sums + byte / 4, sum << 8 * (byte % 4));
}

// The random values, as docs/algorithms/sieve.md states them.
INLINE u64 mix(u64 x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ull;
    x = (x ^ x >> 27) * 0x94d049bb133111ebull;
    return x ^ x >> 31;
}

INLINE u64 key_of(u64 seed, u32 size, u32 word) {
    constexpr u64 INCREMENT = 0x9e3779b97f4a7c15ull;
    return mix(mix(seed + INCREMENT) + (8 * size + word) * INCREMENT);
}

// The part of word(s, w, u, v) that all of u's arcs share.
struct Salt { u32 first, second; };

INLINE Salt salt_of(u64 key, u32 u) {
    return {pinned((u ^ u32(key)) * 0x9e3779b9u), pinned(u ^ u32(key >> 32))};
}

INLINE u32 word_of(const Salt& salt, u32 v) {
    u32 x = v + salt.first;
    x = (x ^ x >> 16) * 0x7feb352du + salt.second;
    x = (x ^ x >> 15) * 0x846ca68bu;
    return x ^ x >> 16;
}

// The lines of the children, and which of them count.
struct Children {
    const Nibbles* lines;
    u32 width, size, columns;
    u32 first_rank;  // from 0, and a multiple of 4
};

// n[j] = the sum over `count` arcs of y[j] times the child. A last rank past HASHED has y = 1.
template <int HASHED, int RANKS>
INLINE void sum_arcs(
    const Arguments& a, u32 u, u64 first, u32 count, const Children& children, Line (&n)[RANKS]
) {
    const u32 run = RUNS > 1 ? a.run : 0, first_word = children.first_rank / 4 * RUNS;
    const u32* heads = a.heads + first;
    const u32* supports = a.head_supports + first;
    // One word serves four ranks, unless the runs share it.
    constexpr int RANKS_PER_WORD = RUNS > 1 ? 1 : 4;
    Salt salts[RANKS];
    Parts sums[RANKS] = {};
    Line plain{};
    UNROLL for (int j = 0; j < HASHED; j += RANKS_PER_WORD) {
        salts[j] = salt_of(key_of(a.seed, children.size, first_word + (j * RUNS + run) / 4), u);
    }
    ROLLED for (u32 i = 0; i < count; ++i) {
        const u32 v = pinned(heads[i]);
        if (!(supports[i] & children.columns)) continue;
        const char* at = (const char*)children.lines + u64(v) * (32 * children.width);
        const Line child = load((const Nibbles*)at, children.width);
        const u32 weight = WEIGHTED ? a.field->power[a.z][a.arc_powers[first + i]] : 1;
        UNROLL for (int j = 0; j < HASHED; ++j) {
            const u32 y = word_of(salts[j - j % RANKS_PER_WORD], v) >> 8 * ((j * RUNS + run) % 4);
            add_product(sums[j], child, splat(WEIGHTED ? a.field->product[weight][y & 255] : y));
        }
        if (HASHED < RANKS) plain = plain ^ child;
    }
    UNROLL for (int j = 0; j < RANKS; ++j) n[j] = j < HASHED ? joined(sums[j]) : plain;
}

// N_{s,j}(u), and whether the thread is to go on with it. No thread takes more than LONGEST_ROW
// arcs: an earlier launch has added up the further pieces of a hub, and its own thread collects.
template <int HASHED, int RANKS>
INLINE bool gather(
    const Arguments& a, const Thread& t, const Children& children, Line (&n)[RANKS]
) {
    const u64 first = a.on_pieces ? a.piece_starts[t.item] : a.offsets[t.node];
    const u64 left = a.offsets[t.node + 1] - first;
    sum_arcs<HASHED>(a, t.node, first, left < LONGEST_ROW ? u32(left) : LONGEST_ROW, children, n);
    if (!a.on_pieces && left <= LONGEST_ROW) return true;

    const u64 hub = u64(t.sheet) * a.hubs + a.hub_of[t.node];
    u32* shared = a.hub_sums + hub * RANKS * 8 * t.width + t.place;
    if (a.on_pieces) {
        UNROLL for (int i = 0; i < 8 * RANKS; ++i, shared += t.width) {
            atomicXor(shared, plane(n[i / 8], i % 8));
        }
        return false;
    }
    UNROLL for (int i = 0; i < 8 * RANKS; ++i, shared += t.width) {
        plane(n[i / 8], i % 8) ^= *shared;
        *shared = 0;
    }
    return true;
}
