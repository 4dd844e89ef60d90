import json
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import pandas as pd
import pytest

import motifplug as mp

MOTIFS = {
    "none": ["scaffold", 7],
    "pair": ["kinase", "scaffold"],
    "triple": {"kinase": 2, "scaffold": 1},
    "gapped": ["scaffold", "RNA binding"],
}


@pytest.fixture(scope="module")
def screen():
    draw = random.Random(1)
    graph = nx.gnm_random_graph(40, 50, seed=1)
    nx.set_node_attributes(graph, {node: "abcde"[node % 5] for node in graph}, "color")
    nx.set_edge_attributes(graph, {edge: draw.randint(1, 9) for edge in graph.edges}, "weight")
    return graph, {f"m{i}": draw.choices("abcde", k=draw.randint(2, 5)) for i in range(12)}


@pytest.mark.parametrize(
    "query", ["find_motif", "max_motif", "closest_motif", "lightest_motif", "min_components"]
)
def test_each_answer_is_that_of_the_single_query(screen, query):
    graph, motifs = screen
    alone = {name: getattr(mp, query)(graph, motif, seed=4) for name, motif in motifs.items()}
    assert mp.batch(graph, motifs, query, seed=4, threads=3).results == alone


def test_worker_processes_give_the_same_answers(screen):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        remote = mp.batch(*screen, mp.max_motif, seed=4, executor=executor)
    assert remote.results == mp.batch(*screen, mp.max_motif, seed=4, threads=1).results


@pytest.mark.parametrize(
    ("query", "arguments", "order"),
    [
        ("find_motif", {"gaps": 1}, ["triple", "pair", "gapped", "none"]),
        ("max_motif", {"gaps": 1}, ["triple", "pair", "gapped", "none"]),
        ("lightest_motif", {"gaps": 1}, ["pair", "gapped", "triple", "none"]),
        ("count_motif", {}, ["pair", "triple", "none", "gapped"]),
    ],
)
def test_the_table_is_ranked_best_first(graph, query, arguments, order):
    table = mp.batch(graph, MOTIFS, query, **arguments).to_pandas()
    assert list(table.motif) == order and list(table["rank"]) == [1, 2, 3, 4]


def test_significance_is_ranked_by_enrichment(screen):
    graph, motifs = screen
    table = mp.batch(graph, motifs, "motif_significance", samples=10, seed=2).to_pandas()
    assert table.p_over.is_monotonic_increasing
    alone = mp.motif_significance(graph, motifs[table.motif[0]], samples=10, seed=2)
    assert (table.observed[0], table.p_over[0]) == (alone.observed, alone.p_over)


def test_each_witness_has_a_row(graph):
    table = mp.batch(graph, [["kinase", "scaffold"]], limit=None).to_pandas()
    assert list(table.witness) == [1, 2] and list(table.filled) == [2, 2]
    assert {frozenset(nodes.split("; ")) for nodes in table.nodes} == {
        *map(frozenset, ["01", "12"])
    }


def test_a_bad_motif_loses_no_other(graph, tmp_path):
    motifs = {"text": "kinase", "negative": {"kinase": -1}, "small": ["kinase"], **MOTIFS}
    with pytest.warns(mp.MotifplugWarning, match="3 of 7 motifs could not be asked"):
        answer = mp.batch(graph, motifs, size=2, output=tmp_path / "out.csv")
    assert set(answer.errors) == {"text", "negative", "small"} and set(answer.results) == {*MOTIFS}
    assert list(pd.read_csv(tmp_path / "out.csv").status[-3:]) == ["error"] * 3


def test_a_fault_of_our_own_in_one_row_is_reported_and_loses_no_other(graph):
    class Faulty:
        def __str__(self):
            raise RuntimeError("boom")

    with pytest.warns(mp.MotifplugWarning, match="internal error.*boom"):
        answer = mp.batch(graph, {"bad": [Faulty()], "good": ["kinase"]})
    assert answer.statuses == {"good": "found", "bad": "error"}


def test_unknown_colors_give_one_warning_and_a_note_in_each_row(graph):
    with pytest.warns(mp.MotifplugWarning) as caught:
        answer = mp.batch(graph, [["kinase", f"typo{i}"] for i in range(5)], threads=2)
    assert len(caught) == 1 and answer.to_pandas().note[4] == "no node has the color typo4"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gaps": -1}, "gaps"),
        ({"gap": 1}, "did you mean 'gaps'"),
        ({"method": "magic"}, "'sieve'"),
        ({"query": "find_path"}, "max_motif"),
        ({"output": "out.doc"}, ".xlsx"),
    ],
)
def test_a_bad_argument_fails_the_whole_batch(graph, tmp_path, arguments, cause):
    with pytest.raises(mp.InputError, match=cause):
        mp.batch(graph, MOTIFS, **{"output": tmp_path / "out.tsv"} | arguments)
    assert not list(tmp_path.iterdir())


def test_an_exclude_list_that_can_be_read_once_holds_for_every_motif(graph):
    answer = mp.batch(graph, [["kinase"]] * 3, exclude=iter([0]), limit=None)
    assert [len(result.witnesses) for result in answer.results.values()] == [1, 1, 1]


def test_progress_counts_motifs(graph):
    reports = []
    mp.batch(graph, MOTIFS, progress=reports.append)
    assert {report.total for report in reports} == {4} and reports[-1].done == 4


def test_a_batch_shows_as_text_html_and_json(graph):
    answer = mp.batch(graph, {"<b>": ["kinase"], **MOTIFS})
    assert repr(answer).startswith("5 motifs: 3 found, 2 absent")
    assert "&lt;b&gt;" in answer._repr_html_()
    document = json.loads(json.dumps(answer.to_dict()))
    assert mp.Result.from_dict(document["results"]["pair"]) == answer.results["pair"]


@pytest.mark.filterwarnings("ignore:.*colors that no node has")
def test_the_yeast_complexes_are_screened_in_the_human_network(shared):
    data = shared / "data"
    human = mp.read_graph(data / "human/edges.tsv", colors=data / "human/yeast_homologs.tsv")
    table = mp.batch(human, data / "yeast/complexes.gmt", mp.max_motif).to_pandas()
    assert len(table) == 88 and set(table.status) == {"found"}
    assert (table.filled / table.slots).is_monotonic_decreasing
    assert (table.slots.min(), table.slots.max()) == (4, 27)
