"""The modal run."""

import time
from typing import Any

import bpy

from ...errors import SensorDeployError
from ...stepping import finish
from ...wording import counted, percent
from ..display import viewport
from ..interface.actions import Action, leave_edit_mode, no_building
from ..state import handlers
from .job import Job

_REDRAW_SECONDS = 0.2
_REDRAW_SHARE = 0.15
"""The most of a run's time that goes on redrawing, which is slow in a heavy scene."""


class Optimize(Action, bpy.types.Operator):
    bl_idname = "sensor_deploy.optimize"
    bl_label = "Optimize"
    bl_description = "Place the sensors. Esc stops, and keeps the best layout so far"

    obstacle = staticmethod(no_building)

    def act(self, context: Any) -> None:
        leave_edit_mode(context)
        job = Job(context.scene, preview=False)
        finish(job.steps)
        self._tell(job)

    def invoke(self, context: Any, _: Any) -> set[str]:
        if bpy.app.background or context.window is None:
            return self.execute(context)
        leave_edit_mode(context)
        self._job = Job.running = Job(context.scene, preview=True)
        self._redraw_at, self._redrawn_at = 0.0, 0.0
        # The first steps take the scene from the context, which may be another one later on.
        with handlers.paused(context.scene):
            outcome = self._advance()
        if "PASS_THROUGH" not in outcome:
            return outcome
        self._job.timer = context.window_manager.event_timer_add(0.001, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[str]:
        if Job.running is not self._job:  # Undo has ended it.
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type == "ESC" and event.value == "PRESS":
            self._job.stopping = True
            return {"RUNNING_MODAL"}
        return self._advance() if event.type == "TIMER" else {"PASS_THROUGH"}

    def cancel(self, _: Any) -> None:
        if Job.running is self._job:
            Job.end()

    def _advance(self) -> set[str]:
        job = self._job
        scene = next((s for s in bpy.data.scenes if s.session_uid == job.scene_id), None)
        if self._redrawn_at:
            took = time.monotonic() - self._redrawn_at
            self._redraw_at = time.monotonic() + min(max(_REDRAW_SECONDS, took / _REDRAW_SHARE), 2)
        done, self._redrawn_at = True, 0.0
        try:
            done = scene is None or handlers.advance(job.steps, handlers.SLICE)
        except SensorDeployError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        finally:
            if done:
                Job.end()
                handlers.request_all()
            if done or time.monotonic() > self._redraw_at:
                self._redrawn_at = time.monotonic()
                viewport.redraw()
        if not done:
            return {"PASS_THROUGH"}
        self._tell(job)
        return {"FINISHED" if job.layout else "CANCELLED"}

    def _tell(self, job: Job) -> None:
        if job.layout is None:
            self.report({"WARNING"}, "Stopped before there was a layout; nothing was changed")
            return
        layout = job.layout
        sensors = counted(len(layout.sensors), "sensor")
        self.report({"INFO"}, f"{percent(layout.coverage or 0, 2)} covered by {sensors}")
        for note in layout.notes:
            self.report({"WARNING"}, note)
        if job.set_aside:
            self.report(
                {"WARNING"},
                f"{counted(job.set_aside, 'sensor')} of yours taken out of use; "
                "lock sensors to keep them in a run",
            )


class Stop(bpy.types.Operator):
    bl_idname = "sensor_deploy.stop"
    bl_label = "Stop"
    bl_description = "Stop the run, and keep the best layout so far (Esc)"

    @classmethod
    def poll(cls, _: Any) -> bool:
        cls.poll_message_set("No run is in progress")
        return Job.running is not None

    def execute(self, _: Any) -> set[str]:
        if Job.running is not None:
            Job.running.stopping = True
        return {"FINISHED"}


CLASSES = (Optimize, Stop)
