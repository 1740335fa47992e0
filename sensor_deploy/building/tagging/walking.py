"""Which indoor surfaces people walk on, and which are the tops of furniture."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work
from ..model import HEADROOM
from ..notes import Notes
from ..plan_geometry import grow, width_of, without_holes
from ..plan_sampling import along, samples_of
from ..planes import Patch, polygons_of
from .levels import Level
from .probe import EYE, FOOT, LEVEL, Surroundings
from .warnings import Note

LEAST_FLOOR = 0.9
"""Square metres: anything smaller is a stair tread or a crumb."""

_FLUSH = 0.035
_STEP = 0.23
_DEEPEST_TREAD = 0.55
_RISERS = (0.08, 0.42)
"""The lowest and the highest step of anything that is drawn as a stair."""
_NARROWEST_ROOM = 0.7
_RAMP = 0.985
"""The height of the normal of the steepest floor that needs no way up to it: ten degrees."""
_WIDEST_FURNITURE = 3.0


@dataclass(frozen=True, eq=False)
class Piece:
    """A connected flat polygon with headroom."""

    level: Level
    around: Surroundings
    plan: shapely.Polygon
    is_tread: bool = False
    """Whether it is too small to be floor, and only serves as a way up."""

    @property
    def patch(self) -> Patch:
        """The piece on its plane."""
        return replace(self.level.patch, plan=self.plan)

    @property
    def height(self) -> float:
        """The height of its middle."""
        return float(self.level.patch.lift(np.array(self.plan.centroid.coords[0]))[2])


def choosing_floor(
    pieces: list[Piece], marked: list[Piece], notes: Notes
) -> Work[tuple[list[Piece], list[list[Piece]]]]:
    """Return the pieces that are floor, and the runs of stair treads that lead from it.

    Floor is a room, a wide platform, or whatever steps lead to from those or from `marked` floor.
    """
    if not pieces:
        return [], []
    every = pieces + marked
    one, other, steps = yield from _finding_contacts(every)
    surfaces = _linked(len(every), one, other, steps <= _FLUSH)
    routes = _linked(len(every), one, other, steps <= _STEP)
    heights = np.array([piece.height for piece in every])
    areas = np.bincount(surfaces, [piece.plan.area for piece in every])[surfaces]
    lower, upper = np.where(heights[one] < heights[other], [one, other], [other, one])
    over_floor = (steps > _STEP) & (areas[lower] > areas[upper] / 2)
    raised = np.isin(surfaces, surfaces[upper[over_floor]])
    low = np.isin(surfaces, surfaces[upper[over_floor & (steps < HEADROOM)]])

    is_room = np.isin(surfaces, surfaces[len(pieces) :])
    is_big, is_platform = is_room.copy(), np.zeros_like(is_room)
    for group in group_indices(surfaces):
        first = group[0]
        if is_room[first] or areas[first] < LEAST_FLOOR:
            continue
        plan = shapely.union_all([grow(every[index].plan, 0.01) for index in group])
        width = width_of(without_holes(plan, 1.0))
        main = max((every[index] for index in group), key=lambda piece: piece.plan.area)
        is_big[group] = width >= _DEEPEST_TREAD
        if width >= _NARROWEST_ROOM and main.level.patch.normal[2] > _RAMP:
            room = _is_room(main, plan, raised[first], low[first])
            platform = width >= _WIDEST_FURNITURE and plan.area >= 12
            if platform and raised[first] and not low[first]:
                # A mezzanine has floor under it, and the top of a container has none.
                below = lower[surfaces[upper] == surfaces[first]]
                platform = sum((every[n].plan & plan).area for n in set(below)) > plan.area / 4
            if (room or platform) and not (raised[first] and _is_loft(main)):
                is_room[group], is_platform[group] = room, platform
        yield
    reached = np.isin(routes, routes[is_room])
    chosen = is_big & np.isin(routes, routes[is_room | is_platform])
    chosen &= ~np.array([piece.is_tread for piece in every])
    for note, which in (
        (Note.PLATFORMS, chosen & ~reached & raised),
        (Note.RAISED, is_big & ~chosen & (areas > 15)),
    ):
        firsts = np.unique(surfaces[which], return_index=True)[1]
        notes.add(note, count=len(firsts), area=float(areas[which][firsts].sum()))

    is_tread = np.isin(routes, routes[chosen]) & ~chosen
    is_level = np.array([piece.level.patch.normal[2] == 1 for piece in every])
    is_tread &= is_level
    runs = _linked(len(every), one, other, is_tread[one] & is_tread[other] & (steps <= _STEP))
    in_run = np.bincount(runs)[runs] > 2
    left = is_level & ~chosen & ~in_run
    flights = _linked(len(every), one, other, left[one] & left[other] & (steps <= _RISERS[1]))
    for flight in group_indices(flights):
        if _climbs_evenly(heights[flight]):
            notes.add(Note.STEPS, area=sum(every[index].plan.area for index in flight))
    return (
        [pieces[index] for index in np.flatnonzero(chosen[: len(pieces)])],
        [[every[index] for index in run] for run in group_indices(runs) if len(run) > 2],
    )


def _climbs_evenly(heights: Floats) -> bool:
    """Return whether surfaces rise by equal steps, as treads do and a seat and a desk do not."""
    rises = np.diff(np.sort(heights))
    rises = rises[rises > _RISERS[0]]
    return bool((np.abs(np.diff(rises)) < 0.02).any())


def _finding_contacts(pieces: list[Piece]) -> Work[tuple[Ints, Ints, Floats]]:
    """Return the pairs of pieces that meet in plan, and the least step between each pair."""
    plans = np.array([piece.plan for piece in pieces])
    one, other = shapely.STRtree(plans).query(plans, "dwithin", 0.12)
    one, other = one[one < other], other[one < other]
    heights = np.array([piece.height for piece in pieces])
    sloped = np.array([piece.level.patch.normal[2] < 1 for piece in pieces])
    steps = np.abs(heights[one] - heights[other])
    for pair in np.flatnonzero(sloped[one] | sloped[other]):
        a, b = pieces[one[pair]], pieces[other[pair]]
        xy = shapely.get_coordinates(a.plan.buffer(0.125, quad_segs=2) & b.plan)
        if len(xy):
            rises = (a.level.patch.lift(xy) - b.level.patch.lift(xy))[:, 2]
            # Beside a ramp's edge its plane has gone on rising.
            slack = 0.125 * sum(np.hypot(*piece.level.patch.normal[:2]) for piece in (a, b))
            steps[pair] = 0 if rises.min() < 0 < rises.max() else np.abs(rises).min() - slack
        yield
    return one, other, steps


def _linked(count: int, one: Ints, other: Ints, links: Bools) -> Ints:
    graph = sparse.coo_array((np.ones(links.sum()), (one[links], other[links])), (count, count))
    return connected_components(graph, directed=False)[1]


def _is_room(main: Piece, plan: shapely.Geometry, raised: bool, low: bool) -> bool:
    """Return whether walls bound a surface; a table's edges are a drop."""
    if low and plan.area < 3:
        return False
    edge = along(without_holes(plan).boundary, 60)
    if low:
        return bool(main.around.walled(edge, EYE, 0.15).mean() >= 0.8)
    return bool(main.around.walled(edge, FOOT, 0.15).mean() >= (0.8 if raised else 0.6))


def _is_loft(piece: Piece) -> bool:
    """Return whether a piece is the top of a ceiling, under a roof that slopes down to it."""
    probe = piece.around.probe
    deck = max(polygons_of(piece.level.patch.plan), key=lambda part: (part & piece.plan).area)
    above = probe.overhead(piece.level.patch.lift(samples_of(deck, 40)[0]))
    pitched = (above.faces >= 0) & (probe.flatness[above.faces] < LEVEL)
    return bool(pitched.mean() > 0.6 and (above.heights < HEADROOM).mean() > 0.1)
