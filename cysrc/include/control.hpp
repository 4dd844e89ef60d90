// How native loops learn of a deadline, a cancellation or Ctrl-C, and how they report progress.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <thread>

namespace mp {

// Unwinds an engine that must stop. `host` is the Python object behind the Control.
struct Stopped {
    void* host;
};

// Reaches Python as a LimitError with this message.
struct OverLimit : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Cython has no `throw`, and catches only around the call of an extern function.
[[noreturn]] inline void over_limit(const char* message) { throw OverLimit(message); }

template <class Engine, class... Arguments>
void guarded(Engine engine, Arguments&&... arguments) {
    engine(arguments...);
}

class Control {
public:
    // Takes the GIL to handle signals and draw progress. Returns true to stop.
    using HostPoll = bool (*)(void*);

    void start(double seconds, const Control* parent, HostPoll host_poll, void* host) {
        deadline_ = now() + seconds;
        next_host_poll_ = now() + HOST_POLL_SECONDS;
        parent_ = parent;
        host_poll_ = host_poll;
        host_ = host;
    }

    // Reads the clock, so hot loops go through a Pacer.
    void poll() {
        if (host_poll_ && std::this_thread::get_id() == owner_ && now() >= next_host_poll_) {
            if (host_poll_(host_)) cancel();
            next_host_poll_ = now() + HOST_POLL_SECONDS;
        }
        if (stopped()) throw Stopped{host_};
    }

    bool stopped() const { return seconds_left() <= 0; }

    double seconds_left() const {
        if (cancelled_.load(std::memory_order_relaxed)) return 0;
        const double own = deadline_ - now();
        return parent_ ? std::min(own, parent_->seconds_left()) : own;
    }

    void cancel() { cancelled_ = true; }

    // Counts finished units of the current stage of the progress bar. Any thread may call it.
    void advance(uint64_t units) { done_.fetch_add(units, std::memory_order_relaxed); }
    uint64_t done() const { return done_; }
    void restart_count() { done_ = 0; }

private:
    static constexpr double HOST_POLL_SECONDS = 0.04;

    static double now() {
        using namespace std::chrono;
        return duration<double>(steady_clock::now().time_since_epoch()).count();
    }

    double deadline_ = std::numeric_limits<double>::infinity();
    double next_host_poll_ = 0;
    const Control* parent_ = nullptr;
    HostPoll host_poll_ = nullptr;
    void* host_ = nullptr;
    std::thread::id owner_ = std::this_thread::get_id();
    std::atomic<bool> cancelled_{false};
    std::atomic<uint64_t> done_{0};
};

// One per thread. A unit of work is an operation of up to about a microsecond.
class Pacer {
public:
    Pacer() = default;  // Cython declares a variable before it assigns it
    explicit Pacer(Control& control) : control_(&control) {}

    void step(uint64_t work = 1) {
        steps_ += work;
        if (steps_ >= next_poll_) {
            next_poll_ = steps_ + STEPS_PER_POLL;
            control_->poll();
        }
    }

    // The work so far: a budget in steps gives the same answer on every machine.
    uint64_t steps() const { return steps_; }

private:
    static constexpr uint64_t STEPS_PER_POLL = 1 << 13;

    Control* control_ = nullptr;
    uint64_t steps_ = 0;
    uint64_t next_poll_ = STEPS_PER_POLL;
};

}  // namespace mp
