"""Requirements that cannot all hold, put into words."""

from collections.abc import Iterator, Sequence

from .problem import Problem
from .regions import intersect
from .sensors import Sensor


def find_conflicts(problem: Problem, sensors: Sequence[Sensor]) -> list[str]:
    """Name each conflict among the requirements, the models and the sensors."""
    return [*_among_zones(problem), *_with_models(problem), *_with_sensors(problem, sensors)]


def _among_zones(problem: Problem) -> Iterator[str]:
    zones = list(zip(problem.requirements.zones, problem.zone_floors, strict=True))
    for zone, floor in zones:
        if not floor and zone.kind != "no_mount":
            yield f"Zone {zone.name!r} holds no floor, so it has no effect; check where it lies."
        for other, others_floor in zones:
            if zone.kind == "cover" and other.kind in ("privacy", "optional"):
                shared = problem.building.area(intersect(floor, others_floor))
                if shared > 1e-3:
                    winner = other if other.kind == "privacy" else zone
                    yield (
                        f"Zone {zone.name!r} is to be covered, but {shared:.1f} m² of it lie in "
                        f"the {other.kind} zone {other.name!r}; there {winner.name!r} wins."
                    )


def _with_models(problem: Problem) -> Iterator[str]:
    requirements = problem.requirements
    asked = {
        f"Zone {zone.name!r}": requirements.density_of(zone)
        for zone in requirements.zones
        if zone.kind == "cover"
    }
    asked["The floor"] = requirements.density
    if any(asked.values()):
        for name, model in problem.models.items():
            if model.resolution is None:
                yield (
                    f"Model {name!r} has no resolution, so it is taken to meet any pixel density; "
                    "give it one."
                )
    nearest = problem.rules.min_height - requirements.target_height
    for asker, density in asked.items() if problem.models and nearest > 0 else ():
        fields = (model.field(0, 90, density) for model in problem.models.values())
        if not any(field.contains((0, 0, -nearest)) for field in fields):
            need = f"{density:g} px/m" if density else "to be in range"
            yield (
                f"{asker} needs {need}, which no model gives from the lowest mounting height; "
                "lower that, or choose another model."
            )


def _with_sensors(problem: Problem, sensors: Sequence[Sensor]) -> Iterator[str]:
    for zone, floor in zip(problem.requirements.zones, problem.zone_floors, strict=True):
        if zone.kind == "cover" and zone.seen_by > len(sensors) > 0:
            yield (
                f"Zone {zone.name!r} must be seen by {zone.seen_by} sensors, "
                f"and the layout has only {len(sensors)}."
            )
        if zone.kind == "privacy":
            names = [s.name for s in sensors if intersect(problem.intrusion(s), floor)]
            if names:
                yield (
                    f"The privacy zone {zone.name!r} is seen by {', '.join(names)}; "
                    "move or turn each, or mask its picture."
                )
