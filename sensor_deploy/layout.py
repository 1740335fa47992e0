"""A layout: placed sensors, with the settings that reproduce them and the figures they reach."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .building.rules import MountRules
from .coverage.requirements import Requirements
from .coverage.sensors import Sensor, SensorModel
from .optimize.search import Search


@dataclass(frozen=True)
class CurvePoint:
    """What the best network found with this many sensors costs and reaches."""

    sensors: int
    cost: float
    coverage: float
    score: float


@dataclass(frozen=True)
class Bound:
    """A relaxation bound. It holds over the candidate mounts and floor samples, not all mounts."""

    score: float
    """No choice of candidates within the same count or cost scores more (0 to 1)."""
    candidates: int
    cost: float | None = None
    """For a target: no choice of candidates reaches it for less, locked sensors aside."""


@dataclass(frozen=True)
class Layout:
    """Only `models` and `sensors` are needed; a run fills in the rest."""

    models: Mapping[str, SensorModel]
    sensors: tuple[Sensor, ...]
    rules: MountRules = field(default_factory=MountRules)
    requirements: Requirements = field(default_factory=Requirements)
    source: Mapping[str, object] = field(default_factory=dict)
    """How the building was read: its `Building.source`."""
    search: Search | None = None
    start: tuple[Sensor, ...] = ()
    """The sensors that the search was given."""
    offered: tuple[str, ...] = ()
    """The models that the search could add; all of them if it is empty."""
    coverage: float | None = None
    """The share of the floor that is seen at the general pixel density (0 to 1)."""
    score: float | None = None
    """The weighted share of the requirements that is met; without zones, the coverage."""
    floor_area: float | None = None
    convergence: tuple[float, ...] = ()
    """The coverage at each iteration."""
    curve: tuple[CurvePoint, ...] = ()
    bound: Bound | None = None
    notes: tuple[str, ...] = ()
    """What the user should know about the run, such as why a target is out of reach."""
