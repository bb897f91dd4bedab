"""How the axes of walls lie to one another: on one storey, and from one storey to the next.

A point is x + iy. A position runs along a wall from its first end, and the wall's left is that of someone who walks it.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from vincolo.solvers.search import Floats

Points = NDArray[np.complex128]
Indices = NDArray[np.intp]

# The sines of the angles, about 6° and 30°, under which two walls are in line and over which they cross.
IN_LINE, CROSSING = 0.1, 0.5


class Support(NamedTuple):
    """From `start` to `end` of the upper wall, it stands on the lower one, whose axis is `offset` to its left."""

    upper: int
    lower: int
    start: float
    end: float
    offset: float


@dataclass(frozen=True, eq=False)
class Walls:
    first: Points
    second: Points
    thickness: Floats
    level: Indices
    snap: float
    reach: float
    # All points are taken from here, since a survey's own coordinates may have seven digits before the point.
    origin: complex

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Walls":
        first, second = given["x1"] + 1j * given["y1"], given["x2"] + 1j * given["y2"]
        origin, level = complex(first[0]), given["level"].astype(np.intp)
        return cls(first - origin, second - origin, given["thickness"], level, given["snap"], given["reach"], origin)

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def length(self) -> Floats:
        return np.abs(self.second - self.first)

    @cached_property
    def along(self) -> Points:
        return (self.second - self.first) / self.length

    @cached_property
    def lines(self) -> Any:
        return shapely.linestrings(np.stack([coordinates(self.first), coordinates(self.second)], axis=1))

    def at(self, wall: Any, position: Any) -> Any:
        return self.first[wall] + position * self.along[wall]

    def local(self, wall: Any, point: Any) -> Any:
        """Gives a point as its position along a wall, plus i times its distance to the wall's left."""
        return (point - self.first[wall]) * self.along[wall].conj()

    def distance(self, wall: Any, point: Any) -> Any:
        local = self.local(wall, point)
        return abs(local - local.real.clip(0, self.length[wall]))

    def turn(self, wall: Any, other: Any) -> Any:
        """Gives the cosine plus i times the sine of the angle from one wall to another."""
        return self.along[other] * self.along[wall].conj()

    def carried_over(self, wall: int, start: float, end: float, other: int) -> tuple[float, float]:
        """Gives a stretch of one wall as positions along another, in rising order."""
        one, two = (float(self.local(other, self.at(wall, each)).real) for each in (start, end))
        return min(one, two), max(one, two)

    def short(self, wall: int) -> float:
        return max(float(self.thickness[wall]), self.reach)

    def neighbours(self, levels_down: int) -> tuple[Indices, Indices]:
        """Pairs each wall with those that come near it in plan, so many storeys below it."""
        wall, other = self._near
        kept = (self.level[wall] - self.level[other] == levels_down) & (wall != other)
        return wall[kept], other[kept]

    @cached_property
    def _near(self) -> tuple[Indices, Indices]:
        distance = self.thickness.max() + self.reach
        wall, other = shapely.STRtree(self.lines).query(self.lines, predicate="dwithin", distance=distance)
        order = np.lexsort([other, wall])
        return wall[order], other[order]

    @cached_property
    def touching(self) -> tuple[Indices, Indices]:
        wall, other = self.neighbours(0)
        kept = shapely.distance(self.lines[wall], self.lines[other]) <= self.snap
        return wall[kept], other[kept]

    @cached_property
    def loose(self) -> NDArray[np.bool_]:
        """For each of the two ends, marks the walls in which it touches no other."""
        wall, other = self.touching
        ends = np.ones((2, len(self)), bool)
        for loose, points in zip(ends, (self.first, self.second), strict=True):
            loose[wall[self.distance(other, points[wall]) <= self.snap]] = False
        return ends

    def side_by_side(self, wall: Indices, other: Indices) -> tuple[Floats, Floats, Floats]:
        """Gives the stretch of each wall that the other runs beside, and how far to its left that one is at most."""
        one, two = self.local(wall, self.first[other]), self.local(wall, self.second[other])
        in_line = abs(self.turn(wall, other).imag) < IN_LINE
        start = np.minimum(one.real, two.real).clip(0, self.length[wall])
        end = np.where(in_line, np.maximum(one.real, two.real).clip(0, self.length[wall]), start)
        slope = (two.imag - one.imag) / np.where(in_line, two.real - one.real, 1)
        at_start, at_end = (one.imag + slope * (each - one.real) for each in (start, end))
        return start, end, np.where(abs(at_start) > abs(at_end), at_start, at_end)

    @cached_property
    def supports(self) -> list[Support]:
        """A wall stands on another if the axis of either lies within the thickness of the other."""
        upper, lower = self.neighbours(1)
        start, end, offset = self.side_by_side(upper, lower)
        within = abs(offset) <= np.maximum(self.thickness[upper], self.thickness[lower]) / 2 + self.snap
        columns = (each[within & (end - start > self.snap)].tolist() for each in (upper, lower, start, end, offset))
        return [Support(*each) for each in zip(*columns, strict=True)]

    @cached_property
    def under(self) -> dict[int, list[Support]]:
        found = defaultdict(list)
        for support in self.supports:
            found[support.upper].append(support)
        return found

    @cached_property
    def above(self) -> dict[int, list[Support]]:
        """A wall that only grazes the end of a lower one does not count as standing above it."""
        found = defaultdict(list)
        for each in self.supports:
            if each.end - each.start > min(self.short(each.lower), self.length[[each.upper, each.lower]].min() / 2):
                found[each.lower].append(each)
        return found

    def crossing(self, wall: Any, point: Any, direction: Any) -> Any:
        """Gives the position at which a line meets a wall's axis."""
        local, heading = self.local(wall, point), direction * self.along[wall].conj()
        return (local.real - local.imag * heading.real / heading.imag).clip(0, self.length[wall])


def coordinates(points: Any) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def uncovered(start: float, end: float, stretches: list[tuple[float, float]]) -> float:
    """Gives the longest run between `start` and `end` that lies in none of the stretches."""
    longest, reached = 0.0, start
    for low, high in sorted(stretches):
        longest, reached = max(longest, min(low, end) - reached), max(reached, high)
    return max(longest, end - reached)


def plan_walls(**given: Any) -> dict[str, Any]:
    """Gives each wall's faults, and its junctions with the walls that cross it."""
    walls = Walls.of(given)
    every = range(len(walls))
    bare = [uncovered(0, walls.length[each], [(it.start, it.end) for it in walls.under[each]]) for each in every]
    return {
        "walls": len(walls),
        **_gaps(walls),
        "overlaps": _overlaps(walls),
        "unsupported": np.where(walls.level > 1, bare, 0),
        "walls_above": [len(walls.above[each]) for each in every],
        "offset_above": [max((abs(it.offset) for it in walls.above[each]), default=0) for each in every],
        **_junctions(walls),
    }


def _gaps(walls: Walls) -> dict[str, Floats]:
    """A gap is a loose end that comes within `reach` of the face of a wall which it does not meet."""
    wall, other = walls.neighbours(0)
    apart = shapely.distance(walls.lines[wall], walls.lines[other]) > walls.snap
    # Walls that overlap are told so, since closing the gap between their axes would not mend them.
    apart &= ~_clash(walls, wall, other)
    gap, gap_to = np.full(len(walls), np.inf), np.full(len(walls), np.nan)
    for loose, points in zip(walls.loose, (walls.first, walls.second), strict=True):
        distance = walls.distance(other, points[wall])
        for pair in np.flatnonzero(apart & loose[wall] & (distance <= walls.thickness[other] / 2 + walls.reach)):
            if distance[pair] < gap[wall[pair]]:
                gap[wall[pair]], gap_to[wall[pair]] = distance[pair], other[pair] + 1
    return {"gap": gap, "gap_to": gap_to}


def _clash(walls: Walls, wall: Indices, other: Indices) -> NDArray[np.bool_]:
    start, end, offset = walls.side_by_side(wall, other)
    depth = (walls.thickness[wall] + walls.thickness[other]) / 2 - abs(offset)
    return (end - start > 2 * walls.snap) & (depth > 2 * walls.snap)


def _overlaps(walls: Walls) -> Floats:
    """Names, for each wall, an earlier one that takes up some of the same masonry."""
    wall, other = walls.neighbours(0)
    clash = (other < wall) & _clash(walls, wall, other)
    found = np.full(len(walls), np.nan)
    found[wall[clash]] = other[clash] + 1
    return found


def _junctions(walls: Walls) -> dict[str, Any]:
    wall, other = walls.touching
    crosses = abs(walls.turn(wall, other).imag) >= CROSSING - 1e-9
    wall, other = wall[crosses], other[crosses]
    position = walls.crossing(wall, walls.first[other], walls.along[other])
    order = np.lexsort([position, wall])
    wall, other = wall[order], other[order]
    ends = np.array([walls.local(wall, points[other]).imag for points in (walls.first, walls.second)])
    position = position[order]
    return {
        "junction_count": np.bincount(wall, minlength=len(walls)),
        "junction_wall": other + 1,
        "junction_position": position,
        "junction_share": _shares(walls, wall, other, walls.at(wall, position)),
        "junction_left": ends.max(axis=0).clip(0),
        "junction_right": (-ends).max(axis=0).clip(0),
    }


def _shares(walls: Walls, wall: Indices, other: Indices, point: Points) -> Floats:
    """Walls in line that meet at one cross wall have equal shares of it."""
    spots = shapely.points(coordinates(point))
    one, two = shapely.STRtree(spots).query(spots, predicate="dwithin", distance=2 * walls.snap)
    alike = (other[one] == other[two]) & (abs(walls.turn(wall[one], wall[two]).imag) < CROSSING)
    return 1 / np.bincount(one[alike], minlength=len(wall))
