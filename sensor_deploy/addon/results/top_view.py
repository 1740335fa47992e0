"""A picture of the coverage from above, storeys side by side, in a scene of its own."""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...arrays import Floats
from ...building.model import Building
from ...coverage.evaluation import evaluate
from ...coverage.problem import Problem
from ...coverage.sensors import Sensor
from ...disk import write_atomically
from ...errors import SettingsError
from ...optimize.layout import Layout
from ...stepping import finish
from ...wording import counted, percent
from ..display import floor, marks, palette, structure
from ..display.coloured_triangles import Sheet, join, ribbons
from ..display.generated import glowing_material, show_sheet
from ..display.scope import Scope, floor_areas

_PIXELS = 1400
_GAP = 1.15
"""A storey's share of the picture, over its own size."""
_TITLE = np.array([-0.5 / _GAP, 0.49, 0])
"""Where a storey's name goes, from the middle of its cell."""
_LETTERS = 70
"""The picture's width, over the height of its text."""


class Poster:
    """Use it as a context manager, which leaves the open file as it was."""

    def __init__(self, building: Building, layout: Layout) -> None:
        self._problem = Problem.for_layout(building, layout)
        storeys = floor_areas(building)
        self._scopes = [Scope(building, name) for name in storeys]
        self._cell = _GAP * np.max([np.ptp(scope.bounds, axis=0)[:2] for scope in self._scopes], 0)
        wanted = math.sqrt(1.5 * len(storeys) * self._cell[1] / self._cell[0])
        self._columns = min(max(round(wanted), 1), len(storeys))
        self._rows = math.ceil(len(storeys) / self._columns)
        self._width = max(self._columns * self._cell[0], 0.8 * self._rows * self._cell[1])
        self._letter = self._width / _LETTERS
        self._cell[1] += 2 * self._letter
        self._walls = [finish(structure.cutting_away(scope)) for scope in self._scopes]

    def __enter__(self) -> "Poster":
        self._before = set(_blocks())
        self._scene = bpy.data.scenes.new("Sensor Deploy Picture")
        self._ink, colour = glowing_material("Ink", "ShaderNodeRGB")
        colour.outputs[0].default_value = (0.01, 0.01, 0.01, 1)
        self._texts: list[bpy.types.Object] = []
        try:
            self._set_stage()
        except SettingsError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        bpy.data.batch_remove(set(_blocks()) - self._before)

    def render(self, sensors: Sequence[Sensor], caption: str, path: Path) -> None:
        """Write the picture of these sensors."""
        problem, letter = self._problem, self._letter
        evaluation = evaluate(problem, sensors)
        bands = finish(floor.times_seen(evaluation))
        bpy.data.batch_remove(self._texts)
        self._texts, sheets = [], []
        for number, scope in enumerate(self._scopes):
            shift = self._shift(number)
            parts = [
                finish(floor.painting(scope, bands)),
                self._walls[number],
                finish(marks.marking_zones(scope, evaluation)),
                finish(marks.marking_sensors(scope, problem, evaluation)),
            ]
            sheets.append(join(parts).moved(shift))
            if len(self._scopes) > 1:
                left, top, _ = scope.bounds.mean(axis=0) + shift + np.append(self._cell, 0) * _TITLE
                self._write(scope.storey, left, top - letter)
            for result in evaluation.sensors:
                if scope.shows(result.storey):
                    x, y, _ = result.sensor.position + shift + marks.MARKER_SIZE * scope.line_width
                    self._write(result.sensor.name, x, y, 1 / math.sqrt(self._rows))
        title = f"{percent(evaluation.coverage, 2)} covered by {counted(len(sensors), 'sensor')}"
        self._write(f"{title}     {caption}", 2 * letter, 1.5 * letter, 1.6)
        for number, (swatch, region) in enumerate(bands.items()):
            x = (2 + 17 * (number % 4)) * letter
            y = -self._rows * self._cell[1] - (1.5 + 1.6 * (number // 4)) * letter
            sheets.append(self._chip(x, y, swatch.colour))
            share = (
                ""
                if swatch == palette.BANDS["under_things"]
                else f": {percent(problem.share(region))}"
            )
            self._write(swatch.label + share, x + 1.5 * letter, y)
        show_sheet(self._scene, "Coverage", join(sheets))
        with tempfile.TemporaryDirectory() as folder:
            self._scene.render.filepath = str(Path(folder) / "picture.png")
            bpy.ops.render.render(write_still=True, scene=self._scene.name)
            write_atomically(path, Path(self._scene.render.filepath).read_bytes())

    def _shift(self, number: int) -> Floats:
        """Return the move that takes a storey to the middle of its cell, at ground level."""
        row, column = divmod(number, self._columns)
        x = self._width / 2 + (column + (1 - self._columns) / 2) * self._cell[0]
        middle = np.array([x, -(row + 0.5) * self._cell[1], 0])
        return middle - self._scopes[number].bounds.mean(axis=0)

    def _chip(self, x: float, y: float, colour: Any) -> Sheet:
        middle = y + 0.3 * self._letter
        return ribbons(
            np.array([[(x, middle, 0), (x + self._letter, middle, 0)]]), colour, self._letter
        )

    def _write(self, text: str, x: float, y: float, size: float = 1.0) -> None:
        curve = bpy.data.curves.new("Text", "FONT")
        curve.body, curve.size = text, 1.2 * size * self._letter
        curve.materials.append(self._ink)
        self._texts.append(bpy.data.objects.new("Text", curve))
        self._texts[-1].location = (x, y, self._top)
        self._scene.collection.objects.link(self._texts[-1])

    def _set_stage(self) -> None:
        scene, render = self._scene, self._scene.render
        try:
            render.engine = "CYCLES"  # The other engines need a graphics card or a screen.
        except TypeError:
            raise SettingsError("Rendering needs Cycles; enable it in the preferences.") from None
        scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = 6, 0, False
        scene.view_settings.view_transform, render.dither_intensity = "Standard", 0
        scene.world = bpy.data.worlds.new("Paper")
        if bpy.app.version < (5, 0):
            scene.world.use_nodes = True
        background = next(n for n in scene.world.node_tree.nodes if n.type == "BACKGROUND")
        background.inputs[0].default_value = (1, 1, 1, 1)
        height = self._rows * self._cell[1] + 8 * self._letter
        self._top = float(np.ptp(self._problem.building.bounds[:, 2])) + 10
        lens = bpy.data.cameras.new("Above")
        lens.type, lens.sensor_fit, lens.ortho_scale = "ORTHO", "HORIZONTAL", self._width
        lens.clip_end = 3 * self._top
        scene.camera = bpy.data.objects.new("Above", lens)
        scene.camera.location = (self._width / 2, 4 * self._letter - height / 2, self._top + 1)
        scene.collection.objects.link(scene.camera)
        render.resolution_x, render.resolution_y = _PIXELS, round(_PIXELS * height / self._width)


def _blocks() -> list[bpy.types.ID]:
    kinds = "scenes worlds collections objects meshes curves cameras materials"
    return [block for kind in kinds.split() for block in getattr(bpy.data, kind)]
