"""The peers of the subgraph benchmark. Graphs have the nodes 0 to n - 1."""

import math
import operator
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import rustworkx

from benchmarks.harness import Measurement, Settings, measure
from benchmarks.trees import PEERS, PeerGraph

# Several times what Glasgow takes to start and to read the largest host.
READING_SECONDS = 0.5


class Host:
    """A graph in each peer's own form, converted before any clock starts."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph, self.forms = graph, PeerGraph(graph)
        self.colors = [color for _, color in graph.nodes(data="color")]
        for node, color in enumerate(self.colors):
            self.forms.rustworkx[node] = color

    def counters(self, pattern: "Host") -> list[Callable[[], int]]:
        """LAD, VF2 and rustworkx, in that order. Only VF2 has a call that just counts."""
        host, shape = self.forms, pattern.forms
        return [
            lambda: len(host.igraph.get_subisomorphisms_lad(shape.igraph, induced=False)),
            lambda: host.igraph.count_subisomorphisms_vf2(shape.igraph),
            lambda: sum(
                1
                for _ in rustworkx.vf2_mapping(
                    host.rustworkx, shape.rustworkx, subgraph=True, induced=False, id_order=False
                )
            ),
        ]

    def colored_finders(self, pattern: "Host") -> list[Callable[[], bool]]:
        host, shape = self.forms, pattern.forms
        domains = [[v for v, own in enumerate(self.colors) if own == c] for c in pattern.colors]
        return [
            lambda: host.igraph.subisomorphic_lad(shape.igraph, domains=domains, induced=False),
            lambda: host.igraph.subisomorphic_vf2(
                shape.igraph, color1=self.colors, color2=pattern.colors
            ),
            lambda: rustworkx.is_subgraph_isomorphic(
                host.rustworkx, shape.rustworkx, node_matcher=operator.eq, induced=False
            ),
        ]


def peer_names(settings: Settings) -> list[str]:
    return [*PEERS, *["Glasgow"] * (settings.glasgow is not None)]


def time_uncolored(
    settings: Settings, host: Host, pattern: nx.Graph, cap: float, *, counting: bool
) -> list[Measurement]:
    """In the order of `peer_names`."""
    shape = Host(pattern)
    calls = host.counters(shape) if counting else host.forms.calls(shape.forms)
    times = [measure(call, cap) for call in calls]
    if settings.glasgow is not None:
        times.append(time_glasgow(settings.glasgow, host.graph, pattern, cap, counting))
    return times


def time_glasgow(
    program: Path, host: nx.Graph, pattern: nx.Graph, cap: float, counting: bool
) -> Measurement:
    """By its own clock, which leaves out reading the files; it is given time for that too."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("pattern", "host")]
        for path, graph in zip(paths, (pattern, host), strict=True):
            rows = (" ".join(map(str, [len(graph[v]), *graph[v]])) for v in range(len(graph)))
            path.write_text("\n".join([str(len(graph)), *rows, ""]))
        command = [program, "--format", "lad", "--timeout", str(math.ceil(cap)), *paths]
        command += ["--count-solutions"] * counting
        try:
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=cap + READING_SECONDS, check=True
            )
        except subprocess.TimeoutExpired:
            return Measurement(cap, capped=True)
    fields = dict(line.split(" = ", 1) for line in done.stdout.splitlines() if " = " in line)
    if fields["status"] == "aborted":
        return Measurement(cap, capped=True)
    value = int(fields["solution_count"]) if counting else fields["status"] == "true"
    return Measurement(max(int(fields["runtime"]), 1) / 1000, value)
