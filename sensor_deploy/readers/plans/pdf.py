"""A page of a PDF through PDFium: its paths, or its picture if it is a scan."""

import ctypes
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import FileError
from . import limits
from .drawing import Colour, Drawing, Pen, Sketch, bezier, check_page

_SCANNED = 0.15
"""The share of a page that pictures must cover for it to be traced."""
_ENOUGH_POINTS = 3000
"""With this many, the paths are the plan, whatever picture lies beside them."""
_TICKS = 64
"""PDFium gives the corners of a page in whole numbers, so points are divided."""


def decode_pdf(data: bytes, number: int) -> Drawing:
    """Return a page as it is shown, in points."""
    import pypdfium2

    page, pages = _page_of(data, number)
    width, height = page.get_size()
    to_shown, sketch = _shown_by(page), Sketch(opaque=True)
    pictured, dots, points = 0.0, 0.0, 0
    for thing, matrix in _things(page, None, to_shown, 0):
        if thing.type == pypdfium2.raw.FPDF_PAGEOBJ_PATH:
            points += _draw_path(thing, matrix, sketch)
        elif thing.type == pypdfium2.raw.FPDF_PAGEOBJ_IMAGE:
            pixels, area = np.prod(thing.get_px_size(), dtype=float), abs(np.linalg.det(matrix))
            limits.check_limit(pixels, limits.PIXELS, "pixels")
            pictured += area
            dots = max(dots, np.sqrt(pixels / area)) if area > width * height / 100 else dots
    _read_text(page, to_shown, sketch)
    is_scan = pictured > _SCANNED * width * height and points < _ENOUGH_POINTS
    return sketch.drawing(
        np.array([(0, -height), (width, 0)]),
        unit="PDF point",
        paint=partial(_paint, data, number),
        dots=float(dots or 2) if is_scan else 0.0,
        pages=pages,
    )


def _page_of(data: bytes, number: int) -> tuple[Any, int]:
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise FileError("it is locked by a password; save a copy without one.") from None
        raise
    limits.check_limit(len(document), limits.PAGES, "pages")
    check_page(number, len(document))
    return document[number - 1], len(document)


def _paint(data: bytes, number: int, box: Floats, size: tuple[int, int]) -> Any:
    page = _page_of(data, number)[0]
    (left, bottom), (right, top) = box
    width, height = page.get_size()
    margins = np.maximum((left, height + bottom, width - right, -top), 0).tolist()
    picture = page.render(scale=size[0] / (right - left), crop=margins, may_draw_forms=False)
    return picture.to_pil().convert("RGB").resize(size)


def _shown_by(page: Any) -> Floats:
    """Return the matrix that applies the page's own turn and crop."""
    from pypdfium2 import PdfPosConv

    width, height = (round(_TICKS * side) for side in page.get_size())
    converter, shown = PdfPosConv(page, (0, 0, width, height, 0)), [(0, 0), (width, 0), (0, height)]
    stored = np.array([(*converter.to_page(*corner), 1) for corner in shown])
    return np.linalg.solve(stored, [(x / _TICKS, -y / _TICKS, 1) for x, y in shown])


def _things(page: Any, form: Any, outer: Floats, depth: int) -> Iterator[tuple[Any, Floats]]:
    from pypdfium2 import raw

    limits.check_limit(depth, limits.NESTING, "levels of forms inside forms")
    for thing in page.get_objects(max_depth=1, form=form):
        if thing.type in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE):
            own = np.column_stack([np.reshape(thing.get_matrix().get(), (3, 2)), (0, 0, 1)])
            if thing.type == raw.FPDF_PAGEOBJ_FORM:
                yield from _things(page, thing, own @ outer, depth + 1)
            else:
                yield thing, own @ outer


def _draw_path(thing: Any, matrix: Floats, sketch: Sketch) -> int:
    """Add a path's fill and stroke, and return how many points it has."""
    from pypdfium2 import raw

    paths = [path @ matrix[:2, :2] + matrix[2, :2] for path in _subpaths(thing.raw)]
    filled, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(thing.raw, filled, stroked)
    if filled.value and (colour := _colour(raw.FPDFPageObj_GetFillColor, thing)):
        sketch.add(Pen(colour=colour, filled=True), paths)
    if stroked.value and (colour := _colour(raw.FPDFPageObj_GetStrokeColor, thing)):
        raw.FPDFPageObj_GetStrokeWidth(thing.raw, width)
        shown = float(f"{width.value * np.sqrt(abs(np.linalg.det(matrix))):.2g}")
        dashed = raw.FPDFPageObj_GetDashCount(thing.raw) > 0
        sketch.add(Pen(colour=colour, width=shown, dashed=dashed), paths)
    return sum(map(len, paths))


def _colour(read: Any, thing: Any) -> Colour | None:
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    read(thing.raw, red, green, blue, alpha)
    return (red.value, green.value, blue.value) if alpha.value else None


def _subpaths(path: Any) -> list[Floats]:
    from pypdfium2 import raw

    paths: list[list[Any]] = []
    controls, x, y = [], ctypes.c_float(), ctypes.c_float()
    count = raw.FPDFPath_CountSegments(path)
    limits.check_limit(count, limits.POINTS, "points")
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point, kind = (x.value, y.value), raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO or not paths:
            paths.append([point])
        elif kind == raw.FPDF_SEGMENT_BEZIERTO:
            controls.append(point)
            if len(controls) == 3:
                paths[-1].extend(bezier([paths[-1][-1], *controls]))
                controls = []
        else:
            paths[-1].append(point)
        if raw.FPDFPathSegment_GetClose(segment):
            paths[-1].append(paths[-1][0])
    return [np.array(points) for points in paths]


def _read_text(page: Any, matrix: Floats, sketch: Sketch) -> None:
    text = page.get_textpage()
    for index in range(min(text.count_rects(), 5000)):
        box = text.get_rect(index)
        corners = np.reshape(box, (2, 2)) @ matrix[:2, :2] + matrix[2, :2]
        height = float(np.ptp(corners, axis=0).min())
        sketch.label(text.get_text_bounded(*box), corners.mean(axis=0), height)
