"""Every query, by every method, on every adapter and with every option, against brute force."""

import pytest

import motifplug as mp
from motifplug._runtime.run import Options
from tests.differential import motif_questions, pattern_questions, views
from tests.differential.scenes import Scene
from tests.differential.trial import Trial

CALLS = [ask.__name__ for ask in motif_questions.QUESTIONS + pattern_questions.QUESTIONS]
WITHOUT_A_NO = {"motif_significance", "tree_decomposition"}


def test_all_queries_agree_with_brute_force_however_the_graph_is_shown():
    trial = Trial()
    trial.explore(250, random_seed=1)
    forms = {*views.ADAPTERS, "Graph", "DiGraph", "MultiGraph", "MultiDiGraph"} - {"neo4j"}
    for call in CALLS:
        met = {fact for name, fact in trial.tally if name == call}
        assert met >= {*forms, True, call in WITHOUT_A_NO}, call
    assert {fact for _, fact in trial.tally} >= Options.__optional_keys__


def test_a_real_server_gives_the_same_answers(sandbox):
    trial = Trial(sandbox, database_share=1)
    trial.explore(15, random_seed=2)
    assert all(trial.tally[call, "neo4j"] for call in CALLS)


def test_a_wrong_answer_fails_with_a_scene_that_can_be_replayed(monkeypatch):
    count_motif = mp.count_motif

    def at_most_one(*arguments, **options):
        return min(1, count_motif(*arguments, **options))

    at_most_one.__name__ = "count_motif"
    monkeypatch.setattr(mp, "count_motif", at_most_one)
    scene = Scene(False, ("a",) * 5, (), ("a",), ("a",), (), 0)
    with pytest.raises(AssertionError, match="expected") as failure:
        Trial().play(scene)
    assert f'--replay "{tuple(scene)}"' in failure.value.__notes__[-1]
