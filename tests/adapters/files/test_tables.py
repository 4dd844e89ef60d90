"""Edge tables as people save them."""

import bz2
import datetime
import gzip
import io
import lzma
import math
import os
import pickle
import random
import subprocess
import sys
import zipfile
from functools import partial

import pytest

import motifplug as mp
from motifplug.adapters._files import read_rows

from .views import edge_colors, edges, weights

CLEAN = "source\ttarget\tcost\nNA\t007\t0.5\n007\t1e5\t1.25\n1e5\tSEPT2\t2\nSEPT2\tCafé\t3\n"
BODY = CLEAN.partition("\n")[2]
EDGES = [("NA", "007"), ("007", "1e5"), ("1e5", "SEPT2"), ("SEPT2", "Café")]
COSTS = [0.5, 1.25, 2, 3]
ROWS = [line.split("\t") for line in CLEAN.splitlines()]


def zipped(content, names=("edges.tsv",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


def laid_out(line):
    return "".join(line(index, row) + "\n" for index, row in enumerate(ROWS))


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of UTF-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "commas": CLEAN.replace("\t", ","),
    "commas and spaces": CLEAN.replace("\t", " , "),
    "semicolons and decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(".", ","),
    "spaces and decimal commas": CLEAN.replace("\t", " ").replace(".", ","),
    "bars": CLEAN.replace("\t", "|"),
    "Excel's hint": "sep=;\n" + CLEAN.replace("\t", ";"),
    "aligned with spaces": laid_out(lambda _, row: "".join(cell.rjust(9) for cell in row)),
    "quotes": laid_out(lambda _, row: ",".join(f'"{cell}"' for cell in row)),
    "quotes after spaces": laid_out(lambda _, row: ", ".join(f'"{cell}"' for cell in row)),
    "no-break spaces": CLEAN.replace("\t", "\xa0\t "),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n \n\t\t\n"),
    "comments": '# made by "me\n' + CLEAN.replace("\n1e5", "\n#a\tb\t1\n1e5"),
    "percent comments": "% sym weighted\n% 4 5 5\n" + CLEAN,
    "code fence": f"```tsv\n{CLEAN}```\n",
    "title": "My network\n" + CLEAN,
    "padded title": "Table S1. Gene, protein and score\t\t\n\t\t\n" + CLEAN,
    "title with spaces as delimiter": "My gene network\n\n" + CLEAN.replace("\t", " "),
    "export details": "Exported by\tme\nDate\t2024-01-02\n\n" + CLEAN,
    "two-row header": "Proteins\t\tMeasured\n" + CLEAN,
    "header in a comment": "#" + CLEAN,
    "title above a header in a comment": "Network\n\n# " + CLEAN,
    "header in capitals": CLEAN.replace("source\ttarget\tcost", "SOURCE \tTARGET\tCOST"),
    "unknown headings": CLEAN.replace("source\ttarget", "left\tright"),
    "paired headings": CLEAN.replace("source\ttarget", "GeneA\tGeneB"),
    "header repeated": CLEAN.replace("\n1e5", "\nsource\ttarget\tcost\n1e5"),
    "columns reversed": laid_out(lambda _, row: "\t".join(reversed(row))),
    "trailing delimiter": CLEAN.replace("\n", "\t\n"),
    "left margin": laid_out(lambda _, row: "\t" + "\t".join(row)),
    "pandas' index": laid_out(lambda i, row: ",".join([str(i - 1) if i else "", *row])),
    "R's row names": laid_out(lambda i, row: " ".join([f'"{i}"'] * bool(i) + row)),
    "a note over several lines": laid_out(
        lambda i, row: ",".join([*row, '"one,\n\n#two\nx,y,1,"' if i else "note"])
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_as_saved_equals_the_clean_one(save, blocks, how):
    graph = mp.read_graph(save(SAVED[how]))
    assert edges(graph) == EDGES
    assert graph.keys == ("NA", "007", "1e5", "SEPT2", "Café")
    assert weights(mp.pull(graph, weight="cost")) == COSTS


@pytest.mark.parametrize("above", ["", "My network\n", "# a comment\n", "Made by\tme\n\n"])
def test_without_a_header_the_first_row_is_an_edge(save, blocks, above):
    graph = mp.read_graph(save(above + BODY), weight=3)
    assert (edges(graph), weights(graph)) == (EDGES, COSTS)


@pytest.mark.parametrize(
    "content",
    [
        "a b\n",
        "a b\nc d\n",
        "SRC DST\nTP53 MDM2\n",
        "CDK1 CDK2\nTP53 MDM2\n",
        "NA 007\n1e5 SEPT2\n",
        "node1 node2\nnode2 node3\n",
        "gene1 gene2\ngene3 gene4\n",
        "protein_x protein_y\nprotein_z protein_w\n",
        "source a\na target\n",
        "tf target\ntf gene\n",
        "X Y\n1 2\n",
        "7 007\n0 00\n9999999 10000000\n",
        "2 3\n1 2\n",
    ],
)
def test_names_that_resemble_headings_or_numbers_stay_nodes(save, blocks, content):
    expected = [tuple(line.split()) for line in content.splitlines()]
    graph = mp.read_graph(save(content))
    assert edges(graph) == expected


@pytest.mark.parametrize(
    "content",
    [
        "u,v\n1,2\n2,3\n",
        "# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "id,gene1,type,gene2\n7,1,x,2\n8,2,x,3\n",
        "gene1,gene2,start,end\n1,2,100,200\n2,3,300,400\n",
        "1 -> 2\n2 -> 3\n",
        "id,u,v\n7,1,2\n8,2,3\n",
        "source,interaction,target\n1,pp,2\n2,pp,3\n",
        "1,activates,2,0.5\n2,inhibits,3,0.25\n",
    ],
)
def test_the_columns_of_names_are_found(save, content):
    assert edges(mp.read_graph(save(content))) == [("1", "2"), ("2", "3")]


def test_a_node_may_be_called_source(save):
    assert edges(mp.read_graph(save("source,target\nsource,a\n"))) == [("source", "a")]


def test_a_doubtful_first_row_is_kept_and_questioned(save):
    path = save("left\tright\nTP53\tMDM2\nMDM2\tUSP7\n")
    with pytest.warns(mp.MotifplugWarning, match=r"line 1.*header=True"):
        assert len(edges(mp.read_graph(path))) == 3
    assert len(edges(mp.read_graph(path, header=True))) == 2
    assert len(edges(mp.read_graph(path, header=False))) == 3
    assert edges(mp.read_graph(path, columns=("right", "left")))[0] == ("MDM2", "TP53")


def test_a_first_row_that_counts_the_nodes_and_edges_is_questioned(save):
    with pytest.warns(mp.MotifplugWarning, match="'7' and '6' were read as an edge"):
        mp.read_graph(save("7 6\n" + "".join(f"{i} {i + 1}\n" for i in range(6))))


@pytest.mark.parametrize("content", ["My network\na b 1\nb c 2\n", "Run 1, day 2\n\na,b\nb,c\n"])
def test_a_title_that_could_be_an_edge_is_questioned(save, content):
    with pytest.warns(mp.MotifplugWarning, match=r"line 1.*header=True"):
        mp.read_graph(save(content))


def test_the_header_can_be_given_by_its_line(save):
    assert edges(mp.read_graph(save("p,q\nr,s\nx,y\na,b\n"), header=3)) == [("a", "b")]


@pytest.mark.parametrize(
    ("content", "options", "message", "settled", "expected"),
    [
        ("a;b;1,250\n", {}, r"line 1.*'1,250'.*decimal=", {"decimal": ","}, 1.25),
        ("a\tb\t1,250\n", {}, r"line 1.*'1,250'.*decimal=", {"decimal": "."}, 1250),
        ("a;b;1.250\nb;c;0,5\n", {}, r"line 2.*decimal=", {"decimal": ","}, 1250),
        ("a,x;b,y;2\n", {}, r"line 1.*delimiter=", {"delimiter": ";"}, 2),
    ],
)
def test_an_ambiguity_names_its_line_and_the_option_that_settles_it(
    save, content, options, message, settled, expected
):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(content), weight=3, **options)
    assert weights(mp.read_graph(save(content), weight=3, **settled))[0] == expected


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x\n", "line 6: a name is missing"),
        ("x\t \t1\n", "line 6: a name is missing"),
        ("Total\t\t6.75\n", "line 6: a name is missing"),
        ("#N/A\tx\t1\n", "line 6: '#N/A' is not a name"),
        ("x\ty\t1\t2\n", "line 6: the row has 4 cells"),
        ("x\ty", "line 6: the row stops after 2 of 3 cells; the file is truncated"),
        ('x\t"y\t1\n' + BODY, "line 6: a quote opens here"),
        ('x\ty\t"1\n', "line 6: a quote opens here"),
        ('x\t"y\t1\nz\tw"\t1\n', "line 6: .* is not a name"),
        ("x\ty\tabout 1\n", "line 6, column 'cost': 'about 1' is not a number"),
        ("x\ty\t\n", r"line 6\) is missing"),
        ("x\ty\t-1\n", r"line 6\) is -1"),
        ("x\ty\0\t1\n", "binary, not text: line 6"),
    ],
)
def test_a_bad_row_is_named_by_its_line(save, blocks, row, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(CLEAN + row), weight="cost")


def test_a_later_query_blames_the_cell_that_is_not_a_number(save):
    graph = mp.read_graph(save(CLEAN + "x\ty\tlow\n"))
    with pytest.raises(mp.InputError, match="'x' - 'y' is 'low'"):
        mp.pull(graph, weight="cost")


def test_windows_1252_is_read_with_a_warning_that_encoding_silences(save):
    path = save(CLEAN.encode("cp1252"))
    with pytest.warns(mp.MotifplugWarning, match=r"line 5.*encoding="):
        assert edges(mp.read_graph(path)) == EDGES
    assert edges(mp.read_graph(path, encoding="cp1252")) == EDGES


def test_names_that_excel_made_dates_are_reported(save, workbook):
    with pytest.warns(mp.MotifplugWarning, match="'2-Sep'"):
        mp.read_graph(save("source,target\nTP53,2-Sep\n"))
    rows = [["source", "target"], ["TP53", datetime.date(2024, 9, 2)]]
    with pytest.raises(mp.InputError, match="row 2: a name has become a date"):
        mp.read_graph(workbook(edges=rows))


SCORED = "from,to,score,other,effect\na,b,900,1,up\nb,c,400,9,down\nc,d,399,9,up\n"


def test_rows_are_kept_by_score_and_by_value_and_take_their_columns_along(save, blocks):
    path = save(SCORED)
    graph = mp.read_graph(path, min_score=400, weight=mp.Confidence("score", scale=1000))
    assert graph.keys == ("a", "b", "c")
    assert weights(graph) == pytest.approx([-math.log(0.9), -math.log(0.4)])
    graph = mp.read_graph(path, min_score=5, score="other", keep={"effect": {"up"}})
    assert edges(graph) == [("c", "d")]
    later = mp.pull(graph, weight="score", edge_color="effect")
    assert (weights(later), edge_colors(later)) == ([399], ["up"])


def test_a_filter_that_keeps_nothing_says_why(save):
    with pytest.warns(mp.MotifplugWarning, match="the best is 900"):
        assert mp.read_graph(save(SCORED), min_score=1000).keys == ()
    with pytest.warns(mp.MotifplugWarning, match="did you mean 'down'"):
        mp.read_graph(save(SCORED), keep={"effect": "dwon"})


def test_direction_counts_only_when_asked_for(save):
    path = save("a b\nb a\n")
    assert mp.read_graph(path).number_of_edges() == 1
    assert mp.read_graph(path, directed=True).number_of_edges() == 2


def test_a_graph_keeps_its_columns_when_pickled_after_its_file_is_gone(save, blocks):
    path = save(CLEAN)
    graph = mp.read_graph(path)
    path.unlink()
    assert weights(mp.pull(pickle.loads(pickle.dumps(graph)), weight="cost")) == COSTS


def test_open_files_and_pipes_are_read():
    assert edges(mp.read_graph(io.StringIO(CLEAN))) == EDGES
    reader, writer = os.pipe()
    os.write(writer, SAVED["gzip"])
    os.close(writer)
    assert edges(mp.read_graph(f"/dev/fd/{reader}")) == EDGES
    os.close(reader)


def test_a_workbook_is_read_past_notes_titles_and_margins(workbook):
    table = [[None, "My network"], [], *([None, *row] for row in ROWS), [None, 10, 20.0, 4]]
    graph = mp.read_graph(workbook(notes=[["Read me"]], edges=table), weight="cost")
    assert (edges(graph), weights(graph)) == ([*EDGES, ("10", "20")], [*COSTS, 4])


def test_sheets_are_chosen_by_name_or_number(workbook):
    path = workbook(edges=ROWS, nodes=[["node", "color"], ["007", "spy"]])
    with pytest.warns(mp.MotifplugWarning, match="'edges', 'nodes'.*sheet="):
        assert edges(mp.read_graph(path)) == EDGES
    assert mp.read_graph(path, path, sheet="edges", color_sheet=2).colors_of("007") == ("spy",)
    with pytest.raises(mp.InputError, match="no sheet 'egdes'"):
        mp.read_graph(path, sheet="egdes")


def test_rows_of_a_list_keep_their_lines_and_lengths(save):
    rows = read_rows(save("# motifs\nwnt; kinase ;adaptor\n\nmapk;kinase\n".encode("utf-16")))
    assert rows == [(2, ["wnt", "kinase", "adaptor"]), (4, ["mapk", "kinase"])]


def test_a_small_file_imports_no_large_library(save):
    script = (
        "import sys, motifplug as mp; mp.read_graph(*sys.argv[1:]); "
        "print(*{'pandas', 'pyarrow', 'openpyxl', 'networkx', 'igraph', 'scipy'} & {*sys.modules})"
    )
    command = [sys.executable, "-c", script, save(CLEAN), save("node,color\nNA,red\n")]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize(
    "pack", [bytes, partial(gzip.compress, compresslevel=1)], ids=["plain", "gzip"]
)
def test_a_large_table_with_odd_lines_here_and_there_is_read_row_for_row(save, pack):
    chance = random.Random(0)
    forms = ["{}", "0{}", "{}0000", "g{}", "9606.ENSP{:011}"]
    names = [form.format(number) for form in forms for number in range(4000)]
    rows = [(*chance.choices(names, k=2), cost) for cost in range(120_000)]
    lines = ["\t".join(map(str, row)) + "\n" for row in rows]
    lines[70_000] += "\n# a note\n"
    content = "source\ttarget\tcost\n" + "".join(lines)
    graph = mp.read_graph(save(pack(content.encode())), weight="cost")
    assert edges(graph) == [row[:2] for row in rows]
    assert graph.keys == tuple(dict.fromkeys(name for row in rows for name in row[:2]))
    assert weights(graph) == [row[2] for row in rows]


@pytest.mark.parametrize("before", range(3))
def test_a_first_accent_at_the_edge_of_a_block_is_still_utf8(save, before):
    start = "source,target\n" + "a,b\n" * (2**18 - 5) + "a," + "x" * (2 + before)
    assert mp.read_graph(save(f"{start}é\n")).keys[-1].endswith("xé")


def test_a_delimiter_may_be_any_character(save):
    assert edges(mp.read_graph(save('a¨§"b§c"\n'), delimiter="§")) == [("a¨", "b§c")]
