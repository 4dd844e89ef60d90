"""The checkers refuse what an engine must never report."""

import random

import pytest

from motifplug._base.errors import InternalError
from motifplug._native.runtime.control import Control
from motifplug._patterns import mapping_check
from motifplug._patterns.patterns import pull_pattern_query
from motifplug._runtime.run import Run
from motifplug._subgraphs.isomorphism import pull_pair
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import paint, random_case, random_conditions, random_graph

pytestmark = pytest.mark.filterwarnings("ignore::motifplug.MotifplugWarning")


def passes(check, *arguments):
    try:
        check(*arguments)
    except InternalError:
        return False
    return True


@pytest.mark.parametrize("has_conditions", [False, True])
def test_just_the_copies_pass(has_conditions):
    for seed in range(150):
        rng, (host, pattern, keywords) = random.Random(seed), random_case(seed)
        copies = near_misses = oracle.mappings(host, pattern, **keywords)
        conditions = random_conditions(rng, host, pattern) if has_conditions else {}
        edge_color = keywords.get("edge_color")
        copies = oracle.meeting(host, pattern, copies, **conditions, edge_color=edge_color)
        with Run("find_subgraph", {"exclude": keywords.pop("exclude", None)}) as run:
            query = pull_pattern_query(host, pattern, run, **keywords, **conditions)
        checker = mapping_check.MappingChecker(query)
        guesses = [tuple(rng.choices(range(-1, len(host) + 1), k=len(pattern))) for _ in range(40)]
        sound = [node for mapping in sorted(copies)[:3] for node in mapping]
        for mapping in [*guesses, *sorted(near_misses)[:20]]:
            assert passes(checker.check, mapping) == (mapping in copies), (seed, mapping)
            assert passes(checker.witnesses, [*sound, *mapping]) == (mapping in copies)


def test_just_the_isomorphisms_pass():
    verdicts = []
    for seed in range(300):
        rng = random.Random(seed)
        graph = paint(rng, random_graph(rng, 3, 0.7, directed=seed % 2, parallels=0.3), 0.6)
        keywords = {"color": rng.choice([None, "color"]), "edge_color": rng.choice([None, "type"])}
        names = rng.sample(range(3), 3)
        with Run("is_isomorphic", {}) as run:
            pair = pull_pair(graph, graph, *keywords.values(), run)
        verdicts.append(passes(mapping_check.check_isomorphism, *pair, names, Control()))
        renamed = oracle.renamed(graph, names, **keywords)
        assert verdicts[-1] == (renamed == oracle.renamed(graph, range(3), **keywords)), seed
    assert 40 < sum(verdicts) < len(verdicts) - 40
