"""The steps from a mesh to a building."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints
from ...errors import BuildingError
from ...stepping import Work, finish
from ..doors import DoorOutline
from ..model import Building, Role
from ..notes import Notes
from ..options import ReadOptions
from ..planes import normals_and_areas
from .assembly import Faces, assembling
from .doorways import finding_reveals, outlines_of_doors
from .floors import finding_floors
from .hints import ifc_hints, reading_hints
from .levels import flattened
from .mesh import Mesh, check_size
from .names import Hint
from .probe import Probe, vertex_ids
from .spaces import Volume, volumes_of, with_spaces, with_storey_names
from .units import choosing_scale, size_of
from .upright import checking_upright
from .warnings import Note


@dataclass(frozen=True, eq=False)
class Tagged:
    """A building, and how it relates to the mesh that it came from."""

    building: Building
    origins: Ints
    """For each triangle of the building, the triangle of the mesh on which it lies."""
    relaid: Ints
    """The triangles of the mesh that are floor, at least in part, and were triangulated anew."""
    scale: Floats
    """Metres a mesh unit, along each axis."""


def tag_mesh(mesh: Mesh, options: ReadOptions | None = None) -> Building:
    """Return the building that a mesh makes: by its hand tags, else its names, else its shape."""
    return finish(tagging(mesh, options or ReadOptions())).building


def tagging(mesh: Mesh, options: ReadOptions, *, unit: float = 1.0, name: str = "") -> Work[Tagged]:
    """Do what `tag_mesh` does, in short steps. `unit` is the scene's length unit in metres."""
    solid = _checked(mesh)
    finished = bool(mesh.settled.all())
    scale, warnings = yield from choosing_scale(mesh.triangles[solid], options, unit, finished)
    source = {"scale": float(scale[0]), "doors": options.doors or "open"}
    if scale[2] != scale[0]:
        source["height_scale"] = float(scale[2])
    triangles, notes = mesh.triangles * scale, Notes(order=Note)
    _check_range(triangles[solid], mesh, solid)
    yield
    volumes: list[Volume] = []
    doors: list[DoorOutline] = []
    relaid = np.empty(0, dtype=int)
    if finished:
        every = np.arange(len(triangles))
        faces = Faces(triangles, mesh.tags, mesh.settled, np.full(len(every), -1), every)
    else:
        known = options.height_scale or options.scale or (None if unit == 1 else unit)
        if lying := (yield from checking_upright(mesh, solid, known)):
            # Doubts about the height of its rooms would only point the wrong way.
            warnings = lying + (warnings if scale[0] != (known or 1) else [])
        try:
            faces, relaid, volumes, doors = yield from _working_out(
                mesh, triangles, solid, options, notes
            )
        except shapely.errors.GEOSException as error:
            raise BuildingError(
                f"The floor cannot be worked out from these faces ({error}); "
                "merge vertices by distance and delete degenerate faces."
            ) from None
    faces = faces.only(
        (normals_and_areas(faces.triangles)[1] > 1e-12) & (faces.roles != Role.IGNORE)
    )
    if not (faces.roles == Role.FLOOR).any():
        raise BuildingError(
            f"No floor was found in the model, which measures {size_of(triangles[solid])}; check "
            "the scale and that Z is up, or tag the faces that people walk on as floor."
            + "".join(f" {warning}" for warning in warnings)
        )
    yield
    building = Building.from_triangles(
        faces.triangles,
        faces.roles,
        mountable=faces.mountable & ~mesh.no_mount[faces.origins],
        name=name,
        warnings=[*warnings, *notes.warnings()],
        source=source,
    )
    building = with_spaces(building, volumes, faces.space_ids).with_doors(doors)
    return Tagged(with_storey_names(building, mesh, faces.origins), faces.origins, relaid, scale)


def _checked(mesh: Mesh) -> Bools:
    """Refuse a mesh that cannot be read, and return the triangles that may be building."""
    check_size(len(mesh.triangles))
    solid = mesh.tags != Role.IGNORE
    _check_range(mesh.triangles[solid], mesh, solid)
    solid[solid] = normals_and_areas(mesh.triangles[solid])[1] > 0
    solid &= (mesh.tags > 0) | (ifc_hints(mesh) != Hint.IGNORE)
    _check_any(solid)
    return solid


def _check_any(solid: Bools) -> None:
    if not solid.any():
        raise BuildingError(
            "The model has no faces, or only ignored ones; import a building, or check its tags "
            "and names."
        )


def _check_range(triangles: Floats, mesh: Mesh, which: Bools) -> None:
    broken = ~(np.abs(triangles) < 1e9).all(axis=(1, 2))
    if broken.any():
        name = mesh.names[mesh.name_ids[which][broken.argmax()]].object
        raise BuildingError(
            f"{repr(name) if name else 'The model'} has coordinates that are NaN, infinite or "
            "beyond a million kilometres; repair or delete those vertices, or check the scale."
        )


def _working_out(
    mesh: Mesh, triangles: Floats, solid: Bools, options: ReadOptions, notes: Notes
) -> Work[tuple[Faces, Ints, list[Volume], list[DoorOutline]]]:
    # Overlays and tolerances work best near the origin.
    centre = np.round(np.median(triangles[solid, 0], axis=0))
    triangles = np.where(solid[:, None, None], triangles - centre, 0)
    corners = vertex_ids(triangles, mesh.object_ids)
    yield
    hints = yield from reading_hints(mesh, triangles, corners, notes)
    volumes = volumes_of(mesh, triangles, np.flatnonzero(solid & (hints == Hint.SPACE)))
    solid = solid & ~np.isin(hints, (Hint.IGNORE, Hint.SPACE))
    doors = np.flatnonzero(solid & (hints == Hint.DOOR))
    outlines = outlines_of_doors(mesh, triangles + centre, doors)
    reveals = (yield from finding_reveals(triangles, doors, mesh.object_ids)) & (mesh.tags == 0)
    if options.doors != "closed":
        notes.add(Note.DOORS_OPEN, count=len(np.unique(mesh.object_ids[doors])))
        solid &= hints != Hint.DOOR
    _check_any(solid)
    kept = np.flatnonzero(solid)
    hints, corners, settled = hints[kept], corners[kept], mesh.settled[kept]
    yield
    triangles = flattened(triangles[kept], corners, ~settled, notes)
    yield
    probe = Probe(triangles, corners)
    steep = (hints == Hint.FLOOR) & (probe.flatness < 0.3) & ~settled
    notes.add(Note.UPRIGHT_FLOOR, count=int(steep.sum()))
    hints[steep] = Hint.WINDOW
    yield
    tagged = (mesh.tags[kept] > 0) & ~steep
    floors = yield from finding_floors(probe, hints, tagged, settled, notes)
    faces, relaid = yield from assembling(probe, hints, tagged, settled, floors, volumes)
    origins = kept[faces.origins]
    mountable = faces.mountable & ~reveals[origins]
    faces = replace(faces, triangles=faces.triangles + centre, mountable=mountable, origins=origins)
    return faces, kept[relaid], volumes, outlines
