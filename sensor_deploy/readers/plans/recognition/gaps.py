"""Gaps in walls: wherever the end of a wall looks at more wall."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....arrays import Floats, dot
from ....building.plan_geometry import segments_of
from ....building.planes import polygons_of
from ....building.plans.description import direction_of, left_of, length_of, strip
from .bodies import THICKEST
from .segments import seen_from

_WIDEST = 9.0
_OPPOSITE = -np.cos(np.radians(22))


@dataclass(frozen=True, eq=False)
class Gap:
    """A stretch in line with a wall."""

    ends: Floats
    depth: float
    is_mutual: bool
    """Whether a wall ends on both sides of it."""
    run: float
    """How long the wall is that leads straight up to it."""

    @property
    def width(self) -> float:
        return float(length_of(self.ends))

    @property
    def plan(self) -> shapely.Polygon:
        return strip(self.ends, self.depth)


def find_gaps(walls: shapely.Geometry) -> list[Gap]:
    """Return the gaps: those between two ends first, and narrow before wide."""
    rings = shapely.get_rings(polygons_of(shapely.orient_polygons(walls.simplify(0.012))))
    found = [end for ring in rings for end in _wall_ends(segments_of(np.array([ring])))]
    if not found:
        return []
    tips, ways, depths, runs = map(np.array, zip(*found, strict=True))
    edges = segments_of(rings)
    index, gaps = shapely.STRtree(shapely.linestrings(edges)), []
    for number, (tip, way, depth, run) in enumerate(found):
        beam = strip(np.array([tip + 0.03 * way, tip + _WIDEST * way]), max(0.7 * depth, 0.04))
        met = edges[index.query(beam, "intersects")]
        reached = _first_met(met, tip, way, max(0.35 * depth, 0.02))
        free = reached.min(initial=_WIDEST)
        # In a curved wall, a gap runs halfway between the directions of its two ends.
        opposite = np.flatnonzero(ways @ way < _OPPOSITE)
        between, offsets = way - ways[opposite], tips[opposite] - tip
        between /= np.hypot(*between.T)[:, None]
        ahead, aside = dot(offsets, between), np.abs(dot(offsets, left_of(between)))
        facing = (ahead > 0.03) & (ahead < free + 0.15)
        facing &= aside < np.maximum(depth, depths[opposite]) / 2 + 0.02 + 0.02 * ahead
        if facing.any():
            nearest = np.flatnonzero(facing)[ahead[facing].argmin()]
            other = opposite[nearest]
            surest = way if run > runs[other] else -ways[other]
            is_straight = aside[nearest] > 0.03 or ways[other] @ way < -0.99 or run < 0.3
            far = tip + ahead[nearest] * surest if is_straight else tips[other]
            if (depth, number) < (depths[other], other):
                is_alike = depths[other] < 2 * depth + 0.05
                gaps.append(Gap(np.array([tip, far]), depth, is_alike, max(run, runs[other])))
                continue
        if free < _WIDEST:
            struck = met[reached < free + 0.05]
            if free < 0.3 or np.abs(direction_of(struck) @ way).min() < 0.1:
                gaps.append(Gap(np.array([tip, tip + free * way]), depth, False, run))
    return sorted(gaps, key=lambda gap: (not gap.is_mutual, round(gap.width, 1), gap.depth))


def _first_met(edges: Floats, tip: Floats, way: Floats, half_width: float) -> Floats:
    """Return how far a beam runs before it meets each edge that crosses it."""
    along, aside = (edges - tip) @ way, (edges - tip) @ left_of(way)
    slopes = np.diff(along) / np.where(np.diff(aside) == 0, np.inf, np.diff(aside))
    return (along + (aside.clip(-half_width, half_width) - aside) * slopes).min(axis=1).clip(0.03)


def _wall_ends(edges: Floats) -> list[tuple[Floats, Floats, float, float]]:
    """Return the tip, direction, thickness and run wherever a ring turns back on itself."""
    ways, lengths, count = direction_of(edges), length_of(edges), len(edges)
    ends, taken = [], np.zeros(count, dtype=bool)
    for skipped in range(1, min(5, count - 2)):
        last = (np.arange(count) + skipped + 1) % count
        across = dot(edges[last, 0] - edges[:, 1], left_of(ways))
        turns_back = (dot(ways, ways[last]) < _OPPOSITE) & (across > 0) & (across < THICKEST + 0.1)
        for first in np.flatnonzero(turns_back):
            cap = (first + 1 + np.arange(skipped)) % count
            sides = np.array([first, last[first]])
            longer = sides[lengths[sides].argmax()]
            way = ways[longer] if longer == first else -ways[longer]
            corners = np.vstack([edges[cap, 0], edges[sides[1], 0]])
            along, aside = seen_from(np.array([corners[0], corners[0] + way]), corners)
            depth = float(aside[-1])
            is_blunt = lengths[cap].sum() < 1.5 * depth + 0.12 and lengths[sides].min() > 0.025
            if 0.02 < depth < THICKEST and is_blunt and not taken[cap].any():
                taken[cap] = True
                tip = corners[0] + way * (along.max() + along.min()) / 2 + left_of(way) * depth / 2
                tip += way * np.ptp(along) / 2 * (skipped > 1)
                ends.append((tip, way, depth, float(lengths[longer])))
    return ends
