"""Plans drawn by edits alone, and the buildings that they make."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sensor_deploy as sd
from sensor_deploy.building.plans.description import WINDOW, Opening, Plan
from sensor_deploy.building.plans.edits import Edit, edited
from sensor_deploy.building.plans.extrusion import Level, building_of
from sensor_deploy.building.ray_caster import RayCaster

SHELL = Edit("wall", ((0, 0), (10, 0), (10, 6), (0, 6), (0, 0)), 0.2)
PARTITION = Edit("wall", ((4, 0), (4, 6)), 0.2)
DOOR = Edit("door", ((4.1, 3),), 1.0)


def drawn(*edits, plan=Plan()):  # noqa: B008
    for edit in edits:
        plan = edited(plan, edit, np.array(edit.points, dtype=float))
    return plan


def built(plan, **options):
    return building_of([Level(plan, np.zeros(2))], sd.ReadOptions(**options), "", [], {})


def reach(building, height):
    """How far sight goes from the first room towards the doorway."""
    return RayCaster(building.triangles).distances(np.array([(1.0, 3, height)]), np.eye(3)[:1])[0]


def test_a_door_has_a_lintel_and_follows_the_option():
    plan = drawn(SHELL, PARTITION, DOOR)
    opened, shut = built(plan), built(plan, doors="closed")
    assert (opened.floor_area, shut.floor_area) == pytest.approx(
        (9.6 * 5.8 + 0.2, 9.6 * 5.8), abs=0.02
    )
    distances = [reach(opened, 2.05), reach(opened, 2.15), reach(shut, 1)]
    assert distances == pytest.approx([8.9, 2.9, 2.9], abs=0.02)
    leaf = (np.abs(shut.triangles[..., 1] - 3).max(axis=1) < 0.6) & (
        shut.triangles[..., 2].max(axis=1) < 2.2
    )
    assert leaf.any() and not shut.mountable[leaf].any()


def test_sight_passes_an_inner_window_only_if_it_is_clear():
    plan = drawn(SHELL, PARTITION, DOOR)
    plan = Plan(plan.walls, (Opening(WINDOW, plan.openings[0].ends, 0.2),))
    clear = built(plan, glazing="clear")
    distances = [reach(built(plan), 1.5), reach(clear, 1.5), reach(clear, 0.5)]
    assert distances == pytest.approx([2.9, 8.9, 2.9], abs=0.02)


def test_a_sealed_room_is_told_of_until_it_has_a_door():
    assert "no door leads to (1, 22.0 m2)" in built(drawn(SHELL, PARTITION)).warnings[0]
    assert not built(drawn(SHELL, PARTITION, DOOR)).warnings
    assert not built(drawn(SHELL, PARTITION, Edit("out", ((1, 1),)))).warnings


def test_erasing_takes_one_stretch_of_wall_or_a_box():
    assert built(drawn(SHELL, PARTITION, Edit("erase", ((4.15, 1),)))).floor_area == pytest.approx(
        9.8 * 5.8, abs=0.02
    )
    gap = built(drawn(SHELL, PARTITION, Edit("erase", ((3, 1), (5, 4)))))
    assert gap.floor_area == pytest.approx(9.6 * 5.8 + 0.6, abs=0.02) and len(gap.spaces) == 1


def test_a_wall_that_ends_just_short_is_joined_and_one_over_a_door_shuts_it():
    assert len(drawn(SHELL, Edit("wall", ((4, 0.28), (4, 5.75)))).faces) == 2
    assert not drawn(SHELL, PARTITION, DOOR, PARTITION).openings


def test_a_click_that_meets_nothing_is_refused():
    for tool, words in (("door", "no wall there"), ("erase", "no wall there"), ("in", "No room")):
        with pytest.raises(sd.SettingsError, match=words):
            drawn(SHELL, Edit(tool, ((20, 20),)))


POINTS = st.tuples(st.floats(0, 10), st.floats(0, 6))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from(["wall", "door", "erase", "out"]), POINTS, POINTS), max_size=6
    )
)
def test_whatever_is_drawn_no_sight_leaves_the_building(steps):
    plan = drawn(SHELL, PARTITION)
    try:
        for tool, one, other in steps:
            plan = drawn(Edit(tool, (one, other)[: 1 + (tool == "wall")]), plan=plan)
        building = built(plan)
    except sd.SensorDeployError:
        return
    floor = building.triangles[building.roles == sd.Role.FLOOR].mean(axis=1) + np.array([0, 0, 1])
    ways = np.random.default_rng(0).normal(size=(20 * len(floor), 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    assert RayCaster(building.triangles).distances(floor.repeat(20, axis=0), ways).max() < 13
