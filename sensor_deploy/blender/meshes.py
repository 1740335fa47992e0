"""Copy the visible meshes of a scene into arrays."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import bpy
import numpy as np

from ..arrays import Floats, Ints
from ..building.model import Role
from ..building.tagging import Mesh, Names
from ..building.tagging.mesh import check_size
from ..building.tagging.names import Hint, ifc_hint_of
from ..errors import BuildingError
from .boolean_cutters import is_tool, operands

ROLE_ATTRIBUTE = "sensor_deploy_role"
"""Integers on faces: a `Role` set by hand, or 0."""
NO_MOUNT_ATTRIBUTE = "sensor_deploy_no_mount"
"""Booleans on faces: true where no sensor may hang."""
SPACE_ATTRIBUTE = "sensor_deploy_space"
STOREY_ATTRIBUTE = "sensor_deploy_storey"
"""Integers on the faces of an added building, counted from 1."""
GENERATED = "sensor_deploy_generated"
ZONE_VOLUME = "sensor_deploy_zone"
"""Custom properties of objects that are never part of the building."""
RECORD = "sensor_deploy_building"
"""A custom property of the objects of an added building: what their meshes cannot hold."""
BUILDING_COLLECTION = "sensor_deploy_collection"
"""A custom property of the scene: the collection to which the building is confined, if any."""

_ATTRIBUTES = (ROLE_ATTRIBUTE, NO_MOUNT_ATTRIBUTE, SPACE_ATTRIBUTE, STOREY_ATTRIBUTE)
_DTYPES = {"INT": np.int32, "INT8": np.int32, "BOOLEAN": np.bool_, "FLOAT": np.float32}


@dataclass(frozen=True, eq=False)
class Shape:
    """The triangles of one evaluated mesh, in its own coordinates."""

    triangles: Floats
    faces: Ints
    """The polygon that each triangle is part of."""
    slots: Ints
    materials: tuple[str, ...]
    attributes: dict[str, Ints]


@dataclass(frozen=True, eq=False)
class Placement:
    """One object or instance. It holds no reference into Blender, so it outlives any edit."""

    name: str
    collections: tuple[str, ...]
    matrix: Floats
    record: str
    shape: Shape

    @property
    def triangles(self) -> Floats:
        """The triangles in world coordinates."""
        turn = self.matrix[:3, :3]
        # In float32 a quarter turn is not quite one, and would tilt every level floor.
        turn = np.where(abs(turn) < 3e-7 * np.linalg.norm(turn, axis=0), 0, turn)
        return self.shape.triangles @ turn.T + self.matrix[:3, 3]


def placing(context: bpy.types.Context) -> Generator[None, None, list[Placement]]:
    """Copy every visible mesh of the building, modifiers applied and instances included."""
    scene, view_layer = context.scene, context.view_layer
    paths = _collection_paths(scene.collection)
    confined_to = _confinement(scene)
    placements: list[Placement] = []
    later: list[tuple[str, str | None]] = []
    shapes: dict[int, Shape] = {}
    count = 0

    def place(obj: bpy.types.Object, matrix: Floats, collections: tuple[str, ...]) -> None:
        nonlocal count
        key = obj.data.as_pointer()
        if key not in shapes:
            shapes[key] = _shape_of(obj)
        count += len(shapes[key].triangles)
        check_size(count)
        record = str(obj.original.get(RECORD, ""))
        placements.append(Placement(obj.name, collections, matrix, record, shapes[key]))

    depsgraph = context.evaluated_depsgraph_get()
    shown = _shown(view_layer.layer_collection)
    members = shown if confined_to is None else confined_to & shown
    members = members - {
        obj.name_full
        for obj, _ in operands(scene)
        if is_tool(obj) and ROLE_ATTRIBUTE not in getattr(obj.data, "attributes", ())
    }
    for instance in depsgraph.object_instances:
        obj = instance.object
        owner = (instance.parent if instance.is_instance else obj).original
        if obj.type != "MESH" or not instance.show_self or _is_foreign(owner, members):
            continue
        if instance.is_instance:  # These exist only while they are iterated.
            inner = tuple(c.name for c in obj.original.users_collection)
            outer = (owner.name, *paths.get(owner.name_full, ()))
            if not _is_foreign(obj.original, None):
                place(obj, np.array(instance.matrix_world), (*inner, *outer))
        else:
            later.append((owner.name, owner.library and owner.library.filepath))

    # Bonsai hides its spaces, which are wanted for their names alone.
    spaces = (obj for obj in scene.objects if obj.name.startswith("IfcSpace/") and not obj.library)
    later = list(
        dict.fromkeys(later + [(s.name, None) for s in spaces if not _is_foreign(s, confined_to)])
    )
    for name in later:
        yield
        shapes.clear()  # The user may have edited anything meanwhile.
        try:
            obj = scene.objects.get(name[0]) if name[1] is None else bpy.data.objects.get(name)
            depsgraph = view_layer.depsgraph
        except ReferenceError:
            raise BuildingError("The scene was closed while it was read; try again.") from None
        if obj is not None and obj.type == "MESH":
            evaluated = obj.evaluated_get(depsgraph)
            # Blender does not work out the place of an object that is disabled in viewports.
            unplaced = not evaluated.is_evaluated or obj.hide_viewport
            matrix = obj.matrix_basis if unplaced and not obj.parent else evaluated.matrix_world
            place(evaluated, np.array(matrix), paths.get(obj.name_full, ()))
    return [placement for placement in placements if len(placement.shape.triangles)]


def count_hidden(context: bpy.types.Context) -> int:
    """Return how many mesh objects are left out of the building only because they are hidden."""
    view_layer, members = context.view_layer, _confinement(context.scene)
    shown = _shown(view_layer.layer_collection)
    cutters = {obj.name_full for obj, _ in operands(context.scene)}
    return sum(
        obj.hide_viewport or obj.hide_get(view_layer=view_layer) or obj.name_full not in shown
        for obj in view_layer.objects
        if obj and obj.type == "MESH" and not _is_foreign(obj, members)
        if ifc_hint_of(obj.name) not in (Hint.SPACE, Hint.IGNORE) and obj.name_full not in cutters
    )


def mesh_of(placements: list[Placement], record: str) -> Mesh:
    """Join placements into one mesh; those that carry `record` are a finished building."""
    if not placements:
        raise BuildingError(
            "The scene has no visible mesh with faces; import a building, or unhide its objects."
        )
    names: list[Names] = []
    name_ids = []
    for placed in placements:
        name_ids.append(len(names) + placed.shape.slots)
        names += [Names(placed.name, placed.collections, m) for m in placed.shape.materials]
    counts = [len(placed.shape.triangles) for placed in placements]
    tags = attribute_of(placements, ROLE_ATTRIBUTE)
    tags = np.where(np.isin(tags, list(Role)), tags, 0)
    recorded = np.repeat([bool(record) and p.record == record for p in placements], counts)
    return Mesh.of(
        np.concatenate([placed.triangles for placed in placements]),
        tags=tags,
        no_mount=attribute_of(placements, NO_MOUNT_ATTRIBUTE),
        settled=recorded & (tags > 0) & (attribute_of(placements, STOREY_ATTRIBUTE) > 0),
        object_ids=np.repeat(np.arange(len(counts)), counts),
        name_ids=np.concatenate(name_ids),
        names=names,
    )


def attribute_of(placements: list[Placement], name: str) -> Ints:
    """Return a face attribute for each triangle of the joined placements."""
    return np.concatenate([placed.shape.attributes[name] for placed in placements])


def world_triangles(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """Return an object's triangles in world coordinates, modifiers applied."""
    evaluated = obj.evaluated_get(depsgraph)
    matrix = np.array(evaluated.matrix_world)
    return Placement(obj.name, (), matrix, "", _shape_of(evaluated)).triangles


def write_attribute(mesh: bpy.types.Mesh, name: str, kind: str, values: np.ndarray) -> None:
    """Store one value a face, in place of any attribute of that name."""
    if name in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[name])
    mesh.attributes.new(name, kind, "FACE").data.foreach_set("value", values.astype(_DTYPES[kind]))


def _confinement(scene: bpy.types.Scene) -> set[str] | None:
    """Return the objects of the scene's building collection, or None if it has none."""
    collection = scene.get(BUILDING_COLLECTION)
    if collection not in scene.collection.children_recursive:
        return None
    return {obj.name_full for obj in collection.all_objects}


def _is_foreign(obj: bpy.types.Object, members: set[str] | None) -> bool:
    outside = members is not None and obj.name_full not in members
    return outside or GENERATED in obj or ZONE_VOLUME in obj or _is_default_cube(obj)


def _is_default_cube(obj: bpy.types.Object) -> bool:
    """Return whether it is the cube of a new file, untouched. One that is added has no material."""
    if obj.name != "Cube" or obj.type != "MESH" or obj.modifiers or len(obj.data.vertices) != 8:
        return False
    return (
        obj.data.materials.keys() == ["Material"]
        and ROLE_ATTRIBUTE not in obj.data.attributes
        and np.array_equal(obj.matrix_world, np.eye(4))
        and all(abs(value) == 1 for vertex in obj.data.vertices for value in vertex.co)
    )


def _shown(layer: bpy.types.LayerCollection) -> set[str]:
    """Return the objects in collections that are not hidden, whatever any viewport shows."""
    if layer.hide_viewport or layer.collection.hide_viewport:
        return set()
    return {obj.name_full for obj in layer.collection.objects}.union(*map(_shown, layer.children))


def _collection_paths(root: bpy.types.Collection) -> dict[str, tuple[str, ...]]:
    """Return the names of the collections round each object, from the innermost outwards."""

    def walk(collection: bpy.types.Collection, path: tuple[str, ...]) -> Iterator[tuple]:
        yield from ((obj.name_full, path) for obj in collection.objects)
        for child in collection.children:
            yield from walk(child, (child.name, *path))

    paths: dict[str, tuple[str, ...]] = {}
    for name, path in walk(root, ()):
        paths[name] = path + paths.get(name, ())
    return paths


def _shape_of(obj: bpy.types.Object) -> Shape:
    # Edit Mode keeps the geometry elsewhere; `to_mesh` fetches it.
    mesh = obj.to_mesh()
    try:
        check_size(len(mesh.loops) - 2 * len(mesh.polygons))
        vertices = _read(mesh.vertices, "co", np.float32, 3).astype(float)
        corners = _read(mesh.loop_triangles, "vertices", np.int32, 3)
        faces = _read(mesh.loop_triangle_polygons, "value", np.int32)
        materials = tuple(slot.name for slot in obj.material_slots) or ("",)
        slots = face_values(mesh, "material_index")[faces].clip(0, len(materials) - 1)
        attributes = {name: face_values(mesh, name)[faces] for name in _ATTRIBUTES}
        return Shape(vertices[corners], faces, slots, materials, attributes)
    finally:
        obj.to_mesh_clear()


def face_values(mesh: bpy.types.Mesh, name: str) -> Ints:
    """Return a face attribute, or zeros if the mesh has none of that name."""
    attribute = mesh.attributes.get(name)
    if attribute is None or attribute.domain != "FACE" or attribute.data_type not in _DTYPES:
        return np.zeros(len(mesh.polygons), dtype=np.int32)
    return _read(attribute.data, "value", _DTYPES[attribute.data_type]).astype(np.int32)


def _read(items: bpy.types.bpy_prop_collection, name: str, dtype: type, width: int = 1) -> Ints:
    values: np.ndarray = np.empty(len(items) * width, dtype=dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values
