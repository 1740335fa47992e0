"""Where a plan, as it now stands, may be wrong."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..plan_geometry import grow
from ..planes import polygons_of
from .description import GUESS, Plan
from .rooms import Room

_LEAST_GUESS = 0.4
_LEAST_IDLE = 6.0
"""Metres of wall face. Less is a buttress or a porch."""
_SMALLEST_SEALED = 1.5
_WALL_OF_A_DOOR = 8.0
_MOST_PLACES = 3


@dataclass(frozen=True, eq=False)
class Doubt:
    """What is doubtful, the places where, and what to do about it."""

    what: str
    places: np.ndarray
    remedy: str

    def told(self, shift: np.ndarray) -> str:
        """Return it as a warning, in coordinates that are moved by `shift`."""
        order = np.argsort(-shapely.length(self.places), kind="stable")[:_MOST_PLACES]
        points = shapely.get_coordinates(shapely.point_on_surface(self.places[order])) + shift
        where = "; ".join(f"x {x:.1f}, y {y:.1f}" for x, y in points)
        more = len(self.places) - len(order)
        return f"{self.what}, at {where}{f' and {more} more' * bool(more)}. {self.remedy}."


def doubts_about(plan: Plan, rooms: Sequence[Room]) -> list[Doubt]:
    """Return the doubts. Mending the plan takes them away."""
    guesses = [o for o in plan.openings if o.kind == GUESS and o.width > _LEAST_GUESS]
    idle = polygons_of(grow(plan.idle_walls, 0.25, 2))
    idle = idle[shapely.length(shapely.intersection(idle, plan.idle_walls)) > _LEAST_IDLE]
    cut_off = (rooms[number] for number in plan.cut_off)
    sealed = [
        r.plan for r in cut_off if r.is_floor and not r.is_chosen and r.plan.area > _SMALLEST_SEALED
    ]
    guessed, shut_in = sum(g.width for g in guesses), sum(room.area for room in sealed)
    doubts = [
        Doubt(
            f"The outline is open, and was closed by a guess for {guessed:.1f} m",
            np.array([guess.plan for guess in guesses]),
            "Check it, and draw the wall or put in a door",
        ),
        Doubt(
            "Walls have a room on neither side, so the outline may be open and floor missing",
            idle,
            "Draw the missing wall, or erase them",
        ),
        Doubt(
            f"Rooms that no door leads to ({len(sealed)}, {shut_in:.1f} m2) count as floor",
            np.array(sealed),
            "Put in their doors, or click them out",
        ),
        Doubt(
            "Much that is drawn like walls and doors is part of no room",
            _unexplained(plan),
            "Check the scale, the crop and the layers, or draw the walls there",
        ),
    ]
    return [doubt for doubt in doubts if len(doubt.places)]


def _unexplained(plan: Plan) -> np.ndarray:
    shapes = np.array(plan.unexplained, dtype=object)
    shapes = shapes[~shapely.dwithin(plan.footprint, shapes, 0.3)]
    amount = np.where(shapely.area(shapes) > 0, shapely.length(shapes), _WALL_OF_A_DOOR).sum()
    is_much = amount > max(0.15 * plan.walls.length, 2 * _WALL_OF_A_DOOR)
    return grow(shapes, 0.1) if is_much else shapes[:0]
