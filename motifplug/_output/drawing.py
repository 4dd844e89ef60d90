"""The public `draw`. Matplotlib is imported only when it is called."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from motifplug._base.arguments import whole_number
from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import InputError, LimitError
from motifplug._base.extras import import_extra
from motifplug._model.coloring import is_missing
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, Witness, cost_name, is_plain_path, name_of
from motifplug._model.text import counted, number_text
from motifplug._output.layout import Picture, arrange
from motifplug._output.paths import PICTURE_SUFFIXES, PathLike, output_suffix
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_DRAWN_NODES = 300


def draw(
    graph: GraphLike,
    result: Result,
    path: PathLike | None = None,
    *,
    rank: int = 1,
    neighbors: int = 30,
    title: str | None = None,
    display: str | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a witness in its neighborhood: colored by role, gaps hollow, with a legend.

    Needs Matplotlib: ``pip install 'motifplug[plot]'``.

    Parameters
    ----------
    graph
        The graph that was queried.
    result
        The answer of a query.
    path
        A ``.png``, ``.svg`` or ``.pdf`` file to write. Without one, the figure belongs to pyplot.
    rank
        Which witness, counted from 1.
    neighbors
        The most neighbors to show. Those most closely bound to the witness come first.
    title
        By default, the witness's size and cost.
    display
        The node attribute to show; by default, the one that the query showed.
    ax
        Axes to draw on, in place of a new figure.

    Examples
    --------
    >>> import tempfile, networkx as nx, motifplug as mp
    >>> g = nx.karate_club_graph()
    >>> result = mp.find_motif(g, {"Mr. Hi": 2, "Officer": 2}, color="club")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     figure = mp.draw(g, result, f"{folder}/witness.svg")
    """
    witness, canvas = witness_at(result, rank), Canvas(path, ax)
    data = pull_data(graph, PullRequest(display=display))
    nodes = data.nodes_of(witness.nodes, "the witness")
    edges = _oriented_edges(data, witness, nodes)
    scene = arrange(data.undirected, nodes, edges, whole_number("neighbors", neighbors))
    picture = Picture(
        scene,
        names_of(data, scene.nodes, result, witness.nodes if display is None else ()),
        roles=_roles(result, witness),
        directed=data.directed,
        title=_title(result, witness, rank) if title is None else title,
    )
    return canvas.show(picture)


class Canvas:
    """Where a picture goes. It is made first, so that a bad place is refused before any work."""

    def __init__(self, path: PathLike | None, axes: "Axes | None") -> None:
        self._path, self._axes = path, axes
        self._suffix = None if path is None else output_suffix(path, PICTURE_SUFFIXES)
        import_extra("matplotlib", "plot")
        from matplotlib.axes import Axes

        if not isinstance(axes, Axes | None):
            raise InputError(f"ax must be one Matplotlib Axes, not {type(axes).__name__}")

    def show(self, picture: Picture) -> "Figure":
        from motifplug._output import painting

        figure = painting.paint(picture, self._axes, with_pyplot=self._path is None)
        if self._path is not None and self._suffix is not None:
            with atomic_file(self._path) as draft:
                painting.save(figure, draft, self._suffix)
        return figure


def names_of(
    data: GraphData, nodes: list[int], result: Result, shown: Sequence[Hashable]
) -> list[str]:
    """The first nodes, whose keys are `shown`, go by the names that the query gave them."""
    names = [_name(data, node) for node in nodes]
    if result.names:
        names[: len(shown)] = [name_of(result, key) for key in shown]
    return names


def require_room(count: int, subject: str, advice: str = "") -> None:
    if count > MAX_DRAWN_NODES:
        raise LimitError(
            f"{subject} {count:,} nodes, and a picture holds {MAX_DRAWN_NODES}; "
            f"{advice}write GraphML for Cytoscape instead"
        )


def witness_at(result: Result, rank: int) -> Witness:
    if not isinstance(result, Result):
        raise InputError(f"draw takes the Result of a query, not {type(result).__name__}")
    if not result:
        raise InputError(f"there is no witness to draw: the status is {result.status!r}")
    if whole_number("rank", rank, 1) > len(result.witnesses):
        held = counted(len(result.witnesses), "witness", "witnesses")
        raise InputError(f"rank is {rank}, and the result holds {held}")
    witness = result.witnesses[rank - 1]
    if not witness.nodes:
        raise InputError("there is nothing to draw: the witness has no nodes")
    require_room(len(witness.nodes), "the witness has")
    return witness


def _oriented_edges(data: GraphData, witness: Witness, nodes: list[int]) -> list[tuple[int, int]]:
    """A query that ignores direction may name an arc from its head. Parallels count once."""
    place = {key: index for index, key in enumerate(witness.nodes)}
    pairs = [(place[u], place[v]) for u, v in witness.edges]
    arcs = [(i, j) if data.outgoing.has_arc(nodes[i], nodes[j]) else (j, i) for i, j in pairs]
    return list({arc if data.directed else frozenset(arc): arc for arc in arcs}.values())


def _roles(result: Result, witness: Witness) -> list[str | None]:
    if is_plain_path(result, witness) and len(witness.nodes) > 1:
        return ["start", *["on the way"] * (len(witness.nodes) - 2), "end"]
    roles = map(witness.roles.get, witness.nodes)
    return [None if role is None else str(role) for role in roles]


def _name(data: GraphData, node: int) -> str:
    name = None if data.names is None else data.names[node]
    return str(data.keys[node] if is_missing(name) else name)


def _title(result: Result, witness: Witness, rank: int) -> str:
    parts = [counted(len(witness.nodes), "node")]
    if len(result.witnesses) > 1:
        parts.insert(0, f"witness {rank} of {len(result.witnesses):,}")
    if witness.cost is not None:
        parts.append(f"{cost_name(result)}: {number_text(witness.cost)}")
    if not result.complete:
        parts.append("the best before the timeout")
    return ", ".join(parts)
