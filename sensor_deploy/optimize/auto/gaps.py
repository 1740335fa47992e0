"""The floor that a network leaves unmet, exactly: closing the gaps, or explaining them."""

import numpy as np

from ...arrays import as_point
from ...building.planes import polygons_of
from ...coverage.evaluation import blind_spots
from ...coverage.sensors import Sensor
from ...stepping import Work
from ...wording import percent
from ..task import Task
from .planner import Planner

_GAPS = 8
_MOUNTS_A_GAP = 6


def sensor_for_a_gap(planner: Planner, sensors: list[Sensor]) -> Work[Sensor | None]:
    """Return the best sensor for the largest exact gaps, which samples can miss altogether."""
    task, problem = planner.task, planner.task.problem
    unmet = yield from task.scorer.unmet(task.locked + sensors)
    gaps = [(piece, patch) for patch, plan in unmet.items() for piece in polygons_of(plan)]
    points = [
        problem.building.patches[patch].lift(np.array(piece.representative_point().coords[0]))
        for piece, patch in sorted(gaps, key=lambda gap: -gap[0].area)[:_GAPS]
    ]
    wanted = np.repeat(np.reshape(points, (-1, 3)), _MOUNTS_A_GAP, axis=0)
    wanted[:, 2] += problem.requirements.target_height
    worth = task.scorer.worth_beside(task.locked + sensors)
    best, most = None, 1e-8
    for spot, point in zip((yield from planner.scout.spots_near(wanted)), wanted, strict=True):
        for name, aim in planner.scout.aims_at(spot, point).items():
            sensor = Sensor("", name, as_point(spot.position), *aim)
            if not planner.tally.crowds(spot) and worth(sensor) / task.price(name) > most:
                best, most = sensor, worth(sensor) / task.price(name)
            yield
    return best


def explain_gaps(task: Task, sensors: list[Sensor]) -> Work[str]:
    """Say what can be reached, and where the rest is."""
    problem = task.problem
    score = (yield from task.scorer.figures(task.locked + sensors)).score
    unmet = yield from task.scorer.unmet(task.locked + sensors)
    places = []
    for spot in blind_spots(problem, unmet)[:3]:
        x, y, _ = spot.position
        names = ", ".join(filter(None, (spot.space, spot.storey)))
        places.append(f"{spot.area:.2f} m² at x {x:.1f}, y {y:.1f} ({names})")
    return (
        f"About {percent(score, 2)} is the most that these models reach from the legal "
        "mounts tried. "
        f"{problem.building.area(unmet):.2f} m² are not seen as required"
        + (f", the largest parts being {'; '.join(places)}. " if places else ". ")
        + "Lower the target, allow more range or more mounts, or make that floor an optional zone."
    )
