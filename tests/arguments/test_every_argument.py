"""No argument of any query is passed over: nonsense in it is refused, or draws a warning."""

import inspect

import igraph
import networkx as nx
import pandas as pd
import pytest

import motifplug as mp
from motifplug._explain import QUERIES
from motifplug._runtime.run import Options

pytestmark = pytest.mark.filterwarnings("error")
ARC = nx.DiGraph(["xy"])
NEEDED = {"motif": ["k", "s"], "pattern": ARC, "h": ARC, "k": 2, "samples": 3}


@pytest.fixture(params=["networkx", "igraph", "pulled", "from_edges"])
def source(request, graph):
    colors = dict(graph.nodes(data="family"))
    nx.set_node_attributes(graph, colors, "color")
    nx.set_edge_attributes(graph, 1, "weight")
    return {
        "networkx": graph,
        "igraph": igraph.Graph.from_networkx(graph),
        "pulled": mp.pull(graph, weight="weight", edge_color="effect", display="symbol"),
        "from_edges": mp.ColoredGraph.from_edges(graph.edges, colors, [1, 1, 1], directed=True),
    }[request.param]


@pytest.mark.parametrize("call", QUERIES)
def test_nonsense_in_any_argument_is_noticed(source, call):
    query = getattr(mp, call)
    names = list(inspect.signature(query).parameters)[1:-1]
    ends = mp.find_path(source, 2, weight=False).witness.nodes
    given = NEEDED | dict.fromkeys(["terminals", "prizes", "score"], dict.fromkeys(ends, 3))
    needed = {name: given[name] for name in names if name in given}
    needed |= {"size": 3} if call == "census" else {}
    query(source, **needed)
    for name in (*names, *Options.__optional_keys__):
        for nonsense in "nonsense", object(), -1.5:
            with pytest.raises((mp.InputError, mp.MotifplugWarning)):
                query(source, **needed | {name: nonsense})


def test_a_tuple_slot_of_a_path_says_so_where_it_is_also_a_color(graph):
    assert mp.find_path(graph, [("k", "p"), "s"], color="family").witness.nodes == ("a", "b")
    colors = {"a": [("k", "p")], "b": "s", "c": "k", "d": "p"}
    with pytest.warns(mp.MotifplugWarning, match=r"write \{\('k', 'p'\)\}"):
        assert not mp.find_path(graph, [("k", "p"), "s"], color=colors)
    assert mp.find_path(graph, [{("k", "p")}, "s"], color=colors)


@pytest.mark.parametrize("ends", [pd.DataFrame({"a": ["b"]}), pd.Series([True, False])])
def test_a_frame_or_a_mask_is_not_the_ends_of_a_path(graph, ends):
    with pytest.raises(mp.InputError, match=r"source (cannot be|takes the nodes)"):
        mp.find_path(graph, 2, source=ends)


@pytest.mark.parametrize(
    "ask",
    [
        lambda g: mp.find_path(g, 2, color="family"),
        lambda g: mp.count_motif(g, ["k"], color="family", display="symbol"),
        lambda g: mp.is_isomorphic(g, g, decomposition=mp.tree_decomposition(g)),
        lambda g: mp.find_subgraph(g, ARC, method="search", decomposition=mp.tree_decomposition(g)),
    ],
)
def test_a_sound_argument_that_cannot_matter_draws_a_warning(graph, ask):
    with pytest.warns(mp.MotifplugWarning, match="has no effect"):
        assert ask(graph)
