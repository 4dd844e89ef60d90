"""Exit statuses, and one line for whatever goes wrong."""

import sys
from pathlib import Path

import pytest

from motifplug._cli import main
from motifplug._cli.frame import in_command_line_terms


def test_absent_is_status_one(run):
    ran = run("find NET ligase scaffold")
    assert ran.status == 1 and ran.out.startswith("absent")


@pytest.mark.parametrize("name", ["find", "count"])
def test_a_timeout_is_status_three_and_never_absent(run, name):
    ran = run(f"{name} NET kinase=2 scaffold --timeout 0 --json")
    assert (ran.status, ran.json["status"]) == (3, "timeout")


def test_a_warning_is_one_line_and_leaves_the_json_alone(run):
    ran = run("find NET kinase scafold --json")
    assert ran.json["status"] == "absent"
    [line] = ran.err.splitlines()
    assert line.startswith("warning: ") and "'scaffold'" in line


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("find missing.tsv kinase", "missing.tsv"),
        ("find empty.tsv kinase", "empty"),
        ("find binary.tsv kinase", "binary.tsv"),
        ("find . kinase", "directory"),
        ("find edges.tsv kinase", "--colors"),
        ("find NET kinase=-1", "whole number"),
        ("find NET kinase=1.5", "whole number"),
        ("find NET pH=high", r"\="),
        ("find NET kinase=0", "empty"),
        ("find NET kinase=99999999999", "slots"),
        ("find NET 'kinase|'", "lacks a color"),
        ("find NET kinase --gaps -1", "gaps"),
        ("find NET kinase --limit 0", "limit"),
        ("find NET kinase --timeout nan", "timeout"),
        ("find NET kinase --method magic", "'sieve'"),
        ("find NET kinase --include zz", "'zz'"),
        ("find NET kinase --exclude @missing.txt", "missing.txt"),
        ("find NET kinase --color famly", "famly"),
        ("find NET kinase --keep score", "COLUMN=TEXT"),
        ("find NET kinase --label Protein", "for a database"),
        ("find bolt://unused.invalid kinase --colors nodes.tsv", "for files"),
        ("find bolt://unused.invalid kinase --sheet 1", "for files"),
        ("find NET kinase --tag wnt", ".graphml"),
        ("find NET kinase --tag 'a|b' -o out.graphml", "'|'"),
        ("find NET kinase -o out.doc", ".xlsx"),
        ("find NET kinase -o nowhere/out.tsv", "no folder"),
        ("find NET kinase -o ./nodes.tsv", "also an input"),
        ("find NET kinase --exclude @hubs.tsv -o hubs.tsv", "also an input"),
        ("find NET kinase --plot out.bmp", ".svg"),
        ("find NET kinase --scheduler nonsense://", "Dask scheduler"),
        ("find NET kinase --scheduler ''", "Dask scheduler"),
        ("lightest NET kinase scaffold", "weight"),
        ("lightest NET kinase --weight cost --confidence score", "not both"),
        ("lightest NET kinase --confidence score", "--scale"),
        ("lightest NET kinase --weight cost --role-cost nodes.tsv", "line 1"),
        ("path NET 3 --from-color kinas", "'kinase'"),
        ("path NET 5-3", "range"),
        ("subgraph NET missing.tsv", "missing.tsv"),
        ("isomorphic NET edges.tsv", "--pattern-colors"),
        ("batch NET missing.gmt", "missing.gmt"),
        ("batch NET nodes.tsv --samples 3", "samples"),
    ],
)
def test_bad_input_is_one_line_and_status_two(run, line, cause):
    Path("empty.tsv").touch()
    Path("hubs.tsv").write_text("a\n")
    Path("binary.tsv").write_bytes(bytes(range(256)) * 8)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    ran = run(line)
    assert (ran.status, ran.out) == (2, "")
    [message] = ran.err.splitlines()
    assert message.startswith("error: ") and cause in message
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("line", ["find NET", "find NET k --gaps x", "find NET k --columns 1", "x"])
def test_bad_usage_is_status_two(run, line):
    ran = run(line)
    assert ran.status == 2 and "Usage:" in ran.err


def test_a_missing_extra_names_its_install_command_before_the_search(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    ran = run("find NET kinase --plot out.png")
    assert (ran.status, ran.out) == (2, "") and "pip install 'motifplug[plot]'" in ran.err


def test_a_fault_of_our_own_does_not_exit_as_absent(run, monkeypatch):
    monkeypatch.setattr("motifplug._cli.files.read_source", lambda *_: 1 / 0)
    ran = run("find NET kinase")
    assert ran.status == 70 and "ZeroDivisionError" in ran.err


@pytest.mark.parametrize(
    ("message", "respelled"),
    [
        ("pass header=False or header=True", "pass --header no or --header yes"),
        ("pass decimal=',' or color_columns=", "pass --decimal ',' or --color-columns"),
        ("with limit=None, use count_motif", "with --limit all, use `motifplug count`"),
        ("it is find_tree(graph, pattern)", "it is `motifplug tree SOURCE PATTERN`"),
        ("give directed=True; max_overlap is", "give --directed; --max-overlap is"),
        (
            "the node's color 'size=2' in min_score.tsv",
            "the node's color 'size=2' in min_score.tsv",
        ),
    ],
)
def test_advice_is_spelled_for_the_command_line(message, respelled):
    assert in_command_line_terms(message, main.commands["find"]) == respelled
