"""Floor samples in straight rows, by which a search ranks mounts. No reported figure uses them.

A shadow meets a row in one interval, so what a sensor sees is a few runs of consecutive samples.
Work then grows with the number of rows, and not with the number of samples.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.ndimage import maximum_filter

from ..arrays import Bools, Floats, Ints, expand_ranges
from ..building.model import Region
from ..building.planes import Patch, polygons_of
from ..stepping import Work
from .regions import contains, intersect, subtract
from .targets import Target

FINE_ROWS = 7
"""About how many rows cross a small zone."""

_FINER_ALONG = 2
_MOST_FINER = 16
_SKEW = math.atan(1 / 13.6)
"""Rows that ran parallel to the walls would all err the same way."""


class Runs(NamedTuple):
    """Sorted, disjoint ranges of samples; each end is one past the last."""

    starts: Ints
    ends: Ints

    def indices(self) -> Ints:
        """Return every sample."""
        return expand_ranges(self.starts, self.ends - self.starts)

    def total(self, sums: Floats) -> float:
        """Add up values over the runs, given their `running_sums`."""
        return float(sums[self.ends].sum() - sums[self.starts].sum())

    def without(self, starts: Ints, ends: Ints) -> "Runs":
        """Remove ranges, which may overlap and come in any order."""
        # With the gaps between the runs among them, what is left lies wherever the k-th end
        # comes before the (k + 1)-th start.
        starts = np.sort(np.concatenate([starts, self.ends]))
        ends = np.sort(np.concatenate([ends, self.starts]))
        left = ends < starts
        return Runs(ends[left], starts[left])


def running_sums(values: Floats) -> Floats:
    """Return, along the last axis, the sum of the values before each index and after the last."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums


@dataclass(frozen=True, eq=False)
class Samples:
    """Sample ``firsts[row] + i`` lies at ``origins[row] + i * steps[row]``.

    Rows run a little past the floor, where samples have no area. Seeing one of those tells that
    a sensor looks over an edge.
    """

    origins: Floats
    steps: Floats
    counts: Ints
    firsts: Ints
    keys: Ints
    """Each row's patch."""
    areas: Floats
    """What each sample stands for."""

    def rows_of(self, indices: Ints) -> Ints:
        """Return the samples' rows."""
        return self.firsts.searchsorted(indices, side="right") - 1

    def points(self, indices: Ints) -> Floats:
        """Return the samples' positions."""
        rows = self.rows_of(indices)
        return self.origins[rows] + (indices - self.firsts[rows])[:, None] * self.steps[rows]

    def inside(self, region: Region) -> Bools:
        """Return which samples lie in a region."""
        rows = np.flatnonzero(np.isin(self.keys, list(region)))
        indices = expand_ranges(self.firsts[rows], self.counts[rows])
        found = np.zeros(len(self.areas), dtype=bool)
        keys = np.repeat(self.keys[rows], self.counts[rows])
        found[indices] = contains(region, keys, self.points(indices)[:, :2])
        return found


def sample_floor(targets: Sequence[Target], spacing: float, fine: Region) -> Work[Samples]:
    """Lay rows `spacing` apart over the targets' upper sides, and closer over the `fine` floor."""
    tops = [target for target in targets if target.patch.normal[2] > 0]
    tops.sort(key=lambda top: top.patch.lift(shapely.get_coordinates(top.patch.plan)[0])[2])
    parts = []
    for top in tops:
        whole = {top.key: top.patch.plan}
        for region, least_rows in ((subtract(whole, fine), 1), (intersect(whole, fine), FINE_ROWS)):
            for plan in _clusters(region[top.key], 4 * spacing) if region else ():
                own = max(min(spacing, math.sqrt(plan.area) / least_rows), spacing / _MOST_FINER)
                origins, step, areas = yield from _rows(top.patch, plan, own)
                parts += [(top.key, o, step, row) for o, row in zip(origins, areas, strict=True)]
    keys, starts, steps, rows = zip(*parts, strict=True)
    counts = np.array([len(row) for row in rows])
    # One empty sample after each row keeps its runs apart from those of the next.
    firsts = np.cumsum(counts + 1) - counts - 1
    padded = np.zeros(firsts[-1] + counts[-1] + 1)
    padded[expand_ranges(firsts, counts)] = np.concatenate(rows)
    return Samples(np.array(starts), np.array(steps), counts, firsts, np.array(keys), padded)


def _clusters(plan: shapely.Geometry, gap: float) -> list[shapely.Geometry]:
    """Split a plan where its parts lie far apart, so that no row spans the void between."""
    parts = polygons_of(plan)
    if len(parts) == 1:
        return [plan]
    reaches = shapely.buffer(shapely.convex_hull(parts), gap, quad_segs=1)
    groups = polygons_of(shapely.union_all(reaches))
    return [shapely.multipolygons(parts[shapely.intersects(group, parts)]) for group in groups]


def _rows(
    patch: Patch, plan: shapely.Geometry, spacing: float
) -> Work[tuple[Floats, Floats, list]]:
    """Return the rows' first points, their common step, and the areas of each row's samples."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(plan))
    sides = np.diff(corners[:3], axis=0)
    x, y = sides[np.linalg.norm(sides, axis=1).argmax()]
    angle = math.atan2(y, x) + _SKEW
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    axes *= [[spacing / _FINER_ALONG], [spacing]]
    # Anchored on the floor, so that even a sliver gets a sample.
    anchor = shapely.get_coordinates(plan.representative_point())[0]
    cells = (corners - anchor) @ np.linalg.inv(axes)
    low, high = np.floor(cells.min(axis=0)) - 1, np.ceil(cells.max(axis=0)) + 1
    along, across = (np.arange(a, b + 1) for a, b in zip(low, high, strict=True))
    shapely.prepare(plan)
    on_floor = np.zeros((len(across), len(along)), dtype=bool)
    for row, offset in enumerate(across):
        line = anchor + offset * axes[1] + along[:, None] * axes[0]
        on_floor[row] = shapely.intersects_xy(plan, line[:, 0], line[:, 1])
        yield
    near = maximum_filter(on_floor, size=(3, 5))
    rows = np.flatnonzero(near.any(axis=1))
    first, last = near[rows].argmax(axis=1), len(along) - near[rows, ::-1].argmax(axis=1)
    origins = patch.lift(anchor + np.column_stack([along[first], across[rows]]) @ axes)
    step = patch.lift(anchor + axes[0]) - patch.lift(anchor)
    areas = on_floor * (patch.area(plan) / max(on_floor.sum(), 1))
    return origins, step, [areas[r, a:b] for r, a, b in zip(rows, first, last, strict=True)]
