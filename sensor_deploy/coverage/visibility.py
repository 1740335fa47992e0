"""The exact floor that one sensor sees: cull, project the occluders, subtract, cut to range."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints
from ..building.model import Region
from ..building.planes import PLANE_TOLERANCE, Patch, polygons_of
from .field import Field
from .occluders import SKIN, Boxes, BoxIndex, Occluders, shadow_planes
from .regions import CRUMB, polygonal
from .shadows import cast_shadows
from .targets import Target

_FIRST_ROUND = 12
_HAIRLINE = 1e-4
"""Metres of width below which light is a crack between faces, and leads nowhere."""


class Visibility:
    """Finds what is seen of some targets. `floors` are the building's patches."""

    def __init__(self, occluders: Occluders, floors: Sequence[Patch], targets: Sequence[Target]):
        self._occluders = occluders
        self._keys = [target.key for target in targets]
        self._targets = [target.patch for target in targets]
        self._downward_only = [target.downward_only for target in targets]
        self._corners = _corners(self._targets)
        self._index = BoxIndex(self._corners.min(axis=1), self._corners.max(axis=1))
        self._normals = np.array([patch.normal for patch in self._targets])
        self._offsets = np.array([patch.offset for patch in self._targets])
        self._floors = floors
        self._plans = np.array([patch.plan for patch in floors])
        self._floor_planes = np.array([(*patch.normal, patch.offset) for patch in floors])
        shapely.prepare(self._plans)

    def region(self, position: Floats, field: Field) -> Region:
        """Return the part of each target that is in the field and in plain sight."""
        targets = self._index.around(position, field.reach, -np.inf, np.inf)
        above = self._normals[targets.ids] @ position - self._offsets[targets.ids] > SKIN
        targets = targets.where(above)
        targets = targets.where(_meet_field(self._corners[targets.ids] - position, field))
        found: dict[int, shapely.Geometry] = {}
        windows: dict[int, shapely.Geometry] = {}
        if len(targets) > 1:
            targets = self._through_floors(position, field, targets, found, windows)
        if len(targets) > 2:
            targets = targets.where(~self._behind_one_quad(position, field, targets))
        for target in targets.ids.tolist():
            patch = self._targets[target]
            seen = field.downward() if self._downward_only[target] else field
            window = _window(patch, position, seen, windows.get(target, patch.plan))
            lit = self._lit(patch, position, window)
            found[target] = lit if lit.is_empty else lit.intersection(patch.plan)
        return {
            self._keys[target]: polygonal(plan)
            for target, plan in found.items()
            if plan.area > CRUMB
        }

    def _lit(self, patch: Patch, position: Floats, lit: shapely.Geometry) -> shapely.Geometry:
        """Subtract the shadows on the patch's plane from `lit`.

        The occluders that look largest go first. They leave little lit, and that rules out most
        of the others before their shadows are made.
        """
        if lit.is_empty:
            return lit
        corners = patch.lift(shapely.get_coordinates(lit)) - position
        low, high = corners.min(axis=0), corners.max(axis=0)
        reach = float(np.sqrt((corners**2).sum(axis=1).max()))
        lowest, highest = position[2] + min(low[2], 0) + SKIN, position[2] + max(high[2], 0)
        boxes = self._occluders.index.around(position, reach, lowest, highest).before(low, high)
        boxes = boxes.largest_first(self._occluders.sizes)
        height, count = patch.normal @ position - patch.offset, _FIRST_ROUND
        while len(boxes):
            count = count if len(boxes) > 1.5 * count else len(boxes)
            shadows = cast_shadows(
                self._occluders, boxes.ids[:count], position, patch.normal, height
            )
            shapely.prepare(lit)
            shadows = shadows[shapely.intersects(lit, shadows)]
            if len(shadows):
                lit = _without_cracks(lit.difference(shapely.union_all(shadows)))
            boxes, count = boxes[count:], 3 * count
            if lit.is_empty:
                break
            if len(boxes):
                boxes = boxes.before_segments(*_outline(lit, position))
        return lit

    def _through_floors(
        self,
        position: Floats,
        field: Field,
        targets: Boxes,
        found: dict[int, shapely.Geometry],
        windows: dict[int, shapely.Geometry],
    ) -> Boxes:
        """Drop the targets that the floors under the sensor hide, and return the rest.

        What lies beneath a floor is seen only through the lit gaps in its plane. This keeps a
        tower as cheap as one storey. It fills `windows` with the images of those gaps, and
        `found` with the floors themselves where they are targets.
        """
        heights = self._floor_planes[:, :3] @ position - self._floor_planes[:, 3]
        under = np.flatnonzero(shapely.contains_xy(self._plans, *position[:2]) & (heights > SKIN))
        for number in under[np.argsort(heights[under])].tolist():
            floor = self._floors[number]
            rises = self._corners[targets.ids] @ floor.normal - floor.offset
            beneath = rises.max(axis=1) < -10 * PLANE_TOLERANCE
            if not beneath.any():
                break
            is_floor = np.array([self._targets[target] is floor for target in targets.ids])
            wanted = self._corners[targets.ids[beneath | is_floor]].reshape(-1, 3)
            extent = shapely.multipoints(_image(wanted, position, floor))
            lit = self._lit(floor, position, _window(floor, position, field, extent, cut=False))
            gaps = _without_cracks(lit.difference(floor.plan))
            for target in targets.ids[is_floor].tolist():
                seen = lit.intersection(_window(floor, position, field, floor.plan))
                found[target] = polygonal(seen).intersection(floor.plan)
            kept = ~is_floor & ~beneath
            if not gaps.is_empty:
                corners = floor.lift(shapely.get_coordinates(gaps.convex_hull))
                kept[beneath] = self._open_windows(position, corners, targets.ids[beneath], windows)
            targets = targets.where(kept)
        return targets

    def _open_windows(
        self, position: Floats, gap: Floats, targets: Ints, windows: dict[int, shapely.Geometry]
    ) -> Bools:
        """Record where a convex gap lets the sensor see each target, and return whether it does."""
        for target in targets.tolist():
            patch = self._targets[target]
            if ((gap - position) @ patch.normal).max() < 0:
                image = shapely.multipoints(_image(gap, position, patch)).convex_hull
                windows[target] = image.intersection(windows.get(target, patch.plan).envelope)
        return np.array([t not in windows or windows[t].area > CRUMB for t in targets.tolist()])

    def _behind_one_quad(self, position: Floats, field: Field, targets: Boxes) -> Bools:
        """Return which targets one large quad hides whole, as walls do most treads of a stair."""
        lowest = position[2] + targets.low[2].min()
        boxes = self._occluders.index.around(position, field.reach, lowest, np.inf)
        boxes = boxes.where(boxes.ids < len(self._occluders.quads))
        ids = boxes.largest_first(self._occluders.sizes).ids[:256]
        planes = shadow_planes(self._occluders.quads[ids] - position)
        corners = (
            self._corners[targets.ids] - position + 2 * SKIN * self._normals[targets.ids, None]
        )
        sides = planes[..., :3] @ corners.reshape(-1, 3).T + planes[..., 3:]
        hidden = (sides > 0).all(axis=0).reshape(len(ids), len(targets), 4)
        return hidden.all(axis=2).any(axis=0)


def _corners(patches: Sequence[Patch]) -> Floats:
    """Return the corners, (n, 4, 3), of a rectangle round each patch."""
    boxes = shapely.bounds([patch.plan for patch in patches])
    plans = boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
    return np.array([patch.lift(plan) for patch, plan in zip(patches, plans, strict=True)])


def _meet_field(corners: Floats, field: Field) -> Bools:
    sides = corners @ field.planes[:, :3].T + field.planes[:, 3]
    return (sides.max(axis=1) > 0).all(axis=1)


def _image(points: Floats, position: Floats, patch: Patch) -> Floats:
    """Return the plan positions at which lines from the sensor through `points` meet the patch."""
    rays = points - position
    lengths = (patch.offset - patch.normal @ position) / (rays @ patch.normal)
    return position[:2] + lengths[:, None] * rays[:, :2]


def _window(
    patch: Patch, position: Floats, field: Field, extent: shapely.Geometry, cut: bool = True
) -> shapely.Geometry:
    """Return the field's footprint on the patch's plane, within the box of `extent`.

    Without `cut` it is the footprint of the field's reach, which holds every line of sight.
    """
    west, south, east, north = extent.bounds
    box = np.array([(west, south), (east, south), (east, north), (west, north)])
    limit = float(np.linalg.norm(patch.lift(box) - position, axis=1).max())
    field = field if cut else Field(np.empty((0, 4)), field.reach)
    corners = field.footprint(patch.normal, patch.normal @ position - patch.offset, limit)
    if len(corners) < 3:
        return shapely.Polygon()
    footprint = shapely.convex_hull(shapely.linestrings(corners[:, :2] + position[:2]))
    return polygonal(footprint.intersection(shapely.polygons(box)))


def _without_cracks(lit: shapely.Geometry) -> shapely.Geometry:
    if shapely.get_type_id(lit) == 3 and lit.area > _HAIRLINE * lit.length:
        return lit
    parts = polygons_of(lit)
    parts = parts[shapely.area(parts) > _HAIRLINE * shapely.length(parts)]
    return shapely.multipolygons(parts) if len(parts) else shapely.Polygon()


def _outline(lit: shapely.Geometry, position: Floats) -> tuple[Floats, Floats]:
    """Return the starts and ends of the outer edges, relative to the sensor."""
    rings = shapely.get_exterior_ring(shapely.get_parts(lit))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    points -= position[:2]
    return points[starts], points[starts + 1]
