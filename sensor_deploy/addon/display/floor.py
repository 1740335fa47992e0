"""The floor overlay. It is the exact polygons, so each colour has the area that is reported."""

from collections.abc import Sequence

from ...building.model import Region
from ...coverage.evaluation import Evaluation
from ...coverage.problem import Problem
from ...coverage.regions import subtract, unite
from ...coverage.sensors import Sensor
from ...stepping import Work
from . import palette
from .coloured_triangles import Sheet, fill, join
from .palette import Swatch
from .scope import Scope

Bands = dict[Swatch, Region]
"""The floor, divided among the lines of a legend."""


def times_seen(evaluation: Evaluation) -> Work[Bands]:
    """Divide the floor by how many sensors see it."""
    once: Region = {}
    for patch, plan in evaluation.covered.items():
        once |= subtract({patch: plan}, evaluation.overlap)
        yield
    return dict(zip(palette.TIMES_SEEN, (evaluation.blind, once, evaluation.overlap), strict=True))


def density_bands(problem: Problem, sensors: Sequence[Sensor]) -> Work[Bands]:
    """Divide the floor by the highest pixel density that a sensor reaches on it."""
    bands: Bands = {}
    swatch, rest = palette.UNCOVERED, problem.building.floor
    for density, next_swatch in palette.DENSITY_BANDS.items():
        regions = []
        for sensor in sensors:
            regions.append(problem.region(sensor, density))
            yield
        reached: Region = {}
        bands[swatch] = {}
        for patch, plan in rest.items():
            reached |= unite({patch: region[patch]} for region in regions if patch in region)
            bands[swatch] |= subtract({patch: plan}, reached)
            yield
        swatch, rest = next_swatch, reached
    return bands | {swatch: rest}


def painting(scope: Scope, bands: Bands) -> Work[Sheet]:
    """Return the floor on show in the colours of its bands."""
    sheets = []
    for swatch, region in bands.items():
        for patch, plan in region.items():
            sheets.append(fill(scope.building, scope.clip({patch: plan}), swatch.colour))
            yield
    return join(sheets)
