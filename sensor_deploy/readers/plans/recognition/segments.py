"""Straight segments, (n, 2, 2): joined into runs, paired with parallels, and looked up."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....arrays import Bools, Floats, Ints, dot, group_indices
from ....building.plan_geometry import segments_of
from ....building.plans.description import direction_of, left_of, length_of
from ....building.topology import connected_labels
from ..drawing import Marks

NO_SEGMENTS = np.empty((0, 2, 2))

_OFF_LINE = 0.012
_WAVER = 0.022
_BREAK = 0.03
_MOST = 20_000


def lines_of(marks: Marks) -> np.ndarray:
    """Return all the lines, and the outlines of the fills."""
    drawn = [(pen, shapes) for pen, shapes in marks.items() if not pen.note]
    lines = (shapely.get_rings(shapes) if pen.filled else shapes for pen, shapes in drawn)
    return np.concatenate([np.empty(0, dtype=object), *lines])


def waver_of(marks: Marks) -> float:
    """Return the metres by which a straight line may stray."""
    return _WAVER * any(pen.traced for pen in marks)


def seen_from(base: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Return how far the ends of `other` lie along `base`, and to its left: each (n, 2)."""
    along = direction_of(base)[..., None, :]
    ends = other - base[..., :1, :]
    return dot(ends, along), dot(ends, left_of(along))


def straight_runs(lines: np.ndarray, shortest: float, waver: float = 0.0) -> Floats:
    """Return the segments of lines, with those that overlap or continue each other joined."""
    segments = segments_of(shapely.simplify(lines, 0.004)) if len(lines) else NO_SEGMENTS
    # A 3D object seen from above has the same line hundreds of times.
    segments = segments[np.sort(np.unique(segments.round(3), axis=0, return_index=True)[1])]
    lengths = length_of(segments)
    segments = segments[np.argsort(-lengths, kind="stable")[: min(_MOST, (lengths > 0.04).sum())]]
    shapes, off_line = shapely.linestrings(segments), max(_OFF_LINE, waver)
    longer, shorter = shapely.STRtree(shapes).query(shapes, "dwithin", max(_BREAK, 4 * waver))
    offsets = seen_from(segments[longer], segments[shorter])[1]
    same = (longer < shorter) & (np.abs(offsets).max(axis=1) < off_line)
    runs = [NO_SEGMENTS]
    for group in group_indices(connected_labels(len(segments), longer[same], shorter[same])):
        pieces = segments[group]
        if len(group) > 1:
            points = pieces.reshape(-1, 2)
            along = points @ direction_of(pieces[0])
            whole = points[[along.argmin(), along.argmax()]][None]
            # Small turns add up along a curve.
            if np.abs(seen_from(whole, pieces)[1]).max() < 2 * off_line:
                pieces = whole
        runs.append(pieces)
    joined = np.concatenate(runs)
    return joined[length_of(joined) >= shortest]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Segments that run side by side. Each pair is there twice, once from either."""

    base: Ints
    other: Ints
    shared: Floats
    """From where to where along the base they do, (n, 2)."""
    offsets: Floats
    """How far to its left the other is at those two places."""
    reach: Floats
    """From where to where the other runs."""

    @property
    def overlap(self) -> Floats:
        return self.shared[:, 1] - self.shared[:, 0]

    @property
    def gap(self) -> Floats:
        return np.abs(self.offsets.mean(axis=1))

    def where(self, chosen: Bools) -> "Pairs":
        """Return some of them."""
        return Pairs(*(values[chosen] for values in vars(self).values()))


def parallels(segments: Floats, widest: float) -> Pairs:
    """Return the pairs that are at most `widest` apart."""
    shapes = shapely.linestrings(segments)
    base, other = shapely.STRtree(shapes).query(shapely.buffer(shapes, widest, cap_style="flat"))
    ways = direction_of(segments)
    alike = (np.abs(dot(ways[base], ways[other])) > 0.985) & (base != other)
    base, other = base[alike], other[alike]
    along, aside = seen_from(segments[base], segments[other])
    reach = np.sort(along)
    shared = reach.clip(0, length_of(segments)[base, None])
    offsets = aside[:, :1] + (shared - along[:, :1]) * np.diff(aside) / np.diff(along)
    pairs = Pairs(base, other, shared, offsets, reach)
    even = np.abs(np.diff(offsets)[:, 0]) < 0.02 + 0.3 * pairs.gap
    return pairs.where(even & (pairs.overlap > 0.04) & (pairs.gap > 0.02) & (pairs.gap <= widest))


class Ink:
    """Everything that is drawn, to ask what lies in a gap."""

    def __init__(self, marks: Marks) -> None:
        unbroken = {pen: shapes for pen, shapes in marks.items() if not pen.dashed}
        self.segments = straight_runs(lines_of(unbroken), 0.07, waver_of(marks))
        self._index = shapely.STRtree(shapely.linestrings(self.segments))

    def near(self, shape: shapely.Geometry) -> Floats:
        """Return the segments that touch a shape."""
        return self.segments[self._index.query(shape, "intersects")]

    def lines_along(self, ends: Floats, depth: float) -> int:
        """Return how many separate lines run the length of a strip."""
        width, half = float(length_of(ends)), depth / 2 + 0.06
        along, aside = seen_from(ends, self.near(shapely.LineString(ends).buffer(half)))
        parallel = np.abs(np.diff(aside)[:, 0]) < 0.1 * np.abs(np.diff(along)[:, 0])
        spans = np.abs(np.diff(along.clip(0, width))[:, 0])[parallel]
        rows = aside[parallel].mean(axis=1)
        order = np.argsort(rows)
        totals = np.bincount(np.cumsum(np.diff(rows[order], prepend=-9) > 0.015), spans[order])
        return int((totals > 0.75 * width).sum())
