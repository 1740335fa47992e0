"""Decide where cameras go in a building.

This package is both a library and a Blender extension. docs/python-api.md describes the library.
"""

from .building.model import Building, Role, Space
from .building.rules import MountRules
from .building.tagging import limit_building
from .coverage.evaluation import Evaluation, evaluate
from .coverage.requirements import Requirements, Zone
from .coverage.sensors import PRESETS, Directional, Fisheye, Omni, Sensor
from .errors import BuildingError, FileError, SensorDeployError, SettingsError
from .formats.buildings import read_building
from .formats.indoorgml import EXAMPLE
from .formats.layouts import read_layout, read_models, read_zones, write_layout
from .formats.options import ReadOptions
from .formats.report import write_plan, write_report
from .formats.tables import read_positions, write_schedule
from .layout import Layout
from .optimize.run import Run, place_sensors
from .optimize.search import Search
from .problem import Problem

__version__ = "1.0.0"
__all__ = [
    "EXAMPLE",
    "PRESETS",
    "Building",
    "BuildingError",
    "Directional",
    "Evaluation",
    "FileError",
    "Fisheye",
    "Layout",
    "MountRules",
    "Omni",
    "Problem",
    "ReadOptions",
    "Requirements",
    "Role",
    "Run",
    "Search",
    "Sensor",
    "SensorDeployError",
    "SettingsError",
    "Space",
    "Zone",
    "evaluate",
    "limit_building",
    "place_sensors",
    "read_building",
    "read_layout",
    "read_models",
    "read_positions",
    "read_zones",
    "write_layout",
    "write_plan",
    "write_report",
    "write_schedule",
]


def register() -> None:
    """Register the add-on. Blender calls this."""
    from . import addon

    addon.register()


def unregister() -> None:
    """Unregister the add-on. Blender calls this."""
    from . import addon

    addon.unregister()
