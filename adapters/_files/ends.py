"""Which two columns of a table are the ends of its edges.

The evidence is in the headings and the first rows. Headings come in pairs, like gene1 and gene2,
and the two ends of a network share names. A two-sided table, such as drugs and their targets, has
neither; its ends are its first two columns of names.
"""

import re
from itertools import combinations

from motifplug._base.errors import InputError, warn

from .columns import listing
from .headings import Pair, paired_headings, words
from .numbers import MISSING, is_number
from .sif import has_types_between
from .tables import Table, TableOptions

Ends = tuple[int, int]

_MEASURES = {"weight", "score", "cost", "confidence", "effect", "interaction", "relation"}
_KINDS = {"type", "predicate", "action", "sign", "organism", "taxid", "database", "evidence"}
_SPECIES = {"tax", "taxid", "taxon", "species", "organism"}
_ROW_ID = re.compile(r"((edge|interaction|row) ?)?(id|index|number|no)|suid|row|x|unnamed 0")
_NO_NAMES = MISSING | {"true", "false", "yes", "no"}
_COLUMNS_COMPARED = 16


def end_columns(table: Table, options: TableOptions) -> Ends:
    """Warn if the evidence leaves a choice."""
    usable = table.usable(options)
    ends, rival = _Evidence(table, usable).weigh()
    if rival is not None:
        taken = f"{table.source}: the {table.describe(ends)} were taken as the ends of the edges"
        warn(f"{taken}, not the {table.describe(rival)}; this is a guess, so choose with columns=")
    return ends


class _Evidence:
    def __init__(self, table: Table, usable: list[int]) -> None:
        self.table, self.usable, self.first = table, usable, (usable[0], usable[1])
        self.cells = {index: [row[index] for row in table.sample] for index in usable}
        self.words = [words(name) if table.has_header else [] for name in table.names]
        entries = [index for index in usable if self._is_in_matrix(index)]
        entries = entries if len(entries) > 2 and len(table.sample) > 2 else []
        self.candidates = [i for i in usable if i not in entries and not self._is_measure(i)]

    def weigh(self) -> tuple[Ends, Ends | None]:
        """The ends, and another choice if one is left."""
        pairs = sorted(paired_headings(self.table.names), key=self._rank)
        pairs = [p for p in pairs if p.left in self.candidates and _KINDS.isdisjoint(p.stem)]
        if headed := next(filter(self._is_convincing, pairs), None):
            # The tail is an arc's start in graph theory, and its end in a knowledge graph.
            is_turned = headed.ends == "tail/head" and headed.left > headed.right + 1
            return (headed.right, headed.left) if is_turned else headed[:2], None
        if has_types_between([[row[i] for i in self.usable] for row in self.table.sample]):
            return (self.usable[0], self.usable[2]), None
        names = self._columns_of_names()
        ends = names[0], names[1]
        if self._shared(ends):
            return ends, None
        linked = [p for p in combinations(names[:_COLUMNS_COMPARED], 2) if self._links(p, ends)]
        if rivals := sorted(linked, key=self._shared, reverse=True) or self._repeated_block(names):
            # Unless one of the first two columns follows from the other, they may be two sides.
            if self._distinct(ends) > max(self._distinct([end]) for end in ends):
                return ends, rivals[0]
            return rivals[0], None if len(rivals) == 1 and self._shared(rivals[0]) > 2 else ends
        others = [self.first, *(p[:2] for p in pairs if p.stem and self._is_text(p[:2]))]
        if len(names) > 2 and self._may_be_kinds(names[1], names[2]):
            others.append((names[0], names[2]))
        return ends, next((other for other in others if other != ends), None)

    def _rank(self, pair: Pair) -> tuple[bool, bool, int]:
        is_plain = not pair.stem and pair.ends.startswith("source")
        return self._mostly_equal(pair[:2]), not is_plain, min(pair[:2])

    def _is_convincing(self, pair: Pair) -> bool:
        ends = pair[:2]
        if set(ends) == set(self.first) or (self._shared(ends) and self._is_text(ends)):
            return True
        earlier = [i for i in self._columns_of_names() if i < min(ends) and self._is_text([i])]
        if not pair.names_nodes or self._shared(ends):
            return pair.names_nodes
        # "tf, target, source" ends in a citation, and "gene, exon, start, end" in positions.
        is_citation = pair.left > pair.right and earlier
        is_position = pair.ends == "start/end" and len(earlier) > 1 and not self._is_text(ends)
        is_outdone = len(earlier) > 1 and self._shared((earlier[0], earlier[1]))
        return not (is_citation or is_position or is_outdone)

    def _columns_of_names(self) -> list[int]:
        if len(self.candidates) < 2:
            raise InputError(
                f"{self.table.source}: no two of the columns {listing(self.table.names, 6)} look "
                "like names of nodes; choose two with columns=, or pass format='matrix'"
            )
        names = [i for i in self.candidates if not self._is_kind(i)]
        names = names if len(names) > 1 else list(self.candidates)
        if len(names) > 2 and self._labels_rows(*names[:3]):
            del names[0]
        while len(names) > 2 and self._is_alias(names[0], names[1]):
            del names[1]
        return names

    def _is_kind(self, index: int) -> bool:
        is_one_species = bool(_SPECIES & {*self.words[index]}) and self._distinct([index]) == 1
        return is_one_species or any(w.removesuffix("s") in _KINDS for w in self.words[index][-1:])

    def _is_in_matrix(self, index: int) -> bool:
        """Whether a column has only zeros and ones, or numbers under the name of a row."""
        top, *cells = [self.table.names[index]] * self.table.has_header + self.cells[index]
        is_named = _is_word(top) and any(top in column[1:] for column in self.cells.values())
        return set(cells) == {"0", "1"} or (is_named and all(map(is_number, cells)))

    def _is_measure(self, index: int) -> bool:
        """Whether a column holds weights or types of edges, by its heading or its fractions."""
        cells = self.cells[index]
        if _MEASURES.intersection(self.words[index][-1:]):
            return True
        has_fractions = any(re.match(r"-?0[.,]\d", cell) for cell in cells)
        return has_fractions and 2 * sum(map(_is_word, cells)) <= len(cells)

    def _labels_rows(self, first: int, second: int, third: int) -> bool:
        """Whether a column identifies the edges, by its heading or by counting them."""
        cells, later = self.cells[first], (second, third)
        if self._shared((first, second)) and not (self.table.has_header and self._shared(later)):
            return False
        if self.table.has_header:
            is_long = len(cells) > 50 and len(self.candidates) > 3 and "id" in self.words[first]
            is_id = is_long or _ROW_ID.fullmatch(" ".join(self.words[first])) is not None
            return is_id and len(set(cells)) == len(cells)
        counts = any(cells == [str(n + i) for i in range(len(cells))] for n in (0, 1))
        return counts and len(cells) > 1 and (self._is_text(later) or self._shared(later) > 0)

    def _may_be_kinds(self, second: int, third: int) -> bool:
        """Whether a few plain words, like "protein" or "treats", stand before more names."""
        kinds = set(self.cells[second])
        is_few = len(kinds) <= (1 if self.table.has_header else self._distinct([third]) / 2)
        is_plain = all(re.fullmatch(r"[A-Z]?[a-z_ -]{4,}", kind) for kind in kinds)
        return is_few and is_plain and self._distinct([third]) > 1 and self._is_text([third])

    def _is_alias(self, first: int, second: int) -> bool:
        """Whether two columns are two names for one thing, like geneId and geneSymbol."""
        count = self._distinct([first, second])
        if not count == self._distinct([first]) == self._distinct([second]):
            return False
        own, other = self.words[first], self.words[second]
        is_alike = own[:1] == other[:1] and bool({"id", "name", "symbol"} & {*own[1:], *other[1:]})
        return is_alike or (1 < count <= len(self.table.sample) / 2 and self._is_text([first]))

    def _links(self, pair: Ends, ends: Ends) -> bool:
        """Whether two columns share names, and have too many to be kinds of something."""
        count, usual = (len({c for i in p for c in self.cells[i]}) for p in (pair, ends))
        is_varied = count > max(2, usual / 2) and _KINDS.isdisjoint(self.words[pair[0]])
        return is_varied and self._is_text(pair) and self._shared(pair) > 0

    def _repeated_block(self, names: list[int]) -> list[Ends]:
        """The two names in rows like "name, number, ..., name, number, ..." without a header."""
        kinds = "".join("t" if self._is_text([index]) else "n" for index in names)
        again = kinds.find("tn", 2) if kinds.startswith("tn") and not self.table.has_header else -1
        is_paired = self._distinct(names[:2]) == self._distinct(names[1:2])
        return [(names[0], names[again])] if again > 0 and is_paired else []

    def _shared(self, pair: Ends) -> int:
        left, right = (set(self.cells[index]) for index in pair)
        names = [name for name in left & right if name.lower() not in _NO_NAMES]
        return 0 if self._mostly_equal(pair) else len(names)

    def _mostly_equal(self, pair: Ends) -> bool:
        left, right = (self.cells[index] for index in pair)
        return 2 * sum(map(str.__eq__, left, right)) > len(left)

    def _distinct(self, columns: Ends | list[int]) -> int:
        return len(set(zip(*(self.cells[index] for index in columns), strict=True)))

    def _is_text(self, columns: Ends | list[int]) -> bool:
        return all(any(map(_is_word, self.cells[index])) for index in columns)


def _is_word(cell: str) -> bool:
    return not is_number(cell) and cell.lower() not in _NO_NAMES
