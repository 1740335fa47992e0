"""Coverage against count: the best network of each size that a search came across."""

from collections.abc import Sequence

from ...coverage.sensors import Sensor
from ...stepping import Work
from ..layout import CurvePoint
from ..task import Task


def chart(task: Task, sensors: Sequence[Sensor]) -> Work[float]:
    """Score a network exactly, and put it on the curve if it is the best of its size."""
    network = [*task.locked, *sensors]
    figures = yield from task.scorer.figures(network)
    point = CurvePoint(len(network), task.problem.cost(network), figures.coverage, figures.score)
    known = task.curve.get(len(network), point)
    task.curve[len(network)] = max(point, known, key=lambda p: task.search.merit(p.score, p.cost))
    return figures.score


def trim(task: Task, result: CurvePoint) -> None:
    """Keep only the points that lead up to the result, each better than the one before."""
    kept: list[CurvePoint] = []
    for count in sorted(task.curve):
        point = task.curve[count]
        below = count < result.sensors and point.cost < result.cost
        if below and (not kept or point.score > kept[-1].score):
            kept.append(point)
    task.curve = {point.sensors: point for point in (*kept, result)}
