"""The 3D Voronoi cells of the sensors, clipped to a box."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import HalfspaceIntersection

from ...arrays import Floats

_SAME_SPOT = 1e-4


@dataclass(frozen=True, eq=False)
class Cell:
    """A convex cell, and the indices of the sensors whose cells touch it."""

    vertices: Floats
    neighbours: tuple[int, ...]

    def farthest_from(self, position: Floats) -> Floats:
        """Return the vertex that is farthest from a point."""
        return self.vertices[np.linalg.norm(self.vertices - position, axis=1).argmax()]


def voronoi_cells(positions: Floats, bounds: Floats) -> list[Cell]:
    """Return every sensor's cell within `bounds`, the lowest and highest corner of a box."""
    return [voronoi_cell(positions, index, bounds) for index in range(len(positions))]


def voronoi_cell(positions: Floats, index: int, bounds: Floats) -> Cell:
    """Return one sensor's cell, as the intersection of half spaces.

    Unlike a Delaunay build, that serves any number of sensors, all on one plane too. Sensors at
    one spot share a cell and are neighbours.

    >>> box = np.array([[0.0, 0, 0], [10, 4, 3]])
    >>> cell = voronoi_cell(np.array([[1.0, 2, 2], [5, 2, 2]]), 0, box)
    >>> round(float(cell.vertices[:, 0].max()), 6), cell.neighbours
    (3.0, (1,))
    """
    centre = np.asarray(positions[index], dtype=float)
    offsets = np.asarray(positions) - centre
    distances = np.linalg.norm(offsets, axis=1)
    apart = np.flatnonzero(distances > _SAME_SPOT)
    bisectors = np.column_stack([offsets[apart] / distances[apart, None], -distances[apart] / 2])
    # A sensor outside the box stretches it, since Qhull needs a point that is inside.
    room = np.maximum(np.concatenate([bounds[1] - centre, centre - bounds[0]]), 10 * _SAME_SPOT)
    sides = np.column_stack([np.concatenate([np.eye(3), -np.eye(3)]), -room])
    cut = HalfspaceIntersection(np.concatenate([bisectors, sides]), np.zeros(3))
    touching = {int(apart[i]) for facet in cut.dual_facets for i in facet if i < len(apart)}
    touching |= set(np.flatnonzero(distances <= _SAME_SPOT).tolist()) - {index}
    return Cell(cut.intersections + centre, tuple(sorted(touching)))
