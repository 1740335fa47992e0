"""Plumb lines and sections through a mesh. None of them trusts a normal's direction."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, least_of_each
from ..plan_geometry import chains, grow, segments_of, without_holes
from ..planes import Patch, normals_and_areas
from ..rays import FaceIndex
from ..topology import components, row_ids

FOOT = 0.05
EYE = 1.7
"""Metres above the floor at which sections are taken."""
UPRIGHT = 0.5
"""A face is upright if its normal's height is below this."""
LEVEL = 0.9986
"""A face is level if its normal's height is above this: three degrees."""
TOUCHING = 0.002

_DIRECTIONS = 90


def vertex_ids(triangles: Floats, object_ids: Ints) -> Ints:
    """Number the corners, (n, 3), so that those of one object at one place share a number."""
    cells = np.round(triangles.reshape(-1, 3) * 1e4).astype(np.int64)
    return row_ids(np.column_stack([cells, np.repeat(object_ids, 3)])).reshape(-1, 3)


def joined(corners: Ints) -> Ints:
    """Label faces from 0, so that those joined through shared corners have one label."""
    local = np.unique(corners.ravel(), return_inverse=True)[1].reshape(-1, 3)
    return components(local) if len(corners) else corners[:, 0]


def extents(triangles: Floats, labels: Ints) -> tuple[Floats, Floats]:
    """Return the lowest and the highest corner of the box round each label's triangles."""
    order = np.argsort(labels, kind="stable")
    starts = 3 * np.flatnonzero(np.diff(labels[order], prepend=-1))
    points = triangles[order].reshape(-1, 3)
    return np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)


@dataclass(frozen=True, eq=False)
class Overhead:
    """The first face above each point."""

    heights: Floats
    """Infinite under the open sky."""
    faces: Ints
    """-1 under the open sky."""


class Probe:
    """Triangles in connected `parts`, ready for questions about what surrounds a point."""

    def __init__(self, triangles: Floats, corners: Ints) -> None:
        self.triangles, self.corners, self.parts = triangles, corners, joined(corners)
        normals, self.areas = normals_and_areas(triangles)
        self.flatness = np.abs(normals[:, 2])
        self.low, self.high = triangles.min(axis=1), triangles.max(axis=1)
        self._lying = np.flatnonzero((self.flatness > 0.05) & (self.areas * self.flatness > 2e-4))
        self._index = FaceIndex(triangles[self._lying])
        self._bottoms, self._tops = self.low[:, 2].copy(), self.high[:, 2].copy()

    def plumb(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Return (point, face, rise) for every face on the vertical through a point."""
        point, face, drop = self._index.plumb(points)
        return point, self._lying[face], -drop

    def overhead(self, points: Floats, part: int | None = None, *, down: bool = False) -> Overhead:
        """Return the first face above each point, or below it; of one part, if that is given."""
        point, face, rise = self.plumb(points)
        rise = -rise if down else rise
        kept = (rise > TOUCHING) & (part is None or self.parts[face] == part)
        first = np.flatnonzero(kept)[least_of_each(point[kept], rise[kept])]
        heights, faces = np.full(len(points), np.inf), np.full(len(points), -1)
        heights[point[first]], faces[point[first]] = rise[first], face[first]
        return Overhead(heights, faces)

    def near(self, patch: Patch, lowest: float, highest: float, reach: float = 0.0) -> Ints:
        """Return the faces that may lie between two heights over a patch, or `reach` beside it."""
        box = np.reshape(patch.plan.bounds, (2, 2)) + np.array([[-reach], [reach]])
        heights = patch.lift(np.array([[x, y] for x in box[:, 0] for y in box[:, 1]]))[:, 2]
        faces = np.flatnonzero(
            (self._tops >= heights.min() + lowest) & (self._bottoms <= heights.max() + highest)
        )
        meets = (self.high[faces, :2] >= box[0]) & (self.low[faces, :2] <= box[1])
        return faces[meets.all(axis=1)]

    def rises(self, patch: Patch, faces: Ints) -> Floats:
        """Return the height of each corner of the faces above a patch's plane."""
        return (self.triangles[faces] @ patch.normal - patch.offset) / patch.normal[2]

    def section(self, patch: Patch, height: float, faces: Ints) -> tuple[Floats, Ints]:
        """Return the segments, (n, 2, 2), that a plane above a patch cuts, and their faces."""
        # An odd height keeps the plane off vertices, which lie at round ones.
        rises = self.rises(patch, faces) - (height + 1.3e-4)
        above = rises > 0
        cut = above.any(axis=1) & ~above.all(axis=1)
        faces, rises, above = faces[cut], rises[cut], above[cut]
        row, start = np.nonzero(above != np.roll(above, -1, axis=1))
        end = (start + 1) % 3
        # Always going up an edge gives the two faces on it the very same point.
        lower, upper = np.where(above[row, start], [end, start], [start, end])
        a, b = self.triangles[faces[row], lower, :2], self.triangles[faces[row], upper, :2]
        share = rises[row, lower] / (rises[row, lower] - rises[row, upper])
        segments = (a + (b - a) * share[:, None]).reshape(-1, 2, 2)
        long = (segments[:, 0] != segments[:, 1]).any(axis=1)
        return segments[long], faces[long]


class Surroundings:
    """The sections above one patch, each made once."""

    def __init__(self, probe: Probe, patch: Patch) -> None:
        self.probe, self.patch = probe, patch
        self._lines: dict[float, tuple[shapely.STRtree, Floats]] = {}
        self._envelopes: dict[float, shapely.Geometry] = {}

    def lines(self, height: float) -> np.ndarray:
        """Return the section at a height."""
        return self._section(height)[0].geometries

    def envelope(self, gap: float) -> shapely.Geometry:
        """Return all that the walls enclose at eye level, once gaps of some width are shut."""
        if gap not in self._envelopes:
            walls = self.lines(EYE)
            corners = shapely.bounds(walls)
            # Posts and railings would join a porch to the house.
            walls = walls[np.hypot(*(corners[:, 2:] - corners[:, :2]).T) > 0.45]
            thick = shapely.buffer(walls, gap / 2, cap_style="square", join_style="mitre")
            envelope = grow(without_holes(shapely.union_all(thick)), -gap / 2)
            shapely.prepare(envelope)
            self._envelopes[gap] = envelope
        return self._envelopes[gap]

    def enclosure(self, xy: Floats, heights: tuple[float, ...]) -> Floats:
        """Return the share of the horizon that is shut off, at one height or another."""
        segments = np.concatenate([self._section(height)[1] for height in heights])
        return _hidden_directions(segments - xy[:, None, None]).mean(axis=1)

    def walled(self, xy: Floats, height: float, within: float) -> Bools:
        """Return whether something stands close to each point, at a height."""
        close = self._section(height)[0].query(shapely.points(xy), "dwithin", within)[0]
        return np.isin(np.arange(len(xy)), close)

    def _section(self, height: float) -> tuple[shapely.STRtree, Floats]:
        if height not in self._lines:
            reach = 100.0 if self.patch.normal[2] == 1 else 15.0
            faces = self.probe.near(self.patch, height, height + 0.001, reach)
            # Balusters and handles enclose nothing, and there may be very many.
            faces = faces[self.probe.areas[faces] > 0.002]
            lines = chains(self.probe.section(self.patch, height, faces)[0])
            lines = lines[shapely.length(lines) > 0.05]
            self._lines[height] = shapely.STRtree(lines), segments_of(shapely.simplify(lines, 0.02))
        return self._lines[height]


def _hidden_directions(segments: Floats) -> Bools:
    """Return which directions from the origin run into a segment, for each set of segments."""
    x, y = segments.astype(np.float32).transpose(3, 2, 0, 1)
    one, other = (np.arctan2(y, x) + np.pi) * (_DIRECTIONS / (2 * np.pi))
    first, last = np.minimum(one, other), np.maximum(one, other)
    wraps = last - first > _DIRECTIONS / 2
    size = 2 * _DIRECTIONS + 2
    rows = np.arange(len(segments))[:, None] * size
    opened, closed = (
        np.bincount((rows + turn.astype(int)).ravel(), minlength=size * len(segments))
        for turn in (np.where(wraps, last, first), np.where(wraps, first + _DIRECTIONS, last))
    )
    hidden = np.cumsum((opened - closed).reshape(-1, size), axis=1) > 0
    return hidden[:, :_DIRECTIONS] | hidden[:, _DIRECTIONS : 2 * _DIRECTIONS]
