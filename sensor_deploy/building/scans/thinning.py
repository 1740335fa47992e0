"""Telling a scan from a drawn model, and thinning it out."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ..planes import normals_and_areas
from ..topology import row_ids

_SMALL_FACE = 0.25
_LEAST_FACES = 500
_LOWEST = 0.35
"""Metres of height in which the floor is looked for."""
_LEAST_FLOOR = 1.0


def is_a_scan(triangles: Floats) -> bool:
    """Return whether a model is nearly all small faces, and its floor is rough.

    A drawn model may be as finely divided, but its floor is truly flat.
    """
    if len(triangles) < _LEAST_FACES:
        return False
    normals, areas = normals_and_areas(triangles)
    if areas[areas < _SMALL_FACE].sum() < 0.7 * areas.sum():
        return False
    lying = np.flatnonzero(np.abs(normals[:, 2]) > 0.8)
    lying = lying[np.argsort(triangles[lying, 0, 2])]
    heights, sums = triangles[lying, 0, 2], np.cumsum(areas[lying])
    if not len(lying) or sums[-1] < _LEAST_FLOOR:
        return False
    start = heights[sums.searchsorted(max(_LEAST_FLOOR / 2, sums[-1] / 20))]
    floor = lying[np.abs(heights - start) < _LOWEST]
    slopes = normals[floor, :2] / normals[floor, 2:]
    kinds = row_ids(np.round(slopes * 2000).astype(np.int64))
    # The faces of one plane all slope alike, and those of a scan each their own way.
    rough = np.bincount(kinds, areas[floor])[kinds] < areas[floor].sum() / 50
    return bool(areas[floor[rough]].sum() > 0.25 * areas[floor].sum() and rough.sum() > 100)


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles that share their vertices. `origins` are the scan's faces that they stand for."""

    vertices: Floats
    faces: Ints
    origins: Ints

    @classmethod
    def of(cls, triangles: Floats) -> "Surface":
        """Take loose triangles; `merged` joins them."""
        corners = np.arange(3 * len(triangles)).reshape(-1, 3)
        return cls(triangles.reshape(-1, 3), corners, np.arange(len(triangles)))

    def merged(self, groups: Ints) -> "Surface":
        """Merge each group of vertices into their mean, and drop the faces that collapse."""
        counts = np.bincount(groups)
        vertices = np.column_stack([np.bincount(groups, axis) for axis in self.vertices.T])
        faces = np.sort(groups[self.faces], axis=1)
        whole = np.flatnonzero((faces[:, 0] < faces[:, 1]) & (faces[:, 1] < faces[:, 2]))
        kept = whole[np.unique(row_ids(faces[whole]), return_index=True)[1]]
        return Surface(vertices / counts[:, None], faces[kept], self.origins[kept])

    def cells(self, size: float) -> Ints:
        """Number the vertices by the cube of that size in which each lies."""
        cubes = np.floor((self.vertices - self.vertices.min(axis=0)) / size + 0.37).astype(np.int64)
        keys = np.ravel_multi_index(tuple(cubes.T), tuple(cubes.max(axis=0) + 1))
        return np.unique(keys, return_inverse=True)[1]

    def areas(self) -> Floats:
        """Return the area that each vertex stands for."""
        areas = normals_and_areas(self.vertices[self.faces])[1]
        shares = np.bincount(self.faces.ravel(), areas.repeat(3) / 3, len(self.vertices))
        return shares.astype(float)
