"""Find a motif in a Neo4j database, tag it there, and read it back with plain Cypher.

Set NEO4J_URI and NEO4J_PASSWORD. The script makes a few nodes of its own, and removes them again.
"""

import os

import neo4j

import motifplug as mp

CREATE = """
CREATE (akt:ExampleProtein {name: 'AKT1', family: 'kinase'}),
       (gsk:ExampleProtein {name: 'GSK3B', family: 'kinase'}),
       (axin:ExampleProtein {name: 'AXIN1', family: 'scaffold'}),
       (pp2a:ExampleProtein {name: 'PPP2CA', family: 'phosphatase'}),
       (catenin:ExampleProtein {name: 'CTNNB1'}),
       (akt)-[:INTERACTS]->(gsk), (axin)-[:INTERACTS]->(gsk), (axin)-[:INTERACTS]->(pp2a),
       (catenin)-[:INTERACTS]->(gsk), (catenin)-[:INTERACTS]->(axin)
"""
READ_BACK = """
MATCH (:MotifRun {tag: $tag})-[:FOUND]->(:MotifMatch)-[includes:INCLUDES]->(protein)
RETURN protein.name AS name, includes.role AS role ORDER BY name
"""
TAG = "example-in-place"

auth = (os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ.get("NEO4J_PASSWORD", ""))
with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth) as driver:
    db = mp.Neo4jGraph(driver, label="ExampleProtein", relationship="INTERACTS", key="name")
    made = driver.execute_query(
        f"{CREATE} RETURN [n IN [akt, gsk, axin, pp2a, catenin] | elementId(n)]"
    ).records[0][0]
    try:
        result = mp.find_motif(db, {"kinase": 2, "scaffold": 1, "phosphatase": 1}, color="family")
        mp.annotate(db, result, tag=TAG)
        for name, role in driver.execute_query(READ_BACK, tag=TAG).records:
            print(f"{name:8}{role}")
        mp.clear(db, TAG)
    finally:
        driver.execute_query("MATCH (n) WHERE elementId(n) IN $made DETACH DELETE n", made=made)
