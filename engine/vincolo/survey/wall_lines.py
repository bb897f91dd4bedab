"""Gathers the pieces of axis that lie on one line and have one thickness."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely

from vincolo.survey.geometry import PARALLEL, Interval, Segment, merged, neighbours, points_of, total, without
from vincolo.survey.import_log import Source

# Pieces further apart than this are not taken for one wall.
_WIDEST_OPENING = 6.0
# How far pieces may be out of line, if they come from faces and if they were drawn as axes.
_OFF_LINE = {True: 0.04, False: 0.015}
_SAME_THICKNESS = 0.04
# An axis whose thickness is not known is sought as if it had this one.
_USUAL_THICKNESS = 0.5


@dataclass(frozen=True, eq=False)
class Piece:
    source: Source
    axis: Segment
    thickness: float | None
    # Whether it comes from two faces.
    paired: bool = False


@dataclass(frozen=True, eq=False)
class WallLine:
    # The longest comes first.
    pieces: tuple[Piece, ...]

    @cached_property
    def axis(self) -> Segment:
        """The line that fits the pieces best, from the first to the last."""
        axes, first = [each.axis for each in self.pieces], self.pieces[0].axis
        centre = sum(each.middle * each.length for each in axes) / sum(each.length for each in axes)
        # The square of a complex number has twice its angle, so opposite directions add up.
        spread = sum(each.length * ((each.middle - centre) ** 2 + (each.end - each.start) ** 2 / 12) for each in axes)
        line = Segment(centre, centre + (cmath.sqrt(spread / abs(spread)) if spread else first.direction))
        return line.part(line.span(end for each in axes for end in each.ends))

    @cached_property
    def solid(self) -> list[Interval]:
        return merged(self.axis.span(each.axis.ends) for each in self.pieces)

    @cached_property
    def thickness(self) -> float | None:
        """The mean thickness, which keeps the area."""
        if self.pieces[0].thickness is None:
            return None
        area = sum((each.thickness or 0) * each.axis.length for each in self.pieces)
        return area / sum(each.axis.length for each in self.pieces)

    @property
    def breadth(self) -> float:
        return breadth_of(self.thickness)

    @property
    def paired(self) -> bool:
        return self.pieces[0].paired


def breadth_of(thickness: float | None) -> float:
    return thickness or _USUAL_THICKNESS


def wall_lines(pieces: Sequence[Piece]) -> list[WallLine]:
    ordered = sorted(pieces, key=lambda each: -round(each.axis.length, 3))
    shapes = [each.axis.shape for each in ordered]
    strips = [each.axis.body(0.5, _WIDEST_OPENING) for each in ordered]
    near, done, lines = list(neighbours(strips, shapes, 0)), set[int](), []
    for first, piece in enumerate(ordered):
        if first in done:
            continue
        line, group = WallLine((piece,)), [first]
        done.add(first)
        for member in group:
            middle = ordered[member].axis.middle
            for other in sorted(set(near[member]) - done, key=lambda at: ordered[at].axis.distance(middle)):
                if _continues(line, ordered[member], ordered[other]):
                    done.add(other)
                    group.append(other)
                    line = WallLine((*line.pieces, ordered[other]))
        lines.append(line)
    return lines


def _continues(line: WallLine, neighbour: Piece, piece: Piece) -> bool:
    if piece.paired != neighbour.paired or (piece.thickness is None) != (neighbour.thickness is None):
        return False
    alike = abs((piece.thickness or 0) - (neighbour.thickness or 0)) <= (_SAME_THICKNESS if piece.paired else 1e-3)
    in_line = all(abs(line.axis.across(end)) <= _OFF_LINE[piece.paired] for end in piece.axis.ends)
    return alike and in_line and line.axis.sine(piece.axis) < 3 * PARALLEL


def without_jambs(lines: Sequence[WallLine], symbols: Sequence[shapely.Geometry]) -> list[WallLine]:
    """Two jambs are parallel too. But what lies between them is short, and lies across a longer wall."""
    tree = shapely.STRtree(symbols)
    ordered = sorted(lines, key=lambda each: -_built_length(each, tree))
    strips = [each.axis.body(each.breadth + 0.1, _WIDEST_OPENING / 3) for each in ordered]
    near = neighbours([each.axis.shape for each in ordered], strips, 0)
    kept: dict[int, list[Piece]] = {}
    for own, (line, others) in enumerate(zip(ordered, near, strict=True)):
        across = [strips[each] for each in others if each in kept and ordered[each].axis.sine(line.axis) > 0.5]
        pieces = [p for p in line.pieces if not (p.paired and any(each.covers(p.axis.shape) for each in across))]
        if pieces and _is_a_wall(WallLine(tuple(pieces)), tree):
            kept[own] = pieces
    return [each for each in wall_lines([p for pieces in kept.values() for p in pieces]) if _is_a_wall(each, tree)]


def _is_a_wall(line: WallLine, symbols: shapely.STRtree) -> bool:
    return not line.paired or _built_length(line, symbols) > 1.2 * line.breadth


def _built_length(line: WallLine, symbols: shapely.STRtree) -> float:
    """Adds up its pieces, and the gaps between them that the symbol of an opening spans."""
    length = total(line.solid)
    for gap in without((0, line.axis.length), line.solid):
        body = line.axis.part(gap).body(line.breadth + 0.1, 0.02)
        drawn = shapely.intersection(symbols.geometries[symbols.query(body, "intersects")], body)
        spans = [line.axis.span(points) for points in map(points_of, drawn) if points]
        length += total([gap]) if total(without(gap, spans)) < 0.1 * total([gap]) else 0
    return length
