// Reachability and strong components of a digraph, without recursion.
#pragma once

#include <utility>
#include <vector>

#include "include/control.hpp"
#include "include/csr.hpp"

namespace mp {

// Walks depth first from `root` over the nodes not yet `seen`.
template <class Enter, class Finish>
void depth_first(const Csr& arcs, int32_t root, std::vector<uint8_t>& seen, Pacer& pacer,
                 Enter enter, Finish finish) {
    std::vector<std::pair<int32_t, int64_t>> stack{{root, arcs.offsets[root]}};
    seen[root] = 1;
    while (!stack.empty()) {
        pacer.step(1);
        const auto [u, a] = stack.back();
        if (a == arcs.offsets[u + 1]) {
            finish(u);
            stack.pop_back();
            continue;
        }
        ++stack.back().second;
        const int32_t v = arcs.neighbors[a];
        if (seen[v]) continue;
        seen[v] = 1;
        enter(u, v);
        stack.emplace_back(v, arcs.offsets[v]);
    }
}

// Kosaraju's two passes. Components are numbered so that arcs lead from lower to higher.
struct StrongComponents {
    std::vector<int32_t> of_node, member, size;  // `member` is one node of each component
    std::vector<uint8_t> is_source;

    StrongComponents(const Csr& forward, const Csr& backward, int32_t n, Pacer& pacer)
        : of_node(n) {
        const auto ignore = [](int32_t, int32_t) {};
        std::vector<uint8_t> seen(n, 0);
        std::vector<int32_t> finished;
        for (int32_t v = 0; v < n; ++v)
            if (!seen[v])
                depth_first(forward, v, seen, pacer, ignore,
                            [&](int32_t u) { finished.push_back(u); });
        seen.assign(n, 0);
        for (auto v = finished.rbegin(); v != finished.rend(); ++v) {
            if (seen[*v]) continue;
            member.push_back(*v);
            size.push_back(0);
            depth_first(backward, *v, seen, pacer, ignore, [&](int32_t u) {
                of_node[u] = int32_t(size.size()) - 1;
                ++size.back();
            });
        }
        is_source.assign(size.size(), 1);
        for (int32_t u = 0; u < n; ++u) {
            for (int64_t a = forward.offsets[u]; a < forward.offsets[u + 1]; ++a)
                if (of_node[forward.neighbors[a]] != of_node[u])
                    is_source[of_node[forward.neighbors[a]]] = 0;
            pacer.step(1 + forward.degree(u));
        }
    }
};

}  // namespace mp
