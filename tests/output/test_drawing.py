import itertools
import subprocess
import sys
import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._model.colored_graph import data_of
from motifplug._output.layout import arrange
from tests.output.conftest import ODD

figures = pytest.importorskip("matplotlib.figure")


def drawn(graph, result, **settings):
    axes = figures.Figure().add_subplot()
    assert mp.draw(graph, result, ax=axes, **settings) is axes.figure
    return axes


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_the_suffix_chooses_the_format(graph, result, tmp_path, suffix, start):
    mp.draw(graph, result, tmp_path / f"w.{suffix}")
    assert (tmp_path / f"w.{suffix}").read_bytes().startswith(start)


def test_roles_have_their_legends_colors_and_gaps_are_hollow(graph, result):
    from matplotlib.colors import to_rgba

    axes = drawn(graph, result)
    handles = dict(zip(legend_of(axes), axes.get_legend().legend_handles, strict=True))
    faces = dict(zip(result.witness.nodes, axes.collections[-1].get_facecolors(), strict=True))
    for node, label in [("a", "kinase"), ("b", "gap (fills no slot)"), ("c", "scaffold")]:
        assert tuple(faces[node]) == to_rgba(handles[label].get_markerfacecolor())
    assert tuple(faces["b"]) == to_rgba("white") and len(set(map(tuple, faces.values()))) == 3
    assert {text.get_text() for text in axes.texts} == set("abcde")


def test_the_legend_says_how_many_neighbors_are_left_out():
    star = nx.star_graph(500)
    result = mp.find_path(star, 2)
    assert "neighbor (5 of 499)" in legend_of(drawn(star, result, neighbors=5))
    assert len(drawn(star, result, neighbors=0).texts) == 2


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text(odd, tmp_path):
    mp.draw(*odd, tmp_path / "w.svg", title="$\\bad{$")
    texts = [text.text for text in ET.parse(tmp_path / "w.svg").findall(".//{*}text")]
    assert "$\\bad{$" in texts
    assert [texts.count(name) for name in ODD] == [2] * len(ODD)  # the node, and its role


def test_every_shape_of_witness_can_be_drawn():
    host = nx.DiGraph(["aa", "ab", "ba", "cd"])
    host.add_node("e")
    everything = mp.find_subgraph(host, host)
    assert len(drawn(host, everything).patches) == 4
    alone = mp.find_motif(host, ["x"], color={"e": "x"})
    assert legend_of(drawn(host, alone)) == ["x"]


@pytest.mark.parametrize("seed", range(10))
def test_no_node_hides_another(seed):
    tree = nx.random_labeled_tree(5 + 3 * seed, seed=seed)
    host = nx.compose(nx.gnm_random_graph(200, 600, seed=seed), tree)
    scene = arrange(data_of(mp.pull(host)).undirected, list(tree), list(tree.edges), 30)
    pairs = itertools.combinations(scene.places, 2)
    assert min(np.linalg.norm(first - second) for first, second in pairs) > 0.23


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"rank": 2}, "1 witness"), ({"rank": 0}, "rank"), ({"path": "w.bmp"}, ".png")],
)
def test_bad_arguments_name_their_cause(graph, result, settings, cause):
    with pytest.raises(mp.InputError, match=cause):
        mp.draw(graph, result, **settings)


def test_what_cannot_be_drawn_is_refused(graph):
    with pytest.raises(mp.InputError, match="absent"):
        mp.draw(graph, mp.find_path(graph, 5))
    long = nx.path_graph(301)
    with pytest.raises(mp.LimitError, match="GraphML"):
        mp.draw(long, mp.find_path(long, 301))


def test_a_missing_matplotlib_names_the_install_command(graph, result, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"motifplug\[plot\]"):
        mp.draw(graph, result)


def test_naming_the_output_calls_imports_no_heavy_library():
    code = "import sys, motifplug as mp; mp.draw, mp.write_graph; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "pandas", "igraph", "networkx"} & set(loaded)
