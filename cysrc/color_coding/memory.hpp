// Tables that hold only reachable states learn their size as they grow, and are refused then.
#pragma once

#include <cstdio>
#include <string>

#include "include/control.hpp"

namespace mp {

struct MemoryShare {
    double limit = 0;  // for the whole query
    int copies = 1;    // how many threads hold such tables at once

    void require(double bytes, const char* what) const {
        if (bytes * copies <= limit) return;
        throw OverLimit(std::string(what) + " would need about " + format(bytes * copies) +
                        " of memory or more, and the limit is " + format(limit) +
                        " (MOTIFPLUG_MEMORY sets it); use method='search' or method='sieve', whose"
                        " memory does not grow with the motif" +
                        (copies > 1 ? ", or threads=1" : ""));
    }

private:
    static std::string format(double bytes) {
        const char* unit = "KMGT";
        for (bytes /= 1024; bytes >= 1024 && unit[1]; bytes /= 1024) ++unit;
        char text[32];
        std::snprintf(text, sizeof text, "%.4g %cB", bytes, *unit);
        return text;
    }
};

}  // namespace mp
