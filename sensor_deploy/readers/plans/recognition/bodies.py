"""The walls that some pens would make, if they were the pens of walls."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....arrays import Bools, Floats
from ....building.plan_geometry import closed, grow, tidy, without_slivers
from ....building.planes import polygonal, polygons_of
from ....building.plans.description import THIN_WALL, direction_of, left_of, length_of
from ....building.topology import connected_labels
from ..drawing import Marks
from .clutter import are_long, sifted
from .evidence import Evidence
from .segments import Pairs, parallels, straight_runs, waver_of

SOLID, HOLLOW, SINGLE = "solid", "hollow", "single"
THICKEST = 0.9

_USUAL = 0.32
"""Lines farther apart than this are a wall only if many are that far apart."""
_THICK_STROKE = 0.058
_SHORTEST = 0.06
_BUSY = 2500
"""Traced segments from which single lines cannot be told from furniture."""
_LEAF = 0.046


@dataclass(frozen=True, eq=False)
class Body:
    """Would-be walls, and how they are drawn."""

    plan: shapely.Geometry
    style: str
    purity: float
    """The share of the pens' ink that the walls explain."""


def bodies_of(marks: Marks, evidence: Evidence) -> list[Body]:
    """Return the ways to read some pens as walls."""
    shapes, waver = np.concatenate(list(marks.values())), waver_of(marks)
    jambs, symbols = evidence.jambs, evidence.symbols
    if any(pen.filled for pen in marks):
        return [_filled(np.delete(shapes, symbols.query(shapes, "within")[0]), waver, jambs)]
    width = min(pen.width for pen in marks)
    segments = straight_runs(shapes, _SHORTEST + 2 * waver, waver)
    segments = np.delete(segments, symbols.query(shapely.linestrings(segments), "within")[0], 0)
    ink = max(float(length_of(segments).sum()), 0.5 * shapely.length(shapes).sum())
    segments = _without_treads(segments)
    long, lengths = are_long(segments), length_of(segments)
    if not long.any():
        return []
    is_thick = width >= _THICK_STROKE and not waver
    pairs = _without_crowds(segments, _wall_pairs(segments, long))
    pairs = pairs.where(pairs.gap <= (_USUAL if is_thick else THICKEST))
    paired = np.minimum(np.bincount(pairs.base, pairs.overlap, len(segments)), lengths)
    share = paired[long].sum() / lengths[long].sum()
    half = max(width / 2, 0.0005)
    strips = _union(grow(_between(segments, pairs), half))
    long_strips = _union(grow(_between(segments, _long_pairs(pairs, long)), half))
    bodies = []
    if share > 0.2:
        walls = sifted(closed(strips, 0.2), closed(long_strips, 0.3), 2.0, jambs)
        bodies.append(Body(walls, HOLLOW, _explained(segments, walls) / ink))
    if (share < 0.55 and not (waver and len(segments) > _BUSY)) or is_thick:
        thickness = width if is_thick else THIN_WALL
        lines, long_lines = stroked(segments, thickness), stroked(segments[long], thickness)
        thin = _union(_between(segments, pairs.where(pairs.gap <= _USUAL)))
        walls = sifted(closed(lines | thin, 0.12), long_lines, 2.0, jambs)
        style = SOLID if is_thick and share < 0.3 else SINGLE
        bodies.append(Body(walls, style, _explained(segments, walls) / ink))
    return bodies


def _explained(segments: Floats, walls: shapely.Geometry) -> float:
    shapely.prepare(walls)
    points = shapely.points(segments.mean(axis=1))
    return float(length_of(segments)[shapely.dwithin(walls, points, 0.02)].sum())


def stroked(segments: Floats, width: float) -> shapely.Geometry:
    """Return walls of one thickness along segments. They run on only where they meet another."""
    ends, index = (
        shapely.points(segments.reshape(-1, 2)),
        shapely.STRtree(shapely.linestrings(segments)),
    )
    meets = np.bincount(index.query(ends, "dwithin", width)[0], minlength=len(ends)) > 1
    overshoot = meets.reshape(-1, 2, 1) * np.array([[-width / 2], [width / 2]])
    lines = shapely.linestrings(segments + overshoot * direction_of(segments)[:, None])
    return _union(shapely.buffer(lines, width / 2, cap_style="flat"))


def panes_among(segments: Floats) -> shapely.Geometry:
    """Return the strips between lines that are as near each other as those of glazing."""
    pairs = parallels(segments, 0.16)
    strips = _between(segments, pairs.where(pairs.overlap > 0.3))
    return _union(grow(strips, 0.04, 2))


def _filled(shapes: np.ndarray, waver: float, jambs: np.ndarray) -> Body:
    whole = closed(_union(shapes), 0.03)
    narrow = polygonal(whole - _broad(whole, 1.4))
    narrow = tidy(narrow) if waver else without_slivers(narrow, _LEAF)
    segments = straight_runs(shapely.get_rings(polygons_of(narrow)), 0.1, waver)
    long = are_long(segments)
    strips = _between(segments, _long_pairs(parallels(segments, 1.4), long))
    shapely.prepare(narrow)
    strips = strips[shapely.contains(narrow, shapely.centroid(strips))]
    strips = strips[shapely.area(shapely.intersection(strips, narrow)) > 0.7 * shapely.area(strips)]
    walls = sifted(closed(narrow, 0.12), closed(_union(strips), 0.3), 1.2, jambs, piers=True)
    return Body(walls, SOLID, min(walls.area / max(whole.area, 1e-9), 1))


def _long_pairs(pairs: Pairs, long: Bools) -> Pairs:
    both, either = long[pairs.base] & long[pairs.other], long[pairs.base] | long[pairs.other]
    return pairs.where((both & (pairs.overlap > 0.15)) | (either & (pairs.overlap > 0.6)))


def _without_treads(segments: Floats) -> Floats:
    """Drop rows of evenly spaced lines that are alike: stairs, tiles and decking."""
    lengths, pairs = length_of(segments), parallels(segments, 0.62)
    alike = pairs.overlap > 0.7 * np.maximum(lengths[pairs.base], lengths[pairs.other])
    pairs = pairs.where(alike & (pairs.overlap > 0.45))
    nearest, neighbours = np.full((len(segments), 2), np.inf), np.full((len(segments), 2), -1)
    order = np.argsort(-pairs.gap)
    place = pairs.base[order], (pairs.offsets[order, 0] > 0).astype(int)
    nearest[place], neighbours[place] = pairs.gap[order], pairs.other[order]
    inner = np.flatnonzero(np.isfinite(nearest).all(axis=1))
    inner = inner[np.ptp(nearest[inner], axis=1) < 0.2 * nearest[inner, 0]]
    rows = connected_labels(len(segments), inner.repeat(2), neighbours[inner].ravel())
    depth = np.bincount(rows[inner], nearest[inner, 0], len(segments))
    return segments[(np.bincount(rows)[rows] < 5) | (depth[rows] < 0.45)]


def _wall_pairs(segments: Floats, long: Bools) -> Pairs:
    pairs = parallels(segments, THICKEST)
    pairs = pairs.where(
        pairs.overlap > np.where(long[pairs.base] | long[pairs.other], 0.3, 0.45) * pairs.gap
    )
    # A face that has a nearer partner is no face of a thick wall, but stands beside a counter.
    thin = pairs.where(pairs.gap <= _USUAL)
    taken = np.bincount(thin.base, thin.overlap, len(segments)) > 0.6 * length_of(segments)
    free = ~taken[pairs.base] & ~taken[pairs.other] & (pairs.gap > _USUAL)
    bins = (pairs.gap / 0.06).astype(int)
    totals = np.convolve(np.bincount(bins, pairs.overlap * free, 20), np.ones(3), "same")
    # A thick wall has ends or corners; the lines of dimensions and grids run on past them.
    free &= np.abs(pairs.reach - pairs.shared).min(axis=1) < 1.5 * pairs.gap
    common = totals[bins] > 0.15 * thin.overlap.sum()
    return pairs.where((pairs.gap <= _USUAL) | (free & common))


def _without_crowds(segments: Floats, pairs: Pairs) -> Pairs:
    """Drop the pairs that add up to something broader than any wall, as broken stairs do."""
    crowd = grow(_broad(closed(_union(_between(segments, pairs)), 0.2), 0.93), 0.1)
    if crowd.is_empty:
        return pairs
    inside = shapely.length(shapely.intersection(shapely.linestrings(segments), crowd))
    is_in = inside > 0.7 * length_of(segments)
    return pairs.where(~(is_in[pairs.base] | is_in[pairs.other]))


def _broad(plan: shapely.Geometry, width: float) -> shapely.Geometry:
    return grow(grow(plan, -width / 2, 3), width / 2 + 0.02, 3)


def _between(segments: Floats, pairs: Pairs) -> np.ndarray:
    pairs = pairs.where(pairs.base < pairs.other)
    base = segments[pairs.base]
    ends = np.column_stack([np.zeros(len(base)), length_of(base)])
    farthest = np.column_stack(
        [np.minimum(pairs.reach[:, 0], 0), np.maximum(pairs.reach[:, 1], ends[:, 1])]
    )
    # At a corner the outer face runs on, by the thickness of the wall that it meets.
    is_corner = np.abs(farthest - pairs.shared) < np.maximum(1.6 * pairs.gap, _USUAL)[:, None]
    along = direction_of(base)[:, None]
    near = base[:, :1] + np.where(is_corner, farthest, pairs.shared)[..., None] * along
    far = near + pairs.offsets[..., None] * left_of(along)
    strips = shapely.polygons(np.concatenate([near, far[:, ::-1]], axis=1))
    return strips[shapely.is_valid(strips)]


def _union(shapes: np.ndarray) -> shapely.Geometry:
    try:
        return shapely.union_all(shapes)
    except shapely.errors.GEOSException:
        # Heaps of lines that all but coincide defeat floating point. A grid is slower, and sure.
        return shapely.union_all(shapes, grid_size=1e-6)
