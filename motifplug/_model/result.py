"""What a query answers."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from motifplug._base.errors import InputError
from motifplug._model.codec import decode_key, encode_key

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
STATUSES = ("found", "absent", "timeout")


@dataclass(frozen=True)
class Witness:
    """One checked answer.

    Attributes
    ----------
    nodes
        Keys, as the graph's source names them.
    edges
        Pairs of keys: a spanning tree or forest, or the image of the pattern.
    roles
        For each key, the color that it plays or its pattern node; None for a gap.
    cost
        What the query ranks by; None if it ranks by nothing.
    """

    nodes: tuple[Hashable, ...]
    edges: tuple[tuple[Hashable, Hashable], ...]
    roles: Mapping[Hashable, Hashable] = field(hash=False)
    cost: float | None

    def subgraph(self, graph: Any) -> Any:
        """This witness as a graph of the same type as `graph`, the one that was queried."""
        from motifplug._output.subgraph import witness_subgraph

        return witness_subgraph(self, graph)


@dataclass(frozen=True, repr=False)
class Result:
    """The answer to a query. It is true if it holds a witness.

    Attributes
    ----------
    status
        "found", "absent" or "timeout". A timeout may still hold the best witnesses so far.
    witnesses
        Best first.
    complete
        No better witness, and no further one within `limit`, is left unfound.
    error_bound
        A bound on the chance that "absent" or `complete` is wrong; 0.0 when certain.
    method, seed, elapsed
        The engine that decided, the seed that repeats the answer, and the seconds taken.
    query
        The name of the call under "call", and its arguments, for people to read.
    names
        The display names of the witnesses' nodes, where they differ from the keys.
    """

    status: Literal["found", "absent", "timeout"]
    witnesses: tuple[Witness, ...]
    complete: bool
    error_bound: float
    method: str
    seed: int
    elapsed: float = field(compare=False)
    query: Mapping[str, Any] = field(default_factory=dict, compare=False)
    names: Mapping[Hashable, str] = field(default_factory=dict, compare=False)

    @property
    def witness(self) -> Witness | None:
        """The first witness, or None."""
        return self.witnesses[0] if self.witnesses else None

    def __bool__(self) -> bool:
        return bool(self.witnesses)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dicts, ready for `json.dumps`. `Result.from_dict` reverses it."""
        return {
            "format": FORMAT,
            "status": self.status,
            "complete": self.complete,
            "error_bound": self.error_bound,
            "method": self.method,
            "seed": self.seed,
            "elapsed": self.elapsed,
            "query": dict(self.query),
            "witnesses": [_encode_witness(witness) for witness in self.witnesses],
            "names": _encode_pairs(self.names.items()),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Result":
        """The result that `to_dict` described."""
        try:
            require_known_format(data["format"], "this result")
            if data["status"] not in STATUSES:
                raise ValueError(f"the status {data['status']!r} is unknown")
            return cls(
                data["status"],
                tuple(map(_decode_witness, data["witnesses"])),
                bool(data["complete"]),
                float(data["error_bound"]),
                str(data["method"]),
                int(data["seed"]),
                float(data["elapsed"]),
                dict(data["query"]),
                {decode_key(key): str(name) for key, name in data["names"]},
            )
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"this is not a saved result: it has no {error}") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"this is not a saved result: {error}") from None

    def to_pandas(self) -> "pd.DataFrame":
        """A table with one row for each node of each witness."""
        from motifplug._output.frames import result_frame

        return result_frame(self)

    def __repr__(self) -> str:
        from motifplug._output.text import result_text

        return result_text(self)

    def _repr_html_(self) -> str:
        from motifplug._output.notebook import result_html

        return result_html(self)


def require_known_format(version: object, what: str) -> None:
    """Refuse what a later release stored, by the number of its format."""
    if version != FORMAT:
        raise InputError(
            f"{what} is in stored format {version!r}, and this release reads format {FORMAT}; "
            "upgrade motifplug"
        )


def _encode_pairs(pairs: Any) -> list[list[Any]]:
    return [[encode_key(first), encode_key(second)] for first, second in pairs]


def _encode_witness(witness: Witness) -> dict[str, Any]:
    return {
        "nodes": [encode_key(key) for key in witness.nodes],
        "edges": _encode_pairs(witness.edges),
        "roles": _encode_pairs(witness.roles.items()),
        "cost": encode_key(witness.cost),
    }


def _decode_witness(data: Mapping[str, Any]) -> Witness:
    cost = decode_key(data["cost"])
    if not isinstance(cost, int | float | None):
        raise ValueError(f"the cost {cost!r} is not a number")
    return Witness(
        tuple(map(decode_key, data["nodes"])),
        tuple((decode_key(u), decode_key(v)) for u, v in data["edges"]),
        {decode_key(key): decode_key(role) for key, role in data["roles"]},
        cost,
    )
