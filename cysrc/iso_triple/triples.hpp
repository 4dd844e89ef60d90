// The states of the iso-triple DP, numbered as they are reached, and the ways to combine them.
//
// An iso-triple (S, D, psi) says that the components D of G - S are mapped below a bag, and that
// psi maps S into the bag. We keep S = N(D), deciding the other bag nodes later, and we keep one
// state for all triples that are isomorphic: a multiset of parts. For induced matching a state also
// has blocked slots, whose host nodes touch the image of D and so must stay unused.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "iso_triple/shapes.hpp"

namespace mp {

using State = uint32_t;
constexpr State NOTHING_MAPPED = 0, IMPOSSIBLE = NO_ID;

struct TooLarge {};

// Enough of a state to reject most pairs without a lookup. The last four fields have a byte for
// each of the first eight slots: the color there, whether it is used, and its edges taken and left.
struct Summary {
    int32_t size = 0;
    uint64_t used = 0, blocked = 0;
    uint64_t colors = 0, known = 0, load = 0, room = 0x7F7F7F7F7F7F7F7Full;

    bool may_join(const Summary& other) const {
        constexpr uint64_t TOP = 0x8080808080808080ull;
        return !((used & other.blocked) | (blocked & other.used) |
                 ((colors ^ other.colors) & known & other.known) |
                 (~((room | TOP) - other.load) & TOP));
    }
};

class Triples {
public:
    // A state cut in two at slot 0: the parts that use it, and all else with its slots moved down
    // by one.
    struct Split {
        State touching = IMPOSSIBLE, rest = IMPOSSIBLE;
    };

    Triples(const MatchingProblem& problem, Pacer& pacer)
        : shapes(problem.pattern), problem_(problem), pacer_(pacer), placer_(shapes, pacer) {
        intern({}, 0);
    }

    Shapes shapes;

    uint32_t count() const { return uint32_t(records_.size()); }
    const Summary& summary(State state) const { return records_[state].summary; }
    bool is_complete(State state) const { return summary(state).size == problem_.pattern.nodes; }
    bool has_repeats(State state) const { return records_[state].repeats; }

    size_t bytes() const {
        return shapes.bytes() + states_.bytes() + records_.capacity() * sizeof(Record) +
               joins_.bytes() + spreads_.bytes();
    }

    // Appends the parts of a state, which are sorted by slots and then by shape.
    void read(State state, std::vector<Part>& parts) const {
        for (const uint64_t* word = states_.begin(state) + 1; word < states_.end(state); word += 2)
            parts.push_back({word[0], uint32_t(word[1] >> 32), uint32_t(word[1])});
    }

    // The state with these parts, which some triple must be known to have.
    State intern(const std::vector<Part>& parts, uint64_t blocked) {
        return intern(parts, blocked, false);
    }

    State join(State a, State b) {
        if (a > b) std::swap(a, b);
        if (a == NOTHING_MAPPED) return is_complete(b) ? without_blocks(b) : b;
        if (const State* known = joins_.find(a, b)) return *known;
        const State joined = unite(a, b);
        joins_.put(a, b, joined);
        return joined;
    }

    void prefetch_join(State a, State b) const { joins_.prefetch(std::min(a, b), std::max(a, b)); }

    // Moves slot i to the i-th of `slots`, which has the number `slots_id`.
    State spread(State state, uint64_t slots, uint32_t slots_id) {
        if (const State* known = spreads_.find(state, slots_id)) return *known;
        parts_.clear();
        read(state, parts_);
        for (Part& part : parts_) part.slots = bits::spread(part.slots, slots);
        const State moved = intern(parts_, bits::spread(summary(state).blocked, slots));
        spreads_.put(state, slots_id, moved);
        return moved;
    }

    Split split(State state) {
        if (records_[state].split.rest != IMPOSSIBLE) return records_[state].split;
        std::vector<Part> touching, rest;
        parts_.clear();
        read(state, parts_);
        for (const Part& part : parts_) {
            if (part.slots & 1)
                touching.push_back(part);
            else
                rest.push_back({part.slots >> 1, part.shape, part.copies});
        }
        const Split halves{intern(touching, 0), intern(rest, summary(state).blocked >> 1)};
        return records_[state].split = halves;
    }

private:
    struct Record {
        Summary summary;
        Split split;
        bool possible = true, repeats = false;
    };

    State without_blocks(State state) {
        parts_.clear();
        read(state, parts_);
        return intern(parts_, 0);
    }

    State unite(State a, State b) {
        const int size = summary(a).size + summary(b).size;
        if (size + bits::count(summary(a).used | summary(b).used) > problem_.pattern.nodes ||
            !summary(a).may_join(summary(b)))
            return IMPOSSIBLE;
        const uint64_t blocked =
            size == problem_.pattern.nodes ? 0 : summary(a).blocked | summary(b).blocked;
        parts_.clear();
        read(a, parts_);
        read(b, parts_);
        std::sort(parts_.begin(), parts_.end(), [](const Part& x, const Part& y) {
            return std::tie(x.slots, x.shape) < std::tie(y.slots, y.shape);
        });
        size_t kept = 0;
        for (const Part part : parts_) {
            if (kept && parts_[kept - 1].slots == part.slots &&
                parts_[kept - 1].shape == part.shape)
                parts_[kept - 1].copies += part.copies;
            else
                parts_[kept++] = part;
        }
        parts_.resize(kept);
        return intern(parts_, blocked, true);
    }

    State intern(const std::vector<Part>& parts, uint64_t blocked, bool in_doubt) {
        words_.assign(1, blocked);
        for (const Part& part : parts)
            words_.insert(words_.end(), {part.slots, uint64_t(part.shape) << 32 | part.copies});
        pacer_.step(32 + words_.size());
        const State state = states_.intern(words_);
        if (state == records_.size()) {
            records_.push_back(describe(parts, blocked));
            if (in_doubt) records_[state].possible = placer_.any(parts, [] { return true; });
        }
        return records_[state].possible ? state : IMPOSSIBLE;
    }

    Record describe(const std::vector<Part>& parts, uint64_t blocked) const {
        Record record;
        Summary& summary = record.summary;
        summary.blocked = blocked;
        int load[8] = {}, node[8] = {}, degree[8] = {};
        for (const Part& part : parts) {
            const Shapes::Shape& shape = shapes[part.shape];
            summary.size += shape.size * part.copies;
            summary.used |= part.slots;
            record.repeats |= part.copies > 1;
            int column = 0;
            bits::each(part.slots & 0xFF, [&](int slot) {
                node[slot] = int(shape.rows[column]);
                degree[slot] = degree[slot] ? std::min(degree[slot], shape.degree[column])
                                            : shape.degree[column];
                load[slot] += shape.load[column++] * part.copies;
            });
        }
        bits::each(summary.used & 0xFF, [&](int slot) {
            const int room = std::clamp(degree[slot] - load[slot], 0, 127);
            summary.colors |= uint64_t(problem_.color(node[slot]) & 0xFF) << 8 * slot;
            summary.known |= uint64_t(0xFF) << 8 * slot;
            summary.load |= uint64_t(std::min(load[slot], 127)) << 8 * slot;
            summary.room -= uint64_t(127 - room) << 8 * slot;
        });
        return record;
    }

    const MatchingProblem& problem_;
    Pacer& pacer_;
    Placer placer_;
    SequenceIds<uint64_t> states_;  // the blocked slots, then two words for each part
    std::vector<Record> records_;
    PairCache joins_, spreads_;
    std::vector<Part> parts_;
    std::vector<uint64_t> words_;
};

}  // namespace mp
