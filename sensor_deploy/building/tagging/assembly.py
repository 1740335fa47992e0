"""The triangles of the finished building: the floor laid anew, and all else with its role."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, group_indices
from ...stepping import Work
from ..model import Role
from ..plan_geometry import EMPTY, grow, outline, tidy
from ..planes import triangulate
from .floors import Floor
from .names import Hint
from .probe import UPRIGHT, Probe, joined
from .spaces import Volume, divide
from .structure import facing_rooms, finding_obstacles

_THICKEST_WALL = 0.7
_UNCHANGED = 1e-4
"""Square metres by which a cut may differ from the faces as drawn, and still leave them alone."""


@dataclass(frozen=True, eq=False)
class Faces:
    """Triangles with their roles; `origins` are the probe's faces that they come from."""

    triangles: Floats
    roles: Ints
    mountable: Bools
    space_ids: Ints
    origins: Ints

    @classmethod
    def join(cls, parts: list["Faces"]) -> "Faces":
        """Put sets of faces one after another."""
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def only(self, kept: Bools) -> "Faces":
        """Return some of the faces."""
        return Faces(*(values[kept] for values in vars(self).values()))


def assembling(
    probe: Probe,
    hints: Ints,
    tagged: Bools,
    settled: Bools,
    floors: list[Floor],
    volumes: list[Volume],
) -> Work[tuple[Faces, Bools]]:
    """Give every face its role. Faces that are `tagged` by hand keep theirs to the letter.

    Also returns which of the probe's faces gave way to new floor.
    """
    laid, relaid = [], np.zeros(len(hints), dtype=bool)
    for floor in floors:
        if floor.floats:
            laid += _laid(probe, floor, floor.level.faces, volumes)
            continue
        for faces in _to_relay(probe, floor, hints, settled, bool(volumes)):
            laid += _laid(probe, floor, faces, volumes)
            relaid[faces] = True
            yield

    roles = np.where(probe.flatness < UPRIGHT, Role.WALL, Role.CEILING)
    stated = tagged | np.isin(hints, (Hint.FLOOR, Hint.CEILING, Hint.OBSTACLE))
    roles[stated] = hints[stated]
    roles[(hints == Hint.STAIR) & ~relaid] = Role.OBSTACLE
    unknown = np.flatnonzero((hints == Hint.NONE) & ~relaid)
    roles[unknown[(yield from finding_obstacles(probe, unknown, floors))]] = Role.OBSTACLE
    # The sides and the underside of a slab are no furniture, however low it lies.
    slabs = _slabs(probe, relaid) & (hints == Hint.NONE)
    roles[slabs] = np.where(probe.flatness[slabs] < UPRIGHT, Role.WALL, Role.CEILING)

    yield
    # With no roof over it, the top of a wall is no ceiling.
    copings = _copings(probe, (roles == Role.CEILING) & ~stated & ~relaid & ~slabs, floors)
    roles[copings] = Role.WALL
    yield

    carries = np.isin(roles, (Role.WALL, Role.CEILING)) & ~np.isin(hints, (Hint.WINDOW, Hint.DOOR))
    carries[copings] = False
    every = np.arange(len(roles))
    drawn = Faces(probe.triangles, roles, carries, np.full(len(roles), -1), every)
    # Floor that was found stays for now as a ceiling: one sheet may part two storeys.
    kept = ~(relaid & (hints == Hint.FLOOR))
    whole = Faces.join([drawn.only(kept), *laid])
    asked = np.flatnonzero((carries & ~stated & ((hints != Hint.WALL) | relaid))[kept])
    mountable = whole.mountable.copy()
    mountable[asked] = yield from facing_rooms(whole.triangles, whole.roles, asked, floors)
    needless = np.flatnonzero(relaid[kept] & ~mountable[: kept.sum()])
    needed = ~np.isin(np.arange(len(mountable)), needless)
    return replace(whole, mountable=mountable).only(needed), relaid


def _to_relay(probe: Probe, floor: Floor, hints: Ints, settled: Bools, divided: bool) -> list[Ints]:
    """Return the groups of a level's faces that have to be triangulated again."""
    faces, patch = floor.level.faces, floor.level.patch
    outlines = shapely.polygons(probe.triangles[faces, :, :2])
    if hints[faces[0]] != Hint.FLOOR:
        inner = grow(floor.plan, -1e-3)
        shapely.prepare(inner)
        faces = faces[shapely.intersects(inner, outlines)]
        return [faces] if len(faces) else []
    if not divided and patch.plan.area - floor.plan.area < _UNCHANGED:
        return []
    # A settled face has its own space and storey to keep.
    lost = grow(patch.plan - floor.plan, -1e-4)
    shapely.prepare(lost)
    singles = faces[settled[faces] & shapely.intersects(lost, outlines)]
    return [group for group in (faces[~settled[faces]], *singles[:, None]) if len(group)]


def _laid(probe: Probe, floor: Floor, faces: Ints, volumes: list[Volume]) -> list[Faces]:
    """Return the faces cut into floor, a space at a time, and the rest, which only blocks."""
    patch = floor.level.patch
    whole = len(faces) == len(floor.level.faces)
    drawn = patch.plan if whole else outline(probe.triangles[faces, :, :2])
    own = replace(patch, plan=floor.plan if whole else tidy(floor.plan & grow(drawn, 1e-6)))
    shares = [(Role.FLOOR, *share) for share in divide(own, volumes)] if own.plan.area else []
    sources = shapely.STRtree(shapely.polygons(probe.triangles[faces, :, :2]))
    result = []
    for role, space, plan in [*shares, (Role.CEILING, -1, tidy(drawn - floor.plan))]:
        corners = triangulate(plan)
        count = len(corners)
        origins = faces[sources.nearest(shapely.points(corners.mean(axis=1)))]
        unmountable = np.zeros(count, dtype=bool)
        roles, spaces = np.full(count, int(role)), np.full(count, space)
        result.append(Faces(patch.lift(corners), roles, unmountable, spaces, origins))
    return result


def _copings(probe: Probe, lying: Bools, floors: list[Floor]) -> Ints:
    """Return the narrow faces, among some, that have nothing over them and no floor under them."""
    faces = np.flatnonzero(lying)
    sides = np.linalg.norm(probe.triangles[faces] - probe.triangles[faces][:, [1, 2, 0]], axis=2)
    labels = joined(probe.corners[faces])
    widths = 2 * probe.areas[faces] / sides.max(axis=1, initial=1e-9)
    narrow = (
        np.bincount(labels, widths > _THICKEST_WALL)[labels] == 0 if len(faces) else lying[faces]
    )
    faces = faces[narrow]
    middles = probe.triangles[faces].mean(axis=1)
    ground = shapely.union_all([EMPTY, *(floor.plan for floor in floors)])
    # A ceiling may lie right on a wall.
    point, face, rise = probe.plumb(middles)
    bare = ~np.isin(np.arange(len(faces)), point[(rise > -0.01) & ~np.isin(face, faces)])
    return faces[bare & ~shapely.contains_xy(ground, *middles[:, :2].T)]


def _slabs(probe: Probe, is_floor: Bools) -> Bools:
    """Return the faces of the parts whose top is floor."""
    slabs = np.zeros(len(is_floor), dtype=bool)
    bearing = np.flatnonzero(np.isin(probe.parts, probe.parts[is_floor]))
    for faces in (bearing[group] for group in group_indices(probe.parts[bearing])):
        slabs[faces] = (
            probe.high[faces, 2].max() <= probe.high[faces[is_floor[faces]], 2].max() + 0.01
        )
    return slabs
