import motifplug as mp
from tests.adapters.neo4j.helpers import create


def test_modules_are_found_tagged_checked_and_refreshed_in_a_database(sandbox):
    db = create(sandbox, "ah bh ch ab cd")
    sandbox.run(
        "MATCH (n:@Protein) SET n.z = CASE n.name WHEN 'h' THEN -1 WHEN 'd' THEN -4 ELSE 2 END"
    )
    sandbox.run("MATCH (:@Protein)-[r]->(m) SET r.cost = CASE m.name WHEN 'h' THEN 1 ELSE 5 END")
    tree = mp.steiner_tree(db, ["a", "b", "c"], "cost")
    assert (tree.witness.roles["h"], tree.witness.cost, tree.lower_bound) == (None, 3, 3)
    assert mp.prize_tree(db, {"a": 9, "d": 4}, "cost").witness.cost == 4
    mp.annotate(db, tree, "joined")
    mp.annotate(db, mp.heaviest_subgraph(db, "z"), "active")
    assert mp.load(db, "joined") == tree
    assert mp.check(db, "joined") and mp.check(db, "active")
    sandbox.run("MATCH (n:@Protein {name: 'h'}) SET n.z = -7")
    assert mp.check(db, "active").problems == ["the cost was -5, and by 'z' is now 1"]
    assert set(mp.refresh(db, "active").witness.nodes) == {"a", "b"}
