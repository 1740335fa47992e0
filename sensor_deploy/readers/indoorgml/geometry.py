"""GML geometry as arrays of points, in the file's own units."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from ...building.notes import Notes
from ...errors import FileError
from . import limits
from .document import Document
from .nodes import Node

Polygon = list[Floats]
"""An outer ring and then its holes, each (n, 3) and without the closing point."""

_POLYGONS = ("polygon", "polygonpatch", "triangle", "rectangle", "linearring")
_CURVES = ("linestring", "curve", "compositecurve")
_BARE_GEOMETRY = ("solid", "multisurface", "surface", *_POLYGONS, *_CURVES)
_POSITIONS = ("pos", "poslist", "coordinates")
_LARGEST_COORDINATE = 1e12


@dataclass
class Shape:
    """All the geometry of one cell or boundary."""

    polygons: list[Polygon] = field(default_factory=list)
    voids: list[list[Polygon]] = field(default_factory=list)
    """The interior shells of a solid."""
    lines: list[Floats] = field(default_factory=list)

    def points(self) -> Floats:
        """Return the points of the outer rings and the lines."""
        return np.concatenate([*(rings[0] for rings in self.polygons), *self.lines])

    @property
    def width(self) -> float:
        """The diagonal of the box in plan."""
        return float(np.hypot(*np.ptp(self.points(), axis=0)[:2]))

    def mapped(self, change: Callable[[Floats], Floats]) -> "Shape":
        """Return the shape with `change` applied to every array of points."""

        def shell(polygons: list[Polygon]) -> list[Polygon]:
            return [[change(ring) for ring in rings] for rings in polygons]

        voids = [shell(void) for void in self.voids]
        return Shape(shell(self.polygons), voids, [change(line) for line in self.lines])


@dataclass(frozen=True)
class _Context:
    """What an element inherits from those around it."""

    owner: str
    depth: int = 0
    dimension: str = ""
    likely_dimension: int = 3

    def inside(self, node: Node) -> "_Context":
        limits.check_limit(self.depth, limits.NESTING, "levels of nested or circular links")
        return _Context(
            self.owner,
            self.depth + 1,
            node.attributes.get("srsdimension", node.attributes.get("dimension", self.dimension)),
            2 if node.tag == "geometry2d" else self.likely_dimension,
        )


class GeometryReader:
    """Reads shapes, and counts what links multiply so that a small file cannot grow unbounded."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document = document
        self._notes = notes
        self._visits = self._points = self._polygons = 0

    def shape(self, feature: Node, owner: str) -> Shape:
        """Return a feature's geometry; where it has both, that in 3D rather than that in 2D."""
        solids: list[list[Polygon]] = []
        plans: list[Polygon] = []
        shape, seen = Shape(), set[Node]()

        def visit(node: Node, context: _Context, shell: list[Polygon]) -> None:
            if node in seen:
                return
            seen.add(node)
            context = context.inside(node)
            if node.tag in _POLYGONS:
                shell += filter(None, self._polygons_in(node, context))
            elif node.tag in _CURVES:
                shape.lines += filter(len, [self._path(node, context)])
            else:
                if node.tag == "solid":
                    solids.append(shell := [])
                elif node.tag == "interior":
                    shape.voids.append(shell := [])
                elif node.tag == "geometry2d":
                    shell = plans
                for child in self._contents(node):
                    visit(child, context, shell)

        for child in feature.children:
            if "geom" in child.tag or child.tag in _BARE_GEOMETRY:
                visit(child, _Context(owner), shape.polygons)
        if not any(solids) and not shape.polygons and any(shape.voids):
            self._notes.count("Shells that are all marked interior, taken as exterior", owner)
            solids, shape.voids = [void for void in shape.voids if void], []
        if any(solids):
            shape.polygons = _joined(solids)
        shape.polygons = shape.polygons or plans
        return shape

    def _contents(self, node: Node) -> list[Node]:
        contents = self._document.contents(node)
        self._visits += len(contents)
        limits.check_limit(self._visits, limits.ELEMENTS, "elements")
        return contents

    def _polygons_in(self, node: Node, context: _Context) -> list[Polygon]:
        holes = node.named("interior", "innerboundaryis")
        if holes and not node.named("exterior", "outerboundaryis"):
            self._notes.count("Rings that are all marked interior, taken as faces", context.owner)
            return [self._polygon(hole, context) for hole in holes]
        return [self._polygon(node, context)]

    def _polygon(self, node: Node, context: _Context) -> Polygon:
        self._polygons += 1
        limits.check_limit(self._polygons, limits.POLYGONS, "polygons")
        outer = node.named("exterior", "outerboundaryis")[:1] or [node]
        rings = []
        for part in outer + node.named("interior", "innerboundaryis"):
            ring = self._path(part, context)
            if len(ring) > 1 and ring[0].tolist() == ring[-1].tolist():
                ring = ring[:-1]
            elif len(ring) > 2:
                self._notes.count("Unclosed rings, closed", context.owner)
            if len(ring) > 2:
                rings.append(ring)
                continue
            self._notes.count("Rings of fewer than three points, skipped", context.owner)
            if not rings:
                break
        return rings

    def _path(self, node: Node, context: _Context) -> Floats:
        rows: list[list[float]] = []
        for row in self._rows(node, context):
            rows.append(row)
            limits.check_limit(len(rows), limits.RING_POINTS, "points in a ring")
        self._points += len(rows)
        limits.check_limit(self._points, limits.POINTS, "points")
        return np.array(rows).reshape(-1, 3)

    def _rows(self, node: Node, context: _Context) -> Iterator[list[float]]:
        context = context.inside(node)
        if node.tag in ("arc", "arcstring", "circle"):
            self._notes.count("Arcs, read as straight lines between their points", context.owner)
        for child in self._contents(node):
            if child.tag in _POSITIONS:
                yield from _positions(child, context)
            elif child.tag == "orientablecurve" and child.attributes.get("orientation") == "-":
                yield from reversed(list(self._rows(child, context)))
            else:
                yield from self._rows(child, context)


def _joined(solids: list[list[Polygon]]) -> list[Polygon]:
    """Return the shell of solids that form one cell, without the faces between them."""
    if len(solids) == 1:
        return solids[0]
    uses = Counter(key for shell in solids for key in {corners_of(rings) for rings in shell})
    return [rings for shell in solids for rings in shell if uses[corners_of(rings)] == 1]


def corners_of(polygon: Polygon) -> frozenset[tuple[float, ...]]:
    """Return what is the same for two polygons that differ only in start and winding."""
    return frozenset(map(tuple, polygon[0].tolist()))


def _positions(node: Node, context: _Context) -> list[list[float]]:
    if not node.text:
        return []
    if node.tag == "coordinates":
        rows = [_numbers(words, node, context) for words in _tuples(node)]
    elif node.tag == "pos" and len(words := node.text.split()) <= 3:
        rows = [_numbers(words, node, context)]
    else:
        numbers = _numbers(node.text.split(), node, context)
        size = _dimension(numbers, context.inside(node))
        rows = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    if len(rows[0]) not in (2, 3) or any(len(row) != len(rows[0]) for row in rows):
        raise FileError(
            f"the coordinates of {context.owner} at line {node.line} do not divide into points "
            "of two or three numbers; correct them, or their srsDimension."
        )
    return rows if len(rows[0]) == 3 else [[*row, 0.0] for row in rows]


def _tuples(node: Node) -> list[list[str]]:
    within = node.attributes.get("cs") or ","
    between = node.attributes.get("ts", "").strip() or None
    text = " ".join(node.text.split()).replace(node.attributes.get("decimal") or ".", ".")
    if within.strip():
        text = text.replace(f"{within} ", within).replace(f" {within}", within)
    points = [point for point in text.split(between) if point.strip()] or [text]
    return [point.split(within.strip() or None) for point in points]


def _numbers(words: list[str], node: Node, context: _Context) -> list[float]:
    numbers = []
    for word in words:
        try:
            number = float(word)
        except ValueError:
            number = np.nan
        if not abs(number) < _LARGEST_COORDINATE:
            raise FileError(
                f"{context.owner} has the coordinate {word[:30]!r} at line {node.line}; "
                "coordinates must be finite numbers, not NaN, with a decimal point and no comma."
            )
        numbers.append(number)
    return numbers


def _dimension(numbers: list[float], context: _Context) -> int:
    """Return the numbers a point: as declared, else such that the ring closes."""
    if context.dimension.strip() in ("2", "3"):
        return int(context.dimension)
    likely = context.likely_dimension
    fitting = [size for size in (likely, 5 - likely) if len(numbers) % size == 0]
    closing = [size for size in fitting if numbers[:size] == numbers[-size:]]
    level = [3] if 3 in fitting and len(set(numbers[2::3])) == 1 else []
    return (closing or level or fitting or [likely])[0]
