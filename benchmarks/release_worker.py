"""Answers the pickled requests of releases.py with whichever motifplug this process imports."""

import os
import pickle
import sys
import time

import motifplug as mp


def answer_of(result: object) -> object:
    """Plain values, since the classes of one release may not unpickle in another."""
    if not isinstance(result, mp.Result):
        return result
    return result.status, [(w.nodes, w.edges, dict(w.roles), w.cost) for w in result.witnesses]


def serve() -> None:
    while sys.stdin.buffer.peek():
        kernel, call, host, arguments, options = pickle.load(sys.stdin.buffer)
        os.environ["MOTIFPLUG_KERNEL"] = kernel
        query, graph = getattr(mp, call), mp.ColoredGraph.from_edges(*host)
        graph.number_of_edges()  # sorts the edges into rows now, and not in the query
        start = time.process_time()
        result = query(graph, *arguments, **options)
        pickle.dump((time.process_time() - start, answer_of(result)), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()
