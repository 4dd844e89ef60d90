// A view of motifplug._motifs.slot_classes.SlotClasses, which owns the memory.
#pragma once

#include <cstdint>

namespace mp {

// Interchangeable slots form a class. Node u may fill the classes `options[offsets[u]]` up to
// `options[offsets[u + 1]]`, at the prices in `costs`.
struct SlotClasses {
    int32_t count = 0;
    const int32_t* capacities = nullptr;
    const int64_t* offsets = nullptr;
    const int32_t* options = nullptr;
    const double* costs = nullptr;
};

}  // namespace mp
