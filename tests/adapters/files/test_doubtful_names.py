"""Names and colors that are likely to be accidents of saving are questioned."""

import pytest

import motifplug as mp


@pytest.mark.parametrize(
    "spelling", ["8844.0", "8844.00", "8,844", "8,844.0", "8.844E+03", "\uff18\uff18\uff14\uff14"]
)
def test_one_number_in_two_spellings_is_questioned(save, spelling):
    with pytest.warns(mp.MotifplugWarning, match="both '8844' and"):
        mp.read_graph(save(f"source\ttarget\n5894\t8844\n{spelling}\t5594\n"))


def test_names_that_only_look_like_numbers_stay_quiet(save):
    graph = mp.read_graph(save("source\ttarget\n1\t1.1\n1.10\t2310009E13\n"))
    assert graph.number_of_nodes() == 4


def test_a_row_of_dashes_is_questioned(save):
    with pytest.warns(mp.MotifplugWarning, match="'-' as a node"):
        mp.read_graph(save("source,target,score\n-,-,-\nRAF1,KSR1,1\nKSR1,MAPK1,2\n"))


def test_a_column_added_beside_spaced_rows_is_questioned(save):
    rows = "protein1 protein2 score\tnote\nRAF1 KSR1 900\tok\nKSR1 MAPK1 700\tok\n"
    with pytest.warns(mp.MotifplugWarning) as caught:
        mp.read_graph(save(rows))
    assert any("delimiter='space'" in str(warning.message) for warning in caught)


def test_sif_may_have_two_rows_of_headings(save):
    rows = "source\tinteraction\ttarget\n" * 2 + "RAF1\tpp\tKSR1\n"
    assert list(mp.read_graph(save(rows, ".sif")).keys) == ["RAF1", "KSR1"]


def test_a_column_for_each_color_is_questioned(save):
    edges, colors = save("RAF1\tKSR1\n"), save("gene,kinase,scaffold\nRAF1,1,0\nKSR1,0,1\n")
    with pytest.warns(mp.MotifplugWarning, match="a column of its own"):
        mp.read_graph(edges, colors=colors)
    assert mp.read_graph(edges, colors=colors, color="kinase").colors_of("RAF1") == ("1",)
