"""Bring a scene's figures and generated objects up to date, redoing only what has changed."""

from collections.abc import Callable, Sequence

import bpy

from ...blender.coordinates import frame_of
from ...blender.meshes import GENERATED
from ...coverage.problem import Problem
from ...coverage.sensors import Sensor
from ...errors import SensorDeployError
from ...stepping import Work
from ..display import floor, marks, structure, viewport
from ..display.coloured_triangles import Sheet
from ..display.generated import find_sheet, overlay_objects, show_sheet
from ..display.plan_view import view_of
from ..display.scope import Scope, main_storey
from ..sensors import cameras, empties
from ..stored.plans import has_plan
from .cache import session_of
from .current_building import is_read, problem_of, reading_building
from .current_layout import current_sensors, measuring
from .current_plan import current_draft

COVERAGE, CUTAWAY, ROLES = "Coverage", "Cutaway", "Roles"
MARKERS, ZONES, HIGHLIGHT, CELLS = "Sensor Markers", "Zone Outlines", "Highlight", "Voronoi Cells"
"""The kinds of generated mesh."""

Recipes = dict[str, tuple[tuple[object, ...], Callable[[], Work[Sheet]]]]
"""For each kind of mesh on show: all that it depends on, and how to make it."""


def refreshing(scene: bpy.types.Scene) -> Work[None]:
    """Update the session and the overlay. What goes wrong is shown in the panel."""
    session = session_of(scene)
    try:
        yield from _updating(scene)
        session.error = ""
    except SensorDeployError as error:
        session.error, session.evaluation = str(error), None
        yield from _drawing(scene, {})


def previewing(scene: bpy.types.Scene, problem: Problem, sensors: Sequence[Sensor]) -> Work[None]:
    """Show sensors that have no empties yet, as a run goes on."""
    session_of(scene).owners = {}
    yield from _showing(scene, problem, sensors)


def selected_names(scene: bpy.types.Scene) -> frozenset[str]:
    """Return the names of the selected sensors."""
    selected = {obj.name for obj in _layer(scene).objects.selected if obj}
    return frozenset(name for name, owner in session_of(scene).owners.items() if owner in selected)


def _layer(scene: bpy.types.Scene) -> bpy.types.ViewLayer:
    return bpy.context.view_layer if bpy.context.scene == scene else scene.view_layers[0]


def _is_editing(scene: bpy.types.Scene) -> bool:
    return viewport.is_editing(_layer(scene))


def _updating(scene: bpy.types.Scene) -> Work[None]:
    session, view = session_of(scene), scene.sensor_deploy.view
    if view.show == "PLAN":
        if has_plan(scene):
            return (yield from _showing_plan(scene))
        view.show = "ROLES"
    # With nothing on show, the user's modelling must not be slowed by reading it again and again.
    session.stale = scene.sensor_deploy.view.show == "MODEL" and not is_read(scene)
    if session.stale:
        session.evaluation = None
        yield from _drawing(scene, {})
        return
    building = yield from reading_building(scene)
    problem, sensors = problem_of(scene, building, lenient=True), current_sensors(scene)
    session.owners = {name: obj.name for name, obj in empties.named_objects(scene).items()}
    yield from _showing(scene, problem, sensors)
    yield from _equipping(scene, problem, sensors)


def _showing_plan(scene: bpy.types.Scene) -> Work[None]:
    session, draft = session_of(scene), (yield from current_draft(scene))
    part = draft.part_on_show(scene)
    if session.made_from.get("plan view") is not part:
        session.plan_view, session.made_from["plan view"] = view_of(draft.reading, part), part
    session.evaluation = None
    yield from _drawing(scene, {})
    if draft.building:
        yield from reading_building(scene)
    else:
        session.whole = session.building = None
        session.made_from["whole"], session.storeys = None, []


def _showing(scene: bpy.types.Scene, problem: Problem, sensors: Sequence[Sensor]) -> Work[None]:
    session, view = session_of(scene), scene.sensor_deploy.view
    if view.storey_name and view.storey_name not in session.storeys:
        view.storey_name = main_storey(problem.building)
    scope = Scope(problem.building, view.storey_name)
    if session.scope != scope:
        session.scope = scope
    scope, show = session.scope, view.show
    recipes: Recipes = {}
    if show == "ROLES":
        key = (scope, view.ceilings, _is_editing(scene))
        recipes[ROLES] = key, lambda: structure.painting_roles(*key)
    if sensors or show == "COVERAGE":
        yield from measuring(scene, problem, sensors)
    else:
        session.evaluation = None
    if show == "COVERAGE":
        recipes = _coverage_recipes(scene, scope, problem)
    yield from _drawing(scene, recipes)


def _coverage_recipes(scene: bpy.types.Scene, scope: Scope, problem: Problem) -> Recipes:
    session, view = session_of(scene), scene.sensor_deploy.view
    evaluation, colours, selected = session.evaluation, view.colours, selected_names(scene)
    edition = int(view.edition)
    assert evaluation is not None

    def painting() -> Work[Sheet]:
        by_count = colours == "COUNT"
        work = (
            floor.times_seen(evaluation)
            if by_count
            else floor.density_bands(problem, evaluation, edition)
        )
        bands = yield from work
        session.bands = {swatch: problem.share(region) for swatch, region in bands.items()}
        return (yield from floor.painting(scope, bands))

    state = (scope, evaluation)
    recipes: Recipes = {
        COVERAGE: ((*state, colours, edition), painting),
        MARKERS: (state, lambda: marks.marking_sensors(scope, problem, evaluation)),
        ZONES: ((scope, problem), lambda: marks.marking_zones(scope, evaluation)),
    }
    if view.cutaway and not _is_editing(scene):
        recipes[CUTAWAY] = (scope,), lambda: structure.cutting_away(scope)
    else:
        del recipes[MARKERS]  # They would fill the picture of a camera that is looked through.
    if view.cells:
        recipes[CELLS] = state, lambda: marks.drawing_cells(scope, evaluation.sensors)
    if selected:
        recipes[HIGHLIGHT] = (
            (*state, selected),
            lambda: marks.highlighting(scope, evaluation, selected),
        )
    return recipes


def _drawing(scene: bpy.types.Scene, recipes: Recipes) -> Work[None]:
    """Make the generated meshes those of `recipes`, all changing at the same moment."""
    drawn_from, sheets = session_of(scene).drawn_from, {}
    if any(kind in recipes and not find_sheet(scene, kind) for kind in (COVERAGE, ROLES)):
        drawn_from.clear()  # The user has deleted the overlay.
    for kind, (key, make) in recipes.items():
        if drawn_from.get(kind) != key:
            sheets[kind] = yield from make()
    for kind in [obj[GENERATED] for obj in overlay_objects(scene)]:
        if kind not in recipes:
            show_sheet(scene, kind, None)
            drawn_from.pop(kind, None)
    for kind, sheet in sheets.items():
        show_sheet(scene, kind, sheet)
        drawn_from[kind] = recipes[kind][0]
    view = scene.sensor_deploy.view
    # In front, the overlay would hide the faces that are selected in Edit Mode.
    in_front = (view.show == "ROLES" or view.cutaway) and not _is_editing(scene)
    for obj in overlay_objects(scene):
        if obj.show_in_front != in_front:
            obj.show_in_front = in_front


def _equipping(scene: bpy.types.Scene, problem: Problem, sensors: Sequence[Sensor]) -> Work[None]:
    """Size the empties to the building, and keep their cameras true."""
    session, wanted = session_of(scene), scene.sensor_deploy.view.cameras
    existing = {owner.name: cam.name for owner, cam in cameras.cameras_by_owner(scene).items()}
    key = (session.scope, problem, sensors, session.owners, wanted, len(existing))
    if session.scope is None or session.drawn_from.get("equipment") == key:
        return
    size = 1.5 * marks.MARKER_SIZE * session.scope.line_width / frame_of(scene).scale[0]
    for sensor in sensors:
        yield
        owner = scene.objects.get(session.owners.get(sensor.name, ""))
        if owner is None:
            continue
        if owner.sensor_deploy.label and abs(owner.empty_display_size / size - 1) > 1e-3:
            owner.empty_display_size = size
        camera = scene.objects.get(existing.get(owner.name, ""))
        if wanted:
            cameras.fit_camera(scene, camera or cameras.add_camera(scene, owner), problem, sensor)
    if not wanted:
        cameras.remove_cameras(scene)
    session.drawn_from["equipment"] = key
