// Color coding for trees (Alon, Yuster and Zwick, "Color-coding"), 64 colorings at a time.
//
// C_T(v, S): a copy of the subtree T has its root at v and uses each color of S once.
//   C_p(v, {color(v)})      for the single node p
//   C_{T + child}(v, A + B) = C_T(v, A) and, for some neighbor u, C_child(u, B)
// Bit j of every word belongs to coloring j. A pattern node that shares its candidates with no
// other needs no color. With w colors one pass costs O(2^w m + 3^w n) words at most.
#pragma once

#include <algorithm>
#include <utility>

#include "include/control.hpp"
#include "tree_search/instance.hpp"
#include "include/subsets.hpp"

namespace mp {

class TreeColorCoding {
public:
    TreeColorCoding(const TreeInstance& instance, const uint8_t* contested, int32_t root,
                    Control& control)
        : instance_(instance),
          contested_(contested),
          colors_(int32_t(std::count(contested, contested + instance.k, uint8_t{1}))),
          tree_(instance.rooted_at(root)),
          order_(frugal_order(tree_)),
          sets_(colors_),
          tables_(instance.k) {
        Pacer pacer(control);
        candidates_ = instance.candidates_by_node(pacer);
        colored_ = instance.candidates(contested, pacer);
    }

    // Marks in `hits` the roots of colorful copies. For each trial, `colorings` holds the colors of
    // the contested nodes' candidates.
    void run(const uint8_t* colorings, size_t trials, uint8_t* hits, Control& control) {
        Pacer pacer(control);
        for (size_t first = 0; first < trials; first += 64) {
            spread(colorings + first * colored_.size(), std::min<size_t>(64, trials - first),
                   pacer);
            for (const int32_t p : order_) attach(p, pacer);
            const Table whole = take(tree_.order[0], pacer);
            for (int32_t v = 0; v < instance_.n; ++v) hits[v] |= whole.words[v] != 0;
        }
    }

private:
    struct Table {
        int32_t size = 0;             // of the color sets
        std::vector<uint64_t> words;  // by color set, then by host node
    };

    // Tables grow by rows, so that the first touch of a large one does not hide the deadline.
    uint64_t* add_row(std::vector<uint64_t>& words) const {
        words.resize(words.size() + instance_.n, 0);
        return words.data() + words.size() - instance_.n;
    }

    void spread(const uint8_t* colorings, size_t trials, Pacer& pacer) {
        const size_t n = instance_.n;
        has_color_.clear();
        has_color_.reserve(colors_ * n);
        for (int32_t color = 0; color < colors_; ++color, pacer.step(n)) add_row(has_color_);
        for (size_t trial = 0; trial < trials; ++trial) {
            for (const int32_t v : colored_)
                has_color_[*colorings++ * n + v] |= uint64_t{1} << trial;
            pacer.step(n);
        }
    }

    // Hands over the table of p, which is that of the single node if no child has been attached.
    Table take(int32_t p, Pacer& pacer) {
        if (!tables_[p].words.empty()) return std::exchange(tables_[p], Table{});
        const size_t n = instance_.n, sets = contested_[p] ? colors_ : 1;
        Table table{contested_[p], {}};
        table.words.reserve(sets * n);
        for (size_t s = 0; s < sets; ++s, pacer.step(n)) {
            uint64_t* row = add_row(table.words);
            for (const int32_t v : candidates_[p])
                row[v] = contested_[p] ? has_color_[s * n + v] : ~uint64_t{0};
        }
        return table;
    }

    // Turns "rooted at u" into "rooted at a neighbor of v", in place.
    void gather(Table& table, int32_t p, Pacer& pacer) {
        const size_t n = instance_.n;
        const Csr& arcs = instance_.down(tree_.against[p]);
        for (uint64_t* row = table.words.data(); row != table.words.data() + table.words.size();
             row += n) {
            source_.assign(row, row + n);
            for (const int32_t v : candidates_[tree_.parent[p]]) {
                uint64_t any = 0;
                for (int64_t a = arcs.offsets[v]; a < arcs.offsets[v + 1]; ++a)
                    any |= source_[arcs.neighbors[a]];
                row[v] = any;
                pacer.step(1 + arcs.degree(v));
            }
            pacer.step(n / 4);
        }
    }

    void attach(int32_t p, Pacer& pacer) {
        const size_t n = instance_.n;
        Table child = take(p, pacer);
        gather(child, p, pacer);
        const Table rest = take(tree_.parent[p], pacer);
        Table& joined = tables_[tree_.parent[p]];
        joined.size = rest.size + child.size;
        joined.words.reserve(sets_.of_size[joined.size].size() * n);
        for (const uint32_t set : sets_.of_size[joined.size]) {
            uint64_t* out = add_row(joined.words);
            for_subsets(set, child.size, [&](uint32_t part) {
                const uint64_t* left = rest.words.data() + sets_.rank[set ^ part] * n;
                const uint64_t* right = child.words.data() + sets_.rank[part] * n;
                for (size_t v = 0; v < n; ++v) out[v] |= left[v] & right[v];
                pacer.step(n + colors_);
            });
        }
    }

    template <class Visit>
    void for_subsets(uint32_t set, int32_t size, Visit visit) const {
        uint32_t bits[32];
        int32_t count = 0;
        for (uint32_t left = set; left; left &= left - 1) bits[count++] = left & -left;
        for (const uint32_t choice :
             sets_.of_size[size]) {  // ascending, so those below 2^count first
            if (choice >> count) break;
            uint32_t part = 0;
            for (uint32_t left = choice; left; left &= left - 1) part |= bits[__builtin_ctz(left)];
            visit(part);
        }
    }

    const TreeInstance& instance_;
    const uint8_t* contested_;
    int32_t colors_;
    Rooting tree_;
    std::vector<int32_t> order_;
    ColorSets sets_;
    std::vector<Table> tables_;
    std::vector<std::vector<int32_t>> candidates_;
    std::vector<int32_t> colored_;
    std::vector<uint64_t> has_color_, source_;
};

}  // namespace mp
