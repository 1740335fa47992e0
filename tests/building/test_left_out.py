"""Floor that a model lacks, and floor that is there and does not count."""

import pytest
import shapely
from houses import (
    INSIDE,
    KINDS,
    flat,
    gable,
    read,
    shell,
    slab,
    solid_room,
    solid_walls,
    unnamed,
    warned,
)
from shapes import box, build, prism, room, sides, wall

from sensor_deploy import Role
from sensor_deploy.building.accounts import Named, accounting, doubt_about
from sensor_deploy.stepping import finish


@pytest.mark.parametrize(
    "parts",
    [
        [sides(INSIDE, 0, 3, None), flat(INSIDE, 3)],
        [*solid_walls(), slab(3.25)],
        [*solid_walls(), slab(3.25), flat((2, -2.3, 4, -0.3), 0)],
        [*solid_walls()],
    ],
    ids=["thin", "solid", "with a porch", "no roof either"],
)
def test_walls_with_no_floor_get_one_at_their_feet(parts):
    building = read(unnamed(*parts))
    assert building.floor_area == pytest.approx(60, abs=0.01)
    assert building.storeys[0].elevation == pytest.approx(0)
    assert warned(building, "laid at their feet")


def test_an_attic_is_told_with_its_area_place_and_reason():
    building = read(unnamed(*solid_room(), gable(3.25, 5.1)))
    assert building.floor_area == pytest.approx(60)
    (attic,) = building.left_out
    assert attic.area == pytest.approx(55, abs=8)
    assert attic.position == pytest.approx((5, 3, 3.25), abs=0.5)
    assert warned(building, "too low to stand in") and not doubt_about(building)


def test_a_named_room_without_floor_is_told_and_casts_doubt_if_it_is_the_most():
    hall = shapely.box(10, 0, 30, 6)
    bare = [(t, Role.CEILING if role == Role.FLOOR else role) for t, role in room(hall)]
    named = [Named("Hall", hall, 0), Named("Lobby", INSIDE, 0)]
    building = finish(accounting(build(room(INSIDE), bare), named))
    assert [(part.name, part.area) for part in building.left_out] == [("Hall", pytest.approx(120))]
    assert warned(building, "120.0 m2 of 'Hall' at x 20.0, y 3.0")
    assert "60 m² of about 180" in doubt_about(building)


@pytest.mark.parametrize("kind", KINDS)
def test_only_what_could_be_a_room_is_told_as_left_out(kind):
    building = read(unnamed(*KINDS[kind][0]))
    assert bool(building.left_out) == (kind in ("solid core", "container"))
    assert not warned(building, "laid at their feet") and not doubt_about(building)


def test_a_stray_object_is_named_and_set_aside():
    building = read([("Room", shell()), ("Book", box((0, 0, 3e5), (0.2, 0.3, 3e5 + 0.1)))])
    assert building.floor_area == pytest.approx(60) and building.bounds.max() == 10
    assert len(building.warnings) == 1 and warned(building, "Book")


def test_the_top_of_a_roofless_wall_is_no_ceiling():
    building = read(unnamed(slab(0), *solid_walls()))
    assert not (building.mountable & (building.roles == Role.CEILING)).any()


def test_a_roofless_floor_runs_on_where_a_wall_was_not_scanned():
    nook = shapely.box(10, 0, 14, 0.8)
    walls = [((10, 0.8), (10, 6)), ((10, 6), (0, 6)), ((0, 6), (0, 0)), ((0, 0), (10, 0))]
    parts = [prism(INSIDE | nook, -0.16, 0), *(wall(a, b, 0, 2.6) for a, b in walls)]
    assert read(unnamed(*parts)).floor_area == pytest.approx(63.2, abs=0.01)
