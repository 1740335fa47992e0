import json
import math

import numpy as np
import pytest
import shapely
from shapes import box, build, face, prism, read_obj, room, sheet, wall

from sensor_deploy import Directional, Fisheye, Omni, Problem, Requirements, Role, Sensor


def seen_area(building, position, model=None, pan=0, tilt=0, **requirements):
    problem = Problem(building, {"m": model or Omni()}, requirements=Requirements(**requirements))
    return building.area(problem.region(Sensor("S", "m", position, pan, tilt)))


def close(area):
    return pytest.approx(area, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("reach", [2.0, 2.9, 4.0, 9.0])
def test_range_is_a_3d_distance(reach):
    disc = math.pi * max(reach**2 - 2.9**2, 0)
    assert seen_area(build(room((20, 20))), (10, 10, 2.9), Omni(range=reach)) == close(disc)


def test_a_corner_hides_a_triangle():
    ell = shapely.box(0, 0, 10, 4) | shapely.box(0, 0, 4, 10)
    # From (8, 2) the line past (4, 4) meets x = 0 at y = 6.
    assert seen_area(build(room(ell)), (8, 2, 2.9)) == close(40 + 4 * 2 / 2)


def test_a_lintel_limits_how_far_the_next_room_is_seen():
    building = build(room((30, 4)), wall((5, 0), (5, 4), 2, 3))
    assert seen_area(building, (3, 2, 2.5)) == close(4 * (3 + 2 * 2.5 / 0.5))


def test_a_step_in_the_ceiling_casts_a_shadow():
    low = sheet(shapely.box(10, 0, 40, 4), 3, Role.CEILING) + wall((10, 0), (10, 4), 3, 6)
    assert seen_area(build(room((40, 4), 6), low), (4, 2, 5)) == close(4 * (4 + 6 * 5 / 2))


def test_a_desk_top_hides_its_enlarged_image():
    desk = sheet(shapely.box(9, 9, 11, 10), 1, Role.OBSTACLE)
    assert seen_area(build(room((20, 20)), desk), (8, 8, 2.5)) == close(400 - 2 * (2.5 / 1.5) ** 2)


def test_a_hanging_beam_hides_a_band():
    beam = box((6, 0, 2), (7, 4, 2.5))
    near, far = 4 + 2 * 4 / 2, 4 + 3 * 4 / 1.5
    assert seen_area(build(room((20, 4), 5), beam), (4, 2, 4)) == close(4 * (20 - (far - near)))


def test_a_mezzanine_is_seen_from_above_and_hides_the_floor_below():
    building = build(room((20, 4), 8), sheet(shapely.box(0, 0, 5, 4), 3, Role.FLOOR))
    assert seen_area(building, (3, 2, 6)) == close(20 + 4 * (20 - 7))
    assert seen_area(building, (3, 2, 2.5)) == close(80)


def test_a_camera_gains_nothing_from_looking_up_at_a_bare_floor():
    building = build(room((20, 20), 8), sheet(shapely.box(0, 0, 20, 20), 3, Role.FLOOR))
    assert seen_area(building, (10, 10, 2), Directional(), tilt=-80) == 0


RAMP = [(0, 0, 0), (8, 0, 6), (8, 2, 6), (0, 2, 0)]


def test_a_ramp_counts_in_true_area_up_to_the_sensor():
    building = build(face(RAMP, Role.FLOOR))
    assert building.floor_area == close(20)
    assert seen_area(building, (1, 1, 9)) == close(20)
    assert seen_area(building, (1, 1, 3)) == close(10)


def test_a_ramp_shows_its_underside_only_where_it_is_bare():
    assert seen_area(build(face(RAMP, Role.FLOOR)), (7, 1, 3)) == close(10)
    assert seen_area(build(face(RAMP, Role.FLOOR), face(RAMP, Role.CEILING)), (7, 1, 3)) == 0


@pytest.mark.parametrize("slab", [0, 0.3])
def test_storeys_do_not_see_each_other(slab):
    building = build(room((6, 5)), room((6, 5), z=3 + slab))
    assert seen_area(building, (1, 1, 2.9)) == close(30)
    assert seen_area(building, (1, 1, 5.9)) == close(30)


def test_the_storey_below_shows_through_a_well():
    upper = sheet(shapely.box(0, 0, 20, 20) - shapely.box(10, 10, 12, 11), 3, Role.FLOOR)
    assert seen_area(build(room((20, 20), 7), upper), (8, 8, 6)) == close(398 + 2 * 2**2)


@pytest.mark.parametrize("miss", [0, 1e-12, 1e-9, 1e-6])
def test_a_wall_in_line_with_the_sensor_hides_nothing(miss):
    building = build(room((10, 10)), wall((4, 5), (8, 5 + miss), 0, 3))
    assert seen_area(building, (1, 5, 2.5)) == close(100)


@pytest.mark.parametrize("top", [2.4, 3])
@pytest.mark.parametrize("kink", [0, 1e-10, 1e-7])
def test_nearly_collinear_walls_leave_no_crack(kink, top):
    joints = [(5, 0), (5 + kink, 3), (5, 5), (5 - kink, 7), (5, 10)]
    walls = [wall(joints[i], joints[i + 1], 0, top) for i in range(4)]
    assert seen_area(build(room((10, 10)), *walls), (1, 5, 2.5)) == close(50)


def test_touching_obstacles_hide_what_one_would():
    whole = seen_area(build(room((10, 10)), box((4, 4, 0), (6, 5, 1))), (1, 2, 2.5))
    halves = box((4, 4, 0), (5, 5, 1)) + box((5, 4, 0), (6, 5, 1))
    assert seen_area(build(room((10, 10)), halves), (1, 2, 2.5)) == close(whole)


def test_crossing_walls_close_a_quarter():
    walls = wall((0, 4), (10, 4), 0, 3) + wall((6, 0), (6, 10), 0, 3)
    assert seen_area(build(room((10, 10)), walls), (1, 1, 2.5)) == close(24)


def test_a_sensor_inside_a_column_sees_nothing():
    column = prism(shapely.Point(5, 5).buffer(1), 0, 3)
    assert seen_area(build(room((10, 10)), column), (5, 5, 2.5)) == 0


def test_projected_coordinates_keep_their_precision():
    east, north = 4.5e5, 5.4e6
    ell = shapely.box(0, 0, 10, 4) | shapely.box(0, 0, 4, 10)
    moved = shapely.affinity.translate(ell, east, north)
    assert seen_area(build(room(moved, z=300)), (east + 8, north + 2, 302.9)) == close(44)


def test_a_camera_that_looks_straight_down_sees_a_rectangle():
    camera = Directional(hfov=90, resolution=(1600, 900))
    area = seen_area(build(room((20, 20), 5)), (10, 10, 4), camera, 30, 90)
    assert area == close(8 * 4.5)


def test_density_cuts_a_level_camera_at_a_depth():
    camera = Directional(hfov=90, resolution=(2000, 1000))
    area = seen_area(build(room((30, 30))), (1, 15, 2), camera, density=100)
    # The floor enters the picture at a depth of 4 m, and 1000 px / 100 px/m ends it at 10 m.
    assert area == close(10**2 - 4**2)


def test_a_fisheye_meets_a_density_in_a_disc():
    lens = Fisheye(resolution=(3000, 3000))
    density = 3000 / 2 / math.sqrt(2) * math.cos(math.atan2(4, 3) / 2) / 5
    assert seen_area(build(room((20, 20), 4)), (10, 10, 3), lens, density=density) == close(
        16 * math.pi
    )


def test_a_target_height_looks_over_a_low_partition():
    building = build(room((10, 10)), wall((5, 0), (5, 10), 0, 1.5))
    assert seen_area(building, (1, 5, 2.5)) == close(50)
    assert seen_area(building, (1, 5, 2.5), target_height=1.6) == close(100)


def test_moving_one_sensor_keeps_the_regions_of_the_others():
    problem = Problem(build(room((20, 20))), {"m": Omni(range=5)})
    stays = Sensor("A", "m", (5, 5, 2.9))
    region = problem.region(stays)
    problem.coverage([stays, Sensor("B", "m", (15, 15, 2.9))])
    assert problem.region(stays) is region


def test_reference_layouts_evaluate_to_their_figures(corpus):
    for line in (corpus / "scenes/reference.jsonl").read_text().splitlines():
        case = json.loads(line)
        building = read_obj(corpus / "scenes" / case["scene"])
        sensors = [Sensor("S", "m", position) for position in np.array(case["positions"])]
        coverage = Problem(building, {"m": Omni(range=case["range"])}).coverage(sensors)
        assert building.floor_area == pytest.approx(case["floor_area"], abs=0.01)
        assert coverage == pytest.approx(case["coverage"], abs=0.001), case
