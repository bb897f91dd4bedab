"""The faces that the walls' axes enclose on each storey, and which of them are rooms."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely

from vincolo.solvers.building.walls import Walls, coordinates

# A face lies over or under a room if they have this share of the smaller one in common.
_IN_COMMON = 0.25
_DRAWN_FROM = (
    "x1",
    "y1",
    "x2",
    "y2",
    "thickness",
    "level",
    "snap",
    "reach",
    "room_x",
    "room_y",
    "room_level",
    "room_covered",
)


class Edge(NamedTuple):
    """A straight part of a face's border, on one wall. The face lies to its left."""

    start: complex
    end: complex
    wall: int


@dataclass(eq=False)
class Face:
    level: int
    polygon: Any
    rings: list[list[Edge]]
    # Whether it is no wider than the masonry around it, as between two walls that stand back to back.
    solid: bool
    rooms: list[int] = field(default_factory=list)
    covered: bool = False

    @property
    def edges(self) -> list[Edge]:
        return [edge for ring in self.rings for edge in ring]


class Plan:
    _last: ClassVar[tuple[object, "Plan"] | None] = None

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Plan":
        """The rooms, the façades and the corners of a building are all read from one plan, so the last is kept."""
        key = [np.asarray(given[name]).tolist() for name in _DRAWN_FROM]
        if (last := cls._last) is None or last[0] != key:
            last = cls._last = key, cls(given)
        return last[1]

    def __init__(self, given: dict[str, Any]) -> None:
        self.walls = walls = Walls.of(given)
        self.points = given["room_x"] + 1j * given["room_y"] - walls.origin
        self.levels = np.unique(walls.level).tolist()
        self._axes = {level: np.flatnonzero(walls.level == level) for level in self.levels}
        self._trees = {level: shapely.STRtree(walls.lines[axes]) for level, axes in self._axes.items()}
        self.faces = [face for level in self.levels for face in self._faces(level)]
        self._tree = shapely.STRtree([face.polygon for face in self.faces])
        self.face_of: dict[int, Face] = {}
        for room, place in self._tree.query(shapely.points(coordinates(self.points)), predicate="within").T.tolist():
            if (face := self.faces[place]).level == given["room_level"][room]:
                self.face_of[room] = face
                face.rooms.append(room)
                face.covered |= bool(given["room_covered"][room])

    def covered_levels(self, face: Face) -> list[int]:
        """Lists the storeys that have a covered room over or under this face."""
        others = (self.faces[place] for place in self._tree.query(face.polygon))
        return [
            each.level
            for each in others
            if each.covered
            and face.polygon.intersection(each.polygon).area > _IN_COMMON * min(face.polygon.area, each.polygon.area)
        ]

    @cached_property
    def indoors(self) -> dict[int, Any]:
        """For each storey, the part of the plan that is not open to the sky."""
        inside = [
            face
            for face in self.faces
            if face.covered or face.solid or max(self.covered_levels(face), default=0) > face.level
        ]
        found = {level: shapely.union_all([it.polygon for it in inside if it.level == level]) for level in self.levels}
        shapely.prepare(list(found.values()))
        return found

    def rings(self, level: int, polygon: Any) -> list[list[Edge]]:
        """Gives the borders of a polygon, with one edge for each run along a wall."""
        found, polygon = [], shapely.geometry.polygon.orient(polygon)
        for ring in (polygon.exterior, *polygon.interiors):
            points = shapely.get_coordinates(ring) @ [1, 1j]
            middles = shapely.points(coordinates((points[:-1] + points[1:]) / 2))
            on = self._axes[level][self._trees[level].nearest(middles)]
            turns = np.flatnonzero(on != np.roll(on, 1))
            pairs = zip(turns, np.roll(turns, -1), strict=True)
            found.append([Edge(points[start], points[end], int(on[start])) for start, end in pairs])
        return found

    def _faces(self, level: int) -> list[Face]:
        network = shapely.union_all([shapely.linestrings(coordinates(np.array(it))) for it in self._snapped(level)])
        faces = []
        for polygon in shapely.get_parts(shapely.polygonize(shapely.get_parts(network))):
            rings = self.rings(level, polygon)
            thinnest = min((self.walls.thickness[edge.wall] for edge in rings[0]), default=np.inf)
            thickest = max((self.walls.thickness[edge.wall] for edge in rings[0]), default=np.inf)
            solid = len(rings[0]) < 3 or polygon.buffer(-(thinnest + thickest) / 4 - self.walls.snap).is_empty
            faces.append(Face(level, polygon, rings, solid))
        return faces

    def _snapped(self, level: int) -> list[list[complex]]:
        """Gives each axis as a line through every end that touches it, so that a junction has no gap at all."""
        walls, axes = self.walls, self._axes[level]
        ends = np.concatenate([walls.first[axes], walls.second[axes]])
        spots = shapely.points(coordinates(ends))
        one, other = shapely.STRtree(spots).query(spots, predicate="dwithin", distance=walls.snap)
        group = np.arange(len(ends))
        while (group[other] < group[one]).any():
            np.minimum.at(group, one, group[other])
        counts = np.bincount(group)[group]
        ends = (np.bincount(group, ends.real)[group] + 1j * np.bincount(group, ends.imag)[group]) / counts
        lines = [[first, second] for first, second in zip(*ends.reshape(2, -1), strict=True)]
        for end, axis in self._trees[level].query(spots, predicate="dwithin", distance=walls.snap).T.tolist():
            if ends[end] not in lines[axis]:
                lines[axis].append(ends[end])
        return [sorted(line, key=lambda it: walls.local(axis, it).real) for axis, line in zip(axes, lines, strict=True)]
