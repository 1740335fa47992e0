# mypy: disable-error-code="valid-type"
"""The settings of a scene and of a sensor's empty, both named `sensor_deploy`.

Lengths are plain numbers in metres: Blender would show a length scaled by the scene's units.
"""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    IntVectorProperty,
    PointerProperty,
    StringProperty,
)

from ...building.options import ReadOptions
from ...building.plans.description import THIN_WALL
from ...building.plans.edits import DOOR_WIDTH
from ...coverage.presets import PROFILES, Profile
from ...coverage.requirements import EDITIONS, Requirements
from ...optimize.search import MOST_SENSORS, Search
from ..state.cache import session_of
from . import models, zones
from .aiming import angle_property, height_property
from .models import ModelSettings, all_models, use_preset
from .props import Item, density_menu, density_property, followed, kept
from .zones import Name, ZoneSettings, set_names


def _metres(name: str, description: str, default: float, **limits: float) -> Any:
    return FloatProperty(
        name=f"{name} (m)", description=description, default=default, step=10, **limits
    )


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
    return _metres("Storey Height", description, ReadOptions.storey_height, min=0.1, max=1000)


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


def _storey_names(view: Any) -> list[str]:
    return ["", *session_of(view.id_data).storeys]


def _storey_items(view: Any, _: Any) -> tuple[Item, ...]:
    names = enumerate(_storey_names(view))
    return kept(*((name or "ALL", name or "All Storeys", "", number) for number, name in names))


def _storey_number(view: Any) -> int:
    names = _storey_names(view)
    return names.index(view.storey_name) if view.storey_name in names else 0


def _set_storey(view: Any, number: int) -> None:
    view.storey_name = _storey_names(view)[number]


def take_requirements(settings: Any, requirements: Requirements) -> None:
    """Set the panel to all of the requirements but their zones and their profile."""
    settings.density, settings.target_height = requirements.density, requirements.target_height
    settings.floor = requirements.floor.upper()
    groups = [group for group in ("all", "outer") if group in requirements.entrances]
    settings.entrances = groups[0].upper() if groups else "NONE"
    set_names(settings.entrance_doors, [n for n in requirements.entrances if n not in groups])
    settings.entrance_density = requirements.entrance_density


def _apply_profile(settings: Any, _: Any) -> None:
    profile = PROFILES.get(settings.profile.lower(), Profile("omni", {}))
    use_preset(settings, profile.model)
    take_requirements(settings, Requirements(**profile.requirements))
    settings.id_data.update_tag()


@followed
class ViewSettings(bpy.types.PropertyGroup):
    show: EnumProperty(
        name="Show",
        description="What the viewport shows",
        items=[
            ("MODEL", "Model", "Your objects, with nothing painted over them", 0),
            ("ROLES", "Roles", "Floor, walls, ceilings and obstacles in colour", 1),
            ("COVERAGE", "Coverage", "What the sensors see of the floor", 2),
            ("PLAN", "Plan", "The drawing from above, to mend what was found in it", 3),
        ],
    )
    storey_name: StringProperty(description="The storey that is shown, or empty for all")
    storey: EnumProperty(
        name="Storey",
        description="The storey to show. The figures are always those of the whole building",
        items=_storey_items,
        get=_storey_number,
        set=_set_storey,
    )
    ceilings: BoolProperty(name="Show Ceilings", description="Paint ceilings and roofs as well")
    cutaway: BoolProperty(
        name="Cut Away",
        description="Show low walls in place of your objects, so that nothing hides the floor",
        default=True,
    )
    colours: EnumProperty(
        name="Colours",
        description="What the floor's colours mean",
        items=[
            ("COUNT", "Times Seen", "How many sensors see each point", 0),
            ("DENSITY", "Pixel Density", "The highest level that a sensor reaches there", 1),
        ],
    )
    edition: EnumProperty(
        name="Levels",
        description="The edition of IEC 62676-4 whose levels are painted",
        items=[
            (str(year), f"{year} Levels", f"IEC 62676-4:{year}", n)
            for n, year in enumerate(EDITIONS)
        ],
    )
    cells: BoolProperty(
        name="Voronoi Cells", description="Draw each sensor's 3D Voronoi cell at the current frame"
    )
    cameras: BoolProperty(
        name="Blender Cameras",
        description="Give every sensor a Blender camera with the same optics",
    )
    looking: StringProperty(description="The empty that is looked through, if any")
    figure: FloatVectorProperty(
        name="Test Figure", description="Where it stands", subtype="TRANSLATION", precision=2
    )
    own_size: IntVectorProperty(description="The render size before Look Through", size=2)
    own_aspect: FloatVectorProperty(description="The pixel aspect before Look Through", size=2)
    own_cameras: BoolProperty(description="Whether there were cameras before Look Through")


@followed
class Settings(bpy.types.PropertyGroup):
    format: IntProperty(description="The version of what is stored; 0 until something is")
    run: StringProperty(description="The last run's layout, as JSON")
    frames: IntProperty(description="How many frames replay the last run")
    view: PointerProperty(type=ViewSettings)
    profile: EnumProperty(
        name="Profile",
        description="Set the model and requirements for a kind of job; each can be changed",
        items=[
            ("NONE", "No Profile", "An ideal sensor that is to see all the floor", 0),
            (
                "SECURITY",
                "Security Profile",
                "A real 4 MP camera, walkable floor, 40 px/m at 1 m up, and faces at outer doors",
                1,
            ),
        ],
        update=_apply_profile,
    )

    project: StringProperty(name="Project", description="The title of the report")
    client: StringProperty(name="Client", description="Whom the report is for")
    author: StringProperty(name="Author", description="Who made the report")

    scale: scale_property()
    height_scale: height_scale_property()
    doors: doors_property()
    glazing: glazing_property()
    storeys: CollectionProperty(type=Name)
    spaces: CollectionProperty(type=Name)

    wall_thickness: _metres("Thickness", "Of the walls that you draw", THIN_WALL, min=0.02, max=2)
    door_width: _metres("Width", "Of the doors that you put in", DOOR_WIDTH, min=0.4, max=20)

    model: PointerProperty(type=ModelSettings)
    other_models: CollectionProperty(type=ModelSettings)
    model_index: IntProperty(name="Model", description="The model to edit")
    last_model_number: IntProperty()

    offset: _metres("Offset", "Distance from the wall or ceiling", 0.1, min=0.005, max=5)
    min_height: _metres("Lowest", "Least height above the floor below", 2, min=0)
    limit_height: BoolProperty(name="Limit Height", description="Set a highest mounting height")
    max_height: _metres("Highest", "Greatest height above the floor below", 4, min=0)
    clearance: _metres("Clearance", "Least distance from any obstacle", 0.5, min=0)
    surfaces: EnumProperty(
        name="Mount On",
        description="The surfaces that carry sensors",
        items=[
            ("BOTH", "Walls and Ceilings", "Mount on walls and on ceilings", 0),
            ("CEILINGS", "Ceilings Only", "Mount on ceilings only", 1),
            ("WALLS", "Walls Only", "Mount on walls only", 2),
        ],
    )

    density: density_property("The pixel density that the floor needs outside the zones; 0 for any")
    level: density_menu("Any")
    target_height: _metres(
        "Target Height", "Cover a plane above the floor, such as 1.6 for faces", 0, min=0, max=100
    )
    floor: EnumProperty(
        name="Floor",
        description="The floor that is to be covered",
        items=[
            ("ALL", "All Floor", "Under furniture too", 0),
            ("WALKABLE", "Walkable", "Only where there is 1.8 m of free height", 1),
        ],
    )
    entrances: EnumProperty(
        name="Entrances",
        description="The doors just inside which the faces of those who come in must be seen",
        items=[
            ("NONE", "Chosen Doors", "Only the doors that are listed below, if any", 0),
            ("OUTER", "Outer Doors", "Every door with floor on one side only", 1),
            ("ALL", "All Doors", "Every door", 2),
        ],
    )
    entrance_doors: CollectionProperty(type=Name)
    entrance_density: density_property(
        "What faces at entrances need", Requirements.entrance_density
    )
    zones: CollectionProperty(type=ZoneSettings)
    zone_index: IntProperty(name="Zone", description="The zone to edit")

    goal: EnumProperty(
        name="Goal",
        description="What the optimizer is to find",
        items=[
            ("COUNT", "Count", "The best layout of a number of sensors", 0),
            ("TARGET", "Target", "The fewest sensors, or the least cost, for a coverage", 1),
            ("BUDGET", "Budget", "The best layout within a cost", 2),
        ],
    )
    count: IntProperty(
        name="Sensors",
        description="How many sensors to place, besides the locked ones",
        default=4,
        min=1,
        max=MOST_SENSORS,
    )
    target: FloatProperty(
        name="Target",
        description="The share of the requirements to meet",
        subtype="PERCENTAGE",
        default=95,
        min=0.1,
        max=100,
        precision=1,
    )
    budget: FloatProperty(
        name="Budget",
        description="The most to spend besides the locked sensors, in the models' currency",
        default=10,
        min=0.001,
        step=100,
    )
    method: EnumProperty(
        name="Method",
        description="How the optimizer searches",
        items=[
            ("AUTO", "Automatic", "Greedy start, swaps and refinement: the best layouts", 0),
            ("VORONOI", "3D Voronoi", "Move each sensor toward its cell's farthest vertex", 1),
            ("GA", "Genetic Algorithm", "A baseline to compare with", 2),
            ("CMAES", "CMA-ES", "A baseline to compare with", 3),
        ],
    )
    effort: EnumProperty(
        name="Effort",
        description="How long the Automatic method tries",
        items=[
            ("QUICK", "Quick", "A third of the time, often for a sensor more", 1),
            ("NORMAL", "Normal", "Seconds for a storey", 0),
            ("THOROUGH", "Thorough", "Four times as long, now and then for a sensor fewer", 2),
        ],
        default="NORMAL",
    )
    from_current: BoolProperty(
        name="Start from Current Sensors",
        description="Start from the empties as they are placed now",
    )
    seed: IntProperty(name="Seed", description="The same seed gives the same run", min=0)
    limit_time: BoolProperty(
        name="Limit Time", description="Stop after a time, and keep the best layout so far"
    )
    time_limit: FloatProperty(
        name="Time (s)",
        description="Seconds after which the best layout so far is the result",
        default=30,
        min=0.1,
        step=100,
        precision=1,
    )
    iterations: IntProperty(
        name="Iterations",
        description="The most iterations, over which the step decays",
        default=Search.iterations,
        min=1,
    )
    evaluations: IntProperty(
        name="Evaluations", description="How many layouts to try", default=Search.evaluations, min=1
    )


def _model_items(_: Any, context: Any) -> tuple[Item, ...]:
    entries = all_models((context or bpy.context).scene.sensor_deploy)
    return kept(*((entry.name or "?", entry.name, "", entry.number) for entry in entries))


def _model_number(sensor: Any) -> int:
    numbers = [item[3] for item in _model_items(sensor, None)]
    return sensor.model_number if sensor.model_number in numbers else 0


@followed
class SensorSettings(bpy.types.PropertyGroup):
    label: StringProperty(description="The sensor's name, while the object's is `labelled_as`")
    labelled_as: StringProperty(description="The name that Blender gave the object")
    model_number: IntProperty(name="Model Number")
    model: EnumProperty(
        name="Model",
        description="The model of this sensor",
        items=_model_items,
        get=_model_number,
        set=lambda sensor, number: setattr(sensor, "model_number", number),
        options=set(),
    )
    locked: BoolProperty(
        name="Locked", description="An existing camera: optimize the others around it"
    )
    pan: angle_property("Pan", "Anticlockwise from +X", 0)
    tilt: angle_property("Tilt", "Down from level", 1, min=-90, max=90)
    height: height_property()
    zoom: FloatProperty(
        name="Zoom (°)",
        description="The horizontal angle of a varifocal camera; 0 for its widest",
        min=0,
        max=180,
        step=100,
        precision=1,
    )
    turned: BoolProperty(name="Turned", description="Corridor mode: the picture is on its side")
    in_use: BoolProperty(name="In Use", description="Count what this sensor sees", default=True)


CLASSES = (ViewSettings, Settings, SensorSettings)
_register, _unregister = bpy.utils.register_classes_factory(
    (*models.CLASSES, *zones.CLASSES, *CLASSES)
)


def register() -> None:
    """Give scenes and objects their settings."""
    _register()
    bpy.types.Scene.sensor_deploy = PointerProperty(type=Settings)
    bpy.types.Object.sensor_deploy = PointerProperty(type=SensorSettings)


def unregister() -> None:
    """Take the settings away. Their values stay in the file."""
    del bpy.types.Object.sensor_deploy
    del bpy.types.Scene.sensor_deploy
    _unregister()
