"""The floor that is left when walls, columns and whatever else stands on it are cut away.

A section just above the floor shows closed outlines. Winding cannot tell which of them are
solid and which are rooms drawn as thin shells, so their size and their surroundings do.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import Bools, Floats, group_indices
from ...stepping import Work
from ..planes import PLANE_TOLERANCE, polygons_of
from .levels import Level
from .notes import Note, Notes
from .plans import (
    CRACK,
    along,
    chains,
    crossing,
    faces_of,
    grow,
    outline,
    rim_of,
    tidy,
    width_of,
    without_holes,
    without_slivers,
)
from .probe import HEADROOM, LEVEL, Probe, Surroundings

FOOT = 0.05
"""Metres above the floor at which the section is taken."""
EYE = 1.7

_NARROW = 0.6
"""No room is narrower than this."""
_THICK_WALL = 1.3
_WIDEST_COLUMN = 2.5
_LOWEST_GAP = 0.12
"""Floor under anything lower than this is buried; under a desk or a bed it is not."""
_SMALLEST_HOLE = 0.004
"""Square metres: a chair's legs are not worth the holes that they would make in the floor."""


@dataclass(frozen=True, eq=False)
class Standing:
    """What each face may do to the floor that it stands on."""

    cuts: Bools
    is_obstacle: Bools
    is_floor: Bools


@dataclass(frozen=True, eq=False)
class Clearing:
    """The open part of a level."""

    plan: shapely.Geometry
    lines: np.ndarray
    """Where sheets that have no thickness stand on it."""
    blocks: list[shapely.Geometry]
    """Footprints that were taken as solid, but might be rooms."""

    def note_blocks(self, floor: shapely.Geometry, notes: Notes) -> None:
        """Warn of the doubtful footprints that adjoin the floor."""
        for block in self.blocks:
            if floor.dwithin(block, CRACK):
                notes.add(Note.BLOCKS, area=block.area)


@dataclass(eq=False)
class _Outline:
    """A closed outline in the section of one part."""

    plan: shapely.Polygon
    part: int
    is_obstacle: bool
    width: float
    centre: Floats


def clearing(probe: Probe, level: Level, standing: Standing) -> Work[Clearing]:
    """Cut away everything that stands or lies on a level."""
    patch = level.patch
    faces = probe.near(patch, FOOT, FOOT + 0.001, _WIDEST_COLUMN)
    # A part that only begins near the level still has to be seen whole.
    faces = faces[standing.cuts[faces]]
    wide = probe.near(patch, FOOT, FOOT + 0.001, 100.0 if patch.normal[2] == 1 else 5.0)
    faces = wide[standing.cuts[wide] & np.isin(probe.parts[wide], probe.parts[faces])]
    segments, faces = probe.section(patch, FOOT, faces)
    outlines, lines = [], []
    for group in group_indices(probe.parts[faces]):
        lines.append(chains(segments[group]))
        part, is_obstacle = probe.parts[faces[group[0]]], standing.is_obstacle[faces[group]].all()
        outlines += [_outline(plan, part, is_obstacle) for plan in faces_of(lines[-1])]
        yield
    solids = yield from _choosing_solids(probe, level, outlines)
    taken = [solid.plan for solid in solids if solid.plan.area > _SMALLEST_HOLE / 10]
    # Growing and shrinking closes the seams between walls that only just meet.
    taken_plan = grow(shapely.union_all(grow(np.array(taken, dtype=object), 1e-4)), -1e-4)
    yield
    plan = tidy(patch.plan - taken_plan - _covers(probe, level, standing))
    plan = tidy(without_holes(plan, _SMALLEST_HOLE) & patch.plan)
    yield
    sheets = crossing(plan, np.concatenate([np.empty(0, dtype=object), *lines]))
    sheets = sheets[shapely.length(sheets) > _NARROW / 2]
    blocks = [s.plan for s in solids if s.width > _THICK_WALL + 0.3 and _is_tall(probe, level, s)]
    return Clearing(_without_cavities(plan, sheets, taken_plan), sheets, blocks)


def _outline(plan: shapely.Polygon, part: int, is_obstacle: bool) -> _Outline:
    if plan.area < np.pi / 4 * _NARROW**2:
        return _Outline(plan, part, is_obstacle, 0.0, np.zeros(2))
    circle = shapely.maximum_inscribed_circle(plan, max(0.02, plan.length / 1000))
    return _Outline(plan, part, is_obstacle, 2 * circle.length, np.array(circle.coords[0]))


def _choosing_solids(probe: Probe, level: Level, outlines: list[_Outline]) -> Work[list[_Outline]]:
    solids = [outline for outline in outlines if outline.width <= _NARROW]
    others = [outline for outline in outlines if outline.width > _NARROW]
    shells = {outline: shapely.Polygon(outline.plan.exterior) for outline in outlines}
    rooms = shapely.STRtree([shells[o] for o in others if o.width > _THICK_WALL])
    rings = [solid for solid in solids if solid.plan.interiors]
    around = Surroundings(probe, level.patch)
    shapely.prepare(level.patch.plan)
    for one in sorted(others, key=lambda outline: -shells[outline].area):
        centre = shapely.Point(one.centre)
        if any(ring.part == one.part and _in_hole(ring, centre) for ring in rings):
            continue
        rim = rim_of(one.plan, 0.03)
        point, room = rooms.query(shapely.points(rim), "within")
        # Beside a small room lie other rooms; beside a column lies the room that it stands in.
        beside = point[~shapely.contains(rooms.geometries[room], centre)]
        on_floor = shapely.contains_xy(level.patch.plan, *rim.T)
        on_floor[beside] = False
        if _is_solid(one, _lid(probe, level, one), rim[on_floor], len(rim), around):
            solids.append(one)
            rings += [one] if one.plan.interiors else []
        yield
    return solids


def _in_hole(ring: _Outline, point: shapely.Point) -> bool:
    return any(shapely.Polygon(hole).contains(point) for hole in ring.plan.interiors)


def _is_solid(one: _Outline, lid: float, on_floor: Floats, rim: int, around: Surroundings) -> bool:
    """Decide on an outline, given the points of its rim that have open floor under them."""
    closed = bool(np.isfinite(lid))
    long = one.plan.area > 3 * one.width**2
    if one.is_obstacle:
        return closed or one.width <= _WIDEST_COLUMN
    if long and (one.width <= 0.9 or (closed and one.width <= _THICK_WALL and one.plan.interiors)):
        return True
    if len(on_floor) < rim / 5:
        return False
    if lid < HEADROOM or one.width <= _THICK_WALL:
        return True
    if one.width <= _WIDEST_COLUMN:
        return closed or not long
    # A big box is a solid core if it stands indoors, and a building if it stands on open ground.
    if not closed or len(on_floor) < rim / 2.5:
        return False
    return bool(around.enclosure(on_floor[::3], (EYE,)).mean() > 0.9)


def _lid(probe: Probe, level: Level, one: _Outline) -> float:
    """Return the height at which the outline's own part closes it."""
    point = level.patch.raised(FOOT).lift(one.centre[None])
    return FOOT + float(probe.overhead(point, one.part).heights[0])


def _is_tall(probe: Probe, level: Level, solid: _Outline) -> bool:
    return not solid.is_obstacle and _lid(probe, level, solid) >= HEADROOM


def _covers(probe: Probe, level: Level, standing: Standing) -> shapely.Geometry:
    """Return the plan of finishes, rugs and plinths, and of a slab's top over its underside."""
    marked = standing.is_floor[level.faces[0]]
    faces = probe.near(level.patch, PLANE_TOLERANCE, HEADROOM if marked else _LOWEST_GAP)
    faces = faces[standing.cuts[faces] & (probe.flatness[faces] > 0.5)]
    rises = probe.rises(level.patch, faces)
    own = np.isin(probe.parts[faces], probe.parts[level.faces])
    limits = np.where(marked & standing.is_floor[faces], np.where(own, HEADROOM, 0.5), _LOWEST_GAP)
    parallel = np.ptp(rises, axis=1) < 0.01
    parallel &= (probe.flatness[faces] > LEVEL) | (level.patch.normal[2] < 1)
    faces = faces[parallel & (rises.min(axis=1) > PLANE_TOLERANCE) & (rises.max(axis=1) < limits)]
    groups = [faces[group] for group in group_indices(probe.parts[faces])]
    groups = [group for group in groups if probe.areas[group].sum() > _SMALLEST_HOLE]
    return shapely.union_all(
        [shapely.Polygon(), *(outline(probe.triangles[g, :, :2]) for g in groups)]
    )


def _without_cavities(
    plan: shapely.Geometry, sheets: np.ndarray, solids: shapely.Geometry
) -> shapely.Geometry:
    """Cut away the gaps inside walls that are made of two leaves, even where the ends are open."""
    free = plan
    if len(sheets):
        free = plan - shapely.union_all(grow(sheets, CRACK / 5))
    narrow = polygons_of(free - grow(without_slivers(free, _NARROW * 0.8), CRACK / 2))
    narrow = narrow[shapely.area(narrow) > _SMALLEST_HOLE]
    if not len(narrow):
        return plan
    leaves = shapely.multilinestrings(sheets) if len(sheets) else shapely.LineString()
    shapely.prepare([leaves, solids])
    cavities = []
    for gap in narrow:
        edge = shapely.points(along(gap.boundary))
        by_leaf = shapely.dwithin(leaves, edge, CRACK)
        if by_leaf.mean() > 0.7 or (by_leaf | shapely.dwithin(solids, edge, CRACK / 5)).all():
            cavities.append(grow(gap, CRACK / 5 + 1e-6))
        elif by_leaf.mean() > 0.35 and shapely.dwithin(plan.boundary, edge[~by_leaf], 1e-4).all():
            cavities.append(grow(gap, CRACK / 5 + 1e-6))
    return tidy(plan - shapely.union_all(cavities)) if cavities else plan
