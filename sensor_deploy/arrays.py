"""Array types, and the array idioms that the whole package shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Point = tuple[float, float, float]

# Corners are numbered by their bits: 4 is the far x, 2 the far y and 1 the far z.
_BOX_SIDES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
_NEXT_AXIS = np.array([1, 2, 0])

UP = np.array([0.0, 0.0, 1.0])


def expand_ranges(starts: Ints, counts: Ints) -> Ints:
    """Concatenate ``range(start, start + count)`` for every pair.

    >>> expand_ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    ends = np.cumsum(counts)
    return np.repeat(starts - ends + counts, counts) + np.arange(ends[-1] if len(ends) else 0)


def group_indices(labels: Ints) -> list[Ints]:
    """Return the indices that share each label, in the order of the labels.

    >>> [group.tolist() for group in group_indices(np.array([7, 2, 7]))]
    [[1], [0, 2]]
    """
    if not len(labels):
        return []
    order = np.argsort(labels, kind="stable")
    return list(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1))


def dot(a: Floats, b: Floats) -> Floats:
    """Return dot products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def as_point(values: Any) -> Point:
    """Return three numbers as plain floats."""
    x, y, z = values
    return float(x), float(y), float(z)


def cross(a: Floats, b: Floats) -> Floats:
    """Return cross products along the last axis, with far less overhead than `numpy.cross`."""
    return (a * b.take(_NEXT_AXIS, -1) - a.take(_NEXT_AXIS, -1) * b).take(_NEXT_AXIS, -1)


def least_of_each(groups: Ints, values: Floats) -> Ints:
    """Return the index of the least value in each group, in the order of the groups.

    >>> least_of_each(np.array([1, 0, 1]), np.array([5.0, 9.0, 2.0])).tolist()
    [1, 2]
    """
    order = np.lexsort((values, groups))
    return order[np.flatnonzero(np.diff(groups[order], prepend=-1))]


def box_triangles(points: Floats) -> Floats:
    """Return the twelve triangles of the box round some points."""
    x, y, z = np.stack([points.min(axis=0), points.max(axis=0)], axis=1)
    corners = np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)
    return corners[_BOX_SIDES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]
