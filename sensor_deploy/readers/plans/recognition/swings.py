"""Door swings: an arc, and mostly a leaf from its centre to one end. Any unit will do."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....arrays import Floats, dot, group_indices
from ....building.plan_geometry import segments_of
from ....building.plans.description import direction_of, left_of, length_of
from ..drawing import Marks
from .segments import lines_of

LEAF_WIDTHS = (0.38, 1.5)

_CORNER = np.radians(42)
_UNEVEN = 3.5


@dataclass(frozen=True, eq=False)
class Swing:
    """An arc about a hinge."""

    hinge: Floats
    radius: float
    arc: Floats
    sweep: float
    """In degrees."""
    leaves: tuple[bool, bool]
    """Whether a leaf is drawn to the arc's first point, and to its last."""

    @property
    def closed_tips(self) -> list[Floats]:
        """Where the leaf may end when the door is shut."""
        tips = [tip for tip, leaf in zip(self.arc[[0, -1]], self.leaves, strict=True) if not leaf]
        if self.sweep > 160:
            tips.append(self.arc[len(self.arc) // 2])
        elif len(tips) == 1 and 55 < self.sweep < 85:  # Something may hide the end of the arc.
            square = left_of(self.arc[0 if self.leaves[0] else -1] - self.hinge)
            tips.insert(0, self.hinge + square * np.sign(square @ (tips[0] - self.hinge)))
        return tips or list(self.arc[[0, -1]])

    @property
    def symbol(self) -> shapely.Geometry:
        """The sector that the leaf sweeps. What lies wholly in it is no wall."""
        sector = shapely.multipoints([self.hinge, *self.arc]).convex_hull
        return sector.buffer(0.09 * self.radius, quad_segs=2)


def find_swings(marks: Marks, radii: tuple[float, float] = (0, 1e15)) -> list[Swing]:
    """Return the arcs that could be a door's, with a radius between two values."""
    lines = [shapely.multilinestrings(lines_of({pen: shapes})) for pen, shapes in marks.items()]
    if not lines:
        return []
    joined = shapely.get_parts(shapely.line_merge(lines))
    segments = segments_of(lines_of(marks))
    segments = segments[length_of(segments) > radii[0] / 4]  # The rest can be no leaf.
    index, swings = shapely.STRtree(shapely.linestrings(segments)), {}
    for centre, bend, arc in _arcs(joined, (radii[0] / 2, radii[1] * 2)):
        tips = arc[[0, -1]]
        near = segments[index.query(shapely.multipoints(tips), "dwithin", 0.2 * bend)]
        hinge, leaves = _hinge(centre, bend, tips, np.concatenate([near, near[:, ::-1]]))
        rays = arc - hinge
        radius = float(np.linalg.norm(tips - hinge, axis=1).mean())
        turns = np.arctan2(dot(left_of(rays[:-1]), rays[1:]), dot(rays[:-1], rays[1:]))
        sweep = abs(float(np.degrees(turns.sum())))
        if radii[0] <= radius <= radii[1] and (
            6 < sweep < 190 if any(leaves) else 60 < sweep < 115
        ):
            key = (*(arc.mean(axis=0) / radius * 8).round(), round(4 * np.log(radius)))
            swings[key] = Swing(hinge, radius, arc, sweep, leaves)
    return list(swings.values())


def _hinge(
    centre: Floats, radius: float, tips: Floats, segments: Floats
) -> tuple[Floats, tuple[bool, bool]]:
    """Return the hinge, and which tips have a leaf. An arc drawn by eye is off centre."""
    lengths = length_of(segments)[:, None]
    misses = np.linalg.norm(segments[:, 1, None] - tips, axis=2) / lengths.clip(1e-12)
    reaches = np.linalg.norm(segments[:, 0, None] - tips, axis=2) / lengths.clip(1e-12)
    astray = np.linalg.norm(segments[:, 0] - centre, axis=1) / radius
    ways, opening = direction_of(segments), length_of(tips) / lengths[:, 0].clip(1e-12)
    # The curve of a door that is only ajar says little of where its hinge is.
    is_ajar = (opening > 0.12) & (opening < 0.6) & (np.abs(ways @ direction_of(tips)) < 0.35)
    is_ajar &= ways @ (tips.mean(axis=0) - centre) > 0
    fits = (misses.min(axis=1) < 0.2) & (np.abs(reaches - 1).max(axis=1) < 0.2)
    fits &= (astray < 0.55) | (is_ajar & (radius > 0.3 * lengths[:, 0]))
    if not fits.any():
        return centre, (False, False)
    ends, best = misses[fits].argmin(axis=1), astray[fits].argmin()
    return centre if astray[fits][best] < 0.1 else segments[fits][best, 0], (0 in ends, 1 in ends)


def _arcs(lines: np.ndarray, radii: tuple[float, float]) -> list[tuple[Floats, float, Floats]]:
    """Return the centre, radius and points of each stretch of line that turns evenly."""
    segments = segments_of(lines[shapely.get_num_points(lines) > 3])
    segments = segments[length_of(segments) > 0]
    if len(segments) < 3:
        return []
    ways, lengths = direction_of(segments), length_of(segments)
    turns = np.arctan2(dot(left_of(ways[:-1]), ways[1:]), dot(ways[:-1], ways[1:]))
    ratios = lengths[1:] / lengths[:-1]
    smooth = (segments[1:, 0] == segments[:-1, 1]).all(axis=1) & (np.abs(turns) < _CORNER)
    smooth &= (ratios < _UNEVEN) & (ratios > 1 / _UNEVEN) & (np.abs(turns) > 1e-3)
    stretches = np.cumsum(np.append(0, ~smooth))
    bend = np.abs(np.bincount(stretches, np.append(0, turns * smooth)))
    size, counts = np.bincount(stretches, lengths), np.bincount(stretches)
    likely = (counts >= 3) & (bend > 0.05) & (bend < 3.4)
    likely &= (size > 0.7 * radii[0] * bend) & (size < 2 * radii[1] * bend)
    chosen, arcs = np.flatnonzero(likely[stretches]), []
    for group in group_indices(stretches[chosen]):
        own = segments[chosen[group]]
        points = np.vstack([own[:, 0], own[-1, 1]])
        local = points - points[0]
        terms = np.column_stack([2 * local, np.ones(len(local))])
        centre = np.linalg.lstsq(terms, dot(local, local), rcond=None)[0][:2]
        distances = np.linalg.norm(local - centre, axis=1)
        radius = float(distances.mean())
        is_round = np.ptp(distances) < 0.07 * radius and length_of(own).max() < 0.75 * radius
        if is_round and radii[0] <= radius <= radii[1]:
            arcs.append((centre + points[0], radius, points))
    return arcs
