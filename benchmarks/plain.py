"""The paper's coverage method at its plainest: the union of every front face's shadow.

It is the baseline for speed and a cross-check on results. It shares no geometry code with the
package's engine, and serves omnidirectional sensors over one level floor.
"""

import numpy as np
import shapely

from sensor_deploy import Building, Role
from sensor_deploy.arrays import Floats
from sensor_deploy.building.solids import pair_into_quads
from sensor_deploy.building.topology import weld
from sensor_deploy.stepping import finish


class PlainVisibility:
    """Needs faces that are wound to face the room, so that it can cull their backs."""

    def __init__(self, building: Building) -> None:
        (patch,) = building.patches
        self._floor, self._level = patch.plan, patch.offset
        triangles = building.triangles[building.roles != Role.FLOOR]
        # The file's quads are put together again, so that it has no more faces than it had.
        self._faces = finish(pair_into_quads(*weld(triangles)))
        diagonals = self._faces[:, 2:] - self._faces[:, :2]
        self._normals = np.cross(diagonals[:, 0], diagonals[:, 1])

    def region(self, position: Floats, reach: float | None) -> shapely.Geometry:
        """Return the floor that a sensor sees."""
        height = position[2] - self._level
        faces = self._faces - position
        faces = faces[np.einsum("ij,ij->i", faces[:, 0], self._normals) < 0]
        depths = -faces[..., 2] / height
        between = (depths.max(axis=1) > 1e-6) & (depths.min(axis=1) < 1 - 1e-6)
        faces, depths = faces[between], depths[between]

        # A corner above the sensor slides down each of its two edges until it is just below.
        corners = []
        for shift in (1, -1):
            others, their_depths = np.roll(faces, shift, axis=1), np.roll(depths, shift, axis=1)
            crosses = (depths < 1e-6) & (their_depths > 1e-6)
            shares = np.where(
                crosses, (1e-6 - depths) / np.where(crosses, their_depths - depths, 1), 0
            )
            slid = faces + shares[..., None] * (others - faces)
            deepest = faces[np.arange(len(faces)), depths.argmax(axis=1), None]
            corners.append(np.where((crosses | (depths >= 1e-6))[..., None], slid, deepest))
        points = np.concatenate(corners, axis=1)
        plan = position[:2] + points[..., :2] * height / -points[..., 2:]
        shadows = shapely.convex_hull(shapely.linestrings(plan))

        seen = self._floor.difference(shapely.union_all(shadows[shapely.area(shadows) > 0]))
        if reach is None:
            return seen
        radius = np.sqrt(max(reach**2 - height**2, 0))
        return seen.intersection(shapely.Point(position[:2]).buffer(radius, quad_segs=32))
