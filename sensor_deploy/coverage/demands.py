"""Requirements laid onto a building's floor, where they score the regions that sensors see."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..building.model import Building, Region
from .regions import intersect, seen_at_least, subtract, unite
from .requirements import Requirements


@dataclass(frozen=True, eq=False)
class Demand:
    """A part of the floor that `seen_by` sensors should see at `density`."""

    floor: Region
    density: float
    seen_by: int
    weight: float
    """What a square metre adds to the score. All demands together add up to one."""

    def credit(self, times: int) -> float:
        """Return what a square metre gains in a search from being seen for the `times`-th time."""
        return self.weight * credit_share(times, self.seen_by)

    def levels(self, regions: Sequence[Region]) -> list[Region]:
        """Return its floor that is in at least one, two, and so on up to `seen_by` regions."""
        return [intersect(seen, self.floor) for seen in seen_at_least(regions, self.seen_by)]


def credit_share(times: int, seen_by: int) -> float:
    """Return the share of its worth that floor gains from being seen for the `times`-th time.

    Only full redundancy counts in a result, but a search needs a slope that leads there.

    >>> [credit_share(times, 2) for times in (1, 2, 3)]
    [0.25, 0.75, 0.0]
    """
    return (2 * times - 1) / seen_by**2 if times <= seen_by else 0.0


def lay_demands(
    building: Building, requirements: Requirements, floors: Sequence[Region]
) -> list[Demand]:
    """Return a demand for each `cover` zone and for the rest of the floor, given the zones' floors.

    Privacy wins where it overlaps a `cover` zone.
    """
    zones = list(zip(requirements.zones, floors, strict=True))
    private = unite(floor for zone, floor in zones if zone.kind == "privacy")
    rest = subtract(
        building.floor, unite(floor for zone, floor in zones if zone.kind != "no_mount")
    )
    wanted = [(rest, requirements.density, 1, 1.0)]
    for zone, floor in zones:
        if zone.kind == "cover":
            density = requirements.density_of(zone)
            wanted.append((subtract(floor, private), density, zone.seen_by, zone.weight))
    total = sum(weight * building.area(floor) for floor, _, _, weight in wanted)
    return [
        Demand(floor, density, seen_by, weight / total)
        for floor, density, seen_by, weight in wanted
        if floor
    ]
