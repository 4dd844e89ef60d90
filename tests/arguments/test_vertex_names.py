"""On igraph, text in an argument means the vertex of that name."""

import pytest

import motifplug as mp

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["itself", "pulled"])
def source(request, named):
    return named if request.param == "itself" else mp.pull(named, "family", display="symbol")


def test_names_and_indices_choose_the_same_nodes(source):
    assert mp.find_path(source, 3, source="b", target={"d", 0}).witness.nodes == (1, 2, 3)
    assert mp.find_motif(source, ["p"], include=["d"], color="family").witness.nodes == (3,)
    assert mp.motif_nodes(source, ["p"], exclude=["c"], color="family") == {3}
    assert mp.motif_nodes(source, ["x", "y"], color={"a": "x", 1: "y"}) == {0, 1}
    costs = {("c", "p"): 5, (3, "p"): 2}
    ranked = mp.lightest_motif(source, ["p"], None, costs, color="family", limit=2).witnesses
    assert [(witness.nodes, witness.cost) for witness in ranked] == [((3,), 2), ((2,), 5)]


def test_a_batch_takes_names(source):
    answer = mp.batch(source, [["p"]], "count_motif", exclude=["c"], color="family")
    assert answer.to_pandas()["count"].tolist() == [1]


def test_vertices_and_their_sequences_name_nodes(named):
    assert mp.find_path(named, 2, source=named.vs.find("c")).witness.nodes == (2, 3)
    assert mp.motif_nodes(named, ["p"], exclude=named.vs.select(name="c"), color="family") == {3}
    assert mp.find_path(named, 2, target=named.vs.select(name="b")).witness.nodes == (0, 1)


def test_a_misspelled_name_gets_a_suggestion(source):
    with pytest.raises(mp.InputError, match="did you mean 'a'"):
        mp.find_path(source, 2, source="A ")


def test_a_shared_name_is_refused_as_a_node_and_colors_all_its_vertices(named):
    named.vs[3]["name"] = "a"
    with pytest.raises(mp.InputError, match="2 vertices have the name 'a'"):
        mp.find_path(named, 2, source="a")
    assert mp.motif_nodes(named, ["x"], color={"a": "x"}) == {0, 3}
