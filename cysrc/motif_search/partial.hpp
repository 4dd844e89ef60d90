// A node of the search tree: the nodes chosen so far, those ruled out, and their matching.
#pragma once

#include "motif_search/problem.hpp"

namespace mp::motif {

// An occurrence may hold at most `most` of these nodes.
struct Cap {
    Nodes nodes;
    int most = 0;
};

class Partial {
public:
    Partial(const Problem& problem, const std::vector<Cap>& caps, Pacer& pacer)
        : problem_(problem), pacer_(pacer), position_(problem.graph.nodes, UNDECIDED),
          matchings_(1, Matching(problem)) {
        for (const Cap& cap : caps) add_cap(cap);
    }

    // The members may already hold more than it allows.
    void add_cap(const Cap& cap) {
        caps_of_.resize(problem_.graph.nodes);
        int allowance = cap.most;
        for (const Node node : cap.nodes) {
            caps_of_[node].push_back(int(allowance_.size()));
            allowance -= has(node);
        }
        allowance_.push_back(allowance);
        broken_caps_ += allowance < 0;
    }

    bool breaks_a_cap() const { return broken_caps_ > 0; }

    const Nodes& members() const { return members_; }
    int size() const { return int(members_.size()); }
    int filled() const { return filled_; }
    int room() const { return problem_.max_size() - size(); }
    // How many more nodes may come that do not enlarge the matching.
    int spare_gaps() const { return std::min(problem_.gaps - (size() - filled_), room()); }
    Matching& matching() { return matchings_[filled_]; }

    bool has(Node node) const { return position_[node] >= 0; }
    int position(Node node) const { return position_[node]; }
    bool augments(Node node) const { return problem_.may_fill_any(node, open_); }
    bool is_available(Node node) const {
        if (position_[node] != UNDECIDED) return false;
        if (!caps_of_.empty())
            for (const int cap : caps_of_[node])
                if (allowance_[cap] <= 0) return false;
        return true;
    }
    bool may_add(Node node) const {
        return is_available(node) && room() > 0 && (spare_gaps() > 0 || augments(node));
    }

    void exclude(Node node) { position_[node] = EXCLUDED; }
    void readmit(Node node) { position_[node] = UNDECIDED; }

    void push(Node node) {
        pacer_.step(problem_.slot_count + size());
        steps_.push_back({links_.size(), filled_});
        link(node);
        position_[node] = size();
        members_.push_back(node);
        charge_caps(node, -1);
        if (!augments(node)) return;
        if (++filled_ == int(matchings_.size())) matchings_.emplace_back(problem_);
        matching() = matchings_[filled_ - 1];
        matching().add(node);
        open_ = matching().open_slots();
    }

    void pop() {
        const Node node = members_.back();
        charge_caps(node, +1);
        position_[node] = UNDECIDED;
        members_.pop_back();
        links_.resize(steps_.back().links);
        filled_ = steps_.back().filled;
        steps_.pop_back();
        open_ = matching().open_slots();
    }

    void pop_to(int count) {
        while (size() > count) pop();
    }

    // Groups the members by connected part, and returns the number of parts.
    int group(std::vector<Nodes>& parts, std::vector<int>& part_at) {
        pacer_.step(size() + links_.size());
        sets_.reset(size());
        for (const auto& [left, right] : links_) sets_.unite(left, right);
        int count = 0;
        part_at.resize(size());
        if (int(parts.size()) < size()) parts.resize(size());
        for (int position = 0; position < size(); ++position) {
            const int root = sets_.find(position);
            if (root == position) parts[count].clear();
            part_at[position] = root == position ? count++ : part_at[root];
            parts[part_at[position]].push_back(members_[position]);
        }
        return count;
    }

private:
    static constexpr int UNDECIDED = -1, EXCLUDED = -2;
    struct Step {
        std::size_t links;
        int filled;
    };

    void link(Node node) {
        const NodeRange neighbors = problem_.graph.around(node);
        if (length(neighbors) <= 8 * size()) {
            for (const Node other : neighbors)
                if (has(other)) links_.emplace_back(position_[other], size());
            return;
        }
        for (const Node other : members_)
            if (std::binary_search(neighbors.begin(), neighbors.end(), other))
                links_.emplace_back(position_[other], size());
    }

    void charge_caps(Node node, int change) {
        if (caps_of_.empty()) return;
        for (const int cap : caps_of_[node]) {
            broken_caps_ += (allowance_[cap] + change < 0) - (allowance_[cap] < 0);
            allowance_[cap] += change;
        }
    }

    const Problem& problem_;
    Pacer& pacer_;
    std::vector<int> position_;
    std::vector<Matching> matchings_;  // by size, so that pop() need not undo anything
    const Word* open_ = matchings_[0].open_slots();
    int filled_ = 0, broken_caps_ = 0;
    Nodes members_;
    std::vector<Step> steps_;
    std::vector<std::pair<int, int>> links_;  // edges between members, as positions
    std::vector<std::vector<int>> caps_of_;
    std::vector<int> allowance_;
    DisjointSets sets_;
};

// Greedy growth of a connected partial solution, one nearest useful node at a time.
class Grower {
public:
    Grower(const Problem& problem, Partial& partial, Pacer& pacer)
        : problem_(problem), partial_(partial), pacer_(pacer), seen_(problem.graph.nodes) {}

    // Adds a shortest path to a node that fills one more slot. False if there is none.
    bool grow() {
        const Nodes* path = path_to_new_slot(partial_.spare_gaps(), true);
        if (!path) return false;
        for (auto node = path->rbegin(); node != path->rend(); ++node) {
            if (!partial_.may_add(*node)) return false;
            partial_.push(*node);
        }
        return true;
    }

    // Whether `gaps` more gaps reach another slot, even through nodes that were ruled out.
    bool could_grow(int gaps) { return path_to_new_slot(gaps, false) != nullptr; }

private:
    struct Visit {
        Node node;
        int parent, gaps;
    };

    const Nodes* path_to_new_slot(int spare_gaps, bool only_available) {
        seen_.clear();
        queue_.clear();
        const Nodes& members = partial_.members();
        for (auto node = members.rbegin(); node != members.rend(); ++node)
            seen_.insert(*node), queue_.push_back({*node, -1, 0});
        for (int head = 0; head < int(queue_.size()); ++head) {
            const Visit from = queue_[head];
            const NodeRange neighbors = problem_.graph.around(from.node);
            pacer_.step(1 + length(neighbors));
            for (const Node node : neighbors) {
                if (!seen_.insert(node) || (only_available && !partial_.is_available(node)))
                    continue;
                if (partial_.augments(node)) return trace(node, head);
                if (from.gaps < spare_gaps) queue_.push_back({node, head, from.gaps + 1});
            }
        }
        return nullptr;
    }

    const Nodes* trace(Node end, int visit) {
        path_.assign(1, end);
        for (; queue_[visit].parent >= 0; visit = queue_[visit].parent)
            path_.push_back(queue_[visit].node);
        return &path_;
    }

    const Problem& problem_;
    Partial& partial_;
    Pacer& pacer_;
    Marks seen_;
    std::vector<Visit> queue_;
    Nodes path_;
};

// Grows a connected set until no further slot is within reach of its spare gaps.
// The nodes come back in the order of their arrival.
inline Nodes extend(Problem problem, const Nodes& nodes, const Nodes& excluded, Control& control) {
    problem.fill = problem.slot_count;
    Pacer pacer(control);
    Partial partial(problem, {}, pacer);
    Grower grower(problem, partial, pacer);
    for (const Node node : excluded) partial.exclude(node);
    for (const Node node : nodes) partial.push(node);
    while (partial.filled() < problem.fill && grower.grow()) {
    }
    return partial.members();
}

}  // namespace mp::motif
