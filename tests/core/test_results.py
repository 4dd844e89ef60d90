import json
import pickle

import networkx as nx
import numpy as np
import pytest

import motifplug as mp

KEYS = ["a", "1", 1, 2**70, 2.5, ("x", (1, None)), frozenset({1, "b"}), b"\x00", float("inf")]


def result_on(keys):
    graph = nx.path_graph(keys)
    return mp.find_motif(graph, ["x"] * len(keys), color=dict.fromkeys(keys, "x"), seed=2**80)


def test_every_kind_of_key_comes_back_from_strict_json():
    result = result_on(KEYS)
    restored = mp.Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False)))
    assert restored == result
    assert restored.to_dict() == result.to_dict()
    assert list(map(type, restored.witness.nodes)) == list(map(type, KEYS))


def test_numpy_keys_make_valid_json():
    assert json.loads(json.dumps(result_on(list(np.arange(3))).to_dict()))["witnesses"][0][
        "nodes"
    ] == [0, 1, 2]


def test_a_result_pickles_and_its_witnesses_hash():
    result = result_on(KEYS)
    assert {pickle.loads(pickle.dumps(result)).witness} == {result.witness}


def test_a_newer_format_is_refused_by_its_number():
    with pytest.raises(mp.InputError, match=r"format 3.*upgrade"):
        mp.Result.from_dict({"format": 3})


@pytest.mark.parametrize(
    "damage", [{"status": "maybe"}, {"witnesses": [{}]}, {"witnesses": 3}, {"seed": "x"}]
)
def test_a_damaged_result_is_an_input_error(damage):
    with pytest.raises(mp.InputError, match="not a saved result"):
        mp.Result.from_dict(result_on(["a"]).to_dict() | damage)
