"""Write assets/convention-hall.gml, an invented convention floor in IndoorGML 1.0.3.

It follows the description of the paper's site: a main hall with nine round columns, two
corridors, ceilings at several heights, and about a thousand faces.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from pathlib import Path

import shapely
from shapely import Polygon, box

TARGET = Path(__file__).resolve().parents[1] / "assets" / "convention-hall.gml"
COLUMN_SIDES = 80
COLUMN_RADIUS = 0.7

Ring = list[tuple[float, float, float]]
Face = list[Ring]


@dataclass
class Room:
    """A cell. Each of its `bays` is a part of the plan with a ceiling height of its own."""

    name: str
    element: str
    plan: Polygon
    height: float
    bays: list[tuple[Polygon, float]] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.name.lower().replace(" ", "-")

    def ceilings(self) -> list[tuple[Polygon, float]]:
        bays = [(self.plan.intersection(bay), height) for bay, height in self.bays]
        rest = self.plan.difference(shapely.union_all([bay for bay, _ in bays] or [Polygon()]))
        return [(part, self.height) for part in shapely.get_parts(rest)] + bays


def arc(x: float, y: float, radius: float, start: float, end: float, sides: int) -> list:
    angles = (math.radians(start + (end - start) * step / sides) for step in range(sides + 1))
    return [
        (round(x + radius * math.cos(a), 3), round(y + radius * math.sin(a), 3)) for a in angles
    ]


def main_hall() -> Room:
    # A bow window to the east, a stage recess to the north, and a service block in one corner.
    outline = [(0, 0), (114, 0), (114, 7), *arc(96, 31, 30, -53.13, 53.13, 48)[1:-1], (114, 55)]
    outline += [(114, 62), (76, 62), (76, 68), (44, 68), (44, 62), (14, 62), (14, 50), (0, 50)]
    coffers = [(box(x, y, x + 10, y + 11), 11.5) for x in (8, 33, 47, 72, 98) for y in (18, 34)]
    bays = [(box(0, 0, 114, 7), 6.0), (box(44, 62, 76, 68), 7.0), (box(114, 7, 128, 55), 7.5)]
    return Room("Main hall", "GeneralSpace", Polygon(outline), 9.5, bays + coffers)


def corridors() -> list[Room]:
    alcoves = [box(x, -13, x + 7, -10) for x in range(4, 96, 16)]
    south = shapely.union_all(
        [box(-9, -10, 100, 0), Polygon(arc(100, -5, 5, -90, 90, 24)), *alcoves]
    )
    skylights = [(box(x, -7, x + 6, -3), 6.5) for x in range(12, 96, 16)]
    alcoves = [box(-12, y, -9, y + 6) for y in range(6, 50, 14)]
    west = shapely.union_all([box(-9, 0, 0, 50), box(-9, 50, 14, 58), *alcoves])
    return [
        Room("South corridor", "TransitionSpace", south.simplify(0), 5.0, skylights),
        Room(
            "West corridor", "TransitionSpace", west.simplify(0), 4.2, [(box(-9, 50, 14, 58), 3.6)]
        ),
    ]


def columns() -> list[Room]:
    centres = [(x, y) for y in (15, 31.5, 48) for x in (26, 62, 90)]
    plans = [Polygon(arc(x, y, COLUMN_RADIUS, 0, 360, COLUMN_SIDES)) for x, y in centres]
    return [Room(f"Column {n}", "NonNavigableSpace", plan, 9.5) for n, plan in enumerate(plans, 1)]


# Name, the two ends, height, and the rooms on either side.
DOORS = [
    ("Hall door A", (10, 0), (22, 0), 4.0, "main-hall", "south-corridor"),
    ("Hall door B", (44, 0), (56, 0), 4.0, "main-hall", "south-corridor"),
    ("Hall door C", (78, 0), (90, 0), 4.0, "main-hall", "south-corridor"),
    ("Hall door D", (0, 12), (0, 22), 3.4, "main-hall", "west-corridor"),
    ("Hall door E", (0, 32), (0, 42), 3.4, "main-hall", "west-corridor"),
    ("Service door", (14, 52), (14, 55), 2.6, "main-hall", "west-corridor"),
    ("Corridor junction", (-9, 0), (0, 0), 4.2, "south-corridor", "west-corridor"),
]


def upright(a: tuple, b: tuple, bottom: float, top: float) -> Face:
    return [[(*a, bottom), (*b, bottom), (*b, top), (*a, top)]]


def level(plan: Polygon, z: float, facing_up: bool) -> Face:
    rings = shapely.get_rings(shapely.orient_polygons(plan, exterior_cw=not facing_up))
    return [[(x, y, z) for x, y in ring.coords[:-1]] for ring in rings]


def shell(room: Room) -> Iterator[Face]:
    """Yield the faces of a closed solid, wound outward."""
    yield level(room.plan, 0, facing_up=False)
    ceilings = room.ceilings()
    corners = shapely.multipoints(shapely.get_coordinates([plan for plan, _ in ceilings]))
    for plan, height in ceilings:
        yield level(plan, height, facing_up=True)
        # With a corner wherever a neighbour has one, each edge has one height beyond it.
        for ring in level(shapely.snap(plan, corners, 1e-6), 0, facing_up=True):
            for a, b in pairwise(point[:2] for point in [*ring, ring[0]]):
                middle = shapely.LineString([a, b]).centroid
                beyond = [h for p, h in ceilings if p is not plan and p.distance(middle) < 1e-6]
                if (bottom := max(beyond, default=0)) < height:
                    yield upright(a, b, bottom, height)


def polygon_xml(face: Face) -> str:
    parts = []
    for index, ring in enumerate(face):
        side = "gml:interior" if index else "gml:exterior"
        numbers = " ".join(f"{value:g}" for point in [*ring, ring[0]] for value in point)
        positions = f'<gml:posList srsDimension="3">{numbers}</gml:posList>'
        parts.append(f"<{side}><gml:LinearRing>{positions}</gml:LinearRing></{side}>")
    return f"<gml:Polygon>{''.join(parts)}</gml:Polygon>"


def cell_xml(room: Room) -> Iterator[str]:
    prefix = "nonnavi" if room.element == "NonNavigableSpace" else "navi"
    yield f'<cellSpaceMember><{prefix}:{room.element} gml:id="{room.id}">'
    yield '  <gml:description>storey="Level 4":</gml:description>'
    yield f"  <gml:name>{room.name}</gml:name>"
    yield "  <cellSpaceGeometry><Geometry3D><gml:Solid><gml:exterior><gml:Shell>"
    for face in shell(room):
        yield f"    <gml:surfaceMember>{polygon_xml(face)}</gml:surfaceMember>"
    yield "  </gml:Shell></gml:exterior></gml:Solid></Geometry3D></cellSpaceGeometry>"
    for number, door in enumerate(DOORS, 1):
        if room.id in door[4:]:
            yield f'  <partialboundedBy xlink:href="#opening-{number}"/>'
    yield f"</{prefix}:{room.element}></cellSpaceMember>"


def document() -> str:
    rooms = [main_hall(), *corridors()]
    assert not any(a.plan.overlaps(b.plan) for a, b in combinations(rooms, 2))
    lines = [line for room in rooms + columns() for line in cell_xml(room)]
    for number, (name, a, b, height, *_) in enumerate(DOORS, 1):
        lines.append(
            f'<cellSpaceBoundaryMember><navi:ConnectionBoundary gml:id="opening-{number}">'
        )
        if "door" not in name:
            lines.append('  <gml:description>type="virtual":</gml:description>')
        lines += [
            f"  <gml:name>{name}</gml:name>",
            "  <cellSpaceBoundaryGeometry><geometry3D>",
            f"    {polygon_xml(upright(a, b, 0, height))}",
            "  </geometry3D></cellSpaceBoundaryGeometry>",
            "</navi:ConnectionBoundary></cellSpaceBoundaryMember>",
        ]
    members = "\n".join(f"    {line}" for line in lines)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented building, in metres. Written by scripts/make_hall.py. -->
<IndoorFeatures gml:id="convention-hall"
    xmlns="http://www.opengis.net/indoorgml/1.0/core"
    xmlns:navi="http://www.opengis.net/indoorgml/1.0/navigation"
    xmlns:nonnavi="http://indoorgml.net/extensions/indoorgmlnonnavispace"
    xmlns:gml="http://www.opengis.net/gml/3.2"
    xmlns:xlink="http://www.w3.org/1999/xlink">
  <primalSpaceFeatures><PrimalSpaceFeatures gml:id="spaces">
{members}
  </PrimalSpaceFeatures></primalSpaceFeatures>
</IndoorFeatures>
"""


if __name__ == "__main__":
    TARGET.write_text(document(), encoding="utf-8", newline="\n")
