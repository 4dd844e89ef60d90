import json

import networkx as nx
import pytest

import motifplug as mp
from motifplug._plugin.procedures import QUERIES, camel_case

TRIANGLE = [["u", "v"], ["v", "w"], ["u", "w"]]
STAR = [[0, 1], [0, 2], [0, 3]]
ATTRIBUTES = {"color": "family", "weight": "cost", "edgeColor": "kind"}
WITNESS_CASES = [
    ("find_motif", ["a", "a", "b", {"c", "d"}], {"gaps": 1, "include": ["p3"]}),
    ("find_motif", {"a": 2, "b": 2}, {"method": "sieve", "exclude": ["p1"]}),
    ("max_motif", {"a": 14, "b": 1}, {}),
    ("closest_motif", ["a", "b", "c"], {"size": 4, "max_cost": 3}),
    ("lightest_motif", ["a", "b", "c", "d"], {}),
    ("min_components", {"a": 5}, {}),
    ("find_path", 5, {"source": ["p1", "p2"], "target": "p7"}),
    ("find_path", ["a", "b", "c"], {}),
    ("find_tree", STAR, {}),
    ("find_subgraph", TRIANGLE, {"induced": True}),
    ("internal_out_tree", 4, {}),
    ("internal_out_branching", None, {"k": 5}),
    ("steiner_tree", ["p1", "p2", "p3", "p4"], {}),
]


def live(network, **more):
    return mp.Neo4jGraph(network.driver, **network.scope(**more))


@pytest.fixture(scope="module")
def pulled(network):
    settings = network.scope(**ATTRIBUTES, nodeProperties=["gain", "prize"])
    [row] = network.call("project", network.name("net"), settings)
    assert (row["nodeCount"], row["relationshipCount"]) == (60, 260)
    return mp.pull(live(network), "family", "cost", edge_color="kind")


def assert_same(rows, result):
    assert len(rows) == len(result.witnesses) > 0
    for rank, (row, witness) in enumerate(zip(rows, result.witnesses, strict=True), 1):
        names = [node["name"] for node in row["nodes"]]
        assert (row["rank"], row["cost"], tuple(names)) == (rank, witness.cost, witness.nodes)
        assert dict(zip(names, row["roles"], strict=True)) == witness.roles
        name_of = dict(zip((node.element_id for node in row["nodes"]), names, strict=True))
        ends = [sorted(name_of[n.element_id] for n in r.nodes) for r in row["relationships"]]
        assert sorted(ends) == sorted(map(sorted, witness.edges))
        assert (row["complete"], row["errorBound"]) == (result.complete, result.error_bound)
        assert (row["method"], row["seed"]) == (result.method, result.seed)


@pytest.mark.parametrize(("query", "first", "options"), WITNESS_CASES)
def test_a_procedure_gives_pythons_witnesses(network, pulled, query, first, options):
    options = options | {"seed": 3} | ({} if query.startswith(("st", "int")) else {"limit": 3})
    given = [] if first is None else [first]
    sent = json.loads(json.dumps(given, default=sorted))
    rows = network.call(camel_case(query), network.name("net"), *sent, **options)
    given = [nx.Graph(first)] if first in (STAR, TRIANGLE) else given
    assert_same(rows, getattr(mp, query)(pulled, *given, **options))


@pytest.mark.parametrize(
    ("query", "name"), [("prize_tree", "prize"), ("heaviest_subgraph", "gain")]
)
def test_numbers_by_node_may_be_a_property_a_map_or_pairs(network, pulled, query, name):
    numbers = dict(network.run(f"MATCH (n:@Protein) RETURN n.name, n.{name}"))
    expected, procedure = getattr(mp, query)(pulled, numbers, seed=1), camel_case(query)
    for given in (name, numbers, [list(pair) for pair in numbers.items()]):
        assert_same(network.call(procedure, network.name("net"), given, seed=1), expected)
    rows = network.call(procedure, network.scope(weight="cost"), name, seed=1)
    assert_same(rows, expected)
    assert rows[0]["lowerBound"] == expected.lower_bound


def test_a_map_is_read_for_one_call_with_its_conditions(network):
    conditions = {"where": "n.gain > $low", "parameters": {"low": -8}, "directed": True}
    graph = live(network, **conditions, edge_where="r.cost < 9")
    expected = mp.find_path(graph, 4, weight=mp.Confidence("cost", 10), seed=1, limit=4)
    settings = network.scope(**conditions, edgeWhere="r.cost < 9")
    weight = {"confidence": "cost", "scale": 10}
    assert_same(network.call("findPath", settings, 4, weight=weight, seed=1, limit=4), expected)


def test_a_small_part_of_the_database_has_all_its_relationships(network):
    settings = network.scope(where="n.family = 'a' AND n.gain < 1")
    [row] = network.call("project", network.name("part"), settings)
    [[count]] = network.run(
        "MATCH (a:@Protein {family: 'a'})-->(b {family: 'a'}) WHERE a.gain < 1 > b.gain "
        "RETURN count(*)"
    )
    assert row["nodeCount"] < 15
    assert row["relationshipCount"] == count > 0


def test_of_parallel_relationships_a_row_has_those_that_the_cost_counts(network, pulled):
    for row in network.call("findPath", network.name("net"), 3, limit=200):
        assert sum(r["cost"] for r in row["relationships"]) == row["cost"]


def test_a_patterns_colors_and_types_select_what_plain_cypher_selects(network, pulled):
    pattern, colors = [[1, 2, "x"], [2, 3, "y"]], {"1": "a", "3": "b"}
    rows = network.call("findSubgraph", network.name("net"), pattern, colors=colors, limit=None)
    expected = network.run(
        """MATCH (a:@Protein {family: 'a'})-[{kind: 'x'}]-(m)-[{kind: 'y'}]-(b {family: 'b'})
        RETURN DISTINCT a.name, m.name, b.name"""
    )
    by_role = [dict(zip(row["roles"], row["nodes"], strict=True)) for row in rows]
    assert sorted([each[p]["name"] for p in (1, 2, 3)] for each in by_role) == sorted(expected)
    assert {tuple(r["kind"] for r in row["relationships"]) for row in rows} == {("x", "y")}


def test_conditions_on_a_pattern_may_be_nodes_or_cypher(network, pulled):
    [[expected]] = network.run(
        """MATCH (a:@Protein)-[r]-(b) WHERE a.gain > 0 AND r.cost > 4
        RETURN count(DISTINCT [a, b])"""
    )
    conditions = {"where": {"a": "n.gain > 0"}, "edge_where": [["a", "b", "r.cost > 4"]]}
    [row] = network.call("countSubgraphs", network.scope(), [["a", "b"]], **conditions)
    assert row["count"] == expected > 0
    rows = network.call("findSubgraph", network.scope(), [["a", "b"]], **conditions, limit=None)
    assert len(rows) == expected
    assert min(row["relationships"][0]["cost"] for row in rows) == 5
    [[count, degree]] = network.run(
        """MATCH (p:@Protein {name: 'p1'})
        CALL motifplug.countSubgraphs('@net', [['a', 'b']], {where: {a: [p]}}) YIELD count
        RETURN count, COUNT { MATCH (p)--(q) RETURN DISTINCT q }"""
    )
    assert count == degree


def test_counts_and_values_by_node_are_pythons(network, pulled):
    def values(procedure, *given, **options):
        rows = network.call(procedure, network.name("net"), *given, **options)
        return {row["node"]["name"]: row["value"] for row in rows}

    motif = ["a", "b", "b"]
    [row] = network.call("countMotif", network.name("net"), motif)
    assert row["count"] == mp.count_motif(pulled, motif) > 0
    assert values("motifNodes", motif) == dict.fromkeys(mp.motif_nodes(pulled, motif), True)
    assert values("countMotif", motif, per_node=True) == mp.count_motif(
        pulled, motif, per_node=True
    )
    orbits = mp.orbit_counts(pulled)
    assert values("orbitCounts") == {key: list(counts) for key, counts in orbits.iterrows()}
    [row] = network.call("motifSignificance", network.name("net"), motif, samples=20, seed=2)
    expected = mp.motif_significance(pulled, motif, 20, seed=2)
    assert (row["zScore"], row["pOver"]) == (expected.z_score, expected.p_over)


def test_a_census_is_pythons_and_its_patterns_can_be_searched(network, pulled):
    rows = network.call("census", network.name("net"), 3, color="family", samples=3, seed=1)
    table = mp.census(pulled, 3, "family", samples=3, seed=1)
    assert [[row[c] for c in ("text", "count", "qOver")] for row in rows] == (
        table[["text", "count", "q_over"]].to_numpy().tolist()
    )
    last = rows[-1]
    copies = network.call(
        "findSubgraph", network.name("net"), last["pattern"], induced=True, limit=None
    )
    assert len({frozenset(row["nodes"]) for row in copies}) == last["count"]


@pytest.mark.parametrize("count", [4096, 4097])
def test_rows_that_fill_a_message_or_spill_over_all_arrive(network, count):
    assert len(network.call("findPath", network.scope(), 4, limit=count)) == count


def test_absent_is_no_rows(network, pulled):
    assert network.call("findMotif", network.name("net"), {"a": 40}) == []


def test_every_query_has_a_procedure_but_those_about_whole_graphs():
    from motifplug._explain import QUERIES as ALL

    without = set(ALL) - {query.function for query in QUERIES}
    assert without == {"is_isomorphic", "tree_decomposition", "fragmentation"}
