"""Paths of any length, lightest first, by cysrc/tree_search/deviations.pyx."""

import numpy as np

from motifplug._base.errors import LimitError
from motifplug._base.limits import memory_limit
from motifplug._native.tree_search.deviations import END, PASS, START, Deviations
from motifplug._runtime.run import Run
from motifplug._trees.engines.lightest import Path
from motifplug._trees.path_problem import PathQuery

MAX_INCLUDED = 16


class AnyLength:
    def __init__(self, query: PathQuery, run: Run) -> None:
        if len(query.include) > MAX_INCLUDED:
            raise LimitError(
                f"with k=None, include takes up to {MAX_INCLUDED} nodes, not "
                f"{len(query.include):,}; to connect many nodes by a tree, use find_motif with gaps"
            )
        host, self._query = query.host, query
        memory = (64 + 8 * len(query.include)) * host.node_count
        graph = host.undirected if run.rehearsal else host.outgoing
        run.announce("search", graph, None, memory, "it ranks all lengths together")
        run.stage("search")
        rights = np.zeros(host.node_count, np.uint8)
        for right, mask in ((START, query.sources), (PASS, query.middles), (END, query.targets)):
            rights[slice(None) if mask is None else mask] |= right
        rights[list(query.excluded)] = 0
        self._paths = Deviations(
            *query.arcs, rights, query.include, query.ceiling, memory_limit(), run.control
        )

    def next(self) -> Path | None:
        return self._paths.next()

    def keep_off(self, path: Path) -> None:
        """No later path shares a node with it, as `max_overlap` counts them."""
        rights = START | PASS | END if self._query.counts_ends else PASS
        self._paths.withdraw(self._query.counted(path), rights)
