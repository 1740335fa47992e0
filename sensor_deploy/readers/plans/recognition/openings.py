"""Which gaps are doors, which are windows, and which are neither."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....arrays import Floats, Ints
from ....building.plans.description import (
    DOOR,
    OUTSIDE,
    WINDOW,
    Opening,
    Plan,
    direction_of,
    length_of,
)
from ....building.plans.doorways import with_doorway
from .doors import is_square, jambs_of, mullions
from .evidence import Evidence
from .gaps import Gap, find_gaps
from .segments import seen_from

_NARROWEST_DOOR = 0.5
_WIDEST_DOORWAY = 2.0
_WIDEST_BY_A_CORNER = 1.25
_PANE = 3
"""Lines that a window has at least, and a threshold or lintel does not."""


@dataclass(frozen=True, eq=False)
class Fitted:
    """Walls with their openings."""

    plan: Plan
    unhung: list[Floats]
    """The chords of doors that have a leaf, and no wall at one end or both."""


def fit_openings(walls: shapely.Geometry, evidence: Evidence) -> Fitted:
    """Put doors and windows into walls."""
    doors, ink = evidence.doors, evidence.ink
    walls = shapely.union_all([walls, *mullions(doors)])
    gaps = find_gaps(walls)
    index = shapely.STRtree([gap.plan for gap in gaps])
    shapely.prepare(walls)
    openings, unhung, whole = [], [], walls
    for chords, has_leaf in doors:
        rated = [(_gap_at(c, gaps, index), jambs_of(c, whole), c) for c in chords]
        gap, jambs, chord = max(rated, key=lambda option: (option[0] is not None, option[1]))
        if gap is not None:
            openings.append(Opening(DOOR, gap.ends, gap.depth))
        elif jambs == 2 and is_square(chord, whole) and (has_leaf or _is_plain(chords, whole)):
            walls, door = with_doorway(walls, chord)
            openings.append(door)
        elif has_leaf and jambs < 2:
            unhung.append(chord)
    swings = tuple(shapely.Point(ends.mean(axis=0)) for ends in [o.ends for o in openings] + unhung)
    openings = _apart([], openings)
    if walls is not whole:  # A door may stand in a wider gap, and leave the rest of it.
        gaps = find_gaps(shapely.union_all([walls, *(door.plan for door in openings)]))
    lines = {gap: ink.lines_along(gap.ends, gap.depth) for gap in gaps}
    tried = {
        Opening(WINDOW, gap.ends, gap.depth): gap
        for gap in gaps
        if gap.width <= _widest_bare(gap) or lines[gap] >= 2 - gap.is_mutual
    }
    trial = Plan(walls, tuple(_apart(openings, list(tried))))
    beside = trial.beside
    for opening, sides in zip(trial.openings, beside, strict=True):
        if (gap := tried.get(opening)) is None:
            continue
        if kind := _kind_of(gap, lines[gap], sides):
            openings.append(Opening(kind, gap.ends, gap.depth))
    return Fitted(Plan(walls, tuple(openings), swings=swings), unhung)


def _kind_of(gap: Gap, lines: int, sides: Ints) -> str | None:
    """Return what a gap without a swing is, by the lines in it and the faces beside it."""
    is_outer = (sides == OUTSIDE).sum() == 1
    if gap.width < _NARROWEST_DOOR:
        return WINDOW if gap.is_mutual or is_outer or gap.width < 0.3 else None
    if lines >= (1 if is_outer else _PANE):
        return WINDOW if gap.is_mutual or is_outer else None
    parts = sides[0] != sides[1] or sides[0] == OUTSIDE or (gap.run > 1 and gap.is_mutual)
    return DOOR if parts and gap.width <= _widest_bare(gap) else None


def _widest_bare(gap: Gap) -> float:
    """Return how wide a gap of its kind may be, to be a doorway with nothing drawn in it."""
    if gap.is_mutual:
        return _WIDEST_DOORWAY if gap.run > 0.5 * gap.depth else 0.3
    return _WIDEST_BY_A_CORNER if gap.run > max(2 * gap.depth, 0.15) else 0.3


def _is_plain(chords: list[Floats], walls: shapely.Geometry) -> bool:
    """Return whether a bare arc can shut on one line only."""
    return sum(jambs_of(chord, walls) == 2 for chord in chords) == 1


def _gap_at(chord: Floats, gaps: list[Gap], index: shapely.STRtree) -> Gap | None:
    """Return the gap that a door shuts, and about fills."""
    width = float(length_of(chord))
    for number in np.sort(index.query(shapely.Point(chord.mean(axis=0)), "dwithin", 0.25)):
        gap = gaps[number]
        along = seen_from(gap.ends, chord)[0].clip(0, gap.width)
        in_line = abs(direction_of(gap.ends) @ direction_of(chord)) > 0.97
        if in_line and np.ptp(along) > 0.6 * width and gap.width < 1.3 * width + 0.3:
            return gap
    return None


def _apart(kept: list[Opening], more: list[Opening]) -> list[Opening]:
    """Add each opening that crosses or repeats no earlier one."""
    everything = [*kept, *more]
    cores = np.array(
        [shapely.LineString(o.ends).buffer(0.02, cap_style="flat") for o in everything]
    )
    inner = [_middle_part(opening) for opening in everything]
    index, chosen = shapely.STRtree(cores), set(range(len(kept)))
    for number in range(len(kept), len(everything)):
        if not chosen & set(index.query(inner[number], "intersects").tolist()):
            chosen.add(number)
    return [everything[number] for number in sorted(chosen)]


def _middle_part(opening: Opening) -> shapely.Geometry:
    ends = opening.ends + np.outer((0.2, -0.2), opening.ends[1] - opening.ends[0])
    return shapely.LineString(ends).buffer(opening.depth / 2 + 0.05, cap_style="flat")
