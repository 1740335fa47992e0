"""The sidebar, in the order of the work. A panel only shows what the session already holds."""

import bpy

from ..display import icons
from . import building, optimize, requirements, results, sensors

CLASSES = tuple(
    cls for module in (building, sensors, requirements, optimize, results) for cls in module.CLASSES
)
register, _unregister = bpy.utils.register_classes_factory(CLASSES)


def unregister() -> None:
    """Remove the panels and their icons."""
    _unregister()
    icons.release()
