"""One graph in the many forms that users hold it in: renamed, reordered, and on each adapter."""

import io
from dataclasses import dataclass, replace

import igraph as ig
import networkx as nx

import motifplug as mp

# Trees, so that a forest stays one; in colors that no motif or pattern has.
STRANGERS = {-1: ["z"], -2: [], -3: ["z", "y"], -4: ["y"], -5: ["z"]}
STRANGERS_EDGES = [(-1, -2), (-2, -3), (-5, -4)]
LARGEST_STRANGE_COMPONENT = 3

_NAMINGS = [
    lambda n: n,
    lambda n: 2**40 - 7 * n,
    lambda n: f"n{n}",
    lambda n: ("site", n) if n % 2 else n,
]


@dataclass(frozen=True)
class View:
    adapter: str
    graph: object
    key_of: dict
    padded: bool = False

    def keys(self, nodes):
        return [self.key_of[node] for node in nodes]

    def restored(self, witness):
        """The witness, in the scene's own names."""
        node_of = {key: node for node, key in self.key_of.items()}
        return replace(
            witness,
            nodes=tuple(node_of[key] for key in witness.nodes),
            edges=tuple((node_of[u], node_of[v]) for u, v in witness.edges),
            roles={node_of[key]: role for key, role in witness.roles.items()},
        )


def with_strangers(graph):
    padded = graph.copy()
    padded.add_nodes_from((node, {"color": colors}) for node, colors in STRANGERS.items())
    padded.add_edges_from(STRANGERS_EDGES, weight=0, kind="x")
    return padded


def view_of(graph, adapter, rng, *, shuffled=True, padded=False, sandbox=None):
    graph = with_strangers(graph) if padded else graph
    nodes, edges = list(graph), list(graph.edges(data=True))
    numbers = list(range(len(nodes)))
    if shuffled:
        for items in (nodes, edges, numbers):
            rng.shuffle(items)
        if not graph.is_directed():
            edges = [(*rng.sample((u, v), 2), record) for u, v, record in edges]
    if adapter == "igraph":
        keys = range(len(nodes))
    elif adapter in ("graphml", "table", "neo4j"):
        keys = [f"n{number}" for number in numbers]
    else:
        keys = map(rng.choice(_NAMINGS) if shuffled else int, numbers)
    key_of = dict(zip(nodes, keys, strict=True))
    colors = {key_of[node]: graph.nodes[node]["color"] for node in nodes}
    edges = [(key_of[u], key_of[v], record) for u, v, record in edges]
    build = _BUILDERS[adapter]
    built = build(colors, edges, graph.is_directed(), sandbox if adapter == "neo4j" else rng)
    return View(adapter, built, key_of, padded)


def _written(colors, rng):
    if len(colors) < 2 and rng.random() < 0.7:
        return colors[0] if colors else rng.choice([None, float("nan")])
    return rng.choice([list, tuple, set])(colors)


def _networkx(colors, edges, directed, rng, multi=False):
    pairs = {(u, v) if directed else frozenset((u, v)) for u, v, _ in edges}
    kinds = [(nx.Graph, nx.DiGraph), (nx.MultiGraph, nx.MultiDiGraph)]
    graph = kinds[multi or len(pairs) < len(edges)][directed]()
    graph.add_nodes_from((key, {"color": _written(own, rng)}) for key, own in colors.items())
    graph.add_edges_from(edges)
    return graph


def _igraph(colors, edges, directed, rng):
    graph = ig.Graph(len(colors), [edge[:2] for edge in edges], directed)
    graph.vs["color"] = [_written(own, rng) for own in colors.values()]
    for name in ("weight", "kind"):
        graph.es[name] = [record[name] for *_, record in edges]
    return graph


def _pulled(colors, edges, directed, rng):
    source = _networkx(colors, edges, directed, rng)
    return mp.pull(source, weight="weight", edge_color="kind" if edges else None)


def _from_edges(colors, edges, directed, rng):
    weights = [record["weight"] for *_, record in edges]
    return mp.ColoredGraph.from_edges([edge[:2] for edge in edges], colors, weights, directed)


def _graphml(colors, edges, directed, rng):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from((k, {"color": "|".join(own)} if own else {}) for k, own in colors.items())
    graph.add_edges_from(edges)
    return mp.read_graph(io.StringIO("\n".join(nx.generate_graphml(graph))))


def _table(colors, edges, directed, rng):
    if not edges or colors.keys() - {end for edge in edges for end in edge[:2]}:
        return _graphml(colors, edges, directed, rng)  # a table cannot hold a lone node
    rows = [("source", "target", "weight", "kind")]
    rows += [(u, v, str(record["weight"]), record["kind"]) for u, v, record in edges]
    color_rows = [("node", "color"), *((key, c) for key, own in colors.items() for c in own)]
    delimiter = rng.choice("\t,;")
    files = (io.StringIO("\n".join(map(delimiter.join, table))) for table in (rows, color_rows))
    return mp.read_graph(*files, directed=directed, header=True, color_header=True)


def _neo4j(colors, edges, directed, sandbox):
    place = {key: index for index, key in enumerate(colors)}
    sandbox.run("MATCH (n:@Scene) DETACH DELETE n")
    sandbox.run(
        """UNWIND $nodes AS node CREATE (n:@Scene {key: node[0], color: node[1]})
        WITH collect(n) AS nodes UNWIND $edges AS edge
        WITH nodes[edge[0]] AS a, nodes[edge[1]] AS b, edge
        CREATE (a)-[:LINKS {weight: edge[2], kind: edge[3]}]->(b)""",
        nodes=[[key, own[0] if len(own) == 1 else own or None] for key, own in colors.items()],
        edges=[[place[u], place[v], record["weight"], record["kind"]] for u, v, record in edges],
    )
    return mp.Neo4jGraph(sandbox.driver, label=sandbox.name("Scene"), key="key", directed=directed)


_BUILDERS = {
    "networkx": _networkx,
    "networkx-multi": lambda *parts: _networkx(*parts, multi=True),
    "igraph": _igraph,
    "pull": _pulled,
    "from_edges": _from_edges,
    "graphml": _graphml,
    "table": _table,
    "neo4j": _neo4j,
}
ADAPTERS = tuple(_BUILDERS)
