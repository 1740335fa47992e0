import numpy as np
import pytest
import shapely
from shapes import box, build, cluttered, room, sheet, sides
from sightlines import assert_legal

from sensor_deploy import BuildingError, MountRules, Problem, Requirements, Role, Zone
from sensor_deploy.building.legality import Fault


@pytest.mark.parametrize("seed", range(4))
def test_random_and_projected_mounts_are_legal(seed):
    building, rng = cluttered(seed), np.random.default_rng(seed)
    mounts = Problem(building, {}).mounts
    assert_legal(building, mounts.random(300, rng))
    assert_legal(building, mounts.nearest(rng.uniform(-5, 20, (300, 3))))


def test_all_three_distances_are_settings():
    building = cluttered(0)
    mounts = Problem(building, {}, MountRules(0.3, 2.6, 1.0)).mounts
    assert_legal(building, mounts.random(300, np.random.default_rng(0)), 0.3, 2.6, 1.0)


@pytest.mark.parametrize(
    ("point", "mount"),
    [
        ((5, 4, 2.6), (5, 4, 2.9)),
        ((5, 4, 30), (5, 4, 2.9)),
        ((-3, 4, 2.4), (0.1, 4, 2.4)),
        ((0.2, 4, 0.5), (0.1, 4, 2.0)),
    ],
)
def test_projection_finds_the_nearest_mount(point, mount):
    found = Problem(build(room((10, 8))), {}).mounts.nearest(np.array([point], dtype=float))
    assert found[0] == pytest.approx(mount, abs=0.03)


@pytest.mark.parametrize(
    ("point", "fault"),
    [
        ((1, 1, 2.9), Fault.NONE),
        ((0.1, 1, 2.0), Fault.NONE),
        ((8.5, 1.5, 2.9), Fault.NONE),
        ((-0.1, 1, 2.5), Fault.NO_FLOOR),
        ((1, 1, 3.1), Fault.NO_FLOOR),
        ((0.1, 1, 1.9), Fault.TOO_LOW),
        ((1, 1, 2.5), Fault.UNSUPPORTED),
        ((0.02, 1, 2.9), Fault.TOO_CLOSE),
        ((2.7, 5, 2.9), Fault.NEAR_OBSTACLE),
        ((4.5, 5, 2.9), Fault.IN_OBSTACLE),
    ],
)
def test_faults_are_named(point, fault):
    plan = shapely.box(0, 0, 10, 8)
    building = build(
        sheet(plan - shapely.box(8, 1, 9, 2), 0, Role.FLOOR),
        box((8, 1, 0), (9, 2, 1.8)),
        box((3, 4, 1), (6, 7, 4)),
        sides(plan, 0, 3, Role.WALL),
        sheet(plan, 3, Role.CEILING),
    )
    assert Problem(building, {}).surveyor.survey(np.array([point])).faults[0] == fault


def test_surfaces_and_the_highest_mount_can_be_limited():
    building = build(room((10, 8), 5))
    assert np.allclose(
        Problem(building, {}, MountRules(surfaces="ceilings")).mounts.points[:, 2], 4.9
    )
    assert not Problem(building, {}, MountRules(surfaces="walls")).mounts.normals[:, 2].any()
    heights = Problem(building, {}, MountRules(max_height=3)).mounts.points[:, 2]
    assert (heights.min(), heights.max()) == pytest.approx((2, 3))


def test_no_mount_zones_are_kept_free():
    building = build(room((10, 8)))
    west = Zone("west", "no_mount", volume=[t for t, _ in box((-1, -1, -1), (4, 9, 4))])
    ceiling = Zone("lid", "no_mount", faces=building.triangles[building.roles == Role.CEILING])
    mounts = Problem(building, {}, requirements=Requirements(zones=(west, ceiling))).mounts
    assert 4 < mounts.points[:, 0].min() < 4.2
    assert not mounts.normals[:, 2].any()


@pytest.mark.parametrize(
    "parts", [room((5, 5), 1.5), sheet(shapely.box(0, 0, 5, 5), 0, Role.FLOOR)]
)
def test_a_building_without_a_mount_is_refused(parts):
    with pytest.raises(BuildingError, match="no legal mount"):
        Problem(build(parts), {}).mounts  # noqa: B018
