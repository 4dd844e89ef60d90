"""The two ends of a table's edges, in the layouts of real databases and tools."""

import io
import warnings

import pandas as pd
import pytest

import motifplug as mp

from .views import colors, edge_colors, edges, weights

CHAIN = [("RAF1", "KSR1"), ("KSR1", "MAPK1"), ("MAPK1", "DUSP6")]
APART = [("RAF1", "KSR1"), ("TP53", "MDM2"), ("EGFR", "GRB2")]
NUMBERS = {"RAF1": 5894, "KSR1": 8844, "MAPK1": 5594, "DUSP6": 1848, "TP53": 7157, "MDM2": 4193}
NUMBERS |= {"EGFR": 1956, "GRB2": 2885}


def table(header, row, pairs, delimiter="\t"):
    """In `row`, a and b are the names, x and y their numbers, and i and n count from 0 and 1."""
    rows = [
        row.format(a=a, b=b, x=NUMBERS[a], y=NUMBERS[b], i=i, n=i + 1)
        for i, (a, b) in enumerate(pairs)
    ]
    return io.StringIO("\n".join([*filter(None, [header]), *rows, ""]).replace(",", delimiter))


HEADED = {
    "SIGNOR": (
        "ENTITYA,TYPEA,IDA,ENTITYB,TYPEB,IDB",
        "{a},protein,P{x},{b},protein,P{y}",
    ),
    "types first": ("TYPEA,ENTITYA,TYPEB,ENTITYB", "protein,{a},protein,{b}"),
    "Pathway Commons": ("PARTICIPANT_A,INTERACTION_TYPE,PARTICIPANT_B", "{a},reacts-with,{b}"),
    "KGX": ("id,subject,predicate,object,category", "urn:{n},{a},biolink:binds,{b},biolink:Edge"),
    "triples": ("head,relation,tail", "{a},binds,{b}"),
    "Hetionet": ("source,metaedge,target", "{a},GiG,{b}"),
    "OmniPath": ("source,target,is_directed,is_stimulation,is_inhibition", "{a},{b},1,1,0"),
    "DoRothEA": ("tf,confidence,target,mor", "{a},A,{b},1"),
    "a cited source": ("mirna,target,source", "{a},{b},TarBase"),
    "Reactome": (
        "# Interactor 1 uniprot id,Interactor 1 Entrez id,Interactor 2 uniprot id,"
        "Interactor 2 Entrez id,Interaction type",
        "{a},{x},{b},{y},complex",
    ),
    "HIPPIE": ("Confidence Value,Gene Name Interactor A,Gene Name Interactor B", "0.7,{a},{b}"),
    "STRING's site": ("#node1,node2,node1_string_id,node2_string_id", "{a},{b},9606.{x},9606.{y}"),
    "STRING's API": ("stringId_A,stringId_B,ncbiTaxonId,score", "{a},{b},9606,0.9"),
    "PrimeKG": ("relation,x_name,x_type,x_source,y_name,y_type,y_source", "ppi,{a},g,N,{b},g,N"),
    "Gephi": ("Id,Source,Target,Type,Label,Weight", "{i},{a},{b},Undirected,,1"),
    "Neo4j import": (":START_ID,role,:END_ID,:TYPE", "{a},bait,{b},BINDS"),
    "Neo4j id spaces": (":TYPE,:START_ID(Kinase),:END_ID(Gene)", "BINDS,{a},{b}"),
    "Cypher's result": ("a.name,type(r),b.name", "{a},BINDS,{b}"),
    "Cytoscape": ("SUID,interaction,name,selected", "10{n},pp,{a} (interacts with) {b},false"),
    "CellChat": ("interaction_name,pathway_name,ligand,receptor", "{a}_{b},WNT,{a},{b}"),
    "drug pairs": ("drug1,drug2", "{a},{b}"),
    "any stem": ("Strain_A,Strain_B", "{a},{b}"),
    "R's merge": ("pmid,gene.x,gene.y", "77{n},{a},{b}"),
    "R's defaults": ('"V1","V2"', '"{a}","{b}"'),
    "R's write.csv": ('"","V1","V2"', '"{n}","{a}","{b}"'),
    "R's write.table": ('"X1","X2"', '"{n}","{a}","{b}"'),
    "R's with a last delimiter": ('"X1","X2",', '"{n}","{a}","{b}",'),
    "R's melt": ('"Var1","Var2","value"', '"{n}","{a}","{b}",0.{n}'),
    "R with any headings": ('"kinase","substrate"', '"{n}","{a}","{b}"'),
    "pandas' defaults": (",0,1", "{i},{a},{b}"),
    "pandas without index": ("0,1,2", "{a},{b},0.{n}"),
    "pandas with any headings": (",kinase,substrate", "{i},{a},{b}"),
    "Polars": ("column_1,column_2", "{a},{b}"),
}


@pytest.mark.parametrize("pairs", [CHAIN, APART], ids=["shared names", "no shared name"])
@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize("layout", HEADED)
def test_headings_give_the_ends_without_a_warning(layout, delimiter, pairs):
    assert edges(mp.read_graph(table(*HEADED[layout], pairs, delimiter))) == pairs


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (None, "{i},{a},{b}"),
        (None, "Main,{a},pp,{b}"),
        (None, "{a},{x},{b},{y},0.7,experiments:in vivo"),
        (None, "{a},0{x},NP_{x}.1,{b},0{y},NP_{y}.1,in vivo,111"),
        (None, "0.{n},{a},{b}"),
        ("id,left,right", "e{n},{a},{b}"),
        ("Unnamed: 0,kinase,substrate", "{i},{a},{b}"),
        ("symbol,uniprot,partner,partner id", "{a},P{x},{b},P{y}"),
    ],
)
def test_shared_names_give_the_ends(header, row):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*this is a guess")
        assert edges(mp.read_graph(table(header, row, CHAIN))) == CHAIN


@pytest.mark.parametrize(
    ("header", "row", "taken", "columns"),
    [
        (None, "{a},{x},{b},{y}", "columns 1 and 3", (1, 3)),
        ("id,drug,gene", "e{n},{a},{b}", "columns 'drug' and 'gene'", ("drug", "gene")),
        ("geneId,geneSymbol,disease,score", "{a},g{x},{b},0.5", "'geneId' and 'disease'", (1, 3)),
        ("name,type,partner", "{a},protein,{b}", "'name' and 'partner'", (1, 3)),
    ],
)
def test_a_guess_names_its_columns_and_the_option_that_settles_it(header, row, taken, columns):
    with pytest.warns(mp.MotifplugWarning, match=f"{taken} were taken.*columns="):
        assert edges(mp.read_graph(table(header, row, APART))) == APART
    assert edges(mp.read_graph(table(header, row, APART), columns=columns)) == APART


@pytest.mark.parametrize("pairs", [CHAIN, APART], ids=["shared names", "no shared name"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (None, "{a},{b},Repression,2290{n}"),
        (None, "{a},{b},{n},{n}0"),
        ("drug,gene,score", "{a},{b},0.{n}"),
        ("drug_id,gene,action,reviewed,approved", "{a},{b},inhibitor,true,true"),
        ("gene,domain,start,end", "{a},{b},{n}00,{n}50"),
        ("gene,disease,rep1,rep2", "{a},{b},{i},{n}"),
        ("gene,partner,x,y", "{a},{b},{i},{n}"),
        ("gene,term,type1,type2", "{a},{b},k{i},k{n}"),
    ],
)
def test_an_ordinary_table_keeps_its_first_two_columns_without_a_warning(header, row, pairs):
    assert edges(mp.read_graph(table(header, row, pairs))) == pairs


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n2 3 4\n3 4 5\n",
        "0 1 1\n1 2 1\n2 0 1\n",
        "1 10 2\n2 10 1\n3 11 2\n",
        "0 1\n1 2\n",
        "V1 V2\nV2 V3\n",
        "RAB5A RAB5B\nTP53 MDM2\n",
        "Cdk1 Cdk2\nTrp53 Mdm2\n",
    ],
)
def test_rows_that_resemble_a_header_or_a_matrix_stay_edges(content):
    expected = [tuple(line.split()[:2]) for line in content.splitlines()]
    assert edges(mp.read_graph(io.StringIO(content))) == expected


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("columns", [None, ["source", "target", "weight"]])
def test_what_pandas_saves_by_default_reads_as_its_frame(index, columns):
    frame = pd.DataFrame([(*pair, 0.5) for pair in CHAIN], columns=columns)
    saved = frame.to_csv(index=index)
    assert edges(mp.read_graph(io.StringIO(saved))) == CHAIN
    assert edges(mp.read_graph(pd.read_csv(io.StringIO(saved)))) == CHAIN


def test_the_edge_from_0_to_1_is_not_a_repeat_of_pandas_header(save):
    assert edges(mp.read_graph(save(",0,1\n0,0,1\n1,1,2\n"))) == [("0", "1"), ("1", "2")]


@pytest.mark.parametrize("heading", ["#tax_id", "Species (host)", "source_databases"])
def test_a_species_or_a_database_in_front_is_not_the_hub_of_a_star(save, heading):
    rows = "".join(f"9606\t{gene}\t{gene + 1000}\n" for gene in range(1, 5))
    with pytest.warns(mp.MotifplugWarning, match="'GeneID' and 'PubMed_ID' were taken"):
        graph = mp.read_graph(save(f"{heading}\tGeneID\tPubMed_ID\n{rows}"))
    assert edges(graph) == [(str(gene), str(gene + 1000)) for gene in range(1, 5)]


def test_several_species_are_nodes(save):
    graph = mp.read_graph(save("species,plant,count\nbee,rose,3\nfly,ivy,4\nbee,ivy,7\n"))
    assert set(graph.keys) == {"bee", "fly", "rose", "ivy"}


def test_a_long_column_of_unique_ids_labels_the_edges(save):
    rows = "".join(f"MIRT{i},mir-{i // 9},G{i % 40},Western blot\n" for i in range(60))
    with pytest.warns(mp.MotifplugWarning, match="'miRNA' and 'Target Gene' were taken"):
        mp.read_graph(save(f"miRTarBase ID,miRNA,Target Gene,Experiments\n{rows}"))


def test_a_list_of_nodes_below_the_edges_is_not_read_as_edges(save, blocks):
    listed = (
        "\nPARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\tXREF\nRAF1\tProtein\tRAF1_HUMAN\tP1\n"
    )
    assert (
        edges(mp.read_graph(save(table(*HEADED["Pathway Commons"], CHAIN).read() + listed)))
        == CHAIN
    )


def test_an_apoc_export_holds_nodes_and_relationships(save):
    content = "_id,_labels,name,_start,_end,_type\n7,:Kinase,RAF1,,,\n8,:Scaffold,KSR1,,,\n"
    content += "9,:Kinase,LONE,,,\n,,,7,8,BINDS\n"
    graph = mp.read_graph(save(content), color="_labels", color_separator=":", edge_color="_type")
    assert (edges(graph), edge_colors(graph)) == ([("RAF1", "KSR1")], ["BINDS"])
    assert colors(graph) == {"RAF1": {"Kinase"}, "KSR1": {"Scaffold"}, "LONE": {"Kinase"}}
    assert mp.read_graph(save(content), key="_id").keys == ("7", "8", "9")
    with pytest.raises(mp.InputError, match="no row has the _id '6'"):
        mp.read_graph(save(content + ",,,7,6,BINDS\n"))


def test_colors_join_by_whichever_column_of_ids_the_network_uses(save):
    nodes = save("proteinId:ID,name,:LABEL\np1,RAF1,Protein;Kinase\np2,KSR1,Protein\n")
    for first, second in (("p1", "p2"), ("RAF1", "KSR1")):
        graph = mp.read_graph(save(f":START_ID,:END_ID\n{first},{second}\n"), nodes)
        assert colors(graph) == {first: {"Protein", "Kinase"}, second: {"Protein"}}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("source,target\n5894,8844.0\n8844,5604.0\n", {}, r"both '8844' and '8844\.0'"),
        ("#cancer wnt {}\nwnt p53 {}\n", {}, "line 1: 1 lines.*shaped like edges"),
        ("wnt\tp53\n#cancer\twnt\n#aging\tp53\n", {}, "line 2: 2 lines.*shaped like edges"),
        ("a b 990\nb c 150\n", {"min_score": 0.7}, "scale of 1,000, pass min_score=700"),
        ("v1,v2\nTP53,MDM2\n", {}, "may be a header"),
        ("0,1\n10,20\n20,30\n", {}, "may be a header"),
        ("source,target\n#cancer,tumor\nwnt,p53\n", {}, "line 2: 1 lines.*shaped like edges"),
        ("RAF1,protein,KSR1\nTP53,protein,MDM2\n", {}, "not the columns 1 and 3.*columns="),
        ("Strain1,Strain2\nTP53,MDM2\n", {}, "may be a header"),
    ],
)
def test_a_likely_misreading_is_named(save, content, options, message):
    with pytest.warns(mp.MotifplugWarning, match=message):
        mp.read_graph(save(content), **options)


def test_sets_whose_descriptions_are_nodes_are_questioned(save):
    with pytest.warns(mp.MotifplugWarning, match="'RAF1'.*description"):
        mp.read_graph(save("RAF1 KSR1\n"), save("cascade\tRAF1\tKSR1\n", ".gmt"))


def test_the_repr_says_what_was_read(save):
    graph = mp.read_graph(table(*HEADED["KGX"], CHAIN), save("RAF1,kinase\nMAPK1,kinase\n"))
    assert repr(graph) == (
        "<ColoredGraph: 4 nodes, 3 edges, 1 color on 2 nodes; "
        "read as table, columns 'subject' and 'object'>"
    )
    assert repr(mp.read_graph(save("p tw 2 1\n1 2\n"))) == (
        "<ColoredGraph: 2 nodes, 1 edge, no node has a color; read as dimacs>"
    )


def test_the_weights_of_r_row_numbers_stay_with_their_edges(save):
    graph = mp.read_graph(table(*HEADED["R's melt"], CHAIN, " "), weight="value")
    assert weights(graph) == [0.1, 0.2, 0.3]
