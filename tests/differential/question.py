"""A query with its arguments, and the way to tell a right answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    call: Callable
    methods: tuple
    arguments: Callable
    """From a view to the call's arguments, in that view's names."""
    verify: Callable
    """Asserts on (answer, view)."""
    exclude: tuple | None = ()
    """None if the call has no such option."""
    strangers_matter: bool = False
    """Whether unrelated components could hold an answer, and so have to be excluded."""
    needs_edge_colors: bool = False
    kind: str = ""
    """The function that drew it. Several may ask one call."""


def draw_ranking(rng):
    return {
        "limit": rng.choice([1, 1, 1, 2, 3, 5, None]),
        "max_overlap": rng.choice([None, None, None, None, 0, 0.5, 0.75, 1]),
    }


def draw_exclusion(graph, rng):
    """Some nodes, and the graph without them."""
    exclude = tuple(rng.sample(list(graph), min(len(graph), rng.choice([0, 0, 0, 1, 2]))))
    if exclude:
        graph = graph.copy()
        graph.remove_nodes_from(exclude)
    return exclude, graph


def equal_to(expected):
    def verify(answer, view):
        assert answer == expected and type(answer) is type(expected), f"expected {expected}"

    return verify


def assert_ranked(result, listed, expected, ranking, identity=frozenset):
    """Each (nodes, cost) listed is a best one among those that the earlier ones leave."""
    share = 1 if ranking["max_overlap"] is None else ranking["max_overlap"]
    left = expected
    for nodes, cost in listed:
        assert nodes in left, f"{nodes} is not among {left}"
        assert math.isclose(cost, left[nodes]), f"{nodes} costs {left[nodes]}"
        assert math.isclose(cost, min(left.values())), f"{nodes} is not the best of {left}"
        taken, members = identity(nodes), set(nodes)
        left = {
            other: value
            for other, value in left.items()
            if identity(other) != taken and len(members.intersection(other)) <= share * len(other)
        }
    assert len(listed) <= (ranking["limit"] or math.inf)
    assert len(listed) == ranking["limit"] or not left, f"these are missing: {left}"
    assert result.complete
    assert result.status == ("found" if expected else "absent")
