"""The modal run."""

from typing import Any

import bpy

from ...wording import counted, percent
from ..interface.actions import leave_edit_mode, no_building
from ..interface.long_actions import LongAction
from ..state.job import Job
from .job import Optimizing


class Optimize(LongAction, bpy.types.Operator):
    bl_idname = "sensor_deploy.optimize"
    bl_label = "Optimize"
    bl_description = "Place the sensors. Esc stops, and keeps the best layout so far"

    obstacle = staticmethod(no_building)

    def start(self, context: Any, *, watched: bool) -> Job:
        leave_edit_mode(context)
        return Optimizing(context.scene, preview=watched)

    def close(self, context: Any, job: Any) -> bool:
        layout = job.result
        if layout is None:
            self.report({"WARNING"}, "Stopped before there was a layout; nothing was changed")
            return False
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
        return True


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
