// Backtracking search for the copies of a tree, which can be paused and resumed.
//
// The frontier is the set of unplaced children of placed nodes. Each frontier node reserves a
// host neighbor of its parent, and the reservations form a matching that is repaired by
// augmenting paths. So a branch is cut as soon as the frontier fails Hall's condition, and the
// leaves, which come last, never lead to a dead end. Backtracking only loosens the matching,
// so it needs no undo log. Memory is O(n + k); time is exponential in the inner nodes at worst.
#pragma once

#include "include/control.hpp"
#include "include/random.hpp"
#include "tree_search/overlap.hpp"
#include "tree_search/search_order.hpp"

namespace mp {

// Which twins must take their images in one fixed order. That loses mappings, never node sets.
enum class OrderedTwins { NONE, INNER, ALL };

class TreeSearch {
public:
    std::vector<int32_t> found;  // k images per copy, by pattern node; the caller empties it
    bool exhausted = false;

    // Attempt 0 tries host nodes in index order, 1 starts from low degrees, and the rest at random.
    // If the tree fills half of the host, the odd ones follow Warnsdorff's rule.
    TreeSearch(const TreeInstance& instance, int ordered, uint32_t attempt, uint64_t seed,
               Control& control)
        : instance_(instance),
          order_(instance, control),
          ordered_(OrderedTwins(ordered)),
          shuffled_(attempt > 1),
          is_frugal_(attempt % 2 && 2 * int64_t(instance.k) >= instance.n),
          random_(seed),
          holder_(instance.n, -1),
          nodes_(instance.k) {
        if (attempt > 0) order_roots();
        open(order_.sequence[0]);
    }

    void avoid(const std::vector<int32_t>& nodes, int32_t most) {
        guard_.avoid(nodes, most, instance_.n, [&](int32_t v) {
            return holder_[v] >= 0 && nodes_[holder_[v]].placed && instance_.counts(holder_[v]);
        });
    }

    // Stops after `count` more copies, or after `patience` steps that gave none.
    void advance(size_t count, uint64_t patience, Control& control) {
        Pacer pacer(control);
        pacer_ = &pacer;
        steps_ = 0;
        while (count > 0 && !exhausted && steps_ < patience) {
            const int32_t p = order_.sequence[level_];
            if (nodes_[p].placed) withdraw(p);
            if (guard_.exceeded() || !place_next(p)) {
                exhausted = --level_ < 0;
            } else if (level_ + 1 < instance_.k) {
                open(order_.sequence[++level_]);
            } else {
                for (const Place& node : nodes_) found.push_back(node.image);
                work(instance_.k);
                steps_ = 0;
                --count;
            }
        }
    }

private:
    struct Place {
        int32_t image = -1;    // the host node taken or reserved
        int32_t position = 0;  // of that node among the choices
        int32_t start = 0;     // choices are tried in a circle from here
        int32_t tried = 0, choices = 0;
        bool placed = false, trimmed = false;
        uint64_t seen = 0;  // the last augmenting search that came here, from `via`
        int32_t via = -1, via_position = 0;
    };

    struct Choices {
        const int32_t* nodes;  // null stands for all host nodes
        int32_t size;
        int32_t operator[](int32_t i) const { return nodes ? nodes[i] : i; }
        int32_t wrap(int64_t i) const { return int32_t(i >= size ? i - size : i); }
    };

    void work(uint64_t steps) {
        steps_ += steps;
        pacer_->step(steps);
    }

    void order_roots() {
        roots_ = instance_.candidates(order_.sequence[0]);
        if (shuffled_) {
            random_.shuffle(roots_.data(), roots_.size());
            return;
        }
        std::stable_sort(roots_.begin(), roots_.end(), [&](int32_t u, int32_t v) {
            return instance_.host_degree(u) < instance_.host_degree(v);
        });
    }

    Choices choices_of(int32_t p) const {
        const int32_t parent = order_.tree.parent[p];
        if (parent < 0 && roots_.empty()) return {nullptr, instance_.n};
        if (parent < 0) return {roots_.data(), int32_t(roots_.size())};
        const Csr& arcs = instance_.down(order_.tree.way[p]);
        const int32_t u = nodes_[parent].image;
        return {arcs.neighbors + arcs.offsets[u], arcs.degree(u)};
    }

    bool is_ordered(int32_t p) const {
        return ordered_ == OrderedTwins::ALL ||
               (ordered_ == OrderedTwins::INNER && order_.child_count[p] > 0);
    }

    bool available(int32_t p, int32_t v) const {
        return (holder_[v] < 0 || !nodes_[holder_[v]].placed) && instance_.fits(p, v) &&
               (instance_.bars.empty() || keeps_apart(p, v));
    }

    // A reservation may have come before the bar. It is then too hopeful, and never gets placed.
    bool keeps_apart(int32_t p, int32_t v) const {
        for (const TreeInstance::Link& bar : instance_.bars[p])
            if (nodes_[bar.node].placed &&
                instance_.ways[bar.way].has_arc(v, nodes_[bar.node].image))
                return false;
        return true;
    }

    void open(int32_t p) {
        Place& node = nodes_[p];
        const int32_t twin = is_ordered(p) ? order_.earlier_twin[p] : -1;
        node.start = twin < 0 ? node.position : nodes_[twin].start;
        node.tried = twin < 0 ? 0 : nodes_[twin].tried;
        node.choices = choices_of(p).size;
        node.trimmed = false;
        if (twin >= 0 || !order_.child_count[p] || !node.choices) return;
        if (shuffled_) node.start = int32_t(random_.below(node.choices));
        if (is_frugal_ && level_ > 0) node.start = most_hemmed_in(p, node.start);
    }

    // The choice with the fewest ways on that suffice: if it is not taken now, it may be cut off.
    int32_t most_hemmed_in(int32_t p, int32_t start) {
        const Choices choices = choices_of(p);
        const int32_t child = order_.children[order_.first_child[p]];
        const Csr& arcs = instance_.down(order_.tree.way[child]);
        int32_t best = start, fewest = INT32_MAX;
        for (int32_t i = 0; i < choices.size; ++i) {
            const int32_t position = choices.wrap(int64_t(start) + i), v = choices[position];
            if (!available(p, v)) continue;
            const int32_t* next = arcs.neighbors + arcs.offsets[v];
            const auto is_free = [&](int32_t u) { return available(child, u); };
            const auto ways = int32_t(std::count_if(next, next + arcs.degree(v), is_free));
            if (ways >= order_.child_count[p] && ways < fewest) best = position, fewest = ways;
            work(1 + arcs.degree(v));
        }
        return best;
    }

    // Leaves the last choices to the later twins. It waits for a first failure, because the
    // scan would make the straight descent into a large star quadratic.
    void trim(int32_t p, const Choices& choices) {
        Place& node = nodes_[p];
        node.trimmed = true;
        for (int32_t needed = order_.later_twins[p]; needed > 0 && node.choices > node.tried;) {
            needed -= available(p, choices[choices.wrap(int64_t(node.start) + --node.choices)]);
            work(1);
        }
    }

    bool place_next(int32_t p) {
        Place& node = nodes_[p];
        const Choices choices = choices_of(p);
        while (node.tried < node.choices) {
            const int32_t position = choices.wrap(int64_t(node.start) + node.tried++);
            work(1);
            if (available(p, choices[position]) && place(p, choices[position], position))
                return true;
        }
        return false;
    }

    void hold(int32_t p, int32_t v, int32_t position) {
        holder_[v] = p;
        nodes_[p].image = v;
        nodes_[p].position = position;
    }

    bool place(int32_t p, int32_t v, int32_t position) {
        if (instance_.counts(p)) work(guard_.enter(v));
        if (guard_.exceeded() || !take(p, v, position)) {
            if (instance_.counts(p)) guard_.leave(v);
            return false;
        }
        const int32_t* children = order_.children.data() + order_.first_child[p];
        for (int32_t c = 0; c < order_.child_count[p]; ++c) {
            if (reserve(children[c], c > 0 ? nodes_[children[c - 1]].position + 1 : 0)) continue;
            release(p, c);
            return false;
        }
        return true;
    }

    // Moves p from its reservation to v, and finds another place for whoever had reserved v.
    bool take(int32_t p, int32_t v, int32_t position) {
        const int32_t rival = holder_[v], old_image = nodes_[p].image,
                      old_position = nodes_[p].position;
        if (old_image >= 0) holder_[old_image] = -1;
        hold(p, v, position);
        nodes_[p].placed = true;
        if (rival < 0 || rival == p || reserve(rival, nodes_[rival].position + 1)) return true;
        nodes_[p].placed = false;
        holder_[v] = rival;
        hold(p, old_image, old_position);
        return false;
    }

    // Returns p to the frontier, and drops the reservations of its first `children` children.
    void release(int32_t p, int32_t children) {
        for (int32_t c = 0; c < children; ++c) {
            Place& child = nodes_[order_.children[order_.first_child[p] + c]];
            holder_[child.image] = -1;
            child.image = -1;
        }
        nodes_[p].placed = false;
        if (instance_.counts(p)) guard_.leave(nodes_[p].image);
    }

    void withdraw(int32_t p) {
        release(p, order_.child_count[p]);
        if (is_ordered(p) && !nodes_[p].trimmed) trim(p, choices_of(p));
    }

    // Finds p a host node by a shortest augmenting path. A failure changes nothing.
    bool reserve(int32_t p, int32_t hint) {
        queue_.assign(1, p);
        nodes_[p].seen = ++searches_;
        nodes_[p].via = -1;
        for (size_t head = 0; head < queue_.size(); ++head) {
            const int32_t q = queue_[head];
            const Choices choices = choices_of(q);
            const int32_t start = head == 0 && hint < choices.size ? hint : 0;
            for (int32_t i = 0; i < choices.size; ++i) {
                const int32_t position = choices.wrap(int64_t(start) + i), v = choices[position];
                work(1);
                if (!available(q, v)) continue;
                if (holder_[v] < 0) {
                    shift_along(q, v, position);
                    return true;
                }
                Place& rival = nodes_[holder_[v]];
                if (rival.seen == searches_) continue;
                rival.seen = searches_;
                rival.via = q;
                rival.via_position = position;
                queue_.push_back(holder_[v]);
            }
        }
        return false;
    }

    void shift_along(int32_t q, int32_t v, int32_t position) {
        for (; q >= 0; q = nodes_[q].via) {
            const int32_t freed = nodes_[q].image;
            hold(q, v, position);
            v = freed;
            position = nodes_[q].via_position;
        }
    }

    const TreeInstance& instance_;
    SearchOrder order_;
    OrderedTwins ordered_;
    bool shuffled_, is_frugal_;
    Random random_;
    OverlapGuard guard_;
    std::vector<int32_t> holder_, roots_, queue_;
    std::vector<Place> nodes_;
    int32_t level_ = 0;
    uint64_t steps_ = 0, searches_ = 0;
    Pacer* pacer_ = nullptr;
};

}  // namespace mp
