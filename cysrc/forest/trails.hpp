// The tables of the forest DP, and the record of which nodes each of their entries took.
#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "color_coding/states.hpp"
#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp::forest {

struct Entry {
    color_coding::Key key;  // the labels used, and the number of gaps
    double cost;
    size_t trail;
};

class Trails;

// Every table is known to the trails for as long as it lives.
class Table : public color_coding::Cheapest<Entry> {
public:
    explicit Table(Trails& trails) : trails_(&trails) { enlist(); }
    Table(const Table& other) : Cheapest(other), trails_(other.trails_) { enlist(); }
    Table(Table&& other) : Cheapest(std::move(other)), trails_(other.trails_) { enlist(); }
    Table& operator=(Table&&) = default;
    ~Table();

private:
    void enlist();

    Trails* trails_;
};

// A trail is a node and an earlier trail, so entries share their common past. Trail 0 is empty.
// Unused trails are collected in bulk: freeing them one by one would delay a timeout.
class Trails {
public:
    double bytes() const { return 3.0 * steps_.size() * sizeof(Step); }

    size_t extend(size_t trail, Node node) {
        steps_.push_back({trail, node});
        return steps_.size() - 1;
    }

    std::vector<Node> nodes(size_t trail) const {
        std::vector<Node> nodes;
        for (; trail; trail = steps_[trail].rest) nodes.push_back(steps_[trail].node);
        return nodes;
    }

    // Once the trails have doubled, drops those that no table leads to, and renumbers the rest.
    void collect(Pacer& pacer) {
        if (steps_.size() < next_collection_) return;
        std::vector<size_t> renamed(steps_.size());
        for_each_entry(pacer, [&](Entry& entry) {
            for (size_t at = entry.trail; at && !renamed[at]; at = steps_[at].rest) renamed[at] = 1;
        });
        size_t kept = 1, entries = 0;
        for (size_t at = 1; at < steps_.size(); ++at) {
            pacer.step();
            if (!renamed[at]) continue;
            steps_[kept] = {renamed[steps_[at].rest], steps_[at].node};
            renamed[at] = kept++;
        }
        steps_.resize(kept);
        for_each_entry(pacer, [&](Entry& entry) { entry.trail = renamed[entry.trail], ++entries; });
        next_collection_ = 2 * (kept + entries) + FIRST_COLLECTION;
    }

private:
    friend class Table;
    static constexpr size_t FIRST_COLLECTION = 256;

    struct Step {
        size_t rest;
        Node node;
    };

    template <class Visit>
    void for_each_entry(Pacer& pacer, Visit&& visit) {
        for (Table* table : tables_) {
            for (Entry& entry : table->items()) {
                pacer.step();
                visit(entry);
            }
        }
    }

    std::vector<Step> steps_{{0, -1}};
    std::unordered_set<Table*> tables_;
    size_t next_collection_ = FIRST_COLLECTION;
};

inline void Table::enlist() { trails_->tables_.insert(this); }
inline Table::~Table() { trails_->tables_.erase(this); }

}  // namespace mp::forest
