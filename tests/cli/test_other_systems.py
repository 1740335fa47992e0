"""What Windows and macOS do differently, brought about on any system."""

import errno
import json
import os
import shutil
from pathlib import Path

import pytest

from sensor_deploy.cli import main
from sensor_deploy.cli.terminal import say

ROOMS = Path(__file__).parents[1] / "compatibility" / "two-rooms.gml"
OPTIMIZE = ["optimize", "rooms.gml", "--sensors", "1", "--effort", "quick", "--json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOMS, "rooms.gml")


def test_an_input_is_known_under_another_name(capfd):
    os.link("rooms.gml", "ROOMS.GML")
    assert main([*OPTIMIZE, "--report", "ROOMS.GML"]) == 2
    assert "is an input" in capfd.readouterr().err


def test_a_schedule_that_is_open_elsewhere_is_written_beside_it(capfd, monkeypatch):
    replace = Path.replace

    def refusing(source, target):
        if target.name == "list.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    Path("list.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refusing)
    assert main([*OPTIMIZE, "--schedule", "list.csv", "--plan", "plan.svg"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["written"] == ["list-2.csv", "plan.svg"]
    assert "list-2.csv was written instead" in result["warnings"][-1]
    assert Path("list.csv").read_text() == "old" and "S1" in Path("list-2.csv").read_text()


def test_a_pipe_that_is_closed_the_windows_way_is_given_up_quietly():
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with Path("pipe").open("w") as stream:
        stream.write = closed
        say("text", stream)
        assert os.path.samestat(os.fstat(stream.fileno()), Path(os.devnull).stat())
