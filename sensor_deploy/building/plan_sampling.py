"""Points spread evenly over plan polygons and along lines, with no seed."""

import numpy as np
import shapely

from ..arrays import Floats
from .plan_geometry import grow
from .planes import triangulate


def along(lines: shapely.Geometry, count: int = 24) -> Floats:
    """Return points spread evenly along lines."""
    spots = shapely.line_interpolate_point(lines, (np.arange(count) + 0.5) / count, normalized=True)
    return shapely.get_coordinates(spots)


def rim_of(plan: shapely.Geometry, distance: float, count: int = 24) -> Floats:
    """Return points spread round a plan, `distance` outside it."""
    return along(grow(plan, distance).boundary, count)


def scatter(triangles: Floats, picks: np.ndarray) -> Floats:
    """Return a point in each picked triangle; repeated picks spread evenly over it."""
    # The plastic number's sequence fills a square evenly at any length, and needs no seed.
    u, v = ((0.3 + np.arange(len(picks))[:, None] * [0.7548776662, 0.5698402910]) % 1).T
    folded = u + v > 1
    u, v = np.where(folded, 1 - u, u), np.where(folded, 1 - v, v)
    weights = 0.01 + 0.97 * np.column_stack([u, v, 1 - u - v])
    return np.einsum("ni,nij->nj", weights, triangles[picks])


def by_area(areas: Floats, count: int) -> np.ndarray:
    """Pick `count` indices, each about as often as its share of the area."""
    ends = np.cumsum(areas)
    return np.searchsorted(ends, (np.arange(count) + 0.5) / count * ends[-1])


def samples_of(plan: shapely.Geometry, count: int) -> tuple[Floats, Floats]:
    """Return points spread by area over a plan, and a point in each of its nooks."""
    triangles = triangulate(plan)
    areas = shapely.area(shapely.polygons(triangles))
    return scatter(triangles, by_area(areas, count)), triangles[areas > 0.02].mean(axis=1)
