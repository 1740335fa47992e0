"""Files of format 1 must be read alike for ever. Add fixtures; never edit these."""

import json
from pathlib import Path

import pytest

from sensor_deploy import Directional, Fisheye, MountRules, Omni, Search, Sensor
from sensor_deploy.cli import main
from sensor_deploy.files.layouts import read_layout
from sensor_deploy.optimize.layout import Bound, CurvePoint

BUILDING = Path(__file__).with_name("two-rooms.gml")
LAYOUT = Path(__file__).with_name("layout-format-1.json")


def test_it_is_read_as_it_was_meant():
    layout = read_layout(LAYOUT)
    till = Sensor("Till", "bullet", (0.1, 4, 3), pan=20, tilt=30, locked=True)
    assert layout.models == {
        "dome": Omni(range=30, cost=120),
        "eye": Fisheye(resolution=(4000, 3000), cost=450),
        "bullet": Directional(hfov=90, resolution=(2560, 1440), cost=300),
        "lens": Directional(hfov=90, resolution=(1920, 1080)),
    }
    assert layout.sensors == (till, Sensor("S1", "dome", (6, 4, 3.4)))
    assert layout.rules == MountRules(min_height=2.5, clearance=0.4, max_height=4)
    assert (layout.requirements.density, layout.requirements.target_height) == (25, 1.6)
    counter = layout.requirements.zones[0]
    assert (counter.weight, counter.density, counter.seen_by) == (3, 125, 2)
    assert layout.search == Search(target=99, seed=7, time_limit=60)
    assert (layout.start, layout.offered) == ((till,), ("dome", "eye"))
    assert layout.convergence == (0.5, 0.6)
    assert (layout.curve, layout.bound) == ((CurvePoint(2, 120, 0.6, 1),), Bound(1, 400, 120))


def test_it_still_gives_its_figures(capsys):
    assert main(["evaluate", str(BUILDING), str(LAYOUT), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    # At twice the scale and with the door shut, the dome sees the shop: 96 m2 of 160.
    figures = [result[key] for key in ("floor_area", "coverage", "score", "cost")]
    assert figures == pytest.approx([160, 0.6, 1, 120])
    assert [(zone["name"], zone["area"], zone["met"]) for zone in result["zones"][:2]] == [
        ("Counter", pytest.approx(4), pytest.approx(1)),
        ("Back", pytest.approx(64), pytest.approx(1)),
    ]
    assert [sensor["fault"] for sensor in result["sensors"]] == ["", ""]
