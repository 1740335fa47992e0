"""Scans: rough, holed and tilted, and read as the rooms that they show."""

import numpy as np
import pytest
import scanner
from houses import KINDS, mesh_of, unnamed, warned

from sensor_deploy import Omni, Problem, Role, Run, Search
from sensor_deploy.building.planes import normals_and_areas
from sensor_deploy.building.scans.thinning import is_a_scan
from sensor_deploy.building.tagging import Mesh, tag_mesh


def area(building, faces):
    return normals_and_areas(building.triangles[faces])[1].sum()


@pytest.mark.parametrize(
    ("noise", "holes", "tilt"), [(0.005, 0, 0), (0.012, 6, 0.5), (0.02, 10, 1.5), (0.03, 6, 3)]
)
def test_a_furnished_flat_has_its_floor_and_places_for_sensors(noise, holes, tilt):
    building = tag_mesh(Mesh.of(scanner.scan(noise=noise, holes=holes, tilt=tilt)))
    assert building.floor_area == pytest.approx(scanner.FLOOR_AREA, rel=0.05)
    assert area(building, building.mountable & (building.roles == Role.CEILING)) > 48
    assert area(building, building.mountable & (building.roles == Role.WALL)) > 85
    assert area(building, building.roles == Role.OBSTACLE) > 12
    assert warned(building, "read as a scan") and not building.left_out
    assert warned(building, "leans by") == (tilt > 0)


def test_a_floor_that_is_named_by_hand_is_flattened_too():
    triangles = scanner.scan(tilt=0, furnished=False)
    tags = np.where((np.abs(triangles[..., 2]) < 0.03).all(axis=1), Role.FLOOR, 0)
    building = tag_mesh(Mesh.of(triangles, tags=tags))
    assert len(building.patches) == 1
    assert building.floor_area == pytest.approx(53, rel=0.03)
    problem = Problem(building, {"dome": Omni()})
    *_, last = Run(problem, Search(sensors=2, effort="quick"))
    assert last.coverage > 0.98


def test_a_floor_that_is_rough_in_part_is_whole():
    rough, smooth = (scanner.scan(noise=n, holes=0, tilt=0, furnished=False) for n in (0.012, 0))
    half = smooth[..., :1] > 2.5
    building = tag_mesh(Mesh.of(np.where(half, rough, smooth)))
    assert building.floor_area == pytest.approx(53, rel=0.03)


def test_drawn_models_are_no_scans_however_fine():
    assert not is_a_scan(scanner.scan(noise=0, tilt=1))
    assert not any(is_a_scan(mesh_of(unnamed(*parts)).triangles) for parts, _ in KINDS.values())
