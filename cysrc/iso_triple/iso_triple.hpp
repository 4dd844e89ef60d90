// The iso-triple DP as an engine that can be paused: counting, and listing, along one elimination
// order.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "iso_triple/derivations.hpp"

namespace mp {

class IsoTriple {
public:
    IsoTriple(const MatchingProblem& problem, Control& control, size_t most_bytes,
              int64_t most_work)
        : space_(problem, control, most_bytes, most_work) {}

    // Starts over, on the host nodes of `order`. The states met so far are kept.
    void start(std::vector<int32_t> order) {
        concretizer_.reset(), derivations_.reset(), deciding_.reset(), big_.reset(),
            host_.reset();
        order_ = std::move(order);
    }

    Outcome count(uint64_t budget) {
        return guarded(budget, [&] {
            if (!big_) big_.emplace(*host_);
            return finish(*big_);
        });
    }

    BigCount total() const { return big_->total; }

    // Appends up to `batch` mappings; with `one_per_copy`, only one for each copy of the pattern.
    Outcome find(uint64_t budget, size_t batch, bool one_per_copy, std::vector<int32_t>& mappings) {
        return guarded(budget, [&] {
            if (!derivations_) {
                const Outcome outcome = decide();
                if (outcome != BATCH_FULL) return outcome;
            }
            derivations_->recount_overlap();
            while (mappings.size() < batch * space_.problem.pattern.nodes) {
                if (concretizer_->next(mappings)) {
                    if (one_per_copy) concretizer_->stop();
                    continue;
                }
                const Outcome outcome = next_copy();
                if (outcome != BATCH_FULL) return outcome;
                concretizer_->start();
            }
            return BATCH_FULL;
        });
    }

    double share_done() const {
        const size_t done = big_        ? big_->steps_done()
                            : deciding_ ? deciding_->steps_done()
                                        : 0;
        return host_ ? double(done) / host_->steps.size() : 0;
    }

    int64_t states() const { return space_.triples.count(); }

private:
    // A budget that is not used up is carried over, so that a large join can be saved up for.
    template <class Work>
    Outcome guarded(uint64_t budget, Work work) {
        until_ = std::max(until_, space_.pacer.steps()) + budget;
        try {
            if (!host_) host_.emplace(space_, std::move(order_));
            return work();
        } catch (const TooLarge&) {
            return TOO_LARGE;
        }
    }

    template <class Walk>
    Outcome finish(Walk& walk) {
        for (; !walk.finished(); walk.step())
            if (!walk.can_afford(until_)) return PAUSED;
        return FINISHED;
    }

    // Keeps no tables, so a refutation needs little memory. After a hit, the walk is set to start
    // again and keep them.
    Outcome decide() {
        if (!deciding_) deciding_.emplace(*host_);
        for (; deciding_->completed == IMPOSSIBLE; deciding_->step()) {
            if (deciding_->finished()) return FINISHED;
            if (!deciding_->can_afford(until_)) return PAUSED;
        }
        deciding_.emplace(*host_);
        derivations_.emplace(*host_);
        concretizer_.emplace(*host_, derivations_->used);
        return BATCH_FULL;
    }

    Outcome next_copy() {
        for (;;) {
            const Outcome outcome = derivations_->advance(until_);
            if (outcome != FINISHED || deciding_->finished()) return outcome;
            if (!deciding_->can_afford(until_)) return PAUSED;
            deciding_->step();
            derivations_->keep(*deciding_);
            if (deciding_->completed != IMPOSSIBLE)
                derivations_->start(int32_t(deciding_->steps_done() - 1), deciding_->completed);
        }
    }

    TripleSpace space_;
    std::vector<int32_t> order_;
    uint64_t until_ = 0;
    std::optional<NiceHost> host_;
    std::optional<TableWalk<BigCount>> big_;
    std::optional<TableWalk<Exists>> deciding_;
    std::optional<Derivations> derivations_;
    std::optional<Concretizer> concretizer_;
};

}  // namespace mp
