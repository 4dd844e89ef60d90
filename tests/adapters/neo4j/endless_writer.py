"""A client for the tests to kill: it writes one tag with each kind of answer in turn."""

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


# Each other kind of tag, and each other way to write one.
_PATH = mp.ColoredGraph.from_edges(itertools.pairwise(NAMES), {name: name for name in NAMES})
BATCH = mp.batch(_PATH, {name: NAMES[at : at + 3] for at, name in enumerate(NAMES[:40])}, seed=1)
VALUES = {name: len(name) for name in NAMES}
WRITES = [(RESULTS[0], True), (BATCH, True), (VALUES, True), (RESULTS[1], False)]


def write_for_ever(db, tag, on_commit):
    for answer, matches in itertools.cycle(WRITES):
        mp.annotate(db, answer, tag, matches=matches)
        on_commit()


if __name__ == "__main__":
    auth = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
    db = mp.Neo4jGraph(os.environ["NEO4J_URI"], auth, label=sys.argv[1], key="name")
    write_for_ever(db, sys.argv[2], lambda: print(flush=True))
