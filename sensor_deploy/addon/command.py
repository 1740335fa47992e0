"""`blender -b -c sensor_deploy`."""

import atexit
from typing import Any

import bpy

_handles: list[Any] = []


def _main(arguments: list[str]) -> int:
    from ..cli import main

    return main(arguments)


def register() -> None:
    """Add the command."""
    _handles.append(bpy.utils.register_cli_command("sensor_deploy", _main))
    # Blender as a Python module crashes at exit if a command is still registered.
    atexit.register(unregister)


def unregister() -> None:
    """Remove the command."""
    atexit.unregister(unregister)
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
