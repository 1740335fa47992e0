"""Which indoor surfaces people walk on, and which are the tops of furniture."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work
from ..planes import Patch
from .footprints import EYE, FOOT
from .levels import Level
from .notes import Note, Notes
from .plans import along, grow, samples_of, width_of, without_holes
from .probe import HEADROOM, LEVEL, Surroundings

LEAST_FLOOR = 0.9
"""Square metres: anything smaller is a stair tread or a crumb."""

_FLUSH = 0.035
_STEP = 0.23
_RAMP = 0.985
"""The height of the normal of the steepest floor that needs no way up to it: ten degrees."""
_WIDEST_FURNITURE = 3.0


@dataclass(frozen=True, eq=False)
class Piece:
    """A connected flat polygon with headroom."""

    level: Level
    around: Surroundings
    plan: shapely.Polygon

    @property
    def patch(self) -> Patch:
        """The piece on its plane."""
        return replace(self.level.patch, plan=self.plan)

    @property
    def height(self) -> float:
        """The height of its middle."""
        return float(self.level.patch.lift(np.array(self.plan.centroid.coords[0]))[2])


def choosing_floor(pieces: list[Piece], marked: list[Piece], notes: Notes) -> Work[list[Piece]]:
    """Return the pieces that are rooms, or that steps lead to from a room or from marked floor."""
    every = pieces + marked
    if not pieces:
        return []
    one, other, steps = yield from _finding_contacts(every)
    surfaces = _linked(len(every), one, other, steps <= _FLUSH)
    routes = _linked(len(every), one, other, steps <= _STEP)
    heights = np.array([piece.height for piece in every])
    areas = np.bincount(surfaces, [piece.plan.area for piece in every])
    lower, upper = np.where(heights[one] < heights[other], [one, other], [other, one])
    over_floor = (steps > _STEP) & (areas[surfaces[lower]] > areas[surfaces[upper]] / 2)
    raised = np.isin(surfaces, surfaces[upper[over_floor]])
    low = np.isin(surfaces, surfaces[upper[over_floor & (steps < HEADROOM)]])

    is_room, is_platform, is_big = (np.zeros(len(every), dtype=bool) for _ in range(3))
    is_room[len(pieces) :] = True
    for group in group_indices(surfaces[: len(pieces)]):
        if areas[surfaces[group[0]]] < LEAST_FLOOR:
            continue
        members = [every[index] for index in group]
        plan = shapely.union_all([grow(member.plan, 0.01) for member in members])
        width = width_of(without_holes(plan, 1.0))
        main = max(members, key=lambda member: member.plan.area)
        is_big[group] = width >= 0.55 or group.size < (surfaces == surfaces[group[0]]).sum()
        if (
            width >= 0.7
            and main.level.patch.normal[2] > _RAMP
            and not _is_loft(main, raised[group[0]])
        ):
            is_room[group] = _is_room(main, plan, low[group[0]])
            is_platform[group] = width >= _WIDEST_FURNITURE and plan.area >= 12
        yield
    reached = np.isin(routes, routes[is_room])
    chosen = is_big & np.isin(routes, routes[is_room | is_platform])
    _note(areas, surfaces, chosen & ~reached & raised, Note.PLATFORMS, notes)
    _note(areas, surfaces, ~chosen & is_big & (areas[surfaces] > 15), Note.RAISED, notes)
    climbs = np.isin(surfaces, surfaces[lower[(steps > 0.1) & (steps <= _STEP)]])
    treads = (reached & ~chosen & climbs)[: len(pieces)]
    notes.add(Note.STEPS, count=len(set(surfaces[: len(pieces)][treads])))
    return [piece for piece, keep in zip(pieces, chosen, strict=False) if keep]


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


def _is_room(main: Piece, plan: shapely.Geometry, on_floor: bool) -> bool:
    """Return whether walls bound a surface; a table's edges are a drop."""
    edge = along(without_holes(plan).boundary, 60)
    if on_floor:
        return plan.area >= 3 and main.around.walled(edge, EYE, 0.15).mean() >= 0.8
    return bool(main.around.walled(edge, FOOT, 0.15).mean() >= 0.6)


def _is_loft(piece: Piece, over_floor: bool) -> bool:
    """Return whether a piece is the top of a ceiling, under a roof that slopes down to it."""
    if not over_floor:
        return False
    probe = piece.around.probe
    above = probe.overhead(piece.level.patch.lift(samples_of(piece.plan, 40)[0]))
    pitched = (above.faces >= 0) & (probe.flatness[above.faces] < LEVEL)
    return bool(pitched.mean() > 0.6 and (above.heights < HEADROOM).mean() > 0.25)


def _note(areas: Floats, surfaces: Ints, which: Bools, note: Note, notes: Notes) -> None:
    distinct = np.unique(surfaces[which])
    notes.add(note, count=len(distinct), area=float(areas[distinct].sum()))
