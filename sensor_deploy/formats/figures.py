"""Figures and settings in words, worded alike on the command line and in the report."""

from dataclasses import dataclass, replace

from ..building.model import Building, Region
from ..coverage.evaluation import Evaluation
from ..coverage.regions import intersect
from ..coverage.requirements import DENSITY_LEVELS, Requirements, Zone
from ..coverage.sensors import Directional, SensorModel
from ..layout import Layout
from ..optimize.search import ROUNDING, Search

_SAME_FIGURE = 1e-3
_KINDS = {"omni": "omnidirectional", "fisheye": "fisheye", "directional": "directional"}
_ZONE_KINDS = {
    "optional": "needs no coverage",
    "privacy": "must not be seen",
    "no_mount": "carries no sensor",
}


@dataclass(frozen=True)
class StoreyResult:
    """A storey that has floor. `index` is its place in `Building.storeys`."""

    index: int
    name: str
    elevation: float
    floor: Region
    area: float
    coverage: float

    @property
    def title(self) -> str:
        """The name as a heading, where a bare "2" or "B1" would say little."""
        return f"Storey {self.name}" if len(self.name) <= 3 else self.name


def storey_floors(building: Building) -> dict[int, Region]:
    """Return the floor of each storey that has any."""
    floors = (building.floor_of(building.storey_ids == i) for i in range(len(building.storeys)))
    return {index: floor for index, floor in enumerate(floors) if building.area(floor) > 0}


def storey_results(building: Building, evaluation: Evaluation) -> list[StoreyResult]:
    """Return the coverage of each storey, from the bottom up."""
    results = []
    for index, floor in storey_floors(building).items():
        storey, area = building.storeys[index], building.area(floor)
        coverage = min(building.area(intersect(floor, evaluation.covered)) / area, 1.0)
        results.append(StoreyResult(index, storey.name, storey.elevation, floor, area, coverage))
    return results


def without_run(layout: Layout) -> Layout:
    """Return a layout's sensors and settings, without what a run recorded about them."""
    return Layout(layout.models, layout.sensors, layout.rules, layout.requirements, layout.source)


def brought_up_to_date(layout: Layout, evaluation: Evaluation) -> tuple[Layout, tuple[str, ...]]:
    """Return the layout with the evaluation's figures, and every warning about the two.

    If the recorded figures no longer hold, neither do the run's curves, bound and notes.
    """
    area, changes = evaluation.floor_area, []
    if layout.floor_area is not None and abs(layout.floor_area - area) > _SAME_FIGURE * area:
        changes.append(
            f"The layout was made for {layout.floor_area:,.1f} m2 of floor, and this building has "
            f"{area:,.1f} m2; check that the building and its scale are the same."
        )
    elif layout.coverage is not None and abs(layout.coverage - evaluation.coverage) > _SAME_FIGURE:
        changes.append(
            f"The layout records a coverage of {percent(layout.coverage, 2)}, but it or the "
            "building has changed since. The figures here are computed anew."
        )
    current = replace(
        without_run(layout) if changes else layout,
        coverage=evaluation.coverage,
        score=evaluation.score,
        floor_area=area,
    )
    return current, (*evaluation.warnings, *changes)


def percent(share: float, digits: int = 1) -> str:
    """Return a share as a percentage that says 100 only when nothing is missing.

    >>> percent(0.8075, 2), percent(0.99999), percent(1.0)
    ('80.75%', '99.9%', '100.0%')
    """
    most = 100 if share > 1 - ROUNDING else 100 - 10**-digits
    return f"{min(max(100 * share, 0.0), most):.{digits}f}%"


def amount(value: float) -> str:
    """Return a cost or a count, with cents only where there are any.

    >>> amount(12500.0), amount(2.5)
    ('12,500', '2.50')
    """
    return f"{value:,.2f}".removesuffix(".00")


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, in the plural where that is due."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def describe_model(model: SensorModel) -> str:
    """Return a model's optics in a few words."""
    parts = [_KINDS[model.kind]]
    if isinstance(model, Directional):
        parts.append(f"{model.hfov:.0f} x {model.vfov:.0f} degrees")
    if model.resolution:
        parts.append(f"{model.resolution[0]} x {model.resolution[1]} px")
    parts.append("unlimited range" if model.range is None else f"range {model.range:g} m")
    return ", ".join(parts)


def describe_density(density: float) -> str:
    """Return a pixel density with the name of its level.

    >>> describe_density(62.5)
    '62.5 px/m (observe)'
    """
    levels = [f" ({name})" for name, level in DENSITY_LEVELS.items() if level == density]
    return f"{density:g} px/m{''.join(levels[:1])}"


def describe_zone(zone: Zone, requirements: Requirements) -> str:
    """Return what a zone asks for."""
    if zone.kind in _ZONE_KINDS:
        return _ZONE_KINDS[zone.kind]
    density = requirements.density_of(zone)
    words = "seen" if zone.seen_by == 1 else f"seen by {zone.seen_by} sensors"
    words += f" at {describe_density(density)}" if density else ""
    return words + (f", weight {zone.weight:g}" if zone.weight != 1 else "")


def describe_search(search: Search) -> str:
    """Return a search's goal, method and seed."""
    if search.target is not None:
        goal = f"reach {search.target:g}% at the least cost"
    elif search.budget is not None:
        goal = f"cover the most within a budget of {amount(search.budget)}"
    else:
        goal = f"cover the most with {counted(search.sensors or 0, 'new sensor')}"
    limit = f", time limit {search.time_limit:g} s" if search.time_limit else ""
    return f"{goal}; method {search.method}, seed {search.seed}{limit}"


def describe_bound(layout: Layout) -> str | None:
    """Return how far from optimal the layout can be, with what that claim rests on."""
    bound = layout.bound
    if bound is None:
        return None
    if bound.cost is not None:
        claim = f"reaches the target for a cost under {amount(bound.cost)}"
    else:
        claim = f"of the same count or cost reaches more than {percent(bound.score, 2)}"
    return (
        f"Among the {bound.candidates:,} candidate mounts that were tried, no choice {claim}. "
        "This bound is over those mounts and sampled floor points, not over every possible mount."
    )
