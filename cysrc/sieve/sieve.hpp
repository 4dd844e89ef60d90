// One run of the motif sieve, spread over threads. Sums in the field are exact, so the bytes do
// not depend on the threads, the kernel or how the blocks are divided.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "field/dispatch.hpp"
#include "runtime/parallel.hpp"
#include "sieve/block.hpp"

namespace mp {

class Sieve {
public:
    Sieve(SieveQuery query, int kernel)
        : query_(std::move(query)),
          kernel_(kernel),
          chunks_(query_.graph),
          labels_(query_),
          leaves_(query_) {}

    // F_k(u) is kept in parts, by the pass that completes the tree: part i has the trees of depth
    // at most i + 2.
    int parts() const { return query_.passes() - 1; }

    // Adds to sums[part][u] its value over the subsets of the blocks from `first` to `last`.
    void evaluate(uint64_t seed, uint8_t z, uint64_t first, uint64_t last, int threads,
                  Control& control, uint8_t* sums) {
        const int team = std::max(1, std::min(threads, int(chunks_.count() / kChunksPerThread)));
        draw(seed, z, team, control);
        const uint64_t blocks = last - first, chunks = chunks_.count();
        const int separate = int(std::min({uint64_t(threads), blocks,
                                           chunks * blocks / kChunksPerThread,
                                           kMostCopiedChunks / chunks}));
        if (separate > team) {
            split_by_blocks(first, last, separate, control, sums);
        } else {
            split_by_nodes(first, last, team, control, sums);
        }
    }

private:
    // Fewer chunks than this per thread and pass, and the threads mostly wait for each other.
    static constexpr size_t kChunksPerThread = 16;
    // Threads get tables of their own only while all those together stay small.
    static constexpr uint64_t kMostCopiedChunks = 2048;

    void draw(uint64_t seed, uint8_t z, int threads, Control& control) {
        if (drawn_ == std::pair(seed, z)) return;
        drawn_.reset();
        labels_.begin(Random(seed).next(), Powers(z));
        parallel_for(threads, chunks_.count(), control, [&](size_t chunk, int) {
            labels_.draw(chunks_.first(chunk), chunks_.last(chunk));
        });
        parallel_for(threads, chunks_.count(), control, [&](size_t chunk, int) {
            with_lanes(kernel_, [&](auto lanes) {
                using L = typename decltype(lanes)::Fastest;
                leaves_.draw<L>(chunks_.first(chunk), chunks_.last(chunk), labels_);
            });
        });
        drawn_ = {seed, z};
    }

    void make_tables(size_t count) {
        while (tables_.size() < count) {
            tables_.push_back(std::make_unique<BlockTables>(query_, chunks_, labels_, leaves_));
        }
    }

    void run_pass(BlockTables& tables, int s, uint64_t block, size_t chunk, uint8_t* sums) const {
        with_lanes(kernel_, [&](auto lanes) {
            tables.pass<typename decltype(lanes)::Fastest>(s, block, chunk, sums);
        });
    }

    void split_by_blocks(uint64_t first, uint64_t last, int threads, Control& control,
                         uint8_t* sums) {
        make_tables(threads);
        const size_t size = size_t(parts()) * query_.graph.nodes;
        std::vector<std::vector<uint8_t>> own_sums(threads, std::vector<uint8_t>(size));
        parallel_for(threads, last - first, control, [&](size_t block, int worker) {
            for (int s = 1; s <= query_.passes(); ++s) {
                control.poll();
                for (size_t chunk = 0; chunk < chunks_.count(); ++chunk) {
                    run_pass(*tables_[worker], s, first + block, chunk, own_sums[worker].data());
                }
            }
            control.advance(1);
        });
        for (const auto& own : own_sums) {
            for (size_t i = 0; i < size; ++i) sums[i] ^= own[i];
        }
    }

    // Tasks are handed out in order, so one may start as soon as all those of earlier passes are
    // done. Passes are too short to put a thread to sleep between them.
    void split_by_nodes(uint64_t first, uint64_t last, int threads, Control& control,
                        uint8_t* sums) {
        make_tables(1);
        const size_t chunks = chunks_.count(), per_block = chunks * query_.passes();
        std::atomic<size_t> finished{0};
        parallel_for(threads, per_block * (last - first), control, [&](size_t task, int) {
            const size_t chunk = task % chunks;
            while (finished.load(std::memory_order_acquire) < task - chunk) {
                control.poll();
                std::this_thread::yield();
            }
            const int s = int(1 + task % per_block / chunks);
            run_pass(*tables_[0], s, first + task / per_block, chunk, sums);
            const size_t done = finished.fetch_add(1, std::memory_order_release) + 1;
            if (done % per_block == 0) control.advance(1);
        });
    }

    const SieveQuery query_;
    const int kernel_;
    const Chunks chunks_;
    Labels labels_;
    Leaves leaves_;
    std::optional<std::pair<uint64_t, uint8_t>> drawn_;  // the seed and z of those two
    std::vector<std::unique_ptr<BlockTables>> tables_;
};

}  // namespace mp
