// Matchings of nodes to slots: the largest one, kept as nodes arrive, and the cheapest one.
#pragma once

#include "motif_search/problem.hpp"

namespace mp::motif {

// A slot is open if it is free, or if its holder can move to an open slot. A node enlarges the
// matching exactly when it may fill an open slot, and slots never reopen as nodes are added.
class Matching {
public:
    explicit Matching(const Problem& problem)
        : problem_(&problem), holder_(problem.slot_count), move_to_(problem.slot_count) {
        clear();
    }

    void clear() {
        std::fill(holder_.begin(), holder_.end(), -1);
        free_.assign(problem_->words, 0);
        for (int slot = 0; slot < problem_->slot_count; ++slot) set_bit(free_.data(), slot);
        open_ = free_;
        size_ = 0;
        stale_ = false;
    }

    int size() const { return size_; }
    Node holder(int slot) const { return holder_[slot]; }
    const Word* free_slots() const { return free_.data(); }

    const Word* open_slots() {
        if (stale_) {
            open_ = free_;
            close_under_moves(open_.data(), move_to_.data());
            stale_ = false;
        }
        return open_.data();
    }

    bool augments(Node node) { return problem_->may_fill_any(node, open_slots()); }

    bool add(Node node) {
        if (shared(node, open_.data()) < 0) return false;
        int slot = shared(node, free_.data());
        if (slot < 0 && (slot = shared(node, open_slots())) < 0) return false;
        for (; holder_[slot] >= 0; slot = move_to_[slot]) std::swap(node, holder_[slot]);
        holder_[slot] = node;
        clear_bit(free_.data(), slot);
        ++size_;
        stale_ = true;
        return true;
    }

    // The slots by which a newcomer can get this free one filled: their holders move along.
    void entries_to(int slot, Word* entries) const {
        std::fill_n(entries, problem_->words, 0);
        set_bit(entries, slot);
        close_under_moves(entries, nullptr);
    }

private:
    // Adds to `slots` each slot whose holder can make room by moving into one of them.
    void close_under_moves(Word* slots, int* move_to) const {
        for (bool grew = true; grew;) {
            grew = false;
            for (int slot = 0; slot < problem_->slot_count; ++slot) {
                if (holder_[slot] < 0 || has_bit(slots, slot)) continue;
                const int target = shared(holder_[slot], slots);
                if (target < 0) continue;
                set_bit(slots, slot);
                if (move_to) move_to[slot] = target;
                grew = true;
            }
        }
    }

    int shared(Node node, const Word* slots) const {
        return first_common(problem_->slots_of(node), slots, problem_->words);
    }

    const Problem* problem_;
    Nodes holder_;
    std::vector<int> move_to_;
    std::vector<Word> free_, open_;
    int size_ = 0;
    bool stale_ = false;  // open_ is then a superset of the open slots
};

// The cheapest way to fill `fill` slots from some nodes, by the Hungarian method.
class RolePricer {
public:
    explicit RolePricer(const Problem& problem) : problem_(problem) {}

    // At most `gaps` of the nodes stay unmatched. Where `outside` is given, a slot may also be
    // filled from elsewhere, at the price that it holds. Infinite if there is no way.
    double price(const Nodes& nodes, const double* outside, Pacer& pacer) {
        const int slots = problem_.slot_count, count = int(nodes.size());
        const int idle = outside ? std::min(problem_.gaps, count) : count - problem_.fill;
        if (idle < 0 || count > problem_.fill + idle) return infinity;
        // Columns are the slots and `idle` gaps. Rows are the nodes, then one for each slot
        // that stays empty, then the outsiders, which take up unused gaps for nothing.
        const int first_outsider = count + slots - problem_.fill;
        return solve(slots + idle, pacer, [&](int row, int column) {
            if (column >= slots) return row < count || row >= first_outsider ? 0.0 : infinity;
            if (row < count) return problem_.role_cost(nodes[row], column);
            return row < first_outsider ? 0.0 : outside[column];
        });
    }

    // The position among the nodes last priced of the one in this slot; past their end if none.
    int position_in(int slot) const { return row_of_[slot]; }

private:
    template <class Cost>
    double solve(int order, Pacer& pacer, Cost cost) {
        row_price_.assign(order, 0.0);
        column_price_.assign(order + 1, 0.0);
        row_of_.assign(order + 1, -1);
        previous_.assign(order, 0);
        for (int row = 0; row < order; ++row)
            if (!assign(row, order, pacer, cost)) return infinity;
        double total = 0;
        for (int column = 0; column < order; ++column) total += cost(row_of_[column], column);
        return total;
    }

    // One shortest augmenting path, from the spare column `order`.
    template <class Cost>
    bool assign(int new_row, int order, Pacer& pacer, Cost cost) {
        slack_.assign(order, infinity);
        visited_.assign(order + 1, false);
        int column = order;
        row_of_[column] = new_row;
        while (row_of_[column] >= 0) {
            pacer.step(order);
            visited_[column] = true;
            const int row = row_of_[column];
            int nearest = -1;
            for (int next = 0; next < order; ++next) {
                if (visited_[next]) continue;
                const double reduced = cost(row, next) - row_price_[row] - column_price_[next];
                if (reduced < slack_[next]) slack_[next] = reduced, previous_[next] = column;
                if (nearest < 0 || slack_[next] < slack_[nearest] ||
                    (slack_[next] == slack_[nearest] && row_of_[next] < 0))
                    nearest = next;
            }
            const double delta = slack_[nearest];
            if (delta == infinity) return false;
            for (int other = 0; other <= order; ++other) {
                if (visited_[other])
                    row_price_[row_of_[other]] += delta, column_price_[other] -= delta;
                else
                    slack_[other] -= delta;
            }
            column = nearest;
        }
        for (; column != order; column = previous_[column])
            row_of_[column] = row_of_[previous_[column]];
        return true;
    }

    const Problem& problem_;
    std::vector<double> row_price_, column_price_, slack_;
    std::vector<int> row_of_, previous_;
    std::vector<char> visited_;
};

}  // namespace mp::motif
