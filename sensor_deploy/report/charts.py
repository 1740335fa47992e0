"""Line charts of coverage as SVG."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..optimize.layout import Layout
from .drawing import ACCENT, ALERT, INK, RULE, path, round_step, svg, text, ticks
from .markup import Markup, element

_HEIGHT = 210.0
_LEFT, _TOP, _BOTTOM = 42.0, 12.0, 172.0
_MOST_DOTS = 40


def convergence_chart(layout: Layout, width: float) -> Markup | None:
    """Return coverage against iteration, if the layout records a search."""
    shares = layout.convergence
    if len(shares) < 2:
        return None
    marked = (len(shares), shares[-1])
    return _chart(width, "Iteration", range(1, len(shares) + 1), shares, marked)


def count_chart(layout: Layout, width: float) -> Markup | None:
    """Return coverage against the number of sensors, with this layout and its target marked."""
    if not layout.curve:
        return None
    curve = sorted(layout.curve, key=lambda point: (point.sensors, point.cost))
    counts = [point.sensors for point in curve]
    target = layout.search.target if layout.search else None
    shares = [point.score for point in curve]
    marked = (len(layout.sensors), layout.score or 0.0)
    return _chart(width, "Sensors", counts, shares, marked, target)


def _chart(
    width: float,
    across: str,
    counts: Sequence[int],
    shares: Sequence[float],
    marked: tuple[int, float],
    target: float | None = None,
) -> Markup:
    right = width - 12
    values = 100 * np.array(shares)
    span = [*values, 100 * marked[1], *([] if target is None else [target])]
    step = round_step(max(np.ptp(span), 0.5) / 5)
    high = min(np.ceil(max(span) / step + 0.1) * step, 100)
    low = max(min(np.floor(min(span) / step) * step, high - step), 0)
    first = min(*counts, marked[0])
    last = max(*counts, marked[0], first + 1)

    def x_of(count: float) -> float:
        return float(np.interp(count, [first, last], [_LEFT + 8, right - 8]))

    def y_of(value: float) -> float:
        return float(np.interp(value, [low, high], [_BOTTOM, _TOP]))

    def level(value: float, **style: object) -> Markup:
        return element("line", x1=_LEFT, x2=right, y1=y_of(value), y2=y_of(value), **style)

    def axes() -> Iterator[Markup]:
        for value in ticks(low, high, step):
            yield level(value, stroke=RULE, stroke_width=0.7)
            yield text(f"{value:g}%", _LEFT - 6, y_of(value), anchor="end")
        for count in ticks(first, last, round_step(max((last - first) / 8, 1))):
            yield text(f"{count:,.0f}", x_of(count), _BOTTOM + 12)
        yield text(across, (_LEFT + right) / 2, _BOTTOM + 29, fill=INK)
        if target is not None:
            yield level(target, stroke=ALERT, stroke_dasharray="4 3")
            below = y_of(target) < _BOTTOM - 20
            y = y_of(target) + (9 if below else -9)
            yield text(f"Target {target:g}%", _LEFT + 4, y, anchor="start", fill=ALERT)

    points = [(x_of(count), y_of(value)) for count, value in zip(counts, values, strict=True)]
    line = shapely.LineString([points[0], *points])
    under = shapely.Polygon([(points[0][0], _BOTTOM), *points, (points[-1][0], _BOTTOM)])
    dots = points if len(points) <= _MOST_DOTS else []
    x, y = x_of(marked[0]), y_of(100 * marked[1])
    return svg(
        width,
        _HEIGHT,
        f"Coverage by {across.lower()}",
        path(under, fill=ACCENT, fill_opacity=0.08),
        axes(),
        path(line, fill="none", stroke=ACCENT, stroke_width=1.8, stroke_linejoin="round"),
        (element("circle", cx=cx, cy=cy, r=2.2, fill=ACCENT) for cx, cy in dots),
        element("circle", cx=x, cy=y, r=4.5, fill="#fff", stroke=INK, stroke_width=2),
    )
