"""Pathways from receptors to transcription factors in a real signalling network."""

import csv
import heapq
import itertools

import networkx as nx
import pytest

import motifplug as mp


def rows_of(path):
    with path.open() as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


@pytest.fixture(scope="module")
def network(shared):
    rows = rows_of(shared / "data/signalling/edges.tsv")
    return nx.DiGraph((r["source"], r["target"], {"cost": float(r["cost"])}) for r in rows)


@pytest.fixture(scope="module")
def ends(shared):
    rows = rows_of(shared / "data/signalling/nodes.tsv")
    kinds = ("receptor", "transcription_factor")
    return [{row["node"] for row in rows if row["color"] == kind} for kind in kinds]


def lightest_costs(network, lengths, sources, targets, count):
    """Takes partial paths in order of their cost plus that of the lightest walk to a target."""
    walks = [dict.fromkeys(targets, 0.0)]
    while len(walks) < max(lengths):
        arcs = network.in_edges(walks[-1], data="cost")
        steps = sorted(((cost + walks[-1][v], u) for u, v, cost in arcs), reverse=True)
        walks.append({u: cost for cost, u in steps})
    queue = sorted(
        (walks[k - 1][v], 0.0, k - 1, (v,)) for k in lengths for v in sources & walks[k - 1].keys()
    )
    costs = []
    while len(costs) < count:
        _, cost, left, path = heapq.heappop(queue)
        if left == 0:
            costs.append(cost)
            continue
        for v in network[path[-1]]:
            if v in walks[left - 1] and v not in path:
                paid = cost + network.edges[path[-1], v]["cost"]
                heapq.heappush(queue, (paid + walks[left - 1][v], paid, left - 1, (*path, v)))
    return costs


@pytest.fixture(scope="module")
def ten_costs(network, ends):
    return lightest_costs(network, [8], *ends, 10)


@pytest.mark.parametrize("method", ["auto", "color-coding"])
def test_the_ten_lightest_pathways_of_8_nodes(network, ends, ten_costs, method):
    result = mp.find_path(network, 8, *ends, weight="cost", limit=10, method=method, seed=1)
    assert [w.cost for w in result.witnesses] == pytest.approx(ten_costs)


def test_thousands_of_pathways_of_any_length_are_ranked(network, ends):
    result = mp.find_path(network, range(2, 9), *ends, weight="cost", limit=3000)
    expected = lightest_costs(network, range(2, 9), *ends, 3000)
    assert [w.cost for w in result.witnesses] == pytest.approx(expected)


def test_the_ten_lightest_pathways_are_tagged_in_neo4j(network, ends, ten_costs, sandbox):
    created = sandbox.run(
        "UNWIND $names AS name CREATE (n:@Protein {name: name}) RETURN name, elementId(n)",
        names=list(network),
    )
    id_of = dict(created)
    sandbox.run(
        """
        UNWIND $arcs AS arc
        MATCH (u) WHERE elementId(u) = arc[0] MATCH (v) WHERE elementId(v) = arc[1]
        CREATE (u)-[:SIGNALS {cost: arc[2]}]->(v)
        """,
        arcs=[[id_of[u], id_of[v], cost] for u, v, cost in network.edges(data="cost")],
    )
    label, tag = sandbox.name("Protein"), sandbox.name("pathways")
    db = mp.Neo4jGraph(
        sandbox.driver, label=label, relationship="SIGNALS", key="name", directed=True
    )
    result = mp.find_path(db, 8, *ends, weight="cost", limit=10)
    mp.annotate(db, result, tag)

    stored = sandbox.run(
        """
        MATCH (:MotifRun {tag: $tag})-[:FOUND]->(match)-[link:INCLUDES]->(node:MotifHit)
        WITH match, node ORDER BY toInteger(link.role)
        RETURN match.cost, collect(node.name), match.rank ORDER BY match.rank
        """,
        tag=tag,
    )
    assert [cost for cost, *_ in stored] == pytest.approx(ten_costs)
    for _, path, _ in stored:
        assert len(set(path)) == 8
        assert path[0] in ends[0] and path[-1] in ends[1]
        assert all(network.has_edge(*arc) for arc in itertools.pairwise(path))
    assert mp.load(db, tag).witnesses == result.witnesses
