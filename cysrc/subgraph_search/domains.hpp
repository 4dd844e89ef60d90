// What each pattern node may still be mapped to, kept up to date as a search goes down and back.
//
// Sets of host nodes are bitsets that store only their non-zero words, so a step costs a few words
// in a dense host and no more than the degree in a sparse one. A pattern node gets such a set once
// a neighbor is mapped; until then it keeps the problem's own domain.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "include/hash_tables.hpp"
#include "subgraph_search/matching_problem.hpp"

namespace mp {

struct Word {
    uint64_t bits;
    uint32_t index;

    bool operator==(const Word& other) const { return bits == other.bits && index == other.index; }
};

// The neighbors of a host node that suit a pattern relation, built when first asked for.
class HostRows {
public:
    static constexpr int ANY_RELATION = -1;

    struct Row {
        const Word *begin, *end;  // valid until the next call

        // The word at `index`. Indexes must be asked for in rising order.
        uint64_t seek(uint32_t index) {
            while (end - begin > 8 && begin[8].index <= index) begin += 8;
            while (begin < end && begin->index < index) ++begin;
            return begin < end && begin->index == index ? begin->bits : 0;
        }
    };

    explicit HostRows(const MatchingProblem& problem) : problem_(problem) {}

    Row of(Node v, int relation) {
        if (!problem_.host_relations &&
            (relation == ANY_RELATION || problem_.compatible(relation, 0)))
            relation = ANY_RELATION;
        const uint32_t* known = ids_.find(v, relation);
        const uint32_t id = known ? *known : build(v, relation);
        return {words_.data() + starts_[id], words_.data() + starts_[id + 1]};
    }

private:
    static constexpr size_t MOST_WORDS = size_t(1) << 24;

    uint32_t build(Node v, int relation) {
        if (words_.size() + starts_.size() > MOST_WORDS)
            words_.clear(), starts_.resize(1), ids_ = PairCache();
        const Csr& host = problem_.host;
        for (Arc e = host.offsets[v]; e < host.offsets[v + 1]; ++e) {
            if (relation != ANY_RELATION &&
                !problem_.compatible(relation, problem_.host_relation(e)))
                continue;
            const uint32_t index = host.neighbors[e] >> 6;
            if (words_.size() == starts_.back() || words_.back().index != index)
                words_.push_back({0, index});
            words_.back().bits |= bits::only(host.neighbors[e]);
        }
        ids_.put(v, relation, uint32_t(starts_.size() - 1));
        starts_.push_back(words_.size());
        return uint32_t(starts_.size() - 2);
    }

    const MatchingProblem& problem_;
    std::vector<Word> words_;
    std::vector<size_t> starts_{0};
    PairCache ids_;
};

class Domains {
public:
    struct Mark {
        size_t words, saved, saved_near;
    };

    std::vector<Node> image;  // -1 while unmapped
    std::vector<int> unmapped_neighbors;
    std::vector<int64_t> failures;  // how often each node was part of a dead end

    Domains(const MatchingProblem& problem, Pacer& pacer)
        : image(problem.pattern.nodes, -1),
          unmapped_neighbors(image.size()),
          failures(image.size(), 1),
          problem_(problem),
          pacer_(pacer),
          rows_(problem),
          sets_(image.size()),
          is_neighbor_(image.size()),
          used_(problem.words()),
          near_(problem.induced ? problem.words() : 0) {
        for (int p = 0; p < problem.pattern.nodes; ++p) {
            unmapped_neighbors[p] = problem.pattern.degree(p);
            sets_[p].size = bits::count(problem.domain(p), problem.words());
            pacer.step(problem.words());
        }
    }

    bool has_mapped_neighbor(int p) const { return sets_[p].is_own; }

    // At least the number of values left, since nodes taken by others are struck out late.
    int64_t size(int p) const { return sets_[p].size; }

    // Replaces `words` by the values left for p that are greater than `floor`, and counts them.
    int64_t live(int p, Node floor, std::vector<Word>& words) {
        words.clear();
        int64_t total = 0;
        const auto offer = [&](uint64_t word, uint32_t index) {
            if (int(index) == floor >> 6) word &= ~uint64_t(1) << (floor & 63);
            if (int(index) < floor >> 6 || !(word &= ~used_[index])) return;
            words.push_back({word, index});
            total += bits::count(word);
        };
        const Set& set = sets_[p];
        for (size_t i = set.begin; i < set.end; ++i) offer(words_[i].bits, words_[i].index);
        if (!set.is_own)
            for (uint32_t i = 0; i < problem_.words(); ++i)
                offer(problem_.domain(p)[i] & ~near(i), i);
        pacer_.step(1 + (set.is_own ? set.end - set.begin : problem_.words()));
        return problem_.bars.empty() ? total : total - strike_barred(p, words);
    }

    bool has_unmapped_bar(int p) const {
        for (const auto& bar : problem_.bars_of(p))
            if (image[bar.first] < 0) return true;
        return false;
    }

    // False if a greedy coloring of the nodes takes fewer colors than `size`. It is tried only
    // where it is cheap, and where the search that it may save is not.
    bool may_hold_clique(const std::vector<Word>& nodes, int size) {
        if (size < 4 || nodes.size() > MOST_COLORED_WORDS) return true;
        uncolored_ = nodes;
        for (int colors = 1; colors < size && !uncolored_.empty(); ++colors) drop_independent_set();
        return !uncolored_.empty();
    }

    Mark mark() const { return {words_.size(), saved_.size(), saved_near_.size()}; }

    // False if that leaves another node without a value. Either way, `unmap` takes it back.
    bool map(int p, Node v) {
        const Csr& pattern = problem_.pattern;
        image[p] = v;
        bits::add(used_.data(), v);
        for (Node q : pattern.around(p)) --unmapped_neighbors[q];
        pacer_.step(4 + pattern.degree(p));
        for (Arc e = pattern.offsets[p]; e < pattern.offsets[p + 1]; ++e) {
            const int q = pattern.neighbors[e];
            if (image[q] < 0 && !restrict(q, rows_.of(v, problem_.pattern_relation(e)), 0))
                return fail(p, q);
        }
        for (const auto& [q, relation] : problem_.bars_of(p))
            if (image[q] < 0 && sets_[q].is_own &&
                !restrict(q, rows_.of(v, relation), ~uint64_t(0)))
                return fail(p, q);
        return !problem_.induced || keep_others_away(p, v);
    }

    void unmap(int p, const Mark& mark) {
        bits::remove(used_.data(), std::exchange(image[p], -1));
        for (Node q : problem_.pattern.around(p)) ++unmapped_neighbors[q];
        for (; saved_.size() > mark.saved; saved_.pop_back())
            sets_[saved_.back().first] = saved_.back().second;
        for (; saved_near_.size() > mark.saved_near; saved_near_.pop_back())
            near_[saved_near_.back().index] = saved_near_.back().bits;
        words_.resize(mark.words);
    }

private:
    struct Set {
        size_t begin = 0, end = 0;
        int64_t size = 0;
        bool is_own = false;
    };

    static constexpr size_t MOST_COLORED_WORDS = 512;

    void drop_independent_set() {
        open_ = uncolored_;
        for (size_t i = 0; i < open_.size(); ++i)
            while (open_[i].bits) {
                const int bit = bits::lowest(open_[i].bits);
                open_[i].bits ^= bits::only(bit), uncolored_[i].bits ^= bits::only(bit);
                HostRows::Row row = rows_.of(open_[i].index * 64 + bit, HostRows::ANY_RELATION);
                for (size_t j = i; j < open_.size(); ++j)
                    open_[j].bits &= ~row.seek(open_[j].index);
                pacer_.step(2 + open_.size() - i);
            }
        drop_empty(uncolored_);
    }

    static void drop_empty(std::vector<Word>& words) {
        const auto is_empty = [](const Word& word) { return !word.bits; };
        words.erase(std::remove_if(words.begin(), words.end(), is_empty), words.end());
    }

    // `map` cannot strike values from a node that has no set of its own yet. Counts the struck.
    int64_t strike_barred(int p, std::vector<Word>& words) {
        int64_t struck = 0;
        for (const auto& bar : problem_.bars_of(p)) {
            if (image[bar.first] < 0) continue;
            for (const auto& [other, relation] : problem_.bars_of(bar.first)) {
                if (other != p) continue;
                HostRows::Row row = rows_.of(image[bar.first], relation);
                for (Word& word : words) {
                    const uint64_t barred = word.bits & row.seek(word.index);
                    word.bits ^= barred, struck += bits::count(barred);
                }
            }
            pacer_.step(words.size() + problem_.bars_of(bar.first).size());
        }
        drop_empty(words);
        return struck;
    }

    uint64_t near(uint32_t index) const { return near_.empty() ? 0 : near_[index]; }

    bool fail(int p, int q) {
        ++failures[p], ++failures[q];
        return false;
    }

    // Keeps the values of q that are in the row, or with `flip` all ones, those that are not.
    bool restrict(int q, HostRows::Row row, uint64_t flip) {
        const Set old = sets_[q];
        Set fresh{words_.size(), 0, 0, true};
        const auto keep = [&](uint64_t word, uint32_t index) {
            if (!(word &= ~used_[index])) return;
            words_.push_back({word, index});
            fresh.size += bits::count(word);
        };
        pacer_.step(4 + (old.is_own ? 2 * (old.end - old.begin) : row.end - row.begin));
        if (old.is_own) {
            for (size_t i = old.begin; i < old.end; ++i)
                keep(words_[i].bits & (row.seek(words_[i].index) ^ flip), words_[i].index);
        } else {
            const uint64_t* domain = problem_.domain(q);
            for (const Word* word = row.begin; word < row.end; ++word)
                keep(word->bits & domain[word->index] & ~near(word->index), word->index);
        }
        fresh.end = words_.size();
        saved_.emplace_back(q, old);
        sets_[q] = fresh;
        return fresh.size > 0;
    }

    // In an induced copy, only the neighbors of p may go next to its image.
    bool keep_others_away(int p, Node v) {
        const HostRows::Row row = rows_.of(v, HostRows::ANY_RELATION);
        ++stamp_;
        for (Node q : problem_.pattern.around(p)) is_neighbor_[q] = stamp_;
        for (int q = 0; q < problem_.pattern.nodes; ++q)
            if (image[q] < 0 && sets_[q].is_own && is_neighbor_[q] != stamp_ &&
                !restrict(q, row, ~uint64_t(0)))
                return fail(p, q);
        for (const Word* word = row.begin; word < row.end; ++word) {
            saved_near_.push_back({near_[word->index], word->index});
            near_[word->index] |= word->bits;
        }
        pacer_.step(row.end - row.begin);
        return true;
    }

    const MatchingProblem& problem_;
    Pacer& pacer_;
    HostRows rows_;
    std::vector<Set> sets_;
    std::vector<Word> words_, saved_near_, uncolored_, open_;
    std::vector<std::pair<int, Set>> saved_;
    std::vector<uint64_t> is_neighbor_;
    uint64_t stamp_ = 0;
    std::vector<uint64_t> used_, near_;  // the images, and for induced copies their neighbors
};

}  // namespace mp
