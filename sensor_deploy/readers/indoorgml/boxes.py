"""An index of boxes, so that finding neighbours does not grow with the building."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...arrays import Floats

_BAND = 3.0
_MOST_BANDS = 1000


class BoxIndex:
    """Boxes, each its lowest and highest corner, in one plan tree for each band of height.

    >>> index = BoxIndex([np.array([[0, 0, z], [4, 4, z + 3]]) for z in (0, 3, 6)])
    >>> index.near(np.array([[5, 0, 1], [6, 1, 2]]), 1.0)
    [0, 1]
    """

    def __init__(self, boxes: Sequence[Floats]) -> None:
        self._boxes = np.array(boxes, dtype=float).reshape(-1, 2, 3)
        heights = self._boxes[:, :, 2]
        low, high = (heights.min(), heights.max()) if len(boxes) else (0.0, 0.0)
        self._edges = np.arange(low, high, max(_BAND, (high - low) / _MOST_BANDS))[1:]
        first, last = np.searchsorted(self._edges, heights).T
        plans = shapely.box(*self._boxes[:, 0, :2].T, *self._boxes[:, 1, :2].T)
        bands = range(len(self._edges) + 1)
        self._members = [np.flatnonzero((first <= band) & (band <= last)) for band in bands]
        self._trees = [shapely.STRtree(plans[members]) for members in self._members]

    def near(self, box: Floats, margin: float = 0.0) -> list[int]:
        """Return, in order, the boxes that come within `margin` of `box` along every axis."""
        low, high = box[0] - margin, box[1] + margin
        plan = shapely.box(low[0], low[1], high[0], high[1])
        first, last = np.searchsorted(self._edges, (low[2], high[2]))
        bands = range(first, last + 1)
        found = np.concatenate([self._members[b][self._trees[b].query(plan)] for b in bands])
        heights = self._boxes[found, :, 2]
        return sorted(set(found[(heights[:, 0] <= high[2]) & (heights[:, 1] >= low[2])].tolist()))
