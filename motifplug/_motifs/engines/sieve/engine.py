"""The motif questions, as repeated runs of the sieve."""

import contextlib
import math

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import require_memory
from motifplug._motifs.engines.question import Decider, Goal, Question
from motifplug._motifs.engines.sieve import pricing
from motifplug._motifs.engines.sieve.extraction import extract, neighborhoods
from motifplug._motifs.engines.sieve.interpolation import FIELD_SIZE
from motifplug._motifs.engines.sieve.polynomial import Polynomial, joined_at_apex, polynomials_of
from motifplug._motifs.engines.sieve.runs import Hit, hits, single_run
from motifplug._motifs.instance import Instance, Nodes
from motifplug._native.sieve.motifs import MAX_NODES, MAX_SIZE
from motifplug._runtime.engine import Estimate
from motifplug._runtime.run import Run

_ADVICE = "use method='search' or 'auto'"


class SieveEngine(Decider):
    name = "sieve"
    randomized = True
    takes_device = True

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        instance = self.instance
        _require_within_limits(instance)
        if self.weighted:
            _require_small_whole_weights(instance)
        if instance.components > 1:
            self._polynomials = polynomials_of(joined_at_apex(instance), instance.components)
        else:
            most_weight = math.inf if self.weighted else None
            all_roots = question.goal is Goal.COVERED
            self._polynomials = polynomials_of(instance, most_weight, all_roots=all_roots)
        for polynomial in self._polynomials[:1]:
            require_memory(
                pricing.host_memory(polynomial, run.device), "the sieve's tables", _ADVICE
            )

    def estimate(self) -> Estimate:
        return pricing.estimate(self._polynomials, self.run.error / self.decisions, self.run.device)

    def occurrence(self) -> Nodes | None:
        return self._lightest() if self.weighted else self._any()

    def _any(self) -> Nodes | None:
        instance, run = self.instance, self.run
        if instance.components == 1:
            # A motif that occurs at all often occurs everywhere, so look at a small part first.
            for part in neighborhoods(instance):
                for polynomial in polynomials_of(part.instance):
                    if hit := single_run(polynomial, run):
                        return part.lift(extract(polynomial, hit, run))
        for polynomial, runs in _planned(self._polynomials, run):
            with contextlib.closing(hits(polynomial, runs, run)) as found:
                hit = next(found, None)
            if hit:
                return tuple(v for v in extract(polynomial, hit, run) if v < instance.node_count)
        run.note_doubt()
        return None

    def _lightest(self) -> Nodes | None:
        found: list[tuple[Polynomial, Hit]] = []
        for polynomial, runs in _planned(self._polynomials, self.run):
            found += [(polynomial, hit) for hit in hits(polynomial, runs, self.run)]
        self.run.note_doubt()
        return extract(*min(found, key=lambda pair: pair[1].power), self.run) if found else None

    def covered(self) -> Mask:
        candidates, run = self.instance.candidates(), self.run
        uncovered = candidates.copy()
        for polynomial, runs in _planned(self._polynomials, run, claims=int(candidates.sum())):
            with contextlib.closing(hits(polynomial, runs, run)) as found:
                for hit in found:
                    uncovered &= ~hit.roots
                    if not uncovered.any():
                        return candidates
        run.note_doubt()
        return candidates & ~uncovered


def _planned(
    polynomials: list[Polynomial], run: Run, claims: int = 1
) -> list[tuple[Polynomial, int]]:
    """How often to run each, so that all `claims` together stay within one share of the error.

    A claim is wrong only if the one polynomial that holds its occurrence misses in every run, so
    the polynomials do not split the share.
    """
    share = run.error_share()
    planned = [(p, p.runs_for(share / max(claims, 1))) for p in polynomials]
    used = claims * max((p.miss_chance**runs for p, runs in planned), default=0)
    run.return_error(max(0, share - used))
    return planned


def _require_within_limits(instance: Instance) -> None:
    apex = instance.components > 1
    if instance.node_count >= MAX_NODES:
        raise LimitError(f"the sieve takes fewer than {MAX_NODES:,} nodes; {_ADVICE}")
    if instance.max_size + apex > MAX_SIZE:
        raise LimitError(
            f"the sieve takes at most {MAX_SIZE - apex} slots and gaps, and this query has "
            f"{instance.max_size}; {_ADVICE}"
        )
    if instance.slot_count + instance.fill + 2 * apex > FIELD_SIZE:
        raise LimitError(
            f"to fill {instance.fill} slots the sieve takes a motif of at most "
            f"{FIELD_SIZE - instance.fill - 2 * apex}, and this one has "
            f"{instance.slot_count}; {_ADVICE}"
        )


def _require_small_whole_weights(instance: Instance) -> None:
    weights = instance.graph.weights
    # The first few spare "auto" a pass over them all.
    for values in (None if weights is None else weights[:64], weights, instance.role_costs):
        if values is not None and (fractions := values[values != np.floor(values)]).size:
            raise InputError(
                f"the sieve needs weights and role costs that are whole numbers, not "
                f"{fractions[0]:g}; use method='color-coding', 'search' or 'auto'"
            )
    if (heaviest := Polynomial(instance, math.inf).points - 1) >= FIELD_SIZE:
        raise LimitError(
            f"the sieve takes total weights up to {FIELD_SIZE - 1}, and here they could reach "
            f"{heaviest:,}; use method='color-coding', 'search' or 'auto'"
        )
