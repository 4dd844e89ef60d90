import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import motifplug as mp

from .views import colors, edge_colors, edges, weights


def test_a_frame_gives_the_graph_of_its_file(save):
    path = save("effect,to,from,score\nup,b,a,0.5\ndown,d,c,0.9\n,a,d,0.7\nup,e,a,0.1\n")
    options = {"min_score": 0.5, "weight": "score", "edge_color": "effect"}
    graphs = [mp.read_graph(source, **options) for source in (path, pd.read_csv(path))]
    for graph in graphs:
        assert graph.keys == ("a", "b", "c", "d")
        assert edges(graph) == [("a", "b"), ("c", "d"), ("d", "a")]
        assert (weights(graph), edge_colors(graph)) == ([0.5, 0.9, 0.7], ["up", "down"])


def test_numbers_in_a_frame_stay_numbers_and_match_a_file_of_colors(save):
    graph = mp.read_graph(pd.DataFrame({"a": [1, 2], "b": [2.0, 3.0]}), save("node,color\n2,red\n"))
    assert [(key, type(key)) for key in graph.keys] == [(1, int), (2, int), (3, int)]
    assert colors(graph) == {2: {"red"}}


def test_colors_from_a_frame_may_be_missing_numbers_or_lists():
    values = [np.int64(3), 3, np.nan, pd.NA, np.str_("x"), ["x", "y"]]
    nodes = pd.DataFrame({"node": list("abcdef"), "color": pd.Series(values, dtype=object)})
    graph = mp.read_graph(pd.DataFrame([["a", "b"], ["c", "d"], ["e", "f"]]), nodes)
    assert colors(graph) == {"a": {3}, "b": {3}, "e": {"x"}, "f": {"x", "y"}}


def test_later_changes_to_a_frame_do_not_reach_the_graph():
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "cost": [1.0]})
    graph = mp.read_graph(frame)
    frame.loc[0, "cost"] = 2.0
    assert weights(mp.pull(graph, weight="cost")) == [1.0]


def test_a_frame_without_rows_is_an_empty_graph():
    assert mp.read_graph(pd.DataFrame(columns=["source", "target"])).keys == ()


def test_a_missing_name_in_a_frame_is_named_by_its_row():
    with pytest.raises(mp.InputError, match="row 2: a name is missing"):
        mp.read_graph(pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}))


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
def test_a_sparse_matrix_lists_an_edge_once_or_twice(kind):
    matrix = kind([[0, 2, 0, 0], [2, 0, 0, 0], [5, 0, 1, 0], [0, 0, 0, 0]])
    graph = mp.read_graph(matrix, ["red", None, "blue", None], weight="weight")
    assert list(graph.keys) == [0, 1, 2, 3]
    assert (edges(graph), weights(graph)) == ([(0, 1), (2, 0), (2, 2)], [2, 5, 1])
    assert colors(graph) == {0: {"red"}, 2: {"blue"}}
    assert mp.read_graph(matrix, directed=True).number_of_edges() == 4


def test_a_matrix_must_be_square_and_have_a_color_for_each_row():
    with pytest.raises(mp.InputError, match="square"):
        mp.read_graph(sparse.csr_array((2, 3)))
    with pytest.raises(mp.InputError, match="1 colors for 2 nodes"):
        mp.read_graph(sparse.csr_array((2, 2)), ["red"])
