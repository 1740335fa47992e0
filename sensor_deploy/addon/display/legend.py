"""The words that go with the overlay, for the viewport and the panel alike."""

import bpy

from ...wording import counted, percent
from ..state.cache import session_of
from . import palette
from .marks import swatch_of
from .palette import Swatch

Legend = list[tuple[Swatch, str]]
"""Each colour, with its figure if it has one."""


def square_metres(area: float) -> str:
    """Return an area with its unit.

    >>> square_metres(8557.23), square_metres(2.04)
    ('8,557 m²', '2.0 m²')
    """
    return f"{area:,.{0 if area >= 100 else 1}f} m²"


def roles_legend(scene: bpy.types.Scene) -> Legend:
    """Return the roles with their areas."""
    areas = session_of(scene).areas.items()
    return [(swatch, square_metres(area)) for swatch, area in areas if area]


def floor_legend(scene: bpy.types.Scene) -> Legend:
    """Return the floor's colours with their shares."""
    left_out = palette.BANDS["under_things"]  # It is no part of the floor that shares are of.
    shares = session_of(scene).bands.items()
    return [(swatch, "" if swatch == left_out else percent(share, 2)) for swatch, share in shares]


def marks_legend(scene: bpy.types.Scene, selected: bool) -> Legend:
    """Return the other colours that are in use."""
    evaluation, view = session_of(scene).evaluation, scene.sensor_deploy.view
    if evaluation is None:
        return []
    swatches = [swatch_of(result) for result in evaluation.sensors]
    swatches += [palette.ZONES[zone.kind] for zone in evaluation.zones]
    swatches += [palette.CELLS] * view.cells + [palette.SOLE, palette.SHARED] * selected
    return [(swatch, "") for swatch in dict.fromkeys(swatches)]


def standing(scene: bpy.types.Scene) -> str:
    """Return which layout the figures are those of."""
    frames = scene.sensor_deploy.frames
    if session_of(scene).is_result:
        return f"Best of {counted(frames, 'iteration')}" if frames > 1 else "The result"
    if scene.frame_current < frames > 1:
        return f"Iteration {max(scene.frame_current, 1)} of {frames}"
    return "Changed since the run" if frames else "Placed by hand"
