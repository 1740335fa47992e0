"""`blender -b -c sensor_deploy`."""

from typing import Any

import bpy

_handles: list[Any] = []


def _main(arguments: list[str]) -> int:
    from ..cli import main

    return main(arguments)


def register() -> None:
    """Add the command."""
    _handles.append(bpy.utils.register_cli_command("sensor_deploy", _main))


def unregister() -> None:
    """Remove the command."""
    bpy.utils.unregister_cli_command(_handles.pop())
