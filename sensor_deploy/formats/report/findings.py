"""What a report states, with the numbers and letters that tie its tables to its plans."""

import re
from string import ascii_uppercase

from ...building.model import Building
from ...coverage.evaluation import BlindSpot, Evaluation, evaluate
from ...coverage.sensors import Sensor
from ...layout import Layout
from ...problem import Problem
from ..figures import StoreyResult, brought_up_to_date, storey_results

_LISTED_BLIND_SPOTS = 10
_LEAST_LISTED_AREA = 0.05


class Findings:
    """A layout, evaluated in its building."""

    def __init__(self, building: Building, layout: Layout, evaluation: Evaluation | None) -> None:
        self.building = building
        self.evaluation = evaluation or evaluate(
            Problem.for_layout(building, layout), layout.sensors
        )
        self.layout, self.warnings = brought_up_to_date(layout, self.evaluation)
        self.storeys = storey_results(building, self.evaluation)
        self.numbered = list(zip(_numbers(layout.sensors), self.evaluation.sensors, strict=True))
        spots = [spot for spot in self.evaluation.blind_spots if spot.area >= _LEAST_LISTED_AREA]
        self.lettered = list(zip(ascii_uppercase, spots[:_LISTED_BLIND_SPOTS], strict=False))

    def sensors_on(self, storey: StoreyResult) -> list[tuple[str, Sensor]]:
        """Return the sensors that hang over a storey, with their numbers."""
        return [
            (number, result.sensor)
            for number, result in self.numbered
            if self._storey_at(result.storey, result.sensor.position[2]) is storey
        ]

    def blind_spots_on(self, storey: StoreyResult) -> list[tuple[str, BlindSpot]]:
        """Return a storey's listed blind spots, with their letters."""
        return [
            (letter, spot)
            for letter, spot in self.lettered
            if self._storey_at(spot.storey, spot.position[2]) is storey
        ]

    def _storey_at(self, name: str, z: float) -> StoreyResult:
        """Every sensor belongs to some storey, even one with no floor below it."""
        named = [storey for storey in self.storeys if storey.name == name] or self.storeys
        return [named[0], *(storey for storey in named if storey.elevation <= z + 0.01)][-1]


def _numbers(sensors: tuple[Sensor, ...]) -> list[str]:
    """Return the numbers in the names, so that S7 is 7, unless that would confuse two sensors."""
    endings = [re.search(r"(?<!\d)\d{1,4}$", sensor.name) for sensor in sensors]
    numbers = [str(int(ending[0])) for ending in endings if ending]
    if len(set(numbers)) == len(sensors):
        return numbers
    return [str(index + 1) for index in range(len(sensors))]
