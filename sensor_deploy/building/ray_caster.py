"""Rays against every triangle of a building, by Embree. They are quick, and not exact."""

import numpy as np

from ..arrays import Bools, Floats
from .model import Building


class RayCaster:
    """Casts rays in single precision, so points are first moved by `local`."""

    def __init__(self, building: Building) -> None:
        from embreex import mesh_construction, rtcore_scene

        self._centre = building.bounds.mean(axis=0)
        self._scene = rtcore_scene.EmbreeScene()
        mesh_construction.TriangleMesh(self._scene, self.local(building.triangles))
        # Embree builds its index at the first ray, which should not lengthen a later step.
        self.distances(self._centre[None], np.eye(3)[:1])

    def local(self, points: Floats) -> Floats:
        """Return points relative to the building's centre."""
        return (points - self._centre).astype(np.float32)

    def clear(self, origins: Floats, offsets: Floats, shares: Floats | float = 1) -> Bools:
        """Return whether nothing lies on each segment, or on the first `shares` of it."""
        return self._scene.run(origins, offsets, dists=shares, query="OCCLUDED") < 0

    def distances(self, points: Floats, directions: Floats) -> Floats:
        """Return how far it is from points of the building to the first face along unit rays."""
        ways = directions.astype(np.float32)
        return self._scene.run(self.local(points), ways, query="DISTANCE").astype(float)
