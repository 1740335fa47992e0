"""`blender -b -c sensor_deploy`."""

from collections.abc import Callable
from typing import Any

import bpy

_handles: list[Any] = []


def register(main: Callable[[list[str]], int]) -> None:
    """Add the command, which hands its arguments to `main`."""
    _handles.append(bpy.utils.register_cli_command("sensor_deploy", main))


def unregister() -> None:
    """Remove the command, if it was added."""
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
