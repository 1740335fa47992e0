"""The rooms that a plan's walls enclose, their names, and which of them are floor."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from ..accounts import OUTDOORS
from ..tagging.names import Hint, hint_of
from .description import DOOR, OUTSIDE, WINDOW, Label, Plan

_OUTDOORS = re.compile(
    r"(?i)\b(balc[oó]n|balkon|terra[csz]|p[aá]tio|courtyard|yard\b|innenhof|lichthof|loggia"
    r"|light ?well|varanda|porch|deck\b|garden\b|void\b|open to (below|sky)"
    r"|балкон|террас)|阳台|天井"
)
_MEASURE = re.compile(r"(?i)[\d.,]+\s*(m2|m²|m\b|mm|cm|sq|sf|ft|['\"x×])\S*|\S*=\S*")  # noqa: RUF001
_THING = re.compile(
    r"(?i)\b(nightstand|drawers?|dresser|mattress|rug|couch|loveseat|tv|island|sink|fridge|stove"
    r"|oven|washer|dryer|machine|heater|basket|box|access|up|dn|down|scale|typ)\b"
)
_LONGEST_NAME = 40


@dataclass(frozen=True, eq=False)
class Room:
    """An enclosed part of a plan."""

    plan: shapely.Polygon
    name: str
    is_floor: bool
    is_chosen: bool
    """Whether the user has put it in or out."""
    has_door: bool
    why_outdoors: str


def rooms_of(plan: Plan) -> list[Room]:
    """Return the rooms, one for each of the plan's faces."""
    windows = plan.faces_at(WINDOW)
    inner_windows = windows[(windows != OUTSIDE).all(axis=1)]
    places = shapely.points(np.reshape([label.position for label in plan.labels], (-1, 2)))
    index, rooms = shapely.STRtree(places), []
    for number, face in enumerate(plan.faces):
        name = _name_among([plan.labels[n] for n in index.query(face, "contains")], face)
        has_door = number in plan.faces_at(DOOR)
        why = ""
        if _OUTDOORS.search(name):
            why = f"{OUTDOORS}, by its name"
        elif any(face.contains(place) for place in plan.balconies):
            why = f"{OUTDOORS}, by the railing round it"
        elif not has_door and (inner_windows == number).sum() >= 2 and len(plan.cut_off) <= 3:
            why = "it has windows onto it and no door, like a light well"
        choices = [wanted for place, wanted in plan.choices if face.contains(place)]
        is_floor = choices[-1] if choices else not why
        rooms.append(Room(face, name, is_floor, bool(choices), has_door, why))
    return rooms


def _name_among(labels: list[Label], face: shapely.Polygon) -> str:
    """Return the largest text that is a name, and no measure, note or piece of furniture."""
    names = []
    for label in labels:
        text = " ".join(_MEASURE.sub(" ", label.text).split()).strip(" ,;:-()")
        is_word = re.search(r"[^\W\d_]{2}|^\w?\d{2,4}\w?$", text)
        is_thing = hint_of(text) not in (Hint.NONE, Hint.STAIR) or _THING.search(text)
        if is_word and not is_thing and len(text) <= _LONGEST_NAME:
            off_centre = face.centroid.distance(shapely.Point(label.position))
            names.append((not text.isdigit(), float(f"{label.height:.2g}"), -off_centre, text))
    return max(names)[-1] if names else ""
