// One run of the motif sieve, spread over threads. Sums in the field are exact, so the bytes do
// not depend on the threads, the kernel or how the blocks are divided.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "include/dispatch.hpp"
#include "include/parallel.hpp"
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
        const uint64_t blocks = last - first, chunks = chunks_.count();
        const int separate = int(std::min({uint64_t(threads), blocks,
                                           chunks * blocks / kChunksPerThread,
                                           kMostCopiedChunks / chunks}));
        const size_t drawing = drawn_ == std::pair(seed, z) ? 0 : kDrawingStages;
        drawn_.reset();
        labels_.begin(Random(seed).next(), Powers(z));
        if (separate > team) {
            auto body = [&](size_t stage, size_t chunk) { draw(stage, chunk); };
            in_stages(drawing, team, control, body);
            split_by_blocks(first, last, separate, control, sums);
        } else {
            split_by_nodes(drawing, first, last, team, control, sums);
        }
        drawn_ = {seed, z};
    }

private:
    // Fewer chunks than this per thread and pass, and the threads mostly wait for each other.
    static constexpr size_t kChunksPerThread = 16;
    // Threads get tables of their own only while all those together stay small.
    static constexpr uint64_t kMostCopiedChunks = 2048;
    static constexpr size_t kMostSpan = 16;
    // The labels, and then the leaves.
    static constexpr size_t kDrawingStages = 2;

    void draw(size_t stage, size_t chunk) {
        const Node first = chunks_.first(chunk), last = chunks_.last(chunk);
        if (stage == 0) return labels_.draw(first, last);
        with_lanes(kernel_, [&](auto lanes) {
            leaves_.draw<typename decltype(lanes)::Fastest>(first, last, labels_);
        });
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

    void split_by_nodes(size_t drawing, uint64_t first, uint64_t last, int threads,
                        Control& control, uint8_t* sums) {
        make_tables(1);
        const size_t passes = query_.passes(), stages = drawing + passes * (last - first);
        in_stages(stages, threads, control, [&](size_t stage, size_t chunk) {
            if (stage < drawing) return draw(stage, chunk);
            const size_t s = 1 + (stage - drawing) % passes;
            run_pass(*tables_[0], int(s), first + (stage - drawing) / passes, chunk, sums);
            if (s == passes && chunk + 1 == chunks_.count()) control.advance(1);
        });
    }

    // Calls body(stage, chunk), finishing each stage before the next. Stages are too short to
    // start threads for each, or to put them to sleep in between.
    template <class Body>
    void in_stages(size_t stages, int threads, Control& control, Body body) const {
        const size_t chunks = chunks_.count();
        // A thread takes several chunks in a row, so that it streams through memory.
        const size_t span = std::clamp<size_t>(chunks / (threads * kChunksPerThread), 1, kMostSpan);
        const size_t tasks = (chunks + span - 1) / span;
        alignas(kLanes) std::atomic<size_t> finished{0};
        parallel_for(threads, stages * tasks, control, [&](size_t task, int) {
            const size_t place = task % tasks;
            while (finished.load(std::memory_order_acquire) < task - place) {
                control.poll();
                std::this_thread::yield();
            }
            const size_t end = std::min(chunks, (place + 1) * span);
            for (size_t chunk = place * span; chunk < end; ++chunk) body(task / tasks, chunk);
            finished.fetch_add(1, std::memory_order_release);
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
