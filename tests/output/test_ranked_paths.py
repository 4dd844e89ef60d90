"""The table of edges by their first path, and the picture of the best paths together."""

import json

import networkx as nx
import pytest
from matplotlib.patches import ArrowStyle, FancyArrowPatch

import motifplug as mp


@pytest.fixture
def pathway():
    graph = nx.DiGraph()
    steps = [("r", "a", "activates"), ("a", "t", "inhibits"), ("a", "b", "activates")]
    graph.add_weighted_edges_from([*steps, ("b", "t", "activates")], "effect")
    return graph


def bars_and_arrows(figure):
    arcs = [patch for patch in figure.axes[0].patches if isinstance(patch, FancyArrowPatch)]
    bars = [arc for arc in arcs if isinstance(arc.get_arrowstyle(), ArrowStyle.BracketB)]
    return bars, [arc for arc in arcs if arc not in bars]


def test_an_undirected_edge_is_one_row_whichever_way_it_is_taken():
    graph = nx.Graph(["sa", "sb", "ab", "at", "bt"])
    result = mp.find_path(graph, None, "s", "t", limit=None)
    for each in result, mp.Result.from_dict(json.loads(json.dumps(result.to_dict()))):
        table = mp.ranked_edges(each)
        assert (table.witness.tolist(), table.uses.tolist()) == ([1, 1, 2, 2, 3], [2] * 5)
        assert table.cost.tolist() == [2, 2, 2, 2, 3]
    arcs = mp.find_path(graph.to_directed(), None, "s", "t", limit=None)
    assert len(mp.ranked_edges(arcs)) == 6
    assert mp.ranked_edges(mp.find_path(graph, 9)).empty


@pytest.mark.parametrize("kind", [lambda g: g, lambda g: mp.pull(g, edge_color="effect")])
def test_inhibition_ends_in_a_bar_of_another_color(pathway, kind, tmp_path):
    graph = kind(pathway)
    result = mp.find_path(graph, None, "r", "t", limit=None)
    figure = mp.draw_paths(graph, result, tmp_path / "paths.svg")
    [bar], arrows = bars_and_arrows(figure)
    assert len(arrows) == 3 and bar.get_edgecolor() != arrows[0].get_edgecolor()
    assert max(arrow.get_linewidth() for arrow in arrows) > bar.get_linewidth()
    labels = {text.get_text() for text in figure.axes[0].get_legend().get_texts()}
    assert labels == {"start", "on the way", "end", "activates", "inhibits"}


def test_top_and_inhibitory_choose_what_is_drawn(pathway, tmp_path):
    result, file = mp.find_path(pathway, None, "r", "t", limit=None), tmp_path / "paths.png"
    assert list(map(len, bars_and_arrows(mp.draw_paths(pathway, result, file, top=1)))) == [1, 1]
    turned = mp.draw_paths(pathway, result, file, inhibitory="activates")
    assert list(map(len, bars_and_arrows(turned))) == [3, 1]
    with pytest.raises(mp.InputError, match="did you mean 'effect'"):
        mp.draw_paths(pathway, result, file, edge_color="efect")


def test_paths_without_types_or_edges_are_drawn_too(tmp_path):
    graph = mp.ColoredGraph.from_edges([(0, 1), (1, 2)])
    for k in 1, 2:
        figure = mp.draw_paths(graph, mp.find_path(graph, k, limit=None), tmp_path / "paths.png")
        assert list(map(len, bars_and_arrows(figure))) == [0, 2 * (k - 1)]
