"""The bundled convention hall."""

import runpy
from pathlib import Path

import gml
import pytest

from sensor_deploy import Role
from sensor_deploy.readers.indoorgml import EXAMPLE, read_indoorgml

SCRIPT = Path(__file__).parents[3] / "scripts" / "make_hall.py"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(SCRIPT))


def test_the_file_is_what_its_script_writes(script):
    assert EXAMPLE.read_text(encoding="utf-8") == script["document"]()


def test_it_is_like_the_site_of_the_paper(script):
    hall = read_indoorgml(EXAMPLE)
    rooms, columns = [script["main_hall"](), *script["corridors"]()], script["columns"]()
    area = sum(room.plan.area for room in rooms)
    assert hall.warnings == ()
    assert [space.kind for space in hall.spaces] == ["hall", "corridor", "corridor"]
    assert len(columns) == 9
    assert hall.floor_area == pytest.approx(area - sum(column.plan.area for column in columns))
    assert gml.area_of(hall, Role.CEILING) == pytest.approx(area)
    assert len(set(hall.triangles[hall.roles == Role.CEILING, 0, 2])) >= 5
    assert 900 < EXAMPLE.read_text(encoding="utf-8").count("<gml:Polygon>") < 1100
