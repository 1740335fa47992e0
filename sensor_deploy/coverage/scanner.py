"""Which floor samples a sensor sees, found a row at a time."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.spatial import ConvexHull, QhullError

from ..arrays import Floats, Ints, dot
from ..building.solids import pair_into_quads
from ..stepping import Work
from .field import Field
from .occluders import SKIN, BoxIndex, Occluders, quad_areas, shadow_planes
from .samples import Runs, Samples, running_sums
from .targets import Target

_ROUNDS = (32, 96, 192)
"""How many quads each round takes, the largest first. Those that remain are left out."""
_STEP_DOWN = 0.25
_SMALLEST_QUAD = 2e-3
_DIRECTIONS = np.array(
    [(math.cos(a), math.sin(a), z) for a in np.arange(8) * math.pi / 4 + 0.01 for z in (-3, 0, 3)]
)


class Scanner:
    """Casts the shadows of flat quads onto rows of samples."""

    def __init__(self, samples: Samples, targets: Sequence[Target], quads: Floats) -> None:
        self._samples = samples
        areas = quad_areas(quads)
        self._quads, self._sizes = quads[areas > _SMALLEST_QUAD], areas[areas > _SMALLEST_QUAD]
        self._quad_index = BoxIndex(self._quads.min(axis=1), self._quads.max(axis=1))
        ends = samples.origins + (samples.counts[:, None] - 1) * samples.steps
        self._row_index = BoxIndex(
            np.minimum(samples.origins, ends), np.maximum(samples.origins, ends)
        )
        normals = {t.key: t.patch.normal for t in targets if t.patch.normal[2] > 0}
        self._normals = np.array([normals[key] for key in samples.keys.tolist()])
        self._two_sided = np.isin(samples.keys, [t.key for t in targets if t.patch.normal[2] < 0])
        # A sample next to the floor may lie within a wall's skin, and show without any gap.
        self._off_floor = running_sums(~maximum_filter1d(samples.areas > 0, 3) * 1.0)

    def visible(self, position: Floats, reach: float, level: float, upward: bool) -> Runs:
        """Return the samples within `reach` that nothing hides.

        `level` is the height of the samples under the sensor. Lower ones are tried only if it
        sees past the edge of the floor, and ones above the sensor only if it can look `upward`.
        """
        samples = self._samples
        boxes = self._row_index.around(position, reach, -np.inf, np.inf if upward else position[2])
        facing = dot(position - samples.origins[boxes.ids], self._normals[boxes.ids]) > 0
        boxes = boxes.where(facing | self._two_sided[boxes.ids])
        lower = boxes.high[2] < level - _STEP_DOWN - position[2]
        runs = self._unhidden(position, reach, boxes.ids[~lower])
        if not lower.any() or (len(runs.starts) and not runs.total(self._off_floor)):
            return runs
        below = self._unhidden(position, reach, boxes.ids[lower])
        return Runs(*(np.sort(np.concatenate(pair)) for pair in zip(runs, below, strict=True)))

    def in_fields(self, runs: Runs, position: Floats, fields: Sequence[Field]) -> list[Runs]:
        """Return the part of the runs in each field. The fields differ in their planes alone."""
        samples = self._samples
        rows = samples.rows_of(runs.starts)
        origins, steps = samples.origins[rows] - position, samples.steps[rows]
        low, high = _in_half_spaces(np.stack([f.planes for f in fields], axis=1), origins, steps)
        if fields[0].reach < math.inf:
            near, far = _in_ball(fields[0].radius_at(-origins[:, 2]), origins, steps)
            if fields[0].falloff < math.inf:
                # On a slope the radius changes along a row, so each end is found at its own depth.
                radii = fields[0].radius_at(-origins[:, 2] - np.array([near, far]) * steps[:, 2])
                (near, _), (_, far) = _in_ball(radii, origins, steps)
            low, high = np.maximum(low, near), np.minimum(high, far)
        firsts = samples.firsts[rows]
        starts, ends = _as_samples(low, high, firsts, runs.starts - firsts, runs.ends - firsts)
        return [Runs(a[a < b], b[a < b]) for a, b in zip(starts, ends, strict=True)]

    def _unhidden(self, position: Floats, reach: float, rows: Ints) -> Runs:
        samples = self._samples
        origins, steps = samples.origins[rows] - position, samples.steps[rows]
        low, high = _in_ball(np.array(min(reach, 1e7)), origins, steps)
        starts, ends = _as_samples(low, high, samples.firsts[rows], 0, samples.counts[rows])
        runs = Runs(starts[starts < ends], ends[starts < ends])
        boxes = None
        for count in _ROUNDS:
            if not len(runs.starts):
                break
            tips = samples.points(np.concatenate([runs.starts, runs.ends - 1])) - position
            if boxes is None:
                near, far = tips.min(axis=0), tips.max(axis=0)
                heights = position[2] + min(near[2], 0) + SKIN, position[2] + max(far[2], 0)
                boxes = self._quad_index.around(position, reach, *heights)
                boxes = boxes.largest_first(self._sizes)
            elif len(boxes) * len(runs.starts) > 2000:
                boxes = boxes.before_segments(*np.split(tips, 2))
                boxes = boxes.before(tips.min(axis=0), tips.max(axis=0))
            count = count if len(boxes) > 1.5 * count else len(boxes)
            runs, boxes = self._shaded(runs, position, boxes.ids[:count]), boxes[count:]
            if not len(boxes):
                break
        return runs

    def _shaded(self, runs: Runs, position: Floats, quads: Ints) -> Runs:
        samples = self._samples
        rows = samples.rows_of(runs.starts)
        rows = rows[np.concatenate([[True], rows[1:] != rows[:-1]])]
        planes = shadow_planes(self._quads[quads] - position)
        low, high = _in_half_spaces(planes, samples.origins[rows] - position, samples.steps[rows])
        hit = np.flatnonzero(low < high)
        rows = rows[hit % len(rows)]
        starts, ends = _as_samples(
            low.take(hit), high.take(hit), samples.firsts[rows], 0, samples.counts[rows]
        )
        return runs.without(starts[starts < ends], ends[starts < ends])


def ranking_quads(occluders: Occluders) -> Work[Floats]:
    """Return the occluders as quads alone; a round solid becomes an eight-sided one."""
    vertices, faces, used = [np.empty((0, 3))], [np.empty((0, 3), dtype=int)], 0
    for solid in range(len(occluders.quads), len(occluders.sizes)):
        if occluders.sizes[solid] > 5 * _SMALLEST_QUAD:
            first = occluders.first_edges[solid]
            points = occluders.edges[first : first + occluders.edge_counts[solid]].reshape(-1, 3)
            if len(points) > 48:
                points = points[(points @ _DIRECTIONS.T).argmax(axis=0)]
            try:
                faces.append(ConvexHull(points - points[0]).simplices + used)
            except QhullError:
                continue
            vertices.append(points)
            used += len(points)
            yield
    outlines = pair_into_quads(np.concatenate(vertices), np.concatenate(faces))
    return np.concatenate([occluders.quads, outlines])


def _in_half_spaces(planes: Floats, origins: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """Return the interval of each line in each convex body; `planes` is (sides, bodies, 4)."""
    flat = planes.reshape(-1, 4).astype(np.float32)
    lines = np.ones((4, len(origins)), dtype=np.float32)
    lines[:3] = origins.T
    slopes = flat[:, :3] @ steps.T.astype(np.float32)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        crossings = -flat @ lines / slopes
    # A rising side bounds the interval from below, and a falling one from above.
    limits = np.copysign(np.float32(np.inf), slopes)
    shape = (*planes.shape[:2], len(origins))
    low = np.fmin(crossings, limits).reshape(shape).max(axis=0)
    return low, np.fmax(crossings, limits).reshape(shape).min(axis=0)


def _in_ball(radii: Floats, origins: Floats, steps: Floats) -> tuple[Floats, Floats]:
    squares = dot(steps, steps)
    middles = -dot(origins, steps) / squares
    halves = np.sqrt(np.maximum(middles**2 + (radii**2 - dot(origins, origins)) / squares, 0))
    return middles - halves, middles + halves


def _as_samples(
    low: Floats, high: Floats, firsts: Ints, least: Ints | int, most: Ints
) -> tuple[Ints, Ints]:
    """Turn intervals along rows into ranges of samples, kept between two places in each row."""
    starts = np.ceil(np.minimum(np.maximum(low, least), most)).astype(np.int32)
    ends = np.ceil(np.minimum(np.maximum(high, least), most)).astype(np.int32)
    return starts + firsts, ends + firsts
