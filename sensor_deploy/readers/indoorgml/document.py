"""XML as a tree of lower-case local names, with its links. No entity is ever expanded."""

import re
from functools import lru_cache
from typing import NoReturn
from xml.parsers import expat

from ...building.notes import Notes
from ...errors import FileError
from . import limits
from .json_encoding import parse_json
from .nodes import Node

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>", re.IGNORECASE)
_POLYGON_END = re.compile(r"</(?:[\w.-]{1,40}:)?(?:polygon|polygonpatch|triangle)>", re.IGNORECASE)
_CUT_OFF = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_NO_ATTRIBUTES: dict[str, str] = {}


class Document:
    """A parsed file."""

    def __init__(self, text: str, notes: Notes) -> None:
        self._notes = notes
        self._by_id: dict[str, list[Node]] = {}
        self._dangling: set[Node] = set()
        self.root = parse_json(text) if text.lstrip().startswith(("{", "[")) else _parse(text)
        for node in self.root.walk():
            if identifier := node.attributes.get("id", "").strip():
                self._by_id.setdefault(identifier, []).append(node)
        for identifier, nodes in self._by_id.items():
            if len(nodes) > 1:
                notes.count("Ids used more than once, with every feature kept", identifier)

    def contents(self, node: Node) -> list[Node]:
        """Return what a property holds: its children, or else the element that it links to."""
        link = node.attributes.get("href", "").strip()
        if node.children or not link:
            return node.children
        targets = self._by_id.get(link) or self._by_id.get(link.rpartition("#")[2])
        if targets:
            # Tools that repeat ids start again in each cell, so the nearest is the one meant.
            return [min(targets[:1000], key=lambda target: abs(target.line - node.line))]
        if node not in self._dangling:
            self._dangling.add(node)
            self._notes.count("Links that lead nowhere, skipped", link)
        return []

    def linked(self, node: Node, *tags: str) -> list[Node]:
        """Return what the properties with one of the tags hold."""
        return [target for child in node.named(*tags) for target in self.contents(child)]


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()


def _refuse_entities(*_: object) -> NoReturn:
    raise FileError(
        "it uses XML entities, which are not expanded for safety; "
        "export it without a DOCTYPE, or replace the entities with their text."
    )


def _parse(text: str) -> Node:
    if not text.lstrip().startswith("<"):
        raise FileError("it is not XML; choose an IndoorGML file (.gml, .igml, .xml or .json).")
    # Counting in the text refuses an oversized file before its tree takes time and memory.
    limits.check_limit(text.count("<") // 2, limits.ELEMENTS, "elements")
    limits.check_limit(sum(1 for _ in _POLYGON_END.finditer(text)), limits.POLYGONS, "polygons")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]

    parser = expat.ParserCreate("utf-8")
    top = Node("", _NO_ATTRIBUTES, 0)
    open_nodes = [top]
    pieces: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        local = {_local(key): value for key, value in attributes.items()}
        node = Node(_local(name), local or _NO_ATTRIBUTES, parser.CurrentLineNumber)
        open_nodes[-1].children.append(node)
        limits.check_limit(len(open_nodes), limits.NESTING, "levels of nesting")
        open_nodes.append(node)
        pieces.clear()

    def end(_: str) -> None:
        open_nodes.pop().text = "".join(pieces).strip()
        pieces.clear()

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = _refuse_entities
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        if error.code in _CUT_OFF:
            raise FileError(
                f"it is cut off at line {error.lineno}; export or download it again."
            ) from None
        raise FileError(
            f"it is not well-formed XML ({error}); correct that line, or export it again."
        ) from None
    return top.children[0]
