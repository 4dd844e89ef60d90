"""The public `draw_census`. Matplotlib is imported only when it is called."""

import itertools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from motifplug._base.arguments import whole_number
from motifplug._base.atomic_file import atomic_file
from motifplug._base.errors import InputError, LimitError, warn
from motifplug._base.extras import import_extra
from motifplug._census.problem import kind_text
from motifplug._model.coloring import colors_in
from motifplug._model.text import counted, printable
from motifplug._output.paths import PICTURE_SUFFIXES, PathLike, output_suffix

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_DRAWN_CLASSES = 240

_PER_ROW = 15
_RADIUS, _INCHES_PER_CLASS, _INCHES_PER_ROW = 0.3, 0.72, 2.1


def draw_census(
    table: "pd.DataFrame",
    path: PathLike | None = None,
    *,
    limit: int | None = 30,
    title: str | None = None,
) -> "Figure":
    """Draw each class of a census small, above a bar for its z-score, or else its count.

    Needs Matplotlib: ``pip install 'motifplug[plot]'``.

    Parameters
    ----------
    table
        What `census` returned, or some of its rows. They are drawn in their order.
    path
        A ``.png``, ``.svg`` or ``.pdf`` file to write. Without one, the figure belongs to pyplot.
    limit
        The most classes to draw: those with the longest bars. None draws all.
    title
        By default, the number and size of the classes.

    Examples
    --------
    >>> import tempfile, networkx as nx, motifplug as mp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     figure = mp.draw_census(mp.census(nx.karate_club_graph(), 4), f"{folder}/census.svg")
    """
    if not {"pattern", "count"} <= set(getattr(table, "columns", ())):
        raise InputError("draw_census takes the table of a census, with 'pattern' and 'count'")
    if not len(table):
        raise InputError("there is nothing to draw: the census has no classes")
    count = len(table) if limit is None else min(len(table), whole_number("limit", limit, 1))
    if count > MAX_DRAWN_CLASSES:
        raise LimitError(
            f"a picture holds {MAX_DRAWN_CLASSES} classes, not {count:,}; lower limit="
        )
    suffix = None if path is None else output_suffix(path, PICTURE_SUFFIXES)
    import_extra("matplotlib", "plot")
    from motifplug._output import painting

    measure = "z_score" if "z_score" in table else "count"
    values = table[measure].to_numpy(float)
    rows = np.sort(np.argsort(-np.nan_to_num(np.abs(values), nan=-1), kind="stable")[:count])
    patterns = table["pattern"].iloc[rows].tolist()
    figure = _paint(patterns, values[rows], measure, with_pyplot=path is None)
    if title is None:
        shown = f"{count} of " * (count < len(table)) + counted(len(table), "class", "classes")
        title = f"{shown} of {len(patterns[0])} nodes"
    figure.suptitle(printable(title), x=0.01, ha="left", fontsize=11, **painting.LITERAL)
    if path is not None and suffix is not None:
        with atomic_file(path) as draft:
            painting.save(figure, draft, suffix)
    return figure


def _paint(patterns: list[Any], values: Any, measure: str, *, with_pyplot: bool) -> "Figure":
    from motifplug._output import painting

    rows = math.ceil(len(patterns) / _PER_ROW)
    width = math.ceil(len(patterns) / rows)
    node_kinds = {_kind(own) for each in patterns for own in each.nodes.values()}
    edge_kinds = {_kind(own) for each in patterns for own in each.edges.values()}
    palette = itertools.cycle(painting.PALETTE)
    edge_ink = dict(zip(sorted(edge_kinds - {None}, key=str), palette, strict=False))
    node_ink = dict(zip(sorted(node_kinds - {None}, key=str), palette, strict=False))
    if max(len(node_ink), len(edge_ink)) > len(painting.PALETTE):
        warn(
            f"the picture has {len(painting.PALETTE)} inks, so some colors share one; lower limit="
        )
    inches = 1 + _INCHES_PER_CLASS * max(width, 3) + 2.2 * bool(node_ink or edge_ink)
    figure = painting.new_figure(inches, 0.4 + _INCHES_PER_ROW * rows, with_pyplot)
    grid = figure.add_gridspec(2 * rows, 1, height_ratios=[1, 1.7] * rows)
    first_bars = None
    for row in range(rows):
        above = figure.add_subplot(grid[2 * row], xlim=(-0.5, width - 0.5), ylim=(-0.45, 0.45))
        above.set_axis_off()
        bars = figure.add_subplot(grid[2 * row + 1], sharex=above, sharey=first_bars)
        first_bars = first_bars or bars
        shown = slice(row * width, (row + 1) * width)
        for place, pattern in enumerate(patterns[shown]):
            _paint_class(above, place, pattern, node_ink, edge_ink)
        _paint_bars(bars, values[shown], measure)
    _add_legend(figure, node_ink, edge_ink)
    return figure


def _kind(attributes: Mapping[str, Any]) -> str | None:
    colors = colors_in(next(iter(attributes.values()), None))
    return kind_text(colors) if colors else None


def _paint_class(
    axes: "Axes",
    place: int,
    pattern: Any,
    node_ink: Mapping[str | None, str],
    edge_ink: Mapping[str | None, str],
) -> None:
    from matplotlib.patches import FancyArrowPatch

    from motifplug._output.painting import INK

    size = len(pattern)
    angles = np.pi / 2 + 2 * np.pi * (np.arange(size) + (size == 4) / 2) / size
    points = np.column_stack([place + _RADIUS * np.cos(angles), _RADIUS * np.sin(angles)])
    at = dict(zip(pattern, map(tuple, points), strict=True))
    for (u, v), own in pattern.edges.items():
        arrow = FancyArrowPatch(
            at[u],
            at[v],
            arrowstyle="-|>" if pattern.is_directed() else "-",
            connectionstyle=f"arc3,rad={0.18 * (pattern.is_directed() and pattern.has_edge(v, u))}",
            color=edge_ink.get(_kind(own), INK),
            mutation_scale=7,
            shrinkA=3,
            shrinkB=3,
            linewidth=1.1,
        )
        axes.add_artist(arrow)
    faces = [node_ink.get(_kind(own), "white") for own in pattern.nodes.values()]
    axes.scatter(
        points[:, 0], points[:, 1], s=42, c=faces, edgecolors=INK, linewidths=0.8, zorder=3
    )


def _paint_bars(axes: "Axes", values: Any, measure: str) -> None:
    from motifplug._output.painting import INK, SOFT

    is_count = measure == "count"
    bars = axes.bar(range(len(values)), np.nan_to_num(values), 0.5, color=SOFT, log=is_count)
    labels = [
        "constant" if math.isnan(value) else f"{value:,.0f}" if is_count else f"{value:.1f}"
        for value in values
    ]
    if is_count:
        labels = [text if v < 1e8 else f"{v:.2e}" for text, v in zip(labels, values, strict=True)]
        axes.update_datalim([(0, 1)])
    else:
        axes.axhline(0, color=INK, linewidth=0.6)
    axes.bar_label(bars, labels, padding=1, fontsize=7, color=INK)
    axes.use_sticky_edges = False
    axes.margins(y=0.18)
    axes.set_xticks([])
    axes.set_ylabel("node sets" if is_count else "z-score", fontsize=9)
    axes.tick_params(labelsize=7)
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def _add_legend(
    figure: "Figure", node_ink: Mapping[str | None, str], edge_ink: Mapping[str | None, str]
) -> None:
    from matplotlib.lines import Line2D

    from motifplug._output import painting

    entries = [(painting.dot(ink, painting.INK, 7), str(kind)) for kind, ink in node_ink.items()]
    entries += [(Line2D([], [], color=ink), str(kind)) for kind, ink in edge_ink.items()]
    if entries:
        painting.add_legend(figure, entries, loc="outside right center")
