"""Declared coordinate systems, and the spellings that schemas allow."""

import math

import numpy as np
import pytest
from gml import (
    boundary,
    box,
    cell,
    document,
    link,
    moved,
    sees,
    shell,
    upright,
    warned,
)

ROOM = box(0, 0, 20, 10)


def declared(system, change):
    text = document(cell("a", moved(ROOM, change)))
    return text.replace("<gml:Solid>", f'<gml:Solid srsName="{system}">')


def size(building):
    return np.ptp(building.bounds, axis=0)


def degrees(latitude, longitude):
    """From metres east and north to a latitude and a longitude, on a sphere."""
    metres = 111_200
    across = metres * math.cos(math.radians(latitude))
    return lambda x, y, z: (latitude + y / metres, longitude + x / across, z)


@pytest.mark.parametrize("latitude", [0, 35, 52.5, -60])
def test_mercator_is_shrunk_to_true_size(read_file, latitude):
    stretch = 1 / math.cos(math.radians(latitude))
    northing = 6378137 * math.asinh(math.tan(math.radians(latitude)))
    text = declared("EPSG:3857", lambda x, y, z: (1e6 + x * stretch, northing + y * stretch, z))
    assert size(read_file(text)) == pytest.approx([20, 10, 3], rel=0.007)


def test_degrees_come_in_the_declared_order(read_file):
    text = declared("urn:ogc:def:crs:EPSG::4979", degrees(52.5, 13.4))
    assert size(read_file(text)) == pytest.approx([20, 10, 3], rel=0.005)


def test_degrees_that_would_lie_in_antarctica_are_turned_round_with_a_warning(read_file):
    place = degrees(40.7, -74)
    building = read_file(declared("EPSG:4326", lambda *p: (*place(*p)[1::-1], p[2])))
    assert size(building) == pytest.approx([20, 10, 3], rel=0.005)
    assert warned(building, "longitude")


@pytest.mark.parametrize(
    ("system", "override", "expected", "assumed"),
    [
        ("EPSG:31467", None, [20, 10, 3], False),
        ("EPSG:25832", None, [10, 20, 3], False),
        ("EPSG:9999", None, [10, 20, 3], True),
        ("EPSG:9999", "north-east", [20, 10, 3], False),
        ("EPSG:31467", "EPSG:25832", [10, 20, 3], False),
    ],
)
def test_a_map_with_the_northing_first(read_file, system, override, expected, assumed):
    building = read_file(declared(system, lambda x, y, z: (5.4e6 + y, 3.5e6 + x, z)), crs=override)
    assert size(building) == pytest.approx(expected)
    assert warned(building, "--crs") == assumed


@pytest.mark.parametrize("spelling", ["true", "1", " True ", "false", "0"])
def test_booleans_in_all_their_spellings(read, spelling):
    flag = f"<core:isVirtual>{spelling}</core:isVirtual>"
    building = read(
        cell("a", box(0, 0, 4, 4), extra=link("partialboundedBy", "b")),
        cell("c", box(4, 0, 8, 4), extra=link("partialboundedBy", "b")),
        boundary("b", upright((4, 0), (4, 4), 0, 3), extra=flag),
    )
    assert sees(building, (1, 1, 1), (7, 2, 1)) == (spelling not in ("false", "0"))


def test_shells_and_rings_that_are_all_marked_interior(read):
    solid = f"<gml:Solid><gml:exterior>{shell(ROOM)}</gml:exterior></gml:Solid>"
    assert read(cell("a", solid.replace("exterior", "interior"))).floor_area == pytest.approx(200)
