// The subsets of up to about 20 colors, numbered within each size.
#pragma once

#include <cstdint>
#include <vector>

namespace mp {

struct ColorSets {
    std::vector<std::vector<uint32_t>> of_size;
    std::vector<uint32_t> rank;  // of_size[|S|][rank[S]] == S

    explicit ColorSets(int32_t colors = 0) : of_size(colors + 1), rank(size_t{1} << colors) {
        for (uint32_t set = 0; set < rank.size(); ++set) {
            auto& peers = of_size[__builtin_popcount(set)];
            rank[set] = uint32_t(peers.size());
            peers.push_back(set);
        }
    }
};

}  // namespace mp
