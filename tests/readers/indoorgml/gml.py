"""Small IndoorGML files for tests, and a ray test that shares no code with the product.

A ring is a list of points. A polygon is a ring, a tuple of rings, or ready XML.
"""

from itertools import pairwise

import numpy as np

from sensor_deploy.building.planes import normals_and_areas


def rectangle(x0, y0, x1, y1, z=0):
    return [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]


def upright(a, b, bottom, top):
    return [(*a[:2], bottom), (*b[:2], bottom), (*b[:2], top), (*a[:2], top)]


def prism(floor, height=3):
    """The floor, the ceiling and then the walls, wound outward."""
    ceiling = [(x, y, z + height) for x, y, z in floor]
    corners = pairwise(zip(floor + floor[:1], ceiling + ceiling[:1], strict=True))
    return [floor[::-1], ceiling, *([a, b, d, c] for (a, c), (b, d) in corners)]


def box(x0, y0, x1, y1, bottom=0, top=3):
    return prism(rectangle(x0, y0, x1, y1, bottom), top - bottom)


def moved(polygons, change):
    return [[change(*point) for point in ring] for ring in polygons]


def positions(points):
    return "".join(f"<gml:pos>{' '.join(map(str, point))}</gml:pos>" for point in points)


def polygon(rings, attributes="", write=positions, closed=True):
    if isinstance(rings, str):
        return rings
    parts = []
    for index, ring in enumerate(rings if isinstance(rings, tuple) else [rings]):
        side = "gml:interior" if index else "gml:exterior"
        points = write(ring + ring[:1] if closed else ring)
        parts.append(f"<{side}><gml:LinearRing>{points}</gml:LinearRing></{side}>")
    return f"<gml:Polygon {attributes}>{''.join(parts)}</gml:Polygon>"


def shell(polygons):
    members = (f"<gml:surfaceMember>{polygon(rings)}</gml:surfaceMember>\n" for rings in polygons)
    return f"<gml:Shell>{''.join(members)}</gml:Shell>"


def solid(polygons, *voids):
    inner = "".join(f"<gml:interior>{shell(void)}</gml:interior>" for void in voids)
    return f"<gml:Solid><gml:exterior>{shell(polygons)}</gml:exterior>{inner}</gml:Solid>"


def line(*points):
    return f"<gml:LineString>{positions(points)}</gml:LineString>"


def _feature(member, element, identifier, geometry, name, description, extra):
    name = f"<gml:name>{name}</gml:name>" if name else ""
    return (
        f'<core:{member}Member><core:{element} gml:id="{identifier}">'
        f"<gml:description>{description}</gml:description>{name}"
        f"<core:{member}Geometry>{geometry}</core:{member}Geometry>{extra}"
        f"</core:{element}></core:{member}Member>\n"
    )


def cell(identifier, geometry, name="", description="", element="CellSpace", extra=""):
    geometry = geometry if isinstance(geometry, str) else solid(geometry)
    wrapped = f"<core:Geometry3D>{geometry}</core:Geometry3D>"
    return _feature("cellSpace", element, identifier, wrapped, name, description, extra)


def flat_cell(identifier, rings, description="", extra=""):
    wrapped = f"<core:Geometry2D>{polygon(rings)}</core:Geometry2D>"
    return _feature("cellSpace", "CellSpace", identifier, wrapped, "", description, extra)


def boundary(identifier, geometry, description="", element="CellSpaceBoundary", extra=""):
    wrapped = f"<core:geometry3D>{polygon(geometry)}</core:geometry3D>"
    return _feature("cellSpaceBoundary", element, identifier, wrapped, "", description, extra)


def link(tag, target):
    return f'<core:{tag} xlink:href="#{target}"/>'


def layer(name, cells, *transitions):
    """A transition is two cell ids, and perhaps the boundary that it crosses."""
    parts = [f'<core:State gml:id="s-{c}">{link("duality", c)}</core:State>' for c in cells]
    for a, b, *crossed in transitions:
        links = [link("connects", f"s-{a}"), link("connects", f"s-{b}")]
        links += [link("duality", target) for target in crossed]
        parts.append(f"<core:Transition>{''.join(links)}</core:Transition>")
    return f'<core:SpaceLayer gml:id="{name}">{"".join(parts)}</core:SpaceLayer>\n'


def document(*parts):
    return (
        '<core:IndoorFeatures xmlns:core="http://www.opengis.net/indoorgml/1.0/core" '
        'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink">\n'
        f"{''.join(parts)}</core:IndoorFeatures>\n"
    )


def hits(building, start, direction):
    """The multiples of `direction` at which a ray meets each triangle, or infinity."""
    corners = building.triangles - start
    sides = np.cross(corners, corners[:, [1, 2, 0]]) @ direction
    through = (sides >= -1e-12).all(axis=1) | (sides <= 1e-12).all(axis=1)
    with np.errstate(all="ignore"):
        reach = np.linalg.det(corners) / sides.sum(axis=1)
    return np.where(through & (reach > 1e-6) & (abs(sides.sum(axis=1)) > 1e-12), reach, np.inf)


def sees(building, a, b):
    return hits(building, np.array(a), np.subtract(b, a)).min() > 1 - 1e-6


def mountable_toward(building, a, b):
    """Whether the first surface from `a` toward `b` may carry a sensor."""
    reach = hits(building, np.array(a), np.subtract(b, a))
    assert reach.min() < np.inf
    return building.mountable[reach < reach.min() + 1e-6].any()


def area_of(building, role):
    return normals_and_areas(building.triangles[building.roles == role])[1].sum()


def space_areas(building):
    return {
        space.name: building.area(building.floor_of(building.space_ids == index))
        for index, space in enumerate(building.spaces)
    }


def warned(building, words):
    return any(words in warning for warning in building.warnings)
