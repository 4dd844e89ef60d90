// Pattern nodes that can trade places. A search may demand that their images ascend.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "include/hash_tables.hpp"
#include "subgraph_search/matching_problem.hpp"

namespace mp {

// Each class of twins is a chain, in the order of the nodes.
class Twins {
public:
    enum Scope { ADJACENT, ALL };

    std::vector<int32_t> previous, following;  // the twin before, or -1; and how many come after

    Twins(const MatchingProblem& problem, Scope scope)
        : previous(problem.pattern.nodes, -1),
          following(problem.pattern.nodes),
          problem_(problem),
          adjacent_(problem.pattern.nodes) {
        chain(true);
        if (scope == ALL) chain(false);
        for (int p = problem.pattern.nodes; p-- > 0;)
            if (previous[p] >= 0) following[previous[p]] = following[p] + 1;
    }

    // Whether p and the twins after it form a clique.
    bool are_adjacent(int p) const { return adjacent_[p]; }

    // Steps to the next way to trade images among twins. After the last they ascend again, and the
    // answer is false.
    bool trade(std::vector<Node>& image) {
        for (int last = 0; last < int(image.size()); ++last) {
            if (previous[last] < 0 || following[last]) continue;
            traded_.clear();
            for (int p = last; p >= 0; p = previous[p]) traded_.push_back(image[p]);
            const bool is_new = std::next_permutation(traded_.rbegin(), traded_.rend());
            for (int p = last, i = 0; p >= 0; p = previous[p]) image[p] = traded_[i++];
            if (is_new) return true;
        }
        return false;
    }

private:
    void chain(bool adjacent) {
        const Csr& pattern = problem_.pattern;
        SequenceIds<int32_t> neighborhoods;
        std::vector<int32_t> last, key;
        for (int p = 0; p < pattern.nodes; ++p) {
            key.assign(pattern.around(p).begin(), pattern.around(p).end());
            if (adjacent) key.insert(std::lower_bound(key.begin(), key.end(), p), p);
            key.push_back(problem_.kind[p]);
            const uint32_t id = neighborhoods.intern(key);
            if (id == last.size())
                last.push_back(p);
            else if (have_equal_relations(last[id], p))
                previous[p] = last[id], adjacent_[last[id]] = adjacent;
            last[id] = p;
        }
    }

    bool have_equal_relations(int p, int q) const {
        const Csr& pattern = problem_.pattern;
        for (Arc e = pattern.offsets[p]; e < pattern.offsets[p + 1]; ++e) {
            const Node mirrored = pattern.neighbors[e] == q ? p : pattern.neighbors[e];
            const Node* found =
                std::lower_bound(pattern.around(q).begin(), pattern.around(q).end(), mirrored);
            if (problem_.pattern_relation(e) !=
                problem_.pattern_relation(found - pattern.neighbors))
                return false;
        }
        const auto& theirs = problem_.bars_of(q);
        for (const auto& [other, relation] : problem_.bars_of(p)) {
            const MatchingProblem::Bar mirrored(other == q ? p : other, relation);
            if (std::find(theirs.begin(), theirs.end(), mirrored) == theirs.end()) return false;
        }
        return theirs.size() == problem_.bars_of(p).size();
    }

    const MatchingProblem& problem_;
    std::vector<char> adjacent_;
    std::vector<Node> traded_;
};

}  // namespace mp
