"""Plays scenes. A case is one call of one query, checked against the brute force.

Each scene is shown as it was drawn, renamed and reordered, and with unrelated components added,
each on a random adapter. Each question goes to each view and each method, with random options.
"""

import random
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings

import motifplug as mp
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines import question as motif_question
from tests.differential import motif_questions, pattern_questions, views
from tests.differential.scenes import graph_of, scenes

# Reading a file takes as long as ten queries.
_ADAPTER_WEIGHTS = {"graphml": 1, "table": 1, "neo4j": 0}


def _needs_no_engine(call, given, answer):
    """The only ways in which something other than the named method may decide."""
    if answer.method == "reductions":
        return not any(witness.nodes for witness in answer.witnesses)
    if call is mp.closest_motif:  # any connected nodes will do, if they are to fill no slot
        roles = [role for witness in answer.witnesses for role in witness.roles.values()]
        return answer.method == "search" and all(role is None for role in roles)
    is_out_tree = call in (mp.internal_out_tree, mp.internal_out_branching)
    return answer.method == "search" and is_out_tree and not given.get("k")


class Trial:
    def __init__(self, sandbox=None, database_share=0.0):
        self.cases = self.scenes = 0
        self.tally = Counter()
        """How often each call met each method, adapter, class and option, and found something."""
        self._sandbox, self._database_share = sandbox, database_share

    def explore(self, scene_count, random_seed):
        @seed(random_seed)
        @settings(
            max_examples=scene_count,
            database=None,
            deadline=None,
            phases=[Phase.generate, Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        @given(scenes())
        def agrees_with_brute_force(scene):
            self.play(scene)

        agrees_with_brute_force()

    def play(self, scene):
        rng = random.Random(scene.seed)
        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", mp.MotifplugWarning)
            self._executor = stack.enter_context(ThreadPoolExecutor(2))
            if rng.random() < 0.3:  # else "auto" would never hand so small a case to another engine
                patch = stack.enter_context(pytest.MonkeyPatch.context())
                patch.setattr(motif_question, "TRIAL_STEPS", 150)
                patch.setattr(PLANNER, "lead_per_second", 2e4)
            try:
                self._play(scene, rng)
            except Exception as failure:
                failure.add_note(f'replay: python -m tests.differential --replay "{tuple(scene)}"')
                raise
        self.scenes += 1

    def _play(self, scene, rng):
        host = graph_of(scene.colors, scene.edges, scene.directed)
        weights = [_ADAPTER_WEIGHTS.get(adapter, 3) for adapter in views.ADAPTERS]
        plain, renamed, padded = rng.choices(views.ADAPTERS, weights, k=3)
        shown = [
            views.view_of(host, plain, rng, shuffled=False),
            views.view_of(host, renamed, rng),
            views.view_of(host, padded, rng, padded=True),
        ]
        # Its own chance, so that a scene plays the same with and without a server.
        aside = random.Random(-scene.seed)
        stored = None
        # A label that no node has is an error, so an empty graph cannot be stored.
        if aside.random() < self._database_share and host:
            padding = aside.random() < 0.5
            stored = views.view_of(host, "neo4j", aside, padded=padding, sandbox=self._sandbox)
        questions = []
        for family in (motif_questions, pattern_questions):
            setting = family.Setting(host, scene, rng)
            drawn = ((ask.__name__, ask(setting)) for ask in family.QUESTIONS)
            questions += (replace(question, kind=kind) for kind, question in drawn if question)
        for question in questions:
            able = [v for v in shown if not question.needs_edge_colors or v.adapter != "from_edges"]
            methods = rng.sample(question.methods, len(question.methods))
            for turn in range(max(len(able), len(methods)) if able else 0):
                self._ask(question, able[turn % len(able)], methods[turn % len(methods)], rng)
        for question in questions if stored else ():
            self._ask(question, stored, aside.choice(question.methods), aside)

    def _ask(self, question, view, method, rng):
        call, arguments = question.call, question.arguments(view)
        options = self._draw_options(method, rng)
        if call is mp.find_motif and options["seed"] % 8 == 0:
            options["device"] = "cpu"  # the GPU has tests of its own
        strangers = views.STRANGERS if view.padded and question.strangers_matter else ()
        if question.exclude is not None and (question.exclude or strangers):
            options["exclude"] = view.keys([*question.exclude, *strangers])
        answer = None
        try:
            answer = call(view.graph, **arguments, **options)
            question.verify(answer, view)
            if isinstance(answer, mp.Result):
                assert answer.error_bound <= options.get("error", 1e-9)
                is_named = method in ("auto", answer.method)
                assert is_named or _needs_no_engine(call, arguments, answer)
            if rng.random() < 0.03:
                self._assert_repeatable(call, view, arguments | options, answer)
        except Exception as failure:
            failure.add_note(f"{call.__name__} on {view.adapter}, keys {view.key_of}")
            failure.add_note(f"with {arguments | options}")
            failure.add_note(f"gave {getattr(answer, 'witnesses', answer)}")
            raise
        self.cases += 1
        facts = (
            method,
            view.adapter,
            type(view.graph).__name__,
            bool(answer),
            *arguments,
            *options,
        )
        self.tally.update((question.kind, fact) for fact in facts)

    def _draw_options(self, method, rng):
        options = {"method": method, "seed": rng.getrandbits(32), "threads": 1, "progress": False}
        extras = [
            {"error": 1e-12 if method == "sieve" else 0},
            {"timeout": 600},
            {"progress": lambda progress: None},
            {"display": None},
            {"threads": 2},
            {"executor": self._executor},
        ]
        for extra, chance in zip(extras, (0.25, 0.2, 0.1, 0.05, 0.02, 0.02), strict=True):
            options |= extra if rng.random() < chance else {}
        return options

    def _assert_repeatable(self, call, view, arguments, answer):
        assert call(view.graph, **arguments | {"threads": 3, "executor": None}) == answer
        if isinstance(answer, mp.Result):
            assert mp.Result.from_dict(answer.to_dict()) == answer
        if call not in (mp.tree_decomposition, mp.fragmentation):
            assert str(mp.explain(call, view.graph, **arguments))
