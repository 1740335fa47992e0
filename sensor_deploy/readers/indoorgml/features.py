"""The cells and boundaries of a document, and what its navigation graph says of them."""

from dataclasses import dataclass, field
from itertools import combinations

from ...building.notes import Notes
from ...errors import FileError
from .document import Document
from .geometry import GeometryReader, Shape
from .labels import Label, read_label, words_of
from .nodes import Node

_CELL_MEMBERS = ("cellspacemember", "cellmember")
_BOUNDARY_MEMBERS = ("cellspaceboundarymember", "cellboundarymember")
_BOUNDED_BY = ("partialboundedby", "boundedby")
_CELL_KINDS = ("cell", "general", "transition", "transfer", "connection", "anchor", "object")
_CELL_CLASSES = {f"{kind}space" for kind in (*_CELL_KINDS, "navigable", "nonnavigable")}


@dataclass(frozen=True, eq=False)
class Layer:
    """One way of dividing the building into cells; `words` are from its name and theme."""

    name: str
    words: str
    order: int


@dataclass(eq=False)
class Feature:
    """A cell or a boundary as the file gives it."""

    label: Label
    shape: Shape
    layer: Layer | None = None
    cells: list["Feature"] = field(default_factory=list)
    """The cells that claim this boundary."""
    crossed: bool = False
    """Whether the navigation graph passes through it."""


@dataclass
class Model:
    """All that a file says about the building."""

    cells: list[Feature]
    boundaries: list[Feature]
    connections: list[tuple[Feature, Feature]]
    """Pairs of cells that the navigation graph joins."""
    reference_system: str


def read_model(document: Document, notes: Notes) -> Model:
    """Return the features that have geometry."""
    cell_nodes: list[Node] = []
    boundary_nodes: list[Node] = []
    layer_nodes, edges, reference_system = [], [], ""
    for node in document.root.walk():
        if node.tag in _CELL_MEMBERS:
            cell_nodes += document.contents(node)
        elif node.tag in _CELL_CLASSES:
            cell_nodes.append(node)
        elif node.tag in _BOUNDARY_MEMBERS:
            boundary_nodes += document.contents(node)
        elif node.tag in _BOUNDED_BY:
            boundary_nodes += [child for child in node.children if "boundary" in child.tag]
        elif node.tag in ("spacelayer", "thematiclayer"):
            layer_nodes.append(node)
        elif node.tag in ("transition", "edge"):
            edges.append(node)
        reference_system = reference_system or node.attributes.get("srsname", "")

    geometry = GeometryReader(document, notes)

    def read(nodes: list[Node], what: str, lines_count: bool) -> dict[Node, Feature]:
        features = {}
        for node in dict.fromkeys(nodes):
            label = read_label(node, document)
            shape = geometry.shape(node, label.name)
            if shape.polygons or (lines_count and shape.lines):
                features[node] = Feature(label, shape)
            else:
                notes.count(f"{what} without geometry, skipped", label.name)
        return features

    cells = read(cell_nodes, "Cells", lines_count=False)
    if not cells:
        raise _no_cells(document.root, bool(layer_nodes))
    boundaries = read(boundary_nodes, "Boundaries", lines_count=True)
    for node, cell in cells.items():
        for target in document.linked(node, *_BOUNDED_BY):
            if target in boundaries:
                boundaries[target].cells.append(cell)
    connections = _read_graph(document, layer_nodes, edges, cells, boundaries)
    return Model(list(cells.values()), list(boundaries.values()), connections, reference_system)


def _read_graph(
    document: Document,
    layers: list[Node],
    edges: list[Node],
    cells: dict[Node, Feature],
    boundaries: dict[Node, Feature],
) -> list[tuple[Feature, Feature]]:
    """Mark layers and crossed boundaries. A duality may be written at either of its ends."""
    cell_of = {
        state: cell for node, cell in cells.items() for state in document.linked(node, "duality")
    }
    # Some tools connect the cells themselves, not their states.
    cell_of.update(cells)
    for order, layer_node in enumerate(layers):
        texts = layer_node.texts("name", "theme", "class", "function", "usage")
        texts.append(layer_node.attributes.get("id", f"line {layer_node.line}"))
        layer = Layer(texts[0], words_of(" ".join(texts)), order)
        for node in layer_node.walk():
            if node.tag in ("state", "node"):
                duals = document.linked(node, "duality")
                cell_of.update((node, cells[dual]) for dual in duals if dual in cells)
            if cell := cell_of.get(node):
                cell.layer = cell.layer or layer

    for node, boundary in boundaries.items():
        boundary.crossed = bool(document.linked(node, "duality"))
        for cell in boundary.cells:
            cell.crossed |= boundary.crossed
    connections: list[tuple[Feature, Feature]] = []
    for edge in edges:
        for dual in document.linked(edge, "duality"):
            if dual in boundaries:
                boundaries[dual].crossed = True
        ends = [cell_of[end] for end in document.linked(edge, "connects")[:2] if end in cell_of]
        for cell in ends:
            cell.crossed = True
        connections += combinations(dict.fromkeys(ends), 2)
    return connections


def _no_cells(root: Node, has_graph: bool) -> FileError:
    if has_graph:
        return FileError(
            "it holds a navigation graph but no cell geometry; "
            "export it again with the cells' solids or polygons."
        )
    if root.tag == "indoorfeatures":
        return FileError("it has no cell geometry; export it with the cells' solids or polygons.")
    return FileError(
        f"it is not IndoorGML (its root element is <{root.tag[:40]}>); "
        "convert it to IndoorGML, or to a mesh file that Blender imports."
    )
