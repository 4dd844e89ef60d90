// One run of the motif sieve, spread over threads. Sums in the field are exact, so the bytes do
// not depend on the threads, the kernel or how the blocks are divided.
#pragma once

#include <atomic>
#include <memory>
#include <thread>
#include <vector>

#include "field/dispatch.hpp"
#include "runtime/parallel.hpp"
#include "sieve/block.hpp"

namespace mp {

class Sieve {
public:
    Sieve(SieveQuery query, int kernel)
        : query_(std::move(query)), kernel_(kernel), chunks_(query_.graph), labels_(query_), leaves_(query_) {}



    // Adds to sums[u] the value of F_k(u) over the subsets of the blocks from `first` to `last`.
    void evaluate(uint64_t seed, uint8_t z, uint64_t first, uint64_t last, int threads, Control& control, uint8_t* sums) {
        const int team = std::max(1, std::min(threads, int(chunks_.count() / kChunksPerThread)));
        draw(seed, Powers(z), team, control);
        const uint64_t work = chunks_.count() * (last - first);
        const int separate = int(std::min({uint64_t(threads), last - first, work / kChunksPerThread, kMostCopiedChunks / chunks_.count()}));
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

    void draw(uint64_t seed, const Powers& z, int threads, Control& control) {
        labels_.begin(Random(seed).next(), z);
        parallel_for(threads, chunks_.count(), control, [&](size_t chunk, int) {
            labels_.draw(chunks_.first(chunk), chunks_.last(chunk));
        });
        parallel_for(threads, chunks_.count(), control, [&](size_t chunk, int) {
            with_lanes(kernel_, [&](auto lanes) {
                leaves_.draw<decltype(lanes)>(chunks_.first(chunk), chunks_.last(chunk), Random(seed, 1 + chunk), labels_, z);
            });
        });
    }

    void make_tables(size_t count) {
        while (tables_.size() < count) {
            tables_.push_back(std::make_unique<BlockTables>(query_, chunks_, labels_, leaves_));
        }
    }

    void run_pass(BlockTables& tables, int s, uint64_t block, size_t chunk, uint8_t* sums) const {
        with_lanes(kernel_, [&](auto lanes) { tables.pass<decltype(lanes)>(s, block, chunk, sums); });
    }

    void split_by_blocks(uint64_t first, uint64_t last, int threads, Control& control, uint8_t* sums) {
        make_tables(threads);
        std::vector<std::vector<uint8_t>> own_sums(threads, std::vector<uint8_t>(query_.graph.nodes));
        parallel_for(threads, last - first, control, [&](size_t block, int worker) {
            for (int s = 1; s <= BlockTables::passes(query_); ++s) {
                control.poll();
                for (size_t chunk = 0; chunk < chunks_.count(); ++chunk) {
                    run_pass(*tables_[worker], s, first + block, chunk, own_sums[worker].data());
                }
            }
            control.advance(1);
        });
        for (const auto& part : own_sums) {
            for (Node u = 0; u < query_.graph.nodes; ++u) sums[u] ^= part[u];
        }
    }

    // Tasks are handed out in order, so one may start as soon as all those of earlier passes are
    // done. Passes are too short to put a thread to sleep between them.
    void split_by_nodes(uint64_t first, uint64_t last, int threads, Control& control, uint8_t* sums) {
        make_tables(1);
        const size_t chunks = chunks_.count(), per_block = chunks * BlockTables::passes(query_);
        std::atomic<size_t> finished{0};
        parallel_for(threads, per_block * (last - first), control, [&](size_t task, int) {
            const size_t chunk = task % chunks;
            while (finished.load(std::memory_order_acquire) < task - chunk) {
                control.poll();
                std::this_thread::yield();
            }
            run_pass(*tables_[0], int(1 + task % per_block / chunks), first + task / per_block, chunk, sums);
            if ((finished.fetch_add(1, std::memory_order_release) + 1) % per_block == 0) control.advance(1);
        });
    }

    const SieveQuery query_;
    const int kernel_;
    const Chunks chunks_;
    Labels labels_;
    Leaves leaves_;
    std::vector<std::unique_ptr<BlockTables>> tables_;
};

}  // namespace mp
