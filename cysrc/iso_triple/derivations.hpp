// Reads witnesses back from the DP's tables.
//
// A derivation says which host nodes were given a pattern node, and by which move: it is one copy
// of the pattern in the host. Its mappings are the ways to choose a placement for each move.
// Neither stage meets a dead end, unless it must keep away from earlier witnesses.
#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "iso_triple/table_walk.hpp"

namespace mp {

struct UsedNode {
    int32_t node;  // its place in the elimination order
    uint32_t move;
};

class Derivations {
public:
    explicit Derivations(NiceHost& host)
        : host_(host), space_(host.space), overlap_(host.space.problem) {}

    std::vector<UsedNode> used;  // ancestors come first

    // Call after every step of the walk. Equal tables, of which there are many, are stored once.
    void keep(const TableWalk<Exists>& walk) {
        states_.clear();
        for (const auto& entry : walk.top()) states_.push_back(entry.state);
        table_at_.push_back(tables_.intern(states_));
        space_.pacer.step(4 + states_.size());
        space_.require_room(tables_.bytes());
    }

    void start(int32_t step, State whole) {
        tasks_.assign(1, {step, whole, -1});
        head_ = 0;
        must_turn_ = false;
        active_ = true;
    }

    void recount_overlap() {
        overlap_.reset();
        for (const UsedNode& each : used) overlap_.add(host_.tree.order[each.node]);
    }

    // Goes on to the next derivation (BATCH_FULL), to the end (FINISHED), or until the pacer reads
    // `until`.
    Outcome advance(uint64_t until) {
        while (active_) {
            if (space_.pacer.steps() >= until) return PAUSED;
            space_.pacer.step(8);
            if (must_turn_ || overlap_.too_large()) {
                turn();
            } else if (head_ >= 0) {
                frames_.push_back(
                    {tasks_[head_], options_for(tasks_[head_]), 0, tasks_.size(), used.size()});
                must_turn_ = true;
            } else {
                must_turn_ = true;
                return BATCH_FULL;
            }
        }
        return FINISHED;
    }

private:
    // To explain a state at a step. Tasks form linked lists that share their tails.
    struct Task {
        int32_t step;
        State state;
        int32_t next;
    };
    // The state of the step before, with that of the other operand of a join, or the move of a
    // forget.
    struct Option {
        State below;
        uint32_t other;
    };
    using Options = std::shared_ptr<const std::vector<Option>>;
    struct Frame {
        Task task;
        Options options;
        size_t next_option, tasks, used;
    };

    // Takes the next option of the newest frame.
    void turn() {
        if (frames_.empty()) {
            active_ = false;
            return;
        }
        Frame& frame = frames_.back();
        tasks_.resize(frame.tasks);
        for (; used.size() > frame.used; used.pop_back())
            overlap_.remove(host_.tree.order[used.back().node]);
        must_turn_ = frame.next_option == frame.options->size() || overlap_.too_large();
        if (must_turn_) return frames_.pop_back();
        const Option option = (*frame.options)[frame.next_option++];
        const NiceStep step = host_.steps[frame.task.step];
        head_ = frame.task.next;
        push(frame.task.step - 1, option.below);
        if (step.type == NiceStep::JOIN) push(step.argument, option.other);
        if (step.type == NiceStep::FORGET && option.other != NO_ID) {
            used.push_back({step.argument, option.other});
            overlap_.add(host_.tree.order[step.argument]);
        }
    }

    void push(int32_t step, State state) {
        if (state == NOTHING_MAPPED) return;
        tasks_.push_back({step, state, head_});
        head_ = int32_t(tasks_.size() - 1);
    }

    Options options_for(const Task& task) {
        if (cached_size_ > MOST_CACHED) cached_.clear(), cached_size_ = 0;
        Options& options = cached_[uint64_t(task.step) << 32 | task.state];
        if (!options) {
            options = std::make_shared<const std::vector<Option>>(list_options(task));
            cached_size_ += 16 + options->size();
        }
        return options;
    }

    std::vector<Option> list_options(const Task& task) {
        const NiceStep step = host_.steps[task.step];
        const Summary target = space_.triples.summary(task.state);
        std::vector<Option> options;
        if (step.type == NiceStep::FORGET) host_.enter(step.argument);
        const NiceHost::Growth growth =
            step.type == NiceStep::INTRODUCE ? host_.growth_of(step.argument) : NiceHost::Growth{};
        const std::vector<State> others =
            step.type == NiceStep::JOIN ? within(step.argument, target, 0) : std::vector<State>{};
        for (const State state :
             within(task.step - 1, target, step.type == NiceStep::JOIN ? 0 : ~uint64_t(0))) {
            const int missing = target.size - space_.triples.summary(state).size;
            if (step.type == NiceStep::FORGET && missing <= 1)
                host_.forget(state, [&](State result, State, uint32_t move) {
                    if (result == task.state) options.push_back({state, move});
                });
            if (step.type == NiceStep::INTRODUCE &&
                space_.triples.spread(state, growth.slots, growth.id) == task.state)
                options.push_back({state, NO_ID});
            for (const State other : others)
                if (space_.triples.summary(other).size == missing &&
                    space_.triples.join(state, other) == task.state)
                    options.push_back({state, other});
            space_.pacer.step(2 + others.size());
        }
        return options;
    }

    // The states at a step that are no larger than the target, and use only its slots or the
    // `spare` ones.
    std::vector<State> within(int32_t step, const Summary& target, uint64_t spare) {
        std::vector<State> states;
        for (const State *at = tables_.begin(table_at_[step]), *end = tables_.end(table_at_[step]);
             at < end; ++at) {
            const Summary& summary = space_.triples.summary(*at);
            if (summary.size <= target.size && !(summary.used & ~(target.used | spare)))
                states.push_back(*at);
            space_.pacer.step(1);
        }
        return states;
    }

    static constexpr size_t MOST_CACHED = size_t(1) << 22;

    NiceHost& host_;
    TripleSpace& space_;
    Overlap overlap_;
    SequenceIds<State> tables_;
    std::vector<uint32_t> table_at_;
    std::vector<State> states_;
    std::unordered_map<uint64_t, Options> cached_;
    size_t cached_size_ = 0;
    std::vector<Task> tasks_;
    std::vector<Frame> frames_;
    int32_t head_ = -1;
    bool must_turn_ = false, active_ = false;
};

// The mappings of one derivation. A placement suits a host node if its piece is a component of what
// is left of the pattern, and its boundary is what the ancestors were given.
class Concretizer {
public:
    Concretizer(NiceHost& host, const std::vector<UsedNode>& used)
        : host_(host),
          used_(used),
          shapes_(host.space.triples.shapes),
          given_(host.tree.size()),
          taken_(shapes_.words()) {}

    void start() {
        std::fill(taken_.begin(), taken_.end(), 0);
        tried_.assign(1, 0);
    }

    void stop() { tried_.clear(); }

    // Appends the next mapping, if there is one.
    bool next(std::vector<int32_t>& mappings) {
        while (!tried_.empty()) {
            const size_t depth = tried_.size() - 1;
            if (!place_next(used_[depth], tried_[depth])) {
                tried_.pop_back();
            } else if (tried_.size() < used_.size()) {
                tried_.push_back(0);
            } else {
                const size_t start = mappings.size();
                mappings.resize(start + used_.size());
                for (const UsedNode& each : used_)
                    mappings[start + given_[each.node]] = host_.tree.order[each.node];
                return true;
            }
        }
        return false;
    }

private:
    bool place_next(const UsedNode& used, size_t& tried) {
        const Move& move = host_.space.moves[used.move];
        if (tried) bits::remove(taken_.data(), given_[used.node]);
        while (tried < move.placements.size()) {
            const Move::Placement placement = move.placements[tried++];
            host_.space.pacer.step(2);
            if (!suits(used.node, move.part, placement.piece)) continue;
            given_[used.node] = placement.node;
            bits::add(taken_.data(), placement.node);
            return true;
        }
        return false;
    }

    bool suits(int node, const Part& part, int piece) const {
        const uint64_t* row = shapes_.boundary(shapes_[part.shape], piece);
        for (uint64_t slots = part.slots; slots; slots &= slots - 1)
            if (int32_t(*row++) != given_[host_.tree.separator(node)[bits::lowest(slots)]])
                return false;
        for (const uint64_t taken : taken_)
            if (*row++ & taken) return false;
        return true;
    }

    NiceHost& host_;
    const std::vector<UsedNode>& used_;
    const Shapes& shapes_;
    std::vector<int32_t> given_;  // the pattern node of each used host node
    std::vector<uint64_t> taken_;
    std::vector<size_t> tried_;
};

}  // namespace mp
