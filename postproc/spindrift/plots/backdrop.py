"""What every scene has behind it: the mean flow, the boundary, and axes of one scale."""
from __future__ import annotations

import functools
from typing import Any

import numpy as np
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from ..arrays import Array
from ..flow import Flow, Section
from .style import PURPLE, axes_or_new, direction_name, label, literal

_AIR = colors.LinearSegmentedColormap.from_list("air", ["#ffffff", "#deecf8", "#9cc5e6"])
_SOLID = colors.ListedColormap(["#d9d9d9"])
_STREAMLINE = "#647c93"
_RULES = {"bounce": ("#222222", 1.4), "stick": ("#7a3b12", 2.2), "escape": ("#1f8fd6", 1.2),
          "periodic": (PURPLE, 1.2)}
_WIDTH_INCHES, _MOST_HEIGHT_INCHES, _FRAME_INCHES = 10.0, 5.0, 0.9
_BAR_GAP_INCHES, _BAR_WIDTH_INCHES, _BAR_PITCH_INCHES = 0.12, 0.12, 0.75


def scene_inches(section: Section | None) -> tuple[float, float]:
    """A figure size that the section fills."""
    aspect = np.ptp(section.b) / np.ptp(section.a) if section else 0.5
    height = min(0.83 * _WIDTH_INCHES * aspect, _MOST_HEIGHT_INCHES)
    return _WIDTH_INCHES, max(height, 0.9) + _FRAME_INCHES


@functools.lru_cache(maxsize=4)
def _streamlines(section: Section) -> tuple[list[Array], Array]:
    """The lines, and the place and direction of an arrow on each. A page draws them many times."""
    scale = np.array([np.ptp(section.a), np.ptp(section.b)])
    aspect = scale[1] / scale[0]
    # On a grid of its own, since matplotlib asks for even spacing to the last digit.
    a, b = (np.linspace(0, 1, len(line)) for line in (section.a, section.b))
    velocity = np.ma.masked_invalid(section.velocity) / scale[:, None, None]
    density = np.clip(0.9 / aspect, 0.3, 0.9), np.clip(1.3 * aspect, 0.4, 1)
    traced = Figure().add_subplot().streamplot(a, b, *velocity, density=density)
    lines: list[list[Array]] = []
    for piece in traced.lines.get_segments():
        if lines and np.array_equal(lines[-1][-1], piece[0]):
            lines[-1].extend(piece[1:])
        else:
            lines.append(list(piece))
    placed = [np.array(line) * scale + [section.a[0], section.b[0]] for line in lines]
    middles = np.reshape([line[len(line) // 2 - 1:][:2] for line in placed], (-1, 2, 2))
    steps = middles[:, 1] - middles[:, 0]
    lengths = np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), np.finfo(float).tiny)
    return placed, np.hstack([middles.mean(axis=1), steps / lengths])


def _widened(values: Array) -> Array:
    """With NaN beside a value filled in, so that smoothing leaves no pale seam at a wall."""
    padded = np.pad(values, 1, constant_values=np.nan)
    beside = np.fmax.reduce([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2],
                             padded[1:-1, 2:]])
    return np.where(np.isnan(values), beside, values)


class Backdrop:
    """Draws the flow's overview or closeup. Draw on `ax`, and then call `finish`."""

    def __init__(self, flow: Flow, ax: Axes | None, closeup: bool = True) -> None:
        self.flow = flow
        self.section = flow.closeup if closeup else flow.overview
        self.ax = axes_or_new(ax, scene_inches(self.section))
        self._keys: list[Line2D] = []
        self._bar_count = 0
        if self.section:
            self._draw_air(self.section)
            self._draw_outline(self.section)

    def key(self, text: str, **style: Any) -> None:
        """Adds a line to the legend."""
        self._keys.append(Line2D([], [], label=literal(text), **style))

    def colour_bar(self, shown: Any, name: str, unit: str) -> None:
        ax, offset = self.ax, _BAR_GAP_INCHES + _BAR_PITCH_INCHES * self._bar_count
        self._bar_count += 1

        def beside(*_: Any) -> Bbox:
            box, dpi = ax.bbox, ax.figure.dpi
            dots = Bbox.from_bounds(box.x1 + offset * dpi, box.y0, _BAR_WIDTH_INCHES * dpi,
                                    box.height)
            return dots.transformed(ax.figure.transSubfigure.inverted())

        place = ax.inset_axes([1, 0, 0.01, 1])
        place.set_axes_locator(beside)
        bar = ax.figure.colorbar(shown, cax=place)
        bar.outline.set_linewidth(0.4)
        place.tick_params(labelsize="small")
        if not isinstance(shown.norm, colors.LogNorm):
            place.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        label(place.yaxis, name, unit)
        place.yaxis.label.set_fontsize("small")

    def finish(self, drawn: Array | None = None) -> Axes:
        """Sets the view to the section, widened to the points (..., 2) that were drawn."""
        ax, section = self.ax, self.section
        points = np.zeros((0, 2)) if drawn is None else drawn.reshape(-1, 2)
        if section:
            points = np.concatenate([points, section.corners])
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            low, high = points.min(axis=0), points.max(axis=0)
            margin = 0 if section else 0.1 * (high - low).max() or 1e-3
            ax.set_xlim(low[0] - margin, high[0] + margin)
            ax.set_ylim(low[1] - margin, high[1] + margin)
        ax.set_aspect("equal")
        size = float(np.abs([ax.get_xlim(), ax.get_ylim()]).max())
        for axis, direction in zip((ax.xaxis, ax.yaxis), self.flow.axes):
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
            label(axis, direction_name(direction), "m", size)
        if self._keys:
            ax.legend(handles=self._keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=5,
                      frameon=False, fontsize="small", borderaxespad=0.2)
        return ax

    def _draw_air(self, section: Section) -> None:
        speed = np.ma.masked_invalid(section.speed)
        half_a, half_b = ((line[1] - line[0]) / 2 for line in (section.a, section.b))
        placing = dict(origin="lower", extent=(section.a[0] - half_a, section.a[-1] + half_a,
                                               section.b[0] - half_b, section.b[-1] + half_b))
        outside = np.ma.getmaskarray(speed)
        if outside.any():
            self.ax.imshow(np.ma.masked_where(~outside, outside), cmap=_SOLID, zorder=1.5,
                           interpolation="nearest", **placing)
        if outside.all() or speed.max() == 0:
            return
        # The root keeps the slow edge of a fast jet in sight.
        image = self.ax.imshow(_widened(section.speed), cmap=_AIR,
                               norm=colors.PowerNorm(0.6, 0, float(speed.max())),
                               interpolation="bilinear", **placing)
        self.colour_bar(image, "air speed", "m/s")
        lines, arrows = _streamlines(section)
        self.ax.add_collection(LineCollection(lines, colors=_STREAMLINE, linewidths=0.45, zorder=1,
                                              rasterized=True))
        if len(arrows):
            self.ax.quiver(*arrows.T, color=_STREAMLINE, units="inches", width=0.011, scale=18,
                           scale_units="inches", headwidth=4, headlength=5, pivot="middle",
                           zorder=1, rasterized=True)

    def _draw_outline(self, section: Section) -> None:
        segments, patches = section.outline, section.outline_patch
        finer = self.flow.closeup
        if finer and finer is not section:
            low, high = finer.corners
            beyond = ((segments < low) | (segments > high)).any(axis=(1, 2))
            segments = np.concatenate([segments[beyond], finer.outline])
            patches = np.concatenate([patches[beyond], finer.outline_patch])
        for rule, (colour, width) in _RULES.items():
            chosen = [i for i in np.unique(patches) if self.flow.patches[i][1] == rule]
            if chosen:
                self.ax.add_collection(LineCollection(
                    segments[np.isin(patches, chosen)], colors=colour, linewidths=width,
                    capstyle="round", zorder=2, rasterized=True))
                names = ", ".join(self.flow.patches[i][0] for i in chosen)
                names = names if len(names) <= 40 else names[:39] + "…"
                self.key(f"{names}: {rule}", color=colour, linewidth=width)
