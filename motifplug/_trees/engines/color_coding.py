"""Random or perfect colorings, for the DP on trees in cysrc/color_coding."""

import math

from motifplug._native.color_coding.families import Family
from motifplug._native.color_coding.trees import color_coding
from motifplug._native.runtime.control import Control
from motifplug._runtime import families
from motifplug._runtime.repeats import repeats_for
from motifplug._trees.engines import decider
from motifplug._trees.engines.decider import LANES, Decider, colorful_chance, colorings_of
from motifplug._trees.problem import Flags


class ColorCoding(Decider):
    name = "color-coding"
    max_contested = 20

    def _plan(self) -> None:
        problem, colors = self.problem, self.problem.contested_count
        if self.is_certain and colors:
            self._trials = families.perfect_bound(len(problem.contested_hosts), colors)
            families.require_family(self._trials, "color coding")
        else:
            self._trials = repeats_for(self.miss, hit=colorful_chance(colors))
        words = (2**colors + problem.k) * (problem.forward.arc_count + colors * problem.n / 2)
        batch_seconds = 0.5e-9 * words + 4e-9 * LANES * problem.n + 5e-5
        self._per_task = LANES * max(1, int(decider.TASK_SECONDS / batch_seconds))
        self.seconds = batch_seconds * math.ceil(self._trials / LANES)
        tables = min(4 * math.comb(colors, colors // 2), 2 * 2**colors) + colors + problem.k
        self.memory = problem.n * (8 * tables + self._per_task) + 8 * 2**colors

    def _rounds(self, control: Control) -> int:
        if self.is_certain and self.problem.contested_count:
            self._trials = len(self._family(control))
        return math.ceil(self._trials / self._per_task)

    def _family(self, control: Control) -> Family:
        points = len(self.problem.contested_hosts)
        return families.perfect_family(points, self.problem.contested_count, control)

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        problem, colors = self.problem, self.problem.contested_count
        trials = range(int(self._trials))[index * self._per_task :][: self._per_task]
        family = self._family(control) if self.is_certain and colors else None
        colorings = colorings_of(
            family, trials, len(problem.contested_hosts), colors, seed, control
        )
        color_coding(problem, self.pivot, colorings, answer, control)
