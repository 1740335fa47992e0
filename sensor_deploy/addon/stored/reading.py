"""The properties for how a building is read, which the scene and the importers share."""

from typing import Any

from bpy.props import EnumProperty, FloatProperty

from ...building.options import ReadOptions
from .props import length_property


def scale_property() -> Any:
    """Return the property for the scale at which a building is read."""
    return FloatProperty(
        name="Scale (0: Auto)",
        description="Metres in one unit of the model, such as 0.001 for millimetres; 0 infers it",
        min=0,
        precision=3,
    )


def height_scale_property() -> Any:
    """Return the property for a scale of heights alone."""
    return FloatProperty(
        name="Height Scale (0: Same)",
        description="Metres in one unit of height, where that differs; 0 follows the scale",
        min=0,
        precision=3,
    )


def storey_height_property() -> Any:
    """Return the property for the height of what has none."""
    description = "The height to which plans, and cells without one, are extruded"
    return length_property(
        "Storey Height", description, ReadOptions.storey_height, min=0.1, max=1000
    )


def doors_property() -> Any:
    """Return the property for the state of the doors."""
    return EnumProperty(
        name="Doors",
        description="Whether sight passes through doors",
        items=[
            ("OPEN", "Open", "Sight passes through doorways", 0),
            ("CLOSED", "Closed", "Doors block sight", 1),
        ],
    )


def glazing_property() -> Any:
    """Return the property for sight through glass."""
    return EnumProperty(
        name="Glazing",
        description="Whether sight passes through windows and glass walls",
        items=[
            ("OPAQUE", "Opaque", "Glass blocks sight, as blinds and reflections may", 0),
            ("CLEAR", "Clear", "Sight passes through windows and glass walls", 1),
        ],
    )
