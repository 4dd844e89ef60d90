import pytest

import motifplug as mp
from tests.batch.conftest import COLORS

MOTIFS = {f"m{start}": COLORS[start : start + 2] for start in range(6)}
SETTINGS = {"seed": 1, "threads": 1}


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.tsv"


@pytest.fixture
def journal(graph, output):
    """What a batch leaves when Ctrl-C stops it after four motifs."""

    def stop(progress):
        if progress.done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mp.batch(graph, MOTIFS, output=output, progress=stop, **SETTINGS)
    [left] = output.parent.iterdir()
    assert left.name == "out.tsv.journal"
    return left


def test_a_stopped_batch_resumes_to_the_same_answers(graph, output, journal):
    resumed = mp.batch(graph, MOTIFS, output=output, seed=1, threads=2, timeout=100)
    assert resumed.resumed == 4
    assert resumed.results == mp.batch(graph, MOTIFS, **SETTINGS).results
    assert list(output.parent.iterdir()) == [output]


def test_a_changed_motif_is_asked_again(graph, output, journal):
    answer = mp.batch(graph, MOTIFS | {"m0": ["kinase", 7]}, output=output, **SETTINGS)
    assert answer.resumed == 3 and answer.statuses["m0"] == "absent"


@pytest.mark.parametrize(
    "change",
    [
        {"gaps": 1},
        {"seed": 2},
        {"exclude": [0]},
        {"error": 0},
        {"query": "max_motif"},
        {"color": dict(enumerate(reversed(COLORS)))},
        {"graph": mp.ColoredGraph.from_edges([(node, 6) for node in range(6)], COLORS)},
    ],
)
def test_answers_to_another_question_are_never_reused(graph, output, journal, change):
    with pytest.warns(mp.MotifplugWarning, match="other inputs or options"):
        answer = mp.batch(motifs=MOTIFS, output=output, **{"graph": graph} | SETTINGS | change)
    assert answer.resumed == 0


def test_a_cut_or_damaged_line_costs_only_its_own_answer(graph, output, journal):
    journal.write_bytes(journal.read_bytes().replace(b"found", b"f\xffund", 1)[:-20])
    answer = mp.batch(graph, MOTIFS, output=output, **SETTINGS)
    assert answer.resumed == 2 and set(answer.statuses.values()) == {"found"}


def test_resume_can_be_declined(graph, output, journal):
    assert mp.batch(graph, MOTIFS, output=output, resume=False, **SETTINGS).resumed == 0


def test_a_motif_that_timed_out_is_asked_again_with_more_time(graph, output):
    def screen(timeout):
        return mp.batch(graph, MOTIFS, "count_motif", output=output, timeout=timeout)

    assert set(screen(0).statuses.values()) == {"timeout"}
    assert screen(0).resumed == 6
    with pytest.warns(mp.MotifplugWarning, match="none is reused"):
        assert set(screen(100).statuses.values()) == {"found"}


def test_another_file_of_the_journals_name_is_left_alone(graph, output):
    (diary := output.with_name("out.tsv.journal")).write_text("Dear diary")
    with pytest.raises(mp.InputError, match="in the way"):
        mp.batch(graph, MOTIFS, output=output, resume=False)
    assert diary.read_text() == "Dear diary"
