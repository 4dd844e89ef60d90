import io

import pytest

import motifplug as mp
from motifplug.adapters._files import read_gmt

from .views import colors

EXPECTED = {"TP53": {"kinase", "adaptor"}, "NA": {"kinase"}}


def colored(source, **options):
    return mp.read_graph(io.StringIO("source,target\nTP53,NA\nNA,007\n"), source, **options)


@pytest.mark.parametrize(
    "content",
    [
        "node\tcolor\nTP53\tkinase\nTP53\tadaptor\nNA\tkinase\nNA\tkinase\n007\t\nother\tx\n",
        "TP53 kinase\nTP53 adaptor\nNA kinase\n007\n",
        "color;node\nkinase;TP53\nadaptor;TP53\nkinase;NA\n",
        "gene,family\nTP53,kinase;adaptor\nNA,kinase;\n007,#N/A\n",
        "gene\tPfam\nTP53\tkinase | adaptor\nNA\tkinase\n",
        'gene,family\nTP53,"kinase, adaptor"\nNA,kinase\n',
        "name,color\nTP53,\"['kinase', 'adaptor']\"\nNA,['kinase']\n007,[]\n",
        "Annotations\n\nid\tnote\tcolor\nTP53\tx\tkinase,adaptor\nNA\ty\tkinase\n",
        "kinase\tna\tTP53\tNA\tother\nadaptor\tna\tTP53\n",
    ],
)
def test_long_tables_lists_in_cells_and_sets_give_the_same_colors(save, blocks, content):
    graph = colored(save(content))
    assert colors(graph) == EXPECTED
    assert graph.keys == ("TP53", "NA", "007")


def test_colors_stay_text(save):
    graph = colored(save("node,color\nTP53,007\nNA,NA\n007,#ff0000\n"))
    assert colors(graph) == {"TP53": {"007"}, "NA": {"NA"}, "007": {"#ff0000"}}


@pytest.mark.parametrize("typed", ["Kinase", "kinase.", "\uff4binase"])
def test_a_color_typed_in_two_ways_is_two_colors_and_is_questioned(save, typed):
    with pytest.warns(mp.MotifplugWarning, match=f"both 'kinase' and '{typed}'"):
        graph = colored(save(f"node,color\nTP53,kinase\nNA,{typed}\n"))
    assert colors(graph) == {"TP53": {"kinase"}, "NA": {typed}}


def test_a_first_row_in_a_series_of_names_is_not_a_header(save):
    graph = mp.read_graph(save("Gene1 Gene2\nGene2 Gene3\n"), save("Gene1,protein tag\nGene2,x\n"))
    assert colors(graph) == {"Gene1": {"protein tag"}, "Gene2": {"x"}}


def test_commas_in_phrases_are_questioned_only_if_each_node_has_one_row(save):
    one_row = "node\tcolor\nTP53\tDNA transcription, elongation\n"
    with pytest.warns(mp.MotifplugWarning, match=r"line 2.*color_separator="):
        assert colors(colored(save(one_row))) == {"TP53": {"DNA transcription, elongation"}}
    assert colored(save(one_row), color_separator=",").colors_of("TP53") == (
        *("DNA transcription", "elongation"),
    )
    assert len(colored(save(one_row + "TP53\t1,3-glucan\n")).colors_of("TP53")) == 2


def test_an_empty_separator_keeps_cells_whole(save):
    assert colors(colored(save("NA,a|b\n"), color_separator="")) == {"NA": {"a|b"}}


def test_sequence_identifiers_are_not_split(save):
    assert colors(colored(save("NA\tsp|P1|X_YEAST\n"))) == {"NA": {"sp|P1|X_YEAST"}}


def test_another_column_colors_the_nodes_now_or_in_a_later_query(save, blocks):
    path = save("node,color,place,score\nTP53,a,nucleus;cytosol,0.9\nNA,b,,0.1\n")
    expected = {"TP53": {"nucleus", "cytosol"}}
    assert colors(colored(path, color="place")) == expected
    assert colors(colored(path, color_columns=(1, 3))) == expected
    assert colors(mp.pull(colored(path), color="place")) == expected
    assert colors(mp.pull(colored(path, color="place"), color="place")) == expected
    assert colors(colored(path, color_min_score=0.5)) == {"TP53": {"a"}}


def test_a_mapping_colors_the_nodes():
    assert colors(colored({"TP53": ["kinase", "adaptor"], "NA": "kinase", "007": None})) == EXPECTED


def test_few_matching_names_are_reported_with_examples_from_both_files(save):
    with pytest.warns(mp.MotifplugWarning, match=r"0 of the 3 nodes.*'P04637'.*'TP53'"):
        assert colors(colored(save("node,color\nP04637,kinase\n"))) == {}
    with pytest.warns(mp.MotifplugWarning, match="letter case"):
        colored(save("node,color\nTp53,kinase\n"))


def test_a_file_for_the_whole_genome_or_for_one_node_is_not_reported(save):
    genome = "node,color\nTP53,a\nNA,a\n" + "".join(f"G{i},a\n" for i in range(500))
    assert len(colors(colored(save(genome)))) == 2
    star = save("".join(f"HUB G{i}\n" for i in range(500)))
    assert len(colors(mp.read_graph(star, save("G7,a\n")))) == 1


def gaf_row(symbol, qualifier, term):
    cells = ["UniProtKB", "P1", symbol, qualifier, term, "PMID:1", "IDA", "", "F", "", ""]
    return "\t".join([*cells, "protein", "taxon:9606", "20240101", "UniProt", "", ""]) + "\n"


def test_gaf_rows_that_say_not_are_left_out(save, blocks):
    rows = [("TP53", "enables", "GO:1"), ("TP53", "NOT|enables", "GO:2"), ("NA", "NOT", "GO:1")]
    content = "!gaf-version: 2.2\n" + "".join(gaf_row(*row) for row in rows)
    assert colors(colored(save(content))) == {"TP53": {"GO:1"}}
    with pytest.raises(mp.InputError, match=r"line 4.*truncated"):
        colored(save(content[:-30]))


UNIPROT = (
    "Entry\tEntry Name\tGene Names\tGene Ontology (GO)\tPfam\n"
    "P04637\tP53_HUMAN\tTP53 P53\tDNA binding; specific [GO:1]; repair, fast [GO:2]\tPF1;PF2;\n"
    "P03468\tNRAM_I34A1\tNA\t\tPF3;\n"
)


def test_uniprot_tables_match_by_gene_name_or_accession(save, blocks):
    path = save(UNIPROT)
    assert colors(colored(path)) == {"TP53": {"GO:1", "GO:2"}}
    assert colors(colored(path, color="Pfam")) == {"TP53": {"PF1", "PF2"}, "NA": {"PF3"}}
    assert colors(mp.read_graph(save("P04637 P03468\n"), path)) == {"P04637": {"GO:1", "GO:2"}}


def test_blast_hits_match_the_accession_in_an_identifier(save, blocks):
    hits = [("y1", "1e-7", 50), ("y2", "2e-7", 90)]
    rows = "".join(f"{q}\tsp|P04637|P53\t35.0\t9\t0\t0\t1\t9\t1\t9\t{e}\t{s}\n" for q, e, s in hits)
    network, path = save("P04637 P03468\n"), save(rows)
    assert colors(mp.read_graph(network, path, max_evalue=1e-7)) == {"P04637": {"y1"}}
    assert colors(mp.read_graph(network, path, color_min_score=60)) == {"P04637": {"y2"}}


def test_blast_columns_are_those_that_the_comment_names(save):
    path = save("# Fields: query id, evalue, subject id\ny1\t1e-9\tTP53\ny2\t1\tTP53\n")
    assert colors(colored(path, max_evalue=1e-3)) == {"TP53": {"y1"}}


def test_the_third_of_three_unnamed_columns_takes_the_cut_off(save):
    assert colors(colored(save("TP53 y1 1e-9\nTP53 y2 1\n"), max_evalue=1e-3)) == {"TP53": {"y1"}}


def test_gmt_sets_keep_their_lines(save):
    path = save("one set\t\tA\tB\tA\t\n\nnone\tno members\n", suffix=".gmt")
    assert read_gmt(path) == [(1, "one set", "", ["A", "B"]), (3, "none", "no members", [])]
