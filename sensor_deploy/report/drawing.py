"""What plans and charts share: colours, text, paths and round numbers for axes."""

import base64
import math
import unicodedata

import numpy as np
import shapely

from .markup import Markup, element

INK = "#16263a"
MUTED = "#5b6b7e"
RULE = "#d9e0e8"
ACCENT = "#1f6fb2"
ALERT = "#b8480b"
FONT = "'Segoe UI', 'Helvetica Neue', Helvetica, Arial, sans-serif"


def svg(width: float, height: float, title: str, *children: object, **attributes: object) -> Markup:
    """Return a drawing. It is styled by attributes alone, so any viewer shows it alike."""
    return element(
        "svg",
        children,
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        role="img",
        aria_label=title,
        font_family=FONT,
        **attributes,
    )


def text(
    words: object,
    x: float,
    y: float,
    size: float = 10,
    anchor: str = "middle",
    fill: str = MUTED,
    **attributes: object,
) -> Markup:
    """Return text whose middle is at the height `y`."""
    return element(
        "text",
        words,
        x=x,
        y=y + 0.35 * size,
        font_size=size,
        text_anchor=anchor,
        fill=fill,
        **attributes,
    )


def text_width(words: str, size: float) -> float:
    """Estimate a text's width, a little generously: the reader's fonts are unknown."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in words)
    capitals = sum(letter.isupper() for letter in words)
    return size * (0.53 * len(words) + 0.47 * wide + 0.16 * capitals)


def path(geometry: shapely.Geometry, *children: object, **attributes: object) -> Markup | None:
    """Return polygons and lines as one path, or None if there are none."""
    commands = []
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        closed = part.geom_type == "Polygon"
        for line in shapely.get_rings(part) if closed else [part]:
            points = shapely.get_coordinates(line)[: -1 if closed else None]
            if len(points) > 1:
                listed = " ".join(f"{x:.2f},{y:.2f}" for x, y in points.tolist())
                commands.append(f"M{listed}{'Z' if closed else ''}")
    if not commands:
        return None
    return element("path", children, d="".join(commands), fill_rule="evenodd", **attributes)


def picture(file: bytes, **attributes: object) -> Markup:
    """Return a PNG or JPEG that is part of the drawing."""
    kind = "png" if file.startswith(b"\x89PNG") else "jpeg"
    data = f"data:image/{kind};base64,{base64.b64encode(file).decode()}"
    return element("image", href=data, preserveAspectRatio="none", **attributes)


def round_step(least: float) -> float:
    """Return the first of ..., 1, 2, 5, 10, 20, ... that is at least `least`.

    >>> round_step(3.2), round_step(0.07)
    (5.0, 0.1)
    """
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def ticks(low: float, high: float, step: float) -> list[float]:
    """Return the multiples of `step` from `low` to `high`."""
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return (np.arange(first, last + 1) * step).round(9).tolist()
