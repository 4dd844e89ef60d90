"""The public calls that write to a graph of any kind."""

from typing import Any

from motifplug._base.arguments import flag
from motifplug.adapters._sources import GraphLike, checked_tag
from motifplug.adapters._storing.entries import Entry
from motifplug.adapters._storing.store import store_for


def annotate(
    graph: GraphLike, result: Any, tag: str, *, mark: bool = True, matches: bool = True
) -> None:
    """Store an answer in its graph under a tag, replacing what that tag held. `clear` undoes it.

    Nothing is written if a witness's node or edge is not in the graph, or if its colors came from
    this graph and have changed since.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`.
    result
        A `Result` or a `BatchResult`. Or values by node: a mapping, Series or set becomes the node
        property `tag`, and a DataFrame one property ``tag_column`` for each column. A property of
        your own is never overwritten.
    tag
        The name under which `load`, `check`, `refresh` and `clear` find it.
    mark
        Whether the witnesses' nodes and edges get `motif_tags` (and in Neo4j a label).
    matches
        Whether Neo4j gets a node for each witness, with relationships to your nodes. Other graphs
        never do.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.path_graph(3)
    >>> result = mp.find_motif(g, ["x", "y"], color={0: "x", 1: "y"})
    >>> mp.annotate(g, result, tag="pair")
    >>> mp.annotate(g, {0: 0.5}, tag="score")
    >>> g.nodes[0], mp.tags(g), mp.load(g, "pair") == result
    ({'motif_tags': 'pair', 'score': 0.5}, ['pair', 'score'], True)
    >>> mp.clear(g, "pair"), mp.clear(g, "score"), g.nodes[0], g.graph
    (None, None, {}, {})
    """
    adapter, tag = store_for(graph), checked_tag(tag)
    entry = Entry.of(result, tag, mark=flag("mark", mark), matches=flag("matches", matches))
    adapter.annotate(graph, entry, tag)
