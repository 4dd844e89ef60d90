"""From a file as it was saved to clean text: unpacked, UTF-8, composed accents, "\\n" line ends."""

from __future__ import annotations

import codecs
import io
import os
import re
import unicodedata
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from motifplug._base.errors import InputError, LimitError, warn
from motifplug._base.limits import format_bytes, memory_limit, require_memory
from motifplug._native.reading.interning import count_lines

MAX_LINE_BYTES = 4 * 2**20
BLOCK_BYTES = 2**20
HEAD_LINES = 300

FileLike = str | os.PathLike[str] | IO[bytes] | IO[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"<\?xml[^>]*encoding=[\"']((?i:iso|windows|cp|latin)[\w-]+)")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_PACKING_SUFFIXES = {".gz", ".bz2", ".xz", ".zip", ".txt"}


class Block(NamedTuple):
    """Whole lines of clean UTF-8, each ending in a newline."""

    first_line: int
    lines: int
    data: bytes

    def numbered(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.data.decode().split("\n")[:-1], self.first_line)


class TextFile:
    """A file that can be read several times, as bytes, blocks or lines."""

    def __init__(self, source: FileLike, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._content: bytes | None = None
        self._warned = False
        self.unfinished_line: int | None = None
        """The last line, once it has been read and found to lack a line end."""
        if isinstance(source, str | os.PathLike):
            self.name = os.fsdecode(source)
            self._path = Path(os.path.expanduser(self.name))
            with self._explained():
                if not self._path.is_file():  # A pipe can be read only once.
                    self._content = self._path.read_bytes()
        else:
            self.name = str(getattr(source, "name", "the input"))
            with self._explained():
                content = source.read()
            if isinstance(content, str):
                content, self._encoding = content.encode(errors="replace"), "utf-8"
            self._content = content

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    @cached_property
    def extension(self) -> str:
        """The suffix that tells the format: "sif" for "net.SIF.gz"."""
        suffixes = [suffix.lower() for suffix in Path(self.name).suffixes]
        return next((s[1:] for s in reversed(suffixes) if s not in _PACKING_SUFFIXES), "")

    @cached_property
    def _start(self) -> bytes:
        with self.unpacked() as stream:
            return stream.read(4096)

    @property
    def is_workbook(self) -> bool:
        return self._start.startswith(b"PK\x03\x04")

    @cached_property
    def opening(self) -> str:
        """The first characters, for formats that need not be broken into lines."""
        return self._start.decode(self._codec or "utf-8", errors="ignore").lstrip("\ufeff \t\r\n")

    @cached_property
    def head(self) -> list[tuple[int, str]]:
        """The leading lines: all comments above the content, and a few hundred lines of it."""
        lines: list[tuple[int, str]] = []
        filled = 0
        for number, line in self.lines():
            lines.append((number, line))
            filled += line.lstrip()[:1] not in ("", "#", "!", "%")
            if filled == HEAD_LINES:
                break
        if not any(line.strip() for _, line in lines):
            raise InputError(f"{self.name} is empty")
        return lines

    def estimate_lines(self) -> int:
        """A guess from the last of the leading lines; too low for a compressed file."""
        with self._explained():
            size = self._path.stat().st_size if self._content is None else len(self._content)
        sample = self.head[-HEAD_LINES // 2 :]
        guess = 1.1 * size * len(sample) / sum(len(line) + 1 for _, line in sample)
        return int(min(guess, size / 4, memory_limit() / 32))

    def lines(self) -> Iterator[tuple[int, str]]:
        for block in self.blocks(growth=3):
            yield from block.numbered()

    def blocks(
        self, *, growth: float = 1, long_lines: bool = False
    ) -> Generator[Block, None, None]:
        """`growth` is the memory that the reader needs for each byte of text."""
        line, size, pending = 1, 0, bytearray()
        for chunk in self._utf8_chunks():
            size += len(chunk)
            what = f"{self.name}, at {format_bytes(size)} of text,"
            require_memory(size * growth, what, "read a part of it, or use a larger machine")
            end = chunk.rfind(b"\n") + 1
            longest = len(pending) + (chunk.find(b"\n") if end else len(chunk))
            if longest > MAX_LINE_BYTES and not long_lines:
                self._refuse_binary(bytes(pending), line)
                raise LimitError(
                    f"{self.place(line)}: the line is longer than the limit of "
                    f"{MAX_LINE_BYTES:,} bytes; is this the right file?"
                )
            if not end:
                pending += chunk
                continue
            block = self._clean_block(b"".join((pending, memoryview(chunk)[:end])), line)
            line, pending = line + block.lines, bytearray(chunk[end:])
            yield block
        if pending := pending.rstrip(b"\x1a"):  # DOS ends a file with Ctrl-Z.
            self.unfinished_line = line
            yield self._clean_block(bytes(pending) + b"\n", line)

    @contextmanager
    def unpacked(self) -> Iterator[IO[bytes]]:
        """Open the file, or the one file that it holds if it is compressed."""
        with self._explained(), ExitStack() as stack:
            raw = self._path.open("rb") if self._content is None else io.BytesIO(self._content)
            stack.enter_context(raw)
            yield stack.enter_context(self._unpack(raw))

    def _unpack(self, raw: IO[bytes]) -> IO[bytes]:
        import bz2
        import gzip
        import lzma
        import zipfile

        magic = raw.read(10)
        raw.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            return cast("IO[bytes]", gzip.open(raw))
        if magic.startswith(b"BZh") and magic.endswith(b"1AY&SY"):
            return bz2.open(raw)
        if magic.startswith(b"\xfd7zXZ"):
            return lzma.open(raw)
        if not magic.startswith(b"PK\x03\x04"):
            return raw
        archive = zipfile.ZipFile(raw)
        members = [n for n in archive.namelist() if n[-1:] != "/" and "__MACOSX/" not in n]
        if "[Content_Types].xml" in members:
            raw.seek(0)
            return raw
        if len(members) != 1:
            raise self.error(f"the archive holds {len(members)} files; unpack it and name one")
        try:
            return archive.open(members[0])
        except RuntimeError as error:  # A password, or an unusual compression method.
            raise self.error("the archive cannot be opened; unpack it first") from error

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from lzma import LZMAError
        from zipfile import BadZipFile

        try:
            yield
        except (OSError, EOFError, zlib.error, LZMAError, BadZipFile, UnicodeError) as error:
            if isinstance(error, OSError) and error.strerror:
                raise InputError(f"cannot read {self.name}: {error.strerror.lower()}") from None
            if isinstance(error, UnicodeError):
                raise self.error(
                    "the text is truncated or in another encoding; name that with encoding="
                ) from None
            raise InputError(f"{self.name} is truncated or damaged; get it again") from error

    @cached_property
    def _codec(self) -> str | None:
        """The encoding to convert from, or None for what should be UTF-8."""
        start = self._start
        for mark, codec in _BYTE_ORDER_MARKS:
            if start.startswith(mark):
                return codec
        if self._encoding is not None:
            return _text_codec(self._encoding)
        if declared := _XML_ENCODING.match(start):
            return _text_codec(declared[1].decode())
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 3 and min(even, odd) <= len(start) / 50:
            return "utf-16-le" if odd > even else "utf-16-be"
        return None

    def _utf8_chunks(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._codec)() if self._codec else None
        after_return = False
        with self.unpacked() as stream:
            while chunk := stream.read(BLOCK_BYTES):
                if decoder and not (chunk := decoder.decode(chunk).encode()):
                    continue
                if after_return:
                    chunk = chunk.removeprefix(b"\n")
                after_return = chunk.endswith(b"\r")
                if b"\r" in chunk:
                    chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                yield chunk
            if decoder:
                yield decoder.decode(b"", final=True).encode()

    def _clean_block(self, data: bytes, line: int) -> Block:
        if line == 1 or b"\0" in data:
            self._refuse_binary(data, line)
        if not data.isascii():
            text = self._decode(data, line).replace("\ufeff", "").replace("\xa0", " ")
            data = unicodedata.normalize("NFC", text).encode()
        return Block(line, count_lines(data), data)

    def _refuse_binary(self, data: bytes, line: int) -> None:
        found = _CONTROL.search(data, 0, 65536)
        at = found.start() if found else data.find(0)
        if at < 0:
            return
        if self._start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{self.name} is an old or locked Excel file; save it as .xlsx or CSV")
        line += data.count(b"\n", 0, at)
        raise InputError(
            f"{self.name} is binary, not text: line {line} has the byte {data[at]:#04x}"
        )

    def _decode(self, data: bytes, first_line: int) -> str:
        try:
            return data.decode()
        except UnicodeDecodeError:
            lines = enumerate(data.split(b"\n"), first_line)
            return "\n".join(self._decode_line(line, number) for number, line in lines)

    def _decode_line(self, line: bytes, number: int) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError as error:
            if number == self.unfinished_line and error.end == len(line):
                raise self.error(
                    "the file is truncated, or is not UTF-8 and needs encoding=", number
                ) from None
        try:
            text = line.decode("cp1252")
        except UnicodeDecodeError:
            raise self.error(
                "the file is binary, or not UTF-8 and needs encoding=", number
            ) from None
        if not self._warned:
            self._warned = True
            warn(
                f"{self.place(number)} is not UTF-8, and was read as Windows-1252; "
                "if names look wrong, pass encoding="
            )
        return text


def is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike | io.IOBase) or hasattr(type(source), "read")


def _text_codec(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, errors="ignore")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; try 'utf-8' or 'cp1252'") from None
    return name
