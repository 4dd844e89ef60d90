"""The words with which people name columns."""

import re

_WORDS = frozenset(
    """
    source target from to src dst dest destination tail head start end bait prey regulator tf
    node nodes vertex gene genes protein proteins interactor partner symbol name id identifier
    accession orf entry locus uniprot entrez ensembl genesymbol geneid nodeid
    color colors colour colours label family function term annotation class category group type
    domain pathway weight score cost confidence interaction relation effect sign evalue
    """.split()  # noqa: SIM905
)


def words(cell: str) -> list[str]:
    """Split a column name: "FromNode_1" gives "from", "node" and "1"."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def is_column_name(cell: str) -> bool:
    if cell in ("SRC", "DST"):  # In capitals, both are genes.
        return False
    return not _WORDS.isdisjoint(words(cell))


def is_vocabulary(cells: list[str]) -> bool:
    """Whether two cells are nothing but well-known column names."""
    return sum(map(is_known_name, cells)) >= 2


def is_known_name(cell: str) -> bool:
    is_phrase = re.fullmatch(r"[\w .-]+", cell) is not None
    return is_phrase and is_column_name(cell) and _WORDS.issuperset(words(cell))
