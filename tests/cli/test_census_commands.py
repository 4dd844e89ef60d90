from pathlib import Path


def test_a_census_prints_a_row_for_each_class(run):
    assert run("census edges.tsv 3").out.split("\n")[1].split() == ["0-1", "1-2", "4"]
    rows = run("census NET 3 --samples 9 --seed 1 --json").json
    assert (rows["seed"], sum(row["count"] for row in rows["table"])) == (1, 5)
    assert "0-1 0-2 1-2; 0: kinase, 1: scaffold, 2: -" in [row["text"] for row in rows["table"]]
    assert run("census edges.tsv 3 --exclude b --exclude d").status == 1
    assert "count-subgraphs" in run("census edges.tsv 6").err


def test_a_census_is_written_as_a_table_and_a_picture(run):
    ran = run("census edges.tsv 3 --directed --edge-color score -o out.tsv --plot out.svg")
    assert (ran.status, ran.out, ran.err) == (0, "", "")
    assert Path("out.tsv").read_text().splitlines()[0] == "text\tcount"
    assert "5 classes of 3 nodes" in Path("out.svg").read_text()


def test_orbits_have_a_row_for_each_node(run):
    rows = {row["node"]: row for row in run("orbits edges.tsv --size 5 --json").json["table"]}
    assert (rows["b"]["0"], rows["c"]["25"], len(rows["a"])) == (3, 1, 74)
    assert "is for a database" in run("orbits edges.tsv --tag t").err


def test_both_counts_can_be_per_node(run):
    assert run("count NET kinase scaffold --per-node -o out.csv").status == 0
    assert Path("out.csv").read_text().split()[:4] == ["node,count", "a,1", "b,2", "c,1"]
    Path("triangle.tsv").write_text("source\ttarget\nx\ty\ny\tz\nz\tx\n")
    rows = run("count-subgraphs edges.tsv triangle.tsv --per-node --json").json["table"]
    assert {row["node"]: row["count"] for row in rows if row["count"]} == dict.fromkeys("bcd", 6)
    assert "--per-node" in run("count NET kinase -o out.csv").err
