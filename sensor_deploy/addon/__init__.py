"""The Blender add-on: the only place that imports bpy.

stored/      what a .blend keeps: settings, tags, the last run
reading.py   scene -> Building -> Problem, cached in a session.py
job.py       one run, in steps; results.py and empties.py put it into the scene
refresh.py   figures and overlay for the current frame, called by live.py's handlers
display/     the overlay's geometry, the viewport, the legend
operators/   and panels/: the sidebar
"""

import atexit
import sys
from typing import Any

import bpy


def _parts() -> tuple[Any, ...]:
    # Not imported at the top, since reading a mesh file needs none of this.
    from . import command, live, operators, panels
    from .display import hud
    from .stored import settings

    return settings, operators, panels, live, hud, command


def register() -> None:
    """Add the sidebar, the operators and `blender -c sensor_deploy` to Blender."""
    for part in _parts():
        part.register()
    if not bpy.app.binary_path:
        atexit.unregister(_let_go)
        atexit.register(_let_go)


def unregister() -> None:
    """Take away all that `register` added."""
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
