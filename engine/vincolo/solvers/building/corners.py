"""The corners at which a building juts into the open air, each followed up through the storeys."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from vincolo.solvers.building.faces import Edge, Plan
from vincolo.solvers.building.walls import CROSSING, Walls


class Corner(NamedTuple):
    """The building lies to the left of both edges."""

    arriving: Edge
    leaving: Edge

    @property
    def turn(self) -> complex:
        turn = (self.leaving.end - self.leaving.start) / (self.arriving.end - self.arriving.start)
        return complex(turn / abs(turn))


def plan_corners(**given: Any) -> dict[str, Any]:
    plan = Plan.of(given)
    walls = plan.walls
    stacks: list[list[Corner]] = []
    below: list[list[Corner]] = []
    for level in plan.levels:
        reached, tips = [], np.array([stack[-1].leaving.start for stack in below], complex)
        for corner in _corners(plan, level):
            near = np.flatnonzero(abs(tips - corner.leaving.start) <= walls.thickness.max())
            stack = next((below[each] for each in near if _stands_on(walls, corner, below[each][-1])), None)
            if stack is None:
                stacks.append(stack := [])
            stack.append(corner)
            reached.append(stack)
        below = reached
    sides = [side for stack in stacks for corner in stack for side in _sides(walls, corner)]
    return {
        "corners": len(stacks),
        "part_count": [len(stack) for stack in stacks],
        "angle": [np.pi - np.angle(corner.turn) for stack in stacks for corner in stack],
        **{f"side_{name}": [side[name] for side in sides] for name in ("wall", "position", "sense", "outer")},
    }


def _corners(plan: Plan, level: int) -> list[Corner]:
    polygons = [each for each in shapely.get_parts(plan.indoors[level]) if not each.is_empty]
    rings = [ring for polygon in polygons for ring in plan.rings(level, polygon)]
    every = (Corner(ring[place - 1], edge) for ring in rings for place, edge in enumerate(ring))
    found = [corner for corner in every if corner.turn.imag >= CROSSING - 1e-9]
    return sorted(found, key=lambda corner: sorted(edge.wall for edge in corner))


def _stands_on(walls: Walls, upper: Corner, lower: Corner) -> bool:
    pairs = list(zip(upper, lower, strict=True))
    close = abs(upper.leaving.start - lower.leaving.start) <= max(walls.thickness[edge.wall] for edge in lower)
    return close and all(any(it.lower == under.wall for it in walls.under[over.wall]) for over, under in pairs)


def _sides(walls: Walls, corner: Corner) -> list[dict[str, float]]:
    """For each wall: where the corner is, which way the wall runs from it, and its open side."""
    found = []
    for edge, away in zip(corner, (-1, 1), strict=True):
        heading = 1 if ((edge.end - edge.start) / walls.along[edge.wall]).real > 0 else -1
        position = walls.local(edge.wall, corner.leaving.start).real
        found.append({"wall": edge.wall + 1, "position": position, "sense": away * heading, "outer": -heading})
    return sorted(found, key=lambda side: side["wall"])
