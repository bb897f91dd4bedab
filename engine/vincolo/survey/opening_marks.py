"""The symbols on the layers of openings, and the wall on which each lies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely

from vincolo.messages.message import Message
from vincolo.survey.dxf_entities import Insertion, Stroke
from vincolo.survey.geometry import PARALLEL, Interval, clusters, neighbours, overlap, points_of, total, without
from vincolo.survey.import_log import ImportLog, Source
from vincolo.survey.layer_names import roles_named
from vincolo.survey.options import Role
from vincolo.survey.wall_lines import WallLine

NARROWEST = 0.3
# A symbol may lie this far outside the wall's faces.
_MARGIN = 0.05
# A symbol may lie this far beyond the last piece of a wall, as it does beside a corner.
_BEYOND = 0.3


@dataclass(frozen=True)
class Symbol:
    """One entity, or one whole block."""

    source: Source
    role: Role
    strokes: list[Stroke]
    insertion: Insertion | None = None

    @cached_property
    def shape(self) -> shapely.MultiLineString:
        return shapely.MultiLineString([each.segment.shape for each in self.strokes])

    @property
    def corners(self) -> shapely.MultiPoint:
        """The ends of its lines and curves."""
        points = [self.strokes[0].segment.start, self.strokes[-1].segment.end]
        points += [end for each in self.strokes if not each.curved for end in each.segment.ends]
        return shapely.MultiPoint([(each.real, each.imag) for each in points])


@dataclass(frozen=True)
class Mark:
    """Where the drawing shows an opening, along a wall's line."""

    source: Source
    role: Role
    interval: Interval


def place_marks(symbols: Sequence[Symbol], lines: Sequence[WallLine], log: ImportLog) -> dict[WallLine, list[Mark]]:
    # A door that is not a block is a leaf and an arc, which share an end and mean something only together.
    loose = [each for each in symbols if each.insertion is None]
    groups = [[loose[at] for at in group] for group in clusters([each.corners for each in loose], 0.02)]
    groups += [[each] for each in symbols if each.insertion]
    shapes = [shapely.GeometryCollection([each.shape for each in group]) for group in groups]
    marks: dict[WallLine, list[Mark]] = defaultdict(list)
    strays = []
    reach = max((each.breadth for each in lines), default=0) + _BEYOND
    for group, near in zip(groups, neighbours(shapes, [each.axis.shape for each in lines], reach), strict=True):
        strays += _place(group, [lines[each] for each in near], marks)
    # A jamb, a sill or a leaf that touches nothing is still part of the opening beside which it lies.
    areas = [line.axis.part(each.interval).body(line.breadth + 0.4, 0.2) for line in marks for each in marks[line]]
    tree = shapely.STRtree(areas)
    for symbol in strays:
        if not len(tree.query(symbol.shape, "covered_by")):
            log.unused(symbol.source, symbol.strokes[0].segment.middle, Message("dxf_opening_on_no_wall"))
    return marks


def _place(group: list[Symbol], lines: list[WallLine], marks: dict[WallLine, list[Mark]]) -> list[Symbol]:
    """Adds the group's mark to the wall that it fits best. Gives the symbols that lie on no wall."""
    first, shape = group[0], shapely.GeometryCollection([each.shape for each in group])
    fits = [(line, interval) for line in lines if (interval := _interval_on(line, shape))]
    if not fits:
        return group
    widest = max(total([interval]) for _, interval in fits)

    def merit(fit: tuple[WallLine, Interval]) -> tuple[bool, bool, bool, float]:
        """An open leaf may lie along the next wall, and be as long as the door is wide."""
        line, interval = fit
        in_a_gap = total(without(interval, line.solid)) > total([interval]) / 2
        wide = total([interval]) > 0.8 * widest
        block = first.insertion.direction if first.insertion else 1j * line.axis.direction
        aligned = abs((block / line.axis.direction).imag) < PARALLEL * abs(block)
        return wide, in_a_gap, aligned, total([interval])

    line, interval = max(fits, key=merit)
    marks[line].append(Mark(first.source, _role(group), interval))
    # Two openings may touch at a corner, so what is far from this wall and runs along another is tried again.
    strip = line.axis.body(line.breadth + 2 * _MARGIN, line.axis.length + total([interval]) + _BEYOND)
    is_door = any(stroke.curved for each in group for stroke in each.strokes)
    rest = [each for each in group if not is_door and not strip.covers(each.shape)]
    others = [each for each in lines if each is not line]
    if rest and any(_interval_on(each, shapely.GeometryCollection([s.shape for s in rest])) for each in others):
        return _place(rest, others, marks)
    return []


def _interval_on(line: WallLine, shape: shapely.Geometry) -> Interval | None:
    strip = line.axis.body(line.breadth + 2 * _MARGIN, shape.length + _BEYOND)
    if not (points := points_of(shape.intersection(strip))):
        return None
    interval = line.axis.span(points)
    near = max(overlap(interval, each) for each in line.solid) > -_BEYOND - line.breadth
    return interval if near and total([interval]) >= NARROWEST else None


def _role(group: list[Symbol]) -> Role:
    """On a layer of openings in general, a block's name may tell a door from a window."""
    roles = {each.role for each in group}
    if roles == {Role.OPENINGS} and group[0].insertion:
        roles = set(roles_named(group[0].insertion.block)) & {Role.DOORS, Role.WINDOWS}
    return roles.pop() if len(roles) == 1 else Role.OPENINGS
