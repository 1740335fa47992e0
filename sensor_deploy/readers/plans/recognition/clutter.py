"""Walls are long, or continue long ones. Text and furniture that look like wall do neither."""

from dataclasses import replace

import numpy as np
import shapely

from ....arrays import Bools, Floats
from ....building.plan_geometry import grow, segments_of
from ....building.planes import polygonal, polygons_of
from ....building.plans.description import DOOR, Plan, direction_of, length_of
from ....building.topology import connected_labels

LONG = 0.9

_CARRIES_ON = 3.5
"""Metres past its end at which a wall may go on, beyond a door or a window."""
_SQUARE = np.cos(4 * np.radians(11))
_MOST_CORNERS = 12
_LARGEST_FURNITURE = 5.5


def are_long(segments: Floats) -> Bools:
    """Return which segments are long, or part of a long and gentle curve."""
    lengths, ways = length_of(segments), direction_of(segments)
    ends = shapely.points(segments.reshape(-1, 2))
    one, other = shapely.STRtree(ends).query(ends, "dwithin", 0.01)
    onward = np.where(one % 2 == other % 2, -1, 1) * (ways[one // 2] * ways[other // 2]).sum(axis=1)
    gentle = np.arccos(onward.clip(-1, 1)) < np.minimum(lengths[one // 2] / 1.2, 0.4)
    gentle &= lengths[other // 2] > lengths[one // 2] / 3
    curves = connected_labels(len(segments), one[gentle] // 2, other[gentle] // 2)
    return (lengths >= LONG) | (np.bincount(curves, lengths)[curves] > 2.5 * LONG)


def sifted(
    plan: shapely.Geometry,
    long: shapely.Geometry,
    least_span: float,
    doors: np.ndarray,
    *,
    piers: bool = False,
) -> shapely.Geometry:
    """Return the part of `plan` that is `long`, or plain and in line with that or with `doors`.

    With `piers`, so is what stands near and is stouter than any letter.
    """
    parts = polygons_of(plan & grow(long, 0.03, 2))
    wholes = polygons_of(plan)
    owners = shapely.STRtree(wholes).query_nearest(parts, all_matches=False)[1]
    span = np.zeros(len(wholes))
    for owner in np.unique(owners):
        span[owner] = _span(shapely.multipolygons(parts[owners == owner]))
    is_wall = span >= least_span
    for number in np.flatnonzero(is_wall & (span < _LARGEST_FURNITURE)):
        is_wall[number] = _straightness(wholes[number]) > (0.6 if span[number] > 3 else 0.75)
    kept = parts[is_wall[owners]]
    if not len(kept):
        return shapely.multipolygons(kept)
    rest = polygons_of(plan - shapely.multipolygons(kept))
    rest = rest[shapely.area(rest) > 1e-4]
    is_pier = _are_piers(rest) & piers
    fits = np.ones(len(rest), dtype=bool)
    while fits.any():
        fits = _fitting(rest, kept, doors)
        fits[is_pier] |= shapely.dwithin(rest[is_pier], shapely.multipolygons(kept), _CARRIES_ON)
        is_pier = is_pier[~fits]
        kept, rest = np.append(kept, rest[fits]), rest[~fits]
    return grow(shapely.union_all(grow(kept, 0.002, 2)), -0.002, 2)


def _span(shape: shapely.Geometry) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shape))


def _edges(shapes: np.ndarray) -> Floats:
    return segments_of(shapely.get_rings(shapely.simplify(shapes, 0.025)))


def _straightness(shape: shapely.Polygon) -> float:
    """Return the share of an outline that is in straight stretches, less its ends."""
    lengths = length_of(_edges(np.array([shape])))
    return float(lengths[lengths > 0.5].sum() / lengths.sum())


def _are_piers(pieces: np.ndarray) -> Bools:
    areas = shapely.area(pieces)
    is_stout = (areas > 0.05 * shapely.length(pieces)) & (areas > 0.06)
    # An arrow is stout too, but fills half of its box.
    is_boxy = (areas > 0.75 * shapely.area(shapely.oriented_envelope(pieces))) | (areas > 0.3)
    return is_stout & is_boxy & (shapely.get_num_interior_rings(pieces) == 0)


def _fitting(pieces: np.ndarray, walls: np.ndarray, doors: np.ndarray) -> Bools:
    edges = _edges(walls)
    edges = edges[length_of(edges) > 0.45]
    reach = np.minimum(2 * length_of(edges), _CARRIES_ON)[:, None, None]
    rays = edges + reach * np.array([[-1], [1]]) * direction_of(edges)[:, None]
    turns = np.arctan2(*direction_of(edges).T)
    in_line, touching = shapely.STRtree(shapely.linestrings(rays)), shapely.STRtree(walls)
    at_door = shapely.STRtree(doors).query(pieces, "dwithin", 0.15)[0]
    fits = np.zeros(len(pieces), dtype=bool)
    for number, piece in enumerate(pieces):
        guides, joins = (
            in_line.query(piece, "dwithin", 0.06),
            touching.query(piece, "dwithin", 0.01),
        )
        if len(joins) + (number in at_door) > 1 and _span(piece) < 1.2 + (number in at_door):
            fits[number] = True
        elif len(guides) or number in at_door:
            own = _edges(pieces[number : number + 1])
            lengths, own_turns = length_of(own), np.arctan2(*direction_of(own).T)
            beside = turns[guides] if len(guides) else own_turns[[lengths.argmax()]]
            square = (np.cos(4 * (own_turns - beside[:, None])) > _SQUARE) @ lengths
            is_simple = len(own) <= _MOST_CORNERS or lengths.mean() > 0.2
            is_plain = is_simple and square.max() > 0.8 * lengths.sum()
            fits[number] = is_plain and (len(joins) > 0 or piece.area > 0.012)
    return fits


def without_islands(plan: Plan) -> Plan:
    """Drop what stands alone in a room and is crooked, as a car or a plant is."""
    # A gap by an island may have been taken for a doorway; that does not tie it to the walls.
    swings = np.array(plan.swings, dtype=object)
    ties = [
        o.plan for o in plan.openings if o.kind != DOOR or shapely.intersects(o.plan, swings).any()
    ]
    parts = polygons_of(shapely.union_all([plan.walls, *ties]))
    inner = parts[shapely.contains_properly(grow(plan.footprint, -0.15, 2), parts)]
    inner = inner[np.bincount(shapely.STRtree(parts).query(inner, "dwithin", 0.05)[0]) == 1]
    crooked = [part for part in inner if _span(part) < _LARGEST_FURNITURE and _is_crooked(part)]
    junk = grow(shapely.union_all(crooked) if crooked else shapely.Polygon(), 0.01)
    openings = tuple(opening for opening in plan.openings if not junk.intersects(opening.plan))
    return replace(plan, walls=polygonal(plan.walls - junk), openings=openings)


def _is_crooked(shape: shapely.Polygon) -> bool:
    lengths = length_of(_edges(np.array([shape])))
    return len(lengths) > _MOST_CORNERS and lengths.mean() < 0.45
