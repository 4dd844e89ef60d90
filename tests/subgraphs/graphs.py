"""Seeded hosts and patterns."""

import itertools
import random

import networkx as nx

METHODS = ("auto", "search", "iso-triple", "layering")


def random_graph(rng, size, density, *, directed=False, loops=0.0, parallels=0.0):
    graph = nx.empty_graph(size, nx.MultiDiGraph if directed else nx.MultiGraph)
    pairs = (itertools.permutations if directed else itertools.combinations)(graph, 2)
    graph.add_edges_from([pair for pair in pairs if rng.random() < density])
    graph.add_edges_from([(u, u) for u in graph if rng.random() < loops])
    graph.add_edges_from([pair for pair in graph.edges() if rng.random() < parallels])
    return graph


def paint(rng, graph, blank):
    """Gives nodes a "color" and edges a "type": none, one, or sometimes two."""

    def pick():
        roll = rng.random()
        return None if roll < blank else rng.sample("abc", 2) if roll > 0.8 else rng.choice("aab")

    for _, record in graph.nodes(data=True):
        record["color"] = pick()
    for *_, record in graph.edges(data=True):
        record["type"] = pick()
    return graph


def random_case(seed):
    """A host, a pattern and keywords, in one of all the modes."""
    rng = random.Random(seed)
    directed = rng.random() < 0.35
    extras = {"loops": rng.choice([0, 0, 0.3]), "parallels": rng.choice([0, 0, 0.2])}
    host_density = rng.uniform(0.15, 0.7)
    host_is_directed = directed or rng.random() < 0.1
    host = random_graph(rng, rng.randint(5, 9), host_density, directed=host_is_directed, **extras)
    extras["loops"] /= 2
    density = rng.uniform(0.4, 1.1) * host_density
    pattern = random_graph(rng, rng.randint(1, 5), density, directed=directed, **extras)
    keywords = {"induced": rng.random() < 0.4}
    paint(rng, host, 0.1), paint(rng, pattern, 0.5)
    if rng.random() < 0.35:
        keywords["color"] = "color"
    if rng.random() < 0.25:
        keywords["edge_color"] = "type"
    if rng.random() < 0.15:
        keywords["exclude"] = rng.sample(list(host), 1)
    return host, pattern, keywords


def random_conditions(rng, host, pattern):
    """Gives the host's nodes and edges a "size". Several parts often get the same condition."""
    for *_, record in (*host.nodes(data=True), *host.edges(data=True)):
        record["size"] = rng.randrange(4)
    tests = [lambda own: own["size"] > 0, lambda own: own["size"] < 2, lambda own: own["size"] > 1]
    tests = rng.sample(tests, rng.randint(1, 3))
    keys = set(rng.sample(list(host), 2 * len(host) // 3))
    edges = dict.fromkeys(pattern.edges())
    others = [pair for pair in itertools.product(pattern, repeat=2) if not pattern.has_edge(*pair)]
    shares = [rng.choice([0, 0, 0.3, 1]) for _ in range(3)]
    return {
        "where": {p: rng.choice([*tests, keys]) for p in pattern if rng.random() < shares[0]},
        "edge_where": {pair: rng.choice(tests) for pair in edges if rng.random() < shares[1]},
        "forbid": [pair for pair in others if rng.random() < shares[2]],
    }


def symmetric_case(seed):
    """Copies of one small piece on a common core: a few in the pattern, and more in the host."""
    rng = random.Random(seed)
    core, size, directed = rng.randint(0, 2), rng.randint(1, 3), rng.random() < 0.5
    piece = paint(rng, random_graph(rng, core + size, 0.6, directed=directed, loops=0.1), 0.4)

    def glued(copies):
        names = [{u: u + size * i for u in piece if u >= core} for i in range(copies)]
        return nx.compose_all(nx.relabel_nodes(piece, each) for each in names)

    pattern, host = glued(rng.randint(2, 3)), glued(rng.randint(3, 5))
    host.remove_edges_from([edge for edge in host.edges if rng.random() < 0.03])
    for _ in range(rng.randint(0, 5)):
        host.add_edge(*rng.sample(list(host), 2), type="a")
    attributes = {"color": "color", "edge_color": "type"}
    keywords = {name: value for name, value in attributes.items() if rng.random() < 0.4}
    return shuffled(host, seed), pattern, keywords | {"induced": rng.random() < 0.3}


def partial_k_tree(size, k, seed, keep=0.8):
    rng = random.Random(seed)
    graph = nx.complete_graph(k)
    cliques = [tuple(range(k))]
    for node in range(k, size):
        clique = rng.choice(cliques)
        graph.add_node(node)
        graph.add_edges_from((node, other) for other in clique if rng.random() < keep)
        cliques += [(*rest, node) for rest in itertools.combinations(clique, k - 1)]
    return graph


def hubs(count, edges=150):
    """Each hub is joined to both ends of many disjoint edges."""
    graph = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(edges))
    graph.add_edges_from(itertools.product(range(-count, 0), range(2 * edges)))
    return graph


def fan(size):
    """A path with its first node joined to all the others."""
    graph = nx.path_graph(size)
    graph.add_edges_from((0, node) for node in range(2, size))
    return graph


def shuffled(graph, seed):
    names = list(graph)
    random.Random(seed).shuffle(names)
    copy = type(graph)()
    copy.add_nodes_from(range(len(graph)))
    renamed = nx.relabel_nodes(graph, {name: index for index, name in enumerate(names)})
    copy.update(renamed)
    return copy


def read_gr(path):
    rows = [line.split() for line in path.read_text().splitlines() if line[:1] not in ("c", "")]
    graph = nx.empty_graph(range(1, int(rows[0][2]) + 1))
    graph.add_edges_from((int(u), int(v)) for u, v in rows[1:])
    return graph
