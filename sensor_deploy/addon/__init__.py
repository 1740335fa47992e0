"""What a user sees in Blender.

Each feature is a folder with its `operators.py` and `panels.py`: building, plans, surfaces,
sensors, models, requirements, optimize, results and rendering. They share these:

stored/      what a .blend keeps: settings, tags, the last run
state/       what is worked out about a scene, and the handlers that keep it up to date
display/     the overlay's geometry, the viewport, the legend
interface/   what operators and panels are made of, and their registration
"""

import atexit
import sys
from typing import Any

import bpy

from . import command


def _parts() -> tuple[Any, ...]:
    # Not imported at the top, since they import each other through this package.
    from .display import hud
    from .interface import keys, operators, panels
    from .state import handlers
    from .stored import settings

    return settings, operators, keys, panels, handlers, hud


def register() -> None:
    """Add the sidebar and the operators to Blender."""
    for part in _parts():
        part.register()
    if not bpy.app.binary_path:
        atexit.unregister(_let_go)
        atexit.register(_let_go)


def unregister() -> None:
    """Take away all that was added, the command too."""
    command.unregister()
    # At exit both `_let_go` and Blender itself may ask.
    if hasattr(bpy.types.Scene, "sensor_deploy"):
        for part in reversed(_parts()):
            part.unregister()


def _let_go() -> None:
    """Blender as a Python module crashes or hangs at exit if anything still holds on to it."""
    unregister()
    # Blender 4.2 never frees a property's callbacks, and through them their modules.
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{__name__}.stored."):
            vars(module).clear()
