"""Doors from their swings, whether the wall has a gap for them or runs on unbroken."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ....arrays import Floats, dot
from ....building.plan_geometry import grow, segments_of
from ....building.planes import polygons_of
from ....building.plans.description import (
    THIN_WALL,
    Plan,
    direction_of,
    left_of,
    length_of,
    strip,
)
from ....building.plans.doorways import with_doorway
from .segments import Ink, parallels, seen_from
from .swings import Swing

Doors = Sequence[tuple[list[Floats], bool]]
"""For each door: the lines on which it may shut, and whether a leaf is drawn."""

_AT_JAMB = 0.22
_ASKEW = np.radians(12)


def chords_of(swings: Sequence[Swing]) -> Doors:
    """Return the doors. Two swings that meet in one line are one."""
    options = [[np.array([s.hinge, tip]) for tip in s.closed_tips] for s in swings]
    hinges = shapely.points(np.reshape([swing.hinge for swing in swings], (-1, 2)))
    doors, single = [], set(range(len(swings)))
    for one, other in shapely.STRtree(hinges).query(hinges, "dwithin", 3.0).T.tolist():
        if one < other and {one, other} <= single:
            for a, b in ((a, b) for a in options[one] for b in options[other]):
                if np.linalg.norm(a[1] - b[1]) < 0.25 and direction_of(a) @ direction_of(b) < -0.95:
                    doors.append(([np.array([a[0], b[0]])], True))
                    single -= {one, other}
                    break
    return doors + [
        (options[n], any(swings[n].leaves)) for n in sorted(single) if swings[n].radius > 0.5
    ]


def jambs_of(chord: Floats, walls: shapely.Geometry) -> int:
    """Return at how many ends of a chord there is wall."""
    beyond = chord + np.outer((-0.08, 0.08), direction_of(chord))
    return int(shapely.dwithin(walls, shapely.points(beyond), _AT_JAMB).sum())


def is_square(chord: Floats, walls: shapely.Geometry) -> bool:
    """Return whether a chord runs along a wall near it, or across one."""
    near = shapely.clip_by_rect(walls, *shapely.LineString(chord).buffer(1).bounds).simplify(0.03)
    edges = segments_of(shapely.get_rings(polygons_of(near)))
    edges = edges[length_of(edges) > 0.25]
    turns = np.arccos((direction_of(edges) @ direction_of(chord)).clip(-1, 1))
    return bool((np.cos(4 * turns) > np.cos(4 * _ASKEW)).any())


def mullions(doors: Doors) -> list[shapely.Polygon]:
    """Return a post between each two doors that stand side by side."""
    chords = np.reshape([options[0] for options, has_leaf in doors if has_leaf], (-1, 2, 2))
    ends, ways = chords.reshape(-1, 2), direction_of(chords).repeat(2, axis=0)
    ways[::2] *= -1
    one, other = KDTree(ends).query_pairs(0.5, output_type="ndarray").T
    in_line = (dot(ways[one], ways[other]) < -0.99) & (one // 2 != other // 2)
    in_line &= np.abs(dot(ends[other] - ends[one], left_of(ways[one]))) < 0.04
    return [
        strip(np.array([ends[a] - 0.02 * ways[a], ends[b] - 0.02 * ways[b]]), THIN_WALL)
        for a, b in zip(one[in_line], other[in_line], strict=True)
    ]


def partitions(chords: Sequence[Floats], walls: shapely.Geometry, ink: Ink) -> list[Floats]:
    """Return the single lines that carry on from doors to a wall. A door shows them to be walls."""
    found = []
    for chord in chords:
        own, width = [], float(length_of(chord))
        for end, way in zip(chord, np.outer((-1, 1), direction_of(chord)), strict=True):
            if walls.dwithin(shapely.Point(end + 0.08 * way), _AT_JAMB):
                continue
            if not (lines := _carrying_on(end, way, walls, ink)):
                break
            own += lines
        else:
            if own and width > 0.6 and walls.dwithin(shapely.multilinestrings([*own, chord]), 0.9):
                found += own
    return found


def _carrying_on(end: Floats, way: Floats, walls: shapely.Geometry, ink: Ink) -> list[Floats]:
    """Return the lines that run on from a point, one after another, as far as a wall."""
    lines: list[Floats] = []
    while len(lines) < 6 and not (lines and walls.dwithin(shapely.Point(end), 0.1)):
        near = ink.near(shapely.Point(end).buffer(0.3, quad_segs=2))
        along, aside = seen_from(np.array([end, end + way]), near)
        fits = (np.abs(aside) < 0.15 + 0.12 * np.abs(along)).all(axis=1)
        fits &= (along.max(axis=1) > 0.1) & (along.min(axis=1) > -0.35)
        if not fits.any():
            break
        longest = along[fits].max(axis=1).argmax()
        line = near[fits][longest][np.argsort(along[fits][longest])]
        lines.append(np.array([end, line[1]]) if lines else line)
        end = line[1]
    return lines


def with_ticked_doors(plan: Plan, ink: Ink) -> Plan:
    """Open each sealed room where two ticks, a door's width apart, cross a wall to another room."""
    faces = plan.faces
    for room in plan.cut_off:
        ticks = ink.near(grow(faces[room], 0.06, 2).exterior)
        ticks = ticks[length_of(ticks) < 0.35]
        pairs = parallels(ticks, 1.3)
        wide = pairs.where(
            (pairs.gap > 0.55) & (pairs.overlap > 0.8 * length_of(ticks)[pairs.base])
        )
        for one, other in zip(wide.base, wide.other, strict=True):
            chord = ticks[[one, other]].mean(axis=1)
            aside = np.array([-0.25, 0.25])[:, None, None] * left_of(direction_of(chord))
            sides = shapely.contains(faces[:, None], shapely.linestrings(chord + aside))
            if plan.walls.contains(shapely.LineString(chord)) and sides.any(axis=0).all():
                walls, door = with_doorway(plan.walls, chord)
                plan = replace(plan, walls=walls, openings=(*plan.openings, door))
                break
    return plan
