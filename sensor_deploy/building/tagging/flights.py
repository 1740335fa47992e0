"""Straight flights of stairs, each as one sloping floor.

Coverage costs time for every floor plane, and people on a stair are seen above its nosings.
"""

from dataclasses import replace

import numpy as np
import shapely

from ..plan_geometry import grow, tidy
from ..planes import Patch

_LEAST_FLIGHT = 2.5
"""Square metres of treads."""

_STRAIGHT = 0.02
_HIGHEST_RISER = 0.3


def exposed(treads: list[Patch]) -> list[Patch]:
    """Return the treads without what the next one covers, which may be its own underside."""
    result = []
    for tread in treads:
        above = [t.plan for t in treads if 0 < t.offset - tread.offset < _HIGHEST_RISER]
        plan = tidy(tread.plan - grow(shapely.union_all(above), 1e-4))
        result += [replace(tread, plan=plan)] if plan.area else []
    return result


def slope_over(treads: list[Patch]) -> Patch | None:
    """Return the plane through the nosings of level treads, if they make a straight flight."""
    plans = np.array([tread.plan for tread in treads])
    heights = np.array([tread.offset for tread in treads])
    if len(treads) < 3 or np.ptp(heights) == 0 or shapely.area(plans).sum() < _LEAST_FLIGHT:
        return None
    centres = shapely.get_coordinates(shapely.centroid(plans))
    run, start = np.polyfit(heights, centres, 1)
    plan = shapely.geometrycollections(plans).convex_hull.simplify(_STRAIGHT)
    strays = np.abs(start + heights[:, None] * run - centres).max() > 3 * _STRAIGHT
    if strays or np.hypot(*run) < 0.7 or plan.area > 1.15 * shapely.area(plans).sum():
        return None
    normal = np.append(-run / (run @ run), 1)
    normal /= np.linalg.norm(normal)
    corners, tread = shapely.get_coordinates(plans, return_index=True)
    offset = (np.column_stack([corners, heights[tread]]) @ normal).max()
    return Patch(normal, float(offset) + 0.002, plan)
