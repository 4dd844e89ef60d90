"""Counts by visiting the occurrences, in cysrc/counting/enumeration.hpp."""

from contextlib import closing

from motifplug._motifs.kinded_graph import STEPS_PER_TASK, Count, Totals
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import UNLIMITED, Engine, Estimate, Turn

# Every shard reads the whole graph once, so a large graph gets fewer.
_LEAST_SHARDS, _MOST_SHARDS, _MOST_ITEMS_READ = 8, 128, 4 * 10**7
# For the same reason, a count that takes only so many passes over the graph is not shared out.
_PASSES_ALONE = 24


class Enumeration(Engine[Count, Totals]):
    """It cannot resume, so it does not try again with as few steps as were too few before."""

    name = "search"
    _too_few = 0

    def estimate(self) -> Estimate:
        graph = self.question.graph
        memory = (48 + 4 * self.question.size) * graph.node_count + 4 * graph.arc_count
        return Estimate(memory=memory, note="the time grows with the count")

    def advance(self, steps: int) -> Turn[Totals]:
        count, run = self.question, self.run
        items = count.graph.node_count + count.graph.arc_count
        alone = max(STEPS_PER_TASK, _PASSES_ALONE * items) if steps == UNLIMITED else steps
        if alone > self._too_few:
            if totals := native.enumerate_sets(count, 0, 1, alone, run.control):
                yield totals
                return True
            self._too_few = alone
        if steps < UNLIMITED:
            return False
        shards = max(_LEAST_SHARDS, min(_MOST_SHARDS, _MOST_ITEMS_READ // items))
        run.stage("counting", shards)
        parts = []
        with closing(run.map(_count_shard, (count, shards), range(shards))) as answers:
            for part in answers:
                parts.append(part)
                run.advance()
        if count.nodes is None:
            yield [[sum(column) for column in zip(*(row for [row] in parts), strict=True)]]
        else:
            yield [parts[i % shards][i // shards] for i in range(len(count.nodes))]
        return True


def _count_shard(shared: tuple[Count, int], shard: int, control: Control) -> Totals:
    count, shards = shared
    totals = native.enumerate_sets(count, shard, shards, None, control)
    assert totals is not None
    return totals
