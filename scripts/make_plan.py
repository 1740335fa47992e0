"""Write assets/shop.dxf: the floor plan of a shop, in millimetres."""

from pathlib import Path

import ezdxf
import numpy as np
import shapely
from shapely import LineString, box

PATH = Path(__file__).resolve().parent.parent / "assets" / "shop.dxf"

OUTLINE = shapely.Polygon([(0, 0), (15, 0), (18, 3), (18, 11), (0, 11)])
PARTITIONS = [
    [(0, 6.6), (18, 6.6)],
    *([(x, 6.6), (x, 11)] for x in (4.5, 9, 13.5)),
    [(0, 4.8), (8, 4.8), (8, 0)],
    *([(x, 0), (x, 4.8)] for x in (3, 5.4)),
]
# The hinge, and where the leaf ends when it is shut. It opens to the left of that line.
DOORS = [
    *(((x, 6.6), (x + 0.9, 6.6)) for x in (3.2, 7.7, 9.4, 13.9)),
    *(((x + 0.9, 4.8), (x, 4.8)) for x in (1.7, 3.7, 5.8)),
    ((11.5, -0.15), (12.7, -0.15)),
    ((-0.15, 5.25), (-0.15, 6.15)),
]
WINDOWS = [
    *(((x, 11.15), (x + 2.1, 11.15)) for x in (1.2, 5.7, 10.2, 14.7)),
    ((0.8, -0.15), (2.2, -0.15)),
    ((8.8, -0.15), (10.6, -0.15)),
    ((18.15, 3.8), (18.15, 5.8)),
]
NAMES = {
    "Stockroom": (2.2, 8.6),
    "Dispatch": (6.7, 8.6),
    "Workshop": (11.2, 8.6),
    "Showroom": (15.7, 8.6),
    "Office": (1.5, 2.4),
    "Server room": (4.2, 2.4),
    "Strongroom": (6.7, 2.4),
    "Sales hall": (12.5, 4.9),
}
FURNITURE = [
    *(box(x + 0.4, 9.7, x + 2, 10.5) for x in (0, 4.5, 9, 13.5)),
    *(box(16.9, y, 17.4, y + 0.5) for y in (3.6, 4.3, 5.0)),
    box(8.9, 2, 9.7, 4.2),
]
COLUMN = box(13.8, 2.8, 14.2, 3.2)


def main() -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True  # So that the bytes are repeatable.
    document = ezdxf.new("R2000", units=ezdxf.units.MM)
    for name, colour in (("WALLS", 7), ("OPENINGS", 5), ("FURNITURE", 8), ("TEXT", 7)):
        document.layers.add(name, color=colour)
    space = document.modelspace()

    def draw(line: object, layer: str) -> None:
        points = (1000 * shapely.get_coordinates(line)).round().tolist()
        space.add_lwpolyline(points, dxfattribs={"layer": layer})

    outer = OUTLINE.buffer(0.3, join_style="mitre") - OUTLINE
    inner = shapely.MultiLineString(PARTITIONS).buffer(0.06, cap_style="flat", join_style="mitre")
    gaps = shapely.MultiLineString([*DOORS, *WINDOWS]).buffer(0.2, cap_style="flat")
    for ring in shapely.get_rings(shapely.get_parts((outer | inner | COLUMN) - gaps)):
        draw(ring, "WALLS")
    for hinge, tip in np.array(DOORS):
        x, y = tip - hinge
        draw(LineString([hinge, hinge + np.array([-y, x])]), "OPENINGS")
        shut = np.degrees(np.arctan2(y, x))
        space.add_arc(
            1000 * hinge, 1000 * np.hypot(x, y), shut, shut + 90, dxfattribs={"layer": "OPENINGS"}
        )
    for window in WINDOWS:
        for offset in (-0.15, -0.03, 0.03, 0.15):
            draw(LineString(window).offset_curve(offset), "OPENINGS")
    for piece in FURNITURE:
        draw(piece.exterior, "FURNITURE")
    for name, place in NAMES.items():
        text = space.add_text(name, height=220, dxfattribs={"layer": "TEXT"})
        text.set_placement(
            1000 * np.array(place), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER
        )
    document.saveas(PATH)


if __name__ == "__main__":
    main()
