"""The Sensors panel: models, existing cameras and where sensors may hang."""

from typing import Any

import bpy

from ...formats.figures import amount, counted
from ..empties import sensor_objects
from . import widgets
from .widgets import Closed, Sidebar


def _draw_model(layout: Any, model: Any) -> None:
    layout.prop(model, "name", text="")
    layout.prop(model, "kind", text="")
    if model.kind == "OMNI":
        layout.prop(model, "ideal", text="Ideal: Any Density")
    if model.kind != "OMNI" or not model.ideal:
        column = layout.column(align=True)
        column.prop(model, "resolution", index=0, text="Width (px)")
        column.prop(model, "resolution", index=1, text="Height (px)")
    if model.kind == "DIRECTIONAL":
        column = layout.column(align=True)
        column.row(align=True).prop(model, "optics", expand=True)
        for name in ("hfov",) if model.optics == "ANGLE" else ("focal_length", "sensor_width"):
            column.prop(model, name)
    widgets.switched(layout, model, "limited", "range", "Limit Range")
    layout.prop(model, "cost")
    layout.prop(model, "offered")


class SensorsPanel(Sidebar, bpy.types.Panel):
    bl_idname = "SENSOR_DEPLOY_PT_sensors"
    bl_label = "Sensors"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        column, model = layout.column(), settings.model
        others = sum(entry.offered for entry in settings.other_models)
        if model.offered:
            column.operator_menu_enum(
                "sensor_deploy.use_preset", "preset", text=model.name, icon="VIEW_CAMERA"
            )
            widgets.switched(column, model, "limited", "range", "Limit Range")
        if others or not model.offered:
            column.label(text=f"{counted(others + model.offered, 'model')} on offer", icon="INFO")


class ModelList(bpy.types.UIList):
    bl_idname = "SENSOR_DEPLOY_UL_models"

    def draw_item(
        self, _context: Any, layout: Any, _data: Any, item: Any, _icon: int, _owner: Any, _name: str
    ) -> None:
        layout.prop(item, "offered", text="")
        widgets.figure(layout, item.name, amount(item.cost))


class ModelsPanel(Closed, bpy.types.Panel):
    bl_idname = "SENSOR_DEPLOY_PT_models"
    bl_parent_id = SensorsPanel.bl_idname
    bl_label = "Models"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        column = layout.column()
        column.label(text="Main model:")
        _draw_model(column, settings.model)
        layout.label(text="Other models:")
        row = layout.row()
        row.template_list(
            ModelList.bl_idname, "", settings, "other_models", settings, "model_index", rows=2
        )
        buttons = row.column(align=True)
        buttons.operator_menu_enum("sensor_deploy.add_model", "preset", text="", icon="ADD")
        buttons.operator("sensor_deploy.remove_model", text="", icon="REMOVE")
        buttons.operator("sensor_deploy.import_models", text="", icon="FILEBROWSER")
        if 0 <= settings.model_index < len(settings.other_models):
            _draw_model(layout.column(), settings.other_models[settings.model_index])


class ExistingPanel(Closed, bpy.types.Panel):
    bl_idname = "SENSOR_DEPLOY_PT_existing"
    bl_parent_id = SensorsPanel.bl_idname
    bl_label = "Your Own Sensors"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        column = layout.column(align=True)
        column.operator("sensor_deploy.add_sensor", icon="ADD")
        column.operator("sensor_deploy.use_empties", icon="EMPTY_AXIS")
        column.operator("sensor_deploy.import_positions", text="Import CSV", icon="IMPORT")
        row = layout.row(align=True)
        row.operator("sensor_deploy.lock", icon="LOCKED")
        row.operator("sensor_deploy.lock", text="Unlock", icon="UNLOCKED").locked = False
        states = [obj.sensor_deploy for obj in sensor_objects(context.scene)]
        rows = [("Locked", sum(state.locked and state.in_use for state in states))]
        rows += [("Not in use", sum(not state.in_use for state in states))]
        widgets.figures(layout, [(label, str(number)) for label, number in rows if number])


class MountingPanel(Closed, bpy.types.Panel):
    bl_idname = "SENSOR_DEPLOY_PT_mounting"
    bl_parent_id = SensorsPanel.bl_idname
    bl_label = "Mounting"

    def fill(self, layout: Any, context: Any, settings: Any) -> None:
        column = layout.column()
        column.prop(settings, "surfaces", text="")
        column.prop(settings, "min_height")
        widgets.switched(column, settings, "limit_height", "max_height", "Limit Height")
        column.prop(settings, "offset")
        column.prop(settings, "clearance")


CLASSES = (SensorsPanel, ModelList, ModelsPanel, ExistingPanel, MountingPanel)
