import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import create


def test_a_pulled_database_takes_its_own_colors_again_and_no_others(sandbox):
    db = create(sandbox, "ab bc", {"a": "x", "b": "y", "c": "x"})
    by_label, by_name = mp.pull(db, mp.LABELS), mp.pull(db, "name")
    assert mp.count_motif(by_label, [sandbox.name("Protein")] * 2, color=mp.LABELS) == 2
    assert mp.count_motif(by_name, ["a", "b"], color="name") == 1
    for pulled, other in (by_label, "name"), (by_name, mp.LABELS), (by_name, "no_such_property"):
        with pytest.raises(mp.InputError, match="carries only"):
            mp.count_motif(pulled, ["a"], color=other)
