"""The public motif queries."""

from collections.abc import Callable, Hashable, Iterable
from typing import Unpack

from motifplug._base.arguments import OWN_COLORS, OWN_WEIGHTS, key_collection
from motifplug._base.errors import OutOfTime
from motifplug._model.result import Result, Witness
from motifplug._model.weights import Confidence, WeightSpec
from motifplug._motifs import witnesses
from motifplug._motifs.as_steiner import steiner_first
from motifplug._motifs.by_counts import rank_by_components, rank_by_gaps, rank_by_slots
from motifplug._motifs.by_edits import EditCosts, rank_by_edits
from motifplug._motifs.by_weight import rank_by_weight
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines.question import Goal
from motifplug._motifs.instance import Nodes
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.role_costs import RoleCost
from motifplug._motifs.solver import Solver
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike
from motifplug.adapters._storing.recording import recorded


@recorded
def find_motif(
    graph: GraphLike,
    motif: MotifLike,
    size: int | None = None,
    gaps: int = 0,
    include: Iterable[Hashable] = (),
    *,
    color: ColorSpec = OWN_COLORS,
    **options: Unpack[Options],
) -> Result:
    """Find connected nodes that fill the slots of a motif, wired in any way.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. Direction is
        ignored.
    motif
        A list of slots, or a mapping from slot to count. A slot is a color, or a set of colors
        of which any will do.
    size
        How many slots to fill; by default all.
    gaps
        The most nodes that may fill no slot. Fewer gaps rank first.
    include
        Nodes that every witness must hold, in a slot or as a gap.
    color
        The node attribute that holds colors, or a mapping from node to color.
    **options
        `method`, `limit`, `max_overlap`, `exclude`, `error`, `seed`, `timeout`, `threads`,
        `executor`, `device`, `progress` and `display`.

    Returns
    -------
    Result
        A witness's cost is its number of gaps.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.path_graph("ABCD")
    >>> family = {"A": "kinase", "B": "kinase", "D": "scaffold"}
    >>> mp.find_motif(g, ["kinase", "scaffold"], color=family).status
    'absent'
    >>> mp.find_motif(g, ["kinase", "scaffold"], gaps=1, color=family).witness.roles
    {'B': 'kinase', 'C': None, 'D': 'scaffold'}
    """
    slots, include = Motif.parse(motif), key_collection("include", include)
    arguments = {
        "motif": slots.as_written(),
        "size": size,
        "gaps": gaps,
        "include": include or None,
    }
    with Run("find_motif", options, PLANNER, arguments) as run:
        return _answer(
            run,
            lambda: MotifProblem.of(
                graph, slots, run, color, size=size, gaps=gaps, include=include
            ),
            steiner_first(rank_by_gaps, weighted=False),
            witnesses.costed_by_gaps,
        )


@recorded
def max_motif(
    graph: GraphLike,
    motif: MotifLike,
    gaps: int = 0,
    *,
    color: ColorSpec = OWN_COLORS,
    weight: WeightSpec | None = None,
    role_cost: RoleCost | Confidence | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find the connected nodes that fill the most slots, and on ties have the fewest gaps.

    The arguments are those of `find_motif`. With `limit`, only sets that cannot be extended to
    fill more slots are ranked. If `weight` or `role_cost` is given, as for `lightest_motif`, the
    sum of those costs breaks the ties that are left.

    Returns
    -------
    Result
        A witness's cost is the number of slots that it leaves empty.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> colors = {0: "a", 1: "b", 3: "c"}
    >>> best = mp.max_motif(nx.path_graph(4), ["a", "b", "c"], color=colors).witness
    >>> best.nodes, best.cost
    ((0, 1), 1)
    """
    slots = Motif.parse(motif)
    arguments = {"motif": slots.as_written(), "gaps": gaps}
    arguments |= {"weight": weight, "role_cost": role_cost}
    with Run("max_motif", options, PLANNER, arguments) as run:
        return _answer(
            run,
            lambda: MotifProblem.of(
                graph, slots, run, color, gaps=gaps, weight=weight, role_cost=role_cost
            ),
            rank_by_slots,
            witnesses.costed_by_empty_slots,
            sized=False,
        )


@recorded
def closest_motif(
    graph: GraphLike,
    motif: MotifLike,
    size: int | None = None,
    substitute: float = 1,
    insert: float = 1,
    delete: float = 1,
    max_cost: float | None = None,
    *,
    color: ColorSpec = OWN_COLORS,
    **options: Unpack[Options],
) -> Result:
    """Find the connected nodes whose colors are the fewest edits away from the motif.

    Parameters
    ----------
    graph, motif, color, **options
        As for `find_motif`.
    size
        The number of nodes; by default any. ``insert=0`` needs it.
    substitute, insert, delete
        The cost of a node in place of a slot, of an extra node, and of an empty slot.
        `math.inf` forbids the edit.
    max_cost
        Witnesses that cost more are not wanted.

    Returns
    -------
    Result
        A witness's cost is its edit cost. Substituted and inserted nodes have the role None.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> colors = {0: "a", 1: "x", 2: "c", 6: "b"}
    >>> best = mp.closest_motif(nx.path_graph(7), ["a", "b", "c"], color=colors).witness
    >>> best.roles, best.cost
    ({0: 'a', 1: None, 2: 'c'}, 1)
    """
    slots = Motif.parse(motif)
    costs = EditCosts.of(len(slots), size, substitute, insert, delete, max_cost)
    arguments = {"motif": slots.as_written(), "size": size, "substitute": substitute}
    arguments |= {"insert": insert, "delete": delete, "max_cost": max_cost}
    with Run("closest_motif", options, PLANNER, arguments) as run:
        return _answer(
            run,
            lambda: MotifProblem.of(graph, slots, run, color, gaps=costs.most_gaps),
            lambda ranking: rank_by_edits(ranking, costs),
            lambda problem, nodes: witnesses.costed_by_edits(problem, nodes, costs),
            sized=False,
        )


@recorded
def lightest_motif(
    graph: GraphLike,
    motif: MotifLike,
    weight: WeightSpec | None = OWN_WEIGHTS,
    role_cost: RoleCost | Confidence | None = None,
    size: int | None = None,
    gaps: int = 0,
    *,
    color: ColorSpec = OWN_COLORS,
    include: Iterable[Hashable] = (),
    **options: Unpack[Options],
) -> Result:
    """Find the occurrence of a motif that has the lightest spanning tree.

    Parameters
    ----------
    graph, motif, size, gaps, include, color, **options
        As for `find_motif`.
    weight
        The edge attribute that holds costs, or a `Confidence`. With None, edges cost nothing.
    role_cost
        A mapping from (node, color) to what it costs for that node to play that color. Other
        pairs cost nothing. Like weights, these costs must be finite and not negative. Or a
        `Confidence` that names a column of the colors given to `read_graph`, such as "bitscore":
        a role then costs ``-ln(score / best)``, where `best` is its color's highest score.

    Returns
    -------
    Result
        A witness's edges are its lightest spanning tree, and its cost is their weight plus the
        costs of its roles.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.Graph([("K1", "S", {"weight": 3.0}), ("K2", "S", {"weight": 0.5})])
    >>> family = {"K1": "kinase", "K2": "kinase", "S": "scaffold"}
    >>> best = mp.lightest_motif(g, ["kinase", "scaffold"], color=family).witness
    >>> best.edges, best.cost
    ((('S', 'K2'),), 0.5)
    """
    slots, include = Motif.parse(motif), key_collection("include", include)
    arguments: dict[str, object] = {"motif": slots.as_written(), "size": size, "gaps": gaps}
    arguments |= {"weight": weight, "role_cost": role_cost, "include": include or None}
    with Run("lightest_motif", options, PLANNER, arguments) as run:
        return _answer(
            run,
            lambda: MotifProblem.of(
                graph,
                slots,
                run,
                color,
                size=size,
                gaps=gaps,
                include=include,
                weight=weight,
                role_cost=role_cost,
            ),
            steiner_first(rank_by_weight, weighted=True),
            witnesses.costed_by_weight,
        )


@recorded
def min_components(
    graph: GraphLike, motif: MotifLike, *, color: ColorSpec = OWN_COLORS, **options: Unpack[Options]
) -> Result:
    """Fill every slot with nodes that fall into the fewest connected components.

    The arguments are those of `find_motif`.

    Returns
    -------
    Result
        A witness's edges are a spanning forest, and its cost is its number of components.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> colors = {0: "a", 1: "b", 3: "c"}
    >>> mp.min_components(nx.path_graph(4), ["a", "b", "c"], color=colors).witness.cost
    2
    """
    slots = Motif.parse(motif)
    with Run("min_components", options, PLANNER, {"motif": slots.as_written()}) as run:
        return _answer(
            run,
            lambda: MotifProblem.of(graph, slots, run, color),
            rank_by_components,
            witnesses.costed_by_components,
        )


def motif_nodes(
    graph: GraphLike,
    motif: MotifLike,
    gaps: int = 0,
    *,
    color: ColorSpec = OWN_COLORS,
    **options: Unpack[Options],
) -> set[Hashable]:
    """Return every node that fills a slot in some occurrence of a motif.

    The arguments are those of `find_motif`, without `limit` and `max_overlap`.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.motif_nodes(nx.path_graph(4), ["a", "b"], color=dict(enumerate("aaba")))
    {1, 2, 3}
    """
    slots = Motif.parse(motif)
    with Run("motif_nodes", options, PLANNER, without=WITNESS_OPTIONS) as run:
        problem = MotifProblem.of(graph, slots, run, color, gaps=gaps)
        solver = Solver(run)
        run.about(problem.instance.graph)
        solver.vet(problem.instance, sized=True)
        run.stage("nodes in an occurrence")
        covered = solver.find(problem.instance, problem.excluded, Goal.COVERED)
        return {problem.data.keys[node] for node in covered or ()}


def _answer(
    run: Run,
    pull: Callable[[], MotifProblem],
    rank: Callable[[Ranking], None],
    witness_of: Callable[[MotifProblem, Nodes], Witness],
    sized: bool = True,
) -> Result:
    try:
        problem = pull()
    except OutOfTime:
        return run.result(None, (), timed_out=True)
    run.about(problem.instance.graph)
    ranking = Ranking(problem, run, lambda nodes: witness_of(problem, nodes))
    ranking.solver.vet(problem.instance, sized=sized)
    timed_out = False
    try:
        rank(ranking)
    except OutOfTime:
        ranking.settle_for_provisional()
        timed_out = True
    return run.result(problem.data, ranking.witnesses, timed_out=timed_out)
