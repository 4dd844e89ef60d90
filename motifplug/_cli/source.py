"""The graph that a command names, and its own values for the colors and keys typed as text."""

import contextlib
import functools
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any

import click

import motifplug as mp
from motifplug._base.errors import InputError, suggest
from motifplug._batch.slots import Spellings, parse_word, slots_of
from motifplug._cli import database, files
from motifplug._cli.frame import Values
from motifplug._cli.parameters import is_given
from motifplug._model.colored_graph import ColoredGraph, data_of
from motifplug._model.graph_data import GraphData
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import pull_data


class Source:
    """A file is read at once. A database is pulled whole only if a command needs that."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self.weight = files.weight_of(values)
        self.database: Any = None
        self._pulled: ColoredGraph | None = None
        name = values["source"]
        if database.is_address(name):
            _refuse(values, files.READING_OPTIONS, "is for files, and the source is a database")
            if values.get("colors") is not None:
                raise InputError("--colors is for files; for a database, --color names a property")
            context = click.get_current_context()
            self.database = context.with_resource(database.open_database(name, values))
        else:
            only_database = [each for each in database.DATABASE_OPTIONS if each.name != "key"]
            _refuse(values, only_database, "is for a database, and the source is a file")
            self._pulled = files.read_source(name, values)
            self.weight = self.data.weight_spec  # a column's number has become its name

    @property
    def pulled(self) -> ColoredGraph:
        if self._pulled is None:
            color = database.database_color(self._values)
            self._pulled = mp.pull(
                self.database,
                **({} if color is None else {"color": color}),
                weight=self.weight,
                edge_color=self._values.get("edge_color"),
                display=self._values.get("display"),
            )
        return self._pulled

    @property
    def data(self) -> GraphData:
        return data_of(self.pulled)

    def for_motif_query(self) -> tuple[Any, dict[str, Any]]:
        """The graph, and the keywords that pull it: a query moves only its own colors' nodes."""
        if self._pulled is not None:
            self.require_colors()
            return self._pulled, {}
        color = database.database_color(self._values) or "color"
        return self.database, {"color": color, "display": self._values.get("display")}

    def require_colors(self) -> None:
        if self.data.colors is None and self.data.node_count:
            how = "--color NAME" if self.database else "--colors FILE, or --color NAME for GraphML"
            raise InputError(f"the graph has no colors; give {how}")

    def motif(self, texts: Iterable[str]) -> list[object]:
        words = list(map(parse_word, texts))
        return slots_of(words, self.color_spellings({c for word in words for c in word.colors}))

    def color_spellings(self, texts: Collection[str]) -> Callable[[str], Hashable]:
        """For these texts, the colors that they spell."""
        if self._pulled is not None:
            colors = self.data.colors
        elif others := [value for text in texts for value in _other_readings(text)]:
            color = database.database_color(self._values) or "color"
            wanted = frozenset([*texts, *others])
            colors = pull_data(self.database, PullRequest(color, only_colors=wanted)).colors
        else:
            colors = None
        return Spellings(colors.palette if colors else ())

    def listed_keys(self, texts: Iterable[str]) -> list[Hashable]:
        """As `keys`, where "@FILE" stands for the keys in that file."""
        return self.keys([key for text in texts for key in _expanded(text)])

    def keys(self, texts: Sequence[str]) -> list[Hashable]:
        """A text is a key, or the name that tables show."""
        is_keyed = self._values.get("key") is not None
        if self._pulled is None and is_keyed and not any(map(_other_readings, texts)):
            return list(texts)
        return list(map(self._key, texts))

    def keys_with(self, texts: Sequence[str], option: str) -> list[Hashable]:
        """The nodes that have any of these colors."""
        if not texts:
            return []
        self.require_colors()
        data, color_of = self.data, self.color_spellings(texts)
        keys = []
        for color in map(color_of, texts):
            if data.colors is None or not len(nodes := data.colors.items_with(color)):
                hint = suggest(color, data.colors.palette if data.colors else ())
                raise InputError(f"{option}: no node has the color {color!r}{hint}")
            keys += [data.keys[node] for node in nodes.tolist()]
        return keys

    def names(self, keys: Sequence[Hashable]) -> list[object]:
        """What to show beside these keys; nothing if they speak for themselves."""
        is_plain = self._values.get("key") is not None and self._values.get("display") is None
        if (self._pulled is None and is_plain) or (column := self.data.names) is None:
            return []
        names = [column[node] for node in self.data.nodes_of(keys, "the answer")]
        return [] if names == list(keys) else ["" if name is None else name for name in names]

    def _key(self, text: str) -> Hashable:
        if self.data.find(text) is not None:
            return text
        if text in self._key_spellings:
            return self._key_spellings(text)
        named = self._keys_by_name.get(text, [text])
        if len(named) > 1:
            raise InputError(
                f"{len(named)} nodes have the name {text!r}; give one's key: {named[:5]}"
            )
        return named[0]

    @functools.cached_property
    def _key_spellings(self) -> Spellings:
        return Spellings(self.data.keys)

    @functools.cached_property
    def _keys_by_name(self) -> dict[str, list[Hashable]]:
        keys: dict[str, list[Hashable]] = {}
        if self.data.names is not None:
            for name, key in zip(self.data.names, self.data.keys, strict=True):
                keys.setdefault(str(name), []).append(key)
        return keys


def _refuse(values: Values, options: Iterable[click.Option], reason: str) -> None:
    for option in options:
        if is_given(values.get(str(option.name))):
            raise InputError(f"{option.opts[0]} {reason}")


def _other_readings(text: str) -> list[Hashable]:
    """What a text may stand for in a database, other than itself."""
    if text.lower() in ("true", "false"):
        return [text.lower() == "true"]
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            if abs(number := kind(text)) < 2**63:
                return [number]
    return []


def _expanded(text: str) -> list[str]:
    if not text.startswith("@") or text.startswith("@@"):
        return [text.removeprefix("@")]
    from motifplug.adapters._files import read_rows

    return [row.cells[0] for row in read_rows(text[1:], delimiter="tab") if row.cells[0]]
