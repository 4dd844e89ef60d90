"""The words with which people name columns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_WORDS = frozenset(
    """
    source target from to src dst dest destination tail head start end bait prey regulator tf
    node nodes vertex gene genes protein proteins interactor partner symbol name id identifier
    accession orf entry locus uniprot entrez ensembl genesymbol geneid nodeid
    color colors colour colours label family function term annotation class category group type
    domain pathway weight score cost confidence interaction relation effect sign evalue
    subject predicate object participant entity
    """.split()  # noqa: SIM905
)
# These say nothing by themselves, but do as "drug1" and "drug2".
_NOUNS = _WORDS | {"drug", "compound", "chemical", "disease", "metabolite", "species", "cell"}
_NOUNS |= {"region", "item", "user", "person", "author", "actor", "character", "city", "index"}
_ENDS = """
    source/target from/to src/dst src/dest src/tgt source/destination origin/destination tail/head
    bait/prey regulator/target tf/target start/end subject/object ligand/receptor parent/child
    sender/receiver 1/2 a/b u/v x/y i/j n/m left/right
    """.split()  # noqa: SIM905
_NODE_WORDS = frozenset({"node", "nodes", "vertex", "participant", "entity", "id", "name"})


class Pair(NamedTuple):
    """Two headings that differ only as "source" does from "target", or A from B."""

    left: int
    right: int
    stem: tuple[str, ...]
    ends: str

    @property
    def names_nodes(self) -> bool:
        if self.stem:
            return not _NOUNS.isdisjoint(self.stem)
        return self.ends not in ("x/y", "i/j", "n/m", "left/right")


def words(cell: str) -> list[str]:
    """Split a column name: "FromNode_1" gives "from", "node" and "1"."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def paired_headings(names: list[str]) -> Iterator[Pair]:
    columns: dict[tuple[str, ...], int] = {}
    for index, name in enumerate(names):
        spelled = words(re.sub(r".*:(START|END)_ID.*", r"\1 id", name))  # Neo4j's import files
        if spelled and spelled[-1][:-1] in _WORDS and spelled[-1][-1] in "ab":  # ENTITYA
            spelled[-1:] = spelled[-1][:-1], spelled[-1][-1]
        columns.setdefault(() if name.isdigit() else tuple(spelled), index)
    for heading, left in columns.items():
        for source, target in (ends.split("/") for ends in _ENDS):
            partner = tuple(target if word == source else word for word in heading)
            if partner != heading and partner in columns:
                stem = tuple(word for word in heading if word != source)
                yield Pair(left, columns[partner], stem, f"{source}/{target}")


def heads_nodes(cells: list[str], edge_headings: list[str]) -> bool:
    """Whether a row among edges is the header of a list of nodes, as in extended SIF."""
    if cells[0].lower() not in _NODE_WORDS or cells[0] in edge_headings:
        return False
    return is_vocabulary(cells) and is_known_name(cells[1]) and not edge_headings[0].isdigit()


def is_column_name(cell: str) -> bool:
    """In capitals, SRC and DST are genes."""
    return cell not in ("SRC", "DST") and not _WORDS.isdisjoint(words(cell))


def is_vocabulary(cells: list[str]) -> bool:
    """Whether two cells are nothing but well-known column names."""
    return sum(map(is_known_name, cells)) >= 2


def is_known_name(cell: str) -> bool:
    is_phrase = re.fullmatch(r"[\w .-]+", cell) is not None
    return is_phrase and is_column_name(cell) and _WORDS.issuperset(words(cell))
