"""Shells, heights, obstacles and layers."""

import math

import gml
import numpy as np
import pytest
from gml import area_of, box, cell, flat_cell, moved, prism, rectangle, sees, solid, upright, warned
from hypothesis import given
from hypothesis import strategies as st

from sensor_deploy import FileError, Role

ROOM = box(0, 0, 10, 8)
L_SHAPE = [(0, 0, 0), (10, 0, 0), (10, 4, 0), (4, 4, 0), (4, 8, 0), (0, 8, 0)]


def from_profile(profile, depth=4):
    """A solid whose section in (x, z) is the same at every y."""
    return gml.moved(prism([(x, z, 0) for x, z in profile], depth), lambda x, z, y: (x, y, z))


@given(st.randoms(use_true_random=False), st.floats(0, math.tau))
def test_winding_order_and_rotation_change_nothing(read, random, angle):
    rings = [ring[:: random.choice([1, -1])] for ring in prism(L_SHAPE)]
    random.shuffle(rings)
    cos, sin = math.cos(angle), math.sin(angle)
    building = read(
        cell("A", gml.moved(rings, lambda x, y, z: (x * cos - y * sin, x * sin + y * cos, z)))
    )
    assert building.floor_area == pytest.approx(56)
    assert building.triangles[building.roles == Role.FLOOR, :, 2].max() == 0
    assert area_of(building, Role.WALL) == pytest.approx(108)
    assert area_of(building, Role.CEILING) == pytest.approx(56)


HOLES = [rectangle(1, 1, 3, 3), rectangle(6, 1, 8, 3), rectangle(4, 5, 6, 7)]
FLOORS = {
    "unclosed": (gml.polygon(ROOM[0], closed=False), 80, "Unclosed"),
    "repeated points": ([point for point in ROOM[0] for _ in range(2)], 80, ""),
    "twice round": (ROOM[0] * 2, 80, "repaired"),
    "spike": ([*ROOM[0][:2], (20, 20, 0), *ROOM[0][1:]], 80, "repaired"),
    "spike at the start": ([ROOM[0][0], (0, 5, 0), (0, 3, 0), *ROOM[0]], 80, "repaired"),
    "bow tie": ([(0, 0, 0), (10, 8, 0), (10, 0, 0), (0, 8, 0)], 40, "repaired"),
    "holes": ((ROOM[0], *HOLES), 68, ""),
    "holes appended": ([p for ring in (ROOM[0], *HOLES) for p in ring + ring[:1]], 68, "repaired"),
    "hole over the edge": ((ROOM[0], rectangle(8, 2, 12, 4)), 76, "repaired"),
    "warped": ([(0, 0, 0), (10, 0, 0), (10, 8, 0.2), (0, 8, 0)], 80.02, "not flat"),
}


@pytest.mark.parametrize("kind", FLOORS)
def test_faulty_floor_rings(read, kind):
    floor, area, warning = FLOORS[kind]
    building = read(cell("A", [floor, *ROOM[1:]]))
    assert building.floor_area == pytest.approx(area, abs=0.01)
    assert warned(building, warning) if warning else not building.warnings


def test_a_scribble_is_skipped_and_reported(read):
    scribble = [(x, y, 0) for x, y in np.random.default_rng(0).uniform(20, 30, (150, 2)).tolist()]
    building = read(cell("A", ROOM), flat_cell("B", scribble))
    assert building.floor_area == pytest.approx(80)
    assert warned(building, "too tangled to repair, skipped: 1 (B)")


def test_a_wall_with_swapped_corners_still_blocks(read):
    a, b, c, d = ROOM[2]
    building = read(cell("A", [*ROOM[:2], [a, b, d, c], *ROOM[3:]]))
    assert area_of(building, Role.WALL) == pytest.approx(108)


def test_a_face_stored_twice_does_not_turn_the_cell_inside_out(read):
    building = read(cell("A", [*ROOM, ROOM[0][::-1], ROOM[1]]))
    assert area_of(building, Role.FLOOR) == area_of(building, Role.CEILING) == pytest.approx(80)


def test_a_slightly_warped_floor_stays_one_plane(read):
    floor = [(0, 0, 0), (10, 0, 0.004), (10, 8, 0), (0, 8, 0.003)]
    assert len(read(cell("A", prism(floor))).patches) == 1


PROFILES = {
    "tilted": ([(0, 0), (10, 0.5), (10, 3), (0, 3)], math.hypot(10, 0.5)),
    "split level": ([(0, 0), (6, 0), (6, 1), (10, 1), (10, 4), (0, 4)], 10),
    "steps": ([(0, 0), (3, 0), (3, 0.2), (3.3, 0.2), (3.3, 0.4), (3.6, 0.4), (3.6, 0.6),
               (3.9, 0.6), (3.9, 3), (0, 3)], 3.9),
    "pitched roof": ([(0, 0), (10, 0), (5, 4)], 10),
    "window sill": ([(0, 0), (6, 0), (6, 1), (6.3, 1), (6.3, 2), (6, 2), (6, 3), (0, 3)], 6),
    "gallery": ([(0, 0), (10, 0), (10, 3), (6, 3), (6, 3.3), (10, 3.3), (10, 6), (0, 6)], 14),
}  # fmt: skip


@pytest.mark.parametrize("kind", PROFILES)
def test_floors_at_several_heights(read, kind):
    profile, length = PROFILES[kind]
    assert read(cell("A", from_profile(profile))).floor_area == pytest.approx(4 * length)


def test_a_steep_floor_makes_stairs(read):
    building = read(cell("A", from_profile([(0, 0), (4, 3), (4, 6), (0, 3)])))
    assert (building.spaces[0].kind, building.floor_area) == ("stairs", pytest.approx(20))


@pytest.mark.parametrize("inset", [0, 0.1])
def test_a_courtyard_has_walls_but_no_floor_or_ceiling(read, inset):
    building = read(cell("A", solid(ROOM, box(3, 2, 7, 6, inset, 3 - inset))))
    assert building.floor_area == area_of(building, Role.CEILING) == pytest.approx(64)
    assert area_of(building, Role.WALL) == pytest.approx(108 + 48)
    assert gml.mountable_toward(building, (1, 4, 2.5), (5, 4, 2.5))


COLUMN = box(4, 3, 5, 4)
PIERCED = [(ROOM[0], COLUMN[0]), (ROOM[1], COLUMN[1]), *ROOM[2:], *COLUMN[2:]]
COLUMNS = {
    "interior shell": [cell("A", solid(ROOM, COLUMN))],
    "hole with walls": [cell("A", PIERCED)],
    "hole in a 2D cell": [flat_cell("A", (ROOM[0], COLUMN[0]))],
    "non-navigable": [cell("A", ROOM), cell("B", COLUMN, element="NonNavigableSpace")],
    "object space": [cell("A", ROOM), cell("B", COLUMN, element="ObjectSpace")],
    "named": [cell("A", ROOM), cell("B", COLUMN, "Pillar 3")],
    "plain cell": [cell("A", ROOM), cell("B", COLUMN)],
    "plain cell in a hole": [cell("A", PIERCED), cell("B", COLUMN)],
    "plain 2D cell": [flat_cell("A", ROOM[0]), flat_cell("B", COLUMN[0])],
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_columns_are_obstacles(read, kind):
    building = read(*COLUMNS[kind])
    assert gml.space_areas(building) == pytest.approx({"A": 79})
    assert area_of(building, Role.OBSTACLE) >= 12 - 1e-9
    assert not sees(building, (1, 3.5, 2), (9, 3.5, 0))
    assert not gml.mountable_toward(building, (1, 3.5, 2.5), (9, 3.5, 2.5))


def test_a_crack_in_the_floor_is_no_column(read):
    crack = rectangle(4, 3, 4.001, 5)
    building = read(cell("A", [(ROOM[0], crack), *ROOM[1:], gml.upright((4, 3), (4, 5), 0, 3)]))
    assert area_of(building, Role.OBSTACLE) == 0


@pytest.mark.parametrize("as_void", [False, True])
def test_floor_under_a_hanging_obstacle_counts(read, as_void):
    duct = box(2, 2, 8, 3, 2.2, 2.6)
    separate = [cell("A", ROOM), cell("B", duct, element="NonNavigableSpace")]
    building = read(*([cell("A", solid(ROOM, duct))] if as_void else separate))
    assert building.floor_area == pytest.approx(80)
    assert area_of(building, Role.OBSTACLE) == pytest.approx(12 + 14 * 0.4)


@pytest.mark.parametrize("element", ["NonNavigableSpace", "CellSpace"])
def test_a_wall_cell_is_no_obstacle_to_mounting(read, element):
    building = read(cell("A", ROOM), cell("B", box(10, 0, 10.3, 8), element=element))
    assert (building.floor_area, area_of(building, Role.OBSTACLE)) == (pytest.approx(80), 0)


@pytest.mark.parametrize("name", ["Column Hall", "Wall Street office", "Window Hall", "Furniture"])
def test_a_room_is_not_taken_for_what_it_is_named_after(read, name):
    assert read(cell("A", ROOM, name)).floor_area == pytest.approx(80)


@pytest.mark.parametrize("rise", [0, 0.05, -0.05])
def test_overlapping_cells_count_once(read, rise):
    building = read(cell("A", ROOM), cell("B", box(8, 0, 14, 8, rise, 3)))
    assert building.floor_area == pytest.approx(112)
    assert gml.space_areas(building)["B"] == pytest.approx(32 if rise < 0 else 48)
    assert warned(building, "counted once")


def test_a_cell_stored_twice_is_one_space(read):
    assert gml.space_areas(read(cell("A", ROOM), cell("B", ROOM))) == pytest.approx({"A": 80})


def test_copies_of_a_cell_are_read_once(read):
    building = read(*(cell(f"c{n}", ROOM[n % 6 :] + ROOM[: n % 6]) for n in range(500)))
    assert (building.floor_area, len(building.triangles)) == (pytest.approx(80), 12)
    assert building.warnings == ("Copies of another cell, skipped: 499 (c1, c2, c3, ...).",)


def test_a_plan_beside_surfaces_in_3d_is_not_a_second_floor(read):
    plan = f"<core:Geometry2D>{gml.polygon(rectangle(0, 0, 10, 8))}</core:Geometry2D>"
    building = read(cell("A", gml.shell(box(0, 0, 10, 8, 3, 6)), extra=plan))
    assert building.bounds[:, 2] == pytest.approx([3, 6])
    assert (building.floor_area, building.warnings) == (pytest.approx(80), ())


def test_a_pile_of_different_cells_is_refused(read):
    with pytest.raises(FileError, match="100 cells on one spot"):
        read(*(cell(f"c{n}", box(0, 0, 10 + n / 1000, 8)) for n in range(101)))


_ELL = prism(L_SHAPE)
_HALVES = [upright((0, 0), (4.3, 0), 0, 3), upright((4.3, 0), (10, 0), 0, 3)]
LACKING = {
    "one wall": (ROOM[:2] + ROOM[3:], 108),
    "two walls at a corner": (ROOM[:2] + ROOM[4:], 108),
    "three walls": (ROOM[:3], 108),
    "part of a wall": (ROOM[:2] + ROOM[3:] + _HALVES[:1], 108),
    "one triangle of a wall": ([*ROOM[:2], *ROOM[3:], ROOM[2][:3]], 108),
    "an inner corner": (_ELL[:4] + _ELL[6:], 108),
    "under a shed roof": (
        moved(ROOM[:2] + ROOM[3:], lambda x, y, z: (x, y, z * (1 + x / 30))),
        126,
    ),
}


@pytest.mark.parametrize("turn", [0, 0.5])
@pytest.mark.parametrize("kind", LACKING)
def test_a_missing_wall_is_put_back(read, kind, turn):
    shell, wall_area = LACKING[kind]
    c, s = math.cos(turn), math.sin(turn)
    building = read(cell("A", moved(shell, lambda x, y, z: (c * x - s * y, s * x + c * y, z))))
    assert gml.area_of(building, Role.WALL) == pytest.approx(wall_area)
    assert building.warnings == ("Solids that lack a wall, closed with one: 1 (A).",)


def test_sight_does_not_pass_between_solids_that_both_lack_their_wall(read):
    west, east = box(0, 0, 10, 8), box(10, 0, 20, 8)
    building = read(cell("A", west[:3] + west[4:]), cell("B", east[:5]))
    assert not sees(building, (5, 4, 2), (15, 3, 1))


def test_a_hole_under_a_lintel_stays_open_with_a_warning(read):
    pierced = [upright((0, 0), (4, 0), 0, 3), upright((5, 0), (10, 0), 0, 3)]
    building = read(cell("A", [*ROOM[:2], *ROOM[3:], *pierced, upright((4, 0), (5, 0), 2.1, 3)]))
    assert sees(building, (4.5, 1, 1), (4.5, -1, 1))
    assert building.warnings == (
        "Solids with holes that sight may pass through, left open: 1 (A).",
    )


def test_walls_in_several_pieces_leave_no_hole(read):
    assert read(cell("A", ROOM[:2] + ROOM[3:] + _HALVES)).warnings == ()


def test_a_ceiling_does_not_hide_the_floor_above(read):
    building = read(cell("A", box(0, 0, 10, 8, 0, 3.2)), cell("B", box(0, 0, 10, 8, 3, 6)))
    assert sees(building, (2, 2, 5), (7, 5, 3))
    assert warned(building, "reach through the floor above")


def test_a_cell_in_the_slab_opens_the_floor(read):
    cells = cell("A", ROOM), cell("B", box(0, 0, 10, 8, 3.2, 6)), cell("C", box(2, 2, 6, 5, 3, 3.2))
    building = read(*cells)
    assert building.floor_area == pytest.approx(160 - 12)
    assert sees(building, (4, 3, 5), (4, 4, 0))


FLAT = {
    "2D": flat_cell("A", ROOM[0]),
    "zero height": cell("A", box(0, 0, 10, 8, 0, 0)),
    "one polygon": cell("A", ROOM[:1]),
    "two triangles": cell("A", [ROOM[0][:3], [*ROOM[0][2:], ROOM[0][0]]]),
}


@pytest.mark.parametrize("kind", FLAT)
@pytest.mark.parametrize("height", [3, 4.5])
def test_flat_cells_are_extruded(read, kind, height):
    building = read(FLAT[kind], storey_height=height)
    assert building.floor_area == area_of(building, Role.CEILING) == pytest.approx(80)
    assert area_of(building, Role.WALL) == pytest.approx(36 * height)
    assert warned(building, f"extruded to {height} m")


def test_a_floor_and_a_ceiling_get_walls_between_them(read):
    building = read(cell("A", box(0, 0, 10, 8, 0, 4)[:2]))
    assert area_of(building, Role.WALL) == pytest.approx(36 * 4)


def test_extrusion_stops_at_the_floor_above(read):
    building = read(flat_cell("A", ROOM[0]), flat_cell("B", rectangle(0, 0, 10, 8, 2.6)))
    assert sees(building, (2, 2, 5), (7, 5, 2.6))
    assert building.bounds[1, 2] == pytest.approx(5.6)


@pytest.mark.parametrize("scale", [1, 1000])
@pytest.mark.parametrize("thickness", [0, 1])
def test_heights_that_are_storey_numbers(read, thickness, scale):
    cells = [cell(f"R{z}", box(0, 0, 10 * scale, 8 * scale, z, z + thickness)) for z in range(3)]
    building = read(*cells, storey_height=4, scale=1 / scale)
    assert [storey.elevation for storey in building.storeys] == pytest.approx([0, 4, 8])
    assert building.floor_area == pytest.approx(240)
    assert area_of(building, Role.CEILING) == pytest.approx(240)


def test_a_split_level_of_one_metre_is_not_a_storey_number(read):
    building = read(flat_cell("A", ROOM[0]), flat_cell("B", rectangle(10, 0, 20, 8, 1)))
    assert building.bounds[1, 2] == pytest.approx(4)


@pytest.mark.parametrize("geometry", [ROOM, ROOM[:1]])
def test_storeys_drawn_at_one_height_are_stacked(read, geometry):
    building = read(*(cell(s, geometry, description=f"storey={s}") for s in ("10F", "B1", "2F")))
    assert [(s.name, s.elevation) for s in building.storeys] == [("B1", 0), ("2F", 3), ("10F", 6)]
    assert building.floor_area == pytest.approx(240)


def test_a_room_without_a_floor_is_reported(read):
    building = read(cell("A", ROOM), cell("B", box(10, 0, 20, 8)[1:]))
    assert building.floor_area == pytest.approx(80)
    assert warned(building, "no floor, kept as walls only: 1 (B)")


def test_cells_collapsed_at_the_origin_do_not_stretch_the_building(read):
    far = gml.moved(ROOM, lambda x, y, z: (x + 445_000, y + 5_444_000, z))
    building = read(cell("A", far), cell("B", box(0, 0, 0, 0, 0, 0)))
    assert np.ptp(building.bounds, axis=0) == pytest.approx([10, 8, 3])
    assert warned(building, "collapsed")


@pytest.mark.parametrize(
    "layers",
    [
        (gml.layer("IS1", "A"), gml.layer("IS2", "B")),
        (gml.layer("IS1", "B"), gml.layer("topographic", "A")),
        (gml.layer("WiFi", "B"), gml.layer("IS2", "A")),
    ],
)
def test_only_the_physical_layer_is_read(read, layers):
    building = read(cell("B", box(4, 2, 14, 6)), cell("A", ROOM), *layers)
    assert gml.space_areas(building) == pytest.approx({"A": 80})
    assert warned(building, "not the physical one, skipped: 1")


def test_a_layer_for_each_storey_keeps_them_all(read):
    cells = cell("A", ROOM), cell("B", box(0, 0, 10, 8, 3, 6))
    assert read(*cells, gml.layer("L1", "A"), gml.layer("L2", "B")).floor_area == pytest.approx(160)
