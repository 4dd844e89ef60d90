"""Spreadsheets hold names as text, and every file is written whole or not at all."""

import contextlib
import csv
import resource
import signal

import networkx as nx
import openpyxl
import pytest

import motifplug as mp
from motifplug._model.text import Table
from motifplug._output.spreadsheet import write_table
from tests.output.conftest import ODD


def test_a_workbook_holds_names_as_text_and_numbers_exactly(tmp_path):
    values = [*ODD, "#N/A", "SEPT2", 3, 0.25, 2**70, "a\x01"]
    write_table(Table(["value"], [[value] for value in values]), tmp_path / "t.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "t.xlsx").active][1:]
    assert [cell.value for cell in cells] == [*values[:-2], str(2**70), "a\\x01"]
    assert {cell.data_type for cell in cells} == {"s", "n"}


@pytest.mark.parametrize(("name", "delimiter"), [("t.csv", ","), ("t.tsv", "\t")])
def test_no_cell_of_a_text_table_starts_a_formula(tmp_path, name, delimiter):
    row = ["=1+1", "+1", "-x", "@a", " =1", 'a,"b"\tc', "激酶", -1.5, None]
    write_table(Table(list("abcdefghi"), [row]), tmp_path / name)
    with (tmp_path / name).open(encoding="utf-8-sig", newline="") as file:
        written = list(csv.reader(file, delimiter=delimiter))[1]
    assert written == ["'=1+1", "'+1", "'-x", "'@a", "' =1", 'a,"b"\\tc', "激酶", "-1.5", ""]


def test_a_cell_that_excel_would_cut_is_refused(tmp_path):
    with pytest.raises(mp.LimitError, match=r"\.tsv"):
        write_table(Table(["nodes"], [["x" * 40_000]]), tmp_path / "t.xlsx")
    assert not list(tmp_path.iterdir())


@contextlib.contextmanager
def disk_full_after(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("had_a_file", [True, False])
@pytest.mark.parametrize("suffix", ["graphml", "tsv", "xlsx", "svg"])
def test_a_failed_export_leaves_the_old_file_and_no_empty_one(tmp_path, suffix, had_a_file):
    graph = nx.path_graph(200)
    result, table = mp.find_path(graph, 2), Table(["n"], [[n] for n in range(400)])
    write = {
        "graphml": lambda path: mp.write_graph(graph, path),
        "svg": lambda path: mp.draw(graph, result, path),
    }.get(suffix, lambda path: write_table(table, path))
    path = tmp_path / f"out.{suffix}"
    write(path)  # whatever is imported or cached on first use must not meet the full disk
    path.write_text("old") if had_a_file else path.unlink()
    with pytest.raises(mp.InputError, match="cannot write"), disk_full_after(1000):
        write(path)
    assert [left.read_text() for left in tmp_path.iterdir()] == ["old"] * had_a_file
