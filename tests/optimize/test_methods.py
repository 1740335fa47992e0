from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import shapely
from shapes import box, build, read_obj, room
from sightlines import assert_legal, floor_points, seen

from sensor_deploy import (
    Directional,
    Omni,
    Problem,
    Requirements,
    Run,
    Search,
    Sensor,
    Zone,
    evaluate,
    place_sensors,
)
from sensor_deploy.arrays import box_triangles
from sensor_deploy.optimize.search import METHODS

ELL = shapely.box(0, 0, 16, 5) | shapely.box(0, 0, 5, 14)
QUICK = {"iterations": 30, "evaluations": 220}


def problem(model=None, **options):
    building = build(room(ELL), box((8, 2, 0), (9, 3, 2.6)))
    return Problem(building, {"m": model or Omni(range=6)}, **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_one_legal_layout_with_an_exact_figure(method):
    search, task = Search(3, method=method, seed=4, **QUICK), problem()
    run = Run(task, search)
    steps = list(run)
    layout = run.layout()
    assert layout == place_sensors(problem(), search)
    assert [step.progress for step in steps] == sorted(step.progress for step in steps)
    assert run.frames[-1].sensors == layout.sensors
    assert layout.coverage == max(layout.convergence) > layout.convergence[0]
    for frame in run.frames:
        assert [sensor.name for sensor in frame.sensors] == ["S1", "S2", "S3"]
        assert_legal(task.building, [sensor.position for sensor in frame.sensors])
    points, _ = floor_points(task.building, 4000)
    rays = np.any(
        [seen(task.building, task.models["m"], s, points) for s in layout.sensors], axis=0
    )
    assert layout.coverage == pytest.approx(rays.mean(), abs=0.02)
    assert layout.coverage == pytest.approx(evaluate(problem(), layout.sensors).coverage)


@pytest.mark.parametrize("method", METHODS)
def test_locked_sensors_stay_and_cameras_are_aimed(method):
    old = Sensor("S1", "m", (15, 2.5, 2.5), 180, 30, locked=True)
    task = problem(Directional(range=9), start=(old,))
    layout = place_sensors(task, Search(1, method=method, **QUICK))
    assert layout.sensors[0] == old
    assert layout.sensors[1].name == "S2"
    assert layout.coverage > task.coverage([old]) + 0.2


@pytest.mark.parametrize("method", METHODS)
def test_no_method_looks_into_a_privacy_zone(method):
    zone = Zone("z", "privacy", volume=[t for t, _ in box((0, 11, 0), (5, 14, 2))])
    task = problem(Directional(), requirements=Requirements(zones=(zone,)))
    layout = place_sensors(task, Search(2, method=method, iterations=8, evaluations=120))
    assert layout.score > 0.4
    private = np.random.default_rng(0).uniform((0, 11, 0), (5, 14, 1.8), (2000, 3))
    for sensor in layout.sensors:
        assert not seen(task.building, task.models["m"], sensor, private).any()


@pytest.mark.parametrize("method", ["ga", "cmaes"])
def test_baselines_spend_exactly_their_evaluations(method):
    run = Run(problem(), Search(2, method=method, evaluations=137))
    list(run)
    assert run.evaluations == 137


def test_a_stopped_run_ends_on_the_best_so_far():
    run = Run(problem(), Search(3, method="voronoi", iterations=5000))
    assert run.layout() is None
    next(step for step in run if len(run.frames) > 3)
    best = max(frame.coverage for frame in run.frames)
    assert run.layout().coverage == run.frames[-1].coverage == best
    assert "stopped early" in run.layout().notes[0]


def test_a_time_limit_still_gives_a_whole_layout():
    layout = place_sensors(problem(), Search(3, time_limit=1e-6))
    assert (len(layout.sensors), len(layout.convergence)) == (3, 1)
    assert "time limit" in layout.notes[0]


def test_voronoi_moves_four_fifths_of_the_way_to_the_farthest_vertex():
    start = (Sensor("mine", "m", (1, 1, 2.9)),)
    task = Problem(build(room((21, 11), 3)), {"m": Omni(range=6)}, start=start)
    run = Run(task, Search(1, method="voronoi"))
    list(islice(run, 1000))
    assert run.frames[0].sensors[0].position == pytest.approx((1, 1, 2.9))
    # The vertex is (21, 11, 0), and the mount nearest to (17, 9, 0.58) is on the ceiling.
    assert run.frames[1].sensors[0] == replace(start[0], position=run.frames[1].sensors[0].position)
    assert run.frames[1].sensors[0].position == pytest.approx((17, 9, 2.9), abs=0.02)


def test_voronoi_stops_after_ten_iterations_without_gain():
    run = Run(Problem(build(room((6, 6))), {"m": Omni()}), Search(2, method="voronoi"))
    list(run)
    # Both sensors are neighbours, and propose at the start and after each move but the last.
    assert run.evaluations == 2 * 10


def test_voronoi_stops_short_of_an_obstacle_on_its_way():
    start = (Sensor("mine", "m", (1, 1, 2.9)),)
    building = build(room((21, 11), 3), box((10, 3, 0), (11, 8, 3)))
    run = Run(Problem(building, {"m": Omni(range=6)}, start=start), Search(1, method="voronoi"))
    list(run)
    # On the line to (17, 9), the obstacle is met at (10, 5.5); the clearance is 0.5 m.
    assert run.frames[1].sensors[0].position == pytest.approx((9.5, 5.25, 2.9), abs=0.25)
    path = np.array([frame.sensors[0].position[:2] for frame in run.frames[:3]])
    assert not shapely.LineString(path).intersects(shapely.box(10, 3, 11, 8))


@pytest.mark.parametrize("seed", range(3))
def test_voronoi_has_no_long_stretch_of_frames_that_flip(seed):
    task = Problem(build(room((40, 25))), {"m": Omni(range=11)})
    run = Run(task, Search(3, method="voronoi", seed=seed))
    list(run)
    places = np.array([[sensor.position for sensor in frame.sensors] for frame in run.frames])
    step, back = (
        np.linalg.norm(places[2:] - own, axis=(1, 2)) for own in (places[1:-1], places[:-2])
    )
    assert "1" * 6 not in "".join(str(int(flip)) for flip in back < 0.2 * step)


def test_advice_fits_a_run_that_was_cut_short_and_cameras_that_are_aimed():
    zone = Zone(
        "bed", "privacy", volume=box_triangles(np.array([(0, 0, -1), (16, 2.5, 1)])).tolist()
    )
    wanted = Requirements(zones=(zone,), density=900)
    task = problem(Directional(hfov=60), requirements=wanted)
    cut = " ".join(place_sensors(task, Search(target=99, time_limit=1e-6, effort="quick")).notes)
    assert "Allow more time" in cut and "privacy" not in cut
    whole = " ".join(place_sensors(task, Search(target=99, effort="quick")).notes)
    assert "narrower lens" in whole and "can be aimed" not in whole


def test_voronoi_parts_sensors_that_start_at_one_spot():
    start = tuple(Sensor(name, "m", (2, 2, 2.9)) for name in "ABC")
    layout = place_sensors(problem(start=start), Search(3, method="voronoi", iterations=30))
    assert len({sensor.position for sensor in layout.sensors}) == 3
    assert layout.coverage > 1.5 * layout.convergence[0]


def test_voronoi_reaches_the_papers_figure_on_the_hall(corpus):
    task = Problem(read_obj(corpus / "scenes/hall.obj"), {"m": Omni(range=30)})
    layouts = [place_sensors(task, Search(4, method="voronoi", seed=seed)) for seed in range(10)]
    assert np.mean([layout.coverage for layout in layouts]) >= 0.64
