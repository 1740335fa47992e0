"""The reveals of known doors. A sensor there would be in the leaf's way, or half out of doors."""

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work

_DEEPEST_REVEAL = 0.5
_FRAME = 0.1


def finding_reveals(triangles: Floats, door_faces: Ints, object_ids: Ints) -> Work[Bools]:
    """Return the triangles that lie wholly in the opening of a door."""
    reveals = np.zeros(len(triangles), dtype=bool)
    low, high = triangles.min(axis=1), triangles.max(axis=1)
    order = np.argsort(low[:, 0])
    lefts = low[order, 0]
    for group in group_indices(object_ids[door_faces]):
        corners = triangles[door_faces[group]].reshape(-1, 3)
        opening = shapely.linestrings(corners[:, :2]).convex_hull.buffer(_DEEPEST_REVEAL)
        near = order[slice(*np.searchsorted(lefts, opening.bounds[::2]))]
        bottom, top = corners[:, 2].min() - _FRAME, corners[:, 2].max() + _FRAME
        near = near[(low[near, 2] >= bottom) & (high[near, 2] <= top)]
        inside = shapely.contains_xy(opening, triangles[near, :, 0], triangles[near, :, 1])
        reveals[near[inside.all(axis=1)]] = True
        yield
    return reveals
