"""Paints an arranged witness with Matplotlib."""

import itertools
import math
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from motifplug._model.text import printable
from motifplug._output.layout import Picture, Scene, Stroke

# Okabe and Ito's colors, which readers with color blindness can tell apart, then lighter ones.
PALETTE = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#7b4fa3"),
    *("#8c564b", "#b2df8a", "#fb9a99", "#cab2d6", "#9edae5", "#fdbf6f", "#808000", "#393b79"),
)
_DISTINCT_COLORS = 8
INK, SOFT, _FAINT = "#222222", "#8a8a8a", "#d4d4d4"
_INHIBITION = "#d55e00"
_INCHES_PER_UNIT = 1.15
_LARGEST_INCHES = 18
_BORDER = 0.45
_SMALLEST_TEXT = 0.3
_LINE_LENGTH = 11
_LONGEST_LABEL = 48
_LEGEND_ROWS = 18
_LEGEND_ROLES = 32
# Without these, a name such as "$x$" would be typeset, or would fail to be.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def paint(picture: Picture, axes: Axes | None, *, with_pyplot: bool) -> Figure:
    places = np.vstack([picture.scene.places, picture.scene.outline])
    low, high = places.min(axis=0) - _BORDER, places.max(axis=0) + _BORDER
    if axes is None:
        size = (high - low) * min(_INCHES_PER_UNIT, _LARGEST_INCHES / max(high - low))
        inches = max(size[0], 2.5) + 2.2, max(size[1], 2.2) + 0.5
        axes = new_figure(*inches, with_pyplot).add_subplot()
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    axes.set_title(printable(picture.title), loc="left", fontsize=11, color=INK, **LITERAL)
    # Sorted, so that a role has one color in the pictures of all witnesses.
    roles = sorted({role for role in picture.roles if role is not None}, key=_natural_order)
    color_of = dict(zip(roles, itertools.cycle(PALETTE)))
    _add_legend(axes, picture, color_of)
    # Nodes are sized in points, so they must shrink with the room that the legend leaves.
    if (layout := axes.figure.figure.get_layout_engine()) is not None:
        layout.execute(axes.figure.figure)
    zoom = min(*(axes.bbox.size / (high - low) / axes.figure.dpi / _INCHES_PER_UNIT), 1)
    _paint_neighbors(axes, picture, zoom)
    _paint_edges(axes, picture, zoom)
    _paint_nodes(axes, picture, color_of, zoom)
    return axes.figure.figure


def save(figure: Figure, path: Path, suffix: str) -> None:
    # Text stays text in vector files, so that an editor can change it.
    with matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):
        figure.savefig(path, format=suffix[1:], dpi=150, bbox_inches="tight", facecolor="white")


def _natural_order(role: str) -> tuple[int, str]:
    return len(role) if role.isdecimal() else 0, role


def new_figure(width: float, height: float, with_pyplot: bool) -> Figure:
    if not with_pyplot:
        return Figure((width, height), layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def _paint_neighbors(axes: Axes, picture: Picture, zoom: float) -> None:
    places, first = picture.scene.places, len(picture.roles)
    lines = [places[list(edge)] for edge in picture.scene.outer_edges]
    axes.add_collection(LineCollection(lines, colors=_FAINT, linewidths=0.6 * zoom, zorder=1))
    axes.scatter(places[first:, 0], places[first:, 1], s=36 * zoom**2, color=_FAINT, zorder=2)
    for place, name in zip(places[first:], picture.names[first:], strict=True):
        _label(
            axes,
            place,
            _short(name, _LINE_LENGTH),
            -4 * zoom,
            fontsize=6 * max(zoom, _SMALLEST_TEXT),
            color=SOFT,
            zorder=3,
        )


def _paint_edges(axes: Axes, picture: Picture, zoom: float) -> None:
    scene = picture.scene
    for u, v in scene.inner_edges:
        _arc(axes, scene, u, v, arrowstyle="-", color=SOFT, linewidth=0.7 * zoom, zorder=2)
    for u, v in scene.witness_edges:
        if u == v:
            center = scene.places[u] + (0, 0.17)
            axes.add_patch(Circle(center, 0.12, fill=False, color=INK, lw=2 * zoom, zorder=4))
            continue
        style = {"color": INK, "linewidth": 2.2 * zoom, "mutation_scale": 15 * zoom, "zorder": 4}
        style |= (
            {"arrowstyle": "-|>", "shrinkB": 13 * zoom} if picture.directed else {"arrowstyle": "-"}
        )
        if (stroke := picture.strokes.get((u, v))) is not None:
            style |= _line_style(stroke) | {"linewidth": (1 + 2.2 * stroke.share) * zoom}
            if stroke.inhibits and picture.directed:
                style |= {"arrowstyle": "-[, widthB=0.45, lengthB=0", "shrinkB": 15 * zoom}
        _arc(axes, scene, u, v, **style)


def _line_style(stroke: Stroke) -> dict[str, Any]:
    color = _INHIBITION if stroke.inhibits else INK
    return {"color": color, "linestyle": ":" if stroke.is_mixed else "-"}


def _arc(axes: Axes, scene: Scene, u: int, v: int, **style: Any) -> None:
    ends = tuple(scene.places[u]), tuple(scene.places[v])
    style.setdefault("shrinkB", 0)
    curve = f"arc3,rad={scene.bends[u, v]}"
    axes.add_patch(FancyArrowPatch(*ends, connectionstyle=curve, shrinkA=0, **style))


def _paint_nodes(axes: Axes, picture: Picture, color_of: dict[str, str], zoom: float) -> None:
    places = picture.scene.places[: len(picture.roles)]
    faces = ["white" if role is None else color_of[role] for role in picture.roles]
    size = 520 * zoom**2
    x, y = places.T
    axes.scatter(x, y, s=size, c=faces, edgecolors=INK, linewidths=1.4 * zoom, zorder=5)
    for node, role in enumerate(picture.roles):
        lines = textwrap.wrap(_short(picture.names[node], 3 * _LINE_LENGTH), _LINE_LENGTH)
        if role is not None and len(color_of) > _DISTINCT_COLORS:
            lines.append(f"({_short(role, _LINE_LENGTH)})")
        offset = 15 * zoom * _clearer_side(picture.scene, node)
        style = {"fontweight": "bold", "color": INK, "zorder": 6}
        style["fontsize"] = 9 * max(zoom, _SMALLEST_TEXT)
        _label(axes, places[node], "\n".join(lines), offset, **style)


def _clearer_side(scene: Scene, node: int) -> int:
    """1 if the witness's edges leave more room above the node, else -1."""
    others = [u + v - node for u, v in scene.witness_edges if node in (u, v) and u != v]
    steps = scene.places[others] - scene.places[node]
    rises = np.sin(np.arctan2(steps[:, 1], steps[:, 0]))
    return 1 if -rises.min(initial=0) > max(rises.max(initial=0), 0.5) else -1


def _label(axes: Axes, place: Any, text: str, offset: float, **style: Any) -> None:
    backing = {"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.8}
    style |= {"ha": "center", "va": "top" if offset < 0 else "bottom", "bbox": backing}
    axes.annotate(text, place, (0, offset), textcoords="offset points", **style, **LITERAL)


def _add_legend(axes: Axes, picture: Picture, color_of: dict[str, str]) -> None:
    scene = picture.scene
    roles = itertools.islice(color_of.items(), _LEGEND_ROLES)
    entries = [(dot(color, INK, 10), role) for role, color in roles]
    if None in picture.roles:
        entries.append((dot("white", INK, 10), "gap (fills no slot)"))
    if shown := len(scene.nodes) - len(picture.roles):
        entries.append((dot(_FAINT, _FAINT, 6), f"neighbor ({shown} of {scene.neighbor_count:,})"))
    kinds = {stroke.label: stroke for stroke in picture.strokes.values()}
    for label, stroke in sorted(kinds.items())[:_LEGEND_ROLES]:
        head: dict[str, Any] = {
            "marker": "|" if stroke.inhibits else ">",
            "markersize": 8,
            "mew": 2,
        }
        style = _line_style(stroke) | (head if picture.directed else {})
        entries.append((Line2D([], [], linewidth=2.2, **style), label))
    if scene.witness_edges and not kinds:
        entries.append((Line2D([], [], color=INK, linewidth=2.2), "witness edge"))
    if shown := len(scene.inner_edges):
        share = f" ({shown} of {scene.inner_count:,})" * (shown < scene.inner_count)
        entries.append((Line2D([], [], color=SOFT, linewidth=0.7), f"other edge{share}"))
    add_legend(axes, entries, loc="center left", bbox_to_anchor=(1, 0.5))


def add_legend(owner: Axes | Figure, entries: list[tuple[Line2D, str]], **place: Any) -> None:
    legend = owner.legend(
        [handle for handle, _ in entries],
        ["entry"] * len(entries),  # Matplotlib drops a label that starts with an underscore
        frameon=False,
        fontsize=9,
        labelspacing=0.7,
        ncols=math.ceil(len(entries) / _LEGEND_ROWS),
        **place,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=_short(label, _LONGEST_LABEL), **LITERAL)


def dot(face: str, edge: str, size: float) -> Line2D:
    return Line2D([], [], linestyle="", marker="o", markersize=size, mfc=face, mec=edge)


def _short(text: str, length: int) -> str:
    text = printable(text)
    return text if len(text) <= length else f"{text[: length - 1]}…"
