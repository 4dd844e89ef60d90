r"""Motifs as people type them: ``kinase=2``, ``kinase|phosphatase``, ``a\=b``."""

import contextlib
import functools
import re
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from motifplug._base.errors import InputError, LimitError

# Far past every engine's limit; it keeps a mistyped count from filling the memory.
MAX_WRITTEN_SLOTS = 1_000_000

_TOKEN = re.compile(r"\\[\\|=]|.", re.DOTALL)


class Word(NamedTuple):
    """`times` slots, each of which accepts any of `colors`."""

    colors: tuple[str, ...]
    times: int


def parse_word(word: str) -> Word:
    tokens, times = _TOKEN.findall(word), 1
    if "=" in tokens:
        cut = tokens.index("=")
        tokens, count = tokens[:cut], "".join(tokens[cut + 1 :])
        times = parse_count(count, f"in {word!r}, ", r"; write \= for an = within a color")
    colors = [""]
    for token in tokens:
        if token == "|":
            colors.append("")
        else:
            colors[-1] += token[-1]
    colors = [color.strip() for color in colors]
    if not all(colors):
        raise InputError(f"{word!r} lacks a color; write COLOR, COLOR=COUNT or COLOR|COLOR")
    return Word(tuple(dict.fromkeys(colors)), times)


def parse_count(text: str, before: str = "", after: str = "") -> int:
    with contextlib.suppress(ValueError):
        if (count := float(text)) >= 0 and count.is_integer():
            return int(count)
    raise InputError(f"{before}the count must be a whole number, not {text!r}{after}")


def slots_of(words: Iterable[Word], color_of: Callable[[str], Hashable]) -> list[object]:
    """One entry for each slot, in order: a color, or a set of them."""
    slots: list[object] = []
    for colors, times in words:
        if len(slots) + times > MAX_WRITTEN_SLOTS:
            raise LimitError(f"the motif has over {MAX_WRITTEN_SLOTS:,} slots; check its counts")
        slot = color_of(colors[0]) if len(colors) == 1 else frozenset(map(color_of, colors))
        slots += [slot] * times
    return slots


class Spellings:
    """Finds the color or key that a text spells, so that "7157" names the integer 7157."""

    def __init__(self, values: Iterable[Hashable]) -> None:
        self._by_text: dict[str, Hashable] = {}
        for value in values:
            if isinstance(value, str):
                self._by_text[value] = value
            else:
                for text in _spellings(value):
                    self._by_text.setdefault(text, value)

    @functools.cached_property
    def characters(self) -> frozenset[str]:
        return frozenset("".join(self._by_text))

    def __contains__(self, text: str) -> bool:
        return text in self._by_text

    def __call__(self, text: str) -> Hashable:
        """A text that spells nothing stands for itself."""
        return self._by_text.get(text, text)


def _spellings(value: Hashable) -> list[str]:
    if isinstance(value, bool):
        return [str(value), str(value).lower()]
    if isinstance(value, float) and value.is_integer():
        return [str(value), str(int(value))]
    return [str(value)]
