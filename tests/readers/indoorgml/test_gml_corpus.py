"""Public IndoorGML files, against the table that comes with them."""

import csv
from functools import cache

import gml
import numpy as np
import pytest

from sensor_deploy import FileError, Omni, Problem, ReadOptions, Role, Search, place_sensors
from sensor_deploy.readers.indoorgml import read_indoorgml

# Floor areas where the table has none, or a wrong one.
OWN_AREAS = {
    # The table takes one lowest face a cell, which misses 762 m2 of CORRIDOR1's two floor faces.
    # From the sum of 3,224 m2, the footprints of the obstacles are taken.
    "ku_central_plaza_tica.gml": 2461.11 + 761.86 - 102,
    # Less the sills of the windows, and the floor above and in the stairwell's opening.
    "fzk_haus_full.gml": 231.42 - 5.5 - 2 * 15.8,
}
IN_DOUBT = {"pnu201_core", "pnu201_2019_corrected", "pnu313_incovid", "ineditor_example2"}

read = cache(read_indoorgml)


@pytest.fixture(scope="module")
def table(corpus):
    with (corpus / "indoorgml" / "expected.csv").open(encoding="utf-8", newline="") as file:
        return {corpus / "indoorgml" / row["file"]: row for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def buildings(table):
    return {path: read(path) for path, row in table.items() if "refused" not in row["note"]}


@pytest.fixture(scope="module")
def named(buildings):
    return {building.name: building for building in buildings.values()}


def test_broken_files_are_refused(table, buildings):
    refused = table.keys() - buildings.keys()
    assert refused
    for path in refused:
        with pytest.raises(FileError, match="cut off" if "truncated" in path.name else "graph"):
            read(path)


def test_floor_areas(table, buildings):
    areas = {p.name: float(row["floor_area"]) for p, row in table.items() if row["floor_area"]}
    expected = areas | OWN_AREAS
    found = {path.name: b.floor_area for path, b in buildings.items() if path.name in expected}
    assert found == pytest.approx(expected, rel=0.005)


def test_scales_are_inferred_or_said_to_be_in_doubt(table, buildings):
    for path, building in buildings.items():
        assert building.source["scale"] == (float(table[path]["scale"] or 0) or None), path.name
        assert gml.warned(building, "in doubt") == (building.name in IN_DOUBT), path.name


def test_the_source_gives_the_same_building(buildings):
    for path, building in buildings.items():
        again = read_indoorgml(path, ReadOptions(**building.source))
        assert np.array_equal(again.triangles, building.triangles), path.name
        assert again.source == building.source


def test_names_are_unique_and_warnings_few(buildings):
    for building in buildings.values():
        for parts in (building.spaces, building.storeys):
            assert len({part.name for part in parts}) == len(parts)
        assert len(building.warnings) <= 12


def test_names_and_storeys(named):
    assert [storey.name for storey in named["pnu_abc_vim"].storeys] == ["F2", "F3", "F4"]
    assert named["pnu_abc_vim"].spaces[0].name == "3층 복도"
    elevations = [storey.elevation for storey in named["imdf_converted_in2osm"].storeys]
    assert elevations == pytest.approx([0, 3, 6], abs=0.001)  # The file's z is 0 to 0.0006.
    assert len(named["ku_central_plaza_tica"].storeys) == 1


def test_the_airport_has_its_true_size(named):
    # Its cells sum to 13,382 m2, with its walls and a few overlaps among them.
    assert 0.94 < named["imdf_converted_in2osm"].floor_area / 13_382 < 1


def test_level_floor_beside_stairs(named):
    building = named["ineditor_example2"]
    level = sum(patch.area() for patch in building.patches if patch.normal[2] == 1)
    assert level == pytest.approx(16_453, rel=0.005)


def test_both_versions_of_a_house_agree(named):
    old, new = named["fjk_haus_v101"], named["fjk_haus_v103"]
    for role in (Role.FLOOR, Role.WALL, Role.CEILING):
        assert gml.area_of(old, role) == pytest.approx(gml.area_of(new, role), rel=1e-3)


def test_sight_crosses_every_door_cell_between_two_rooms(named):
    building = named["infactory_153cells"]
    doors = [index for index, space in enumerate(building.spaces) if space.kind == "door"]
    assert len(doors) == 80
    for index in doors:
        floor = building.triangles[(building.space_ids == index) & (building.roles == Role.FLOOR)]
        corners = np.unique(floor.reshape(-1, 3), axis=0)
        across = np.linalg.svd(corners - corners.mean(axis=0))[2][1]
        middle = corners.mean(axis=0) + np.array([0, 0, 1.5])
        assert gml.sees(building, middle - 0.4 * across, middle + 0.4 * across), index


def test_every_file_optimizes_with_its_sensors_indoors(buildings):
    for building in buildings.values():
        problem = Problem(building, {"dome": Omni(range=15)})
        layout = place_sensors(problem, Search(sensors=3, method="voronoi", iterations=1))
        assert layout.coverage > 0
        for sensor in layout.sensors:
            below = gml.hits(building, np.array(sensor.position), np.array([0, 0, -1]))
            above = gml.hits(building, np.array(sensor.position), np.array([0, 0, 1]))
            first = building.roles[below < below.min() + 1e-3]
            assert {Role.FLOOR, Role.OBSTACLE} & set(first), building.name
            assert above.min() < np.inf, building.name
