"""One house in every style and format: three rooms, two inner doors and a front door."""

import ezdxf
import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely import LineString, affinity

OUTLINE = shapely.box(0, 0, 12, 8)
PARTITIONS = shapely.MultiLineString([[(5, 0), (5, 8)], [(5, 4), (12, 4)]])
DOORS = [((5, 2.4), (5, 1.5)), ((8, 4), (8.9, 4)), ((1.5, 0), (2.5, 0))]
WINDOWS = [((1, 8), (3.4, 8)), ((12, 1), (12, 2.8))]
NAMES = {"Living": (2.5, 5), "Kitchen": (9, 2), "Study": (9.5, 6.5)}
THICKNESS = 0.2
ROOMS = [4.8 * 7.8, 6.8 * 3.8, 6.8 * 3.8]
FLOOR = sum(ROOMS) + 2 * 0.9 * THICKNESS
STYLES = ("double", "filled", "hatched", "thick", "single", "unbroken")


def house(style, outline=OUTLINE, windows=WINDOWS):
    """Return (pen, shape) pairs. A polygon is filled."""
    centre = outline.exterior | PARTITIONS
    gaps = shapely.MultiLineString(DOORS + windows).buffer(0.3, cap_style="flat")
    body = centre.buffer(THICKNESS / 2, cap_style="flat", join_style="mitre")
    body = (body | outline.exterior.buffer(THICKNESS / 2, join_style="mitre")) - gaps
    rings = list(shapely.get_rings(shapely.get_parts(body)))
    slashes = shapely.MultiLineString([[(x, -1), (x + 12, 11)] for x in np.arange(-12, 16, 0.2)])
    walls = {
        "double": rings,
        "hatched": rings,
        "filled": shapely.get_parts(body),
        "thick": shapely.get_parts(shapely.line_merge(centre - gaps)),
        "single": shapely.get_parts(centre - gaps),
        "unbroken": shapely.get_parts(centre),
    }[style]
    marks = [("thick" if style == "thick" else "wall", shape) for shape in walls]
    marks += [("fine", line) for line in shapely.get_parts(slashes & body) if style == "hatched"]
    for hinge, tip in np.array(DOORS):
        turns = np.arctan2(*(tip - hinge)[::-1]) + np.linspace(0, np.pi / 2, 13)
        arc = hinge + np.linalg.norm(tip - hinge) * np.column_stack([np.cos(turns), np.sin(turns)])
        marks += [("fine", LineString(arc)), ("fine", LineString([hinge, arc[-1]]))]
    for window in windows * (style != "unbroken"):
        marks += [("fine", LineString(window).offset_curve(d)) for d in (-0.1, 0.001, 0.1)]
    return marks + clutter()


def clutter():
    """A table, a bed, a dimension and a grid axis."""
    lines = [shapely.box(1.5, 3, 3.1, 3.9).exterior, shapely.box(5.6, 5.2, 7.2, 7.2).exterior]
    lines += [
        LineString([(0, 9.5), (12, 9.5)]),
        *(LineString([(x, 8.6), (x, 9.7)]) for x in (0, 12)),
    ]
    return [("fine", line) for line in lines] + [("axis", LineString([(10.5, -2), (10.5, 10)]))]


def moved(marks, angle=0, x=0, y=0):
    return [(pen, affinity.translate(affinity.rotate(s, angle, (0, 0)), x, y)) for pen, s in marks]


def write_dxf(path, marks, *, unit=0.001, header=4, layers=("A", "B"), names=NAMES):
    """`layers` are those of the walls and of the rest."""
    document = ezdxf.new(setup=["linetypes"], units=header)
    space = document.modelspace()
    for pen, shape in marks:
        attributes = {"layer": layers[pen in ("fine", "axis")]}
        if shape.geom_type == "Polygon":
            hatch = space.add_hatch(dxfattribs=attributes)
            for ring in shapely.get_rings(shape):
                hatch.paths.add_polyline_path((shapely.get_coordinates(ring) / unit).tolist())
            continue
        attributes |= {
            "thick": {"const_width": THICKNESS / unit},
            "axis": {"linetype": "CENTER"},
        }.get(pen, {})
        space.add_lwpolyline(
            (shapely.get_coordinates(shape) / unit).tolist(), dxfattribs=attributes
        )
    for name, place in names.items():
        space.add_text(name, height=0.2 / unit).set_placement(np.divide(place, unit).tolist())
        space.add_text("12.5 m2", height=0.25 / unit).set_placement(
            (np.subtract(place, 0.5) / unit).tolist()
        )
    document.saveas(path)
    return path


POINT = 0.025
"""The metres in a point of `figure`."""
DOTS = 1.8


def figure(marks):
    """A page of 20 x 20 m, from (-4, -6)."""
    page = Figure(figsize=(20 / POINT / 72,) * 2, dpi=72 * DOTS)
    axes = page.add_axes((0, 0, 1, 1), xlim=(-4, 16), ylim=(-6, 14))
    axes.axis("off")
    for pen, shape in marks:
        if shape.geom_type == "Polygon":
            rings = shapely.get_rings(shapely.orient_polygons(shape))
            outline = Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings))
            axes.add_patch(PathPatch(outline, color="black", linewidth=0))
        else:
            width = {"thick": THICKNESS / POINT, "wall": 1.4}.get(pen, 0.5)
            style = {"solid_capstyle": "butt", "solid_joinstyle": "miter"}
            axes.plot(*shape.xy, "k-." if pen == "axis" else "k-", linewidth=width, **style)
    for name, place in NAMES.items():
        axes.text(*place, name, size=10)
    return page


def write_page(path, marks):
    """Write by the suffix, and return the scale."""
    figure(marks).savefig(path)
    return POINT if path.suffix in (".pdf", ".svg") else POINT / DOTS
