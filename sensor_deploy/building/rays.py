"""Queries from many points at once: which faces are near, and which lie above and below."""

import numpy as np
import shapely

from ..arrays import Floats, Ints, cross, dot
from .planes import normals_and_areas


class FaceIndex:
    """A spatial index over triangles."""

    def __init__(self, triangles: Floats) -> None:
        self._triangles = triangles
        self._normals = normals_and_areas(triangles)[0]
        self._low, self._high = triangles.min(axis=1), triangles.max(axis=1)
        self._tree = shapely.STRtree(shapely.box(*self._low[:, :2].T, *self._high[:, :2].T))

    def within(self, points: Floats, radius: float) -> tuple[Ints, Ints, Floats]:
        """Return (point, face, distance) for every face that comes within `radius` of a point."""
        low, high = points - radius, points + radius
        point, face = self._tree.query(shapely.box(*low[:, :2].T, *high[:, :2].T))
        near = (self._low[face, 2] <= high[point, 2]) & (self._high[face, 2] >= low[point, 2])
        point, face = point[near], face[near]
        off_plane = np.abs(dot(points[point] - self._triangles[face, 0], self._normals[face]))
        near = off_plane <= radius
        point, face, off_plane = point[near], face[near], off_plane[near]

        corners = self._triangles[face] - points[point, None]
        edges = corners[:, [1, 2, 0]] - corners
        over_face = (dot(cross(corners, edges), self._normals[face, None]) >= 0).all(axis=1)
        along = np.clip(-dot(corners, edges) / dot(edges, edges), 0, 1)
        closest = corners + along[..., None] * edges
        distances = np.where(over_face, off_plane, np.sqrt(dot(closest, closest).min(axis=1)))
        near = distances <= radius
        return point[near], face[near], distances[near]

    def plumb(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Return (point, face, drop) for every face on the vertical through a point.

        The drop is negative for a face above the point.
        """
        point, face = self._tree.query(shapely.points(points[:, :2]))
        lying = np.abs(self._normals[face, 2]) > 1e-3
        point, face = point[lying], face[lying]
        corners, normals = self._triangles[face] - points[point, None], self._normals[face]
        x, y = corners[..., 0], corners[..., 1]
        turns = (x * y[:, [1, 2, 0]] - y * x[:, [1, 2, 0]]) * np.sign(normals[:, 2:])
        hit = (turns >= -1e-9).all(axis=1)
        return point[hit], face[hit], -dot(corners[hit, 0], normals[hit]) / normals[hit, 2]
