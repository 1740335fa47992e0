import numpy as np
import pytest
from shapes import box, build, room

from sensor_deploy import ReadOptions, limit_building, read_building
from sensor_deploy.building.doors import DoorOutline


def outline(name, low, high, along):
    points = np.array([triangle for triangle, _ in box(low, high)], dtype=float).reshape(-1, 3)
    return DoorOutline(name, points, np.array(along, dtype=float))


def test_the_floor_tells_which_way_is_in():
    outlines = [
        outline("Door", (6, 1, 0), (6.2, 2, 2), (0, 1)),
        outline("Its frame", (5.98, 0.95, 0), (6.22, 2.05, 2.1), (0, -1)),
        outline("Door", (2, 3, 0), (2.9, 3.1, 2), (1, 0)),
        outline("Upstairs", (6, 3, 3), (6.2, 4, 5), (0, 1)),
    ]
    outer, inner = build(room((6, 6))).with_doors(outlines).doors
    assert (outer.name, outer.outer, inner.name, inner.outer) == ("Door", True, "Door (2)", False)
    assert (*outer.position, outer.width, outer.inward) == pytest.approx((6, 1.5, 0, 1, 180))


@pytest.mark.parametrize("doors", ["open", "closed"])
def test_the_duplex_has_two_outer_doors_a_flat(corpus, doors):
    building = read_building(corpus / "meshes/duplex.obj", ReadOptions(doors=doors))
    assert len(building.doors) == 14
    assert sorted(round(d.inward) % 360 for d in building.doors if d.outer) == [0, 90, 180, 270]
    assert limit_building(building, ["Storey 2"]).doors == building.doors


def test_indoorgml_gives_its_doors(corpus):
    doors = read_building(corpus / "indoorgml/fzk_haus_full.gml").doors
    assert (len(doors), sum(door.outer for door in doors)) == (5, 2)
