// Counts what a growing copy shares with earlier witnesses, so that `max_overlap` prunes a search.
#pragma once

#include <cstdint>
#include <vector>

namespace mp {

class OverlapGuard {
public:
    // From now on a copy may share at most `most` nodes with these. `in_use(v)` tells which
    // of them have been entered and not yet left.
    template <class InUse>
    void avoid(const std::vector<int32_t>& nodes, int32_t most, int32_t n, InUse in_use) {
        witnesses_at_.resize(n);
        int32_t room = most;
        for (const int32_t v : nodes) {
            witnesses_at_[v].push_back(int32_t(room_.size()));
            room -= in_use(v);
        }
        room_.push_back(room);
        exceeded_ += room < 0;
    }

    bool exceeded() const { return exceeded_ > 0; }

    // Returns the work done.
    size_t enter(int32_t v) {
        if (room_.empty()) return 0;
        for (const int32_t w : witnesses_at_[v]) exceeded_ += --room_[w] == -1;
        return witnesses_at_[v].size();
    }

    void leave(int32_t v) {
        if (room_.empty()) return;
        for (const int32_t w : witnesses_at_[v]) exceeded_ -= ++room_[w] == 0;
    }

private:
    std::vector<std::vector<int32_t>> witnesses_at_;
    std::vector<int32_t> room_;
    int64_t exceeded_ = 0;
};

}  // namespace mp
