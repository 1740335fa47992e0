"""The sizes of a mesh's rooms and doors, measured before its unit and its up axis are known."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, least_of_each
from ..plan_sampling import by_area, scatter
from ..planes import normals_and_areas
from ..rays import FaceIndex

_LARGEST_FACES = 4000
_LARGEST_WALL_FACES = 20_000
_MOST_EDGES = 1500
_SAMPLES = 300
_STEEP = 0.92
"""The height of the normal of a face that is too steep for a ramp: 23 degrees."""


@dataclass(frozen=True)
class Span:
    """The usual clear distance along an axis, by volume."""

    size: float
    share: float = 1.0
    """How much of the volume is about that size across."""
    on_slopes: tuple[float, float] = (0.0, 0.0)
    """How much of the volume ends at a steep face, down the axis and up it."""


def turned(triangles: Floats, up: int) -> Floats:
    """Return the triangles with an axis in the place of Z."""
    return np.roll(triangles, 2 - up, axis=-1)


def largest(areas: Floats, which: Bools, count: int = _LARGEST_FACES) -> Ints:
    """Return the indices of the largest among some faces."""
    faces = np.flatnonzero(which & (areas > 0))
    return faces[np.argsort(-areas[faces], kind="stable")[:count]]


def gaps_above(triangles: Floats, areas: Floats, least: float) -> tuple[Floats, Ints]:
    """Return the gaps over points that are spread by `areas`, and the faces at both their ends."""
    if not len(triangles):
        return np.empty(0), np.empty((2, 0), dtype=int)
    picks = by_area(areas, _SAMPLES)
    point, face, drop = FaceIndex(triangles).plumb(scatter(triangles, picks))
    above = np.flatnonzero(drop < -least)
    first = above[least_of_each(point[above], -drop[above])]
    return -drop[first], np.array([picks[point[first]], face[first]])


def span_along(triangles: Floats, axis: int) -> Span:
    """Measure the rooms along an axis; where they are open on one side, the whole model."""
    triangles = turned(triangles, axis)
    normals, areas = normals_and_areas(triangles)
    areas = areas * np.abs(normals[:, 2])
    faces = largest(areas, np.abs(normals[:, 2]) > 0.1)
    sides = np.ptp(triangles.reshape(-1, 3), axis=0)
    gaps, ends = gaps_above(triangles[faces], areas[faces], sides[2] / 1000)
    volume = gaps.sum() / _SAMPLES * areas[faces].sum()
    # Without a ceiling, the only gaps are those in the slab and the furniture.
    if not len(gaps) or (volume < sides.prod() / 8 and sides.argmin() == 2):
        return Span(float(sides[2]))
    size = float(np.sort(gaps)[by_area(np.sort(gaps), 1)[0]])
    shares = gaps / gaps.sum()
    below, above = (np.abs(normals[faces[ends], 2]) < _STEEP) @ shares
    return Span(size, float(shares[np.abs(gaps - size) < size / 8].sum()), (below, above))


def door_heights(triangles: Floats) -> Floats:
    """Return the heights of the upright openings that run from a lintel down to a floor.

    Niches and cupboards are among them, so only those of a door's height mean anything.
    """
    normals, areas = normals_and_areas(triangles)
    upright = largest(areas, np.abs(normals[:, 2]) < 0.02, _LARGEST_WALL_FACES)
    level = largest(areas, np.abs(normals[:, 2]) > 0.99)
    if not len(upright) or not len(level):
        return np.empty(0)
    walls, floors = FaceIndex(triangles[upright]), FaceIndex(triangles[level])
    order = np.argsort(triangles[upright, :, 2], axis=1)
    a, b, _ = np.take_along_axis(triangles[upright], order[..., None], axis=1).transpose(1, 0, 2)
    widths = np.linalg.norm(b - a, axis=1)
    edges = np.flatnonzero(b[:, 2] - a[:, 2] < widths / 100)
    edges = edges[:: len(edges) // _MOST_EDGES + 1]
    middles, along = (a + b)[edges] / 2, (b - a)[edges]
    across = normals[upright[edges]] * widths[edges, None]

    def drops(points: Floats) -> Floats:
        point, _, drop = floors.plumb(points)
        below = drop > widths[edges][point] / 10
        result = np.full(len(points), np.inf)
        np.minimum.at(result, point[below], drop[below])
        return result

    # The floor goes on beside a door, and a window has only its sill.
    heights = np.minimum(drops(middles + 0.7 * across), drops(middles - 0.7 * across))
    shaped = (heights > widths[edges]) & (heights < 3.6 * widths[edges])
    middles, along, heights = middles[shaped], along[shaped], heights[shaped]
    if not len(heights):
        return heights

    def is_wall(sideways: float, up: float, reach: float) -> Bools:
        points = middles + sideways * along + up * heights[:, None] * (0, 0, 1)
        point, _, distances = walls.within(points, float(reach * np.quantile(heights, 0.9)))
        return np.isin(np.arange(len(points)), point[distances < reach * heights[point]])

    framed = is_wall(0, 0.1, 0.01) & is_wall(-0.6, -0.5, 0.05) & is_wall(0.6, -0.5, 0.05)
    return heights[framed & ~is_wall(0, -0.1, 0.004) & ~is_wall(0, -0.85, 0.004)]
