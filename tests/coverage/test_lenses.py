import csv
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapes import build, room
from sightlines import in_picture

from sensor_deploy import (
    PRESETS,
    Directional,
    Problem,
    Requirements,
    Search,
    Sensor,
    SettingsError,
    evaluate,
    place_sensors,
)

HALL = build(room((40, 25)))
LENSES = [model for model in PRESETS.values() if isinstance(model, Directional) and model.lens]
VARIFOCAL = PRESETS["4mp-varifocal-104-29deg"]


def coverage(model, sensor, density=0.0, building=HALL):
    return Problem(building, {"m": model}, requirements=Requirements(density)).coverage([sensor])


@pytest.mark.parametrize("density", [0, 62.5, 125])
@pytest.mark.parametrize(
    ("name", "tilt"), [("4mp-2.8mm-103deg", 28), ("7mp-panorama-180deg", 15), ("2mp-6mm-54deg", 5)]
)
def test_coverage_agrees_with_the_definition_on_a_fine_grid(name, tilt, density):
    model, sensor = PRESETS[name], Sensor("S", "m", (0.1, 0.1, 2.9), 35, tilt)
    steps = np.arange(20_000)
    points = np.column_stack([(steps + 0.5) / 500, steps * 0.6180339887 % 1 * 25, 0 * steps])
    seen = [in_picture(model, sensor, offset, density) for offset in points - sensor.position]
    assert coverage(model, sensor, density) == pytest.approx(np.mean(seen), abs=0.002)


def test_looking_straight_down_the_density_ends_at_a_circle():
    model, sensor = (
        Directional(hfov=120, vfov=120, resolution=(2000, 2000)),
        Sensor("S", "m", (20, 12, 2.5), 0, 90),
    )
    distance = 1000 / math.radians(60) / 250
    assert 1000 * coverage(model, sensor, 250) == pytest.approx(
        math.pi * (distance**2 - 2.5**2), rel=2e-3
    )


def test_a_camera_aimed_as_a_pinhole_sees_far_less_through_its_lens():
    sensor = Sensor("S", "m", (0.1, 0.1, 2.9), 45, 36.5)
    assert coverage(Directional(hfov=100), sensor) > 0.99
    assert coverage(Directional(hfov=100, vfov=54), sensor) < 0.6


def test_detect_distances_are_those_of_datasheets(corpus):
    rows = [
        row
        for row in csv.DictReader((corpus / "cameras.csv").read_text().splitlines())
        if row["detect_m"]
    ]
    assert len(rows) >= 8
    lane = build(room(shapely.box(0, -0.1, 300, 0.1)))
    for row in rows:
        pixels = int(row["width"]), int(row["height"])
        model = Directional(hfov=float(row["hfov"]), vfov=float(row["vfov"]), resolution=pixels)
        problem = Problem(lane, {"m": model}, requirements=Requirements(25, 1.5))
        farthest = problem.region(Sensor("S", "m", (0.1, 0, 2)))[0].bounds[2]
        assert farthest == pytest.approx(float(row["detect_m"]), rel=0.05), row["camera"]


@pytest.mark.parametrize(
    "angles", [(54, 100), (100, 100), (100, 95), (170, 40), (90, 20), (200, 100)]
)
def test_angles_that_no_lens_can_have_are_refused(angles):
    with pytest.raises(SettingsError):
        Directional(hfov=angles[0], vfov=angles[1])


def test_a_pinhole_stays_one_when_it_is_varied():
    changed = replace(Directional(hfov=100), hfov=60)
    assert changed == Directional(hfov=60) and changed.lens is None
    assert changed.vfov == pytest.approx(35.98, abs=0.01)


@given(st.sampled_from([*LENSES, Directional(hfov=80)]), st.floats(0, 360))
def test_turned_and_looking_down_it_sees_what_it_sees_panned_by_a_quarter(model, pan):
    model = replace(model, corridor=True)
    problem = Problem(HALL, {"m": model})
    turned = problem.region(Sensor("S", "m", (20, 12, 2.9), pan, 90, turned=True))[0]
    panned = problem.region(Sensor("S", "m", (20, 12, 2.9), pan + 90, 90))[0]
    assert turned.symmetric_difference(panned).area < 1e-3 * panned.area


def test_a_zoom_or_turn_that_the_model_lacks_is_refused():
    for model, setting in ((VARIFOCAL, {"hfov": 20}), (Directional(), {"turned": True})):
        with pytest.raises(SettingsError, match="its model"):
            coverage(model, Sensor("S", "m", (1, 1, 2), **setting))


def test_the_search_zooms_in_and_turns_for_a_long_corridor():
    problem = Problem(build(room((30, 2))), {"m": VARIFOCAL}, requirements=Requirements(125))
    layout = place_sensors(problem, Search(1))
    (sensor,) = layout.sensors
    assert sensor.turned and sensor.hfov < 60 and layout.coverage > 0.85
    assert (
        coverage(VARIFOCAL, replace(sensor, hfov=None, turned=False), 125, problem.building) < 0.5
    )


@pytest.mark.parametrize(
    ("model", "warned"),
    [(Directional(hfov=100), True), (Directional(hfov=60), False), (LENSES[0], False)],
)
def test_only_a_wide_pinhole_is_warned_of(model, warned):
    warnings = evaluate(Problem(HALL, {"m": model}), [Sensor("S", "m", (5, 5, 2.9))]).warnings
    assert any("--vfov" in warning for warning in warnings) == warned
