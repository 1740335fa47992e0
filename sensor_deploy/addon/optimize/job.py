"""One click on Optimize, from reading the scene to the painted result, in short steps."""

import time
from dataclasses import replace
from typing import Any, ClassVar

import bpy

from ...optimize.layout import Layout
from ...optimize.run import Run, Step
from ...stepping import Work
from ...wording import percent
from ..display import viewport
from ..state import redraw
from ..state.current_building import problem_of, reading_building
from ..state.current_layout import current_sensors, show_coverage, showing_layout
from ..stored import inputs

_PREVIEW_SECONDS = 0.5
_PREVIEW_SHARE = 0.12
"""The most of a run's time that goes on painting its progress."""


class Job:
    """The scene is not touched until there is a layout to show."""

    running: ClassVar["Job | None"] = None

    def __init__(self, scene: bpy.types.Scene, *, preview: bool) -> None:
        self.scene_id = scene.session_uid
        self.step = Step(0.0, "Reading the building", None)
        self.stopping = False
        """Set it to end on the best layout so far."""
        self.layout: Layout | None = None
        self.set_aside = 0
        self.timer: Any = None
        self._preview = preview
        self.steps = self._working(scene)

    @classmethod
    def of(cls, scene: bpy.types.Scene) -> "Job | None":
        """Return the job that is running in a scene."""
        return cls.running if cls.running and cls.running.scene_id == scene.session_uid else None

    @classmethod
    def end(cls) -> None:
        """Drop the running job where it stands."""
        job, cls.running = cls.running, None
        if job is not None:
            job.steps.close()
            if job.timer is not None:
                bpy.context.window_manager.event_timer_remove(job.timer)

    @property
    def status(self) -> str:
        """The phase and the coverage so far, in a few words."""
        coverage = self.step.coverage
        return self.step.phase if coverage is None else f"{self.step.phase}: {percent(coverage)}"

    def _working(self, scene: bpy.types.Scene) -> Work[None]:
        settings = scene.sensor_deploy
        search, offered = inputs.read_search(settings), inputs.read_offered(settings)
        was_shown, from_current = settings.view.show == "COVERAGE", settings.from_current
        # Read afresh, since a script can change a mesh without Blender noticing.
        reading = reading_building(scene, again=True)
        while not self.stopping:
            try:
                yield next(reading)
            except StopIteration as end:
                shown = problem_of(scene, end.value)
                break
        else:
            return
        start = tuple(s for s in current_sensors(scene) if s.locked or from_current)
        offered = () if len(offered) == len(shown.models) else offered
        run = Run(replace(shown, start=start, offered=offered), search)
        yield from self._searching(scene, run, was_shown)
        layout = run.layout()
        if layout is None:
            return
        self.step = Step(1.0, "Placing the sensors", layout.coverage)
        frames = [frame.sensors for frame in run.frames]
        self.set_aside = yield from showing_layout(scene, layout, frames, from_current)
        yield from redraw.refreshing(scene)
        if not was_shown and not self._preview:
            viewport.frame(scene)
        viewport.fit_timeline(scene)
        self.layout = layout

    def _searching(self, scene: bpy.types.Scene, run: Run, framed: bool) -> Work[None]:
        due, painted = 0.0, 0
        for self.step in run:
            yield
            if self.stopping:
                return
            if self._preview and len(run.frames) > painted and time.perf_counter() > due:
                began, painted = time.perf_counter(), len(run.frames)
                if not due:
                    show_coverage(scene)
                yield from redraw.previewing(scene, run.problem, run.frames[-1].sensors)
                if not framed and not due:
                    viewport.frame(scene)
                now = time.perf_counter()
                due = now + max(_PREVIEW_SECONDS, (now - began) / _PREVIEW_SHARE)
