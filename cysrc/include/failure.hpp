// Sorts the C++ exception in flight into the kinds that Python tells apart.
#pragma once

#include <new>
#include <string>

#include "include/control.hpp"

namespace mp {

enum FailureKind { STOPPED, OVER_LIMIT, OUT_OF_MEMORY, BUG };

struct Failure {
    FailureKind kind;
    void* host;
    std::string message;
};

inline Failure current_failure() {
    try {
        throw;
    } catch (const Stopped& stopped) {
        return {STOPPED, stopped.host, {}};
    } catch (const OverLimit& error) {
        return {OVER_LIMIT, nullptr, error.what()};
    } catch (const std::bad_alloc&) {
        return {OUT_OF_MEMORY, nullptr, {}};
    } catch (const std::length_error&) {
        return {OUT_OF_MEMORY, nullptr, {}};
    } catch (const std::exception& error) {
        return {BUG, nullptr, error.what()};
    } catch (...) {
        return {BUG, nullptr, "unknown"};
    }
}

}  // namespace mp
