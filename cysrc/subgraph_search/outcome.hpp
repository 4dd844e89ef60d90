// What the resumable engines have in common.
#pragma once

namespace mp {

// Why an engine came back. After PAUSED or BATCH_FULL it can go on.
enum Outcome : int { PAUSED = 0, FINISHED = 1, BATCH_FULL = 2, TOO_LARGE = 3 };

}  // namespace mp
