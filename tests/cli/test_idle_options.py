import pytest


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("find NET kinase --weight cost", "--weight"),
        ("count NET kinase --confidence score --scale 1000", "--confidence"),
        ("path edges.tsv 2 --edge-color score", "--edge-color"),
        ("path NET 2", "--colors"),
        ("out-tree NET 1", "--colors"),
        ("subgraph NET edges.tsv", "--colors"),
        ("find NET kinase --no-mark", "--no-mark"),
        ("find NET kinase --explain -o out.tsv", "--output"),
        ("batch NET nodes.tsv --restart", "--restart"),
    ],
)
def test_an_option_that_the_question_does_not_use_draws_a_warning(run, line, flag):
    ran = run(line)
    assert ran.status == 0 and f"warning: {flag} has no effect" in ran.err


@pytest.mark.parametrize(
    "line",
    [
        "lightest NET kinase --weight cost",
        "components NET kinase",
        "path NET kinase scaffold --weight cost",
        "path NET 2 --from-color kinase",
        "find NET kinase --weight cost -o out.graphml",
        "subgraph NET edges.tsv --pattern-colors nodes.tsv --edge-color score",
        "subgraph edges.tsv edges.tsv --edge-color 4",
    ],
)
def test_options_in_use_draw_none(run, line):
    ran = run(line)
    assert ran.status == 0 and "no effect" not in ran.err


def test_significance_prints_the_z_score(run):
    fields = run("significance NET kinase scaffold --samples 20 --seed 1 --json").json
    assert fields["z_score"] == (fields["observed"] - fields["mean"]) / fields["std"]
