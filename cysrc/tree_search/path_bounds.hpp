// Lower bounds on the weight that a partial path has still to pay. The pattern is 0, 1, ... k-1.
//
//   walks      W_i(v)    = min over arcs v->u of w(v,u) + W_{i+1}(u), never straight back
//   colorful   C_i(v, S) = min over arcs v->u of w(v,u) + C_{i+1}(u, S - color(v))
//
// The first costs O(k m). The second costs O(2^k m), and is exact for paths whose colors all
// differ: the color coding of Alon, Yuster and Zwick, with min-plus in place of or-and.
#pragma once

#include <algorithm>
#include <limits>

#include "include/control.hpp"
#include "tree_search/instance.hpp"
#include "include/subsets.hpp"

namespace mp {

constexpr double NO_PATH = std::numeric_limits<double>::infinity();

// How many arcs a walk can take from each node if it never turns straight back. That is finite
// only in the tree-like fringe of a graph, which is peeled from its dead ends inwards.
class WalkLengths {
public:
    WalkLengths() = default;

    WalkLengths(const Csr& arcs, const Csr& reverse, Pacer& pacer) : nodes_(arcs.nodes) {
        std::vector<int32_t> ready;
        for (int32_t v = 0; v < arcs.nodes; ++v) {
            nodes_[v].open = arcs.degree(v);
            for (const int32_t u : arcs.around(v)) nodes_[v].open_sum ^= u;
            if (nodes_[v].open <= 1) ready.push_back(v);
            pacer.step(1 + arcs.degree(v));
        }
        while (!ready.empty()) {
            const int32_t v = ready.back();
            ready.pop_back();
            Lengths& node = nodes_[v];
            if (node.done) continue;
            node.done = node.open == 0;
            for (const int32_t u : reverse.around(v))
                if (u != node.told && (node.done || u == node.open_sum) && close(u, v))
                    ready.push_back(u);
            node.told = node.open_sum;
            pacer.step(1 + reverse.degree(v));
        }
    }

    int32_t from(int32_t v, int32_t previous) const {
        const Lengths& node = nodes_[v];
        if (node.open > 1 || (node.open == 1 && node.open_sum != previous)) return INT32_MAX;
        return node.next == previous ? node.second : node.longest;
    }

private:
    struct Lengths {
        // The arcs of unknown length: their count, and the exclusive or of their heads.
        int32_t open = 0, open_sum = 0;
        int32_t longest = 0, next = -2, second = 0;
        int32_t told = -1;
        bool done = false;
    };

    // The length of the arc u->v is now known. Returns whether u has news for others.
    bool close(int32_t u, int32_t v) {
        Lengths& node = nodes_[u];
        const int32_t length = 1 + from(v, u);
        node.second = std::max(node.second, std::min(node.longest, length));
        if (length > node.longest) node.next = v;
        node.longest = std::max(node.longest, length);
        node.open_sum ^= v;
        return --node.open <= 1;
    }

    std::vector<Lengths> nodes_;
};

class WalkBound {
public:
    // Only the last `layers` positions get a table. With `reversed`, the path is read backwards.
    WalkBound(const TreeInstance& instance, int32_t layers, bool reversed, Control& control)
        : instance_(instance), reversed_(reversed), first_(instance.k - layers) {
        Pacer pacer(control);
        for (int32_t i = instance.k - 1; i >= first_; --i) {
            table_.emplace_back(instance.n);
            const Csr& arcs = arcs_from(i);
            for (int32_t v = 0; v < instance.n; ++v) {
                pacer.step(1 + arcs.degree(v));
                if (allows(i, v)) fill(i, v, arcs);
            }
        }
        if (first_ == 0) return;
        const Csr& arcs = instance.down(reversed);
        lengths_ = WalkLengths(arcs, instance.up(reversed), pacer);
        for (const Entry& entry : table_.back()) floor_ = std::min(floor_, entry.best);
        for (int64_t a = 0; a < arcs.offsets[instance.n]; ++a)
            lightest_ = std::min(lightest_, arcs.weights[a]);
    }

    uint32_t start() const { return 0; }
    uint32_t after(uint32_t state, int32_t) const { return state; }

    // The least weight from v at position i to the end, having come from `from`.
    double rest(int32_t i, int32_t v, int32_t from, uint32_t = 0) const {
        if (i < first_) {
            const bool possible = allows(i, v) && lengths_.from(v, from) >= instance_.k - 1 - i;
            return possible ? floor_ + (first_ - i) * lightest_ : NO_PATH;
        }
        const Entry& entry = table_[instance_.k - 1 - i][v];
        return entry.next == from ? entry.second : entry.best;
    }

private:
    struct Entry {
        double best = NO_PATH, second = NO_PATH;  // `second` does not go on to `next`
        int32_t next = -2;
    };

    bool allows(int32_t i, int32_t v) const {
        return instance_.fits(reversed_ ? instance_.k - 1 - i : i, v);
    }

    const Csr& arcs_from(int32_t i) const {
        return reversed_ ? instance_.up(instance_.way_after(instance_.k - 2 - i))
                         : instance_.down(instance_.way_after(i));
    }

    void fill(int32_t i, int32_t v, const Csr& arcs) {
        Entry& entry = table_[instance_.k - 1 - i][v];
        if (i == instance_.k - 1) {
            entry.best = 0;
            return;
        }
        for (int64_t a = arcs.offsets[v]; a < arcs.offsets[v + 1]; ++a) {
            const double weight = arcs.weights[a] + rest(i + 1, arcs.neighbors[a], v);
            if (weight < entry.best)
                entry = {weight, entry.best, arcs.neighbors[a]};
            else
                entry.second = std::min(entry.second, weight);
        }
    }

    const TreeInstance& instance_;
    bool reversed_;
    int32_t first_;
    std::vector<std::vector<Entry>> table_;  // from the last position backwards
    WalkLengths lengths_;
    double floor_ = NO_PATH, lightest_ = NO_PATH;
};

// Fills the k by n table `domains` with the places that lie on a walk of at most `ceiling`.
inline void places_within(const TreeInstance& instance, double ceiling, uint8_t* domains,
                          Control& control) {
    const int32_t k = instance.k;
    const WalkBound ahead(instance, k, false, control), behind(instance, k, true, control);
    for (int32_t i = 0; i < k; ++i, control.poll()) {
        for (int32_t v = 0; v < instance.n; ++v) {
            const double weight = ahead.rest(i, v, -1) + behind.rest(k - 1 - i, v, -1);
            domains[size_t(i) * instance.n + v] = weight < NO_PATH && weight <= ceiling;
        }
    }
}

// The state of a partial path is the set of colors that it has not used.
class ColorfulBound {
public:
    explicit ColorfulBound(const TreeInstance& instance)
        : instance_(instance), sets_(instance.k), table_(instance.k), row_(instance.k) {
        for (int32_t i = 0; i < instance.k; ++i) {
            row_[i].assign(instance.n, -1);
            int32_t rows = 0;
            for (const int32_t v : instance.candidates(i)) row_[i][v] = rows++;
            table_[i].reserve(rows * width(i));
        }
    }

    void recolor(const uint8_t* colors, Pacer& pacer) {
        colors_ = colors;
        for (int32_t i = instance_.k - 1; i >= 0; --i) {
            table_[i].clear();
            for (int32_t v = 0; v < instance_.n; ++v) {
                pacer.step(1);
                if (row_[i][v] >= 0) append_row(i, v, pacer);
            }
        }
    }

    uint32_t start() const { return (uint32_t{1} << instance_.k) - 1; }
    uint32_t after(uint32_t unused, int32_t v) const {
        return unused ^ (uint32_t{1} << colors_[v]);
    }

    double rest(int32_t i, int32_t v, int32_t, uint32_t unused) const {
        return row_[i][v] < 0 ? NO_PATH : table_[i][row_[i][v] * width(i) + sets_.rank[unused]];
    }

private:
    size_t width(int32_t i) const { return sets_.of_size[instance_.k - i].size(); }

    void append_row(int32_t i, int32_t v, Pacer& pacer) {
        const bool last = i == instance_.k - 1;
        const size_t size = width(i + 1);
        const Csr& arcs = instance_.down(instance_.way_after(i));
        onward_.assign(size, last ? 0 : NO_PATH);
        for (int64_t a = arcs.offsets[v]; !last && a < arcs.offsets[v + 1]; ++a) {
            const int32_t row = row_[i + 1][arcs.neighbors[a]];
            pacer.step(row < 0 ? 1 : size);
            if (row < 0) continue;
            const double* next = table_[i + 1].data() + row * size;
            const double weight = arcs.weights[a];
            for (size_t s = 0; s < size; ++s) onward_[s] = std::min(onward_[s], weight + next[s]);
        }
        const uint32_t color = uint32_t{1} << colors_[v];
        for (const uint32_t set : sets_.of_size[instance_.k - i])
            table_[i].push_back(set & color ? onward_[sets_.rank[set ^ color]] : NO_PATH);
        pacer.step(width(i));
    }

    const TreeInstance& instance_;
    ColorSets sets_;
    std::vector<std::vector<double>> table_;
    std::vector<std::vector<int32_t>> row_;
    std::vector<double> onward_;
    const uint8_t* colors_ = nullptr;
};

}  // namespace mp
