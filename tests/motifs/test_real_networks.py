import collections
import csv
import functools
import random

import igraph
import networkx as nx
import pytest

import motifplug as mp
from tests.motifs.helpers import assert_sound


def rows(path):
    with path.open() as file:
        return list(csv.reader(file, delimiter="\t"))[1:]


@functools.cache
def network(folder, color_table):
    graph = nx.Graph(row[:2] for row in rows(folder / "edges.tsv"))
    colors = collections.defaultdict(list)
    for node, color, *_ in rows(folder / color_table):
        colors[node].append(color)
    nx.set_node_attributes(graph, colors, "color")
    return graph


def as_igraph(graph):
    index = {node: place for place, node in enumerate(graph)}
    copy = igraph.Graph(len(index), [(index[u], index[v]) for u, v in graph.edges])
    copy.vs["name"] = list(graph)
    copy.vs["color"] = [colors for _, colors in graph.nodes("color")]
    return copy


@pytest.mark.parametrize("species", ["yeast", "human"])
def test_networkx_igraph_and_the_sieve_give_the_same_answers(shared, species):
    graph = network(shared / "data" / species, "nodes.tsv")
    twin = as_igraph(graph)
    from_networkx, from_igraph = mp.pull(graph), mp.pull(twin)
    counts = collections.Counter(c for _, held in graph.nodes("color") for c in held or ())
    by_rarity, rng, statuses = sorted(counts, key=counts.get), random.Random(1), set()
    for slots in range(4, 13):
        for palette in (by_rarity[:8], by_rarity[-12:]):
            motif = rng.choices(palette, k=slots)
            result = mp.find_motif(from_networkx, motif, seed=slots)
            assert mp.find_motif(from_igraph, motif).status == result.status
            assert mp.find_motif(from_igraph, motif, method="sieve").status == result.status
            if result:
                assert_sound(graph, motif, result.witness)
            statuses.add(result.status)
    assert statuses == {"found", "absent"}
    motif = by_rarity[-3:]
    assert mp.motif_nodes(graph, motif) == {twin.vs[v]["name"] for v in mp.motif_nodes(twin, motif)}


@pytest.fixture(scope="module")
def complexes_in_human(shared):
    folder = shared / "data"
    human = mp.read_graph(folder / "human/edges.tsv", folder / "human/yeast_homologs.tsv")
    lines = (folder / "yeast/complexes.gmt").read_text().splitlines()
    return human, [line.split("\t")[2:] for line in lines]


@pytest.mark.parametrize("gaps", [0, 1, 2])
def test_every_yeast_complex_gets_a_proven_best_match(complexes_in_human, gaps):
    human, complexes = complexes_in_human
    for members in complexes:
        result = mp.max_motif(human, members, gaps, timeout=60)
        assert result.complete
        if len(members) <= 8:
            one_more = len(members) - result.witness.cost + 1
            if one_more <= len(members):
                assert not mp.find_motif(human, members, one_more, gaps, method="sieve")
