"""Layouts and scenes of format 2 must be read alike for ever. Never edit or resave them."""

import json
from pathlib import Path

import plan_files
import pytest

import sensor_deploy
from sensor_deploy import Directional, Role, Search, Sensor, read_layout, write_layout
from sensor_deploy.building.planes import normals_and_areas
from sensor_deploy.cli import main

bpy = pytest.importorskip("bpy")

LAYOUT = Path(__file__).with_name("layout-format-2.json")
MENDED_FLOOR = plan_files.FLOOR - (6.8 * 3.8 + 0.9 * 0.2) - (4.8 - 0.8) * 0.1
"""The test house without its study, and with a new wall that has a door."""
LENS = {"resolution": (2688, 1520), "vfov": 55}
MODELS = {
    "lens": Directional(hfov=103, **LENS),
    "zoom": Directional(hfov=104, tele_hfov=29, tele_vfov=16, corridor=True, **LENS),
}


def assert_as_meant(needs):
    assert (needs.density, needs.floor, needs.profile) == (40, "walkable", "security")
    assert (needs.entrances, needs.entrance_density) == (("all",), 200)
    (till,) = needs.zones
    assert (till.height, till.facing, till.max_yaw, till.max_pitch) == (1.5, 180, 20, 25)
    assert (till.required, till.density) == (True, 500)


def test_the_layout_is_read_as_it_was_meant_and_written_whole(tmp_path):
    layout = read_layout(LAYOUT)
    assert layout.models == MODELS and layout.search == Search(2, effort="thorough")
    assert layout.sensors[1] == Sensor("S2", "zoom", (0.1, 2, 2.2), 0, 15, hfov=44, turned=True)
    assert_as_meant(layout.requirements)
    write_layout(layout, tmp_path / "again.json")
    assert read_layout(tmp_path / "again.json") == layout


@pytest.fixture
def scene():
    sensor_deploy.register()
    bpy.ops.wm.open_mainfile(filepath=str(LAYOUT.with_name("scene-format-2.blend")))
    yield bpy.context.scene
    sensor_deploy.unregister()


def test_the_scene_gives_its_settings_doors_and_figures(scene):
    from sensor_deploy.addon.state.cache import session_of

    scene.frame_set(1)
    session, settings = session_of(scene), scene.sensor_deploy
    assert (settings.format, settings.effort, settings.view.edition) == (2, "THOROUGH", "2025")
    assert session.problem.models == MODELS
    assert_as_meant(session.problem.requirements)
    figures = session.evaluation
    assert [(r.sensor.hfov, r.sensor.turned) for r in figures.sensors] == [
        (None, False),
        (44, True),
    ]
    assert figures.coverage == pytest.approx(0.7701, abs=1e-3)
    assert [(z.name, z.is_met) for z in figures.zones] == [("Till", True), ("Entrance Door", False)]


def test_the_layout_of_a_plan_brings_its_edits(tmp_path, capfd):
    house = plan_files.write_dxf(tmp_path / "house.dxf", plan_files.house("double"))
    layout = LAYOUT.with_name("plan-format-2.json")
    assert main(["evaluate", str(house), str(layout), "--json"]) == 0
    figures = json.loads(capfd.readouterr().out)
    assert figures["floor_area"] == pytest.approx(MENDED_FLOOR, abs=0.05)
    assert figures["coverage"] == pytest.approx(0.9993, abs=1e-3)


@pytest.mark.usefixtures("scene")
def test_the_scene_of_a_plan_can_be_mended_further():
    from sensor_deploy.addon.state.cache import session_of

    bpy.ops.wm.open_mainfile(filepath=str(LAYOUT.with_name("plan-format-2.blend")))
    scene = bpy.context.scene
    scene.frame_set(scene.frame_end)
    assert session_of(scene).evaluation.coverage == pytest.approx(0.9993, abs=1e-3)
    assert scene.sensor_deploy.client == "A client"
    bpy.ops.sensor_deploy.edit_plan(tool="IN", points="[[9500, 6500]]")
    floor = session_of(scene).draft.building.floor_area
    assert floor == pytest.approx(MENDED_FLOOR + 6.8 * 3.8 + 0.9 * 0.2, abs=0.05)


@pytest.mark.usefixtures("scene")
def test_the_tags_on_a_plan_outlive_its_next_edit():
    """The living room's ceiling carries nothing, and the study's north wall is an obstacle."""
    from sensor_deploy.blender.scene import read_scene

    bpy.ops.wm.open_mainfile(filepath=str(LAYOUT.with_name("plan-tags-format-2.blend")))
    bpy.ops.sensor_deploy.edit_plan(tool="OUT", points="[[9000, 2000]]")
    building = read_scene(bpy.context)
    areas = normals_and_areas(building.triangles)[1]
    high = building.triangles[:, :, 2].min(axis=1) > 2.99
    assert areas[high & ~building.mountable].sum() == pytest.approx(4.8 * 7.8, rel=0.01)
    assert areas[building.roles == Role.OBSTACLE].sum() == pytest.approx(6.8 * 3, rel=0.01)
