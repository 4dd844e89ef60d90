"""Conditions on the command line, for files."""

import pytest


@pytest.fixture
def ask(run, tmp_path):
    (tmp_path / "chain.tsv").write_text("source\ttarget\nx\ty\ny\tz\n")
    (tmp_path / "ends.txt").write_text("a\ne\n")
    return lambda flags, command="subgraph": run(f"{command} NET chain.tsv --json {flags}")


@pytest.mark.parametrize("command", ["subgraph", "tree"])
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--node-condition x=@ends.txt", "abc abd edb edc"),
        ("--node-condition 'y=color = kinase' --copies", "bcd"),
        ("--node-condition x=@ends.txt --edge-condition 'z,y=score>=500'", "abc edc"),
        ("--edge-condition 'x,y=r.cost > 1 AND r.score = 100' --forbid x,z", "bde dba"),
        ("--edge-condition x,y=cost=1 --edge-condition 'x,y=score < 900'", "edb edc"),
        ("--node-condition \"x=n.color <> 'kinase'\" --node-condition y=color=kinase", "bcd"),
    ],
)
def test_flags_narrow_the_witnesses(ask, command, flags, expected):
    witnesses = ask(f"{flags} --limit all", command).json["witnesses"]
    found = sorted("".join(witness["nodes"]) for witness in witnesses)
    assert found == expected.split() or ("--copies" in flags and found == [expected[::-1]])


def test_copies_are_counted(ask):
    counts = [
        ask(flags, "count-subgraphs").json["count"] for flags in ("", "--copies --forbid x,z")
    ]
    assert counts == [14, 4]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--node-condition 'w=color = kinase'", "with nodes of PATTERN"),
        ("--edge-condition 'x,z=cost < 2'", "not an edge of the pattern"),
        ("--edge-condition 'x,y=cots < 2'", "did you mean 'cost'"),
        ("--edge-condition 'x,y=cost < high'", "cannot compare cost"),
        ("--node-condition 'x=color > 1'", "cannot compare color"),
        ("--edge-condition 'x,y=cost < 2 or cost > 3'", "cannot read the condition"),
        ('--node-condition \'x=open("made", "w")\'', "cannot read the condition"),
        ("--node-condition x=", "cannot read the condition"),
        ("--node-condition x=@ends.txt --node-condition x=color=kinase", "either files"),
        ("--forbid x", "takes A,B"),
        ("--copies --distinct", "either --copies or --distinct"),
    ],
)
def test_a_mistaken_flag_is_refused(ask, flags, message):
    ran = ask(flags)
    assert ran.status == 2 and message in ran.err
