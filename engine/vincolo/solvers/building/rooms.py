"""Each room's area, and the share of it that each wall carries."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from vincolo.solvers.building.faces import Edge, Face, Plan
from vincolo.solvers.building.walls import Walls

# Rounding leaves a wall that runs along the span about this far out of line, in metres.
_ROUNDING = 1e-7


class Border(NamedTuple):
    """A stretch of wall beside a room. Its depths are the area that it carries for each metre, at its two ends."""

    wall: int
    start: float
    end: float
    depth1: float
    depth2: float
    # +1 if the room lies to the wall's left, and -1 if to its right.
    side: int
    # The cosine of the angle between the span and the wall's normal.
    facing: float


def plan_rooms(**given: Any) -> dict[str, Any]:
    plan = Plan.of(given)
    answers: dict[str, list[Any]] = defaultdict(list)
    for room in range(len(plan.points)):
        found, borders = _room(plan, room, given)
        for name, value in found.items():
            answers[name].append(value)
        for border in borders:
            for name, value in border._replace(wall=border.wall + 1)._asdict().items():
                answers[f"border_{name}"].append(value)
    voids = [face for face in plan.faces if not (face.rooms or face.solid)]
    for face in voids:
        for name, value in _void(plan, face).items():
            answers[f"void_{name}"].append(value)
    return {"voids": len(voids), **answers}


def _room(plan: Plan, room: int, given: dict[str, Any]) -> tuple[dict[str, float], list[Border]]:
    found = dict.fromkeys(("twin", "loose_wall", "area", "centre_x", "centre_y", "span", "breadth"), np.nan)
    found |= {"closed": 0, "border_count": 0, "loose_wall": _loose_wall(plan, room, given["room_level"][room])}
    if (face := plan.face_of.get(room)) is None:
        return found, []
    starts, ends = (np.array([getattr(edge, name) for edge in face.edges]) for name in ("start", "end"))
    triangles = (starts.conj() * ends).imag / 2
    centre = plan.walls.origin + (triangles * (starts + ends)).sum() / (3 * triangles.sum())
    found |= {"closed": 1, "area": triangles.sum(), "centre_x": centre.real, "centre_y": centre.imag}
    found["twin"] = np.nan if room == min(face.rooms) else min(face.rooms) + 1
    if not (given["room_covered"][room] and np.isfinite(given["room_span"][room])):
        return found, []
    span = np.exp(1j * given["room_span"][room])
    ways = [_strips(plan.walls, face, each) for each in ((span, 1j * span) if given["room_crossed"][room] else (span,))]
    borders = [border for each, _, _ in ways for border in each if border.facing or len(ways) == 1]
    found |= {"span": max(each[1] for each in ways), "breadth": max(each[2] for each in ways)}
    return found | {"border_count": len(borders)}, borders


def _strips(walls: Walls, face: Face, span: complex) -> tuple[list[Border], float, float]:
    """Gives half of each strip to the wall at either end. Also gives the longest strip, and the room's breadth."""
    # In these coordinates the real part runs along the span.
    edges = [(edge, edge.start / span, edge.end / span) for edge in face.edges]
    cuts = np.sort([start.imag for _, start, _ in edges])
    cuts = cuts[np.diff(cuts, prepend=-np.inf) > _ROUNDING]
    pieces: dict[Edge, list[Border]] = {edge: [] for edge in face.edges}
    longest = 0.0
    for low, high in pairwise(cuts):
        crossed = [
            (edge, start.real + (np.array([low, high]) - start.imag) * (end - start).real / (end - start).imag)
            for edge, start, end in edges
            if min(start.imag, end.imag) < (low + high) / 2 < max(start.imag, end.imag)
        ]
        crossed.sort(key=lambda each: each[1].sum())
        for near, far in zip(crossed[::2], crossed[1::2], strict=True):
            lengths = (far[1] - near[1]).clip(0)
            longest = max(longest, lengths.max())
            for edge, along in (near, far):
                positions = walls.local(edge.wall, (along + 1j * np.array([low, high])) * span).real
                pieces[edge].append(_border(walls, edge, positions, lengths / 2, high - low))
    for edge in (each for each in pieces if not pieces[each]):
        positions = walls.local(edge.wall, np.array([edge.start, edge.end])).real
        pieces[edge].append(_border(walls, edge, positions, np.zeros(2), 0.0))
    borders = [border for each in pieces.values() for border in _joined(sorted(each))]
    return sorted(borders), longest, cuts[-1] - cuts[0]


def _border(walls: Walls, edge: Edge, positions: Any, halves: Any, breadth: float) -> Border:
    order = positions.argsort()
    start, end = positions[order]
    facing = breadth / max(end - start, _ROUNDING)
    side = 1 if ((edge.end - edge.start) / walls.along[edge.wall]).real > 0 else -1
    depth1, depth2 = halves[order] * facing
    return Border(edge.wall, start, end, depth1, depth2, side, facing)


def _joined(borders: list[Border]) -> list[Border]:
    """Makes one of neighbouring stretches whose depths lie on one line."""
    found = borders[:1]
    for border in borders[1:]:
        last = found[-1]
        between = np.interp(last.end, [last.start, border.end], [last.depth1, border.depth2])
        if max(abs(last.depth2 - between), abs(border.depth1 - between)) < _ROUNDING:
            found[-1] = last._replace(end=border.end, depth2=border.depth2)
        else:
            found.append(border)
    return found


def _loose_wall(plan: Plan, room: int, level: float) -> float:
    """Names the wall whose loose end is nearest to the room, which is the likely place of an opening in its border."""
    walls = plan.walls
    distances = abs(np.array([walls.first, walls.second]) - plan.points[room])
    nearest = np.where(walls.loose & (walls.level == level), distances, np.inf).min(axis=0)
    return float(nearest.argmin() + 1) if np.isfinite(nearest.min()) else np.nan


def _void(plan: Plan, face: Face) -> dict[str, float]:
    spot, levels = face.polygon.representative_point(), plan.covered_levels(face)
    return {
        "level": face.level,
        "x": spot.x + plan.walls.origin.real,
        "y": spot.y + plan.walls.origin.imag,
        "area": face.polygon.area,
        "wall": max(face.edges, key=lambda edge: abs(edge.end - edge.start)).wall + 1,
        "under_room": any(level > face.level for level in levels),
        "over_room": any(level < face.level for level in levels),
    }
