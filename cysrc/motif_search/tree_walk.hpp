// Depth-first walk over node sets, without recursion, that can pause and go on.
//
// A branch is a list of options. Its child i takes option i and rules out those before it, and a
// last child may rule out them all. So the children split the node sets, and none is seen twice.
#pragma once

#include "motif_search/partial.hpp"

namespace mp::motif {

struct Branch {
    Nodes options;
    Nodes ruled_out;  // in every child
    bool may_take_none = false;
    bool fills_a_slot = false;  // one of the options takes a role, whichever roles are cheapest
};

enum class Outcome { FOUND, FINISHED, PAUSED };

class TreeWalk {
public:
    explicit TreeWalk(Partial& partial) : partial_(partial) {}

    void descend(const Branch& branch) {
        const std::size_t first = options_.size();
        for (const Node node : branch.ruled_out) partial_.exclude(node), options_.push_back(node);
        frames_.push_back({first, options_.size(), branch.may_take_none, false});
        options_.insert(options_.end(), branch.options.begin(), branch.options.end());
    }

    // Moves the partial solution to the next node of the tree. False when there is none.
    bool advance() {
        if (at_root_) return at_root_ = false, true;
        for (; !frames_.empty(); leave()) {
            Frame& frame = frames_.back();
            if (frame.holds_option) {
                partial_.pop();
                partial_.exclude(options_[frame.next - 1]);
            }
            frame.holds_option = frame.next < options_.size();
            if (frame.holds_option) return partial_.push(options_[frame.next++]), true;
            if (frame.may_take_none) return frame.may_take_none = false, true;
        }
        return false;
    }

    // Goes back to the root. The options that were exhausted there stay ruled out.
    void restart() {
        const std::size_t known = refuted_.size();
        for (const Frame& frame : frames_) {
            refuted_.insert(refuted_.end(), options_.begin() + frame.first,
                            options_.begin() + frame.next - frame.holds_option);
            if (frame.holds_option) break;
        }
        unwind();
        for (std::size_t i = known; i < refuted_.size(); ++i) partial_.exclude(refuted_[i]);
    }

    // Goes back to the root and forgets everything.
    void reset() {
        unwind();
        for (const Node node : refuted_) partial_.readmit(node);
        refuted_.clear();
    }

private:
    struct Frame {
        std::size_t first, next;
        bool may_take_none, holds_option;
    };

    void leave() {
        const Frame& frame = frames_.back();
        if (frame.holds_option) partial_.pop();
        for (std::size_t i = frame.first; i < frame.next; ++i) partial_.readmit(options_[i]);
        options_.resize(frame.first);
        frames_.pop_back();
    }

    void unwind() {
        while (!frames_.empty()) leave();
        at_root_ = true;
    }

    Partial& partial_;
    std::vector<Frame> frames_;
    Nodes options_, refuted_;
    bool at_root_ = true;
};

}  // namespace mp::motif
