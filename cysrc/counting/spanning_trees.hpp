// Adds up the spanning trees of small graphs, modulo a prime, by the matrix-tree theorem.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "counting/modular.hpp"

namespace mp::counting {

// Removing a leaf keeps the number of spanning trees. Returns the nodes that are left of a
// connected graph, given as one bit set of neighbors for each node.
inline uint64_t strip_leaves(const uint64_t* neighbors, int size) {
    uint64_t core = ~uint64_t{0} >> (64 - size);
    for (uint64_t before = 0; core != before;) {
        before = core;
        for (uint64_t left = core; left; left &= left - 1) {
            const uint64_t links = neighbors[__builtin_ctzll(left)] & core;
            if (!(links & (links - 1))) core ^= left & -left;
        }
    }
    return core;
}

// The sum is kept as a fraction, so that elimination needs no inverses.
class SpanningTreeSum {
public:
    explicit SpanningTreeSum(uint64_t prime) : field_(prime), denominator_(field_.one()) {}

    // Leaves the sum at 0.
    uint64_t take_residue() {
        const uint64_t numerator = std::exchange(numerator_, 0);
        return field_.to_integer(field_.times(numerator, field_.inverse(denominator_)));
    }

    void add(const uint64_t* neighbors, uint64_t core, uint64_t copies) {
        const int order = write_laplacian(neighbors, core);
        uint64_t determinant = field_.from_integer(copies), scale = field_.one();
        for (int column = 0; column < order; ++column) {
            int row = column;
            while (row < order && !matrix_[row][column]) ++row;
            if (row == order) return;
            if (row != column) {
                std::swap_ranges(matrix_[row], matrix_[row] + order, matrix_[column]);
                determinant = field_.minus(0, determinant);
            }
            determinant = field_.times(determinant, matrix_[column][column]);
            scale = field_.times(scale, eliminate(column, order));
        }
        numerator_ =
            field_.plus(field_.times(numerator_, scale), field_.times(determinant, denominator_));
        denominator_ = field_.times(denominator_, scale);
    }

private:
    // Without the row and column of the lowest node. Returns the order of the matrix.
    int write_laplacian(const uint64_t* neighbors, uint64_t core) {
        const uint64_t kept = core & (core - 1), minus_one = field_.minus(0, field_.one());
        int row = 0;
        for (uint64_t rows = kept; rows; rows &= rows - 1, ++row) {
            const uint64_t links = neighbors[__builtin_ctzll(rows)] & core;
            int column = 0;
            for (uint64_t columns = kept; columns; columns &= columns - 1) {
                matrix_[row][column++] = links & columns & -columns ? minus_one : 0;
            }
            matrix_[row][row] = field_.from_integer(__builtin_popcountll(links));
        }
        return row;
    }

    // Clears the column below its pivot. Returns the factor by which that scaled the determinant.
    uint64_t eliminate(int column, int order) {
        const uint64_t* pivot_row = matrix_[column];
        uint64_t scale = field_.one();
        for (int row = column + 1; row < order; ++row) {
            if (!matrix_[row][column]) continue;
            const uint64_t pivot = pivot_row[column],
                           factor = field_.minus(0, matrix_[row][column]);
            for (int j = column + 1; j < order; ++j) {
                matrix_[row][j] = field_.reduce(__uint128_t{matrix_[row][j]} * pivot +
                                                __uint128_t{pivot_row[j]} * factor);
            }
            scale = field_.times(scale, pivot);
        }
        return scale;
    }

    Modulus field_;
    uint64_t numerator_ = 0, denominator_;
    uint64_t matrix_[64][64];
};

}  // namespace mp::counting
