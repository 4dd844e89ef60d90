// The ways to give a pattern node p to the host node at slot 0 just before it is forgotten.
//
// All neighbors of p must then be in the parts that touch slot 0, or be put on slots next to it.
// Those parts and p merge into one new piece. Pieces that arise by one recipe (the kind of p, and
// the slot, color and relation of each edge into the bag) are isomorphic, and every isomorphic
// piece arises by that recipe. So a recipe yields a whole shape, and no isomorphism test is needed.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "iso_triple/triples.hpp"

namespace mp {

// The host around a node that is about to be forgotten.
struct Site {
    uint64_t adjacent = 0;  // the slots joined to slot 0 by an edge
    std::array<int32_t, MOST_SLOTS> node, relation;
    bool filters_early = false;
    uint32_t id = 0;  // sites with one id have the same moves
};

struct Move {
    struct Edge {
        int32_t slot, relation;
        std::vector<int32_t> kinds;  // of the nodes that the pieces have at that slot
    };
    struct Placement {
        int32_t piece, node;
    };

    int32_t kind;
    std::vector<Edge> edges;
    Part part;      // the new piece, on the slots that remain
    State state;    // that part alone, with the slots that it blocks
    uint32_t ways;  // how many nodes of one piece can be p
    std::vector<Placement> placements;

    bool fits(const MatchingProblem& problem, const Site& site) const {
        if (!problem.accepts(kind, site.node[0])) return false;
        for (const Edge& edge : edges)
            if (!problem.compatible(edge.relation, site.relation[edge.slot]) ||
                !problem.accepts_any(edge.kinds, site.node[edge.slot]))
                return false;
        return true;
    }
};

class Moves {
public:
    struct Range {
        uint32_t begin, end;
    };

    Moves(const MatchingProblem& problem, Triples& triples, Pacer& pacer, size_t most_bytes)
        : problem_(problem),
          pattern_(problem.pattern),
          triples_(triples),
          pacer_(pacer),
          placer_(triples.shapes, pacer),
          most_bytes_(most_bytes),
          kinds_by_color_(problem.kinds()) {
        for (int kind = 0; kind < problem.kinds(); ++kind)
            kinds_by_color_[problem.color_of_kind[kind]].push_back(kind);
    }

    const Move& operator[](uint32_t id) const { return moves_[id]; }
    size_t bytes() const { return bytes_ + sites_.bytes() + known_.bytes(); }

    // Sites with few edges share their moves, which are then filtered on use. At the others most
    // recipes would be wasted, so the colors count as part of the site.
    void name(Site& site) {
        site.filters_early = bits::count(site.adjacent) > 4 || problem_.kinds() > 64;
        key_.assign(1, site.adjacent);
        if (site.filters_early)
            bits::each(site.adjacent | 1, [&](int slot) {
                key_.push_back(uint64_t(1) << 63 | uint32_t(slot ? site.relation[slot] : 0));
                for (int kind = 0; kind < problem_.kinds(); ++kind)
                    if (problem_.accepts(kind, site.node[slot])) key_.push_back(kind);
                pacer_.step(problem_.kinds());
            });
        site.id = sites_.intern(key_);
    }

    Range at(const Site& site, State touching) {
        if (const uint32_t* index = known_.find(touching, site.id)) return ranges_[*index];
        const uint32_t begin = uint32_t(moves_.size());
        collect_recipes(site, touching);
        for (auto& [recipe, rows] : recipes_) add_move(recipe, rows);
        known_.put(touching, site.id, uint32_t(ranges_.size()));
        ranges_.push_back({begin, uint32_t(moves_.size())});
        bytes_ += 2 * sizeof(Range);
        return ranges_.back();
    }

private:
    void collect_recipes(const Site& site, State touching) {
        site_ = &site;
        touched_ = triples_.summary(touching).used | 1;
        recipes_.clear();
        pending_bytes_ = 0;
        parts_.clear();
        triples_.read(touching, parts_);
        int load = 0;
        for (const Part& part : parts_) load += triples_.shapes[part.shape].load[0] * part.copies;
        placer_.any(parts_, [&] {
            if (!parts_.empty()) return start(load), false;
            placer_.bound = 1;
            for (int p = 0; p < pattern_.nodes; ++p) placer_.node[0] = p, start(0);
            return false;
        });
    }

    // The parts are placed, and take `load` of the edges of p.
    void start(int load) {
        const int p = placer_.node[0];
        pacer_.step(4);
        int open = int(pattern_.degree(p)) - load;
        if (open > bits::count(site_->adjacent)) return;
        if (site_->filters_early && !problem_.accepts(problem_.kind[p], site_->node[0])) return;
        uint64_t linked = 0;
        for (uint64_t rest = touched_ & ~uint64_t(1); rest; rest &= rest - 1) {
            const int slot = bits::lowest(rest);
            const int32_t *begin = pattern_.neighbors + pattern_.offsets[p],
                          *end = begin + pattern_.degree(p);
            const int32_t* found = std::lower_bound(begin, end, placer_.node[slot]);
            const bool adjacent = site_->adjacent & bits::only(slot);
            if (found == end || *found != placer_.node[slot]) {
                if (adjacent && problem_.induced) return;
            } else if (adjacent && link(slot, found - pattern_.neighbors)) {
                linked |= bits::only(slot);
                --open;
            } else {
                return;
            }
        }
        put_neighbors(open, site_->adjacent & ~touched_, linked);
    }

    bool link(int slot, int64_t entry) {
        relation_[slot] = problem_.pattern_relation(entry);
        return !site_->filters_early ||
               (problem_.accepts_any(kinds_by_color_[problem_.color(pattern_.neighbors[entry])],
                                     site_->node[slot]) &&
                problem_.compatible(relation_[slot], site_->relation[slot]));
    }

    // Puts `open` more neighbors of p on `free` slots. The recursion is at most MOST_SLOTS deep.
    void put_neighbors(int open, uint64_t free, uint64_t linked) {
        if (!open) return record(linked);
        const int p = placer_.node[0];
        for (; bits::count(free) >= open; free &= free - 1) {
            const int slot = bits::lowest(free);
            for (int64_t e = pattern_.offsets[p]; e < pattern_.offsets[p + 1]; ++e) {
                pacer_.step(4);
                if (placer_.is_bound(pattern_.neighbors[e]) || !link(slot, e)) continue;
                placer_.node[slot] = pattern_.neighbors[e];
                placer_.bound |= bits::only(slot);
                if (placer_.parts_fit(parts_.size()))
                    put_neighbors(open - 1, free & (free - 1), linked | bits::only(slot));
                placer_.bound &= ~bits::only(slot);
            }
        }
    }

    // Files the new piece under its recipe, as a row of its shape followed by p.
    void record(uint64_t linked) {
        const int p = placer_.node[0];
        recipe_.assign(1, problem_.kind[p]);
        bits::each(linked, [&](int slot) {
            recipe_.insert(recipe_.end(),
                           {slot, problem_.color(placer_.node[slot]), relation_[slot]});
        });
        std::vector<uint64_t>& rows = recipes_[recipe_];
        const size_t before = rows.size(), words = triples_.shapes.words();
        bits::each(placer_.bound & ~uint64_t(1),
                   [&](int slot) { rows.push_back(placer_.node[slot]); });
        rows.resize(rows.size() + words);
        uint64_t* inside = &rows[rows.size() - words];
        bits::add(inside, p);
        for (size_t part = 0; part < parts_.size(); ++part)
            placer_.each_free_piece(part, [&](const uint64_t* piece) {
                for (size_t i = 0; i < words; ++i) inside[i] |= piece[i];
            });
        rows.push_back(p);
        pacer_.step(32 + words * (1 + parts_.size()));
        pending_bytes_ += 24 * (rows.size() - before) + (before ? 0 : 512);
        if (pending_bytes_ + bytes() + triples_.bytes() > most_bytes_) throw TooLarge{};
    }

    void add_move(const std::vector<int32_t>& recipe, const std::vector<uint64_t>& rows) {
        Move move{};
        move.kind = recipe[0];
        uint64_t linked = 0;
        for (size_t i = 1; i < recipe.size(); i += 3) {
            move.edges.push_back({recipe[i], recipe[i + 2], {}});
            linked |= bits::only(recipe[i]);
        }
        const uint64_t slots = (touched_ | linked) >> 1;
        move.part = {slots, sort_into_shape(bits::count(slots), rows, move.placements), 1};
        for (const Move::Placement& placement : move.placements) move.ways += placement.piece == 0;
        for (Move::Edge& edge : move.edges) edge.kinds = kinds_at(move.part, edge.slot - 1);
        move.state =
            triples_.intern({move.part}, problem_.induced ? (site_->adjacent & ~linked) >> 1 : 0);
        bytes_ +=
            2 * sizeof(Move) + move.placements.capacity() * 8 + move.edges.capacity() * 64 + 32;
        moves_.push_back(std::move(move));
    }

    std::vector<int32_t> kinds_at(const Part& part, int slot) const {
        const Shapes::Shape& shape = triples_.shapes[part.shape];
        const int column = bits::count(part.slots & (bits::only(slot) - 1));
        std::set<int32_t> kinds;
        for (int piece = 0; piece < shape.pieces; ++piece)
            kinds.insert(problem_.kind[triples_.shapes.boundary(shape, piece)[column]]);
        return {kinds.begin(), kinds.end()};
    }

    uint32_t sort_into_shape(int arity, const std::vector<uint64_t>& rows,
                             std::vector<Move::Placement>& placements) {
        const size_t length = arity + triples_.shapes.words();
        std::vector<const uint64_t*> sorted;
        for (size_t at = 0; at < rows.size(); at += length + 1) sorted.push_back(&rows[at]);
        std::sort(sorted.begin(), sorted.end(), [&](const uint64_t* a, const uint64_t* b) {
            pacer_.step(2);
            return std::lexicographical_compare(a, a + length + 1, b, b + length + 1);
        });
        std::vector<uint64_t> pieces;
        for (const uint64_t* row : sorted) {
            if (pieces.empty() || !std::equal(row, row + length, pieces.end() - length))
                pieces.insert(pieces.end(), row, row + length);
            placements.push_back({int32_t(pieces.size() / length - 1), int32_t(row[length])});
        }
        return triples_.shapes.intern(arity, std::move(pieces));
    }

    const MatchingProblem& problem_;
    const Csr& pattern_;
    Triples& triples_;
    Pacer& pacer_;
    Placer placer_;
    const size_t most_bytes_;
    std::vector<std::vector<int32_t>> kinds_by_color_;

    std::vector<Move> moves_;
    std::vector<Range> ranges_;
    SequenceIds<uint64_t> sites_;
    PairCache known_;
    size_t bytes_ = 0;

    // The call in progress.
    const Site* site_ = nullptr;
    uint64_t touched_ = 0;
    std::vector<Part> parts_;
    std::array<int32_t, MOST_SLOTS> relation_;
    std::map<std::vector<int32_t>, std::vector<uint64_t>> recipes_;
    std::vector<int32_t> recipe_;
    std::vector<uint64_t> key_;
    size_t pending_bytes_ = 0;
};

}  // namespace mp
