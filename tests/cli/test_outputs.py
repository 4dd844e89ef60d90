import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import motifplug as mp
from motifplug._cli import main
from motifplug._cli.frame import COMMAND_OF_CALL
from motifplug._runtime.kernels import chosen_kernel
from motifplug._runtime.run import Options


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_one_query_writes_a_table_json_graphml_and_a_picture(run):
    outputs = "-o w.tsv -o w.json -o w.graphml --plot w.png"
    ran = run(f"find NET kinase ligase --tag wnt {outputs} --json")
    assert ran.status == 0 and json.loads(Path("w.json").read_text()) == ran.json
    assert {row["node"]: row["role"] for row in rows_of("w.tsv")} == {"f": "kinase", "g": "ligase"}
    graph = nx.read_graphml("w.graphml")
    assert {node for node, tagged in graph.nodes(data="wnt") if tagged} == {"f", "g"}
    assert mp.load(graph, "wnt") == mp.Result.from_dict(ran.json)
    assert Path("w.png").read_bytes().startswith(b"\x89PNG")


def test_tags_add_up_from_one_graphml_file_to_the_next(run):
    run("find NET kinase ligase --tag first -o one.graphml")
    run("find one.graphml kinase=2 scaffold --tag second -o two.graphml")
    graph = nx.read_graphml("two.graphml")
    assert (graph.nodes["f"]["motif_tags"], graph.nodes["a"]["motif_tags"]) == ("first", "second")
    assert not any(name.startswith("motif_first") for name in graph.nodes["f"])


def test_an_absent_motif_is_not_drawn_and_stays_status_one(run):
    ran = run("find NET ligase scaffold --plot w.svg")
    assert ran.status == 1 and "not written" in ran.err and not Path("w.svg").exists()


def test_batch_writes_the_ranked_table(run):
    Path("m.gmt").write_text("part\t\tkinase\tligase\tscaffold\nall\t\tkinase\tscaffold\n")
    ran = run("batch NET m.gmt --query max -o out.tsv -o out.xlsx")
    assert ran.status == 0 and ran.out.startswith("2 motifs: 2 found")
    assert [(row["motif"], row["cost"]) for row in rows_of("out.tsv")] == [
        ("all", "0"),
        ("part", "1"),
    ]
    assert Path("out.xlsx").exists()


@pytest.mark.parametrize(
    ("rows", "options", "status"),
    [
        ("one\tligase\tscaffold", "", 1),
        ("one\tkinase\tscaffold\ntwo\tkinase=x", "", 2),
        ("one\tkinase=2\tscaffold", "--timeout 0", 3),
        ("one\tkinase=2\tscaffold", "--query lightest --weight cost", 0),
    ],
)
def test_a_batchs_status_is_its_worst_news(run, rows, options, status):
    Path("m.tsv").write_text(rows)
    ran = run(f"batch NET m.tsv {options} --json")
    assert ran.status == status and len(ran.json["table"]) == len(rows.splitlines())


def test_a_mended_batch_asks_only_the_row_that_was_bad(run):
    Path("m.tsv").write_text("one\tkinase\tscaffold\ntwo\tkinase=x\n")
    assert "out.tsv.journal keeps" in run("batch NET m.tsv -o out.tsv").err
    Path("m.tsv").write_text("one\tkinase\tscaffold\ntwo\tkinase=1\n")
    ran = run("batch NET m.tsv -o out.tsv")
    assert (ran.status, ran.err) == (0, "") and "2 found (1 from an earlier run)" in ran.out


def test_info_shows_the_kernel_that_the_environment_forces(run):
    assert run("info --json").json["kernel"] == chosen_kernel()
    ran = run("info", env={"MOTIFPLUG_KERNEL": "portable", "MOTIFPLUG_MEMORY": "2G"})
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert "kernel portable" in lines and any("limit 2.0 GB" in line for line in lines)
    assert run("--version").out == f"motifplug {mp.__version__}\n"


def test_a_dask_scheduler_gives_the_same_witness(run):
    distributed = pytest.importorskip("distributed")
    line = "find NET kinase=2 scaffold --method sieve --seed 1 --json"
    settings = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(protocol="tcp://", host="127.0.0.1", **settings) as cluster:
        assert run(line, "--scheduler", cluster.scheduler_address).node_sets == [set("abc")]
        Path("m.tsv").write_text("one\tkinase\tscaffold\ntwo\tkinase\tligase\n")
        assert run("batch NET m.tsv --scheduler", cluster.scheduler_address).status == 0
        assert cluster.scheduler.n_tasks >= 2


def test_every_option_of_a_query_has_a_flag():
    flags = {parameter.name for parameter in main.commands["find"].params}
    assert Options.__optional_keys__ - flags == {"executor"} and "scheduler" in flags


def test_advice_names_only_calls_and_commands_that_exist():
    assert set(COMMAND_OF_CALL) <= set(mp.__all__)
    assert set(COMMAND_OF_CALL.values()) <= set(main.commands)


@pytest.mark.parametrize("name", main.commands)
def test_help_lists_each_option_once(run, name):
    ran = run(f"{name} --help")
    flags = [flag for each in main.commands[name].params for flag in each.opts if "--" in flag]
    assert ran.status == 0 and len(set(flags)) == len(flags)
    assert all(flag in ran.out for flag in flags)
