"""IndoorJSON, the JSON encoding of IndoorGML 2.0."""

import json
import random
import re

import pytest
from gml import box, rectangle, sees, space_areas, upright

from sensor_deploy import read_building
from sensor_deploy.errors import FileError, SensorDeployError


def polygon(ring):
    return [[*ring, ring[0]]]


def cell(name, corners, solid):
    geometry = (
        {"geometry3D": {"type": "Polyhedron", "coordinates": [list(map(polygon, box(*corners)))]}}
        if solid
        else {
            "geometry2D": {
                "type": "Polygon",
                "coordinates": polygon([p[:2] for p in rectangle(*corners)]),
            }
        }
    )
    return {
        "id": name.lower(),
        "featureType": "CellSpace",
        "cellSpaceName": name,
        "poi": False,
        "cellSpaceGeom": geometry,
        "boundedBy": ["between"],
    }


def two_rooms(virtual=True, solid=True):
    geometry = (
        {"geometry2D": {"type": "Polygon", "coordinates": polygon(upright((4, 0), (4, 5), 0, 3))}}
        if solid
        else {"geometry1D": {"type": "LineString", "coordinates": [[4, 0], [4, 5]]}}
    )
    between = {"id": "between", "featureType": "CellBoundary", "isVirtual": virtual}
    layer = {
        "id": "primal",
        "featureType": "PrimalSpaceLayer",
        "cellSpaceMember": [cell("Hall", (0, 0, 4, 5), solid), cell("Shop", (4, 0, 10, 5), solid)],
        "cellBoundaryMember": [between | {"cellBoundaryGeom": geometry}],
    }
    theme = {"id": "t", "featureType": "ThematicLayer", "theme": "Physical", "primalSpace": layer}
    return json.dumps({"featureType": "IndoorFeatures", "layers": [theme]})


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "rooms.json").write_text(text)
        return read_building(tmp_path / "rooms.json")

    return read


@pytest.mark.parametrize("solid", [True, False])
@pytest.mark.parametrize("virtual", [True, False])
def test_cells_their_names_and_virtual_boundaries(read, virtual, solid):
    building = read(two_rooms(virtual, solid))
    assert space_areas(building) == pytest.approx({"Hall": 20, "Shop": 30})
    assert sees(building, (1, 1, 1), (7, 2, 1)) == virtual


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": 2, "sensors": []}', "not IndoorJSON"),
        (two_rooms()[:-9], "not well-formed JSON"),
        (two_rooms().replace("Polyhedron", "MultiPolyhedron"), "not nested"),
        ('{"a":' * 50_000, "nested too deeply"),
    ],
    ids=range(4),
)
def test_refusals_name_their_cause(read, text, words):
    with pytest.raises(FileError, match=words):
        read(text)


@pytest.mark.parametrize("seed", range(3))
def test_mutated_files_give_a_building_or_a_named_error(read, seed):
    rng, buildings = random.Random(seed), 0
    for _ in range(60):
        text = two_rooms(solid=rng.random() < 0.5)
        for _ in range(rng.randint(1, 3)):
            words = list(re.finditer(r'"\w+"|\b\d+\b|true|\[[\d, ]+\]', text))
            word, odd = rng.choice(words), ["null", "[]", "{}", "1e999", "NaN", '"x"', "[[1]]"]
            new = rng.choice([rng.choice(words)[0], rng.choice(odd)])
            text = text[: word.start()] + new + text[word.end() :]
        try:
            buildings += read(text).floor_area > 0
        except SensorDeployError:
            continue
    assert buildings >= 10
