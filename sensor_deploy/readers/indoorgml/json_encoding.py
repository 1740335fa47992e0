"""IndoorJSON, the JSON encoding of IndoorGML 2.0, as the tree that its XML encoding would give."""

import json
from itertools import count
from typing import Any

from ...errors import FileError
from . import limits
from .nodes import Node

_LINKS = ("duality", "boundedby", "connects")
_DEPTHS = {"linestring": 0, "polygon": 1, "multipolygon": 2, "polyhedron": 3, "multipolyhedron": 4}
"""How many lists deep the rings of each kind of geometry lie."""
_NESTED_TAGS = ("linestring", "polygon", "multisurface", "solid", "multisolid")


def parse_json(text: str) -> Node:
    """Return the root of a document."""
    limits.check_limit(text.count("[") + text.count("{"), limits.ELEMENTS, "elements")
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise FileError(
            f"it is not well-formed JSON ({error.msg}, line {error.lineno}); correct that line, or "
            "export or download it again."
        ) from None
    except (RecursionError, ValueError):
        raise FileError(
            "it is nested too deeply, or holds an endless number; export it again."
        ) from None
    if not isinstance(data, dict) or data.get("featureType") != "IndoorFeatures":
        raise FileError(
            'it is not IndoorJSON, whose "featureType" is "IndoorFeatures"; check that it is the '
            "right file, and of IndoorGML 2.0."
        )
    return _Tree().feature(data, 0)


class _Tree:
    """Numbers the nodes in order, where XML has lines."""

    def __init__(self) -> None:
        self._numbers = count(1)

    def _node(self, tag: str, *children: Node, text: str = "", **attributes: str) -> Node:
        node = Node(tag, attributes, next(self._numbers))
        node.children, node.text = list(children), text
        return node

    def feature(self, data: dict[str, Any], depth: int) -> Node:
        """Return an object, with a child for each value of each of its keys."""
        limits.check_limit(depth, limits.NESTING, "levels of nesting")
        kind = str(data.get("featureType") or data.get("type") or "").lower()
        if "coordinates" in data:
            node = self._geometry(kind, data["coordinates"])
        else:
            node = self._node(kind, id=str(data.get("id", "")))
            for key, values in data.items():
                for value in values if isinstance(values, list) else [values]:
                    if key not in ("id", "featureType") and value is not None:
                        node.children.append(self._property(key.lower().rstrip(":"), value, depth))
        if system := data.get("coordRefSys") or data.get("crs"):
            node.attributes["srsname"] = str(system)
        return node

    def _property(self, tag: str, value: Any, depth: int) -> Node:
        if isinstance(value, dict):
            inner = self.feature(value, depth + 1)
            return self._node(tag, *([inner] if inner.tag else inner.children))
        if tag in _LINKS:
            return self._node(
                tag, href=str(value).rpartition(":")[2] if "#" not in str(value) else str(value)
            )
        return self._node(tag, text=str(value).strip())

    def _geometry(self, kind: str, coordinates: Any) -> Node:
        if kind not in _DEPTHS:
            return self._node("point")
        try:
            return self._nested(coordinates, _DEPTHS[kind])
        except (TypeError, IndexError, KeyError):
            raise FileError(
                f"the coordinates of a {kind} are not nested as that kind needs; export it again."
            ) from None

    def _nested(self, coordinates: Any, depth: int) -> Node:
        if not isinstance(coordinates, list):
            raise TypeError
        if depth == 0:
            points = (
                self._node("pos", text=" ".join(map(str, list(point)))) for point in coordinates
            )
            return self._node("linestring", *points)
        parts = [self._nested(part, depth - 1) for part in coordinates]
        if _NESTED_TAGS[depth] in ("polygon", "solid"):
            parts = [
                self._node("interior" if n else "exterior", part) for n, part in enumerate(parts)
            ]
        return self._node(_NESTED_TAGS[depth], *parts)
