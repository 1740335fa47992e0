"""Small untagged models. A model is a list of (name, part); parts come from `shapes`."""

import numpy as np
import shapely
import shapes
from shapes import box, face, prism, sheet, sides, wall

from sensor_deploy.building.model import Role
from sensor_deploy.building.options import ReadOptions
from sensor_deploy.building.tagging import Mesh, Names, tag_mesh

INSIDE = shapely.box(0, 0, 10, 6)


def mesh_of(model, tags=None, joined=False):
    """`tags` maps a name to the role that is set by hand on all its faces."""
    names = [name if isinstance(name, Names) else Names(name) for name, _ in model]
    ids = np.repeat(np.arange(len(model)), [len(part) for _, part in model])
    return Mesh.of(
        [triangle for _, part in model for triangle, _ in part],
        tags=np.array([(tags or {}).get(name.object, 0) for name in names])[ids],
        object_ids=0 if joined else ids,
        name_ids=ids,
        names=names,
    )


def read(model, tags=None, **options):
    return tag_mesh(mesh_of(model, tags), ReadOptions(**options))


def unnamed(*parts):
    return [("", part) for part in parts]


def flat(plan, z):
    return sheet(shapely.box(*plan) if isinstance(plan, tuple) else plan, z, None)


def shell(plan=INSIDE, height=3.0, z=0.0):
    """A room with no thickness."""
    return shapes.room(plan, height, z)


def slab(top, thickness=0.25, margin=0.3):
    return box((-margin, -margin, top - thickness), (10 + margin, 6 + margin, top))


def solid_walls(z=0.0, height=3.0, thickness=0.3):
    """Four boxes round INSIDE."""
    t, top = thickness, z + height
    return [
        box((-t, -t, z), (10 + t, 0, top)),
        box((-t, 6, z), (10 + t, 6 + t, top)),
        box((-t, 0, z), (0, 6, top)),
        box((10, 0, z), (10 + t, 6, top)),
    ]


def solid_room():
    return [slab(0), *solid_walls(), slab(3.25)]


def walls_with_entrance(door_height=2.1):
    """As `solid_walls`, with a doorway from x = 4 to 5 in the south wall."""
    lintel = [box((4, -0.3, door_height), (5, 0, 3))] if door_height < 3 else []
    south = [box((-0.3, -0.3, 0), (4, 0, 3)), box((5, -0.3, 0), (10.3, 0, 3)), *lintel]
    return [*south, *solid_walls()[1:]]


def partition(x=4.0):
    """0.2 m thick, with a doorway 1 m wide: it takes 1 m2 of floor."""
    return [
        box((x, 0, 0), (x + 0.2, 2, 3)),
        box((x, 3, 0), (x + 0.2, 6, 3)),
        box((x, 2, 2.1), (x + 0.2, 3, 3)),
    ]


def table(x, y, length=1.8, width=0.9):
    corners = [(a, b) for a in (x, x + length - 0.05) for b in (y, y + width - 0.05)]
    legs = [t for a, b in corners for t in box((a, b, 0), (a + 0.05, b + 0.05, 0.7))]
    return legs + box((x, y, 0.7), (x + length, y + width, 0.75))


def stair(x, y, steps, rise, width=1.2, going=0.28):
    """Open treads that climb towards +X."""
    return [
        t
        for n in range(steps)
        for t in box(
            (x + n * going, y, (n + 1) * rise - 0.04),
            (x + (n + 1) * going, y + width, (n + 1) * rise),
        )
    ]


def gable(z, ridge):
    """A pitched roof over INSIDE, with its ends."""
    return [
        *face([(0, 0, z), (10, 0, z), (10, 3, ridge), (0, 3, ridge)], None),
        *face([(0, 6, z), (10, 6, z), (10, 3, ridge), (0, 3, ridge)], None),
        *face([(0, 0, z), (0, 6, z), (0, 3, ridge)], None),
        *face([(10, 0, z), (10, 6, z), (10, 3, ridge)], None),
    ]


def bumpy_floor():
    xs, ys = np.meshgrid(np.arange(11.0), np.arange(7.0), indexing="ij")
    grid = np.dstack([xs, ys, np.random.default_rng(1).uniform(-0.006, 0.006, xs.shape)])
    cells = [(i, j) for i in range(10) for j in range(6)]
    quads = [[grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]] for i, j in cells]
    return [t for quad in quads for t in face(quad, None)]


def ring(thickness):
    return INSIDE.buffer(thickness, join_style="mitre") - INSIDE


_HALL = shapely.box(0, 0, 20, 12)
_ROUND = shapely.Point(5, 3).buffer(0.5, quad_segs=4)
_GROUND = flat((-20, -20, 30, 30), 0)
_CLOISTER = shapely.box(0, 0, 20, 20) - shapely.box(4, 4, 16, 16)
_RAMP = face([(4, 0, 0), (12, 0, 1), (12, 2, 1), (4, 2, 0)], None)

KINDS = {
    "thin shell": ([shell()], 60),
    "narrow thin corridor": ([shell(shapely.box(0, 0, 20, 1.2))], 24),
    "faces as separate objects": ([[triangle] for triangle in shell()], 60),
    "double-sided faces": ([shell() + shell()], 60),
    "solid walls and slabs": (solid_room(), 60),
    "walls as one ring": ([slab(0), prism(ring(0.3), 0, 3), slab(3.25)], 60),
    "a ring a metre thick": ([slab(0, margin=1), prism(ring(1), 0, 3), slab(3.25, margin=1)], 60),
    "boxes a metre thick": (
        [slab(0, margin=1), *solid_walls(thickness=1), slab(3.25, margin=1)],
        60,
    ),
    "a box in a box": ([shell(), box((-0.3, -0.3, -0.3), (10.3, 6.3, 3.3))], 60),
    "walls sunk into the slabs": ([slab(0), *solid_walls(-0.1, 3.2), slab(3.25)], 60),
    "walls that hover": ([slab(0), *solid_walls(0.02, 2.98), slab(3.25)], 60),
    "partition with a doorway": ([*solid_room(), *partition()], 59),
    "partition with no doorway": ([*solid_room(), box((4, 0, 0), (4.2, 6, 3))], 58.8),
    "thin partition": ([shell(), wall((4, 0), (4, 5), 0, 3)], 60),
    "wall of two open leaves": (
        [shell(), wall((4, 0), (4, 5), 0, 3), wall((4.2, 0), (4.2, 5), 0, 3)],
        59,
    ),
    "small thin rooms side by side": (
        [shell(), shell(shapely.box(10, 0, 12, 2)), shell(shapely.box(10, 2, 12, 6))],
        72,
    ),
    "sealed closet": (
        [*solid_room(), box((1.5, 0, 0), (1.6, 1.6, 3)), box((0, 1.5, 0), (1.5, 1.6, 3))],
        59.69,
    ),
    "round column": ([shell(), prism(_ROUND, 0, 3)], 60 - _ROUND.area),
    "column with no caps": ([shell(), sides(_ROUND, 0, 3, None)], 60 - _ROUND.area),
    "column that hovers": ([shell(), box((4, 2, 0.01), (5.2, 3.2, 3))], 58.56),
    "tall cupboard on a plinth": (
        [*solid_room(), box((4.1, 2.1, 0), (5.9, 2.9, 0.1)), box((4, 2, 0.1), (6, 3, 2.2))],
        58,
    ),
    "tiles with joints": (
        [
            *solid_room(),
            *(
                flat((x, y, x + 0.498, y + 0.498), 0.01)
                for x in np.arange(0.001, 10, 0.5)
                for y in np.arange(0.001, 6, 0.5)
            ),
        ],
        9.998 * 5.998,
    ),
    "pilaster": ([*solid_room(), box((4, -0.1, 0), (5, 0.8, 3))], 59.2),
    "solid core": ([shell(_HALL), box((8, 4, 0), (12, 8, 3))], 224),
    "table": ([*solid_room(), table(2, 2)], 60),
    "table in a corner": ([*solid_room(), table(0, 0)], 60),
    "conference table": ([*solid_room(), table(2, 2, 6, 2)], 60),
    "cabinet": ([*solid_room(), box((0, 1, 0), (0.6, 3, 0.9))], 58.8),
    "counter from wall to wall": ([*solid_room(), box((0, 0, 0), (0.8, 6, 0.9))], 55.2),
    "tall rack": ([shell(_HALL, 8), box((4, 2, 0), (5.2, 10, 4))], 230.4),
    "rug": ([*solid_room(), box((2, 2, 0), (5, 4, 0.01))], 60),
    "finish over a slab": ([*solid_room(), box((0, 0, 0), (10, 6, 0.05))], 60),
    "suspended ceiling": ([slab(0), *solid_walls(0, 4), flat(INSIDE, 2.7), slab(4.25)], 60),
    "parapet round the roof": ([*solid_room(), *solid_walls(3.25, 1.1)], 60),
    "pitched roof": ([flat(INSIDE, 0), sides(INSIDE, 0, 3, None), gable(3, 6)], 60),
    "loft": ([shell(), gable(3, 6)], 60),
    "two solid storeys": ([*solid_room(), *solid_walls(3.25), slab(6.5)], 120),
    "two storeys parted by one sheet": (
        [sides(INSIDE, 0, 6, None), *(flat(INSIDE, z) for z in (0, 3, 6))],
        120,
    ),
    "setback": ([shell(), shell(shapely.box(0, 0, 5, 6), z=3.3)], 90),
    "no ceiling, thin": ([flat(INSIDE, 0), sides(INSIDE, 0, 3, None)], 60),
    "no ceiling, solid": ([slab(0), *solid_walls(), *partition(), table(6, 2)], 59),
    "no ceiling on the top storey": ([*solid_room(), *solid_walls(3.25)], 120),
    "no ceiling, on open ground": ([_GROUND, *walls_with_entrance(3)], 60.3),
    "thin box on open ground": ([_GROUND, shell()], 60),
    "open door and eaves": ([_GROUND, *walls_with_entrance(), slab(3.25, margin=1.5)], 60.3),
    "porch": (
        [_GROUND, *walls_with_entrance(), slab(3.25), box((2, -3, 2.5), (7, -0.3, 2.7))],
        60.3,
    ),
    "balcony under a balcony": (
        [*solid_room(), *(box((2, -2, z - 0.2), (7, -0.3, z)) for z in (0, 3.2))],
        60,
    ),
    "courtyard": ([shell(_CLOISTER), flat((4, 4, 16, 16), 0)], 256),
    "skylight": (
        [flat(INSIDE, 0), sides(INSIDE, 0, 3, None), flat(INSIDE - shapely.box(3, 2, 7, 4), 3)],
        60,
    ),
    "one wall cut away": ([slab(0), *solid_walls()[1:], slab(3.25)], 63.18),
    "open car park": (
        [
            box((0, 0, -0.3), (30, 20, 0)),
            box((0, 0, 3), (30, 20, 3.3)),
            *(box((x, y, 0), (x + 0.5, y + 0.5, 3)) for x in (5, 25) for y in (5, 15)),
        ],
        599,
    ),
    "mezzanine": ([shell(_HALL, 7), box((0, 0, 3), (5, 12, 3.3))], 300),
    "container": ([shell(_HALL, 7), box((4, 4, 0), (10, 7.5, 2.6))], 219),
    "stage": ([shell(_HALL, 6), box((0, 2, 0), (5, 10, 0.8))], 240),
    "ramp to a landing": (
        [shell(_HALL, 6), _RAMP, box((12, 0, 0), (14, 2, 1))],
        240 + 2 * np.hypot(8, 1),
    ),
    "straight stair": (
        [shell(_HALL, 7), box((15, 0, 2.7), (20, 12, 3)), stair(15 - 14 * 0.28, 4, 14, 0.2)],
        300 + 1.2 * 14 * np.hypot(0.28, 0.2),
    ),
    "stair of blocks that meet at their edges": (
        [
            shell(_HALL, 7),
            box((15, 0, 2.75), (20, 12, 3.25)),
            *(
                box((11.25 + n / 4, 4, 0.203125 * n), (11.5 + n / 4, 5, 0.203125 * (n + 1)))
                for n in range(15)
            ),
        ],
        300 - 0.25 + 15 * np.hypot(0.25, 0.203125),
    ),
    "hanging beams": (
        [shell(_HALL, 8), *(box((x, 0, 4), (x + 0.8, 12, 4.6)) for x in (5, 9))],
        240,
    ),
    "uneven floor": ([bumpy_floor(), sides(INSIDE, -0.01, 3, None), flat(INSIDE, 3)], 60),
    "house on a block of terrain": (
        [*solid_room(), box((-15, -15, -5), (25, 25, -0.25))],
        60,
    ),
}
"""Each kind of model, with its floor area."""


def roles_at(building, low, high):
    """The roles of the triangles that lie wholly in a box, but not flat on the ground."""
    corners = building.triangles
    inside = (np.abs(corners - corners.clip(low, high)) < 1e-6).all(axis=(1, 2))
    return {Role(role) for role in building.roles[inside & (corners[..., 2].max(axis=1) > 0.01)]}


def warned(building, words):
    return any(words in warning for warning in building.warnings)
