// Sorts the C++ exception in flight into the kinds that Python tells apart.
#pragma once

#include <new>
#include <string>

#include "include/control.hpp"

namespace mp {

enum FailureKind { kStopped, kOverLimit, kOutOfMemory, kBug };

struct Failure {
    FailureKind kind;
    void* host;
    std::string message;
};

inline Failure current_failure() {
    try {
        throw;
    } catch (const Stopped& stopped) {
        return {kStopped, stopped.host, {}};
    } catch (const OverLimit& error) {
        return {kOverLimit, nullptr, error.what()};
    } catch (const std::bad_alloc&) {
        return {kOutOfMemory, nullptr, {}};
    } catch (const std::length_error&) {
        return {kOutOfMemory, nullptr, {}};
    } catch (const std::exception& error) {
        return {kBug, nullptr, error.what()};
    } catch (...) {
        return {kBug, nullptr, "unknown"};
    }
}

}  // namespace mp
