"""Plots as inline SVG, and the player that animates one."""
from __future__ import annotations

import io
import itertools
import re
from typing import Any, Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..arrays import Array, spaced, thinned
from ..groups import Fibers, Group
from ..plots import scenes
from ..plots.backdrop import scene_inches
from ..plots.style import CHART_INCHES
from ..units import quantity
from .markup import Markup, tag

Plot = Callable[[Axes], Any]

_POINTS_AN_INCH = 72
_ANIMATED_POINTS = 200_000  # on a whole page
_MOST_FRAMES, _MOST_DOTS, _MOST_FIBERS = 101, 600, 40
_STEPS_A_POINT = 10  # an animation's coordinates are whole numbers of these


class Figures:
    """Draws the figures of one page, whose ids must not clash. The more groups it shows, the
    coarser each is drawn, so that the page stays small enough to mail."""

    def __init__(self, group_count: int) -> None:
        self._numbers = itertools.count()
        self._animated_points = _ANIMATED_POINTS // max(group_count, 2)
        self._raster_dpi = 150 if group_count <= 4 else 95

    def chart(self, plot: Plot, caption: str) -> Markup:
        return tag("figure", self._svg(_draw(plot, CHART_INCHES), caption),
                   tag("figcaption", caption), class_="chart")

    def scene(self, plot: Plot, inches: tuple[float, float], caption: str) -> Markup:
        return tag("figure", self._svg(_draw(plot, inches), caption), tag("figcaption", caption))

    def animation(self, group: Group, caption: str) -> Markup:
        """A path for each output over the mean flow. It opens on the last that is well filled."""
        outputs, frames, is_line = _frames(group, self._animated_points)
        drawn = np.concatenate([frame.reshape(-1, 2) for frame in frames])
        if len(outputs) < 2 or not len(drawn):
            return Markup("")
        ax = _draw(lambda ax: scenes.backdrop_of(group, ax).finish(drawn),
                   scene_inches(group.result.flow.closeup))
        background = self._svg(ax, caption)
        sizes = np.array([len(frame) for frame in frames])
        first = np.flatnonzero(2 * sizes > sizes.max())[-1]
        times = [quantity(float(group.time[output]), "s") for output in outputs]
        paths = [tag("path", d=(_lines if is_line else _dots)(_on_page(ax, frame)), data_time=time,
                     class_="shown" if i == first else "")
                 for i, (frame, time) in enumerate(zip(frames, times))]
        moving = tag("g", *paths, class_="frames lines" if is_line else "frames dots",
                     transform=f"scale({1 / _STEPS_A_POINT})")
        slider = tag("input", type="range", min="0", max=str(len(frames) - 1), value=str(first),
                     aria_label="time")
        controls = tag("div", tag("button", "Play", type="button"), slider,
                       tag("output", f"t = {times[first]}"), class_="controls")
        return tag("figure", Markup(background.removesuffix("</svg>") + moving + "</svg>"),
                   controls, tag("figcaption", caption), class_="player")

    def _svg(self, ax: Axes, caption: str) -> Markup:
        text = io.StringIO()
        ax.figure.savefig(text, format="svg", dpi=self._raster_dpi)
        body = text.getvalue().split("</metadata>", 1)[1].rsplit("</svg>", 1)[0]
        prefix = f"f{next(self._numbers)}-"
        body = re.sub(r"<style.*?</style>|<!--.*?-->", "", body, flags=re.S)
        body = re.sub(r"<[^>]*>", lambda element: re.sub(
            r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", element[0]), body)
        width, height = ax.figure.get_size_inches() * _POINTS_AN_INCH
        return tag("svg", Markup(re.sub(r">\s+<", "><", body)), role="img", aria_label=caption,
                   viewBox=f"0 0 {width:g} {height:g}")


def _draw(plot: Plot, inches: tuple[float, float]) -> Axes:
    figure = Figure(figsize=inches, dpi=_POINTS_AN_INCH, constrained_layout=True)
    FigureCanvasAgg(figure)
    ax = figure.add_subplot()
    plot(ax)
    return ax


def _frames(group: Group, budget: int) -> tuple[Array, list[Array], bool]:
    """The outputs to show within a budget of points, and each one's segments or dots."""
    if isinstance(group, Fibers) and group.kind != "reduced":
        fibers = scenes.shown_fibers(group, _MOST_FIBERS)
        nodes = max(group.node_counts[fibers].sum(axis=0).mean(), 1)
        outputs = spaced(len(group.time), int(np.clip(budget / nodes, 10, _MOST_FRAMES)))
        return outputs, [scenes.fiber_segments(group, fibers, i)[0] for i in outputs], True
    in_flight = np.searchsorted(group.time, np.nanmax(group["end_time"], initial=0), side="right")
    outputs = spaced(min(int(in_flight) + 1, len(group.time)), _MOST_FRAMES)
    ids = thinned(group.count, min(_MOST_DOTS, budget // len(outputs)))
    points = group.result.flow.project(group.positions(outputs, ids))
    return outputs, [frame[np.isfinite(frame[:, 0])] for frame in points], False


def _on_page(ax: Axes, points: Array) -> Array:
    """Only after saving, which settles the layout."""
    shares = (ax.transData + ax.figure.transFigure.inverted()).transform(points.reshape(-1, 2))
    size = ax.figure.get_size_inches() * _POINTS_AN_INCH * _STEPS_A_POINT
    return np.asarray((shares * [1, -1] + [0, 1]) * size).round().astype(int).reshape(points.shape)


def _dots(points: Array) -> str:
    return "".join(f"M{x} {y}h0" for x, y in points.tolist())


def _lines(segments: Array) -> str:
    words, pen = [], None
    for start, end in segments.tolist():
        if start != pen:
            words.append(f"M{start[0]} {start[1]}h0")
        if end != start:
            words.append(f"l{end[0] - start[0]} {end[1] - start[1]}")
        pen = end
    return "".join(words)
