"""Reading a real Blender scene."""

from dataclasses import replace

import bpy
import numpy as np
import pytest
import shapely
from houses import KINDS, read, shell, unnamed, warned
from scenes import add
from shapes import box, build, room

from sensor_deploy.blender import scene
from sensor_deploy.blender.added_buildings import add_building
from sensor_deploy.blender.coordinates import frame_of
from sensor_deploy.blender.meshes import (
    GENERATED,
    NO_MOUNT_ATTRIBUTE,
    ROLE_ATTRIBUTE,
    ZONE_VOLUME,
    face_values,
    write_attribute,
)
from sensor_deploy.building.model import Role, Space
from sensor_deploy.building.storeys import Storey
from sensor_deploy.errors import BuildingError
from sensor_deploy.stepping import finish

COLUMN = box((0, 0, 0), (1, 1, 3))


def new_collection(name, linked=True):
    collection = bpy.data.collections.new(name)
    if linked:
        bpy.context.scene.collection.children.link(collection)
    return collection


def area():
    return scene.read_scene(bpy.context).floor_area


@pytest.fixture
def hall(context):
    return add(shell(), "Shell")


def test_transforms_parents_and_mirroring(hall):
    parent = bpy.data.objects.new("Parent", None)
    bpy.context.scene.collection.objects.link(parent)
    parent.scale, parent.rotation_euler, hall.parent = (-2, 1, 1), (0, 0, 0.7), parent
    assert area() == pytest.approx(120)


def test_modifiers(hall):
    array = add(COLUMN, location=(1, 2, 0)).modifiers.new("Array", "ARRAY")
    array.count, array.relative_offset_displace = 3, (2.5, 0, 0)
    assert area() == pytest.approx(57)


def test_collection_instances(hall):
    source = new_collection("Source", linked=False)
    add(COLUMN, collection=source)
    for x in (2, 6):
        empty = bpy.data.objects.new("Instance", None)
        empty.instance_type, empty.instance_collection = "COLLECTION", source
        empty.location = (x, 2, 0)
        bpy.context.scene.collection.objects.link(empty)
    assert area() == pytest.approx(58)
    empty.hide_set(True)
    assert area() == pytest.approx(59)


def test_geometry_node_instances(hall):
    tree = bpy.data.node_groups.new("Columns", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = (
        "NodeGroupInput",
        "GeometryNodeMeshCube",
        "GeometryNodeInstanceOnPoints",
        "NodeGroupOutput",
    )
    points, cube, scatter, output = map(tree.nodes.new, kinds)
    cube.inputs["Size"].default_value = (1, 1, 3)
    tree.links.new(points.outputs[0], scatter.inputs["Points"])
    tree.links.new(cube.outputs["Mesh"], scatter.inputs["Instance"])
    tree.links.new(scatter.outputs[0], output.inputs[0])
    carrier = add([(((2, 2, 1.5), (5, 4, 1.5), (8, 2, 1.5)), None)])
    carrier.modifiers.new("Nodes", "NODES").node_group = tree
    assert area() == pytest.approx(57)


def test_curves_with_thickness_count_once(hall):
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.5, location=(5, 3, 1.5))
    bpy.context.object.data.extrude = 1.5
    assert area() == pytest.approx(60 - np.pi / 4, abs=0.01)


@pytest.mark.parametrize(
    "way",
    ["eye", "monitor", "collection eye", "collection monitor", "excluded", "generated", "zone"],
)
def test_what_is_hidden_or_ours_is_not_building(hall, way):
    collection = new_collection("Extra")
    column = add(COLUMN, location=(4, 2, 0), collection=collection)
    assert area() == pytest.approx(59)
    layer = bpy.context.view_layer.layer_collection.children["Extra"]
    {
        "eye": lambda: column.hide_set(True),
        "monitor": lambda: setattr(column, "hide_viewport", True),
        "collection eye": lambda: setattr(layer, "hide_viewport", True),
        "collection monitor": lambda: setattr(collection, "hide_viewport", True),
        "excluded": lambda: setattr(layer, "exclude", True),
        "generated": lambda: column.__setitem__(GENERATED, True),
        "zone": lambda: column.__setitem__(ZONE_VOLUME, True),
    }[way]()
    building = scene.read_scene(bpy.context)
    assert building.floor_area == pytest.approx(60)
    assert warned(building, "left out (1)") == way.endswith(("eye", "monitor"))


@pytest.mark.parametrize("operand", ["OBJECT", "COLLECTION"])
@pytest.mark.parametrize("shown", ["wire", "not rendered", "hidden", "solid"])
def test_a_boolean_cutter_does_not_plug_its_door(hall, shown, operand):
    def cube(location, scale):
        bpy.ops.mesh.primitive_cube_add(size=1, location=location, scale=scale)
        return bpy.context.object

    wall, cutter = cube((4, 3, 1.5), (0.2, 6, 3)), cube((4, 3, 1), (1, 1, 2.2))
    modifier = wall.modifiers.new("Door", "BOOLEAN")
    modifier.operand_type = operand
    modifier.object, modifier.collection = cutter, new_collection("Cutters")
    modifier.collection.objects.link(cutter)
    cutter.display_type = "WIRE" if shown == "wire" else "TEXTURED"
    cutter.hide_render = shown == "not rendered"
    cutter.hide_set(shown == "hidden")
    building = scene.read_scene(bpy.context)
    assert building.floor_area == pytest.approx(58 if shown == "solid" else 59)
    assert ["cutters" in warning for warning in building.warnings] == [True] * (shown == "solid")


def test_hidden_ifc_spaces_still_give_their_names(hall):
    add(box((0, 0, 0), (4, 6, 3)), "IfcSpace/Office", location=(1, 0, 0)).hide_viewport = True
    building = scene.read_scene(bpy.context)
    assert building.spaces == (Space("Office"),)
    assert building.floor_of(building.space_ids == 0)[0].bounds == pytest.approx((1, 0, 5, 6))


def test_concave_ngons(context):
    outline = [(0, 0), (10, 0), (10, 3), (4, 3), (4, 6), (0, 6)]
    faces = [range(6), range(6, 12), *((n, (n + 1) % 6, (n + 1) % 6 + 6, n + 6) for n in range(6))]
    mesh = add([]).data
    mesh.from_pydata([(*xy, z) for z in (0, 3) for xy in outline], [], [list(f) for f in faces])
    assert area() == pytest.approx(42)


def test_collection_and_material_names(hall):
    outer, inner = new_collection("Ignore"), new_collection("Group", linked=False)
    outer.children.link(inner)
    add(COLUMN, location=(1, 1, 0), collection=inner)
    add(COLUMN, location=(4, 1, 0)).data.materials.append(bpy.data.materials.new("ignored"))
    assert area() == pytest.approx(60)


def test_unsaved_edits_and_tags_are_read_in_edit_mode(hall):
    import bmesh

    bpy.context.view_layer.objects.active = hall
    bpy.ops.object.mode_set(mode="EDIT")
    edited = bmesh.from_edit_mesh(hall.data)
    layer = edited.faces.layers.int.new(ROLE_ATTRIBUTE)
    for vertex in edited.verts:
        vertex.co.x *= 2
    for face in edited.faces:
        face[layer] = Role.IGNORE if face.calc_center_median().z > 2.9 else 0
    bmesh.update_edit_mesh(hall.data)
    building = scene.tag_scene(bpy.context)
    assert building.floor_area == pytest.approx(120)
    assert Role.CEILING not in building.roles
    assert hall.mode == "EDIT"


def test_no_mount_faces(hall):
    lying = np.array([abs(polygon.normal.z) > 0.5 for polygon in hall.data.polygons])
    write_attribute(hall.data, NO_MOUNT_ATTRIBUTE, "BOOLEAN", lying)
    building = scene.read_scene(bpy.context)
    assert set(building.roles[building.mountable]) == {Role.WALL}


def test_stored_automatic_roles_never_go_stale(hall):
    scene.tag_scene(bpy.context)
    assert face_values(hall.data, scene.AUTOMATIC_ATTRIBUTE).tolist() == [r for _, r in shell()]
    assert ROLE_ATTRIBUTE not in hall.data.attributes
    hall.scale.z = -1
    assert scene.read_scene(bpy.context).patches[0].offset == pytest.approx(-3)


@pytest.mark.parametrize(
    ("size", "unit", "scale"), [(1000, 0.001, None), (1000, 1, None), (2, 0.01, 0.5)]
)
def test_the_frame_follows_the_unit_the_inference_or_the_override(hall, size, unit, scale):
    hall.scale = (size,) * 3
    bpy.context.scene.unit_settings.scale_length = unit
    assert scene.read_scene(bpy.context, scale).floor_area == pytest.approx(60)
    frame = frame_of(bpy.context.scene)
    assert frame.to_world([10, 6, 3]) == pytest.approx(np.array([10, 6, 3]) * size)


def test_a_model_far_from_the_origin_is_warned_of(hall):
    hall.location.y = 5.4e6
    assert warned(scene.read_scene(bpy.context), "rounds positions to 0.5 m")


def test_a_refusal_leaves_the_scene_as_it_was(context):
    with pytest.raises(BuildingError, match="no visible mesh"):
        scene.read_scene(context)
    broken = add(shell(), "Shell")
    broken.data.vertices[0].co.x = float("nan")
    before = context.scene.keys(), broken.data.attributes.keys()
    before = [list(names) for names in before]
    with pytest.raises(BuildingError, match="'Shell' has coordinates that are NaN"):
        scene.tag_scene(context)
    assert [list(context.scene.keys()), broken.data.attributes.keys()] == before


def test_objects_may_be_deleted_between_steps(hall, monkeypatch):
    monkeypatch.setattr(scene, "_STEP_SECONDS", -1)
    column = add(COLUMN, location=(4, 2, 0))
    steps = scene.scene_steps(bpy.context)
    next(steps)
    bpy.data.objects.remove(column)
    assert finish(steps).floor_area == pytest.approx(60)


@pytest.fixture
def imported():
    """Two storeys at map coordinates, as a reader would give them."""
    plan = shapely.box(500_000.25, 5_400_000.125, 500_010.25, 5_400_006.125)
    ids = np.repeat([0, 1], len(room(plan)))
    building = build(
        room(plan, z=40),
        room(plan, z=43.5),
        spaces=[Space("Lobby", "hall"), Space("강의실")],
        space_ids=ids,
        storeys=[Storey("G", 40), Storey("1", 43.5)],
        storey_ids=ids,
        name="school",
        warnings=["Something was repaired."],
        source={"scale": 0.001, "doors": "closed"},
    )
    return replace(building, mountable=building.mountable & (ids == 0))


@pytest.mark.parametrize("unit", [1, 0.01])
def test_an_added_building_comes_back_whole_after_saving(context, imported, unit, tmp_path):
    add(COLUMN, "Cube")
    context.scene.unit_settings.scale_length = unit
    assert len(add_building(context, imported)) == 2
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    again = scene.read_scene(bpy.context, imported.source["scale"])
    assert again.triangles == pytest.approx(imported.triangles, abs=1e-5)
    for field in ("roles", "mountable", "space_ids", "storey_ids"):
        assert getattr(again, field).tolist() == getattr(imported, field).tolist()
    for field in ("spaces", "storeys", "name", "warnings", "source"):
        assert getattr(again, field) == getattr(imported, field)
    assert np.abs(frame_of(bpy.context.scene).to_world(again.bounds)).max() < 10 / unit


def test_things_put_into_an_added_building_cut_its_floor(context, imported):
    objects = add_building(context, imported)
    add(COLUMN, collection=objects[0].users_collection[0])
    again = scene.read_scene(context)
    assert [again.area(again.floor_of(again.space_ids == n)) for n in (0, 1)] == pytest.approx(
        [59, 60]
    )
    assert (again.roles == Role.OBSTACLE).sum() == len(COLUMN)


def test_the_scale_of_an_added_building_can_be_corrected(context, imported):
    add_building(context, imported)
    again = scene.read_scene(context, 0.002)
    assert again.bounds == pytest.approx(2 * imported.bounds)
    assert again.source["scale"] == 0.002


def test_a_tagged_model_survives_being_added(context):
    building = read(unnamed(*KINDS["straight stair"][0]))
    add_building(context, building)
    assert area() == pytest.approx(building.floor_area)
