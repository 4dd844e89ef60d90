"""The flags for role scores, and for the conditions and the outputs of paths."""

from pathlib import Path

SIGNED = "source,target,effect\nr,a,up\na,t,inhibits\na,b,up\nb,t,up\nr,c,up\nc,t,up\n"
PATH = "path signed.csv --directed --from r --to t --limit all --json"


def test_max_breaks_ties_by_scores_or_by_weights(run):
    Path("hits.csv").write_text("node,color,bits\na,K,10\nc,K,20\nd,K,90\nb,S,5\n")
    assert run("max edges.tsv --colors hits.csv K S --role-score bits --json").node_sets == [
        {*"bd"}
    ]
    both = run("max edges.tsv --colors hits.csv K S --role-score bits --weight cost --json")
    assert (both.node_sets, both.err) == ([{*"bc"}], "")
    held = run("lightest edges.tsv --colors hits.csv K S --weight cost --include d --json")
    assert held.node_sets == [{*"bd"}]


def test_a_path_takes_its_conditions(run):
    Path("signed.csv").write_text(SIGNED)
    assert len(run(PATH).node_sets) == 3
    assert run(PATH, "--include", "b").node_sets == [{*"rabt"}]
    assert len(run(PATH, "--max-cost", 2).node_sets) == 2
    assert run(f"{PATH} --edge-color effect --edge-slot _ --edge-slot inhibits").node_sets == [
        {*"rat"}
    ]
    assert len(run(f"{PATH} --max-overlap 0 --no-overlap-ends").node_sets) == 2
    assert len(run(f"{PATH} --to a --avoid-ends").node_sets) == 2
    assert "needs --edge-color" in run(f"{PATH} --edge-slot up").err


def test_paths_are_written_as_edges_and_drawn_together(run):
    Path("signed.csv").write_text(SIGNED)
    ran = run(f"{PATH} --edge-table e.tsv --edge-color effect --plot top.svg --plot-top 3")
    assert (ran.status, ran.err) == (0, "")
    assert Path("e.tsv").read_text().splitlines()[-1] == "b\tt\t3\t3\t1\tb\tt"
    assert "inhibits" in Path("top.svg").read_text()
