"""What cannot be read gives one sentence, and no graph."""

import gzip
import random

import pytest

import motifplug as mp
from motifplug.adapters._files.text import MAX_LINE_BYTES

from .test_tables import CLEAN, zipped

LONG = (CLEAN + "".join(f"n{i}\tn{i * i}\t1\n" for i in range(2000))).encode()

UNREADABLE = {
    "no bytes": (b"", "empty"),
    "blank lines": (b" \r\n\n", "empty"),
    "a byte-order mark alone": (b"\xff\xfe", "empty"),
    "comments alone": (b"# nothing here\n", "empty"),
    "a header alone": (b"node\tcolor\n", "empty"),
    "gzip of nothing": (gzip.compress(b""), "empty"),
    "random bytes": (random.Random(0).randbytes(5000), "binary"),
    "zeros": (bytes(5000), "binary"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    "terminal colors": (b"\x1b[32ma\x1b[0m,b\n", "binary"),
    "no known encoding": ("a,b\n、,表\n".encode("shift_jis"), "encoding="),
    "old Excel": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100), "save it as .xlsx"),
    "half a gzip": (gzip.compress(LONG)[:5000], "truncated"),
    "gzip without its checksum": (gzip.compress(LONG)[:-5], "truncated"),
    "half a zip": (zipped(LONG)[:5000], "truncated"),
    "half a character": ("source,target\nété,é".encode()[:-1], "truncated"),
    "half a UTF-16 character": (CLEAN.encode("utf-16")[:-1], "truncated"),
    "several files": (zipped(CLEAN, ("a", "b")), "holds 2 files"),
    "one column": (b"a\nb\nc\n", "only one column"),
}


@pytest.mark.parametrize("kind", UNREADABLE)
@pytest.mark.parametrize("as_colors", [False, True])
def test_an_unreadable_file_is_named_in_one_line(save, kind, as_colors):
    content, cause = UNREADABLE[kind]
    path = save(content)
    with pytest.raises(mp.InputError, match=cause) as raised:
        mp.read_graph(*([save(CLEAN), path] if as_colors else [path]))
    assert str(raised.value).startswith(str(path))
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<!DOCTYPE html>\n<title>404 Not Found</title>\n", "web page"),
        ('{"nodes": [1, 2],\n "links": []}\n', "JSON"),
        ("digraph G {\na -> b\n}\n", "DOT"),
        ("c width 1\ns td 1 2 2\nb 1 1 2\n", "tree decomposition"),
        ('<?xml version="1.0"?>\n<sbml/>\n', "not GraphML"),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n", "format='matrix'"),
        ("gene,score\nTP53,0.5\n", "columns="),
    ],
)
def test_another_kind_of_file_is_not_taken_for_edges(save, content, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(content))


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    with pytest.raises(mp.InputError, match=r"nowhere\.tsv: no such file"):
        mp.read_graph(tmp_path / "nowhere.tsv")
    with pytest.raises(mp.InputError, match="is a directory"):
        mp.read_graph(tmp_path)


def test_a_line_may_reach_the_limit_but_not_pass_it(save):
    line = "a\t" + "b" * (MAX_LINE_BYTES - 2)
    assert mp.read_graph(save(f"source\ttarget\n{line}\n")).number_of_nodes() == 2
    with pytest.raises(mp.LimitError, match=r"line 2.*4,194,304 bytes"):
        mp.read_graph(save(f"source\ttarget\n{line}b\n"))


def test_a_table_with_too_many_columns_is_refused(save):
    with pytest.raises(mp.LimitError, match="2,049 columns"):
        mp.read_graph(save("a," * 2048 + "b\n"))


def test_a_file_that_unpacks_to_more_than_the_memory_limit_is_refused(save, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "4M")
    with pytest.raises(mp.LimitError, match="MOTIFPLUG_MEMORY"):
        mp.read_graph(save(gzip.compress(b"a\tb\n" * 2**21)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": "cots"}, "did you mean 'cost'"),
        ({"weight": "source"}, "column of node names"),
        ({"weight": 1.5}, "name or number"),
        ({"columns": "source"}, "pair of columns"),
        ({"columns": (0, 1)}, "numbered from 1 to 3"),
        ({"columns": (1, "source")}, "twice"),
        ({"format": "excel"}, "format must be one of"),
        ({"format": "mitab"}, "not a row of the mitab format"),
        ({"format": "gml", "header": True}, "header= does not apply"),
        ({"min_score": 1}, "name it with score="),
        ({"min_score": "high"}, "must be a number"),
        ({"score": "cost"}, "min_score="),
        ({"keep": "cost"}, "mapping"),
        ({"header": 0}, "header"),
        ({"header": 99}, "line 99"),
        ({"delimiter": "::"}, "one character"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"decimal": ";"}, "decimal must be"),
        ({"directed": "no"}, "True or False"),
        ({"sheet": 1}, "not an Excel workbook"),
        ({"key": "name"}, "no node attributes"),
        ({"color": "family"}, "colors="),
        ({"max_evalue": 1e-5}, "colors="),
        ({"colors": 3}, "colors must be"),
    ],
)
def test_a_bad_option_is_named(save, options, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(CLEAN), **options)


@pytest.mark.parametrize("header", ["ENTITYA;TYPEA;IDA;ENTITYB;TYPEB;IDB", "drug1,id1,drug2,id2"])
def test_paired_headings_with_no_rows_are_not_an_edge(save, header):
    with pytest.raises(mp.InputError, match="a header and no rows"):
        mp.read_graph(save(header + "\n"))
