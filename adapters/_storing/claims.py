"""What witnesses claim about a graph, and whether the graph as it is now bears that out."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from motifplug._base.errors import InputError
from motifplug._model.codec import comparable
from motifplug._model.coloring import colors_in
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Witness
from motifplug._model.weights import WeightSpec, costs_from
from motifplug.adapters._protocol import Condition, PullRequest
from motifplug.adapters._storing.arguments import CONDITIONS, Pattern
from motifplug.adapters._storing.question import Question

Colors = frozenset[Hashable]
Pair = tuple[Hashable, Hashable]
# Two nodes, and the colors of which an edge between them needs one. None of them means any edge.
Edge = tuple[Hashable, Hashable, Colors]


class Link(NamedTuple):
    """One edge of the graph. Its cost is infinite if its weight is missing or not allowed."""

    source: Hashable
    target: Hashable
    cost: float
    colors: Colors
    element_id: str = ""


@dataclass(frozen=True)
class Evidence:
    """The colors of those witness nodes that still exist, and all edges among them."""

    colors: Mapping[Hashable, Colors]
    links: list[Link]
    directed: bool

    @staticmethod
    def in_pulled(data: GraphData, keys: Iterable[Hashable]) -> "Evidence":
        part = data.induced([node for node in map(data.find, keys) if node is not None])
        shape, count = Pattern.of(part), len(part.sources)
        costs = [math.inf] * count if part.weights is None else part.weights.tolist()
        links = [
            Link(u, v, cost, color_set(colors))
            for (u, v, colors), cost in zip(shape.edges, costs, strict=True)
        ]
        colors = {key: color_set(own) for key, own in shape.nodes.items()}
        return Evidence(colors, links, data.directed)


def color_set(value: object) -> Colors:
    """The colors in an attribute's value, as they compare with those that were stored."""
    return frozenset(map(comparable, colors_in(list(value) if type(value) is tuple else value)))


def cost_of(value: object, weight: WeightSpec | None) -> float:
    try:
        return math.inf if weight is None else float(costs_from([value], weight, str)[0])
    except InputError:
        return math.inf


class Claims:
    """Those of several witnesses to one question."""

    def __init__(self, question: Question, witnesses: Iterable[Witness]) -> None:
        self._question, self._witnesses = question, list(witnesses)
        pattern = question.get("pattern")
        self._pattern = pattern if isinstance(pattern, Pattern) else None
        self.keys = dict.fromkeys(key for witness in self._witnesses for key in witness.nodes)
        self._colors = dict.fromkeys(claim for w in self._witnesses for claim in self._colored(w))
        self.edges = dict.fromkeys(edge for w in self._witnesses for edge in self._edges(w))

    @property
    def needs(self) -> list[str]:
        """The arguments without which some claim cannot be checked."""
        question = self._question
        needs_color = bool(self._colors) or (question.kind.roles == "pattern" and not self._pattern)
        always = ["edge_color", "weight", *CONDITIONS, "forbid"]
        return ["pattern", *["color"] * needs_color, *always] if self.keys else []

    def conditioned_edges(self) -> Iterator[tuple[Condition, Colors, set[Pair]]]:
        """Each edge of the pattern that has a condition, with its colors and its images."""
        given = self._question.get("edge_where") or {}
        for p, q, own in self._pattern.edges if self._pattern and given else ():
            ways = [(p, q)] if self._question.follows_arcs else [(p, q), (q, p)]
            for pair in given.keys() & ways:
                keys = ({role: key for key, role in w.roles.items()} for w in self._witnesses)
                images = {(key_of[a], key_of[b]) for key_of in keys for a, b in ways}
                yield Condition(f"edge_where[{pair!r}]", given[pair]), color_set(own), images

    def request(self, *, colors: bool = True) -> PullRequest:
        """The attributes that the evidence must show."""
        get = self._question.get
        color = get("color") if colors and self._colors else None
        return PullRequest(color, get("weight") or None, get("edge_color"), color_required=False)

    def _colored(self, witness: Witness) -> Iterator[tuple[Hashable, Colors]]:
        roles, slots = self._question.kind.roles, self._question.get("k")
        for place, key in enumerate(witness.nodes):
            role, accepted = witness.roles.get(key), Colors()
            if roles == "pattern" and self._pattern:
                accepted = color_set(self._pattern.nodes.get(role))
            elif roles == "slot":
                is_color = (
                    colors_in(slots[place]) if isinstance(slots, list | tuple) else role != place
                )
                accepted = color_set([role] if is_color else None)
            elif roles == "color":
                accepted = color_set([role])
            if accepted:
                yield key, accepted

    def _edges(self, witness: Witness) -> Iterator[Edge]:
        typed: list[Edge] = []
        if self._pattern:
            key_of = {role: key for key, role in witness.roles.items()}
            edges = self._pattern.edges
            typed = [(key_of.get(p), key_of.get(q), color_set(own)) for p, q, own in edges if own]
        elif slots := self._question.get("edge_slots"):
            steps = zip(witness.edges, map(colors_in, slots), strict=False)
            typed = [(u, v, color_set(own)) for (u, v), own in steps if own]
        covered = {(u, v) for u, v, _ in typed}
        covered |= set() if self._question.follows_arcs else {(v, u) for u, v in covered}
        yield from typed
        yield from ((u, v, Colors()) for u, v in witness.edges if (u, v) not in covered)

    def weighed(self, evidence: Evidence, *, assume_arcs: bool = True) -> "Verdict":
        """`assume_arcs` decides for a result that does not say whether its graph was directed."""
        arcs = self._question.follows_arcs
        return Verdict(
            self, evidence, evidence.directed and (assume_arcs if arcs is None else arcs)
        )


class Verdict:
    """Each method that gives texts names the claims of one kind that no longer hold."""

    def __init__(self, claims: Claims, evidence: Evidence, one_way: bool) -> None:
        self.claims, self._colors, self._one_way = claims, evidence.colors, one_way
        self._links: dict[Pair, list[Link]] = defaultdict(list)
        for link in evidence.links:
            self._links[link.source, link.target].append(link)
            if not one_way and link.source != link.target:
                self._links[link.target, link.source].append(link)

    def require(
        self, error: type[Exception], *, colors: bool = False, node_colors: bool = False
    ) -> None:
        """Before a write. `colors` says that they came from this graph."""
        for problem in (*self.lost(), *(self.recolored(nodes=node_colors) if colors else ())):
            raise error(f"{problem}, so nothing was written; run the query again")

    def lost(self) -> Iterator[str]:
        yield from missing_nodes(self.claims.keys, self._colors)
        for u, v in dict.fromkeys((u, v) for u, v, _ in self.claims.edges):
            if u in self._colors and v in self._colors and not self._links.get((u, v)):
                yield f"the graph has no edge {self._name(u, v)} any more"

    def recolored(self, *, nodes: bool = True) -> Iterator[str]:
        for key, accepted in self.claims._colors if nodes else ():
            if key in self._colors and accepted.isdisjoint(self._colors[key]):
                yield f"the node {key!r} no longer has the color {_either(accepted)}"
        for u, v, accepted in self.claims.edges:
            links = self._links.get((u, v))
            if accepted and links and all(accepted.isdisjoint(link.colors) for link in links):
                yield f"the edge {self._name(u, v)} no longer has the color {_either(accepted)}"

    def joined(self) -> Iterator[str]:
        """The edges that have come where the answer rests on there being none."""
        heads: dict[Hashable, set[Hashable]] = defaultdict(set)
        for u, v in self._links:
            heads[u].add(v)
        found: dict[Pair, str] = {}
        for witness in self.claims._witnesses:
            place = {key: at for at, key in enumerate(witness.nodes)}
            present = [
                (u, v)
                for u in place
                for v in sorted(place.keys() & heads[u], key=place.__getitem__)
            ]
            for u, v in filter(self._forbids(witness), present):
                if self._one_way or (v, u) not in found:
                    found[u, v] = f"the graph now has the edge {self._name(u, v)}"
        return iter(found.values())

    def _forbids(self, witness: Witness) -> Callable[[Pair], bool]:
        question = self.claims._question
        if question.get("induced"):
            own = {*witness.edges, *(() if self._one_way else ((v, u) for u, v in witness.edges))}
            return lambda pair: pair not in own
        if question.call == "min_components":
            part = {key: {key} for key in witness.nodes}
            for u, v in witness.edges:
                part[u] |= part[v]
                part |= dict.fromkeys(part[v], part[u])
            return lambda pair: pair[1] not in part[pair[0]]
        key_of = {role: key for key, role in witness.roles.items()}
        return {
            (key_of.get(p), key_of.get(q)) for p, q in question.get("forbid") or ()
        }.__contains__

    def reweighted(self, stored: Mapping[Pair, float]) -> Iterator[str]:
        """`stored` are the weights at the time of writing, as far as they are known."""
        question = self.claims._question
        if not question.get("weight"):
            return
        now = self.weights
        changed = [p for p in now if not math.isclose(stored.get(p, now[p]), now[p])]
        changed += [pair for pair in now if pair not in stored and now[pair] == math.inf]
        for pair in changed:
            was = f"cost {stored[pair]:.10g}, and " if pair in stored else ""
            state = "has no valid weight" if now[pair] == math.inf else f"costs {now[pair]:.10g}"
            yield f"the edge {self._name(*pair)} {was}now {state}"
        if not question.kind.cost_is_weight or question.arguments.get("role_cost") is not None:
            return
        unchanged = now.keys() - changed
        for witness in self.claims._witnesses:
            if unchanged.issuperset(witness.edges):
                total = math.fsum(now[edge] for edge in witness.edges)
                if witness.cost is not None and not math.isclose(witness.cost, total):
                    edges = ", ".join(self._name(*edge) for edge in witness.edges)
                    yield f"the cost of {edges} was {witness.cost:.10g}, and is {total:.10g}"

    def chosen(self, preferred: Collection[str] = ()) -> dict[Edge, Link]:
        """For each claimed edge that exists, the one of the graph's that serves it best.

        `preferred` are the element ids of those that meet a condition.
        """
        return {
            (u, v, accepted): min(
                links,
                key=lambda link: (
                    accepted.isdisjoint(link.colors),
                    link.element_id not in preferred,
                    link.cost,
                    link.element_id,
                ),
            )
            for u, v, accepted in self.claims.edges
            if (links := self._links.get((u, v)))
        }

    @functools.cached_property
    def weights(self) -> dict[Pair, float]:
        return {(u, v): link.cost for (u, v, _), link in self.chosen().items()}

    def _name(self, u: Hashable, v: Hashable) -> str:
        return f"{u!r} {'->' if self._one_way else '-'} {v!r}"


def missing_nodes(keys: Iterable[Hashable], present: Collection[Any]) -> Iterator[str]:
    return (f"the graph has no node {key!r} any more" for key in keys if key not in present)


def _either(colors: Colors) -> str:
    return " or ".join(sorted(map(repr, colors)))
