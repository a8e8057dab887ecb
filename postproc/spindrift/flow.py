"""The picture of the mean flow that a result holds."""
from __future__ import annotations

from dataclasses import dataclass

import h5py
import numpy as np

from .arrays import Array


@dataclass(frozen=True, eq=False)
class Section:
    """A flat cut through the flow, on a grid of the coordinates a and b. NaN is outside."""

    axes: Array  #: (2, 3): the directions of a and b
    origin: Array  #: [m] the plane's point where both are 0
    a: Array  #: [m]
    b: Array  #: [m]
    velocity: Array  #: [m/s] (2, b, a), along a and b
    speed: Array  #: [m/s] (b, a)
    outline: Array  #: [m] (segment, end, coordinate)
    outline_patch: Array  #: (segment)

    @property
    def corners(self) -> Array:
        """[m] the lowest a and b, and the highest."""
        return np.array([self.a[[0, -1]], self.b[[0, -1]]]).T

    @classmethod
    def read(cls, group: h5py.Group) -> Section:
        lines = {name: item[()] for name, item in group.get("outline", {}).items()}
        ends = [lines.get(name, []) for name in ("from_a", "from_b", "to_a", "to_b")]
        return cls(np.array([group[name].attrs["direction"] for name in "ab"]),
                   group.attrs["origin"], group["a"][()], group["b"][()],
                   np.array([group["velocity_a"][()], group["velocity_b"][()]]), group["speed"][()],
                   np.transpose(ends).reshape(-1, 2, 2), lines.get("patch", np.zeros(0, int)))


class Flow:
    """`overview` cuts the whole flow, and `closeup` the part where the groups went, which may be
    the same section. Both are None in a result without the picture."""

    def __init__(self, group: h5py.Group | None) -> None:
        members = {} if group is None else group
        facts = {} if group is None else group.attrs
        self.source: str = facts.get("source", "")
        self.time: float | None = facts.get("time")  #: [s]; None if the flow is steady
        self.periods = np.reshape(facts.get("periods", []), (-1, 3))  #: [m]
        self.bounds = np.reshape(facts.get("bounds", np.repeat([-np.inf, np.inf], 3)), (2, 3))
        names, rules = ([text.decode("utf-8", "replace") for text in members.get(key, ())]
                        for key in ("patch_names", "patch_rules"))
        self.patches: list[tuple[str, str]] = list(zip(names, rules))  #: name and rule
        self.overview = Section.read(members["overview"]) if "overview" in members else None
        self.closeup = Section.read(members["closeup"]) if "closeup" in members else self.overview
        self.axes = self.overview.axes if self.overview else np.eye(3)[:2]

    def project(self, positions: Array) -> Array:
        """Positions (..., 3), wrapped, as the coordinates (..., 2) of the sections."""
        return np.asarray(self.wrap(positions) @ self.axes.T)

    def wrap(self, positions: Array) -> Array:
        """Positions (..., 3) carried back across the periodic faces into the flow."""
        for period in self.periods:
            used = period != 0
            start = (self.bounds[:, used] * period[used]).min(axis=0).sum()
            turns = np.floor((positions @ period - start) / (period @ period))
            positions = positions - turns[..., None] * period
        return positions
