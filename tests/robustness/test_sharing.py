import multiprocessing
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from tests.robustness.processes import PATIENCE_SECONDS, in_fresh_process
from tests.robustness.workloads import every_engine, random_tree

NODES = 600


def answers(graph, order=None, **options):
    queries = list(every_engine(graph).items())
    random.Random(order).shuffle(queries)
    return {name: query(**options) for name, query in queries}


def test_threads_that_share_a_graph_get_the_answers_of_one_thread():
    expected, untouched = answers(random_tree(NODES), 0, threads=1), random_tree(NODES)
    start, interval = threading.Barrier(4), sys.getswitchinterval()

    def ask_all(order):
        start.wait()
        return answers(untouched, order, threads=2)

    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(ask_all, range(4))) == [expected] * 4
    finally:
        sys.setswitchinterval(interval)


def exit_code_of_a_child_that_compares_answers():
    graph = random_tree(NODES)
    expected = answers(graph, 0, threads=3)

    def compare():
        assert answers(graph, 1, threads=3) == expected

    child = multiprocessing.get_context("fork").Process(target=compare)
    child.start()
    child.join(PATIENCE_SECONDS / 2)
    child.kill()
    return child.exitcode


def test_a_forked_child_answers_as_its_parent_did_on_threads():
    assert in_fresh_process(exit_code_of_a_child_that_compares_answers) == 0
