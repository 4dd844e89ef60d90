"""The shapes of well-known databases, each on a few nodes."""

import math

import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import colors_by_key, edges_of


def test_hetionet_has_integer_keys_and_annotations_that_point_either_way(sandbox):
    sandbox.run(
        """CREATE (a:@Gene {identifier: 1, name: 'A'}), (b:@Gene {identifier: 2, name: 'B'}),
        (c:@Gene {identifier: 3, name: 'C'}), (b)-[:INTERACTS_GiG]->(a), (b)-[:INTERACTS_GiG]->(c),
        (c)-[:REGULATES_GrG]->(a), (a)-[:PARTICIPATES_GpMF]->(:@Function {name: 'kinase'}),
        (b)-[:PARTICIPATES_GpBP]->(:@Process {name: 'repair'}),
        (:@Disease {name: 'gout'})-[:ASSOCIATES_DaG]->(c)"""
    )
    genes = {"label": sandbox.name("Gene"), "key": "identifier"}
    db = mp.Neo4jGraph(sandbox.driver, relationship="INTERACTS_GiG", **genes)
    terms = mp.Via(["PARTICIPATES_GpMF", "PARTICIPATES_GpBP"], "name")
    result = mp.find_motif(db, ["kinase", "repair"], color=terms)
    assert (result.witness.roles, result.names) == ({1: "kinase", 2: "repair"}, {1: "A", 2: "B"})
    diseases = mp.pull(db, mp.Via("ASSOCIATES_DaG", "name", direction="in"))
    assert colors_by_key(diseases) == {1: set(), 2: set(), 3: {"gout"}}
    both = mp.Via(["PARTICIPATES_GpMF", "ASSOCIATES_DaG"], "name", direction="both")
    assert mp.find_motif(db, ["kinase", "gout"], color=both, gaps=1).witness.roles[2] is None
    with pytest.raises(mp.InputError, match="direction"):
        mp.pull(db, mp.Via("ASSOCIATES_DaG", "name"))
    regulation = mp.Neo4jGraph(sandbox.driver, relationship="REGULATES_GrG", directed=True, **genes)
    assert [w.nodes for w in mp.find_path(regulation, 2, limit=None).witnesses] == [(3, 1)]


def test_the_clinical_knowledge_graph_has_parallel_types_and_terms_told_apart_by_label(sandbox):
    sandbox.run(
        """CREATE (a:@Protein {id: 'P1', name: 'same'}), (b:@Protein {id: 'P2', name: 'same'}),
        (a)-[:CURATED_INTERACTS_WITH {score: 0.5}]->(b), (b)-[:ACTS_ON {score: 0.8}]->(a),
        (a)-[:ASSOCIATED_WITH {evidence: 'IDA'}]->(:@Function {id: 'tyrosine kinase'})
            -[:HAS_PARENT]->(:@Function {id: 'kinase'}),
        (b)-[:ASSOCIATED_WITH {evidence: 'IEA'}]->(:@Function {id: 'binding'}),
        (b)-[:ASSOCIATED_WITH]->(:@Tissue {id: 'liver'}),
        (:@Region {id: 'SH2'})-[:FOUND_IN_PROTEIN]->(b)"""
    )
    db = mp.Neo4jGraph(
        sandbox.driver,
        label=sandbox.name("Protein"),
        relationship=["CURATED_INTERACTS_WITH", "ACTS_ON"],
        key="id",
        parameters={"guessed": "IEA"},
    )
    function = {"label": sandbox.name("Function"), "ancestors": "HAS_PARENT"}
    via = mp.Via("ASSOCIATED_WITH", "id", **function)
    assert colors_by_key(mp.pull(db, via)) == {
        "P1": {"tyrosine kinase", "kinase"},
        "P2": {"binding"},
    }
    best = mp.lightest_motif(db, ["kinase", "binding"], weight=mp.Confidence("score"), color=via)
    assert best.witness.cost == pytest.approx(-math.log(0.8))
    curated = mp.Via(
        "ASSOCIATED_WITH", "id", where="r.evidence <> $guessed AND t.id > ''", **function
    )
    assert colors_by_key(mp.pull(db, curated)) == {"P1": {"tyrosine kinase", "kinase"}, "P2": set()}
    domains = mp.Via("FOUND_IN_PROTEIN", "id", direction="in")
    assert colors_by_key(mp.pull(db, domains)) == {"P1": set(), "P2": {"SH2"}}


def test_reactome_has_interactions_as_nodes_and_pathways_several_hops_away(sandbox):
    sandbox.run(
        """CREATE (a:@Entity:@Gene {dbId: 1, identifier: 'P1', species: 'human'}),
        (b:@Entity:@Isoform {dbId: 2, identifier: 'P1', species: 'human'}),
        (c:@Entity:@Gene {dbId: 3, identifier: 'Q9', species: 'mouse'}),
        (a)<-[:interactor]-(:@Interaction)-[:interactor]->(b),
        (b)<-[:interactor]-(:@Interaction)-[:interactor]->(c),
        (:@Pathway {name: 'Wnt'})-[:hasEvent]->(reaction:@Reaction)-[:input]->(a),
        (:@Pathway {name: 'Notch'})-[:hasEvent]->(reaction), (reaction)-[:output]->(b)"""
    )
    db = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        nodes=f"""MATCH (e:{sandbox.name("Entity")} {{species: $species}})
            OPTIONAL MATCH (p)-[:hasEvent]->()-[:input|output]->(e)
            RETURN e.dbId AS key, p.name AS color;""",
        edges=f"""MATCH (a)<-[:interactor]-(:{sandbox.name("Interaction")})-[:interactor]->(b)
            WHERE a.dbId < b.dbId RETURN a.dbId AS source, b.dbId AS target""",
        parameters={"species": "human"},
        label=sandbox.name("Entity"),
        key="dbId",
    )
    graph = mp.pull(db)
    assert colors_by_key(graph) == {1: {"Wnt", "Notch"}, 2: {"Wnt", "Notch"}}
    assert edges_of(graph) == [(1, 2)]
    result = mp.find_motif(db, ["Wnt", "Notch"])
    mp.annotate(db, result, sandbox.name("tag"))
    assert sandbox.run("MATCH (n:@Entity:MotifHit) RETURN n.dbId ORDER BY n.dbId") == [[1], [2]]
    sandbox.run("MATCH (i:@Interaction)-->({dbId: 1}) DETACH DELETE i")
    with pytest.raises(mp.SourceError, match="edge"):
        mp.annotate(db, result, sandbox.name("tag"))


def test_biocypher_keeps_direction_and_score_on_an_interaction_node(sandbox):
    sandbox.run(
        """CREATE (a:@Protein {id: 'uniprot:A'}), (b:@Protein {id: 'uniprot:B'}),
        (c:@Protein {id: 'uniprot:C'}),
        (a)-[:IS_SOURCE_OF]->(:@Interaction {score: 0.5})<-[:IS_TARGET_OF]-(b),
        (b)-[:IS_SOURCE_OF]->(:@Interaction {score: 0.25})<-[:IS_TARGET_OF]-(c)"""
    )
    db = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        nodes=f"MATCH (p:{sandbox.name('Protein')}) RETURN p.id AS key, labels(p) AS color",
        edges=f"""MATCH (a)-[:IS_SOURCE_OF]->(i:{sandbox.name("Interaction")})<-[:IS_TARGET_OF]-(b)
            RETURN a.id AS source, b.id AS target, i.score AS weight""",
        directed=True,
    )
    [path] = mp.find_path(db, 3, weight=mp.Confidence("weight"), limit=None).witnesses
    assert path.nodes == ("uniprot:A", "uniprot:B", "uniprot:C")
    assert path.cost == pytest.approx(math.log(8))


@pytest.fixture
def string_load(sandbox):
    sandbox.run(
        """CREATE (a:@protein {id: '9606.A', taxon: '9606'}),
        (b:@protein {id: '9606.B', taxon: '9606'}),
        (a)-[:interacts_with {combined_score: '900'}]->(b),
        (b)-[:interacts_with {combined_score: '900'}]->(a),
        (a)-[:ANNOTATED_WITH]->(:@GOTerm {go_id: 'GO:1'}),
        (b)-[:ANNOTATED_WITH]->(:@GOTerm {go_id: 'GO:2'})"""
    )
    names = {"label": sandbox.name("protein"), "relationship": "interacts_with", "key": "id"}
    return lambda **options: mp.Neo4jGraph(sandbox.driver, **names | options)


def test_string_scores_stored_as_text_are_weights(string_load):
    result = mp.lightest_motif(
        string_load(edge_where="toFloat(r.combined_score) >= 700"),
        ["GO:1", "GO:2"],
        weight=mp.Confidence("combined_score", scale=1000),
        color=mp.Via("ANNOTATED_WITH", "go_id"),
        limit=None,
    )
    assert [witness.cost for witness in result.witnesses] == [pytest.approx(-math.log(0.9))]


def test_a_numeric_filter_on_text_says_why_it_drops_edges(sandbox, string_load):
    strong = string_load(edge_where="r.combined_score >= 700")
    with pytest.warns(mp.MotifplugWarning, match=r"keeps no relationship.*toFloat\(r.`combined"):
        assert edges_of(mp.pull(strong)) == []
    sandbox.run(
        "MATCH (:@protein {id: '9606.A'})-[r:interacts_with]->() SET r.combined_score = 900"
    )
    with pytest.warns(mp.MotifplugWarning, match="drops some relationships.*'900'"):
        assert len(edges_of(mp.pull(strong))) == 1
    with pytest.warns(mp.MotifplugWarning, match="keeps no node.*'9606'"):
        assert mp.pull(string_load(where="n.taxon = 9606")).keys == ()
