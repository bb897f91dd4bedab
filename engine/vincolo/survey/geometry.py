"""Straight lines in plan. A point is a complex number, x + yj, in metres."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely

# Axes that come this close meet.
MEETING = 0.01
# The faces of an old wall are seldom quite parallel.
PARALLEL = math.sin(math.radians(4))

# From and to, along a line.
Interval = tuple[float, float]


@dataclass(frozen=True)
class Segment:
    start: complex
    end: complex

    @cached_property
    def length(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def direction(self) -> complex:
        return (self.end - self.start) / self.length if self.length else 1 + 0j

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2

    @property
    def ends(self) -> tuple[complex, complex]:
        return self.start, self.end

    @cached_property
    def shape(self) -> shapely.LineString:
        return shapely.LineString([(each.real, each.imag) for each in self.ends])

    def along(self, point: complex) -> float:
        return ((point - self.start) / self.direction).real

    def across(self, point: complex) -> float:
        """The distance from its line, positive on the left."""
        return ((point - self.start) / self.direction).imag

    def at(self, along: float, across: float = 0) -> complex:
        return self.start + complex(along, across) * self.direction

    def part(self, interval: Interval) -> "Segment":
        return Segment(self.at(interval[0]), self.at(interval[1]))

    def span(self, points: Iterable[complex]) -> Interval:
        """Projects the points on its line."""
        places = [self.along(point) for point in points]
        return min(places), max(places)

    def distance(self, point: complex) -> float:
        return abs(point - self.at(min(max(self.along(point), 0), self.length)))

    def sine(self, other: "Segment") -> float:
        """The sine of the angle between the two lines."""
        return abs((other.direction / self.direction).imag)

    def crossing(self, other: "Segment") -> float:
        """Gives how far along it the line of `other` crosses. They must not be parallel."""
        return -other.across(self.start) / (self.direction / other.direction).imag

    def corners(self, width: float, beyond: float = 0) -> list[complex]:
        """Gives the rectangle of which it is the axis, lengthened at both ends by `beyond`."""
        first, last, half = -beyond, self.length + beyond, width / 2
        return [self.at(first, -half), self.at(last, -half), self.at(last, half), self.at(first, half)]

    def body(self, width: float, beyond: float = 0) -> shapely.Polygon:
        return shapely.Polygon([(each.real, each.imag) for each in self.corners(width, beyond)])


def points_of(shape: shapely.Geometry) -> list[complex]:
    return [complex(x, y) for x, y in shapely.get_coordinates(shape)]


def bounds(points: Iterable[complex]) -> tuple[complex, complex]:
    """Gives the lower left and the upper right corner."""
    xs, ys = zip(*((each.real, each.imag) for each in points), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def neighbours(
    shapes: Sequence[shapely.Geometry], among: Sequence[shapely.Geometry], distance: float
) -> Iterable[list[int]]:
    """Gives for each of `shapes` the places in `among` of those that lie within `distance`."""
    tree = shapely.STRtree(among)
    return (sorted(tree.query(shape, "dwithin", distance).tolist()) for shape in shapes)


def clusters(shapes: Sequence[shapely.Geometry], distance: float) -> list[list[int]]:
    """Groups the shapes that are linked by steps of at most `distance`."""
    tree, left, found = shapely.STRtree(shapes), dict.fromkeys(reversed(range(len(shapes)))), []
    while left:
        group = [left.popitem()[0]]
        for member in group:
            near = [each for each in tree.query(shapes[member], "dwithin", distance).tolist() if each in left]
            group += near
            for each in near:
                del left[each]
        found.append(sorted(group))
    return found


def loose_ends(axes: Sequence[Segment]) -> list[tuple[int, complex]]:
    """Gives each end that meets no other axis, with the place of its own."""
    ends = [(own, end) for own, axis in enumerate(axes) for end in axis.ends]
    near = neighbours([shapely.Point(end.real, end.imag) for _, end in ends], [each.shape for each in axes], MEETING)
    return [(own, end) for (own, end), others in zip(ends, near, strict=True) if not set(others) - {own}]


def closed_faces(axes: Sequence[Segment]) -> list[shapely.Polygon]:
    lengthened = [axis.part((-MEETING, axis.length + MEETING)).shape for axis in axes]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lengthened)]))
    return [face for face in faces if face.area > 100 * MEETING**2]


def turn(degrees: float) -> complex:
    """Gives the factor that turns a point anticlockwise about the origin."""
    return cmath.rect(1, math.radians(degrees))


def overlap(one: Interval, other: Interval) -> float:
    """It is negative if they are apart."""
    return min(one[1], other[1]) - max(one[0], other[0])


def merged(intervals: Iterable[Interval], gap: float = 0) -> list[Interval]:
    found: list[Interval] = []
    for low, high in sorted(intervals):
        if found and low <= found[-1][1] + gap:
            found[-1] = (found[-1][0], max(found[-1][1], high))
        else:
            found.append((low, high))
    return found


def without(interval: Interval, others: Iterable[Interval]) -> list[Interval]:
    """Gives what the others leave of `interval`."""
    low, high = interval
    found = []
    for start, stop in merged(others):
        found.append((low, min(start, high)))
        low = max(low, stop)
    return [(start, stop) for start, stop in (*found, (low, high)) if stop - start > 1e-6]


def total(intervals: Iterable[Interval]) -> float:
    return sum(high - low for low, high in intervals)
