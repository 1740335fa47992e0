"""A picture of a drawing, to lie under the result."""

import io
from typing import Any

import numpy as np
import shapely

from ...arrays import Floats
from .drawing import Drawing, Pen

_DARKEST_YELLOW = 430
"""CAD's colours are meant for a black screen; those brighter than this sum are dimmed."""


def picture_of(drawing: Drawing, box: Floats, longest: int) -> Any:
    """Return a box of a drawing as a PIL image, with at most `longest` pixels a side."""
    extent = np.ptp(box, axis=0)
    dots = min(longest / extent.max(), 2 * drawing.dots or np.inf)
    width, height = np.maximum(np.round(extent * dots), 1).astype(int).tolist()
    if drawing.paint:
        return drawing.paint(box, (width, height))
    # Lines are smooth only if they are drawn large and then shrunk.
    return _drawn(drawing, box, (2 * width, 2 * height)).reduce(2)


def as_png(picture: Any) -> bytes:
    """Return a picture as a small PNG."""
    file = io.BytesIO()
    picture.quantize(32, method=2).save(file, "PNG")
    return file.getvalue()


def _drawn(drawing: Drawing, box: Floats, size: tuple[int, int]) -> Any:
    from PIL import Image, ImageDraw

    picture, window = Image.new("RGB", size, "white"), shapely.box(*box.ravel())
    canvas, dots = ImageDraw.Draw(picture), size / np.ptp(box, axis=0) * (1, -1)

    def pixels(shape: Any) -> list[float]:
        placed = (shapely.get_coordinates(shape) - (box[0, 0], box[1, 1])) * dots
        return list(placed.clip(-1e6, 1e6).ravel().tolist())

    marks = [
        (pen, s) for pen, own in drawing.marks.items() for s in own[shapely.intersects(window, own)]
    ]
    # A hole is painted white, so what lies in it must come later.
    for pen, shape in sorted((m for m in marks if m[0].filled), key=lambda m: -m[1].envelope.area):
        canvas.polygon(pixels(shape.exterior), fill=_ink(pen, drawing))
        for hole in shape.interiors:
            canvas.polygon(pixels(hole), fill="white")
    for pen, shape in (mark for mark in marks if not mark[0].filled):
        width = int(np.clip(pen.width * dots[0], 1 if pen.dashed or pen.note else 2, size[0] / 20))
        canvas.line(pixels(shape), fill=_ink(pen, drawing), width=width)
    for label in drawing.labels[:3000]:
        # The built-in font has Latin letters only.
        if 6 < (height := 1.2 * label.height * dots[0]) < size[0] / 10 and label.text.isascii():
            x, y = pixels(shapely.Point(label.position))
            canvas.text((x, y), label.text[:40], fill="#555", anchor="mm", font_size=round(height))
    return picture


def _ink(pen: Pen, drawing: Drawing) -> tuple[int, ...]:
    colour = np.array(pen.colour, dtype=float)
    if not drawing.unit:
        colour *= min(1, 0.7 * _DARKEST_YELLOW / max(colour.sum(), 1))
        # A hatch is a pattern, and would hide the rest as a flat colour.
        colour = 255 - (255 - colour) / 4 if pen.filled else colour
    return tuple(colour.astype(int).tolist())
