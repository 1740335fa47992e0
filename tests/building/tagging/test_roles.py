"""Walls, ceilings and obstacles; names and hand tags; units; limits."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from houses import (
    INSIDE,
    KINDS,
    flat,
    mesh_of,
    partition,
    read,
    roles_at,
    shell,
    slab,
    solid_room,
    solid_walls,
    table,
    unnamed,
    warned,
)
from shapes import box, face, sides

from sensor_deploy.building.limiting import limit_building
from sensor_deploy.building.model import Role, Space
from sensor_deploy.building.options import ReadOptions
from sensor_deploy.building.planes import normals_and_areas
from sensor_deploy.building.tagging import Names, tag_mesh
from sensor_deploy.building.tagging import mesh as mesh_module
from sensor_deploy.building.tagging.names import Hint, hint_of
from sensor_deploy.errors import BuildingError, SettingsError

WALLS = ("wall", sides(INSIDE, 0, 3, None))
CEILING = ("ceiling", flat(INSIDE, 3))
FLOOR = ("floor", flat(INSIDE, 0))


def mountable_area(building, role):
    return normals_and_areas(building.triangles)[1][
        building.mountable & (building.roles == role)
    ].sum()


@pytest.mark.parametrize(
    ("low", "high", "roles"),
    [
        ((4, 2, 0), (4.5, 2.5, 4), {Role.OBSTACLE}),  # column
        ((0, 2, 0), (0.6, 4, 2.1), {Role.OBSTACLE}),  # wardrobe
        ((4, 1, 0), (5, 5, 3), {Role.OBSTACLE}),  # rack
        ((4, 1, 3), (4.4, 5, 3.4), {Role.OBSTACLE}),  # duct
        ((4, 1, 0), (4.05, 5, 1.5), {Role.OBSTACLE}),  # screen
        ((4, 1, 0), (4.2, 5, 4), {Role.WALL, Role.CEILING}),  # wall
        ((4, 1, 0), (4.1, 5, 2.7), {Role.WALL, Role.CEILING}),  # wall that stops short
        ((2, 1, 3), (8, 5, 3.05), {Role.WALL, Role.CEILING}),  # ceiling panel
    ],
)
def test_things_in_a_room(low, high, roles):
    assert roles_at(read(unnamed(shell(height=4), box(low, high))), low, high) == roles


def test_a_column_welded_to_the_shell_is_an_obstacle():
    column = shapely.box(4, 2, 4.5, 2.5)
    building = read(unnamed(shell(INSIDE - column)))
    assert roles_at(building, (4, 2, 0), (4.5, 2.5, 3)) == {Role.OBSTACLE}


def test_only_the_rooms_side_of_solid_walls_carries_sensors():
    building = read(unnamed(*solid_room()))
    assert mountable_area(building, Role.WALL) == pytest.approx((2 * 10.6 + 2 * 6) * 3)
    assert mountable_area(building, Role.CEILING) == pytest.approx(10.6 * 6.6)
    assert Role.OBSTACLE not in building.roles


def test_a_sheet_between_two_storeys_is_also_a_ceiling():
    building = read(unnamed(*KINDS["two storeys parted by one sheet"][0]))
    assert mountable_area(building, Role.CEILING) == pytest.approx(120)


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Floors", Hint.FLOOR),
        ("FLOOR.003", Hint.FLOOR),
        ("Ground Floor", Hint.NONE),
        ("Floor 2", Hint.NONE),
        ("ground_floor_ceiling", Hint.CEILING),
        ("ExteriorWalls", Hint.WALL),
        ("wall cabinet", Hint.OBSTACLE),
        ("Wall with door", Hint.WALL),
        ("door_frame", Hint.NONE),
        ("Front door", Hint.DOOR),
        ("Wallet", Hint.NONE),
        ("Indoor", Hint.NONE),
        ("ignore this wall", Hint.IGNORE),
    ],
)
def test_names(name, hint):
    assert hint_of(name) == hint


@pytest.mark.parametrize(
    ("names", "tags", "role"),
    [
        (Names("Cube"), {}, Role.OBSTACLE),
        (Names("Cube", (), "Wall paint"), {}, Role.WALL),
        (Names("Cube", ("Furniture",), "Wall paint"), {}, Role.OBSTACLE),
        (Names("Cube", ("Walls", "Furniture")), {}, Role.WALL),
        (Names("Wall", ("Furniture",)), {}, Role.WALL),
        (Names("Wall"), {"Wall": Role.OBSTACLE}, Role.OBSTACLE),
        (Names("IfcSpace/1"), {"IfcSpace/1": Role.WALL}, Role.WALL),
    ],
)
def test_tags_then_objects_then_collections_then_materials(names, tags, role):
    screen = sides(shapely.box(4, 2, 5, 3), 0, 1, None)
    assert roles_at(read([("", shell()), (names, screen)], tags), (4, 2, 0), (5, 3, 1)) == {role}


@pytest.mark.parametrize("tags", [{}, {"floor": Role.FLOOR, "post": Role.OBSTACLE}])
def test_marked_floor_is_cut_under_solids_but_not_under_desks_or_ramps(tags):
    ramp = face([(6, 0, 0), (10, 0, 0.9), (10, 1, 0.9), (6, 1, 0)], None)
    model = [FLOOR, WALLS, CEILING, ("floor ramp", ramp), ("desk", table(1, 4))]
    model += [("wall", part) for part in partition()] + [("post", box((7, 3, 0), (8, 4, 3)))]
    building = read(model, tags)
    assert building.floor_area == pytest.approx(60 - 1 - 1 + 4.1)
    assert warned(building, "cut away (2.0 m2)")


@pytest.mark.parametrize("tags", [{}, {"Floor": Role.FLOOR}])
def test_a_solid_slab_marked_as_floor_counts_once(tags):
    model = [("Floor", slab(0)), *(("Wall", w) for w in solid_walls()), ("Ceiling", slab(3.25))]
    (patch,) = read(model, tags).patches
    assert (patch.offset, patch.area()) == pytest.approx((0, 60))


@pytest.mark.parametrize("name", ["Floor", "Ceiling"])
def test_slabs_of_one_name_are_floor_only_indoors(name):
    slabs = [(name, slab(top)) for top in (0, 3.25, 6.5)]
    assert read(slabs + unnamed(*solid_walls(), *solid_walls(3.25))).floor_area == pytest.approx(
        120
    )


@pytest.mark.parametrize(
    "name", ["Floor", "Walls", "Roof", "Table tennis", "Doors", "Windows", "Stairs"]
)
@pytest.mark.parametrize("bearer", ["object", "collections", "material"])
@pytest.mark.parametrize("parts", [[shell()], solid_room()], ids=["thin", "solid"])
def test_a_name_on_the_whole_building_does_not_mislead(name, bearer, parts):
    names = Names(**{bearer: (name,) if bearer == "collections" else name})
    building = read([(names, part) for part in [*parts, table(2, 2)]])
    assert building.floor_area == pytest.approx(60)
    assert roles_at(building, (2, 2, 0.1), (4, 3, 1)) == {Role.OBSTACLE}
    assert mountable_area(building, Role.WALL) >= 96 - 1e-6
    assert warned(building, repr(name))


def test_named_floor_out_of_doors_stands_with_a_warning():
    building = read([("floor", flat((-10, -10, 20, 20), 0)), WALLS, CEILING])
    assert building.floor_area == pytest.approx(900)
    assert warned(building, "seems to be outdoors")


def test_hand_tags_beat_geometry():
    model = [
        ("room", shell()),
        ("top", flat((2, 2, 4, 3), 0.75)),
        ("box", box((6, 2, 0), (7, 3, 1))),
    ]
    assert read(model, {"top": Role.FLOOR, "box": Role.IGNORE}).floor_area == pytest.approx(62)
    with pytest.raises(BuildingError, match="No floor"):
        read(model, {"room": Role.WALL})


def test_a_booth_whose_floor_is_tagged_is_a_room():
    booth = mesh_of(unnamed(shell(shapely.box(4, 2, 6, 4), 2.4, z=0.1), shell()))
    assert tag_mesh(booth).floor_area == pytest.approx(56)
    tags = np.where(np.arange(len(booth.tags)) < 2, Role.FLOOR, 0)
    assert tag_mesh(replace(booth, tags=tags)).floor_area == pytest.approx(60)


def ifc_model():
    level = ("IfcBuildingStorey/Ground floor",)
    return [
        *((Names("IfcSlab/Floor", level), slab(top)) for top in (0, 3.25)),
        *(("IfcWall/Basic", part) for part in [*solid_walls(), *partition()]),
        ("IfcDoor/Single", box((4.08, 2, 0), (4.12, 3, 2.1))),
        ("IfcOpeningElement/Opening", box((3.5, 2, 0), (4.7, 3, 2.1))),
        ("IfcWindow/Pane", box((6, 0, 1), (8, 0.02, 2.8))),
        ("IfcFurniture/Wall unit", box((9, 5, 1), (10, 6, 3))),
        ("IfcSpace/Office", box((0, 0, 0), (4, 6, 3))),
        ("IfcSpace/Corridor 1", box((4.2, 0, 0), (10, 6, 3))),
        ("IfcSpace/Roof", box((0, 0, 3.25), (10, 6, 6))),
    ]


def test_ifc_names():
    building = read(ifc_model())
    assert building.spaces == (Space("Corridor 1", "corridor"), Space("Office"))
    areas = [building.area(building.floor_of(building.space_ids == n)) for n in (0, 1, -1)]
    assert areas == pytest.approx([34.8, 24, 0.2])
    assert [storey.name for storey in building.storeys] == ["Ground floor"]
    assert roles_at(building, (9, 5, 1), (10, 6, 3)) == {Role.OBSTACLE}
    pane = (np.abs(building.triangles[:, :, 1] - 0.02) < 1e-9).all(axis=1)
    assert pane.any() and not building.mountable[pane].any()


@pytest.mark.parametrize(
    ("doors", "roles", "area"), [("open", set(), 59), ("closed", {Role.WALL}, 58.96)]
)
def test_doors(doors, roles, area):
    building = read(ifc_model(), doors=doors)
    assert roles_at(building, (4.12, 2, 0), (4.12, 3, 2.1)) == roles
    assert building.floor_area == pytest.approx(area)
    assert building.source["doors"] == doors


def test_nothing_is_mounted_in_a_known_doorway():
    building = read(ifc_model())
    soffit = (np.abs(building.triangles[:, :, 2] - 2.1) < 1e-9).all(axis=1)
    assert soffit.any() and not building.mountable[soffit].any()


def test_a_named_ceiling_under_a_tall_void_is_no_floor():
    model = unnamed(slab(0), *solid_walls(0, 6), slab(6.25))
    for name in ("Ceiling", "IfcCovering/Suspended Ceiling"):
        assert read([*model, (name, box((0, 0, 3), (10, 6, 3.05)))]).floor_area == pytest.approx(60)


def scaled(kind, factors, **options):
    mesh = mesh_of(unnamed(*KINDS[kind][0]))
    return tag_mesh(replace(mesh, triangles=mesh.triangles * factors), ReadOptions(**options))


@pytest.mark.parametrize(
    "kind", ["thin shell", "two solid storeys", "no ceiling, solid", "tall rack"]
)
@pytest.mark.parametrize(("factor", "unit"), [(1000, "millimetres"), (100, "centimetres")])
def test_plain_units_are_inferred(kind, factor, unit):
    building = scaled(kind, factor)
    assert building.floor_area == pytest.approx(KINDS[kind][1])
    assert building.source["scale"] == 1 / factor
    assert warned(building, unit)


def test_doubtful_units_are_warned_of_with_the_size():
    assert warned(scaled("thin shell", 1 / 0.0254), "393.7 x 236.2 x 118.1 m")


def test_scale_and_height_scale_override():
    building = scaled("thin shell", (1000, 1000, 10), scale=0.002, height_scale=0.1)
    assert building.bounds[1] == pytest.approx([20, 12, 3])
    assert (building.source["scale"], building.source["height_scale"]) == (0.002, 0.1)
    assert building.warnings == ()


def test_a_tiny_model_is_refused_with_its_size():
    with pytest.raises(BuildingError, match=r"0\.1 x 0\.06 x 0\.03 m; check the scale"):
        scaled("thin shell", 0.01)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30])
def test_bad_coordinates_are_refused_by_object(value):
    with pytest.raises(BuildingError, match="'Lamp' has coordinates that are NaN"):
        read([("", shell()), ("Lamp", face([(0, 0, 0), (1, 0, 0), (value, 1, 0)], None))])


def test_a_model_of_nothing_but_ignored_faces_is_refused():
    with pytest.raises(BuildingError, match="ignored"):
        read([("ignore", shell())])


def test_too_many_triangles_are_refused(monkeypatch):
    monkeypatch.setattr(mesh_module, "MAX_TRIANGLES", 11)
    with pytest.raises(BuildingError, match="more than 11 triangles"):
        read(unnamed(shell()))


def test_limits_keep_the_chosen_floor_and_all_that_blocks():
    building = read(unnamed(*KINDS["setback"][0]))
    upper = limit_building(building, storeys=["Storey 2"])
    assert upper.floor_area == pytest.approx(30)
    assert upper.source["storeys"] == ("Storey 2",)
    assert len(upper.triangles) == len(building.triangles)
    assert limit_building(read(ifc_model()), spaces=["Office"]).floor_area == pytest.approx(24)


def test_unknown_limits_are_refused_with_the_known_names():
    building = read(ifc_model())
    with pytest.raises(SettingsError, match=r"no space named 'Attic'.*'Corridor 1', 'Office'"):
        limit_building(building, spaces=["Attic"])
    with pytest.raises(SettingsError, match="no named spaces"):
        limit_building(read(unnamed(shell())), spaces=["Attic"])
