"""The engines by name, and the choice that "auto" makes among them."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass

from motifplug._base.errors import InputError
from motifplug._motifs.engines.protocol import Engine, Estimate, Task
from motifplug._motifs.engines.search import NO_LIMIT, STEPS_PER_SECOND
from motifplug._motifs.instance import Instance
from motifplug._runtime.run import Run

# Most queries fall to the search at once, and so never import the others.
_HOMES = {
    "search": ("search", "SearchEngine"),
    "sieve": ("sieve", "SieveEngine"),
    "color-coding": ("color_coding", "ColorCodingEngine"),
    "tree": ("forest", "ForestEngine"),
}
METHODS = tuple(_HOMES)

# The search gets this many steps before anything is estimated,
FIRST_STEPS = 250_000
# and then this share of the worst case of the best other engine. That is well under one run of the
# sieve, which is all that it needs where the motif is present.
_SEARCH_SHARE = 0.025


def engine_named(name: str) -> Engine:
    module, kind = _HOMES[name]
    engine: Engine = getattr(importlib.import_module(f"{__package__}.{module}"), kind)()
    return engine


@dataclass(frozen=True)
class Offer:
    """An engine that would take a question, and at what cost."""

    engine: Engine
    estimate: Estimate

    def search_steps(self, questions: int = 1) -> int:
        """How long the search may try, if this engine would be asked so many such questions."""
        steps = _SEARCH_SHARE * self.estimate.seconds * STEPS_PER_SECOND * questions
        return int(min(steps, NO_LIMIT))


def offers(task: Task, instance: Instance, run: Run) -> Iterator[tuple[str, Offer | InputError]]:
    """What each engine with a predictable time says to the question."""
    for name in METHODS[1:]:
        run.check()
        engine = engine_named(name)
        if task in engine.tasks and (run.error or name != "sieve"):
            refusal = engine.refusal(task, instance, run)
            yield name, refusal or Offer(engine, engine.estimate(task, instance, run))


def best_offer(task: Task, instance: Instance, run: Run) -> Offer | None:
    taken = [offer for _, offer in offers(task, instance, run) if isinstance(offer, Offer)]
    return min(taken, key=lambda offer: offer.estimate.seconds, default=None)
