"""Adjacency and bait-by-prey matrices, as pandas, R, NumPy, Gephi and SciPy save them."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import motifplug as mp

from .views import edges, weights

NAMES = ["RAF1", "KSR1", "MAPK1", "DUSP6", "LONE"]
WEIGHTS = np.zeros((5, 5))
WEIGHTS[[0, 1, 2], [1, 2, 3]] = 0.5, 2, 3
WEIGHTS += WEIGHTS.T
FRAME = pd.DataFrame(WEIGHTS, NAMES, NAMES)


def path_on(names):
    return [(names[0], names[1]), (names[1], names[2]), (names[2], names[3])]


LABELLED = {
    "empty corner": lambda frame: frame.to_csv(),
    "named corner": lambda frame: frame.to_csv(index_label="gene"),
    "no corner": lambda frame: frame.to_csv(sep=" ", index_label=False),
    "no row labels": lambda frame: frame.to_csv(index=False),
    "no header": lambda frame: frame.to_csv(header=False),
    "decimal commas": lambda frame: frame.to_csv(sep=";", decimal=","),
    "blanks for zeros": lambda frame: frame[frame > 0].to_csv(sep="\t"),
    "upper triangle": lambda frame: pd.DataFrame(np.triu(frame), NAMES, NAMES).to_csv(),
    "title and margin": lambda frame: "Table S1\n\n," + frame.to_csv().replace("\n", "\n,"),
}


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("how", LABELLED)
def test_a_labelled_matrix_has_an_edge_for_each_entry(save, how, binary):
    frame = (FRAME > 0).astype(int) if binary else FRAME
    graph = mp.read_graph(save(LABELLED[how](frame)), weight="weight")
    assert (graph.keys, edges(graph)) == (tuple(NAMES), path_on(NAMES))
    assert weights(graph) == ([1, 1, 1] if binary else [0.5, 2, 3])


def test_a_matrix_without_names_numbers_its_nodes(save):
    saved = io.StringIO()
    np.savetxt(saved, WEIGHTS)
    frame = pd.DataFrame(WEIGHTS)
    for content in (saved.getvalue(), frame.to_csv(), frame.to_csv(index=False)):
        assert edges(mp.read_graph(save(content))) == path_on("01234")
    from_r = pd.DataFrame(WEIGHTS, range(1, 6), [f"V{i}" for i in range(1, 6)]).to_csv()
    assert edges(mp.read_graph(save(from_r))) == path_on("12345")


def test_a_frame_or_a_sheet_may_be_a_matrix(workbook):
    assert edges(mp.read_graph(FRAME)) == edges(mp.read_graph(FRAME > 0)) == path_on(NAMES)
    assert edges(mp.read_graph(pd.DataFrame(WEIGHTS))) == path_on(range(5))
    rows = [[None, *NAMES], *map(list, FRAME.itertuples())]
    assert edges(mp.read_graph(workbook(matrix=rows))) == path_on(NAMES)


def test_rows_point_to_columns_if_directed(save):
    graph = mp.read_graph(save(",a,b,c\na,0,1,0\nb,1,0,0\nc,1,0,0\n"), directed=True)
    assert edges(graph) == [("a", "b"), ("b", "a"), ("c", "a")]


def test_a_matrix_may_be_wider_than_a_table(save):
    names = [f"G{i}" for i in range(2100)]
    rows = pd.DataFrame(np.eye(3, 2100, 1, dtype=int), ["x", "y", "z"], names)
    assert edges(mp.read_graph(save(rows.to_csv()))) == [("x", "G1"), ("y", "G2"), ("z", "G3")]


@pytest.mark.parametrize("corner", ["", "bait"])
def test_baits_link_to_their_preys(save, corner):
    graph = mp.read_graph(save(f"{corner},prey1,prey2,b1\nb1,1,1,0\nb2,0,1,1\n"))
    assert edges(graph) == [("b1", "prey1"), ("b1", "prey2"), ("b2", "prey2"), ("b2", "b1")]


def test_counts_under_a_named_corner_are_a_matrix_with_a_warning(save):
    path = save("gene,liver,lung,skin\nTP53,12,0,0\nMDM2,0,0,7\n")
    with pytest.warns(mp.MotifplugWarning, match="read as a matrix.*columns="):
        assert edges(mp.read_graph(path)) == [("TP53", "liver"), ("MDM2", "skin")]
    assert edges(mp.read_graph(path, format="matrix")) == [("TP53", "liver"), ("MDM2", "skin")]
    assert edges(mp.read_graph(path, columns=(1, 2))) == [("TP53", "12"), ("MDM2", "0")]


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [sparse.coo_array, np.array])
def test_matrix_market_numbers_its_nodes_from_one(tmp_path, kind, symmetry):
    scipy.io.mmwrite(tmp_path / "m.mtx", kind(WEIGHTS), symmetry=symmetry)
    graph = mp.read_graph(tmp_path / "m.mtx", weight="weight")
    assert (graph.keys, edges(graph)) == (tuple("12345"), path_on("12345"))
    assert weights(graph) == [0.5, 2, 3]


MARKET = "%%MatrixMarket matrix coordinate real general\n"


def test_rows_and_columns_of_an_oblong_matrix_are_different_nodes(save):
    assert edges(mp.read_graph(save(MARKET + "2 3 1\n1 1 5\n"))) == [("r1", "c1")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0", "line 4.*truncated"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "line 3: 'x' is not a number"),
        (",a,b,c\na,0,1,0\nb,1,0,1,1\nc,0,1,0\n", "line 3.*4 entries"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "line 3.*2 rows under 3 columns"),
        (MARKET + "3 3 2\n1 2 1\n", "line 3.*truncated"),
        (MARKET + "3 3 2\n1 2 1\n1 9 1\n", "line 4.*out of bounds"),
        (MARKET + "3 3 1\n1 2 0,5\n", "line 3.*commas"),
    ],
)
def test_a_damaged_matrix_is_named_by_its_line(save, content, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(content))


@pytest.mark.parametrize("corner", ["", "bait"])
@pytest.mark.parametrize("headings", ["P0,P1,P2,P3", "B0,B1,B2,B3"])
def test_a_stray_word_anywhere_in_a_matrix_is_named_by_its_line(save, corner, headings):
    for row, column in itertools.product(range(4), repeat=2):
        entries = [[str((r + c) % 2 * (r + 2)) for c in range(4)] for r in range(4)]
        entries[row][column] = "weak"
        lines = [f"{corner},{headings}", *(f"B{r},{','.join(e)}" for r, e in enumerate(entries))]
        with pytest.raises(mp.InputError, match=f"line {row + 2}: 'weak' is not a number"):
            mp.read_graph(save("\n".join(lines)))


def test_headings_in_another_case_are_the_same_nodes(save):
    assert edges(mp.read_graph(save(FRAME.rename(columns=str.lower).to_csv()))) == path_on(NAMES)


def test_the_sums_in_a_matrix_margin_are_questioned(save):
    crossed = pd.crosstab(
        pd.Series(["b1", "b2", "b3"]), pd.Series(["p1", "p2", "p2"]), margins=True
    )
    with pytest.warns(mp.MotifplugWarning, match="'All' was read as a node"):
        mp.read_graph(save(crossed.to_csv()), format="matrix")


def test_a_matrix_with_its_names_last_is_not_read_as_edges(save):
    with pytest.raises(mp.InputError, match="columns="):
        mp.read_graph(save((2 * FRAME).astype(int).assign(gene=NAMES).to_csv(index=False)))


@pytest.mark.parametrize(
    "content", ["bait,p1,p2\nb1,1,0\nb2,1,1\n", "bait,TP53,MDM2,X\nb1,4,2,1\nb2,3,8,0\n"]
)
def test_entries_are_not_taken_for_names_in_silence(save, content):
    with pytest.warns(mp.MotifplugWarning, match="read as a matrix"):
        assert not any(key.isdigit() for key in mp.read_graph(save(content)).keys)


@pytest.mark.parametrize(
    "content",
    [
        "TP53,4193,0.82,0.17,<0.01\nEGFR,2885,0.17,0.43,0.42\nRAF1,8844,0.75,0.83,0.01\n",
        "TP53,MDM2,0.7,0.4\nEGFR,GRB2,n.d.,<0.01\nRAF1,KSR1,<0.01,n.d.\nA1,B1,0.1,0.6\n",
        "gene1,gene2,direct,known\nTP53,0,1,1\nEGFR,1,0,1\nRAF1,1,1,0\n",
    ],
)
def test_numbered_ends_and_untidy_scores_leave_a_table_a_table(save, content):
    pairs = [line.split(",")[:2] for line in content.splitlines() if "gene1" not in line]
    assert sorted(map(sorted, edges(mp.read_graph(save(content))))) == sorted(map(sorted, pairs))


def test_a_matrix_under_numbered_names_needs_no_row_labels(save):
    graph = mp.read_graph(save("node1,node2,node3\n0,1,0\n1,0,1\n0,1,0\n"))
    assert edges(graph) == [("node1", "node2"), ("node2", "node3")]


def test_a_frame_of_numbered_ends_is_not_a_matrix():
    assert edges(mp.read_graph(pd.DataFrame({"u": [0, 1], "v": [1, 0], "w": [1, 1]}))) == [
        (0, 1),
        (1, 0),
    ]
    assert edges(mp.read_graph(pd.DataFrame({"x": [0, 1], "y": [1, 2]}, ["e1", "e2"]))) == [
        (0, 1),
        (1, 2),
    ]
