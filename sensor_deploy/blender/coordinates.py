"""The map between Blender's world and the building's own coordinates."""

from dataclasses import dataclass

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

_FRAME = "sensor_deploy_frame"


@dataclass(frozen=True, eq=False)
class SceneFrame:
    """A point of the building is ``world * scale + offset``."""

    scale: Floats
    """Metres a Blender unit, along each axis."""
    offset: Floats
    """Blender's vertices are float32, too coarse for map coordinates, so imports are recentred."""

    def to_building(self, points: ArrayLike) -> Floats:
        """Return world points in metres, in the building's own coordinates."""
        return np.asarray(points, dtype=float) * self.scale + self.offset

    def to_world(self, points: ArrayLike) -> Floats:
        """Return points of the building in Blender's world."""
        return (np.asarray(points, dtype=float) - self.offset) / self.scale


def unit_of(scene: bpy.types.Scene) -> float:
    """Return the metres in a Blender unit, by the scene's settings."""
    units = scene.unit_settings
    # The setting is float32: 0.001 comes back as 0.00100000005.
    return 1.0 if units.system == "NONE" else float(f"{units.scale_length:.7g}")


def frame_of(scene: bpy.types.Scene) -> SceneFrame:
    """Return the frame in which the scene's building was last added or read."""
    stored = np.array(scene.get(_FRAME, [unit_of(scene)] * 3 + [0.0] * 3), dtype=float)
    return SceneFrame(stored[:3], stored[3:])


def store_frame(scene: bpy.types.Scene, frame: SceneFrame) -> None:
    """Keep the frame with the scene, so that it is saved."""
    values = [*frame.scale.tolist(), *frame.offset.tolist()]
    if list(scene.get(_FRAME, ())) != values:
        scene[_FRAME] = values
