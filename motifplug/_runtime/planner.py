"""Chooses among a family's engines, and runs the choice.

The first engine of a family is its search: exact, able to pause, and of unpredictable time. Under
"auto" it gets a short trial, since most questions fall at once. Then the others are asked:

- the cheapest that can predict its time takes over, once the search has had a share of that time;
- else the first that cannot is raced against the search, in growing turns;
- and if none takes the question, or the chosen one gives up, the search goes on alone.

Budgets are steps, never seconds, so that a seed means the same on every machine.
"""

import contextlib
import math
import pkgutil
from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Generic

from motifplug._base.errors import InputError, LimitError, OutOfTime
from motifplug._runtime.engine import UNLIMITED, Answer, Engine, Estimate, Q, Question, Turn
from motifplug._runtime.explanation import Step, describe_seconds
from motifplug._runtime.run import Run

# The nominal speed of a search.
STEPS_PER_SECOND = 2e8
FIRST_TURN, LONGEST_TURN = 2**15, 2**22
# In a race, a rival loses its favor once the search has done this share of its work.
_SEARCH_IN_SIGHT = 1 / 32


class HandOver(Exception):
    """The search has had its share, or another method was named."""


@dataclass(frozen=True)
class Plan(Generic[Q, Answer]):
    """What follows the trial. `engine` may be the search itself."""

    engine: Engine[Q, Answer]
    estimate: Estimate
    lead_steps: int = 0
    """How long the search goes first."""
    notes: tuple[str, ...] = ()


class Planner(Mapping[str, type[Engine[Q, Answer]]]):
    """A family's engines by name: each a class, or "module:Class" to import it when needed.

    For each second that a rival would take, the search leads for `lead_per_second` steps.
    """

    def __init__(
        self, engines: Mapping[str, type[Engine[Q, Answer]] | str], lead_per_second: float = 0
    ) -> None:
        self._engines = dict(engines)
        self._search = next(iter(engines))
        self.lead_per_second = lead_per_second

    def __getitem__(self, name: str) -> type[Engine[Q, Answer]]:
        if isinstance(kind := self._engines[name], str):
            self._engines[name] = pkgutil.resolve_name(kind)
            return self[name]
        return kind

    def __iter__(self) -> Iterator[str]:
        return iter(self._engines)

    def __len__(self) -> int:
        return len(self._engines)

    def searches(self, run: Run) -> bool:
        return run.method in ("auto", self._search)

    def glance(self, question: Q, run: Run) -> Turn[Answer]:
        """Only the trial, whatever the method: for a question that is not reduced yet."""
        return self._trial(self[self._search](question, run))

    def search(self, question: Q, run: Run) -> Turn[Answer]:
        """Only the search, whatever the method."""
        search = self[self._search](question, run)
        if run.rehearsal:
            return self._rehearse(search, Plan(search, search.estimate()))
        return self._turn(search, UNLIMITED)

    def lead(self, question: Q, run: Run) -> Iterator[Answer]:
        """The search's part of the plan, then HandOver: for a caller with its own way to go on."""
        if not self.searches(run):
            raise HandOver
        search = self[self._search](question, run)
        if (yield from self._lead(search)) is not None:
            raise HandOver

    def solve(self, question: Q, run: Run, *, searched: bool = False) -> Iterator[Answer]:
        """All answers, by the named method or the plan. With `searched`, `lead` came first."""
        if not self.searches(run):
            engine = self[run.method](question, run)
            if run.rehearsal:
                stand_in = self[self._search](question, run)
                yield from self._rehearse(stand_in, Plan(engine, engine.estimate()))
            else:
                yield from self._turn(engine, UNLIMITED)
            return
        search = self[self._search](question, run)
        plan = self._plan(search) if searched else (yield from self._lead(search))
        if plan is None:
            return
        if plan.engine is not search:
            # An engine that keeps only the states it reaches may outgrow the memory on its way.
            with contextlib.suppress(LimitError):
                if plan.estimate.favor:
                    yield from self._race(plan, search)
                else:
                    yield from self._turn(plan.engine, UNLIMITED)
                return
        yield from self._turn(search, UNLIMITED)

    def _plan(self, search: Engine[Q, Answer]) -> Plan[Q, Answer]:
        question, run = search.question, search.run
        best, notes = Plan(search, search.estimate()), []
        rivals = list(self)[1:] if run.method == "auto" else []
        for name in sorted(rivals, key=lambda name: self[name].only_races):
            run.check()
            if self[name].only_races and best.engine is not search:
                break
            if self[name].randomized and not run.error:
                continue
            try:
                rival = self[name](question, run)
                estimate = rival.estimate()
            except InputError as refusal:
                notes.append(f"{name}: {refusal}")
                continue
            notes.append(f"{name}: {describe_seconds(estimate.seconds)}")
            if estimate.seconds < best.estimate.seconds:
                steps = estimate.seconds * self.lead_per_second * question.decisions
                best = Plan(rival, estimate, int(min(steps, UNLIMITED)))
            elif estimate.favor and best.engine is search:
                best = Plan(rival, estimate)
                break
        if best.estimate.favor:
            notes.append("the search runs too, and decides if it finishes first")
        elif best.engine is not search:
            lead = describe_seconds(best.lead_steps / STEPS_PER_SECOND)
            notes.append(f"the search goes first, for {lead}, and may settle it sooner")
        return replace(best, notes=tuple(notes))

    def _lead(self, search: Engine[Q, Answer]) -> Generator[Answer, None, Plan[Q, Answer] | None]:
        """Return the plan for the rest, or None if the search settles the question."""
        run = search.run
        if (run.method == "auto" or run.rehearsal) and (yield from self._trial(search)):
            return None
        while True:
            plan, answers = self._plan(search), run.answers
            if run.rehearsal:
                run.rehearsal.end_at(_step(search.question, plan))
            steps = UNLIMITED if plan.engine is search else plan.lead_steps
            if steps and (yield from self._turn(search, steps)):
                return None
            # An answer changes what the others would have to do.
            if run.answers == answers:
                return plan

    def _race(self, plan: Plan[Q, Answer], search: Engine[Q, Answer]) -> Iterator[Answer]:
        steps, favor = FIRST_TURN, plan.estimate.favor
        while not (yield from self._turn(plan.engine, favor * steps)):
            if (yield from self._turn(search, steps)):
                return
            if search.share_done >= _SEARCH_IN_SIGHT:
                favor = 1
            steps = min(2 * steps, LONGEST_TURN)

    def _trial(self, search: Engine[Q, Answer]) -> Turn[Answer]:
        question, rehearsal = search.question, search.run.rehearsal
        turn = self._turn(search, question.trial_steps)
        if rehearsal is None:
            return turn
        estimate = replace(search.estimate(), seconds=question.trial_steps / STEPS_PER_SECOND)
        plan = Plan(search, estimate, notes=("a short trial of the search settles it",))
        return rehearsal.follow(turn, _step(question, plan))

    def _rehearse(self, stand_in: Engine[Q, Answer], plan: Plan[Q, Answer]) -> Turn[Answer]:
        """A short search takes the engine's place, to learn which questions come next."""
        question, rehearsal = stand_in.question, stand_in.run.rehearsal
        assert rehearsal is not None
        step = _step(question, plan)
        if not (yield from rehearsal.follow(stand_in.advance(question.trial_steps), step)):
            rehearsal.end_at(step)
        return True

    def _turn(self, engine: Engine[Q, Answer], steps: int) -> Turn[Answer]:
        """Advance an engine, and credit it with what it decides."""
        run, turn = engine.run, engine.advance(steps)

        def credit() -> None:
            # Any other engine that had to step in is named before the search.
            if not engine.delegates and (engine.name != self._search or run.decided_by is None):
                run.decided_by = engine.name

        with contextlib.closing(turn):
            while True:
                try:
                    answer = next(turn)
                except StopIteration as end:
                    if end.value:
                        credit()
                    return bool(end.value)
                except OutOfTime:
                    credit()
                    raise
                credit()
                run.answers += 1
                yield answer


def _step(question: Question, plan: Plan[Q, Answer]) -> Step:
    graph, estimate = question.graph, plan.estimate
    edges = graph.arc_count if question.directed else graph.arc_count // 2
    seconds = estimate.seconds if math.isfinite(estimate.seconds) else None
    notes = tuple(filter(None, (estimate.note, *plan.notes)))
    costs = seconds, int(min(estimate.memory, UNLIMITED)), notes
    return Step(plan.engine.name, graph.node_count, edges, *costs, question.size)
