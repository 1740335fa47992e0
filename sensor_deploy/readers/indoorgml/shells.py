"""The role of each face of a cell's shell, found without trusting its winding."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...arrays import Floats
from ...building.model import Role
from ...building.notes import Notes
from ...building.plan_geometry import middle_of
from ...building.planes import polygons_of
from .faces import Face, make_faces
from .geometry import Polygon, Shape, corners_of

STEP = 0.3
"""Metres of height that people step over, and within which one thing stands on another."""
_COINCIDENT = 0.005
_LARGEST_COLUMN = 2.5
_STANDING_ROOM = 0.8


def shell_faces(shape: Shape, owner: str, notes: Notes) -> list[Face]:
    """Return a cell's floors, walls and ceilings, with its interior shells cut out."""
    faces = _with_roles(_distinct_faces(shape.polygons, owner, notes))
    for void in filter(None, shape.voids):
        if faces:
            faces = _hollowed(faces, void, owner, notes)
    return faces


def of_role(faces: list[Face], role: Role) -> list[Face]:
    """Return the faces that have the role."""
    return [face for face in faces if face.role == role]


def plan_of(faces: list[Face]) -> shapely.Geometry:
    """Return what lying faces cover, seen from above."""
    if len(faces) == 1:
        return faces[0].shape
    return shapely.union_all([face.shape for face in faces] or [shapely.Polygon()])


def without_ledges(faces: list[Face], owner: str, notes: Notes) -> list[Face]:
    """Return the faces with window sills, which no step leads to, no longer floor."""
    floors = of_role(faces, Role.FLOOR)
    if len(floors) < 2:
        return faces
    shapes = np.array([floor.shape for floor in floors], dtype=object)
    low, high = np.array([floor.box[:, 2] for floor in floors]).T
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", 0.05)
    steps = np.maximum(low[a] - high[b], low[b] - high[a]) <= STEP
    graph = coo_array((np.ones(steps.sum()), (a[steps], b[steps])), shape=(len(floors),) * 2)
    count, groups = connected_components(graph, directed=False)
    ledges = set()
    for group in range(count):
        members = [floors[index] for index in np.flatnonzero(groups == group)]
        raised = low[groups == group].min() > low.min() + STEP
        if raised and plan_of(members).buffer(-_STANDING_ROOM / 2).is_empty:
            notes.count("Sills and ledges, not counted as floor", owner)
            ledges.update(members)
    return [face.fixed_as(Role.WALL) if face in ledges else face for face in faces]


def with_columns(faces: list[Face]) -> list[Face]:
    """Return the faces with the walls round each small hole in the floor as obstacles."""
    parts = polygons_of(plan_of(of_role(faces, Role.FLOOR)))
    holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
    # A hairline hole is a crack or a spike in the floor's ring.
    small = [h.buffer(0.02) for h in holes if _COINCIDENT * h.length < h.area <= _LARGEST_COLUMN]
    if not small:
        return faces
    corners = [shapely.multipoints(face.points[:, :2]) for face in faces]
    inside = set(shapely.STRtree(small).query(corners, "within")[0].tolist())
    return [
        face.fixed_as(Role.OBSTACLE) if index in inside and not face.lying else face
        for index, face in enumerate(faces)
    ]


def _distinct_faces(polygons: list[Polygon], owner: str, notes: Notes) -> list[Face]:
    distinct = {corners_of(polygon): polygon for polygon in polygons}
    return make_faces(list(distinct.values()), owner, notes)


def _with_roles(faces: list[Face]) -> list[Face]:
    """A lying face with an even number of faces below it has the cell's inside above it."""
    crossable = [face for face in faces if face.normal[2] > 1e-3]
    if not crossable:
        return faces
    tree = shapely.STRtree([face.plan for face in crossable])
    heights = np.array([face.box[:, 2] for face in faces])
    walled = not all(face.lying for face in faces)

    def is_floor(face: Face) -> bool:
        xy = middle_of(face.shape)
        own = face.height_at(xy)
        hits = tree.query(shapely.Point(xy), "intersects")
        gaps = np.array([crossable[index].height_at(xy) - own for index in hits])
        below, above = _layers(-gaps), _layers(gaps)
        if below and above:
            return below % 2 == 0
        if below or above:
            return bool(above)
        # The shell is open here; only its walls tell a lone floor from a lone ceiling.
        return not walled or bool(own - heights.min() <= heights.max() - own)

    return [
        replace(face, role=Role.FLOOR if is_floor(face) else Role.CEILING) if face.lying else face
        for face in faces
    ]


def _layers(gaps: Floats) -> int:
    """Count the distinct positive gaps, for a ray may meet two faces at their common edge."""
    return int((np.diff(np.sort(gaps[gaps > 0]), prepend=0) > _COINCIDENT).sum())


def _hollowed(faces: list[Face], void: list[Polygon], owner: str, notes: Notes) -> list[Face]:
    """Add an interior shell: a courtyard has walls, and anything else is an obstacle."""
    lying = np.array([face.box[:, 2] for face in faces if face.lying] or [faces[0].box[:, 2]])
    bottom, top = lying.min(), lying.max()

    def flush(ring: Floats) -> Floats:
        # A valid solid's shells may not touch, so exporters leave a gap that is not real.
        z = ring[:, 2]
        z = np.where(abs(z - bottom) <= STEP, bottom, np.where(abs(z - top) <= STEP, top, z))
        return np.column_stack([ring[:, :2], z])

    inner = _with_roles(_distinct_faces(Shape(void).mapped(flush).polygons, owner, notes))
    if not inner:
        return faces
    outline = plan_of([face for face in inner if face.lying])
    if outline.is_empty:
        outline = shapely.multipoints(np.concatenate([f.points[:, :2] for f in inner])).convex_hull
    low, high = min(face.box[0, 2] for face in inner), max(face.box[1, 2] for face in inner)
    xy = middle_of(outline)
    met = [
        face
        for face in faces
        if face.role in (Role.FLOOR, Role.CEILING)
        and face.shape.intersects(outline)
        and low - STEP <= face.height_at(xy) <= high + STEP
    ]
    through = len({face.role for face in met}) == 2
    if through:
        inner = [face for face in inner if not face.lying]
    if not through or outline.area <= _LARGEST_COLUMN:
        inner = [face.fixed_as(Role.OBSTACLE) for face in inner]
        met = of_role(met, Role.FLOOR)
    cut = [part for face in met for part in face.with_shape(face.shape.difference(outline))]
    return [face for face in faces if face not in met] + cut + inner
