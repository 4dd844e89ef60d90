// Threads live for one call only, so nothing is left over to break a fork.
#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "include/control.hpp"

namespace mp {

// Calls body(task, worker) for each task below `count`, handing tasks out in order. `worker` is
// below `threads`. The first exception ends the hand-out and is thrown again here.
template <class Body>
void parallel_for(int threads, size_t count, Control& control, Body&& body) {
    std::atomic<size_t> next{0};
    std::mutex mutex;
    std::condition_variable helper_finished;
    std::exception_ptr failure;
    size_t finished = 0;

    auto attempt = [&](auto&& action) {
        try {
            action();
        } catch (...) {
            next = count;
            std::lock_guard<std::mutex> lock(mutex);
            if (!failure) failure = std::current_exception();
        }
    };
    auto work = [&](int worker) {
        attempt([&] {
            for (size_t task; (task = next++) < count;) {
                control.poll();
                body(task, worker);
            }
        });
    };

    std::vector<std::thread> helpers;
    const int workers = int(std::min<size_t>(std::max(threads, 1), count));
    helpers.reserve(workers);
    try {
        for (int worker = 1; worker < workers; ++worker) {
            helpers.emplace_back([&, worker] {
                work(worker);
                std::lock_guard<std::mutex> lock(mutex);
                ++finished;
                helper_finished.notify_one();
            });
        }
    } catch (const std::exception&) {
        // The system refused a thread: those that started share its tasks.
    }
    work(0);

    // Only this thread can see Ctrl-C, so it polls while it waits.
    auto all_finished = [&] {
        std::unique_lock<std::mutex> lock(mutex);
        return helper_finished.wait_for(lock, std::chrono::milliseconds(20),
                                        [&] { return finished == helpers.size(); });
    };
    while (!all_finished()) attempt([&] { control.poll(); });
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

// The same for Cython, which has no closures without the GIL.
template <class Shared>
void parallel_for(int threads, size_t count, Control& control,
                  void (*body)(Shared*, size_t, int), Shared* shared) {
    parallel_for(threads, count, control,
                 [=](size_t task, int worker) { body(shared, task, worker); });
}

}  // namespace mp
