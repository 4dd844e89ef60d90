// The coefficients c[u][i] of one run: x_u is the sum of c[u][i] over the labels i of a subset.
//
// Summed over all subsets, a product of x_u leaves the determinant of their rows, which is a
// non-zero polynomial exactly if those nodes are distinct and can be matched to slots.
// With more slots than labels, a Cauchy matrix maps slots to labels: these are the shades of
// Björklund, Kaski and Kowalik, "Constrained multilinear detection and generalized graph motifs".
#pragma once

#include <array>
#include <vector>

#include "include/field.hpp"
#include "include/buffer.hpp"
#include "sieve/query.hpp"

namespace mp {

// z^0 to z^255.
struct Powers {
    uint8_t of[256];

    explicit Powers(uint8_t z = 1) {
        of[0] = 1;
        for (int i = 1; i < 256; ++i) of[i] = field_product(of[i - 1], z);
    }
};

class Labels {
public:
    // In a node's support: one coefficient is 1, and the others are 0.
    static constexpr uint32_t kUnit = 1u << 31;

    explicit Labels(const SieveQuery& query)
        : query_(query),
          columns_(query.columns()),
          coefficients_(size_t(query.graph.nodes) * columns_),
          support_(query.graph.nodes) {}

    // Call once per run, before `draw`.
    void begin(uint64_t seed, const Powers& z) {
        seed_ = seed;
        z_ = z;
        pivots_.clear();
        for (Node u : query_.required) {
            Pivot pivot{u, 0, row_of(u)};
            while (pivot.column < query_.labels() - 1 && !pivot.row[pivot.column]) ++pivot.column;
            pivots_.push_back(pivot);
        }
    }

    void draw(Node first, Node last) {
        for (Node u = first; u < last; ++u) {
            const Row row = row_of(u);
            uint32_t support = 0, bits_used = 0;
            for (int i = 0; i < columns_; ++i) {
                coefficients_[size_t(u) * columns_ + i] = row[i];
                support |= uint32_t(row[i] != 0) << i;
                bits_used |= row[i];
            }
            support_[u] = support | (bits_used == 1 && !(support & (support - 1)) ? kUnit : 0);
        }
    }

    uint64_t leaf_seed() const { return mix(seed_ + 1); }
    uint64_t arc_seed() const { return mix(seed_ + 2); }
    const Powers& z() const { return z_; }
    const uint8_t* coefficients(Node u) const { return &coefficients_[size_t(u) * columns_]; }
    // Per node, one bit for each non-zero coefficient, and kUnit.
    const uint32_t* supports() const { return support_.data(); }

private:
    using Row = std::array<uint8_t, kMaxSieveSize>;
    struct Pivot {
        Node node;
        int column;
        Row row;
    };

    // Gaussian elimination leaves each required node alone in one column. That keeps the
    // determinant of every set that holds them all, and zeroes the others.
    Row row_of(Node u) const {
        Row row = random_row(u);
        for (const Pivot& pivot : pivots_) {
            const uint8_t lead = pivot.row[pivot.column];
            if (pivot.node == u || !lead) {
                row = {};
                row[pivot.column] = lead;
                break;
            }
            const uint8_t factor = field_product(row[pivot.column], kField.inverse[lead]);
            for (int i = 0; i < columns_; ++i) row[i] ^= field_product(factor, pivot.row[i]);
        }
        return row;
    }

    Row random_row(Node u) const {
        const uint64_t* slots = query_.slots + size_t(u) * query_.slot_words;
        bool has_choice = false, has_slot = false;
        for (int w = 0; w < query_.slot_words; ++w) {
            has_choice |= (slots[w] & (slots[w] - 1)) || (has_slot && slots[w]);
            has_slot |= slots[w] != 0;
        }
        Random random(seed_, uint64_t(u));
        Row row{};
        for (int w = 0; w < query_.slot_words; ++w) {
            for_each_bit(slots[w], [&](int bit) {
                // Scaling a row changes no zero, so a node with one slot needs no random value.
                add_slot(row, u, 64 * w + bit, has_choice ? random_nonzero(random) : 1);
            });
        }
        for (int i = query_.fill; i < columns_; ++i) row[i] = random_nonzero(random);
        if (query_.unlabelled_gaps) row[columns_ - 1] = field_product(row[columns_ - 1], z_.of[1]);
        return row;
    }

    void add_slot(Row& row, Node u, int slot, uint8_t value) const {
        if (query_.role_powers) {
            const uint8_t power = query_.role_powers[size_t(u) * query_.slot_count + slot];
            value = field_product(value, z_.of[power]);
        }
        if (query_.fill == query_.slot_count) {
            row[slot] = value;
            return;
        }
        for (int i = 0; i < query_.fill; ++i) {
            row[i] ^= field_product(value, kField.inverse[slot ^ (query_.slot_count + i)]);
        }
    }

    const SieveQuery& query_;
    const int columns_;
    Buffer<uint8_t> coefficients_;
    Buffer<uint32_t> support_;
    uint64_t seed_ = 0;
    Powers z_;
    std::vector<Pivot> pivots_;
};

}  // namespace mp
