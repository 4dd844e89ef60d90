// Find-tree, the asymmetric divide-and-color of Cohen, Fomin, Gutin, Kim, Saurabh and Yeo.
//
// A call returns X_t: the host nodes that play t in a copy of a piece of the pattern. Nodes in L
// have their own disjoint sets X_u; the w others share a region of the host.
//   w <= 1    one pass over the piece, from its leaves to t
//   else      repeat: color the region white and black, find X_v in the white piece, put the
//             splitting vertex v in L, and add X_t of the black piece to the answer
// Bit j of every word is its own repetition of the outermost loop. The splits do not depend on
// the host, so motifplug/_trees/splitting.py plans them once. Time O*(5.704^w), memory O(k n).
#pragma once

#include <algorithm>
#include <memory>

#include "color_coding/family.hpp"
#include "include/control.hpp"
#include "include/random.hpp"
#include "tree_search/instance.hpp"

namespace mp {

struct FindTreeCall {
    int32_t target = 0, weight = 0;
    // If weight <= 1: the node outside L or -1, and (child, parent, against) from the leaves up.
    int32_t free_node = -1;
    std::vector<int32_t> joins;
    // Otherwise: the two calls, and the chance of white in sixteenths.
    int32_t white = -1, black = -1, sixteenths = 8;
    uint64_t repetitions = 0;
};

class FindTree {
public:
    // The last call is the outermost. With `exact`, universal sets replace the random colors.
    FindTree(const TreeInstance& instance, const uint8_t* contested,
             std::vector<FindTreeCall> calls, bool exact, Control& control)
        : instance_(instance),
          calls_(std::move(calls)),
          frames_(calls_.size()),
          sets_(instance.k),
          scratch_(instance.k),
          point_(instance.n, -1) {
        Pacer pacer(control);
        candidates_ = instance.candidates_by_node(pacer);
        for (const int32_t v : instance.candidates(contested, pacer)) point_[v] = points_++;
        everything_.assign(instance.n, ~uint64_t{0});
        std::fill(sets_.begin(), sets_.end(), everything_.data());
        labels_.resize(points_);
        for (size_t c = 0; c < calls_.size(); ++c) {
            if (!exact || calls_[c].weight < 2) continue;
            frames_[c].family =
                build_family(FamilyKind::universal, points_, calls_[c].weight, control);
            calls_[c].repetitions = frames_[c].family->size();
        }
    }

    // Marks X_t in `hits`, from the outermost repetitions 64 first, ... 64 (first + count) - 1.
    void run(uint64_t first, uint64_t count, uint64_t seed, uint8_t* hits, Control& control) {
        Pacer pacer(control);
        Random random(seed, first);
        pacer_ = &pacer;
        random_ = &random;
        const int32_t top = int32_t(calls_.size()) - 1;
        Frame& frame = frames_[top];
        if (calls_[top].weight < 2) {
            find(top, everything_.data());
        } else {
            frame.answer.assign(instance_.n, 0);
            for (uint64_t batch = first; batch < first + count; ++batch) {
                frame.family ? color_lanes(frame, 64 * batch) : color_at_random(top);
                repeat_once(top, everything_.data());
            }
        }
        for (int32_t v = 0; v < instance_.n; ++v) hits[v] |= frame.answer[v] != 0;
    }

private:
    using Words = std::vector<uint64_t>;
    struct Frame {
        Words answer, region;  // `region` holds first the colors, then each side in turn
        std::shared_ptr<const Family> family;
        std::vector<uint8_t> members;  // the whole family, while that is small
    };

    // Returns whether the answer has any node in any lane.
    bool find(int32_t c, const uint64_t* region) {
        if (calls_[c].weight < 2) return join_piece(c, region);
        Frame& frame = frames_[c];
        frame.answer.assign(instance_.n, 0);
        bool any = false;
        for (uint64_t i = 0; i < calls_[c].repetitions; ++i) {
            frame.family ? color_alike(frame, i) : color_at_random(c);
            any |= repeat_once(c, region);
        }
        return any;
    }

    bool repeat_once(int32_t c, const uint64_t* region) {
        const FindTreeCall& call = calls_[c];
        const size_t n = instance_.n;
        uint64_t* side = frames_[c].region.data();
        pacer_->step(4 * n);
        for (size_t v = 0; v < n; ++v) side[v] &= region[v];
        if (!find(call.white, side)) return false;
        for (size_t v = 0; v < n; ++v) side[v] ^= region[v];
        const int32_t splitting = calls_[call.white].target;
        const uint64_t* before = std::exchange(sets_[splitting], frames_[call.white].answer.data());
        const bool any = find(call.black, side);
        sets_[splitting] = before;
        uint64_t* answer = frames_[c].answer.data();
        const uint64_t* more = frames_[call.black].answer.data();
        for (size_t v = 0; any && v < n; ++v) answer[v] |= more[v];
        return any;
    }

    // Each bit of the chance costs one random word.
    void color_at_random(int32_t c) {
        const int32_t chance = calls_[c].sixteenths;
        Words& colors = frames_[c].region;
        colors.assign(instance_.n, 0);
        Random random = *random_;  // a local copy stays in registers
        for (int32_t bit = __builtin_ctz(chance); bit < 4; ++bit) {
            if (chance >> bit & 1)
                for (uint64_t& word : colors) word |= random.next();
            else
                for (uint64_t& word : colors) word &= random.next();
        }
        *random_ = random;
    }

    // One member of the universal set in each lane.
    void color_lanes(Frame& frame, uint64_t first) {
        frame.region.assign(instance_.n, 0);
        for (uint64_t lane = 0; lane < 64 && first + lane < frame.family->size(); ++lane) {
            frame.family->fill(first + lane, labels_.data());
            for (int32_t v = 0; v < instance_.n; ++v)
                if (point_[v] >= 0) frame.region[v] |= uint64_t{labels_[point_[v]]} << lane;
            pacer_->step(instance_.n);
        }
    }

    // The same member in every lane.
    void color_alike(Frame& frame, uint64_t index) {
        constexpr uint64_t most_bytes_kept = 1 << 20;
        const uint8_t* labels = labels_.data();
        if (frame.members.size() > index * points_) {
            labels = frame.members.data() + index * points_;
        } else {
            frame.family->fill(index, labels_.data());
            if (frame.family->size() * points_ <= most_bytes_kept)
                frame.members.insert(frame.members.end(), labels_.begin(), labels_.end());
        }
        frame.region.resize(instance_.n);
        for (int32_t v = 0; v < instance_.n; ++v)
            frame.region[v] = point_[v] < 0 ? 0 : -uint64_t{labels[point_[v]]};
    }

    // X_p becomes the part of X_p with a neighbor in the X of each child.
    bool join_piece(int32_t c, const uint64_t* region) {
        const FindTreeCall& call = calls_[c];
        const auto load = [&](int32_t p) {
            const uint64_t* set = p == call.free_node ? region : sets_[p];
            scratch_[p].resize(instance_.n);  // stays zero outside the candidates
            uint64_t* words = scratch_[p].data();
            for (const int32_t v : candidates_[p]) words[v] = set[v];
        };
        load(call.target);
        for (size_t j = 0; j < call.joins.size(); j += 3) load(call.joins[j]);
        for (size_t j = 0; j < call.joins.size(); j += 3)
            if (!join(call.joins[j], call.joins[j + 1], instance_.down(call.joins[j + 2])))
                return false;
        frames_[c].answer = scratch_[call.target];
        return true;
    }

    bool join(int32_t child, int32_t parent, const Csr& arcs) {
        const uint64_t* below = scratch_[child].data();
        uint64_t* above = scratch_[parent].data();
        uint64_t any = 0;
        for (const int32_t v : candidates_[parent]) {
            uint64_t missing = above[v];
            const int32_t *u = arcs.neighbors + arcs.offsets[v],
                          *end = arcs.neighbors + arcs.offsets[v + 1];
            for (; u != end; ++u) missing &= ~below[*u];
            any |= above[v] ^= missing;
        }
        pacer_->step(instance_.n + arcs.offsets[instance_.n]);
        return any != 0;
    }

    const TreeInstance& instance_;
    std::vector<FindTreeCall> calls_;
    std::vector<Frame> frames_;
    std::vector<const uint64_t*> sets_;  // X_u for u in L, before the cut to its candidates
    std::vector<Words> scratch_;
    std::vector<std::vector<int32_t>> candidates_;
    std::vector<int32_t> point_;  // the contested host nodes, numbered for the universal sets
    int32_t points_ = 0;
    Words everything_;
    std::vector<uint8_t> labels_;
    Pacer* pacer_ = nullptr;
    Random* random_ = nullptr;
};

}  // namespace mp
