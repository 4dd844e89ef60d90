"""max_motif as an integer program for OR-Tools CP-SAT. It shares no code with motifplug.

Each node that is taken fills at most one slot and absorbs one unit of a flow, which starts at one
root and runs only between nodes that are taken. The solver never sees the whole network: the nodes
that fill no slot are first boiled down to the few connectors that no other one beats.
"""

import functools
import operator
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence

from ortools.sat.python import cp_model

Neighbors = Mapping[str, Collection[str]]
Graph = dict[Hashable, list[Hashable]]

# With fewer, CP-SAT leaves out some of its strategies and is slower, even on two cores.
WORKERS = 8


class MaxMotifModel:
    def __init__(self, network: Neighbors, slots: Sequence[Collection[str]], gaps: int) -> None:
        """`slots` holds the nodes that may fill each slot."""
        self.model = model = cp_model.CpModel()
        candidates = sorted(set().union(*slots))
        graph, sizes = _with_connectors(network, candidates, gaps)
        taken = {node: model.new_bool_var("") for node in graph}
        roles: dict[str, list[cp_model.IntVar]] = {node: [] for node in candidates}
        for slot in slots:
            fillers = {node: model.new_bool_var("") for node in sorted(slot)}
            model.add_at_most_one(fillers.values())
            for node, fills in fillers.items():
                roles[node].append(fills)
        for node, own in roles.items():
            model.add(sum(own) <= taken[node])
        self.filled = sum(fills for own in roles.values() for fills in own)
        self.gaps = sum(sizes[node] * taken[node] for node in graph) - self.filled
        model.add(self.gaps <= gaps)
        self._connect(graph, taken, candidates, len(slots) + gaps)
        model.maximize((gaps + 1) * self.filled - self.gaps)

    def solve(self, seconds: float) -> tuple[int, int] | None:
        """The slots filled and the gaps used, or None if no optimum is proven in time."""
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = WORKERS
        if solver.solve(self.model) != cp_model.OPTIMAL:
            return None
        return solver.value(self.filled), solver.value(self.gaps)

    def _connect(
        self,
        graph: Graph,
        taken: dict[Hashable, cp_model.IntVar],
        roots: list[str],
        most: int,
    ) -> None:
        model = self.model
        is_root = {node: model.new_bool_var("") for node in roots}
        model.add_exactly_one(is_root.values())
        flow = {(u, v): model.new_int_var(0, most - 1, "") for u in graph for v in graph[u]}
        for node, near in graph.items():
            inflow = sum(flow[other, node] for other in near)
            support = [taken[other] for other in near]
            if node in is_root:
                supply = model.new_int_var(0, most, "")
                model.add(supply <= most * is_root[node])
                model.add_implication(is_root[node], taken[node])
                inflow += supply
                support.append(is_root[node])
            model.add(inflow <= most * taken[node])
            model.add(inflow - sum(flow[node, other] for other in near) == taken[node])
            # The flow implies this, but the solver propagates it better.
            model.add_bool_or(support).only_enforce_if(taken[node])


def _with_connectors(
    network: Neighbors, candidates: list[str], gaps: int
) -> tuple[Graph, dict[Hashable, int]]:
    """The graph to model, and how many nodes each of its nodes stands for.

    A connector is one other node or two adjacent ones, named by the bit set of the candidates that
    it touches. Nothing else about it matters, with at most two gaps.
    """
    if gaps > 2:
        raise ValueError("the model is written for at most two gaps")
    touches: dict[str, int] = defaultdict(int)
    for bit, node in enumerate(candidates):
        for other in set(network[node]).difference(candidates):
            touches[other] |= 1 << bit
    graph, plain = _induced(network, candidates), _induced(network, [*candidates, *sorted(touches)])
    sizes: dict[Hashable, int] = dict.fromkeys(candidates, 1)
    joined = (touches[u] | touches[v] for u in touches for v in network[u] if v in touches)
    edges_left = sum(map(len, plain.values())) // 2
    for size, connector, bits in _unbeaten([touches.values(), joined][:gaps]):
        graph[connector], sizes[connector] = [candidates[bit] for bit in bits], size
        for bit in bits:
            graph[candidates[bit]].append(connector)
        edges_left -= len(bits)
        if edges_left < 0:  # so many pairs that the nodes themselves make the smaller model
            return plain, dict.fromkeys(plain, 1)
    return graph, sizes


def _induced(network: Neighbors, nodes: list[str]) -> Graph:
    inside = set(nodes)
    return {node: [*sorted(inside.intersection(network[node]))] for node in nodes}


def _unbeaten(by_size: Iterable[Iterable[int]]) -> Iterator[tuple[int, int, list[int]]]:
    """The size, bit set and bits of each connector that no other of that size or less contains."""
    holders: dict[int, int] = defaultdict(int)  # for each bit, the connectors kept that have it
    count = 0
    for size, connectors in enumerate(by_size, start=1):
        for connector in sorted(set(connectors), key=lambda bits: (-bits.bit_count(), bits)):
            bits = [bit for bit, digit in enumerate(reversed(f"{connector:b}")) if digit == "1"]
            if len(bits) > 1 and not functools.reduce(operator.and_, (holders[b] for b in bits)):
                for bit in bits:
                    holders[bit] |= 1 << count
                count += 1
                yield size, connector, bits
