"""Whatever is passed is read as its writer meant it, or refused."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import motifplug as mp

pytestmark = pytest.mark.filterwarnings("error")
NUMBERED = mp.ColoredGraph.from_edges([(0, 1), (1, 2), (2, 3)], [7, 7, 8, 0])
TABLE = pd.DataFrame({"family": [7, 0, 7, 8], "n": [1, 0, 1, 1]})


@pytest.mark.parametrize(
    "motif",
    [
        pd.Series([7, 7, 8]).value_counts(),
        pd.Series([7, 7, 8], dtype="category").value_counts(),
        pd.Series({7: 2, 8: 1}),
        pd.Series({8: 1, 7: 2}, dtype=object),
        pd.Series([1, 1, 1], index=[7, 8, 7]),
        TABLE.groupby("family")["n"].sum(),
        pd.Series([7, 7, 8]),
        TABLE[TABLE.n > 0]["family"],
        np.array([7, 7, 8]),
        pd.Index([7, 7, 8]),
    ],
)
def test_counts_are_a_mapping_and_a_column_is_a_list(motif):
    result = mp.find_motif(NUMBERED, motif)
    assert sorted(result.query["motif"]) == [7, 7, 8] and result.witness.nodes == (0, 1, 2)


def test_a_series_of_text_is_a_list_whatever_its_index(graph):
    motif = pd.Series({"a": "k", "b": "s"})
    assert mp.count_motif(graph, motif, color="family") == 1
    assert mp.count_motif(graph, motif.value_counts(), color="family") == 1


def test_a_graph_is_no_motif(graph, named):
    for motif in (graph, nx.MultiGraph(graph), named, mp.pull(graph)):
        with pytest.raises(mp.InputError, match="count_subgraphs"):
            mp.count_motif(graph, motif, color="family")


def test_a_tuple_slot_that_no_node_has_points_to_a_set(graph):
    with pytest.warns(mp.MotifplugWarning, match="tuple is one color.* write a set"):
        assert not mp.find_motif(graph, ["k", ("s", "p")], color="family")
    with pytest.warns(mp.MotifplugWarning, match="write a set"):
        mp.batch(graph, [["k", ("s", "p")]], color="family")
    assert mp.find_motif(graph, [("s", "p")], color={"a": [("s", "p")]})


@pytest.mark.parametrize("argument", ["motif", "color", "include", "exclude"])
def test_a_frame_is_not_read_as_its_headings(argument):
    with pytest.raises(mp.InputError, match=f"{argument} cannot be a DataFrame"):
        mp.find_motif(NUMBERED, **{"motif": [7], argument: TABLE})


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, lambda mask: dict(enumerate(mask))])
@pytest.mark.parametrize("argument", ["include", "exclude"])
def test_a_mask_is_not_read_as_the_nodes_0_and_1(argument, kind):
    with pytest.raises(mp.InputError, match="True or False for each node"):
        mp.find_motif(NUMBERED, [7], **{argument: kind([False, False, True, False])})


def test_true_is_not_the_node_1():
    with pytest.raises(mp.InputError, match="True, which is not a node"):
        mp.find_path(NUMBERED, 2, True)


def test_degrees_by_node_are_not_taken_for_nodes_in_silence():
    degrees = pd.Series({0: 1, 1: 2, 2: 2, 3: 1})
    with pytest.warns(mp.MotifplugWarning, match=r"\.index"):
        mp.find_motif(NUMBERED, [7], exclude=degrees[degrees > 1])
    assert mp.motif_nodes(NUMBERED, [7], exclude=degrees[degrees > 1].index) == {0}


def test_a_key_that_a_series_repeats_keeps_all_its_colors(graph):
    colors = pd.Series(["k", "t", "s"], index=["a", "a", "b"])
    for pulled in mp.pull(graph, colors), mp.ColoredGraph.from_edges(graph.edges, colors):
        assert pulled.colors_of("a") == ("k", "t")


def test_a_numbered_pattern_does_not_take_the_hosts_colors_in_silence():
    with pytest.warns(mp.MotifplugWarning, match="pattern has no attribute 'color'"):
        mp.count_subgraphs(nx.path_graph(4), nx.path_graph(2), color=dict(enumerate("abab")))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"edges": nx.grid_2d_graph(2, 2)}, "pull converts"),
        ({"edges": {"P1": ["P2"], "P2": []}}, "neighbors"),
        ({"edges": [{0, 1}], "directed": True}, "in order"),
        ({"directed": "False"}, "True or False"),
        ({"weights": {3.0, 1.0}}, "one cost per edge"),
        ({"weights": pd.DataFrame([[5, 6], [7, 8]])}, "DataFrame"),
        ({"colors": TABLE}, "DataFrame"),
    ],
)
def test_from_edges_refuses_what_it_would_misread(arguments, cause):
    with pytest.raises(mp.InputError, match=cause):
        mp.ColoredGraph.from_edges(**{"edges": [(0, 1), (1, 2)], **arguments})


def test_weights_in_a_series_go_by_their_pairs():
    weights = pd.Series({(1, 2): 5, (0, 1): 1})
    graph = mp.ColoredGraph.from_edges(pd.Series([(0, 1), (1, 2)]), weights=weights)
    assert mp.find_path(graph, 2, source=0).witness.cost == 1


def test_text_is_no_truth_value(graph):
    with pytest.raises(mp.InputError, match="mark must be True or False"):
        mp.annotate(graph, mp.find_path(graph, 2), "t", mark="no")
    with pytest.raises(mp.InputError, match="resume must be True or False"):
        mp.batch(NUMBERED, [[7]], resume="no")


def test_role_costs_that_cannot_apply_are_reported():
    with pytest.warns(mp.MotifplugWarning, match="role_cost has no effect"):
        mp.lightest_motif(NUMBERED, [7], None, {(0, "7"): 1})
    twice = pd.Series([1, 2], index=pd.MultiIndex.from_tuples([(0, 7), (0, 7)]))
    with pytest.raises(mp.InputError, match="twice"):
        mp.lightest_motif(NUMBERED, [7], None, twice)


@pytest.mark.parametrize(
    "costs",
    [
        dict.fromkeys(["substitute", "insert", "delete"], 1e308),
        dict.fromkeys(["substitute", "insert", "delete"], 10**308),
        {"substitute": math.inf, "insert": 1e308, "delete": 1e308, "size": 4},
    ],
)
def test_edit_costs_that_overflow_are_refused_and_never_absent(costs):
    with pytest.raises(mp.LimitError, match="too large to add up"):
        mp.closest_motif(NUMBERED, [0, 0, 0, 8], **costs)


def test_huge_edit_costs_that_fit_are_answered():
    huge = dict.fromkeys(["substitute", "insert", "delete"], 1e308)
    assert mp.closest_motif(NUMBERED, [7, 7, 8], **huge).witness.cost == 0
    assert mp.closest_motif(NUMBERED, [7, 8, 8], **huge).witness.cost == 1e308
    assert mp.closest_motif(NUMBERED, [0, 0, 0, 8], max_cost=1e308, **huge).status == "absent"
    with pytest.raises(mp.InputError, match="insert must be a number"):
        mp.closest_motif(NUMBERED, [7], insert=10**400)


def test_the_least_confidence_has_a_finite_cost():
    graph = nx.Graph([(0, 1, {"p": 1e-320})])
    cost = mp.find_path(graph, 2, weight=mp.Confidence("p", scale=1e10)).witness.cost
    assert cost == pytest.approx(330 * math.log(10), rel=1e-6)


def test_a_batch_keeps_the_z_score(tmp_path):
    arguments = {"samples": 50, "seed": 1}
    expected = mp.motif_significance(NUMBERED, [7, 7], **arguments).z_score
    answer = mp.batch(NUMBERED, [[7, 7]], mp.motif_significance, **arguments)
    assert expected and answer.to_pandas()["z_score"].tolist() == [expected]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"name": "x", "color": [7, 7, 8]}).set_index("name"),
        pd.DataFrame({"motif": [[7, 7, 8]]}, index=["x"]),
        pd.DataFrame({"name": ["x"], "motif": [{7: 2, 8: 1}]}),
        pd.DataFrame({"name": ["x"], "motif": [np.array([7, 7, 8])]}),
        pd.DataFrame([["x", 7, 7, 8]]),
    ],
)
def test_a_frame_of_motifs_is_read_by_its_index_and_cells(frame):
    [(name, result)] = mp.batch(NUMBERED, frame).results.items()
    assert (name, result.query["motif"]) == ("x", [7, 7, 8])


@pytest.mark.parametrize("option", [{"delimiter": ","}, {"sheet": 1}, {"encoding": "utf-8"}])
def test_reading_options_need_a_file_of_motifs(option):
    with pytest.raises(mp.InputError, match=f"{next(iter(option))}= is for"):
        mp.batch(NUMBERED, [[7]], **option)
