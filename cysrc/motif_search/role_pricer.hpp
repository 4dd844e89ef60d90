// The cheapest way to fill `fill` slots from some nodes, by the Hungarian method.
#pragma once

#include "motif_search/problem.hpp"

namespace mp::motif {

class RolePricer {
public:
    explicit RolePricer(const Problem& problem) : problem_(problem) {}

    // Where `outside` is given, as many slots as there is room for further nodes may be filled
    // from elsewhere, at the prices that it holds. Infinite if there is no way.
    double price(const Nodes& nodes, const double* outside, Pacer& pacer) {
        const int slots = problem_.slot_count, count = int(nodes.size());
        const int outsiders = outside ? std::min(problem_.max_size() - count, slots) : 0;
        // Each slot takes a column: one of the nodes, an outsider, or leave to stay empty.
        columns_ = count + outsiders + slots - problem_.fill;
        if (columns_ < slots) return INFINITE_COST;
        const auto cost = [&](int slot, int column) {
            if (column < count) return problem_.role_cost(nodes[column], slot);
            return column < count + outsiders ? outside[slot] : 0.0;
        };
        slot_price_.assign(slots, 0.0);
        column_price_.assign(columns_ + 1, 0.0);
        slot_of_.assign(columns_ + 1, -1);
        previous_.resize(columns_);
        for (int slot = 0; slot < slots; ++slot)
            if (!assign(slot, pacer, cost)) return INFINITE_COST;
        double total = 0;
        for (int column = 0; column < columns_; ++column)
            if (slot_of_[column] >= 0) total += cost(slot_of_[column], column);
        return total;
    }

    // The slot of the node at this position among those last priced, or -1. More than `fill`
    // nodes may have one, if that costs nothing.
    int slot_of(int position) const { return slot_of_[position]; }

private:
    // One shortest augmenting path, which starts from a spare last column.
    template <class Cost>
    bool assign(int new_slot, Pacer& pacer, Cost cost) {
        slack_.assign(columns_, INFINITE_COST);
        visited_.assign(columns_ + 1, false);
        int column = columns_;
        slot_of_[column] = new_slot;
        while (slot_of_[column] >= 0) {
            pacer.step(columns_);
            visited_[column] = true;
            const int slot = slot_of_[column];
            int nearest = -1;
            for (int next = 0; next < columns_; ++next) {
                if (visited_[next]) continue;
                const double reduced = cost(slot, next) - slot_price_[slot] - column_price_[next];
                if (reduced < slack_[next]) slack_[next] = reduced, previous_[next] = column;
                if (nearest < 0 || slack_[next] < slack_[nearest] ||
                    (slack_[next] == slack_[nearest] && slot_of_[next] < 0))
                    nearest = next;
            }
            const double delta = slack_[nearest];
            if (delta == INFINITE_COST) return false;
            for (int other = 0; other <= columns_; ++other) {
                if (visited_[other])
                    slot_price_[slot_of_[other]] += delta, column_price_[other] -= delta;
                else
                    slack_[other] -= delta;
            }
            column = nearest;
        }
        for (; column != columns_; column = previous_[column])
            slot_of_[column] = slot_of_[previous_[column]];
        return true;
    }

    const Problem& problem_;
    std::vector<double> slot_price_, column_price_, slack_;
    std::vector<int> slot_of_, previous_;
    std::vector<char> visited_;
    int columns_ = 0;
};

}  // namespace mp::motif
