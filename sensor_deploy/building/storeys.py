"""Storeys, inferred from the heights at which the floor lies."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from .planes import normals_and_areas

_LEAST_STOREY_HEIGHT = 2.0
_LEAST_SHARE = 0.03
_LEVEL = 0.9986


@dataclass(frozen=True)
class Storey:
    """A level of the building; `elevation` is the height of its main floor."""

    name: str
    elevation: float


def infer_storeys(triangles: Floats, is_floor: Bools) -> tuple[tuple[Storey, ...], Ints]:
    """Return the storeys from the bottom up, and each triangle's storey."""
    heights = triangles[:, :, 2].mean(axis=1)
    levels, members = np.unique(np.round(heights[is_floor], 1), return_inverse=True)
    normals, weights = normals_and_areas(triangles[is_floor])
    # Ramps and stairs lie between storeys; they make one only where nothing is level.
    weights = np.where(np.abs(normals[:, 2]) > _LEVEL, weights, weights / 1000)
    areas = np.bincount(members, weights)
    elevations: list[float] = []
    for level in np.argsort(-areas, kind="stable"):
        apart = all(abs(levels[level] - other) >= _LEAST_STOREY_HEIGHT for other in elevations)
        if apart and areas[level] >= _LEAST_SHARE * areas.max():
            here = members == level
            elevations.append(float(np.average(heights[is_floor][here], weights=weights[here])))
    rounded = sorted(round(z, 4) + 0.0 for z in elevations)  # Adding zero turns -0.0 into 0.0.
    storeys = tuple(Storey(f"Storey {n + 1}", z) for n, z in enumerate(rounded))
    return storeys, storeys_at(storeys, triangles, is_floor)


def storeys_at(storeys: tuple[Storey, ...], triangles: Floats, is_floor: Bools) -> Ints:
    """Return each triangle's storey, by its height."""
    # A floor may dip below its storey's main level, but a ceiling there belongs to the one below.
    heights = triangles[:, :, 2].mean(axis=1) + np.where(is_floor, _LEAST_STOREY_HEIGHT / 4, -0.01)
    elevations = [storey.elevation for storey in storeys]
    return np.maximum(np.searchsorted(elevations, heights, side="right") - 1, 0)
