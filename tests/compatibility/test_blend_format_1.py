"""A scene that Blender 4.2 saved in format 1. Every later release must open it; never resave it."""

from pathlib import Path

import pytest

import sensor_deploy
from sensor_deploy import Directional, Fisheye, MountRules, Search

bpy = pytest.importorskip("bpy")

CONVERGENCE = (0.8230, 0.8012, 0.8758, 0.8439, 0.8975, 0.8397, 0.9027, 0.8439)


@pytest.fixture
def scene():
    sensor_deploy.register()
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("scene-format-1.blend")))
    yield bpy.context.scene
    sensor_deploy.unregister()


def test_its_tags_and_keyframes_give_each_iterations_coverage(scene):
    from sensor_deploy.addon.state.cache import session_of

    assert scene.sensor_deploy.format == 1
    for frame, coverage in enumerate(CONVERGENCE, 1):
        scene.frame_set(frame)
        assert session_of(scene).evaluation.coverage == pytest.approx(coverage, abs=1e-3)
    figures = session_of(scene).evaluation
    assert (figures.floor_area, figures.score) == pytest.approx((39, 0.8884), abs=1e-3)
    assert [space.name for space in figures.spaces] == ["Shop", "Store"]
    assert session_of(scene).is_result


def test_its_settings_mean_what_they_meant_when_it_is_run_again(scene):
    from sensor_deploy.addon.stored.record import last_run

    assert last_run(scene).convergence == pytest.approx(CONVERGENCE, abs=1e-4)
    bpy.ops.sensor_deploy.optimize()
    run = last_run(scene)
    assert run.models == {
        "wide-2mp": Directional(hfov=110, range=9, cost=250),
        "fisheye-12mp": Fisheye(resolution=(4000, 3000), range=4),
    }
    assert (run.offered, run.rules) == (("wide-2mp",), MountRules(surfaces="ceilings"))
    assert run.search == Search(sensors=2, method="voronoi", seed=7, iterations=6)
    assert [(s.name, s.model, s.position, s.locked) for s in run.start] == [
        ("Till", "fisheye-12mp", (1, 1, 2.5), True)
    ]
    needs = run.requirements
    assert (needs.density, needs.target_height) == (62.5, 0.5)
    assert [(z.kind, z.spaces, z.weight, z.seen_by, len(z.volume)) for z in needs.zones] == [
        ("cover", ("Store",), 3, 2, 0),
        ("optional", (), 1, 1, 12),
    ]
    assert sorted(o.name for o in scene.objects if o.type == "EMPTY") == ["S1", "S2", "Till"]
