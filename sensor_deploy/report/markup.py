"""HTML and SVG elements, in which text is escaped unless it is already `Markup`."""

import html
import re
from collections.abc import Iterable

# XML has no way to write these, escaped or not.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_EMPTY = ("meta", "circle", "image", "line", "path", "rect")


class Markup(str):
    """Text that is HTML or SVG already."""


def element(name: str, /, *children: object, **attributes: object) -> Markup:
    """Return an element. Children may be nested in iterables; None is left out.

    >>> print(element("text", "a < b", class_="note", font_size=9.0))
    <text class="note" font-size="9">a &lt; b</text>
    """
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{join(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    content = join(children)
    if name in _EMPTY and not content:
        return Markup(f"<{name}{listed}/>")
    return Markup(f"<{name}{listed}>{content}</{name}>")


def join(content: object) -> Markup:
    """Return text, numbers and elements as one piece of markup."""
    if isinstance(content, Markup):
        return content
    if isinstance(content, float):
        return Markup(f"{content:.2f}".rstrip("0").rstrip("."))
    if isinstance(content, Iterable) and not isinstance(content, str):
        return Markup("".join(map(join, content)))
    return Markup("" if content is None else html.escape(_ILLEGAL.sub("\ufffd", str(content))))
