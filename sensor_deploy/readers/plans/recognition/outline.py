"""Closing an outline that leaks, and telling balconies from rooms.

A leak shows in walls that have a room on neither side. Only what gives them one is accepted,
so that no porch or terrace is taken in.
"""

from dataclasses import replace

import numpy as np
import shapely

from ....building.plan_geometry import grow, without_holes, without_slivers
from ....building.planes import polygonal, polygons_of
from ....building.plans.description import (
    DOOR,
    GUESS,
    OUTSIDE,
    THIN_WALL,
    WINDOW,
    Opening,
    Plan,
    length_of,
)
from ....stepping import Work
from .bodies import panes_among
from .segments import Ink

_WIDEST_LEAKS = (0.3, 0.9, 1.6, 2.4, 3.5, 5.5, 9.0)
_RAILING = 0.16


def closing_outline(plan: Plan, ink: Ink) -> Work[Plan]:
    """Return the plan with glazing, or else guesses, where its outline is open."""
    glazing = None
    for widest in _WIDEST_LEAKS:
        idle = plan.idle_walls
        if idle.length < 6:
            break
        yield
        glazing = _glazing(plan, idle, ink) if glazing is None else glazing
        edges = _open_edges(plan, glazing, idle, widest)
        if more := [opening for edge in edges for opening in _closures(edge, ink)]:
            plan = replace(plan, openings=(*plan.openings, *more))
    return _without_needless(plan)


def _without_needless(plan: Plan) -> Plan:
    """Drop the guesses that have ended up indoors, and the doors that lead from nowhere."""
    indoors = (plan.beside != OUTSIDE).sum(axis=1)
    # One that parts no rooms may still be plugging a hollow wall.
    kept = [
        replace(o, kind=WINDOW) if o.kind == DOOR and not sides else o
        for o, sides in zip(plan.openings, indoors, strict=True)
        if (o.kind, sides) != (GUESS, 2) and (sides or not o.plan.intersects(plan.idle_walls))
    ]
    return replace(plan, openings=tuple(kept))


def _glazing(plan: Plan, idle: shapely.Geometry, ink: Ink) -> shapely.Geometry:
    """Return the thin double lines that lead from one idle wall to another."""
    built = grow(plan.footprint, 0.1, 2)
    shapely.prepare(built)
    free = ~shapely.contains(built, shapely.linestrings(ink.segments))
    panes = polygons_of(panes_among(ink.segments[free]))
    meetings = shapely.buffer(shapely.intersection(grow(panes, 0.15), idle), 0.5, quad_segs=1)
    return shapely.union_all(panes[shapely.get_num_geometries(meetings) > 1])


def _open_edges(
    plan: Plan, glazing: shapely.Geometry, idle: shapely.Geometry, widest: float
) -> list[shapely.LineString]:
    """Return the lines that close leaks up to a width."""
    swollen = grow((plan.footprint | glazing).simplify(0.02 + widest / 100), widest / 2, 2)
    filled = without_holes(swollen)
    gained, hearts = grow(filled, -widest / 2, 2) - plan.footprint, filled - swollen
    edges, beside = [], grow(plan.footprint, 0.03, 2)
    for face in polygons_of(without_slivers(polygonal(gained), 0.5)):
        edge = face.exterior - beside
        housed, guessed = (idle & grow(face, 0.05)).length, (edge - grow(glazing, 0.1)).length
        # A room is wider than its mouth, or deeper; a recess in the facade is neither.
        is_room = housed > max(guessed * (1 if face.intersects(hearts) else 2), 1.5)
        if is_room and (
            housed > 0.25 * face.exterior.length or guessed < 0.1 * face.exterior.length
        ):
            edges += list(shapely.get_parts(shapely.line_merge(edge)))
    return edges


def _closures(edge: shapely.LineString, ink: Ink) -> list[Opening]:
    """Return windows where lines are drawn along an edge, and straight guesses between them."""
    points = shapely.get_coordinates(edge.simplify(0.08))
    segments = np.stack([points[:-1], points[1:]], axis=1)
    drawn = np.array([ink.lines_along(ends, 0.25) >= 2 for ends in segments])
    bends = np.concatenate([[True], drawn[:-1] | drawn[1:], [True]])
    corners, kinds = points[bends], np.where(drawn[bends[:-1]], WINDOW, GUESS)
    return [
        Opening(str(kind), corners[number : number + 2], THIN_WALL)
        for number, kind in enumerate(kinds)
        if length_of(corners[number : number + 2]) > 0.01
    ]


def balconies(plan: Plan) -> list[shapely.Point]:
    """Return a point in each room that has a railing round it, outside the thick outer wall."""
    faces, footprint = plan.faces, plan.footprint
    glazing = shapely.union_all([o.plan for o in plan.openings if o.kind != DOOR])
    solid, shares = footprint | grow(glazing, 2 * _RAILING), []
    for face in faces:
        near, far = (grow(face, depth, 2).exterior for depth in (0.03, _RAILING))
        railed = (far - solid).length
        shares.append((railed / near.length, (far & plan.barrier).length / far.length))
    railed, thick = np.reshape(shares, (-1, 2)).T
    is_railed = (railed > 0.3) & (thick > 0.7 * (1 - railed) - 0.05) & (thick > 0.15)
    rest = shapely.area(faces[railed < 0.1]).sum()
    return list(shapely.point_on_surface(faces[is_railed & (shapely.area(faces) < rest / 2)]))
