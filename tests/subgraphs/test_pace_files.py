import gzip
import random

import networkx as nx
import pytest

import motifplug as mp

SQUARE = "c a square\ns td 2 3 4\nb 1 1 2 3\nb 2 1 3 4\n1 2\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph.td"


def test_a_file_is_written_in_the_format_of_the_challenge(path):
    mp.write_decomposition(mp.TreeDecomposition([{3, 2, 1}, {1, 4, 3}], [(0, 1)]), path)
    assert path.read_text() == SQUARE.removeprefix("c a square\n")


@pytest.mark.parametrize(
    "graph",
    [nx.Graph(), nx.empty_graph(3), nx.grid_2d_graph(4, 4), nx.les_miserables_graph()],
    ids=["empty", "no edges", "tuples", "names"],
)
def test_what_is_written_is_read_back(graph, path):
    for decomposition in (mp.tree_decomposition(graph), mp.tree_decomposition(graph).nice()):
        mp.write_decomposition(decomposition, path)
        assert mp.read_decomposition(path, graph) == decomposition


@pytest.mark.parametrize("keys", [[1, 3, 2, 4], "1324"])
def test_keys_from_1_up_are_the_files_numbers_in_whatever_order_they_come(keys, path):
    path.write_text(SQUARE)
    graph = nx.empty_graph(keys)
    nx.add_cycle(graph, sorted(keys))
    assert mp.read_decomposition(path, graph).bags[0] == set(sorted(keys)[:3])
    assert mp.count_subgraphs(graph, graph, method="iso-triple", decomposition=path) == 8


def test_compression_and_windows_line_ends_do_not_matter(tmp_path):
    packed = tmp_path / "graph.td.gz"
    packed.write_bytes(gzip.compress(SQUARE.replace("\n", "\r\n\r\n").encode()))
    assert mp.read_decomposition(packed).bags == ({1, 2, 3}, {1, 3, 4})


def test_the_published_files_are_read_and_written_again(shared, path):
    files = sorted((shared / "data/treewidth").glob("*.td"))
    assert len(files) == 12
    for file in files:
        header = next(line for line in file.read_text().splitlines() if line.startswith("s td"))
        mp.write_decomposition(read := mp.read_decomposition(file), path)
        assert path.read_text().splitlines()[0].split() == header.split()
        assert mp.read_decomposition(path) == read


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (SQUARE, "", "must be 's td BAGS LARGEST NODES'|empty"),
        ("s td 2 3 4", "p tw 4 4", "line 2.*must be 's td"),
        ("b 2 1 3 4", "b 2 1 3 x", "line 4.*not 'x'"),
        ("b 2 1 3 4", "b 2 1 3 5", "line 4.*no node 5"),
        ("b 2 1 3 4", "b 1 1 3 4", "line 4.*bag 1 is listed twice"),
        ("\n1 2\n", "\n1 0\n", "line 5.*no bag 0"),
        ("\n1 2\n", "\n1 2 3\n", "line 5.*two bag numbers"),
        ("\n1 2\n", "\n1 1\n", "not a tree"),
        ("\n1 2\n", "\n", "truncated.*1 tree edges"),
        ("s td 2 3 4", "s td 2 2 4", "inconsistent.*largest bag"),
        ("s td 2 3 4", "s td 999999999999 3 999999999999", "truncated"),
    ],
)
def test_a_broken_file_names_the_line_or_the_count_at_fault(old, new, message, path):
    path.write_text(SQUARE.replace(old, new))
    with pytest.raises(mp.InputError, match=message):
        mp.read_decomposition(path)


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_a_damaged_file_is_valid_or_an_input_error(path):
    graph, refused = nx.cycle_graph([1, 2, 3, 4]), 0
    for seed in range(300):
        rng, data = random.Random(seed), bytearray(SQUARE.encode())
        data[rng.randrange(len(data))] = rng.choice(b"01234b -\n\x00\xff")
        path.write_bytes(data)
        try:
            assert mp.count_subgraphs(graph, graph, method="iso-triple", decomposition=path) == 8
        except mp.InputError:
            refused += 1
    assert 100 < refused < 300


def test_a_file_for_another_graph_is_refused(path):
    path.write_text(SQUARE)
    with pytest.raises(mp.InputError, match="a graph of 4 nodes, and this one has 5"):
        mp.read_decomposition(path, nx.path_graph(5))


def test_a_failed_write_leaves_the_old_file(path):
    path.write_text(SQUARE)
    by_hand = mp.TreeDecomposition(["ab", "bc"], [(0, 1)])
    with pytest.raises(mp.InputError, match="give write_decomposition the graph"):
        mp.write_decomposition(by_hand, path)
    with pytest.raises(mp.InputError, match="a bag holds 'c'"):
        mp.write_decomposition(by_hand, path, nx.Graph(["ab"]))
    assert (list(path.parent.iterdir()), path.read_text()) == ([path], SQUARE)
