"""Two rooms of 5 x 4 m, with a door from y = 1.5 to 2.5 in the wall between them."""

import math

import gml
import pytest
from gml import boundary, box, cell, flat_cell, line, mountable_toward, sees, upright, warned
from hypothesis import given
from hypothesis import strategies as st

from sensor_deploy import Omni, Problem, Sensor

WEST = cell("West", box(0, 0, 5, 4))
THIN = [WEST, cell("East", box(5, 0, 10, 4))]
THICK = [WEST, cell("East", box(5.3, 0, 10, 4))]
FLAT = [flat_cell("West", gml.rectangle(0, 0, 5, 4)), flat_cell("East", gml.rectangle(5, 0, 10, 4))]
DOORWAY = box(5, 1.5, 5.3, 2.5, 0, 2.1)
SHARED_WALL = upright((5, 0), (5, 4), 0, 3)
TRACE = line((5, 1.5, 0), (5, 2.5, 0))


def leaf(x=5, bottom=0, top=2.1):
    return upright((x, 1.5), (x, 2.5), bottom, top)


def door(geometry, identifier="D"):
    return boundary(identifier, geometry, element="ConnectionBoundary")


def crossing(*crossed):
    return gml.layer("base", ["West", "East"], ("West", "East", *crossed))


def west_with_hole(hole, *more_faces):
    faces = box(0, 0, 5, 4)
    return cell("West", [*faces[:3], (SHARED_WALL, hole), *faces[4:], *more_faces])


def passes(building, y=2.0, z=1.7):
    return sees(building, (1, y, z), (9, y, z))


DOORS = {
    "thin, by class": [*THIN, door(leaf())],
    "thin, by description": [*THIN, boundary("B", leaf(), "Usage=Door/Material=Wood")],
    "thin, by id": [*THIN, boundary("MainDoor7", leaf())],
    "thin, by graph": [*THIN, boundary("B", leaf()), crossing("B")],
    "thin, by shape": [*THIN, boundary("B", leaf())],
    "thin, stored twice": [*THIN, door(leaf()), door(leaf()[::-1], "D-REVERSE")],
    "thin, in triangles": [*THIN, door(leaf()[:3]), door([*leaf()[2:], leaf()[0]], "E")],
    "thin, off its wall": [*THIN, door(leaf(5.04))],
    "thin, just off the floor": [*THIN, door(leaf(bottom=0.01))],
    "thin, too low": [*THIN, door(leaf(top=0.5))],
    "thin, no height": [*THIN, door(leaf(top=0))],
    "thin, on one side of a gap": [*THICK, door(leaf())],
    "line in 3D rooms": [*THIN, door(TRACE)],
    "line in 2D rooms": [*FLAT, boundary("B", TRACE, "Usage=Door")],
    "unlabelled line": [*FLAT, boundary("B", TRACE)],
    "thick, by class": [*THICK, cell("D", DOORWAY, element="ConnectionSpace")],
    "thick, by name": [*THICK, cell("D", DOORWAY, "Door to the hall")],
    "thick, by shape": [*THICK, cell("D", DOORWAY)],
    "thick, too low": [*THICK, cell("Door", box(5, 1.5, 5.3, 2.5, 0, 0.5))],
    "thick, 2D": [*THICK, flat_cell("Door", DOORWAY[0])],
    "thick, short of its walls": [*THICK, cell("Door", box(5.02, 1.5, 5.28, 2.5, 0, 2.1))],
    "thick, astride a thin wall": [*THIN, cell("D", box(4.9, 1.5, 5.1, 2.5, 0, 2.1))],
    "thick, deeper than wide": [WEST, cell("East", box(6.5, 0, 10, 4)),
                                cell("Door", box(5, 1.5, 6.5, 2.5, 0, 2.1))],
    "thick, through a wall cell": [*THICK, cell("Door", DOORWAY), cell("Wall", box(5, 0, 5.3, 4))],
    "both": [*THICK, cell("Door", DOORWAY), door(leaf()), door(leaf(5.3), "E")],
    "both, too high": [*THICK, cell("Door", DOORWAY), door(leaf(top=15)),
                       door(leaf(5.3, top=15), "E")],
    "niche, by graph": [west_with_hole(leaf(), *DOORWAY[:5]), THICK[1], crossing()],
}  # fmt: skip


@pytest.mark.parametrize("kind", DOORS)
def test_sight_passes_through_an_open_door_and_nowhere_else(read, kind):
    building = read(*DOORS[kind])
    assert all(passes(building, y, z) for y in (1.51, 2.49) for z in (0.005, 2.09))
    assert not any(passes(building, y, z) for y, z in ((1.49, 1), (2.51, 1), (2, 2.11)))
    assert building.source["doors"] == "open"
    assert not warned(building, "no wall") and not warned(building, "without any door")


@pytest.mark.parametrize("kind", DOORS)
def test_a_closed_door_blocks_and_carries_nothing(read, kind):
    building = read(*DOORS[kind], doors="closed")
    assert not passes(building)
    assert not mountable_toward(building, (1, 2, 2.05), (9, 2, 2.05))
    assert not mountable_toward(building, (9, 2, 2.05), (1, 2, 2.05))
    assert mountable_toward(building, (1, 2, 2.5), (9, 2, 2.5))
    assert building.source["doors"] == "closed"


@pytest.mark.parametrize(
    ("kind", "doors", "area"),
    [
        # From (1, 2), the jambs bound a wedge that is a quarter as wide as it is long.
        ("thin, by class", "open", 20 + (9**2 - 4**2) / 8),
        ("thick, by name", "open", 20 + 0.3 + (9**2 - 4.3**2) / 8.6),
        ("both", "open", 20 + 0.3 + (9**2 - 4.3**2) / 8.6),
        ("thin, by class", "closed", 20),
        ("both", "closed", 20),
    ],
)
def test_coverage_through_a_door(read, kind, doors, area):
    building = read(*DOORS[kind], doors=doors)
    region = Problem(building, {"dome": Omni()}).region(Sensor("S1", "dome", (1, 2, 2.9)))
    assert building.area(region) == pytest.approx(area, abs=1e-3)


@given(st.floats(0, math.tau), st.sampled_from([0, 5e6]), st.booleans())
def test_doors_open_at_any_angle_and_place(read, angle, shift, thick):
    def place(x, y, z):
        cos, sin = math.cos(angle), math.sin(angle)
        return round(x * cos - y * sin + shift, 3), round(x * sin + y * cos + shift, 3), z

    shells = {"West": box(0, 0, 5, 4), "East": box(5.3 if thick else 5, 0, 10, 4)}
    shells |= {"Door": DOORWAY} if thick else {}
    cells = [cell(name, gml.moved(faces, place)) for name, faces in shells.items()]
    building = read(*cells, door(gml.moved([leaf()], place)[0]))
    for y, expected in ((1.45, False), (1.55, True), (2.45, True), (2.55, False)):
        assert sees(building, place(1, y, 2), place(9, y, 0.1)) == expected


@pytest.mark.parametrize(
    "opening", [door(leaf(top=15)), cell("Door", box(4.9, 1.5, 5.1, 2.5, 0, 15))]
)
def test_a_door_too_high_does_not_open_the_storey_above(read, opening):
    upstairs = cell("A", box(0, 0, 5, 4, 3, 6)), cell("B", box(5, 0, 10, 4, 3, 6))
    building = read(*THIN, *upstairs, opening)
    assert passes(building, z=2.9) and not passes(building, z=4)
    assert building.bounds[1, 2] == 6
    assert warned(building, "Doors higher than their rooms")


def test_a_door_at_the_wrong_level_follows_its_cell(read):
    claim = gml.link("partialboundedBy", "D")
    upstairs = cell("A", box(0, 0, 5, 4, 3, 6), extra=claim), cell("B", box(5, 0, 10, 4, 3, 6))
    building = read(*THIN, *upstairs, door(leaf()))
    assert passes(building, z=4) and not passes(building)


def test_a_door_without_a_storey_goes_where_a_wall_fits(read):
    lower = flat_cell("Hall", gml.rectangle(0, 0, 10, 4), "storey=0")
    upper = [room.replace("<gml:description>", "<gml:description>storey=1") for room in FLAT]
    building = read(lower, *upper, door(TRACE))
    assert passes(building, z=4) and not passes(building, y=1, z=4)


def test_a_doorway_has_floor_but_no_mounts(read):
    building = read(*DOORS["thick, by name"])
    assert gml.space_areas(building)["Door to the hall"] == pytest.approx(0.3)
    for target in ((5.15, 2, 3), (5.15, 0, 2), (5.15, 4, 2)):
        assert not mountable_toward(building, (5.15, 2, 2), target)


def test_the_ceiling_over_a_door_without_a_lintel_carries_nothing(read):
    building = read(*THIN, door(leaf(top=3)))
    assert not mountable_toward(building, (4.9, 2, 2), (4.9, 2, 3))
    assert mountable_toward(building, (4.5, 2, 2), (4.5, 2, 3))


def test_a_door_in_a_corner_does_not_open_the_room_beside_it(read):
    south = cell("South", box(0, -4, 10, 0))
    building = read(*THICK, south, cell("Door", box(5, 0, 5.3, 1, 0, 2.1)))
    assert passes(building, y=0.5)
    assert not sees(building, (5.15, 0.5, 1), (5.15, -2, 1))


def test_a_door_opens_a_shaft_as_small_as_a_column(read):
    shaft = box(5, 1.3, 6.4, 2.7)
    building = read(
        cell("A", gml.solid(box(0, 0, 10, 4), shaft)), cell("Lift", shaft), door(leaf())
    )
    assert sees(building, (1, 2, 2), (6, 2, 0))


PANE = leaf(bottom=1, top=2.5)
WINDOWS = {
    "by description": [*THIN, boundary("B", PANE, 'type="window":')],
    "whatever its class": [*THIN, boundary("Window1", PANE, element="ConnectionBoundary")],
    "by shape": [*THIN, boundary("B", PANE), crossing("B")],
    "line": [*FLAT, boundary("B", TRACE, "Usage=Window")],
    "cell": [*THICK, cell("Window", box(5, 1.5, 5.3, 2.5, 1, 2.5))],
    "unlabelled cell": [*THICK, cell("W", box(5, 1.5, 5.3, 2.5, 1, 2.5)), boundary("B", PANE)],
    "in a hole": [west_with_hole(PANE), boundary("Window", PANE)],
}  # fmt: skip


@pytest.mark.parametrize("kind", WINDOWS)
def test_a_window_blocks_carries_nothing_and_is_no_floor(read, kind):
    building = read(*WINDOWS[kind])
    assert not passes(building)
    assert not mountable_toward(building, (1, 2, 2.2), (9, 2, 2.2))
    assert mountable_toward(building, (1, 1, 2.2), (9, 1, 2.2))
    assert {space.name for space in building.spaces} <= {"West", "East"}


OUTER_DOOR = boundary("X", upright((1, 0), (2, 0), 0, 2), "Usage=Door")
WALLS = {
    "no boundary": THIN,
    "by description": [*THIN, boundary("B", leaf(), "Usage=Wall")],
    "by class": [*THIN, boundary("B", leaf(), element="NonNavigableBoundary")],
    "whole wall": [*THIN, boundary("B", SHARED_WALL)],
    "whole wall, 2D": [*FLAT, boundary("B", line((5, 0, 0), (5, 4, 0)))],
    "indoor is no door": [*THIN, boundary("B", SHARED_WALL, 'indoor="room":')],
    "nor is outdoor": [*THIN, boundary("OutDoor", SHARED_WALL, "outdoor")],
    "unlabelled among doors": [*FLAT, boundary("B", TRACE), OUTER_DOOR],
    "adjacency": [*THIN, boundary("B", SHARED_WALL), crossing("B"), OUTER_DOOR],
    "connected, but where": [*THIN, crossing()],
    "free-standing": [cell("A", box(0, 0, 10, 4)), boundary("Wall", SHARED_WALL)],
}


@pytest.mark.parametrize("kind", WALLS)
def test_a_wall_blocks_and_carries_sensors(read, kind):
    building = read(*WALLS[kind])
    assert not passes(building)
    assert mountable_toward(building, (1, 2, 2), (9, 2, 2))


def test_missing_doors_are_reported(read):
    building = read(*THIN, crossing(), door(leaf(2.5)))
    assert warned(building, "no door drawn, left shut: 1 (West to East)")
    assert warned(building, "Rooms without any door, which only a sensor inside can see: 2")
    assert warned(building, "Doors that lie in no wall, so open nothing: 1 (D)")


APART = [cell("North", box(0, 4.3, 10, 8)), cell("South", box(0, -4, 10, -0.3))]
PASSAGES = {
    "virtual": [*THIN, boundary("B", SHARED_WALL, 'virtual="true":')],
    "one corridor": [cell("West", box(0, 0, 5, 4), "Corridor 1"),
                     cell("East", box(5.1, 0, 10, 4), "Corridor 2"), crossing()],
    "touching among thick walls": [*THIN, *APART, crossing()],
}  # fmt: skip


@pytest.mark.parametrize("kind", PASSAGES)
def test_a_passage_has_no_door_to_close(read, kind):
    assert passes(read(*PASSAGES[kind], doors="closed"), y=0.1, z=2.9)


@pytest.mark.parametrize(("doors", "area"), [("open", 36), ("closed", 40)])
def test_a_level_door_opens_the_floor(read, doors, area):
    hatch = door(gml.rectangle(1, 1, 3, 3, 3))
    building = read(WEST, cell("Up", box(0, 0, 5, 4, 3, 6)), hatch, doors=doors)
    assert building.floor_area == pytest.approx(area)
    assert sees(building, (2, 2, 5), (2.2, 2.1, 0)) == (doors == "open")
