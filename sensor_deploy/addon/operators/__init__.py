"""What the buttons do. Each operator is thin, and turns the library's errors into reports."""

from typing import Any

import bpy

from . import building, layouts, models, optimize, sensors, surfaces, zones

CLASSES = tuple(
    cls
    for module in (building, surfaces, models, sensors, zones, optimize, layouts)
    for cls in module.CLASSES
)
_register, _unregister = bpy.utils.register_classes_factory(CLASSES)


def _draw_import(menu: Any, _: Any) -> None:
    menu.layout.operator(building.ImportIndoorGML.bl_idname, text="IndoorGML (.gml)")


def register() -> None:
    """Add the operators, and IndoorGML to File > Import."""
    _register()
    bpy.types.TOPBAR_MT_file_import.append(_draw_import)


def unregister() -> None:
    """Remove them."""
    bpy.types.TOPBAR_MT_file_import.remove(_draw_import)
    _unregister()
