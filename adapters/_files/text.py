"""From a file as it was saved to clean text: unpacked, UTF-8, composed accents, "\\n" line ends."""

import codecs
import io
import os
import re
import unicodedata
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from xopen import xopen

from motifplug._base.errors import InputError, LimitError, warn
from motifplug._base.limits import format_bytes, require_memory
from motifplug._native.reading.interning import count_lines

MAX_LINE_BYTES = 4 * 2**20
BLOCK_BYTES = 2**20
HEAD_LINES = 300

FileLike = str | os.PathLike[str] | IO[bytes] | IO[str]

# Names are too little text to tell code pages apart: with more, "Müller" is taken for Czech.
_ENCODINGS = ("cp1252", *(f"utf-{n}" for n in ("8", "8-sig", "16", "16-le", "16-be", "32")))
_XML_ENCODING = re.compile(rb"<\?xml[^>]*encoding=[\"']((?i:iso|windows|cp|latin)[\w-]+)")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_PACKING_SUFFIXES = {".gz", ".bz2", ".xz", ".zst", ".zip", ".txt"}


class Block(NamedTuple):
    """Whole lines of clean UTF-8, each ending in a newline."""

    first_line: int
    data: bytes


class TextFile:
    """A file that can be read several times, as bytes, blocks or lines."""

    unit = "line"

    def __init__(self, source: Any, encoding: str | None = None) -> None:
        self._encoding, self._line = encoding, 1
        self._codec: str | None = None
        self._content: bytes | None = None
        self.unfinished_line: int | None = None
        """The last line, once it has been read and found to lack a line end."""
        is_path = isinstance(source, str | os.PathLike)
        self.name = os.fsdecode(source) if is_path else str(getattr(source, "name", "the input"))
        self._path = Path(os.path.expanduser(self.name))
        with self._explained():
            if is_path and self._path.is_file():
                self.size = self._path.stat().st_size
            else:  # A pipe can be read only once.
                content = self._path.read_bytes() if is_path else source.read()
                if isinstance(content, str):
                    content, self._codec = content.encode(errors="replace"), "utf-8"
                self._content, self.size = content, len(content)
        with self.unpacked() as stream:
            self._start = stream.read(4096)
        self.is_workbook = self._start.startswith(b"PK\x03\x04")
        suffixes = [suffix.lower() for suffix in Path(self.name).suffixes]
        self.extension = next((s[1:] for s in reversed(suffixes) if s not in _PACKING_SUFFIXES), "")

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, {self.unit} {line}"

    @cached_property
    def opening(self) -> str:
        """The first characters, for formats that need not be broken into lines."""
        start = b""
        for chunk in self._utf8_chunks():
            if len(start := start + chunk[:16384]) >= 16384:
                break
        return start.decode(errors="ignore").lstrip("\ufeff \t\n")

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

    def lines(self) -> Iterator[tuple[int, str]]:
        for first_line, data in self.blocks(growth=3):
            yield from enumerate(data.decode().split("\n")[:-1], first_line)

    def whole(self) -> str:
        """All the text, for a parser that makes an object of each thing in it."""
        return b"".join(block.data for block in self.blocks(growth=20, long_lines=True)).decode()

    def blocks(self, *, growth: float = 1, long_lines: bool = False) -> Generator[Block]:
        """`growth` is the memory that the reader needs for each byte of text."""
        line, size, pending = 1, 0, bytearray()
        for chunk in self._utf8_chunks():
            size += len(chunk)
            what = f"{self.name}, at {format_bytes(size)} of text,"
            require_memory(size * growth, what, "read a part of it, or use a larger machine")
            end = chunk.rfind(b"\n") + 1
            longest = len(pending) + (chunk.find(b"\n") if end else len(chunk))
            if longest > MAX_LINE_BYTES and not long_lines:
                problem = f"the line is longer than the limit of {MAX_LINE_BYTES:,} bytes"
                raise LimitError(f"{self.place(line)}: {problem}; is this the right file?")
            if not end:
                pending += chunk
                continue
            block = self._clean_block(b"".join((pending, memoryview(chunk)[:end])), line)
            line = self._line = line + count_lines(block.data)
            pending = bytearray(chunk[end:])
            yield block
        if pending := pending.rstrip(b"\x1a"):  # DOS ends a file with Ctrl-Z.
            self.unfinished_line = line
            yield self._clean_block(bytes(pending) + b"\n", line)

    @contextmanager
    def unpacked(self) -> Iterator[IO[bytes]]:
        """Open the file, or the one file that it holds if it is compressed."""
        with self._explained(), ExitStack() as stack:
            raw: IO[bytes] = io.BytesIO(self._content or b"")
            if self._content is None:  # Without its name, so that xopen goes by the content.
                raw = stack.enter_context(open(os.open(self._path, os.O_RDONLY), "rb"))
            if zipfile.is_zipfile(raw):
                archive = zipfile.ZipFile(raw)
                files = [n for n in archive.namelist() if n[-1:] != "/" and "__MACOSX/" not in n]
                if len(files) == 1:
                    raw = io.BufferedReader(archive.open(files[0]))  # type: ignore[type-var]
                elif "[Content_Types].xml" not in files:
                    raise self.error(f"the archive holds {len(files)} files; unpack the right one")
            raw.seek(0)
            yield stack.enter_context(xopen(raw, "rb", threads=0))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except UnicodeDecodeError as error:
            problem = f"the text is truncated, or is not {self._codec} and needs encoding="
            line = self._line + error.object.count(b"\n", 0, error.start)
            raise self.error(problem, line) from None
        except Exception as error:  # Each kind of compression has errors of its own.
            if isinstance(error, OSError) and error.strerror:
                raise InputError(f"cannot read {self.name}: {error.strerror.lower()}") from None
            problem = f"the file is truncated or damaged here or soon after ({error})"
            raise self.error(problem, self._line) from error

    def _chunks(self) -> Iterator[bytes]:
        self._line = 1
        with self.unpacked() as stream:
            while chunk := stream.read(BLOCK_BYTES):
                # With the rest of its last character, so that chardet sees that whole.
                yield chunk if chunk[-1] < 128 else chunk + stream.readline(64)
        yield b""

    def _utf8_chunks(self) -> Iterator[bytes]:
        decoder, after_return = None, False
        for chunk in self._chunks():
            if not self._codec and (self._encoding or not chunk.isascii() or b"\0" in chunk):
                self._codec = self._encoding_of(chunk)
            if self._codec not in (None, "utf-8"):
                decoder = decoder or codecs.getincrementaldecoder(self._codec)()
                with self._explained():
                    if not (chunk := decoder.decode(chunk, final=not chunk).encode()):
                        continue
            if after_return:
                chunk = chunk.removeprefix(b"\n")
            after_return = chunk.endswith(b"\r")
            yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk

    def _encoding_of(self, sample: bytes) -> str:
        import chardet

        found = chardet.detect(
            sample, max_bytes=len(sample) + 1, include_encodings=_ENCODINGS, no_match_encoding=None
        )["encoding"]
        declared = _XML_ENCODING.match(self._start)
        given = self._encoding or (declared and declared[1].decode())
        # One encoding= serves two files, so a byte-order mark outranks it.
        if given and found not in ("UTF-16", "UTF-32"):
            try:
                b"\0\0\0\0".decode(given, errors="ignore")
            except (LookupError, ValueError):
                raise InputError(f"unknown encoding {given!r}; try 'utf-8' or 'cp1252'") from None
            return given
        if self._start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{self.name} is an old or locked Excel file; save it as .xlsx or CSV")
        if found is None:
            raise self.error("the file is binary, or its text needs encoding=", self._line)
        if not found.lower().startswith("utf"):
            start = len(sample) - len(sample.lstrip(bytes(range(128))))
            place = self.place(self._line + sample.count(b"\n", 0, start))
            warn(f"{place} is not UTF-8, and was read as {found}; if that is wrong, pass encoding=")
        return found

    def _clean_block(self, data: bytes, line: int) -> Block:
        control = _CONTROL.search(data, 0, 16384) if line == 1 else None
        if (at := control.start() if control else data.find(0)) >= 0:
            line += data.count(b"\n", 0, at)
            raise InputError(f"{self.name} is binary, not text: line {line} has {data[at]:#04x}")
        if not data.isascii():
            with self._explained():
                text = data.decode().replace("\ufeff", "").replace("\xa0", " ")
            data = unicodedata.normalize("NFC", text).encode()
        return Block(line, data)


def is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike | io.IOBase) or hasattr(type(source), "read")
