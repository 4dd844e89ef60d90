"""Small graphs, made-up results, and views of a database that share no code with the adapter."""

import ast
import contextlib
import itertools
import logging
import re

import motifplug as mp


def open_graph(box, **options):
    defaults = {"label": box.name("Protein"), "relationship": "INTERACTS", "key": "name"}
    return mp.Neo4jGraph(box.driver, **defaults | options)


def create(box, edges, colors=None):
    """Proteins from text such as "ab bc", with colors by name."""
    pairs = [list(pair) for pair in (edges.split() if isinstance(edges, str) else edges)]
    names = sorted({*itertools.chain(*pairs), *(colors or {})}, reverse=True)
    box.run(
        """UNWIND $nodes AS node CREATE (n:@Protein {name: node[0], color: node[1]})
        WITH collect(n) AS nodes UNWIND $edges AS edge
        WITH nodes[edge[0]] AS a, nodes[edge[1]] AS b CREATE (a)-[:INTERACTS]->(b)""",
        nodes=[[name, (colors or {}).get(name)] for name in names],
        edges=[[names.index(u), names.index(v)] for u, v in pairs],
    )
    return open_graph(box)


def result_of(*paths, seed=7, call="find_motif"):
    """A result with one witness for each path of keys."""
    witnesses = tuple(
        mp.Witness(tuple(path), tuple(itertools.pairwise(path)), dict.fromkeys(path, "role"), rank)
        for rank, path in enumerate(paths)
    )
    status = "found" if paths else "absent"
    return mp.Result(status, witnesses, True, 0.0, "search", seed, 0.25, {"call": call})


def colors_by_key(graph):
    return {key: set(graph.colors_of(key)) for key in graph.keys}


def edges_of(graph):
    """The pulled edges as sorted pairs of keys, parallel ones included."""
    data = graph._data
    return sorted(
        (data.keys[u], data.keys[v]) for u, v in zip(data.sources, data.targets, strict=True)
    )


_MINE = """MATCH (n) WHERE any(label IN labels(n) WHERE label STARTS WITH '@')
    OR n:MotifRun AND n.tag STARTS WITH '@'
    OR n:MotifMatch AND NOT EXISTS { (run)-[:FOUND]->(n) WHERE NOT run.tag STARTS WITH '@' }"""


def dump(box):
    """Everything in the sandbox, with identities. It includes matches that have lost their run."""
    nodes = box.run(f"{_MINE} RETURN elementId(n) AS id, labels(n), properties(n) ORDER BY id")
    edges = box.run(
        f"""{_MINE} MATCH (n)-[r]->(m) WITH n, r, m ORDER BY id(n), id(r)
        RETURN id(n), collect(id(r)), collect(id(m)), collect(type(r)), collect(properties(r))
        ORDER BY id(n)"""
    )
    return [(node, sorted(labels), properties) for node, labels, properties in nodes], edges


def assert_tag_holds(box, tag, result):
    """The one run, its matches and the marks all tell of this result."""
    runs = box.run("MATCH (run:MotifRun {tag: $tag}) RETURN run.seed", tag=tag)
    assert runs == [[str(result.seed)]]
    matches = box.run(
        """MATCH (:MotifRun {tag: $tag})-[:FOUND]->(m:MotifMatch)
        RETURN [(m)-[:INCLUDES]->(n) | n.name] ORDER BY m.rank""",
        tag=tag,
    )
    assert [sorted(names) for (names,) in matches] == [sorted(w.nodes) for w in result.witnesses]
    marked = box.run(
        "MATCH (n:MotifHit) UNWIND n.motif_tags AS t WITH n, t WHERE t = $tag RETURN n.name",
        tag=tag,
    )
    expected = {key for witness in result.witnesses for key in witness.nodes}
    assert sorted(name for (name,) in marked) == sorted(expected)
    edges = box.run(
        "MATCH (a:MotifHit)-[r]->(b) WHERE $tag IN r.motif_tags RETURN a.name, b.name", tag=tag
    )
    expected = {frozenset(edge) for witness in result.witnesses for edge in witness.edges}
    assert set(map(frozenset, edges)) == expected
    assert mp.load(mp.Neo4jGraph(box.driver), tag) == result


def marked_edges(box, tag):
    return sorted(
        box.run("MATCH (a)-[r]->(b) WHERE $tag IN r.motif_tags RETURN a.name + b.name", tag=tag)
    )


class Overheard(logging.Handler):
    """Reads the statements from the driver's log."""

    def __init__(self):
        super().__init__()
        self.statements = []

    def emit(self, record):
        if " C: RUN " in record.msg:
            first = re.match(r"""(['"])(\\.|(?!\1).)*\1""", record.args[1])[0]
            self.statements.append(ast.literal_eval(first))


@contextlib.contextmanager
def statements_sent():
    """The Cypher that the driver sends meanwhile, but for a new connection's look for a restart."""
    logger, handler, sent = logging.getLogger("neo4j"), Overheard(), []
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield sent
    finally:
        logger.setLevel(logging.NOTSET)
        logger.removeHandler(handler)
        sent += [text for text in handler.statements if "listConnections" not in text]


def own_tags(box):
    return [tag for tag in mp.tags(mp.Neo4jGraph(box.driver)) if tag.startswith(box.prefix)]
