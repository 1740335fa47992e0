"""Settings and results in words, worded alike on the command line and in the report."""

from ..coverage.requirements import DENSITY_LEVELS, Requirements, Zone
from ..coverage.sensors import Directional, SensorModel
from ..optimize.layout import Layout
from ..optimize.search import Search
from ..wording import amount, counted, percent

_KINDS = {"omni": "omnidirectional", "fisheye": "fisheye", "directional": "directional"}
_ZONE_KINDS = {
    "optional": "needs no coverage",
    "privacy": "must not be seen",
    "no_mount": "carries no sensor",
}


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
    effort = f", {search.effort} effort" if search.effort != Search.effort else ""
    return f"{goal}; method {search.method}{effort}, seed {search.seed}{limit}"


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
        f"Among the {bound.candidates:,} candidates that were kept, no choice {claim}. "
        "This bound is over those and sampled floor points, not over every possible mount."
    )
