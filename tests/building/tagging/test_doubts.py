"""Models that would be misread without a word: on their side, in feet, or with odd stairs."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from houses import INSIDE, KINDS, flat, mesh_of, read, shell, stair, unnamed, warned
from shapes import box, room, sides, wall

from sensor_deploy.building.model import Role
from sensor_deploy.building.options import ReadOptions
from sensor_deploy.building.tagging import tag_mesh
from sensor_deploy.errors import BuildingError

ON_ITS_SIDE = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])


def told(model, matrix, **options):
    """All the warnings, or the refusal."""
    mesh = mesh_of(model)
    try:
        moved = replace(mesh, triangles=mesh.triangles @ matrix)
        return " ".join(tag_mesh(moved, ReadOptions(**options)).warnings)
    except BuildingError as error:
        return str(error)


def divided(width, depth, height, thickness=0.2):
    """A room with a wall across it, and a door of 0.9 x 2.1 m in that."""
    x = width / 2
    pieces = [(0, 1, 0), (1.9, depth, 0), (1, 1.9, 2.1)]
    return unnamed(
        room((width, depth), height),
        *(
            box((x, a, z), (x + thickness, b, height))
            if thickness
            else wall((x, a), (x, b), z, height)
            for a, b, z in pieces
        ),
    )


STANDING = {
    **{
        kind: unnamed(*KINDS[kind][0])
        for kind in ("thin shell", "two solid storeys", "no ceiling, solid", "pitched roof")
    },
    "hall": unnamed(room((40, 25), 10)),
    "tower": unnamed(*(room((8, 6), 3, 3.2 * n) for n in range(12))),
    "skew walls": unnamed(shell(shapely.Polygon([(0, 0), (9, 2), (7, 8), (2, 6)]))),
    "a cube with a named floor": [
        ("floor", flat((0, 0, 3, 3), 0)),
        ("", sides(shapely.box(0, 0, 3, 3), 0, 3, None) + flat((0, 0, 3, 3), 3)),
    ],
}


@pytest.mark.parametrize("unit", [1, 1000])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("kind", STANDING)
def test_a_model_on_its_side_is_told_with_the_remedy(kind, sign, unit):
    words = told(STANDING[kind], unit * ON_ITS_SIDE * (1, sign, sign))
    assert "with Y up instead of Z" in words and "rotate it 90 degrees about X" in words


@pytest.mark.parametrize("matrix", [np.eye(3), np.eye(3)[[1, 0, 2]]], ids=["as drawn", "turned"])
def test_no_standing_model_is_said_to_lie(matrix):
    narrow = [((3, 3), 10), ((2, 2), 6), ((20, 2.4), 4), ((30, 3), 6), ((4, 3), 5), ((12, 6), 9)]
    models = [*STANDING.values(), *(unnamed(room(*size)) for size in narrow), divided(12, 3, 8)]
    models += [unnamed(*parts) for parts, _ in KINDS.values()]
    assert [n for n, model in enumerate(models) if "its side" in told(model, matrix)] == []


def test_a_tagged_floor_settles_which_way_is_up():
    plan = shapely.box(0, 0, 10, 3)
    model = [("bottom", flat(plan, 0)), ("", sides(plan, 0, 6, None) + flat(plan, 6))]
    assert warned(read(model), "on its side")
    assert read(model, {"bottom": Role.FLOOR}).warnings == ()


@pytest.mark.parametrize(("name", "unit"), [("feet", 0.3048), ("inches", 0.0254)])
@pytest.mark.parametrize(
    ("model", "size"),
    [
        (unnamed(shell()), "10.0 x 6.0 x 3.0"),
        (divided(40, 30, 2.5), "40.0 x 30.0 x 2.5"),
        (divided(40, 30, 4.2, thickness=0), "40.0 x 30.0 x 4.2"),
        (divided(40, 30, 7), "40.0 x 30.0 x 7.0"),
        (unnamed(room((40, 30), 3), room((40, 30), 3, 3.3)), "40.0 x 30.0 x 6.3"),
    ],
    ids=["small room", "solid doorway", "thin doorway", "hall", "two storeys"],
)
def test_feet_and_inches_are_named_with_their_scale_and_size(model, size, name, unit):
    assert f"in {name}: with --scale {unit} it is {size} m" in told(model, np.eye(3) / unit)
    assert name not in told(model, np.eye(3) / unit, scale=unit)


@pytest.mark.parametrize(
    "model", [unnamed(room((40, 25), 10)), divided(20, 12, 9), unnamed(room((3, 3), 10))]
)
def test_tall_rooms_in_metres_are_not_doubted(model):
    assert told(model, np.eye(3)) == ""


@pytest.mark.parametrize("name", ["", "Stair"])
@pytest.mark.parametrize(("steps", "rise"), [(4, 0.18), (3, 0.35), (8, 0.3)])
def test_flights_that_are_not_floor_are_told(steps, rise, name):
    building = read([("", shell(height=6)), (name, stair(2, 2, steps, rise, width=1))])
    assert building.floor_area == pytest.approx(60)
    assert warned(building, f"not counted as floor (1, {0.28 * steps:.1f} m2)")


def test_furniture_of_rising_heights_is_no_flight():
    tops = [
        box((2 + n / 2, 2, 0), (2.5 + n / 2, 3, top)) for n, top in enumerate((0.45, 0.75, 1.1))
    ]
    assert read(unnamed(shell(INSIDE), *tops)).warnings == ()
