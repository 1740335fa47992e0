"""Scales, and the names, classes and storeys that come through."""

import math

import gml
import numpy as np
import pytest
from gml import box, cell, moved, warned

ROOM = box(0, 0, 6, 4)


def scaled(plan, height, shell=ROOM):
    return cell("A", moved(shell, lambda x, y, z: (x * plan, y * plan, z * height)))


@pytest.mark.parametrize(("factor", "unit"), [(1, ""), (100, "centimetres"), (1000, "millimetres")])
def test_plain_units_are_inferred_and_stated(read, factor, unit):
    building = read(scaled(factor, factor))
    assert building.bounds[1] == pytest.approx([6, 4, 3])
    assert building.source == {
        "scale": 1 / factor, "height_scale": None, "storey_height": 3, "doors": "open",
    }  # fmt: skip
    assert [unit in warning for warning in building.warnings] == [True] * bool(unit)


def test_heights_in_another_unit_are_inferred(read):
    building = read(scaled(1000, 1))
    assert building.bounds[1] == pytest.approx([6, 4, 3])
    assert (building.source["scale"], building.source["height_scale"]) == (0.001, 1)


def test_a_flat_plan_that_fits_two_units_is_in_doubt(read):
    building = read(scaled(1000, 0))
    assert building.floor_area == pytest.approx(24)
    assert warned(building, "in doubt. At a scale of 0.001 the building measures 6 x 4 m")


@pytest.mark.parametrize(("factor", "size"), [(7, "42 x 28 m"), (1 / 0.3048, "19.69 x 13.12 m")])
def test_drawing_units_and_feet_are_left_alone_with_the_size_that_results(read, factor, size):
    building = read(scaled(factor, factor))
    assert building.source["scale"] == 1
    assert warned(building, size)
    corrected = read(scaled(factor, factor), scale=1 / factor)
    assert (corrected.floor_area, corrected.warnings) == (pytest.approx(24), ())


def offices(factor, height=3.0):
    """Two rooms of 20 x 15 m, too wide to give their unit away, and a door."""

    def change(*point):
        return tuple(value * factor for value in point)

    leaf = moved([gml.upright((20, 4), (20, 4.9), 0, 2.1)], change)[0]
    rooms = [cell(f"c{x}", moved(box(x, 0, x + 20, 15, 0, height), change)) for x in (0, 20)]
    return [*rooms, gml.boundary("D", leaf, "door")]


@pytest.mark.parametrize("height", [2.5, 4.2, 6])
@pytest.mark.parametrize(("name", "unit"), [("feet", 0.3048), ("inches", 0.0254)])
def test_feet_and_inches_are_named_with_their_scale(read, name, unit, height):
    building = read(*offices(1 / unit, height))
    assert warned(building, f"may be in {name}: with --scale {unit} it measures 40 x 15 m")
    assert warned(read(*offices(1 / unit, height), **building.source), name)
    corrected = read(*offices(1 / unit, height), scale=unit)
    assert (corrected.floor_area, corrected.warnings) == (pytest.approx(600), ())


def test_a_flat_plan_in_feet_is_known_by_its_doors(read):
    rooms = [gml.flat_cell(f"c{x}", gml.rectangle(x, 0, x + 20, 15)) for x in (0, 20)]
    door = gml.flat_cell("D", gml.rectangle(19.8, 4, 20.2, 7), "door")
    assert warned(read(*rooms, door), "may be in feet")


def test_a_tall_hall_with_doors_in_metres_is_not_in_doubt(read):
    assert read(*offices(1, 10)).warnings == ()


def test_a_building_with_y_up_is_warned_of(read):
    rooms = [box(4 * n, 0, 4 * n + 4, 5) for n in range(3)]
    lying = [cell(f"c{n}", moved(room, lambda x, y, z: (x, z, -y))) for n, room in enumerate(rooms)]
    assert warned(read(*lying), "on its side, with Y up")


def test_a_large_hall_is_not_in_doubt(read):
    assert read(cell("A", box(0, 0, 120, 80, 0, 12))).warnings == ()


def test_the_scale_overrides_and_height_scales_on_its_own(read):
    assert read(scaled(100, 100), scale=0.02).bounds[1] == pytest.approx([12, 8, 6])
    assert read(scaled(5, 1), scale=0.2, height_scale=1).bounds[1] == pytest.approx([6, 4, 3])
    assert read(scaled(1, 7), height_scale=1 / 7).bounds[1] == pytest.approx([6, 4, 3])
    assert warned(read(scaled(5, 1), scale=0.2), "ceilings 0.6 m high")


def test_projected_coordinates_are_kept(read):
    corner = np.array([445_534.125, 5_444_904.25, 310])
    building = read(cell("A", moved(ROOM, lambda *point: tuple((corner + point).tolist()))))
    assert building.bounds == pytest.approx(
        np.array([corner, corner + np.array([6, 4, 3])]), abs=1e-8
    )
    assert building.floor_area == pytest.approx(24)


@pytest.mark.parametrize("longitude", [10, -123])
@pytest.mark.parametrize("latitude_first", [False, True])
def test_longitude_and_latitude(read, longitude, latitude_first):
    def in_degrees(x, y, z):
        # At 60 degrees north a degree spans 55,800 m to the east and 111,412 m to the north.
        east = longitude + (x * math.cos(0.5) - y * math.sin(0.5)) / 55_800
        north = 60 + (x * math.sin(0.5) + y * math.cos(0.5)) / 111_412
        return (north, east, z) if latitude_first else (east, north, z)

    room = cell("A", moved(ROOM, in_degrees))
    building = read(room)
    assert building.floor_area == pytest.approx(24, rel=1e-4)
    assert building.bounds.mean(axis=0) / [55_800, 111_412, 1] == pytest.approx(
        [longitude, 60, 1.5], rel=1e-4
    )
    assert warned(building, "x is longitude times 5")
    assert np.array_equal(read(room, **building.source).triangles, building.triangles)


def test_a_false_claim_of_degrees_is_ignored(read):
    room = cell("A", ROOM).replace("<gml:Solid>", '<gml:Solid srsName="EPSG::4326">')
    assert read(room).floor_area == pytest.approx(24)


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        ({"name": "Lab 2"}, "room"),
        ({"name": "Corridor-2F-1"}, "corridor"),
        ({"name": "3층 복도"}, "corridor"),
        ({"name": "Lift-Hall"}, "hall"),
        ({"name": "Marshall"}, "room"),
        ({"name": "NorthStairwell"}, "stairs"),
        ({"description": 'storey="1":indoor="corridor":'}, "corridor"),
        ({"description": 'indoor="room":'}, "room"),
        ({"description": "An office with a door to the corridor"}, "room"),
        ({"element": "TransitionSpace"}, "corridor"),
        ({"element": "TransitionSpace", "extra": "<function>1120</function>"}, "stairs"),
        ({"element": "TransitionSpace", "extra": "<function>1110</function>"}, "room"),
        ({"element": "GeneralSpace", "extra": "<usage>Lobby</usage>"}, "hall"),
    ],
)
def test_space_classes(read, label, kind):
    (space,) = read(cell("A", ROOM, **label)).spaces
    assert (space.name, space.kind) == (label.get("name", "A"), kind)


def test_repeated_names_are_numbered(read):
    names = ["Lab", "lab", "Lab (2)", "Lab"]
    cells = [cell(f"c{n}", box(6 * n, 0, 6 * n + 6, 4), name) for n, name in enumerate(names)]
    assert [s.name for s in read(*cells).spaces] == ["Lab", "lab (3)", "Lab (2)", "Lab (4)"]


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ({"description": 'storey="Upper floor":indoor="room":'}, "Upper floor"),
        ({"description": "Usage=Room:story=2"}, "2"),
        ({"description": "storey=Upper floor:Usage=Room"}, "Upper floor"),
        ({"extra": "<level>2F</level>"}, "2F"),
        ({"extra": gml.link("storey", "s2")}, "Attic"),
        ({"description": 'storey="abcdef12-0000-0000-0000-0123456789ab"'}, "Storey 2"),
        ({}, "Storey 2"),
    ],
)
def test_storey_names(read, label, name):
    storey = '<Storey gml:id="s2"><gml:name>Attic</gml:name></Storey>'
    building = read(cell("B", box(0, 0, 6, 4, 3, 6), **label), cell("A", ROOM), storey)
    assert [(s.name, s.elevation) for s in building.storeys] == [("Storey 1", 0), (name, 3)]
    assert set(building.storey_ids[building.space_ids == 0]) == {1}


def test_a_long_gentle_slope_is_one_storey(read):
    sloped = [
        moved(box(x, 0, x + width, 8), lambda x, y, z: (x, y, z + x / 20))
        for x, width in ((0, 40), (40, 30), (70, 5))
    ]
    assert len(read(*(cell(f"c{n}", shell) for n, shell in enumerate(sloped))).storeys) == 1


def test_a_wrong_storey_label_yields_to_the_height(read):
    building = read(
        cell("A", ROOM, description="storey=1"),
        cell("B", box(0, 0, 6, 4, 3, 6), description="storey=2"),
        cell("C", box(6, 0, 9, 4, 3, 6), description="storey=1"),
    )
    assert set(building.storey_ids[building.space_ids == 2]) == {1}
    assert warned(building, "lying on another, moved: 1 (C)")
