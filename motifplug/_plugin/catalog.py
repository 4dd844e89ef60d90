"""The named projections. Each belongs to one user of one database, and all share one limit."""

import threading

from motifplug._base.errors import InputError, LimitError, suggest
from motifplug._base.limits import format_bytes, memory_limit
from motifplug._plugin.projection import Projection, Room
from motifplug.adapters._names import checked_name

Owner = tuple[str, str]


class Catalog:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._projections: dict[tuple[Owner, str], Projection] = {}

    def of(self, owner: Owner) -> dict[str, Projection]:
        with self._lock:
            return {name: p for (whose, name), p in self._projections.items() if whose == owner}

    def get(self, owner: Owner, name: object) -> Projection:
        name, own = checked_name("a projection's name", name), self.of(owner)
        if name not in own:
            raise InputError(
                f"you have no projection {name!r} of this database{suggest(name, own)}. "
                "motifplug.project makes one; it must be made again after a restart of the server "
                "or of its Python process"
            )
        return own[name]

    def put(self, owner: Owner, name: str, projection: Projection) -> None:
        with self._lock:  # others may have taken the room while this one was read
            self.room(owner, name).take(projection.size)
            self._projections[owner, name] = projection

    def drop(self, owner: Owner, name: str) -> Projection:
        with self._lock:
            self.get(owner, name)
            return self._projections.pop((owner, name))

    def room(self, owner: Owner, replaced: str | None = None) -> Room:
        limit = memory_limit() // 2  # the other half is for the queries
        with self._lock:
            sizes = {
                key: p.size for key, p in self._projections.items() if key != (owner, replaced)
            }
        free = limit - sum(sizes.values())

        def refusal() -> LimitError:
            own = sorted((size, name) for (whose, name), size in sizes.items() if whose == owner)
            listed = ", ".join(f"{name!r} ({format_bytes(size)})" for size, name in reversed(own))
            others = limit - free - sum(size for size, _ in own)
            return LimitError(
                f"the graph needs more than the {format_bytes(free)} that is free of the "
                f"{format_bytes(limit)} for projections. "
                + (f"Use motifplug.drop on one of yours: {listed}. " if own else "")
                + (
                    f"Those of other users or databases hold {format_bytes(others)}. "
                    * bool(others)
                )
                + "A narrower graph needs less, and 'motifplug plugin install --memory' gives more"
            )

        return Room(free, refusal)
