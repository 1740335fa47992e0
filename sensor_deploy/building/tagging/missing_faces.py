"""Floors and ceilings that a model leaves out, made from its spaces or at the feet of its walls."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import UP, Floats, Ints, group_indices
from ...stepping import Work
from ..model import HEADROOM
from ..notes import Notes
from ..plan_geometry import EMPTY, grow, tidy, united
from ..plan_sampling import samples_of
from ..planes import Patch, polygons_of, triangulate
from .indoors import WIDEST_GAP
from .names import Hint
from .probe import UPRIGHT, Probe, Surroundings, vertex_ids
from .spaces import Volume
from .warnings import Note

_SLAB_REACH = 0.45
"""Metres by which a slab's top may miss the bottom of its space."""
_THICKEST_WALL = 0.5
_LEAST_ROOM = 4.0
_STRUCTURAL = (Hint.NONE, Hint.FLOOR, Hint.CEILING, Hint.STRUCTURE, Hint.WALL)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A level surface to add. `origin` is the face of the mesh that it is counted with."""

    plan: shapely.Geometry
    height: float
    hint: Hint
    origin: int

    @property
    def triangles(self) -> Floats:
        """Its faces."""
        return Patch(UP, self.height, self.plan).lift(triangulate(self.plan))


def finding_missing(
    probe: Probe, hints: Ints, origins: Ints, volumes: list[Volume], notes: Notes
) -> Work[list[Sheet]]:
    """Return what the spaces lack; without spaces, a floor for walls that stand on nothing."""
    if volumes:
        return (yield from _from_spaces(probe, hints, volumes, notes))
    return (yield from _at_the_feet(probe, hints, origins, notes))


def with_sheets(probe: Probe, sheets: list[Sheet]) -> tuple[Probe, Ints]:
    """Return a probe with the sheets' faces at its end, and the sheet of each of those."""
    parts = [sheet.triangles for sheet in sheets]
    added, owners = np.concatenate(parts), np.arange(len(parts)).repeat([len(p) for p in parts])
    corners = vertex_ids(added, owners) + probe.corners.max(initial=-1) + 1
    whole = Probe(
        np.concatenate([probe.triangles, added]), np.concatenate([probe.corners, corners])
    )
    return whole, owners


def _from_spaces(
    probe: Probe, hints: Ints, volumes: list[Volume], notes: Notes
) -> Work[list[Sheet]]:
    rooms = [v for v in volumes if v.plan.area > 0.5 and v.top - v.bottom > HEADROOM]
    sheets, slabs = [], []
    for room in rooms:
        yield
        xy = samples_of(room.plan, 16)[0]
        point, face, rise = probe.plumb(np.column_stack([xy, np.full(len(xy), room.bottom)]))
        structural = np.isin(hints[face], _STRUCTURAL)
        slabs.append(len(set(point[structural & (np.abs(rise) < _SLAB_REACH)])) / len(xy))
        # A hall may be higher than its space, but no higher than the next space over it.
        inner = grow(room.plan, -0.2)
        over = (
            v.bottom
            for v in rooms
            if v.bottom > room.bottom + HEADROOM and v.plan.intersects(inner)
        )
        within = (rise > HEADROOM) & (rise < min(over, default=np.inf) - room.bottom + 0.01)
        if len(set(point[structural & within])) < len(xy) / 4 and (
            slabs[-1] < 0.25 or _is_between_walls(probe, room)
        ):
            sheets.append(Sheet(room.plan, room.top - 0.01, Hint.CEILING, room.face))
            notes.add(Note.SPACE_CEILINGS, area=room.plan.area)
    for group in group_indices(np.round([room.bottom * 50 for room in rooms]).astype(int)):
        lacking = [rooms[index] for index in group if slabs[index] < 0.25]
        if sum(r.plan.area for r in lacking) < sum(rooms[index].plan.area for index in group) / 2:
            # Among rooms that have slabs, one without is a void, if it has anything under it.
            lacking = [r for r in lacking if not _is_over_something(probe, r)]
        else:
            # Where slabs are missing, what seems a piece of one is the top of a wall below.
            lacking = [rooms[index] for index in group if slabs[index] < 0.75]
        if lacking:
            plans = united([room.plan for room in lacking])
            # It runs on under the walls, or every doorway would be a hole.
            joined = tidy(grow(grow(plans, _THICKEST_WALL / 2), -_THICKEST_WALL / 2))
            sheets.append(Sheet(joined, lacking[0].bottom, Hint.FLOOR, lacking[0].face))
            notes.add(Note.SPACE_FLOORS, count=len(lacking), area=plans.area)
            yield
    return sheets


def _is_between_walls(probe: Probe, room: Volume) -> bool:
    """Tell a room whose roof is in another model from a roof terrace, with its low parapet."""
    head = room.bottom + HEADROOM
    tall = (probe.flatness < UPRIGHT) & (probe.low[:, 2] < head) & (probe.high[:, 2] > head)
    walled = (
        shapely.multipoints(probe.triangles[tall, :, :2].reshape(-1, 2)).convex_hull
        if tall.any()
        else EMPTY
    )
    return bool((walled & room.plan).area > 0.8 * room.plan.area)


def _is_over_something(probe: Probe, room: Volume) -> bool:
    xy = samples_of(room.plan, 8)[0]
    points = np.column_stack([xy, np.full(len(xy), room.bottom)])
    return bool(np.isfinite(probe.overhead(points, down=True).heights).mean() > 0.5)


def _at_the_feet(probe: Probe, hints: Ints, origins: Ints, notes: Notes) -> Work[list[Sheet]]:
    walls = np.flatnonzero((probe.flatness < UPRIGHT) & np.isin(hints, _STRUCTURAL))
    if not len(walls):
        return []
    # The lowest twentieth of the walls may be a step or a post that is sunk into the ground.
    walls = walls[np.argsort(probe.low[walls, 2], kind="stable")]
    foot = walls[np.searchsorted(np.cumsum(probe.areas[walls]), probe.areas[walls].sum() / 20)]
    height = float(probe.low[foot, 2])
    site = shapely.box(*probe.low[:, :2].min(axis=0), *probe.high[:, :2].max(axis=0))
    if _supported(probe, site, height) > 0.9:
        return []
    yield
    sheets = []
    for plan in polygons_of(Surroundings(probe, Patch(UP, height, site)).envelope(WIDEST_GAP)):
        inner = grow(plan, -_THICKEST_WALL)
        if plan.area >= _LEAST_ROOM and inner.area and _supported(probe, inner, height) < 0.2:
            sheets.append(Sheet(plan, height, Hint.STRUCTURE, int(origins[foot])))
            notes.add(Note.LAID_FLOOR, area=plan.area)
        yield
    return sheets


def _supported(probe: Probe, plan: shapely.Geometry, height: float) -> float:
    """Return the share of a plan that has a face at about a height, or anywhere under it."""
    if not plan.area:
        return 1.0
    xy = samples_of(plan, 60)[0]
    point, _, rise = probe.plumb(np.column_stack([xy, np.full(len(xy), height)]))
    # Faces a little higher are furniture, unless they are all over: then this is a crawl space.
    if len(set(point[rise < HEADROOM])) > 0.8 * len(xy):
        return 1.0
    return len(set(point[rise < _SLAB_REACH])) / len(xy)
