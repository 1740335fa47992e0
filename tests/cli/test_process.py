"""The command as a process of its own: signals, terminals, and what Blender prints from C."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sensor_deploy.files.layouts import read_layout

ROOMS = Path(__file__).parents[1] / "compatibility" / "two-rooms.gml"
COMMAND = [sys.executable, "-m", "sensor_deploy"]
ENDLESS = ["optimize", ROOMS, "--sensors=2", "--range=3", "--method=ga", "--evaluations=9999999"]
CORNERS = [(x, y, z) for x in (0, 5) for y in (0, 3) for z in (0, 4)]
SIDES = ("1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4")
BOX_OBJ = "\n".join([*(f"v {x} {y} {z}" for x, y, z in CORNERS), *(f"f {s}" for s in SIDES)])

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def call(folder, *arguments, command=COMMAND, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run(
        [*command, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )


@posix_only
def test_ctrl_c_on_a_terminal_keeps_the_best_so_far(tmp_path):
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, *ENDLESS, "--json", "-o", tmp_path / "a.json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
    )
    os.close(terminal)
    try:
        shown = b""
        while shown.count(b".") < 20 or shown.count(b"\r[") < 3:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    finally:
        process.kill()
        os.close(screen)
    layout = read_layout(tmp_path / "a.json")
    assert process.returncode == 130
    assert result["coverage"] == layout.coverage == pytest.approx(max(layout.convergence))
    assert "stopped early" in layout.notes[-1]


def test_blender_s_chatter_stays_out_of_the_results(tmp_path):
    (tmp_path / "box.obj").write_text(BOX_OBJ)
    files = ["-o", "a.json", "--save-blend", "a.blend", "--render", "a.png"]
    made = call(tmp_path, "optimize", "box.obj", "--sensors=1", "--range=3", "--json", *files)
    assert made.returncode == 0, made.stderr
    result = json.loads(made.stdout)
    assert result["floor_area"] == pytest.approx(20)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    again = json.loads(call(tmp_path, "evaluate", "a.blend", "a.json", "--json").stdout)
    assert again["coverage"] == pytest.approx(result["coverage"], abs=1e-5)


@pytest.mark.parametrize(
    "arguments", [("inspect", "box.obj"), ("optimize", ROOMS, "--sensors=1", "--render=a.png")]
)
def test_without_bpy_the_remedy_is_named(tmp_path, arguments):
    (tmp_path / "box.obj").write_text(BOX_OBJ)
    script = "import sys; sys.modules['bpy'] = None; import sensor_deploy.cli as c; exit(c.main())"
    result = call(tmp_path, *arguments, command=[sys.executable, "-c", script])
    assert (result.returncode, result.stdout) == (2, "")
    assert "`blender` extra" in result.stderr


def test_names_are_printed_on_any_console(tmp_path):
    (tmp_path / "a.gml").write_text(ROOMS.read_text().replace("Shop", "가게 é 🛒"), "utf-8")
    text = call(tmp_path, "inspect", "a.gml", PYTHONIOENCODING="ascii")
    assert (text.returncode, "Store" in text.stdout) == (0, True)
    record = json.loads(
        call(tmp_path, "inspect", "a.gml", "--json", PYTHONIOENCODING="ascii").stdout
    )
    assert record["spaces"][0]["name"] == "가게 é 🛒"
