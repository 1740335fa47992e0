"""The manual's examples work as they are printed."""

import re
import shlex
from pathlib import Path

import pytest

import sensor_deploy
from sensor_deploy.cli import main
from sensor_deploy.cli.parser import make_parser

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)
    assert found
    return found


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", ["inspect", "optimize", "evaluate", "report"])
def test_every_flag_is_described(command, capfd):
    assert main([command, "--help"]) == 0
    flags, described = (
        set(re.findall(r"--[a-z][a-z-]*[a-z]", text))
        for text in (capfd.readouterr().out, page("command-line.md"))
    )
    assert "--scale" in flags
    assert flags <= described


def test_every_export_is_described():
    described = set(re.findall(r"`(\w+)", page("python-api.md")))
    assert set(sensor_deploy.__all__) <= described


def test_the_commands_parse():
    for line in "".join(blocks("command-line.md", "sh")).replace("\\\n", "").splitlines():
        program, command, *arguments = shlex.split(line)
        assert program == "sensor-deploy"
        assert make_parser().parse_args([command, *arguments]).building.is_file()


def test_the_sample_files_fit_the_example(capfd):
    samples = blocks("layout-format.md", "json") + blocks("layout-format.md", "csv")
    for name, text in zip(("a.json", "m.json", "z.json", "p.csv"), samples, strict=True):
        Path(name).write_text(text)
    for arguments in (["a.json", "--zones=z.json"], ["p.csv", "--models=m.json"]):
        assert main(["evaluate", "example", *arguments]) == 0
        assert "legal mount" not in capfd.readouterr().err


def test_the_python_examples_run(capsys):
    exec("\n".join(blocks("python-api.md", "python")), {})
    assert capsys.readouterr().out.endswith("\n1.0\n")
    assert Path("report.html").exists()
