// Graph isomorphism by color refinement and backtracking.
//
// The nodes of both graphs are kept in matching cells, split until the nodes of a cell have the
// same relations to every cell (Hopcroft's rule makes that O(m log n)). If cells of several nodes
// remain, a left node is tried against each right node of its cell. A connected region of unsettled
// nodes that has been matched is never reopened: regions that fit the same place are
// interchangeable.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

// Labels are well-mixed 64-bit numbers, one for each node and one for each adjacency entry.
struct LabelledGraph {
    Csr graph;
    const uint64_t* node_labels;
    const uint64_t* entry_labels;
};

// Two partitions with the same cell boundaries. A cell is named by the place where it starts.
class TwinPartition {
public:
    TwinPartition(const LabelledGraph& left, const LabelledGraph& right, Pacer& pacer)
        : sides_{Side(left), Side(right)},
          end_(left.graph.nodes, left.graph.nodes),
          queued_(left.graph.nodes),
          pacer_(pacer) {}

    int cell_of(Node left) const { return sides_[0].cell[left]; }
    int size(int cell) const { return end_[cell] - cell; }
    Node right_at(int place) const { return sides_[1].nodes[place]; }
    size_t mark() const { return splits_.size(); }

    bool split_by_labels() {
        for (Side& side : sides_)
            for (Node v = 0; v < side.input.graph.nodes; ++v)
                side.touch(v, side.input.node_labels[v]);
        enqueue(0);
        return refine();
    }

    bool pair_off(Node left, Node right) {
        sides_[0].touch(left, 1);
        sides_[1].touch(right, 1);
        return refine();
    }

    void undo(size_t mark) {
        for (; splits_.size() > mark; splits_.pop_back()) {
            const int cell = splits_.back(), before = sides_[0].cell[sides_[0].nodes[cell - 1]];
            rename(cell, end_[cell], before);
            end_[before] = end_[cell];
        }
    }

private:
    struct Side {
        explicit Side(const LabelledGraph& graph)
            : input(graph),
              nodes(graph.graph.nodes),
              place(nodes.size()),
              cell(nodes.size()),
              weight(nodes.size()),
              is_touched(nodes.size()) {
            std::iota(nodes.begin(), nodes.end(), 0);
            place = nodes;
        }

        void touch(Node v, uint64_t label) {
            if (!is_touched[v]) is_touched[v] = true, weight[v] = 0, touched.push_back(v);
            weight[v] += label;
        }

        std::pair<int, uint64_t> key(Node v) const { return {cell[v], weight[v]}; }

        void move(Node v, int to) {
            const Node other = nodes[to];
            std::swap(nodes[place[v]], nodes[to]);
            std::swap(place[other], place[v]);
        }

        LabelledGraph input;
        std::vector<Node> nodes, place, cell, touched;
        std::vector<uint64_t> weight;
        std::vector<char> is_touched;
    };

    void enqueue(int cell) {
        if (!queued_[cell]) queued_[cell] = true, queue_.push_back(cell);
    }

    bool refine() {
        bool alike = split_touched();
        while (!queue_.empty()) {
            const int cell = queue_.back();
            queue_.pop_back();
            queued_[cell] = false;
            if (!alike) continue;
            for (Side& side : sides_)
                for (int place = cell; place < end_[cell]; ++place) {
                    const Csr& graph = side.input.graph;
                    const Node v = side.nodes[place];
                    for (Arc e = graph.offsets[v]; e < graph.offsets[v + 1]; ++e)
                        side.touch(graph.neighbors[e], side.input.entry_labels[e]);
                    pacer_.step(1 + graph.degree(v));
                }
            alike = split_touched();
        }
        return alike;
    }

    bool split_touched() {
        Side &left = sides_[0], &right = sides_[1];
        for (Side& side : sides_) {
            for (Node v : side.touched) side.is_touched[v] = false;
            std::sort(side.touched.begin(), side.touched.end(), [&](Node a, Node b) {
                pacer_.step();
                return side.key(a) < side.key(b);
            });
        }
        const bool alike = std::equal(left.touched.begin(), left.touched.end(),
                                      right.touched.begin(), right.touched.end(),
                                      [&](Node a, Node b) { return left.key(a) == right.key(b); });
        for (size_t begin = 0, end = 0; alike && begin < left.touched.size(); begin = end) {
            const int cell = left.cell[left.touched[begin]];
            while (end < left.touched.size() && left.cell[left.touched[end]] == cell) ++end;
            split(cell, begin, end);
        }
        left.touched.clear();
        right.touched.clear();
        return alike;
    }

    // The touched nodes go to the back of the cell, and each weight there starts a new cell.
    void split(int cell, size_t begin, size_t end) {
        const int stop = end_[cell], first = stop - int(end - begin);
        for (Side& side : sides_)
            for (size_t i = begin; i < end; ++i) side.move(side.touched[i], first + int(i - begin));
        const auto weight = [&](int place) { return sides_[0].weight[sides_[0].nodes[place]]; };
        int last = cell, largest = cell;
        for (int place = std::max(first, cell + 1); place < stop; ++place)
            if (place == first || weight(place) != weight(place - 1))
                end_[last] = place, last = place, splits_.push_back(place);
        end_[last] = stop;
        for (int part = end_[cell]; part < stop; part = end_[part]) {
            rename(part, end_[part], part);
            if (size(part) > size(largest)) largest = part;
        }
        if (queued_[cell]) largest = cell;
        for (int part = cell; part < stop; part = end_[part])
            if (part != largest) enqueue(part);
    }

    void rename(int begin, int end, int cell) {
        for (Side& side : sides_)
            for (int place = begin; place < end; ++place) side.cell[side.nodes[place]] = cell;
    }

    Side sides_[2];
    std::vector<int> end_, queue_, splits_;
    std::vector<char> queued_;
    Pacer& pacer_;
};

class IsomorphismSearch {
public:
    IsomorphismSearch(const LabelledGraph& left, const LabelledGraph& right, uint64_t patience,
                      Control& control)
        : left_(left.graph),
          patience_(patience),
          pacer_(control),
          cells_(left, right, pacer_),
          in_region_(left_.nodes) {}

    // The right node of each left node, or nothing. The graphs have the same size, of at least 1.
    std::vector<Node> find() {
        std::vector<Node> all(left_.nodes);
        std::iota(all.begin(), all.end(), 0);
        if (!cells_.split_by_labels()) return {};
        for (Node& v : all) {
            while (!is_settled(v))
                if (!match_region_of(v)) return {};
            v = cells_.right_at(cells_.cell_of(v));
        }
        return all;
    }

private:
    struct Choice {
        std::vector<Node> region, untried;
        Node node, first_tried = -1;
        size_t mark, next = 0;
        int tries = 0;
    };

    bool is_settled(Node v) const { return cells_.size(cells_.cell_of(v)) == 1; }

    bool match_region_of(Node start) {
        std::vector<Choice> choices{open(start)};
        for (bool must_turn = true; !choices.empty();) {
            Choice& choice = choices.back();
            if (must_turn) {
                if (try_next(choice))
                    must_turn = false;
                else if (choices.pop_back(); choices.empty())
                    return false;
                else if (pacer_.steps() > patience_)
                    over_limit("the search has met too many dead ends");
                continue;
            }
            while (choice.next < choice.region.size() && is_settled(choice.region[choice.next]))
                ++choice.next;
            must_turn = choice.next < choice.region.size();
            if (must_turn)
                choices.push_back(open(choice.region[choice.next]));
            else
                choices.pop_back();
        }
        return true;
    }

    Choice open(Node start) {
        Choice choice{{start}, {}, start, -1, cells_.mark()};
        in_region_[start] = true;
        for (size_t i = 0; i < choice.region.size(); ++i) {
            const Node v = choice.region[i];
            if (cells_.size(cells_.cell_of(v)) < cells_.size(cells_.cell_of(choice.node)))
                choice.node = v;
            for (Node w : left_.around(v))
                if (!in_region_[w] && !is_settled(w))
                    in_region_[w] = true, choice.region.push_back(w);
            pacer_.step(1 + left_.degree(v));
        }
        for (Node v : choice.region) in_region_[v] = false;
        return choice;
    }

    // The cell is copied only if its first node fails, so that large cells of twins stay cheap.
    bool try_next(Choice& choice) {
        for (choice.next = 0;;) {
            cells_.undo(choice.mark);
            const int cell = cells_.cell_of(choice.node);
            if (++choice.tries == 1)
                choice.untried.push_back(choice.first_tried = cells_.right_at(cell));
            if (choice.tries == 2)
                for (int place = cell; place < cell + cells_.size(cell); ++place)
                    if (cells_.right_at(place) != choice.first_tried)
                        choice.untried.push_back(cells_.right_at(place));
            if (choice.untried.empty()) return false;
            const Node right = choice.untried.back();
            choice.untried.pop_back();
            if (cells_.pair_off(choice.node, right)) return true;
        }
    }

    const Csr left_;
    const uint64_t patience_;  // the steps after which it gives up, if it must turn back
    Pacer pacer_;
    TwinPartition cells_;
    std::vector<char> in_region_;
};

inline std::vector<Node> find_isomorphism(const LabelledGraph& left, const LabelledGraph& right,
                                          uint64_t patience, Control& control) {
    return IsomorphismSearch(left, right, patience, control).find();
}

}  // namespace mp
