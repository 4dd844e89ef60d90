"""Tree decompositions in the .td format of the PACE challenge."""

import os
from collections.abc import Hashable, Iterator, Sequence

from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import InputError
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.decomposition import TreeDecomposition, keys_of, rooted, trusted
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

_LONGEST_NUMBER = 18


def read_decomposition(path: str | os.PathLike[str], graph: GraphLike = None) -> TreeDecomposition:
    """Read a PACE .td file.

    Parameters
    ----------
    path
        The file, which may be compressed.
    graph
        The graph that it decomposes. If its keys are the numbers from 1 up, they are the file's
        numbers; otherwise number i is its i-th node. Without it the bags hold the numbers.

    Examples
    --------
    >>> import tempfile, networkx as nx, motifplug as mp
    >>> g = nx.Graph(["ab", "bc"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mp.write_decomposition(mp.tree_decomposition(g), f"{folder}/path.td")
    ...     sorted(map(sorted, mp.read_decomposition(f"{folder}/path.td", g).bags))
    [['a', 'b'], ['b', 'c']]
    """
    return read_for(path, None if graph is None else pull_data(graph, PullRequest()), Control())


def write_decomposition(
    decomposition: TreeDecomposition, path: str | os.PathLike[str], graph: GraphLike = None
) -> None:
    """Write a PACE .td file, whole or not at all.

    Nodes are numbered as `read_decomposition` describes. `graph` is needed only for a decomposition
    that was put together by hand, from keys other than the numbers from 1 up.
    """
    if not isinstance(decomposition, TreeDecomposition) or not isinstance(path, str | os.PathLike):
        raise InputError("write_decomposition takes a TreeDecomposition, and then a path")
    rooted(decomposition)
    numbers = {key: number for number, key in enumerate(_keys_to_write(decomposition, graph), 1)}
    with atomic_file(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.write(f"s td {len(decomposition.bags)} {decomposition.width + 1} {len(numbers)}\n")
        for index, bag in enumerate(decomposition.bags, 1):
            if strangers := [key for key in bag if key not in numbers]:
                raise InputError(f"a bag holds {strangers[0]!r}, which is not a node of the graph")
            print("b", index, *sorted(numbers[key] for key in bag), file=file)
        file.writelines(f"{first + 1} {second + 1}\n" for first, second in decomposition.tree)


def read_for(
    path: str | os.PathLike[str], data: GraphData | None, control: Control
) -> TreeDecomposition:
    reader = _Reader(path)
    keys: Sequence[Hashable] = range(1, reader.node_count + 1)
    if data is not None:
        if data.node_count != reader.node_count:
            raise InputError(
                f"{reader.file.name} is for a graph of {reader.node_count:,} nodes, and this one "
                f"has {data.node_count:,}"
            )
        keys = _by_own_number(data.keys) or data.keys
    return reader.read(keys, control)


def _keys_to_write(decomposition: TreeDecomposition, graph: GraphLike) -> Sequence[Hashable]:
    keys = keys_of(decomposition) if graph is None else pull_data(graph, PullRequest()).keys
    if keys is not None:
        return _by_own_number(keys) or keys
    numbered = _by_own_number(list(frozenset().union(*decomposition.bags)))
    if numbered is None:
        raise InputError(
            "a .td file numbers the nodes from 1; give write_decomposition the graph, whose order "
            "of nodes then numbers them"
        )
    return numbered


def _by_own_number(keys: Sequence[Hashable]) -> list[Hashable] | None:
    """The keys in order, if they are 1 to n, as numbers or as text."""
    by_text = {str(key): key for key in keys}
    try:
        return [by_text[str(number)] for number in range(1, len(keys) + 1)]
    except KeyError:
        return None


class _Reader:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        from motifplug.adapters._files.text import TextFile, is_file

        if not is_file(path):
            raise InputError(f"read_decomposition takes a path first, not {type(path).__name__}")
        self.file = TextFile(path)
        self._rows = self._content()
        line, words = next(self._rows, (None, []))
        if words[:2] != ["s", "td"] or len(words) != 5:
            raise self.file.error(
                "the first line after the comments must be 's td BAGS LARGEST NODES'", line
            )
        self._bag_count, self._largest, self.node_count = (self._whole(w, line) for w in words[2:])

    def read(self, keys: Sequence[Hashable], control: Control) -> TreeDecomposition:
        bags: dict[int, frozenset[Hashable]] = {}
        tree = []
        for line, words in self._rows:
            control.check()
            if words[0] == "b" and len(words) > 1:
                if (index := self._index(words[1], line, "bag", self._bag_count)) in bags:
                    raise self.file.error(f"bag {words[1]} is listed twice", line)
                nodes = (self._index(word, line, "node", self.node_count) for word in words[2:])
                bags[index] = frozenset(keys[node] for node in nodes)
            elif len(words) == 2:
                first, second = (self._index(word, line, "bag", self._bag_count) for word in words)
                tree.append((first, second))
            else:
                raise self.file.error("a line must be 'b BAG NODE...' or two bag numbers", line)
        self._require("bags", self._bag_count, len(bags))
        self._require("tree edges", max(self._bag_count - 1, 0), len(tree))
        self._require(
            "nodes in its largest bag", self._largest, max(map(len, bags.values()), default=0)
        )
        self._require("nodes", self.node_count, len(frozenset().union(*bags.values())))
        decomposition = trusted((bags[index] for index in range(len(bags))), tree, keys)
        try:
            rooted(decomposition)
        except InputError as error:
            raise self.file.error(str(error)) from None
        return decomposition

    def _content(self) -> Iterator[tuple[int, list[str]]]:
        for line, text in self.file.lines():
            if (words := text.split()) and words[0][0] not in "c#%":
                yield line, words

    def _require(self, what: str, declared: int, present: int) -> None:
        if declared != present:
            cause = "truncated or inconsistent" if present < declared else "inconsistent"
            raise InputError(
                f"{self.file.name} is {cause}: its 's td' line calls for {declared:,} {what}, and "
                f"it holds {present:,}"
            )

    def _whole(self, word: str, line: int | None) -> int:
        if not (word.isascii() and word.isdigit() and len(word) <= _LONGEST_NUMBER):
            raise self.file.error(f"a whole number belongs here, not {word[:40]!r}", line)
        return int(word)

    def _index(self, word: str, line: int, what: str, count: int) -> int:
        if not 1 <= (number := self._whole(word, line)) <= count:
            raise self.file.error(
                f"there is no {what} {word}: the file has {count:,}, from 1 up", line
            )
        return number - 1
