import subprocess
import sys

import pytest

import motifplug as mp
from motifplug._base.atomic_file import atomic_file
from motifplug._base.limits import memory_limit
from motifplug._runtime.run import Run

GRAPH = mp.ColoredGraph.from_edges([("a", "b")], {"a": "x", "b": "y"})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limt": 3}, "no option 'limt'; did you mean 'limit'"),
        ({"method": "vf2"}, "no method 'vf2'; choose from 'auto', 'search', 'sieve'"),
        ({"method": "sieve", "error": 0}, "error=0; choose from 'auto', 'search', 'color-coding'"),
        ({"limit": 0}, "limit must be a whole number of at least 1"),
        ({"limit": 1.5}, "limit must be a whole number"),
        ({"max_overlap": 2}, "max_overlap must be a number from 0 to 1"),
        ({"error": float("nan")}, "error must be a number from 0 to 1"),
        ({"timeout": -1}, "timeout must be a number of at least 0"),
        ({"threads": 0}, "threads must be a whole number"),
        ({"seed": "7"}, "seed must be a whole number"),
        ({"exclude": "a"}, r"write exclude=\['a'\]"),
        ({"executor": "tcp://host"}, "executor must be"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(mp.InputError, match=message):
        mp.find_motif(GRAPH, ["x", "y"], **options)


def test_an_exclude_list_that_names_no_node_warns_at_the_caller():
    with pytest.warns(mp.MotifplugWarning, match="exclude has no effect") as caught:
        assert mp.find_motif(GRAPH, ["x", "y"], exclude=["A"])
    assert caught[0].filename == __file__


def test_error_shares_never_add_up_to_more_than_the_error():
    run = Run("query", {"error": 1e-6})
    shares = [run.error_share() for _ in range(10_000)]
    assert min(shares) > 0
    assert sum(shares) <= 1e-6


def test_an_error_in_the_progress_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        mp.find_motif(GRAPH, ["x", "y"], progress=lambda _: 1 / 0)


@pytest.mark.parametrize(("setting", "size"), [("512M", 2**29), ("1.5gb", 3 * 2**29), ("99", 99)])
def test_the_memory_limit_reads_sizes(setting, size, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", setting)
    assert memory_limit() == size


@pytest.mark.parametrize("setting", ["lots", "B", "-1G", "inf"])
def test_a_bad_memory_limit_is_named(setting, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", setting)
    with pytest.raises(mp.InputError, match="MOTIFPLUG_MEMORY"):
        memory_limit()


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (target := tmp_path / "out.tsv").write_text("old")
    with pytest.raises(RuntimeError), atomic_file(target) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_using_the_package_imports_no_graph_library():
    program = """if True:
        import sys, motifplug as mp
        from motifplug import *
        mp.find_motif(mp.ColoredGraph.from_edges([(0, 1)], ["x", "y"]), ["x", "y"])
        print({"networkx", "igraph", "neo4j", "matplotlib", "dask", "pandas"} & set(sys.modules))
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
