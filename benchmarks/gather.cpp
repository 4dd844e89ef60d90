// Times the sieve's passes on one block, beside bare reads of a table of the same size.
// Arguments: nodes, k, kernel. Prints one "name value" a line; times are in seconds.
#include <chrono>
#include <iostream>
#include <string>

#include "include/dispatch.hpp"
#include "graph/adjacency.hpp"
#include "sieve/block.hpp"

using namespace mp;

constexpr int kDegree = 20, kRepeats = 5;

template <class Work>
double seconds_of(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The best time per line for adding up the lines at `places`, and nothing else.
double bare_read(int kernel, size_t lines, const std::vector<Node>& places) {
    constexpr size_t kAhead = LiveArcs::kLookAhead;
    const Buffer<Line> table(lines);
    std::fill_n(table.data(), lines, Line{{1}});
    double best = 1e9;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
        best = std::min(best, seconds_of([&] {
            with_lanes(kernel, [&](auto lanes) {
                using L = decltype(lanes);
                auto sum = L::zero();
                for (size_t i = 0; i + kAhead < places.size(); ++i) {
                    __builtin_prefetch(&table[places[i + kAhead]]);
                    sum = L::add(sum, L::load(table[places[i]].lane));
                }
                L::store(table[0].lane, sum);
            });
        }));
    }
    return best / places.size();
}

int main(int, char** arguments) {
    const Node nodes = std::stoi(arguments[1]);
    const int k = std::stoi(arguments[2]), kernel = std::stoi(arguments[3]);
    Random random(1);
    Control control;

    std::vector<Node> ends(size_t(nodes) * kDegree), neighbors(ends.size());
    for (Node& end : ends) end = Node(random.below(nodes));
    std::vector<Arc> offsets(nodes + 1);
    const Arc edges = ends.size() / 2;
    build_rows({edges, ends.data(), ends.data() + edges, nullptr}, true,
               {nodes, offsets.data(), neighbors.data(), nullptr}, control);
    std::vector<uint64_t> slots(nodes);
    for (uint64_t& slot : slots) slot = uint64_t(1) << random.below(k);

    SieveQuery query;
    query.graph = {nodes, offsets.data(), neighbors.data(), nullptr};
    query.slots = slots.data();
    query.slot_count = query.fill = k;
    const Chunks chunks(query.graph);
    Labels labels(query);
    Leaves leaves(query);
    BlockTables tables(query, chunks, labels, leaves);
    labels.begin(1, Powers());
    labels.draw(0, nodes);
    with_lanes(kernel, [&](auto lanes) {
        leaves.draw<typename decltype(lanes)::Fastest>(0, nodes, labels);
    });

    // The last block has every label, so an arc is left out only if its ends share theirs.
    std::vector<double> best(query.passes() + 1, 1e9);
    std::vector<uint8_t> sums(size_t(query.passes()) * nodes);
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
        for (int s = 1; s <= query.passes(); ++s) {
            best[s] = std::min(best[s], seconds_of([&] {
                for (size_t chunk = 0; chunk < chunks.count(); ++chunk) {
                    with_lanes(kernel, [&](auto lanes) {
                        using L = typename decltype(lanes)::Fastest;
                        tables.pass<L>(s, query.blocks() - 1, chunk, sums.data());
                    });
                }
            }));
        }
    }
    size_t arcs = 0;
    for (Node u = 0; u < nodes; ++u) {
        for (Node v : query.graph.around(u)) arcs += slots[u] != slots[v];
    }
    for (int s = 1; s <= query.passes(); ++s) std::cout << s << ' ' << best[s] / arcs << '\n';

    std::cout << "random " << bare_read(kernel, nodes, ends) << '\n';
    std::vector<Node> in_order(size_t(1) << 23);
    for (size_t i = 0; i < in_order.size(); ++i) in_order[i] = Node(i);
    std::cout << "stream " << bare_read(kernel, in_order.size(), in_order) << '\n';
}
