"""find_path with any length, include, max_cost, edge slots and the rules for its ends."""

import itertools
import math
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._runtime import selection
from motifplug._trees import lightest
from motifplug._trees.engines import lightest as lightest_engines
from motifplug._trees.engines import question
from tests.oracles import trees as oracle
from tests.trees.cases import ENGINES


def random_case(rng, weighs):
    """A multigraph with typed edges, and arguments for it."""
    count = rng.randint(2, 7)
    host = nx.empty_graph(count, rng.choice([nx.MultiGraph, nx.MultiDiGraph]))
    for _ in range(rng.randint(count, 3 * count)):
        ends = rng.randrange(count), rng.randrange(count)
        host.add_edge(*ends, cost=rng.randint(0, 4), sign=rng.choice("+-"))
    host.add_edge(0, 0, cost=1, sign=["+", "-"])

    def some(*sizes):
        return rng.sample(range(count), min(count, rng.choice(sizes)))

    given = {"k": rng.choice([None, None, rng.randint(1, 5), range(2, 6)]), "weight": False}
    given |= {"source": set(some(0, 1, 1, 2)) or None, "target": set(some(0, 1, 1, 2)) or None}
    given |= {"include": some(0, 0, 1, 2, 3), "max_cost": rng.choice([None, None, 0, 3, 6])}
    given |= {"max_overlap": rng.choice([None, None, 0, 0.34, 0.5, 0.75])}
    given |= {"limit": rng.choice([None, 1, 5]), "distinct": rng.random() < 0.2}
    given["overlap_ends"] = given["max_overlap"] is None or rng.random() < 0.5
    given["avoid_ends"] = bool(given["source"] or given["target"]) and rng.random() < 0.4
    if weighs and rng.random() < 0.6:
        given["weight"] = "cost"
    if rng.random() < 0.3:
        steps = [rng.choice([None, "+", "-", {"+", "-"}]) for _ in range(rng.randint(1, 3))]
        given |= {"k": rng.choice([None, len(steps) + 1]), "edge_color": "sign"}
        given["edge_slots"] = steps
    return host, given


def assert_as_brute_force(host, given, **options):
    result = mp.find_path(host, **given, **options)
    rules = {name: given.get(name) for name in oracle.PATH_RULES}
    left = oracle.path_costs(host, **rules)
    share = 1 if given["max_overlap"] is None else given["max_overlap"]
    counted = slice(None) if given["overlap_ends"] else slice(1, -1)

    def identity(path):
        either = path if host.is_directed() else min(path, path[::-1])
        return frozenset(path) if given["distinct"] else either

    for witness in result.witnesses:
        assert witness.cost == left[witness.nodes] == min(left.values())
        taken = set(witness.nodes[counted])
        left = {
            path: cost
            for path, cost in left.items()
            if identity(path) != identity(witness.nodes)
            and len(taken.intersection(path[counted])) <= share * len(path[counted])
        }
    assert len(result.witnesses) == given["limit"] or not left
    assert result.complete


@pytest.mark.parametrize("engine", ENGINES)
def test_every_method_honors_every_condition(engine):
    weighs = engine["method"] not in ("sieve", "find-tree")
    for seed in range(400 if engine["method"] == "auto" else 50):
        assert_as_brute_force(*random_case(random.Random(seed), weighs), seed=seed, **engine)


def test_conditions_hold_on_the_routes_that_hard_inputs_take(monkeypatch):
    monkeypatch.setattr(question, "short_budget", lambda problem: 2 * problem.k)
    steps = question.TreeQuestion.trial_steps
    monkeypatch.setattr(lightest_engines.Ranked, "trial_steps", steps)
    monkeypatch.setattr(lightest, "MOST_PASSED_OVER", 0)
    monkeypatch.setattr(lightest, "MOST_IN_A_ROUND", 3)
    monkeypatch.setattr(selection, "_FEW_WITNESSES", 2)
    for seed in range(400, 650):
        host, given = random_case(random.Random(seed), weighs=True)
        given |= {"max_overlap": (0.34, 0.5, 0.75)[seed % 3], "limit": None, "max_cost": None}
        assert_as_brute_force(host, given, seed=seed)


def test_any_length_ranks_as_yen_does():
    host = nx.gnm_random_graph(300, 1500, seed=1, directed=True)
    rng = random.Random(1)
    nx.set_edge_attributes(host, {edge: rng.random() for edge in host.edges}, "cost")
    expected = list(itertools.islice(nx.shortest_simple_paths(host, 0, 1, "cost"), 60))
    result = mp.find_path(host, None, 0, 1, "cost", limit=60)
    assert [list(witness.nodes) for witness in result.witnesses] == expected


def test_a_dead_end_does_not_stall_paths_of_any_length():
    host = nx.complete_graph(40)
    host.add_edges_from([("s", 0), (0, "t")])
    assert len(mp.find_path(host, None, "s", "t", limit=None, timeout=60).witnesses) == 1
    assert mp.find_path(host, None, "s", "t", include=[7], timeout=60).status == "absent"


def dense_with_gates(*gates):
    """Many ways from s, which all end through one of a few arcs (gate, target)."""
    host = nx.complete_graph(60, nx.DiGraph)
    for node in range(60):
        host.add_edges_from([("s", node), *((node, gate) for gate, _ in gates)])
    host.add_edges_from(gates)
    nx.set_edge_attributes(host, 1, "cost")
    return host


@pytest.mark.parametrize("weight", [None, "cost"])
@pytest.mark.parametrize(("overlap", "expected"), [(0.15, 1), (0.2, 3), (0.3, 5)])
def test_overlap_that_only_the_last_steps_reveal_does_not_stall(weight, overlap, expected):
    host = dense_with_gates("at", "bt", "ct")
    result = mp.find_path(host, 10, "s", "t", weight, limit=5, max_overlap=overlap, timeout=60)
    assert result.complete
    assert len(result.witnesses) == expected


@pytest.mark.parametrize("weight", [None, "cost"])
def test_overlap_does_not_stall_between_sets_of_ends(weight):
    host = dense_with_gates("at", "bu")
    result = mp.find_path(host, 10, "s", {"t", "u"}, weight, limit=5, max_overlap=0.2, timeout=60)
    assert (result.status, len(result.witnesses)) == ("found", 2)


def test_a_timeout_keeps_the_lightest_paths_of_an_endless_list():
    host, rng = nx.complete_graph(40), random.Random(1)
    nx.set_edge_attributes(host, {edge: rng.random() for edge in host.edges}, "cost")
    result = mp.find_path(host, 6, weight="cost", limit=None, timeout=1.5)
    best = mp.find_path(host, 6, weight="cost", limit=100)
    assert result.status == "timeout"
    assert [w.cost for w in result.witnesses[:100]] == [w.cost for w in best.witnesses]


def test_under_a_timeout_a_ranking_too_long_to_hold_keeps_its_best(monkeypatch):
    monkeypatch.setattr(selection, "MAX_LISTED_NODES", 30)
    host = nx.complete_graph(9)
    nx.set_edge_attributes(host, 1, "cost")
    with pytest.warns(mp.MotifplugWarning, match="only the best 10 witnesses"):
        assert not mp.find_path(host, 3, weight="cost", limit=None, timeout=60).complete
    with pytest.raises(mp.LimitError, match="too many to list"):
        mp.find_path(host, 3, weight="cost", limit=None)


def test_a_stored_path_notices_that_a_step_has_changed_its_type():
    host = nx.DiGraph([(0, 1, {"sign": "+"}), (1, 2, {"sign": "-"})])
    mp.annotate(host, mp.find_path(host, None, edge_color="sign", edge_slots=[None, "-"]), "brake")
    host.edges[0, 1]["sign"] = "-"
    assert mp.check(host, "brake")
    host.edges[0, 1]["sign"], host.edges[1, 2]["sign"] = "-", "+"
    assert "1 -> 2 no longer has the color '-'" in mp.check(host, "brake").problems[0]
    assert mp.refresh(host, "brake").status == "absent"


@pytest.mark.parametrize("k", [None, 3])
def test_max_cost_forgives_rounding(k):
    host = nx.DiGraph([(0, 1, {"cost": 0.1}), (1, 2, {"cost": 0.2})])
    assert mp.find_path(host, k, 0, 2, "cost", max_cost=0.3)
    assert not mp.find_path(host, k, 0, 2, "cost", max_cost=0.2999)
    assert mp.find_path(host, k, 0, 2, "cost", max_cost=math.inf)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 3, "edge_color": "sign", "edge_slots": ["+"]}, "the path has 2 nodes"),
        ({"edge_slots": ["+"]}, "needs edge_color"),
        ({"edge_color": "sign", "edge_slots": "+"}, "list of slots"),
        ({"edge_color": "sing", "edge_slots": ["+"]}, "did you mean 'sign'"),
        ({"include": ["z"]}, "include names 'z'"),
        ({"include": ["a"], "exclude": ["a"]}, "both include and exclude"),
        ({"max_cost": math.nan}, "max_cost"),
    ],
)
def test_bad_conditions_are_named(arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.find_path(nx.DiGraph([("a", "b", {"sign": "+"})]), **{"k": None} | arguments)


@pytest.mark.parametrize(
    "idle", [{"avoid_ends": True}, {"overlap_ends": False}, {"edge_color": "sign"}]
)
def test_a_condition_that_cannot_matter_draws_a_warning(idle):
    with pytest.warns(mp.MotifplugWarning, match="has no effect"):
        assert mp.find_path(nx.DiGraph([("a", "b", {"sign": "+"})]), 2, **idle)
