import math
from itertools import combinations

import numpy as np
import pytest
import shapely
from shapes import box, build, read_obj, room, wall

from sensor_deploy import (
    BuildingError,
    Fisheye,
    MountRules,
    Omni,
    Problem,
    Requirements,
    Search,
    Sensor,
    SettingsError,
    Zone,
    evaluate,
    place_sensors,
)
from sensor_deploy.coverage.scoring import Scorer
from sensor_deploy.optimize.auto.bound import cost_bound, score_bound
from sensor_deploy.optimize.auto.exchange import exchange
from sensor_deploy.optimize.auto.planner import prepare_planner
from sensor_deploy.optimize.auto.swaps import anneal
from sensor_deploy.optimize.task import Task
from sensor_deploy.stepping import finish

CEILINGS = MountRules(surfaces="ceilings")


def disc(radius, **options):
    """A sensor that covers a floor radius from under a 3 m ceiling."""
    return Omni(range=math.hypot(radius, 2.9), **options)


def comb(teeth):
    """A gallery that needs one guard a tooth."""
    spikes = [shapely.Polygon([(4 * i, 1), (4 * i + 2, 1), (4 * i + 1, 9)]) for i in range(teeth)]
    return build(room(shapely.union_all([shapely.box(0, 0, 4 * teeth - 2, 1), *spikes])))


def planner_for(problem, mounts, size=3):
    task = Task(problem, Search(size), problem.mounts, Scorer(problem), np.random.default_rng(0))
    planner = finish(prepare_planner(task, size))
    finish(planner.scout.anywhere(mounts))
    return planner


@pytest.mark.parametrize(("count", "radius"), [(5, 0.326161), (7, 0.274292), (10, 0.218234)])
def test_it_matches_the_known_circle_coverings(count, radius):
    problem = Problem(build(room((20, 20))), {"m": disc(20 * radius)}, CEILINGS)
    assert place_sensors(problem, Search(count)).coverage >= 0.998


def test_it_matches_the_reference_on_the_hall(corpus):
    problem = Problem(read_obj(corpus / "scenes/hall.obj"), {"m": Omni(range=30)})
    layout = place_sensors(problem, Search(4))
    assert 0.8075 - 0.003 <= layout.coverage <= layout.bound.score < 0.85


def test_a_comb_needs_one_sensor_a_tooth():
    layout = place_sensors(Problem(comb(4), {"m": Omni()}), Search(target=99.9))
    assert (len(layout.sensors), layout.bound.cost) == (4, 4)
    assert layout.coverage >= 0.999
    assert [point.sensors for point in layout.curve][:5] == [0, 1, 2, 3, 4]
    assert layout.curve[4].coverage == pytest.approx(layout.coverage)
    assert layout.curve[3].coverage < 0.95


def test_a_full_target_is_met_exactly_and_not_only_in_samples():
    building = build(
        room((12, 8)), wall((3, 3), (3.01, 3.01), 0, 3), box((8, 4, 0.5), (8.05, 4.05, 0.55))
    )
    layout = place_sensors(Problem(building, {"m": Omni()}), Search(target=100))
    assert layout.coverage >= 1 - 1e-6
    assert len(layout.sensors) <= 2


def test_an_unreachable_target_says_what_and_where():
    building = build(room((8, 5)), room(shapely.box(8, 0, 10, 5), 1.5))
    layout = place_sensors(Problem(building, {"m": Omni()}), Search(target=95))
    assert (len(layout.sensors), layout.coverage) == (1, pytest.approx(0.8))
    assert "80.00%" in layout.notes[0]
    assert "10.00 m² at x 9.0" in layout.notes[0]


def test_a_target_missed_by_a_hair_never_reads_as_full():
    building = build(room((8, 5)), room(shapely.box(8, 0, 8.03, 0.03), 1.5))
    notes = " ".join(place_sensors(Problem(building, {"m": Omni()}), Search(target=100)).notes)
    assert "99.99%" in notes and "100.00%" not in notes


def test_locked_sensors_may_be_enough():
    old = Sensor("old", "m", (2, 2, 2.9), locked=True)
    layout = place_sensors(
        Problem(build(room((8, 5))), {"m": Omni()}, start=(old,)), Search(target=99)
    )
    assert layout.sensors == (old,)


def big_and_small_rooms():
    building = build(room((10, 10)), room(shapely.box(10, 0, 13, 3)))
    return Problem(building, {"far": disc(8, cost=300), "near": disc(2.5, cost=100)}, CEILINGS)


def test_the_cheapest_network_mixes_models():
    layout = place_sensors(big_and_small_rooms(), Search(target=99))
    assert sorted(sensor.model for sensor in layout.sensors) == ["far", "near"]


@pytest.mark.parametrize(("budget", "models"), [(250, ["near"] * 2), (399, ["far"]), (900, None)])
def test_a_budget_buys_the_best_and_nothing_useless(budget, models):
    problem = big_and_small_rooms()
    layout = place_sensors(problem, Search(budget=budget))
    assert problem.cost(layout.sensors) <= budget
    assert all(result.sole_area > 0 for result in evaluate(problem, layout.sensors).sensors)
    if models:
        assert [sensor.model for sensor in layout.sensors] == models
    else:
        assert layout.coverage == pytest.approx(1, abs=1e-5)


def test_a_budget_below_the_cheapest_model_is_refused():
    with pytest.raises(SettingsError, match="cheapest model costs 100"):
        place_sensors(big_and_small_rooms(), Search(budget=99))


def test_a_heavy_zone_draws_two_separate_sensors_at_its_density():
    till = [t for t, _ in box((16, 7, 0), (19, 9, 1))]
    zones = (Zone("till", volume=till, weight=100, seen_by=2, density=200),)
    problem = Problem(
        build(room((20, 10))), {"m": Fisheye(range=7)}, requirements=Requirements(zones=zones)
    )
    layout = place_sensors(problem, Search(2))
    assert evaluate(problem, layout.sensors).zones[0].met > 0.99
    assert math.dist(*(sensor.position for sensor in layout.sensors)) >= 0.25


def test_a_zone_smaller_than_the_sample_spacing_is_met():
    keypad = [t for t, _ in box((81.3, 40.2, 0), (81.5, 40.4, 1))]
    zones = (Zone("keypad", volume=keypad, weight=1e5, density=250),)
    requirements = Requirements(zones=zones)
    problem = Problem(build(room((100, 80))), {"m": Fisheye()}, requirements=requirements)
    assert evaluate(problem, place_sensors(problem, Search(1)).sensors).zones[0].met > 0.999


@pytest.mark.parametrize("search", [Search(2), Search(target=90), Search(budget=3)])
def test_a_privacy_zone_that_every_mount_sees_is_explained(search):
    zones = (Zone("z", "privacy", volume=[t for t, _ in box((0, 0, 0), (2, 2, 2))]),)
    problem = Problem(build(room((6, 6))), {"m": Omni()}, requirements=Requirements(zones=zones))
    layout = place_sensors(problem, search)
    assert not layout.sensors
    assert any("privacy" in note for note in layout.notes)


def test_nothing_to_cover_is_refused():
    zones = (Zone("z", "optional", volume=[t for t, _ in box((-1, -1, 0), (7, 7, 2))]),)
    problem = Problem(build(room((6, 6))), {"m": Omni()}, requirements=Requirements(zones=zones))
    with pytest.raises(BuildingError, match="No floor is left"):
        place_sensors(problem, Search(1))


def test_bounds_hold_against_every_choice_of_candidates():
    planner = planner_for(Problem(build(room((14, 9))), {"m": disc(4)}), 22)
    weights, pool, tally = planner.ranking.weights[0], planner.pool, planner.tally
    sights = np.array([np.isin(range(len(weights)), c.runs.indices()) for c in pool.candidates])
    assert tally.gains() == pytest.approx(sights @ weights)
    best = max(
        sights[list(trio)].any(axis=0) @ weights for trio in combinations(range(len(pool)), 3)
    )
    for candidate in pool.candidates[:3]:
        tally.add(candidate)
    assert best <= finish(score_bound(tally, 3)) <= best + 0.06
    assert finish(cost_bound(tally, best)) == 3


@pytest.mark.parametrize("seed", range(3))
def test_annealing_never_loses_the_network_that_it_was_given(seed):
    planner = planner_for(Problem(build(room((14, 9))), {"m": disc(4)}), 150 + seed)
    finish(planner.cycle(3))
    credit = planner.tally.credit
    for _ in range(20):
        finish(anneal(planner.task, planner.tally, 3, 1))
        assert planner.tally.credit >= credit - 1e-12


def test_highs_drops_the_sensors_that_a_comb_does_not_need():
    planner = planner_for(Problem(comb(3), {"m": Omni()}), 300)
    for candidate in planner.pool.candidates[:12]:
        planner.tally.add(candidate)
    assert finish(exchange(planner.task, planner.tally, 0.999))
    assert len(planner.tally.network) == 3
    assert not finish(exchange(planner.task, planner.tally, 0.999))
    assert len(planner.tally.network) == 3
