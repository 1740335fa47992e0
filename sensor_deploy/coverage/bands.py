"""The floor divided by how it fares, as plans and the viewport paint it."""

from ..building.model import Region
from ..stepping import Work
from .evaluation import Evaluation
from .regions import subtract, unite


def dividing(evaluation: Evaluation) -> Work[dict[str, Region]]:
    """Return parts of the floor that do not overlap, and together are all of it.

    Floor outside the zones is `blind`, or seen `once` or `twice` and more. A zone is `met` or
    `unmet` by its own requirement, and wholly `met` from 99% on. `exempt` and `under_things` need
    not be seen.
    """
    zones = [zone for zone in evaluation.zones if zone.kind != "no_mount"]
    unmet = unite(zone.unmet for zone in zones if not zone.is_met)
    exempt = subtract(evaluation.exempt, unmet)
    met = subtract(unite(z.region for z in zones if z.kind == "cover"), unite([unmet, exempt]))
    zoned = unite(zone.region for zone in zones)
    once: Region = {}
    for patch, plan in evaluation.covered.items():
        once |= subtract({patch: plan}, evaluation.overlap)
        yield
    general = {"blind": evaluation.blind, "once": once, "twice": evaluation.overlap}
    bands = {key: subtract(region, zoned) for key, region in general.items()}
    return bands | {
        "met": met,
        "unmet": unmet,
        "exempt": exempt,
        "under_things": evaluation.under_things,
    }
