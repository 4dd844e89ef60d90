"""A client for the tests to kill: it annotates one tag with two results in turn, for ever."""

import itertools
import os
import sys

import motifplug as mp
from tests.adapters.neo4j.helpers import result_of

NAMES = [f"p{number}" for number in range(120)]
# Large enough that most of a round is spent inside the transaction.
RESULTS = [
    result_of(*(NAMES[start : start + 5] for start in range(first, first + 70)), seed=seed)
    for seed, first in enumerate([0, 45])
]


def write_for_ever(db, tag, on_commit):
    for result in itertools.cycle(RESULTS):
        mp.annotate(db, result, tag)
        on_commit()


if __name__ == "__main__":
    auth = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
    db = mp.Neo4jGraph(os.environ["NEO4J_URI"], auth, label=sys.argv[1], key="name")
    write_for_ever(db, sys.argv[2], lambda: print(flush=True))
