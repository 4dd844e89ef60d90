"""Files of motifs, as people write them."""

import os

import openpyxl
import pandas as pd
import pytest

import motifplug as mp
from motifplug._batch.catalog import catalog_of
from motifplug._batch.slots import Spellings, Word, parse_word
from tests.batch.conftest import COLORS

EXPECTED = {"one": ["kinase", "kinase", "scaffold"], "two": ["RNA binding", "kinase"]}


def read(motifs):
    reading = dict.fromkeys(["delimiter", "sheet", "encoding"])
    entries = catalog_of(motifs, Spellings(COLORS), reading)
    return {entry.name: entry.fault or entry.motif.as_written() for entry in entries}


@pytest.fixture
def read_text(tmp_path):
    def read_text(text, name="motifs.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read(tmp_path / name)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "one\tkinase=2\tscaffold\ntwo\tRNA binding\tkinase",
        "name\tmotif\none\tkinase=2\tscaffold\ntwo\tRNA binding\tkinase\n",
        "name,motif\none,kinase=2 scaffold\ntwo,RNA binding; kinase\n",
        'Complex;Members\r\none;"kinase, kinase, scaffold"\r\n;\r\ntwo; RNA binding,kinase \r\n',
        "name\tslot 1\tslot 2\tslot 3\none\tkinase\tkinase\tscaffold\ntwo\tRNA binding\tkinase\t",
        "motif,color,count\none,kinase,2\ntwo,RNA binding,1\none,scaffold,\ntwo,kinase,1.0\n",
        "one\tkinase\none\tkinase\none\tscaffold\ntwo\tRNA binding\ntwo\tkinase\n",
        "My screen\n\n# May\nID\tDescription\tGenes\none\tx\tkinase=2;scaffold\n"
        "two\t\tRNA binding;kinase\n",
        "members\tname\nkinase=2 scaffold\tone\nRNA binding;kinase\ttwo\n",
        "pathway\tgenes\none\tkinase=2 scaffold\ntwo\tRNA binding;kinase\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_layout_gives_the_same_motifs(read_text, text, encoding):
    assert read_text(text, encoding=encoding) == EXPECTED


def test_a_gmt_file_has_a_description_and_plain_members(read_text):
    motifs = read_text("one\tkinase\tsp|P1\ta=2\t7\nbare\tnothing\n", "m.gmt")
    assert motifs == {"one": ["sp|P1", "a=2", 7], "bare": "line 2: it has no slots"}


def test_a_ragged_table_keeps_its_first_slots(read_text):
    motifs = read_text("a\tkinase\t7\nb\tkinase\t7\t7\t7\t7\n")
    assert motifs == {"a": ["kinase", 7], "b": ["kinase", 7, 7, 7, 7]}


def test_motifs_may_come_through_a_pipe():
    reader, writer = os.pipe()
    os.write(writer, b"a\tkinase\t7\n")
    os.close(writer)
    assert read(f"/dev/fd/{reader}") == {"a": ["kinase", 7]}
    os.close(reader)


def test_workbooks_and_frames_are_tables_too(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["name", "motif"], *([name, *slots] for name, slots in EXPECTED.items())]:
        workbook.active.append(row)
    workbook.save(tmp_path / "m.xlsx")
    frame = pd.DataFrame({"name": list(EXPECTED), "motif": list(EXPECTED.values())})
    assert read(tmp_path / "m.xlsx") == read(frame) == EXPECTED


def test_a_cell_that_is_a_color_is_never_split(read_text):
    motifs = read_text("m\tbinding, bridging=2\tsp|P1\tkinase|7\tno such color\n")
    assert motifs == {"m": [*["binding, bridging"] * 2, "sp|P1", {"kinase", 7}, "no such color"]}


def test_a_first_row_that_is_a_motif_is_not_taken_for_a_header(read_text):
    assert list(read_text("motif1\tkinase\tscaffold\nmotif2\tkinase\t7\n")) == ["motif1", "motif2"]
    assert list(read_text("motif1\tgone\tlost\nmotif2\tkinase\t7\n")) == ["motif1", "motif2"]


def test_rows_without_names_need_a_header(read_text):
    with pytest.raises(mp.InputError, match=r"line 1.*header"):
        read_text("kinase\tscaffold\nscaffold\t7\n")
    assert read_text("motif\nkinase\tscaffold\n") == {"kinase; scaffold": ["kinase", "scaffold"]}


def test_a_bad_row_names_its_line_and_spares_the_others(read_text):
    motifs = read_text("a\tkinase=x\nb\tkinase\t7\n\tkinase\nb\t7\t7\n")
    assert motifs["a"].startswith("line 1:") and "no name" in motifs["line 3"]
    assert (motifs["b"], motifs["b (2)"]) == (["kinase", 7], [7, 7])


def test_a_misspelled_color_stays_one_slot_of_a_long_table(read_text):
    assert read_text("m\tkinase activty\nm\tscaffold\n") == {"m": ["kinase activty", "scaffold"]}


def test_a_long_table_with_merged_name_cells_gives_no_shortened_motif(read_text):
    motifs = read_text("name,color\nm,kinase\n,scaffold\nn,kinase\n")
    assert motifs["m"].startswith("line 3: it has no name") and motifs["n"] == ["kinase"]


def test_a_column_that_is_not_read_is_named(read_text):
    with pytest.warns(mp.MotifplugWarning, match="'gaps'"):
        assert read_text("name\tmotif\tgaps\nm\tkinase\t7\n") == {"m": ["kinase"]}


@pytest.mark.parametrize("text", ["", "name\tmotif\n", "\0\1\2\3" * 50])
def test_a_file_without_motifs_is_refused(read_text, text):
    with pytest.raises(mp.InputError):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "colors", "times"),
    [
        ("GO:0005634", ("GO:0005634",), 1),
        ("a b = 12", ("a b",), 12),
        ("a|b|a=2", ("a", "b"), 2),
        (r"pH\=7|x\|y=3", ("pH=7", "x|y"), 3),
        (r"c:\dir\\=2", ("c:\\dir\\",), 2),
    ],
)
def test_a_slot_is_colors_and_a_count(text, colors, times):
    assert parse_word(text) == Word(colors, times)


def test_a_text_color_wins_over_the_number_that_it_spells():
    assert list(map(Spellings([7, "7", 8.0, True]), ["7", "8", "true", "9"])) == ["7", 8, True, "9"]
