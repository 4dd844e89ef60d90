// Backtracking with forward checking, for hosts of any width. Exponential in the pattern at worst.
//
// It maps next the pattern node with the fewest values for its degree and its share of the dead
// ends (Boussemart et al.'s dom/wdeg), and leaves nodes whose neighbors are all mapped for last.
// Until the first witness it restarts at doubling intervals, and remembers the first choices it has
// refuted. A count takes the last nodes by a formula, and so need not visit every mapping.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "include/big_count.hpp"
#include "subgraph_search/domains.hpp"
#include "subgraph_search/twins.hpp"

namespace mp {

class Search {
public:
    // Twins take ascending images. That reaches every node set, which is all that SOME_MAPPINGS
    // asks; ALL_MAPPINGS then trades the images in every way.
    enum Goal { ALL_MAPPINGS, SOME_MAPPINGS, COUNT };

    // The search takes every `shares`-th value of its first node, starting from `share`.
    Search(const MatchingProblem& problem, Control& control, Goal goal, int share, int shares)
        : problem_(problem),
          size_(problem.pattern.nodes),
          goal_(goal),
          share_(share),
          shares_(shares),
          pacer_(control),
          domains_(problem, pacer_),
          twins_(problem, goal == COUNT ? Twins::ADJACENT : Twins::ALL),
          seen_(problem.words()),
          may_restart_(goal != COUNT) {}

    // Goes on for `budget` steps, or until it has appended `batch` mappings.
    Outcome run(uint64_t budget, size_t batch, std::vector<int32_t>& mappings) {
        const uint64_t until = pacer_.steps() + budget;
        overlap_.reset(problem_);
        for (const Frame& frame : frames_)
            if (domains_.image[frame.node] >= 0) overlap_.add(domains_.image[frame.node]);
        if (!std::exchange(started_, true)) descend();
        while (!frames_.empty()) {
            while (!unreported_.empty()) {
                pacer_.step(size_);
                mappings.insert(mappings.end(), unreported_.begin(), unreported_.end());
                if (goal_ != ALL_MAPPINGS || !twins_.trade(unreported_)) unreported_.clear();
                if (mappings.size() >= batch * size_) return BATCH_FULL;
            }
            if (pacer_.steps() >= until) return PAUSED;
            if (may_restart_ && pacer_.steps() >= next_restart_) restart();
            if (frames_.empty() || !map_next_value()) continue;
            if (int(frames_.size()) < size_) {
                descend();
                continue;
            }
            may_restart_ = false;
            unreported_ = domains_.image;
        }
        return FINISHED;
    }

    // In every third run, finish each component before the next, which would take the nodes that
    // its last ones need. A `tight` pattern goes on the lowest free nodes: that tiles a host whose
    // nodes come in some spatial order, where hubs first would leave holes.
    void pack(int components, bool tight) {
        has_tiles_ = true, is_tight_ = tight;
        if (!tight) next_restart_ += 4 * uint64_t(components) * problem_.host.nodes;
    }

    // The count so far.
    BigCount total() const {
        BigCount sum = total_;
        for (int following : twins_.following) sum.multiply(following + 1);
        return sum;
    }

    int largest_clique_of_twins() const {
        int largest = 1;
        for (int p = 0; p < size_; ++p)
            if (twins_.are_adjacent(p)) largest = std::max(largest, twins_.following[p] + 1);
        return largest;
    }

    double share_done() const {
        if (frames_.empty()) return started_;
        return double(frames_[0].next) / double(frames_[0].end + 1);
    }

private:
    struct Frame {
        int node;
        size_t begin, next, end;  // in `values_`
        Domains::Mark mark;
    };

    int64_t live(int p, std::vector<Word>& words) {
        const int before = twins_.previous[p];
        return domains_.live(p, before < 0 ? -1 : domains_.image[before], words);
    }

    void unmap(const Frame& frame) {
        if (domains_.image[frame.node] < 0) return;
        overlap_.remove(domains_.image[frame.node]);
        domains_.unmap(frame.node, frame.mark);
    }

    // Moves the newest frame on to its next value, or drops it. True if the value is consistent.
    bool map_next_value() {
        Frame& frame = frames_.back();
        unmap(frame);
        if (frame.next == frame.end || overlap_.too_large()) {
            values_.resize(frame.begin);
            frames_.pop_back();
            return false;
        }
        if (may_restart_ && prefers_hubs()) bring_hub_forward(frame);
        const Node v = values_[frame.next++];
        if (restarts_ && refuted_.find(frame.node, v)) return false;
        overlap_.add(v);
        return domains_.map(frame.node, v) && !overlap_.too_large();
    }

    // Hubs have room for most patterns, but seldom hold an induced copy; so there we take turns.
    bool prefers_hubs() const {
        return !(packs() && is_tight_) && (!problem_.induced || restarts_ % 2);
    }

    bool packs() const { return has_tiles_ && may_restart_ && restarts_ % 3 == 0; }

    // The first value often succeeds, so the rest are sorted only once it has failed.
    void bring_hub_forward(const Frame& frame) {
        const auto larger = [&](Node a, Node b) {
            const Node first = problem_.host.degree(a), second = problem_.host.degree(b);
            return first != second ? first > second : a < b;
        };
        const auto begin = values_.begin() + frame.next, end = values_.begin() + frame.end;
        if (frame.next < frame.begin + 2)
            std::iter_swap(begin, std::min_element(begin, end, larger));
        if (frame.next == frame.begin + 2)
            std::sort(begin, begin + std::min<size_t>(end - begin, 1 << 18), larger);
    }

    void restart() {
        const Frame& root = frames_[0];
        for (size_t i = 0; i + 1 < root.next; ++i)
            if (!refuted_.find(root.node, values_[i])) refuted_.put(root.node, values_[i], 0);
        for (; !frames_.empty(); frames_.pop_back()) unmap(frames_.back());
        values_.clear();
        ++restarts_;
        next_restart_ = 2 * pacer_.steps();
        descend();
    }

    void descend() {
        const int p = packs() ? choose_to_fit() : choose();
        const bool only_ends_left = !domains_.unmapped_neighbors[p] && domains_.size(p) > 1;
        if (goal_ == COUNT && count_the_rest(p, only_ends_left)) return;
        if (!have_enough_values()) return;
        const size_t begin = values_.size();
        if (!live(p, words_)) ++domains_.failures[p];
        if (twins_.are_adjacent(p) && domains_.has_mapped_neighbor(p) &&
            !domains_.may_hold_clique(words_, twins_.following[p] + 1))
            return;
        for (const Word& word : words_)
            bits::each(word.bits, [&](int bit) { values_.push_back(word.index * 64 + bit); });
        pacer_.step(values_.size() - begin);
        values_.resize(values_.size() -
                       std::min<size_t>(twins_.following[p], values_.size() - begin));
        if (!problem_.floor.empty()) keep_in_order(p, begin);
        if (frames_.empty() && shares_ > 1) {
            size_t kept = 0;
            for (size_t i = share_; i < values_.size(); i += shares_) values_[kept++] = values_[i];
            values_.resize(kept);
        }
        frames_.push_back({p, begin, begin, values_.size(), domains_.mark()});
    }

    // Breaks the symmetries that are more than twins: see MatchingProblem::floor.
    void keep_in_order(int p, size_t begin) {
        Node low = -1, high = INT32_MAX;
        for (int q = problem_.floor[p]; q >= 0; q = problem_.floor[q])
            low = std::max(low, domains_.image[q]);
        is_above_.assign(size_, false);
        is_above_[p] = true;
        for (int q = p + 1; q < size_; ++q) {
            is_above_[q] = problem_.floor[q] >= 0 && is_above_[problem_.floor[q]];
            if (is_above_[q] && domains_.image[q] >= 0) high = std::min(high, domains_.image[q]);
        }
        const auto is_outside = [&](Node v) { return v < low || v > high; };
        values_.erase(std::remove_if(values_.begin() + begin, values_.end(), is_outside),
                      values_.end());
    }

    int choose_to_fit() {
        int best = -1;
        std::pair<int, Node> best_rank;
        unmapped_.clear();
        for (int p = 0; p < size_; ++p) {
            if (domains_.image[p] >= 0 || waits_for_twin(p)) continue;
            const Node degree = problem_.pattern.degree(p);
            const std::pair rank{domains_.has_mapped_neighbor(p) ? 0 : degree ? 1 : 2, degree};
            if (best < 0 || rank < best_rank) best = p, best_rank = rank;
        }
        pacer_.step(size_);
        return best;
    }

    bool waits_for_twin(int p) const {
        return twins_.previous[p] >= 0 && domains_.image[twins_.previous[p]] < 0;
    }

    int choose() {
        // While the last node of a cycle waits, others may take its few values. So every third run
        // lets only leaves wait.
        const bool closes_cycles = may_restart_ && restarts_ % 3 == 1;
        int best = -1, best_rank = 4;
        double best_score = 0;
        unmapped_.clear();
        for (int p = 0; p < size_; ++p) {
            if (domains_.image[p] >= 0) continue;
            unmapped_.push_back(p);
            if (waits_for_twin(p)) continue;
            const bool can_wait = !domains_.unmapped_neighbors[p] &&
                                  !(closes_cycles && problem_.pattern.degree(p) > 1);
            const int rank = domains_.size(p) <= 1             ? 0
                             : can_wait                        ? 3
                             : domains_.has_mapped_neighbor(p) ? 1
                                                               : 2;
            if (rank > best_rank) continue;
            const double degree = problem_.pattern.degree(p) + 1;
            const double score =
                double(domains_.size(p)) / (degree * degree * double(domains_.failures[p]));
            if (rank < best_rank || score < best_score)
                best = p, best_rank = rank, best_score = score;
        }
        pacer_.step(size_);
        return best;
    }

    // A cheap test of Hall's condition: the i smallest domains must hold at least i values.
    bool have_enough_values() {
        tight_.clear();
        for (int p : unmapped_)
            if (domains_.size(p) < std::min(size_, 256)) tight_.push_back({domains_.size(p), p});
        if (tight_.size() < 2) return true;
        std::sort(tight_.begin(), tight_.end());
        int64_t values = 0, nodes = 0;
        for (; nodes < int64_t(tight_.size()) && values >= nodes && values < int64_t(tight_.size());
             ++nodes) {
            domains_.live(tight_[nodes].second, -1, words_);
            for (const Word& word : words_) values += bits::count(word.bits & ~see(word));
        }
        forget_seen();
        if (values >= nodes) return true;
        while (nodes-- > 0) ++domains_.failures[tight_[nodes].second];
        return false;
    }

    // Adds the ways to map all that is left, if a formula gives them.
    bool count_the_rest(int p, bool only_ends_left) {
        if (unmapped_.size() == 1)
            factors_.assign(1, live(p, words_));
        else if (!only_ends_left || problem_.induced || !factor_ends())
            return false;
        if (frames_.empty() && share_) return true;  // share 0 has counted it all
        BigCount product(factors_[0]);
        for (size_t i = 1; i < factors_.size(); ++i) product.multiply(factors_[i]);
        total_.add(product);
        return true;
    }

    // The nodes left are not adjacent. Their count has factors if they are two, or if any two of
    // their domains are equal or disjoint.
    bool factor_ends() {
        factors_.clear();
        if (groups_.size() < unmapped_.size()) groups_.resize(unmapped_.size());
        size_t groups = 0;
        int64_t shared = 0;
        for (int p : unmapped_) {
            if (domains_.unmapped_neighbors[p] || domains_.has_unmapped_bar(p))
                return forget_seen(), false;
            const int64_t size = live(p, groups_[groups].words);
            size_t group = 0;
            while (group < groups && groups_[group].words != groups_[groups].words) ++group;
            if (group == groups) {
                groups_[groups++].taken = 0;
                for (const Word& word : groups_[group].words)
                    shared += bits::count(word.bits & see(word));
            }
            factors_.push_back(std::max<int64_t>(size - groups_[group].taken++, 0));
        }
        forget_seen();
        if (shared && factors_.size() == 2)
            factors_.assign(1, factors_[0] * factors_[1] - shared), shared = 0;
        return !shared;
    }

    // Adds a word to the scratch set, and returns what was there.
    uint64_t see(const Word& word) {
        seen_indexes_.push_back(word.index);
        return std::exchange(seen_[word.index], seen_[word.index] | word.bits);
    }

    void forget_seen() {
        for (uint32_t index : seen_indexes_) seen_[index] = 0;
        seen_indexes_.clear();
    }

    struct Group {
        std::vector<Word> words;
        int64_t taken = 0;
    };

    const MatchingProblem& problem_;
    const int size_;
    const Goal goal_;
    const int share_, shares_;
    Pacer pacer_;
    Domains domains_;
    Overlap overlap_;
    Twins twins_;
    std::vector<uint64_t> seen_;
    bool may_restart_, started_ = false, has_tiles_ = false, is_tight_ = false;
    int restarts_ = 0;
    uint64_t next_restart_ =
        30000 + 4 * uint64_t(problem_.host.nodes) + 4 * uint64_t(size_) * size_;
    PairCache refuted_;
    std::vector<Frame> frames_;
    std::vector<Node> values_, unreported_;
    BigCount total_;

    // Scratch space.
    std::vector<int> unmapped_;
    std::vector<char> is_above_;
    std::vector<std::pair<int64_t, int>> tight_;
    std::vector<Word> words_;
    std::vector<uint32_t> seen_indexes_;
    std::vector<uint64_t> factors_;
    std::vector<Group> groups_;
};

}  // namespace mp
