"""Array types, and the thinning that keeps pictures of large results small."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def spaced(count: int, most: int) -> Array:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def thinned(count: int, most: int) -> slice:
    """The smallest stride that leaves at most `most` of `count`."""
    return slice(0, count, max(1, -(-count // max(most, 1))))
