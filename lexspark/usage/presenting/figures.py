"""A word as a figure, the width of a printed page. Its fonts follow matplotlib's settings.

No window or backend is touched, and no text is read as mathematics: a word may hold dollars.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import partial
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.space.answers import Scored
from lexspark.usage.presenting.scene import Scene, between, lemma, position
from lexspark.usage.records import Change, Path

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FIRST, _SECOND = ("#14507f", "#2f86c4", "#4aa5a8"), ("#a8400f", "#dd7a22", "#b5577f")
_GREY, _WASH = "#6b7079", "#e9e6df"
# So that lines can be told apart in grey print.
_MARKERS = "os^"
_WIDTH, _LINE_HEIGHT, _TITLE_LETTERS = 6.5, 0.22, 80
_LITERAL: dict[str, Any] = {"parse_math": False, "fontsize": "small"}


def of_change(scene: Scene, row: Change) -> Figure:
    if row.path and scene.kind == "groups":
        figure = _groups(scene, row, row.path)
    elif row.change is not None and scene.kind != "time":
        figure = _pair(scene, row)
    elif row.frequency and scene.kind == "time":
        figure = _timeline(scene, row)
    elif row.frequency:
        figure, (axes,) = _figure(1.2 + _LINE_HEIGHT * len(scene.parts))
        _rates(axes, row.frequency.per_million, [_GREY])
        _label_rows(axes, scene.names)
    else:
        raise LexsparkError(f"{row.word} has no figures to draw. {row.note}")
    return _titled(figure, f"{lemma(row.word)}: {_finding(scene, row)}")


def of_weights(title: str, dimensions: Sequence[Scored]) -> Figure:
    figure, (axes,) = _figure(1 + _LINE_HEIGHT * len(dimensions))
    axes.barh(range(len(dimensions)), [weight for _, weight in dimensions], 0.65, color=_FIRST[1])
    _label_rows(axes, [lemma(name) for name, _ in dimensions])
    axes.set_xlabel("weight", **_LITERAL)
    return _titled(figure, title)


def _finding(scene: Scene, row: Change) -> str:
    if row.change is None:
        return "too few uses to compare its meaning"
    size = f"change {row.change:.2f}"
    if row.low is not None and row.high is not None:
        size += f" ({row.low:.2f} to {row.high:.2f})"
    size += f", q = {row.q:.1g}"
    if not row.is_sure:
        return f"{size}; could be chance"
    if row.turn is None:
        return size if scene.is_pair else f"{size}; {row.group} stands out"
    if row.shape == "drift":
        return f"{size}; a drift, about {row.turn}"
    return f"{size}; a step in {row.turn} ({between(row.turn_low, row.turn_high)})"


def _timeline(scene: Scene, row: Change) -> Figure:
    assert row.frequency is not None
    spans = np.array(scene.spans)
    middles = spans.mean(axis=1)
    if row.path:
        figure, (*panels, below) = _figure(4.6, nrows=3, sharex=True, height_ratios=(2, 2, 1.1))
        _dimensions(panels, row, row.path, middles)
    else:
        figure, (below,) = _figure(2.2)
    edges = [spans[0, 0], *(spans[1:, 0] + spans[:-1, 1]) / 2, spans[-1, 1]]
    below.stairs(row.frequency.per_million, edges, fill=True, color=_GREY, alpha=0.55)
    below.set_ylabel("uses in a\nmillion", **_LITERAL)
    below.set_xlabel(scene.by, **_LITERAL)
    if row.is_sure and row.turn is not None:
        low, high = (position(row.turn if m is None else m) for m in (row.turn_low, row.turn_high))
        for axes in figure.axes:
            axes.axvspan(low, high, color=_WASH, zorder=0, linewidth=0)
            axes.axvline(position(row.turn), color=_GREY, linewidth=0.9, linestyle="--")
    _time_axis(below, scene)
    return figure


def _dimensions(panels: Sequence[Axes], row: Change, path: Path, middles: np.ndarray) -> None:
    """Those that fell above those that rose, on one scale. A larger point rests on more uses."""
    counts = np.array(row.frequency.counts if row.frequency else 1)
    sizes = 3 + 20 * counts / max(counts.max(), 1)
    keys: dict[Axes, dict[Any, str]] = {axes: {} for axes in panels}
    for name, weights, low, high, (colour, marker) in zip(*path, _looks(row, path), strict=True):
        axes = panels[colour in _SECOND]
        axes.fill_between(middles, low, high, color=colour, alpha=0.1, linewidth=0)
        # A period between two gaps has no band.
        known = np.pad(~np.isnan(weights), 1)
        alone = known[1:-1] & ~known[:-2] & ~known[2:]
        axes.vlines(middles[alone], low[alone], high[alone], color=colour, alpha=0.1, linewidth=4)
        axes.plot(middles, weights, color=colour, linewidth=1.1)
        points = axes.scatter(middles, weights, sizes, color=colour, marker=marker, linewidths=0)
        keys[axes][points] = lemma(name)
    for axes, label in zip(panels, ("weights that fell", "weights that rose"), strict=True):
        look = {"frameon": False, "handletextpad": 0.1, "borderaxespad": 0.1}
        for text in axes.legend(keys[axes], keys[axes].values(), loc=(1, 0.3), **look).texts:
            text.set(**_LITERAL)
        axes.set_ylabel(label, **_LITERAL)
        axes.set_ylim(0, 1.25 * np.nanmax([*path.weights.flat, 0.02]))


def _time_axis(axes: Axes, scene: Scene) -> None:
    from matplotlib import dates, ticker

    axes.margins(x=0.01)
    if isinstance(scene.parts[0].first, str):
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator())
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    else:
        whole = isinstance(scene.parts[0].first, int)
        axes.xaxis.set_major_locator(ticker.MaxNLocator(steps=[1, 2, 2.5, 5, 10], integer=whole))
        axes.ticklabel_format(axis="x", style="plain", useOffset=False)


def _groups(scene: Scene, row: Change, path: Path) -> Figure:
    """A panel for each dimension, and a line in it for each group."""
    columns = len(path.dimensions) + bool(row.frequency)
    figure, panels = _figure(1.3 + _LINE_HEIGHT * len(scene.parts), ncols=columns, sharey=True)
    places, right = np.arange(len(scene.parts)), 1.08 * np.nanmax([*path.high.flat, 0.01])
    for axes, name, weights, low, high, look in zip(panels, *path, _looks(row, path), strict=False):
        axes.hlines(places, low, high, color=look[0], linewidth=1.1)
        axes.plot(weights, places, "o", color=look[0], markersize=3.5, clip_on=False)
        axes.set_title(lemma(name), color=look[0], **_LITERAL)
        axes.set_xlim(0, right)
        axes.locator_params(axis="x", nbins=2)
    panels[(len(path.dimensions) - 1) // 2].set_xlabel("weight", **_LITERAL)
    if row.frequency:
        _rates(panels[-1], row.frequency.per_million, [_GREY], "uses in a\nmillion")
        panels[-1].locator_params(axis="x", nbins=2)
    if row.is_sure and not scene.is_pair and (place := scene.part_of(row)) is not None:
        for axes in panels:
            axes.axhspan(place - 0.5, place + 0.5, color=_WASH, zorder=0, linewidth=0)
    _label_rows(panels[0], scene.names)
    return figure


def _pair(scene: Scene, row: Change) -> Figure:
    """A line for each dimension, from the first side's weight to the second's."""
    shifts = [*row.rose[:6], *row.fell[:6][::-1]]
    heights = [max(len(shifts), 2), 2][: 1 + bool(row.frequency)]
    size = 0.7 + 0.5 * len(heights) + _LINE_HEIGHT * sum(heights)
    figure, (axes, *rest) = _figure(size, nrows=len(heights), height_ratios=heights)
    places, (first, second) = range(len(shifts)), ([s[side] for s in shifts] for side in (2, 3))
    axes.hlines(places, first, second, color=_WASH, linewidth=3)
    dots = [
        axes.plot(weights, places, marker, color=colour, markersize=5, clip_on=False)[0]
        for weights, marker, colour in ((first, "o", _FIRST[1]), (second, "s", _SECOND[1]))
    ]
    for text in axes.legend(dots, scene.sides_of(row), frameon=False, loc="center right").texts:
        text.set(**_LITERAL)
    _label_rows(axes, [lemma(shift.dimension) for shift in shifts])
    axes.set_xlim(left=0)
    axes.set_xlabel("weight of the dimension", **_LITERAL)
    if row.frequency:
        _rates(rest[0], row.frequency.per_million, [_FIRST[1], _SECOND[1]])
        _label_rows(rest[0], scene.names)
    return figure


def _rates(
    axes: Axes, rates: Sequence[float], colours: list[str], label: str = "uses in a million"
) -> None:
    axes.barh(range(len(rates)), rates, 0.6, color=colours, alpha=0.8)
    axes.set_xlabel(label, **_LITERAL)


def _looks(row: Change, path: Path) -> list[tuple[str, str]]:
    """Cool colours for the dimensions that fell, and warm ones for the others."""
    fell, used, looks = {shift.dimension for shift in row.fell}, [0, 0], []
    for name in path.dimensions:
        side = int(name not in fell)
        looks.append(((_FIRST, _SECOND)[side][used[side] % 3], _MARKERS[used[side] % 3]))
        used[side] += 1
    return looks


def _label_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names, **_LITERAL)
    axes.set_ylim(max(len(names), 1) - 0.5, -0.5)
    for each in axes.get_shared_y_axes().get_siblings(axes):
        each.tick_params(axis="y", length=0)


def _figure(height: float, **grid: Any) -> tuple[Figure, list[Axes]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(_WIDTH, height), layout="constrained", dpi=150)
    # Without pyplot, this is how a notebook comes to show it.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    panels = list(figure.subplots(squeeze=False, **grid).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(_GREY)
        axes.tick_params(color=_GREY, labelsize="small")
    return figure, panels


def _titled(figure: Figure, title: str) -> Figure:
    figure.suptitle(
        fill(title, _TITLE_LETTERS), x=0.01, ha="left", fontsize="medium", parse_math=False
    )
    return figure


def _png(figure: Figure) -> bytes:
    figure.savefig(image := io.BytesIO(), format="png")
    return image.getvalue()
