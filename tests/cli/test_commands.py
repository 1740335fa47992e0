import json
import math
import shutil
from pathlib import Path

import pytest

from sensor_deploy import Directional, MountRules, Omni
from sensor_deploy.cli import commands, main
from sensor_deploy.files.layouts import read_layout

ROOMS = Path(__file__).parents[1] / "compatibility" / "two-rooms.gml"
QUICK = "--method voronoi --iterations 3"
ONE_DOME = {
    "format": 1,
    "models": {"dome": {"kind": "omni", "range": math.hypot(2.9, 1)}},
    "sensors": [{"name": "Old", "model": "dome", "position": [3, 2, 2.9]}],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOMS, "rooms.gml")
    Path("dome.json").write_text(json.dumps(ONE_DOME))
    Path("old.csv").write_text("Name;X;Y;Z\nOld;3;2;2,9\n")


@pytest.fixture
def run(capfd):
    """Run a command, and return its one JSON object."""

    def run(line):
        code = main([*line.split(), "--json"])
        out, err = capfd.readouterr()
        assert code == 0, err
        result = json.loads(out)
        assert [f"warning: {text}" for text in result["warnings"]] == [
            line for line in err.splitlines() if not line.startswith("[")
        ]
        return result

    return run


@pytest.mark.parametrize(
    ("flags", "area", "height"),
    [("", 40, 3), ("--scale 2 --storey-height 5", 160, 5), ("--space Store", 16, 3)],
)
def test_inspect(run, flags, area, height):
    result = run(f"inspect rooms.gml {flags}")
    assert (result["floor_area"], result["size"][2]) == pytest.approx((area, height))
    assert sum(space["area"] for space in result["spaces"]) == pytest.approx(area)


def test_the_example_has_a_name_that_a_file_may_take(run):
    assert run("inspect example")["floor_area"] > 5000
    shutil.copy(ROOMS, "example")
    assert run("inspect example")["floor_area"] == pytest.approx(40)


def test_text_for_people(capfd):
    assert main(["inspect", "rooms.gml"]) == main(["evaluate", "rooms.gml", "dome.json"]) == 0
    lines = [" ".join(line.split()) for line in capfd.readouterr().out.splitlines()]
    assert {"Floor area 40.00 m2", "Coverage 7.85% of 40.00 m2", "Doors open"} <= set(lines)
    assert "Old dome 3.00 2.00 2.90 3 ceiling Storey 1, Shop" in lines


@pytest.mark.parametrize(
    ("line", "seen"),
    [
        ("dome.json", math.pi),
        ("dome.json --range 50 --doors closed", 24),
        ("dome.json --range 2 --target-height 1.3", math.pi * (4 - 1.6**2)),
        ("old.csv --doors closed", 24),
        (
            f"old.csv --resolution 3600x900 --density {3600 / math.tau / math.hypot(2.9, 1)}",
            math.pi,
        ),
    ],
)
def test_evaluate(run, line, seen):
    assert run(f"evaluate rooms.gml {line}")["coverage"] == pytest.approx(seen / 40, rel=2e-3)


def test_a_layout_brings_its_settings_until_flags_override_them(run):
    settings = "--scale 2 --doors closed --space Shop --range 4 --surfaces walls --min-height 2.5"
    made = run(f"optimize rooms.gml --sensors 2 {QUICK} {settings} -o a.json")
    assert read_layout("a.json").rules == MountRules(min_height=2.5, surfaces="walls")
    assert {sensor["surface"] for sensor in made["sensors"]} == {"wall"}
    again = run("evaluate rooms.gml a.json")
    assert (again["coverage"], again["floor_area"]) == (made["coverage"], pytest.approx(96))
    assert again["search"] == made["search"]
    wider = run("evaluate rooms.gml a.json --whole-building")
    assert (wider["floor_area"], wider["search"]) == (pytest.approx(160), None)
    assert run("evaluate rooms.gml a.json --space Store")["coverage"] == 0


def test_the_wrong_building_is_noticed(run):
    run(f"optimize rooms.gml --sensors 1 {QUICK} -o a.json")
    assert any("made for 40.0 m2" in text for text in run("evaluate example a.json")["warnings"])


@pytest.mark.parametrize("method", ["auto", "voronoi", "ga", "cmaes"])
def test_a_layout_repeats_itself(run, method):
    flags = "--sensors 2 --range 3 --seed 5 --iterations 3 --evaluations 30 --existing old.csv"
    run(f"optimize rooms.gml {flags} --method {method} -o a.json")
    run("optimize rooms.gml --repeat a.json -o b.json")
    assert Path("a.json").read_text() == Path("b.json").read_text()
    assert read_layout("a.json").search.method == method


def test_existing_cameras_keep_their_place_and_optics(run):
    result = run(f"optimize rooms.gml --existing dome.json --sensors 2 --range 9 {QUICK} -o a.json")
    old, *new = result["sensors"]
    assert (old["position"], old["locked"], len(new)) == ([3, 2, 2.9], True, 2)
    assert old["area"] == pytest.approx(math.pi, rel=2e-3)
    assert read_layout("a.json").models[new[0]["model"]] == Omni(range=9)


def test_a_start_is_improved_in_place(run):
    before = run("evaluate rooms.gml dome.json")["coverage"]
    after = run("optimize rooms.gml --start dome.json -o dome.json")
    assert after["coverage"] > before
    assert [(s.name, s.locked) for s in read_layout("dome.json").sensors] == [("Old", False)]


def test_a_target_and_a_budget(run):
    assert len(run("optimize rooms.gml --doors closed --target 99")["sensors"]) == 2
    result = run("optimize rooms.gml --doors closed --cost 70 --budget 100")
    assert (result["cost"], result["coverage"]) == (70, pytest.approx(0.6))


def test_the_cheapest_of_the_user_s_models_is_bought(run):
    models = {"dear": {"kind": "omni", "cost": 9}, "cheap": {"kind": "omni", "cost": 2}}
    Path("models.json").write_text(json.dumps(models))
    line = "optimize rooms.gml --doors closed --target 99 --models models.json"
    assert (run(line)["cost"], run(f"{line} --model dear")["cost"]) == (4, 18)


@pytest.mark.parametrize("lens", ["--hfov 90", "--focal-length 2.8 --sensor-width 5.6"])
def test_a_camera_from_flags(run, lens):
    result = run(f"evaluate rooms.gml old.csv {lens} --resolution 640x480 -o a.json")
    assert read_layout("a.json").models == {"camera": Directional(hfov=90, resolution=(640, 480))}
    assert any("no pan or tilt" in text for text in result["warnings"])


def test_zones(run):
    Path("zones.json").write_text('[{"name": "z", "kind": "privacy", "spaces": ["Shop"]}]')
    result = run("optimize rooms.gml --sensors 1 --doors closed --zones zones.json")
    assert (result["sensors"][0]["space"], result["zones"][0]["met"]) == ("Store", 1)


def test_report_writes_its_files_and_the_schedule_reads_back(run):
    result = run("report rooms.gml dome.json -o r.html --plan p.svg --schedule s.csv")
    assert result["written"] == ["r.html", "s.csv", "p.svg"]
    assert "7.9%" in Path("r.html").read_text("utf-8")
    assert "7.9%" in Path("p.svg").read_text("utf-8")
    assert run("evaluate rooms.gml s.csv --models dome.json")["coverage"] == result["coverage"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("inspect missing.gml", "missing.gml"),
        ("inspect .", "Cannot read"),
        ("inspect old.csv", "not a kind of building file"),
        ("inspect dome.json", "not IndoorJSON"),
        ("inspect rooms.gml --scale nan", "The scale is nan"),
        ("inspect rooms.gml --space Attic", "'Shop'"),
        ("evaluate rooms.gml rooms.gml", "not JSON"),
        ("evaluate rooms.gml dome.json --model omni", "its own models"),
        ("evaluate rooms.gml old.csv -o old.csv", "would be lost"),
        ("report rooms.gml dome.json", "--output"),
        ("report rooms.gml dome.json -o dome.json", "would be lost"),
        ("optimize rooms.gml", "--sensors N"),
        ("optimize rooms.gml --sensors two", "--sensors"),
        ("optimize rooms.gml --sensors 0", "number of sensors"),
        ("optimize rooms.gml --sensors 1 --target 90", "not allowed with"),
        ("optimize rooms.gml --target 90 --method ga", "auto method"),
        ("optimize rooms.gml --repeat dome.json", "records no search"),
        *(
            (f"optimize rooms.gml --sensors 1 {flags}", message)
            for flags, message in (
                ("--range -1", "The range"),
                ("--density sharp", "detect"),
                ("--model ptz", "wide-2mp"),
                ("--model omni --hfov 90", "directional"),
                ("--focal-length 4", "--sensor-width"),
                ("--resolution 4k", "2560x1440"),
                ("--max-height 1", "highest"),
                ("-o missing/a.json", "folder does not exist"),
                ("-o -", "use --json"),
                ("-o rooms.gml", "would be lost"),
                ("-o a --report a", "twice"),
                ("--save-blend scene.txt", ".blend"),
                ("--every-iteration", "--render"),
                ("--plan p.svg --plan-storey Attic", "Storey 1"),
            )
        ),
    ],
)
def test_bad_input_gets_one_line_before_any_search(line, message, capfd, monkeypatch):
    monkeypatch.setattr(commands, "Run", lambda *_: pytest.fail("A search was begun"))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(line.split()) == 2
    out, err = capfd.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_refusal_by_the_search_is_one_line_too(capfd):
    assert main(["optimize", "rooms.gml", "--sensors", "1", "--min-height", "9"]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert "mount" in line
