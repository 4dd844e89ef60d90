// The pieces into which a few nodes cut the pattern, sorted into isomorphism classes.
//
// A piece is a connected set F of pattern nodes with an ordering of its boundary N(F), so F is a
// component of G - N(F). A shape is the list of all pieces that are isomorphic, keeping colors,
// relations and the order of the boundary. A part is a shape whose boundary sits on given bag
// slots.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "include/hash_tables.hpp"
#include "subgraph_search/matching_problem.hpp"

namespace mp {

constexpr int MOST_SLOTS = 64;

struct Part {
    uint64_t slots;
    uint32_t shape, copies;
};

class Shapes {
public:
    // A piece is stored as a row: its boundary nodes, one a word, and then F as a set of bits.
    struct Shape {
        int arity = 0, size = 0, pieces = 0;
        std::vector<uint64_t> rows;  // sorted
        std::vector<int> load;       // for each boundary node, its edges into F
        std::vector<int> degree;     // and the largest degree that it has in any piece
    };

    explicit Shapes(const Csr& pattern)
        : pattern_(pattern), words_(bits::words_for(pattern.nodes)) {}

    const Shape& operator[](uint32_t id) const { return shapes_[id]; }
    size_t words() const { return words_; }
    size_t bytes() const { return bytes_ + by_first_row_.bytes(); }

    const uint64_t* boundary(const Shape& shape, int piece) const {
        return &shape.rows[piece * (shape.arity + words_)];
    }
    const uint64_t* inside(const Shape& shape, int piece) const {
        return boundary(shape, piece) + shape.arity;
    }

    // `rows` must be a whole class, sorted and without repeats; so its first row names it.
    uint32_t intern(int arity, std::vector<uint64_t> rows) {
        const uint32_t id = by_first_row_.intern({rows.begin(), rows.begin() + arity + words_});
        if (id < shapes_.size()) return id;
        Shape shape{arity,
                    0,
                    int(rows.size() / (arity + words_)),
                    std::move(rows),
                    std::vector<int>(arity),
                    std::vector<int>(arity)};
        shape.size = int(bits::count(inside(shape, 0), words_));
        for (int i = 0; i < arity; ++i) {
            const uint64_t p = shape.rows[i];
            for (int64_t e = pattern_.offsets[p]; e < pattern_.offsets[p + 1]; ++e)
                shape.load[i] += bits::has(inside(shape, 0), pattern_.neighbors[e]);
            for (int piece = 0; piece < shape.pieces; ++piece)
                shape.degree[i] =
                    std::max(shape.degree[i], pattern_.degree(Node(boundary(shape, piece)[i])));
        }
        bytes_ += shape.rows.capacity() * 8 + 2 * sizeof(Shape);
        shapes_.push_back(std::move(shape));
        return id;
    }

private:
    const Csr& pattern_;
    const size_t words_;
    std::vector<Shape> shapes_;
    SequenceIds<uint64_t> by_first_row_;
    size_t bytes_ = 0;
};

// Finds the maps from slots to pattern nodes S under which the parts are components of G - S.
// These are the iso-triples that a list of parts stands for.
class Placer {
public:
    Placer(const Shapes& shapes, Pacer& pacer) : shapes_(shapes), pacer_(pacer) {}

    std::array<int32_t, MOST_SLOTS> node;  // the pattern node at each bound slot
    uint64_t bound = 0;

    // Calls `visit` for each map, until it returns true. The recursion is at most MOST_SLOTS deep.
    template <class Visit>
    bool any(const std::vector<Part>& parts, Visit visit) {
        parts_ = &parts;
        ranges_.resize(parts.size());
        bound = 0;
        return place(0, visit);
    }

    bool is_bound(int32_t p) const {
        for (uint64_t rest = bound; rest; rest &= rest - 1)
            if (node[bits::lowest(rest)] == p) return true;
        return false;
    }

    // Whether each of the first `count` parts has enough pieces that hold no bound node.
    bool parts_fit(size_t count) const {
        for (size_t i = 0; i < count; ++i) {
            uint32_t free = 0;
            each_free_piece(i, [&](const uint64_t*) { ++free; });
            if (free < (*parts_)[i].copies) return false;
        }
        return true;
    }

    template <class Visit>
    void each_free_piece(size_t part, Visit visit) const {
        const Shapes::Shape& shape = shapes_[(*parts_)[part].shape];
        pacer_.step(2 + ranges_[part].end - ranges_[part].begin);
        for (int piece = ranges_[part].begin; piece < ranges_[part].end; ++piece) {
            const uint64_t* inside = shapes_.inside(shape, piece);
            uint64_t rest = bound & ~(*parts_)[part].slots;
            while (rest && !bits::has(inside, node[bits::lowest(rest)])) rest &= rest - 1;
            if (!rest) visit(inside);
        }
    }

private:
    struct Range {
        int begin, end;
    };

    template <class Visit>
    bool place(size_t next, Visit& visit) {
        const std::vector<Part>& parts = *parts_;
        for (; next < parts.size() && !(parts[next].slots & ~bound); ++next)
            ranges_[next] = with_bound_prefix(parts[next]);
        if (!parts_fit(next)) return false;
        if (next == parts.size()) return visit();
        const Part& part = parts[next];
        const Shapes::Shape& shape = shapes_[part.shape];
        const Range range = with_bound_prefix(part);
        const uint64_t before = bound;
        for (int piece = range.begin, end; piece < range.end; piece = end, bound = before) {
            const uint64_t* boundary = shapes_.boundary(shape, piece);
            end = piece + 1;
            while (end < range.end &&
                   std::equal(boundary, boundary + shape.arity, shapes_.boundary(shape, end)))
                ++end;
            pacer_.step(2 + end - piece);
            ranges_[next] = {piece, end};
            if (uint32_t(end - piece) >= part.copies && bind(part.slots, boundary) &&
                place(next + 1, visit))
                return true;
        }
        return false;
    }

    bool bind(uint64_t slots, const uint64_t* boundary) {
        for (; slots; slots &= slots - 1, ++boundary) {
            const int slot = bits::lowest(slots);
            const int32_t p = int32_t(*boundary);
            if (bound & bits::only(slot) ? node[slot] != p : is_bound(p)) return false;
            node[slot] = p;
            bound |= bits::only(slot);
        }
        return true;
    }

    // The pieces that agree with the map on the leading bound slots of the part.
    Range with_bound_prefix(const Part& part) const {
        const Shapes::Shape& shape = shapes_[part.shape];
        Range range{0, shape.pieces};
        int column = 0;
        for (uint64_t rest = part.slots; rest & -rest & bound; rest &= rest - 1, ++column) {
            const uint64_t p = node[bits::lowest(rest)];
            range.begin = first_at_least(shape, range, column, p);
            range.end = first_at_least(shape, range, column, p + 1);
        }
        return range;
    }

    int first_at_least(const Shapes::Shape& shape, Range range, int column, uint64_t p) const {
        while (range.begin < range.end) {
            const int middle = (range.begin + range.end) / 2;
            if (shapes_.boundary(shape, middle)[column] < p)
                range.begin = middle + 1;
            else
                range.end = middle;
        }
        return range.begin;
    }

    const Shapes& shapes_;
    Pacer& pacer_;
    const std::vector<Part>* parts_ = nullptr;
    std::vector<Range> ranges_;
};

}  // namespace mp
