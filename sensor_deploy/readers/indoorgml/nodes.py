"""The tree into which either encoding of IndoorGML is read."""

from collections.abc import Iterator


class Node:
    """An element. Prefixes, namespaces and letter case vary between tools, so they are dropped."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.text = ""
        self.children: list[Node] = []

    def named(self, *tags: str) -> list["Node"]:
        """Return the children that have one of the tags."""
        return [child for child in self.children if child.tag in tags]

    def texts(self, *tags: str) -> list[str]:
        """Return the text of each child that has one of the tags, and has text."""
        return [" ".join(child.text.split()) for child in self.named(*tags) if child.text]

    def walk(self) -> Iterator["Node"]:
        """Yield this element and all inside it, in the file's order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)
