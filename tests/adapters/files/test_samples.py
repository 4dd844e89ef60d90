"""Real files, and the counts that a correct reader finds in them."""

import gzip
import io
import math
from contextlib import nullcontext

import pytest

import motifplug as mp

from .views import colors, edges, pairs, weights

NETWORKS = [
    ("string.links.txt", 15, 14, 14),
    ("biogrid.tab3.txt", 99, 50, 50),
    ("intact.mitab.txt", 3, 2, 3),
    ("filamin.mitab28.txt", 3, 2, 2),  # Its other two rows are negative.
    ("galFiltered.sif", 330, 358, 359),
    ("disease.no-header.txt", 4, 5, 5),
    ("disease.extra-header.txt", 4, 5, 5),
    ("disease.default.xlsx", 4, 5, 5),
    ("karate.gml", 34, 78, 78),
    ("celegansneural.gml", 297, 2148, 2359),
    ("yed.graphml", 6, 7, 7),
    ("k33.lad", 6, 9, 9),
]


@pytest.fixture
def formats(shared):
    return shared / "formats"


def cells(path, comment="#"):
    lines = path.read_text().splitlines()
    return [line.split("\t") for line in lines if not line.startswith(comment)]


def loops_on(names):
    return io.StringIO("source\ttarget\n" + "".join(f"{name}\t{name}\n" for name in names))


def color_pairs(graph):
    return {(node, color) for node, held in colors(graph).items() for color in held}


@pytest.mark.parametrize(("name", "nodes", "distinct", "rows"), NETWORKS)
def test_a_network_has_its_counts_also_when_gzipped_and_nameless(
    formats, save, name, nodes, distinct, rows
):
    graph = mp.read_graph(formats / name)
    assert (graph.number_of_nodes(), len(pairs(graph)), len(edges(graph))) == (
        nodes,
        distinct,
        rows,
    )
    packed = save(gzip.compress((formats / name).read_bytes()), suffix="")
    assert edges(mp.read_graph(packed)) == edges(graph)


@pytest.mark.parametrize("name", [name for name, *_ in NETWORKS if not name.endswith("xlsx")])
def test_a_network_saved_on_windows_is_the_same(formats, save, name):
    content = (formats / name).read_text().replace("\n", "\r\n").encode("utf-16")
    assert edges(mp.read_graph(save(content))) == edges(mp.read_graph(formats / name))


@pytest.mark.parametrize(
    "name",
    [
        *("biogrid.tab3.txt", "intact.mitab.txt", "filamin.mitab28.txt", "disease.default.xlsx"),
        *("karate.gml", "yed.graphml", "k33.lad", "string.links.txt"),
    ],
)
def test_a_network_cut_short_is_refused(formats, save, name):
    content = (formats / name).read_bytes()
    with pytest.raises(mp.InputError, match="truncated"):
        mp.read_graph(save(content[: len(content) * 3 // 5]))


def test_string_scores_are_the_combined_ones(formats):
    path = formats / "string.links.txt"
    scores = [int(line.split()[-1]) for line in path.read_text().splitlines()[1:]]
    graph = mp.read_graph(path, min_score=400, weight=mp.Confidence("combined_score", scale=1000))
    assert weights(graph) == pytest.approx([-math.log(s / 1000) for s in scores if s >= 400])


@pytest.mark.parametrize(("kind", "rows"), [("physical", 24), ("genetic", 26)])
def test_biogrid_rows_are_kept_by_type(formats, kind, rows):
    graph = mp.read_graph(formats / "biogrid.tab3.txt", keep={"Experimental System Type": kind})
    assert len(edges(graph)) == rows


def test_biogrid_interactors_without_the_chosen_name_are_not_one_node(formats):
    path = formats / "biogrid.tab3.txt"
    with pytest.warns(mp.MotifplugWarning, match="left out because an interactor is '-'"):
        graph = mp.read_graph(path, columns=(6, 7))
    assert edges(graph) == [(row[5], row[6]) for row in cells(path) if "-" not in row[5:7]]


def test_mitab_nodes_are_accessions_or_gene_names(formats):
    path = formats / "intact.mitab.txt"
    assert mp.read_graph(path).keys == ("Q15436", "O95487", "P53992")
    by_gene = mp.read_graph(path, columns=("alias_a", "alias_b"))
    assert by_gene.keys == ("SEC23A", "SEC24B", "SEC24C")


def test_the_three_disease_tables_are_one_graph_with_whole_names(formats):
    for name in ("no-header.txt", "extra-header.txt", "default.xlsx"):
        assert edges(mp.read_graph(formats / f"disease.{name}")) == [
            *(("10", "20"), ("20", "30"), ("30", "40"), ("20", "40"), ("40", "10"))
        ]
    graph = mp.read_graph(formats / "disease.extra-header.txt", weight="Weight")
    assert weights(graph) == [102, 203, 304, 204, 401]


def test_directed_gml_counts_repeated_arcs_once(formats):
    graph = mp.read_graph(formats / "celegansneural.gml")
    assert (graph.directed, graph.number_of_edges()) == (True, 2345)


def test_a_graphml_default_colors_the_nodes_that_have_no_color(formats):
    found = colors(mp.read_graph(formats / "yed.graphml"))
    assert len(found) == 6
    assert found["n1"] == found["n4"] == {"yellow"}
    assert found["n3"] == {'red "with entities"'}


def test_gaf_colors_by_symbol_or_by_accession(formats):
    rows = cells(formats / "goa_yeast.gaf", comment="!")
    graph = mp.read_graph(loops_on(row[2] for row in rows), formats / "goa_yeast.gaf")
    assert (len(rows), len(colors(graph)), len(color_pairs(graph))) == (587, 139, 562)
    graph = mp.read_graph(loops_on(row[1] for row in rows), formats / "goa_yeast.gaf")
    assert color_pairs(graph) == {(row[1], row[4]) for row in rows}


def test_gmt_is_known_by_content(formats, save):
    genes = [gene for row in cells(formats / "hallmark.gmt") for gene in row[2:]]
    graph = mp.read_graph(loops_on(genes), save((formats / "hallmark.gmt").read_bytes()))
    found = color_pairs(graph)
    assert (len({color for _, color in found}), len(colors(graph)), len(found)) == (50, 4384, 7322)


@pytest.mark.parametrize("name", ["blast.outfmt6.txt", "blast.outfmt7.txt"])
@pytest.mark.parametrize(("cut_off", "count"), [(None, 8), (1e-7, 4)])
@pytest.mark.parametrize("side", [0, 1])
def test_blast_hits_color_whichever_side_is_in_the_network(formats, name, cut_off, count, side):
    rows = cells(formats / name)
    graph = mp.read_graph(loops_on(row[side] for row in rows), formats / name, max_evalue=cut_off)
    assert len(color_pairs(graph)) == count
    assert color_pairs(graph) <= {(row[side], row[1 - side]) for row in rows}


def test_pace_graphs_have_the_counts_that_they_declare(shared):
    paths = sorted((shared / "data/treewidth").glob("*.gr"))
    assert len(paths) == 12
    for path in paths:
        problem = next(line for line in path.read_text().splitlines() if line.startswith("p"))
        graph = mp.read_graph(path)
        assert problem.split()[2:] == [str(graph.number_of_nodes()), str(graph.number_of_edges())]


@pytest.mark.parametrize(
    ("species", "table", "nodes", "rows"),
    [
        ("human", "yeast_homologs", 17_154, 281_901),
        ("yeast", "nodes", 2_390, 16_127),
        ("yeast", "process", 2_390, 16_127),
        ("signalling", "nodes", 6_124, 19_805),
    ],
)
def test_the_real_networks_are_read_cell_for_cell(shared, species, table, nodes, rows):
    network, annotations = (shared / f"data/{species}/{name}.tsv" for name in ("edges", table))
    graph = mp.read_graph(network, annotations)
    assert (graph.number_of_nodes(), len(edges(graph))) == (nodes, rows)
    assert edges(graph) == [(row[0], row[1]) for row in cells(network)[1:]]
    assert color_pairs(graph) == {(row[0], row[1]) for row in cells(annotations)[1:]}


CHAIN = "RAF1-KSR1 KSR1-MAPK1"


@pytest.mark.parametrize(
    ("name", "options", "expected", "warning"),
    [
        *((name, {}, CHAIN, None) for name in ("signor.csv", "pathway_commons.txt")),
        *((name, {}, CHAIN, None) for name in ("header_v1_v2.csv", "r_write_csv.csv")),
        *((name, {}, CHAIN, None) for name in ("cytoscape_edge_table.csv", "pajek_comment.net")),
        *((name, {}, CHAIN, "columns=") for name in ("hprd.txt", "nested.nnf")),
        *((f"small.{kind}", {}, "RAF1-KSR1", None) for kind in ("gexf", "xgmml", "cx2", "cyjs")),
        ("apoc_export.csv", {}, "RAF1-KSR1", None),
        ("r_write_table.tsv", {}, f"{CHAIN} MAPK1-DUSP6", None),
        ("matrix_named_corner.csv", {}, f"{CHAIN} MAPK1-DUSP6", None),
        ("matrix_bait_prey.csv", {}, "b1-p1 b1-p2 b2-p2 b2-p3 b3-p3 b3-p4", None),
        ("biogrid.mitab.txt", {"columns": ("alias_a", "alias_b")}, f"{CHAIN} RAF1-MAPK14", None),
        ("negative.mitab.txt", {}, "P04049-Q8IVT5 Q8IVT5-P28482", None),
        ("float_ids.csv", {}, "5894-8844.0 8844-5604.0", "both '8844' and '8844.0'"),
        ("hash_names.txt", {}, "wnt-p53", "2 lines.*shaped like edges"),
        ("yed_labels.graphml", {}, "RAF1-KSR1", None),
        ("same_key_id.graphml", {}, "RAF1-KSR1", None),
        ("lowercase_inf.gml", {}, "1-2", None),
        ("neo4j_rels.csv", {}, "p1-p2 p2-p3", None),
        ("small.mtx", {}, "1-2 2-3", None),
    ],
)
def test_a_file_that_is_easy_to_misread_has_its_edges(formats, name, options, expected, warning):
    with pytest.warns(mp.MotifplugWarning, match=warning) if warning else nullcontext():
        graph = mp.read_graph(formats / "misread" / name, **options)
    assert edges(graph) == [tuple(edge.split("-")) for edge in expected.split()]
    assert set(graph.keys) == set(expected.replace("-", " ").split())
