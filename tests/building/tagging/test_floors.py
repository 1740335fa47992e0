"""The floor that is found in models with no tags and no names."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from houses import INSIDE, KINDS, flat, mesh_of, read, shell, unnamed, warned
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import box, wall

from sensor_deploy.building.tagging import Mesh, tag_mesh
from sensor_deploy.errors import BuildingError, SensorDeployError


@pytest.mark.parametrize("joined", [False, True], ids=["objects", "one mesh"])
@pytest.mark.parametrize("kind", KINDS)
def test_floor_area(kind, joined):
    parts, area = KINDS[kind]
    building = tag_mesh(mesh_of(unnamed(*parts), joined=joined))
    assert building.floor_area == pytest.approx(area, abs=0.03)


@settings(max_examples=80)
@given(
    st.sampled_from(sorted(KINDS)),
    st.floats(0, 360),
    st.tuples(*[st.floats(-200, 200)] * 3),
    st.booleans(),
    st.integers(0, 2**16),
)
def test_placement_winding_and_order_change_nothing(kind, degrees, shift, mirrored, seed):
    parts, area = KINDS[kind]
    mesh, rng = mesh_of(unnamed(*parts)), np.random.default_rng(seed)
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    moved = mesh.triangles * (-1 if mirrored else 1, 1, 1) @ [[c, s, 0], [-s, c, 0], [0, 0, 1]]
    moved = (moved + shift).astype(np.float32)
    flipped = rng.random(len(moved)) < 0.5
    moved[flipped] = moved[flipped, ::-1]
    order = rng.permutation(len(moved))
    building = tag_mesh(Mesh.of(moved[order], object_ids=mesh.object_ids[order]))
    assert building.floor_area == pytest.approx(area, abs=0.05)


@given(st.lists(st.tuples(*[st.floats(0, 1)] * 4), max_size=8), st.sampled_from([0.9, 3.0]))
def test_solids_take_exactly_their_footprints(boxes, height):
    # One solid to a cell of a grid, so that there is always room to walk between them.
    corners = [
        (0.6 + 2.4 * (n % 4) + 0.3 * x, 0.6 + 3 * (n // 4) + 0.3 * y, 0.2 + w, 0.2 + d)
        for n, (x, y, w, d) in enumerate(boxes)
    ]
    solids = [box((x, y, 0), (x + w, y + d, height)) for x, y, w, d in corners]
    footprints = shapely.union_all([shapely.box(x, y, x + w, y + d) for x, y, w, d in corners])
    (patch,) = read(unnamed(shell(), *solids)).patches
    assert patch.plan.symmetric_difference(INSIDE.difference(footprints)).area < 1e-4


@settings(max_examples=40)
@given(st.sampled_from(sorted(KINDS)), st.integers(0, 2**16))
def test_damaged_meshes_give_a_building_or_a_named_error(kind, seed):
    mesh, rng = mesh_of(unnamed(*KINDS[kind][0])), np.random.default_rng(seed)
    triangles = mesh.triangles.copy()
    moved = rng.random(triangles.shape[:2]) < 0.05
    triangles[moved] += rng.normal(0, 10.0 ** rng.integers(-6, 2), (moved.sum(), 3))
    triangles[rng.random(len(triangles)) < 0.05] = 0
    try:
        assert tag_mesh(replace(mesh, triangles=triangles)).floor_area > 0
    except SensorDeployError as error:
        assert "floor" in str(error)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("no ceiling, thin", "no ceiling was counted (60.0 m2)"),
        ("courtyard", "not counted (144.0 m2)"),
        ("solid core", "taken as solid (1, 16.0 m2)"),
        ("mezzanine", "counted as floor (1, 60.0 m2)"),
        ("loft", "no stairs lead to were not counted"),
        ("uneven floor", "made level"),
    ],
)
def test_guesses_are_told(kind, words):
    assert warned(read(unnamed(*KINDS[kind][0])), words)


@pytest.mark.parametrize("kind", ["thin shell", "two solid storeys", "table", "straight stair"])
def test_plain_models_give_no_warning(kind):
    assert read(unnamed(*KINDS[kind][0])).warnings == ()


@pytest.mark.parametrize(("kind", "planes"), [("uneven floor", 1), ("straight stair", 3)])
def test_floor_lies_on_few_planes(kind, planes):
    assert len(read(unnamed(*KINDS[kind][0])).patches) == planes


def test_storeys_are_found_and_a_stair_makes_none():
    storeys = read(unnamed(*KINDS["straight stair"][0])).storeys
    assert [storey.elevation for storey in storeys] == pytest.approx([0, 3])


def test_a_yard_with_no_room_is_floor_with_a_warning():
    building = read(unnamed(flat((0, 0, 20, 20), 0), box((5, 5, 0), (15, 5.2, 3))))
    assert building.floor_area == pytest.approx(398)
    assert warned(building, "No enclosed room")


def test_walls_that_enclose_nothing_are_refused_with_their_size():
    with pytest.raises(BuildingError, match=r"No floor.*10\.0 x 6\.0 x 3\.0 m"):
        read(unnamed(wall((0, 0), (10, 0), 0, 3), wall((0, 0), (0, 6), 0, 3)))
