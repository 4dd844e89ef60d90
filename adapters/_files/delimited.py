"""A delimited text file as a grid. PyArrow parses a large one's regular blocks, on threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from itertools import chain, dropwhile, islice
from typing import TYPE_CHECKING

from motifplug._base.limits import usable_cores

from . import text
from .grid import Body, BodyBuilder, Grid, Layout
from .rows import (
    COMMENTS,
    SPACES,
    Dialect,
    Row,
    choose_delimiter,
    is_comment,
    is_excel_hint,
    split_rows,
)
from .text import Block, TextFile

if TYPE_CHECKING:
    import pyarrow as pa

    Parsed = tuple[Block, list[pa.StringArray] | None]

_BLOCKS_AHEAD = 4


class TextGrid(Grid):
    def __init__(self, file: TextFile, delimiter: str | None, option_prefix: str = "") -> None:
        self.name, self._file = file.name, file
        filled = [(n, line.strip(" ")) for n, line in file.head if line.strip()]
        opening = filled[0][1].lstrip('"')[:1]
        self._dialect = Dialect(
            choose_delimiter(file, delimiter, f"{option_prefix}delimiter") or "\t",
            (*COMMENTS, opening) if opening in ("!", "%") else COMMENTS,
        )
        self._skipped = 1 if is_excel_hint(file.head[0][1]) else 0
        with closing(file.blocks()) as blocks:
            head = iter(file.head[self._skipped :])
            rest = (pair for b in blocks for pair in b.numbered() if pair[0] > file.head[-1][0])
            self.leading = list(split_rows(file, self._dialect, head, chain(head, rest)))
        self.comments = [
            Row(number, self._dialect.split(line.lstrip("#!% ")))
            for number, line in filled
            if is_comment(line, self._dialect.comments)
        ]
        self.is_spaced = self._dialect.delimiter == SPACES

    def is_unfinished(self, line: int) -> bool:
        return line == self._file.unfinished_line

    def rows(self) -> Iterator[Row]:
        lines = dropwhile(lambda pair: pair[0] <= self._skipped, self._file.lines())
        return split_rows(self._file, self._dialect, lines)

    def read(self, layout: Layout, left: int, right: int) -> Body:
        builder = BodyBuilder(self, layout, left, right, self._file.estimate_lines())
        workers = min(usable_cores(), _BLOCKS_AHEAD)
        with closing(self._file.blocks()) as source, ThreadPoolExecutor(workers) as pool:
            blocks = _from_line(source, layout.first_line)
            parsed = self._parse_ahead(blocks, pool, len(layout.names), (left, right))
            for block, columns in parsed:
                if columns is None:
                    builder.add_rows(self._rows_of(block, parsed))
                else:
                    builder.add_block(block, columns)
        return builder.finish()

    def _parse_ahead(
        self, blocks: Iterator[Block], pool: ThreadPoolExecutor, width: int, keys: tuple[int, int]
    ) -> Iterator[Parsed]:
        """Pair each block with its columns, where PyArrow can give them and is worth importing."""
        leading = list(islice(blocks, 2))
        if sum(len(block.data) for block in leading) < text.BLOCK_BYTES // 2:
            yield from ((block, None) for block in chain(leading, blocks))
            return
        from .arrow import parse_block

        waiting: deque[tuple[Block, Future[list[pa.StringArray] | None]]] = deque()
        for block in chain(leading, blocks):
            waiting.append((block, pool.submit(parse_block, block, self._dialect, width, keys)))
            if len(waiting) > _BLOCKS_AHEAD:
                ready, future = waiting.popleft()
                yield ready, future.result()
        yield from ((ready, future.result()) for ready, future in waiting)

    def _rows_of(self, block: Block, following: Iterator[Parsed]) -> Iterator[Row]:
        """The block's rows, and those of the following blocks into which a quoted cell runs."""
        lines = deque(block.numbered())

        def take(*, beyond: bool) -> Iterator[tuple[int, str]]:
            while True:
                if beyond and not lines and (parsed := next(following, None)):
                    lines.extend(parsed[0].numbered())
                if not lines:
                    return
                yield lines.popleft()

        return split_rows(self._file, self._dialect, take(beyond=False), take(beyond=True))


def _from_line(blocks: Iterator[Block], line: int) -> Iterator[Block]:
    for block in blocks:
        skipped = line - block.first_line
        if skipped <= 0:
            yield block
        elif skipped < block.lines:
            yield Block(line, block.lines - skipped, block.data.split(b"\n", skipped)[-1])
