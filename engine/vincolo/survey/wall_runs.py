"""Joins the pieces of a line into walls, across their openings and junctions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from vincolo.messages.message import Message
from vincolo.survey.geometry import PARALLEL, Interval, Segment, merged, neighbours, overlap, total, without
from vincolo.survey.import_log import ImportLog, Source, figure
from vincolo.survey.opening_marks import NARROWEST, Mark
from vincolo.survey.options import Role
from vincolo.survey.wall_lines import WallLine, breadth_of

# Walls at a smaller angle than this continue each other, and do not cross.
CROSSING = math.sin(math.radians(10))
# How far a line may stop short of where it should end.
SLACK = 0.1
# A wider gap between faces is an opening only if the drawing marks it.
_WIDEST_UNMARKED = 3.0


@dataclass(frozen=True)
class Void:
    source: Source
    # None if only a gap in the faces shows it.
    role: Role | None
    segment: Segment


@dataclass(eq=False)
class Run:
    """A wall that has no name yet, and whose ends may still move."""

    source: Source
    axis: Segment
    thickness: float | None
    paired: bool
    voids: list[Void]

    @property
    def breadth(self) -> float:
        return breadth_of(self.thickness)


def junction(own: WallLine | Run, other: WallLine | Run) -> float:
    """Gives how far from the crossing of their axes the faces of `own` end against `other`."""
    sine = own.axis.sine(other.axis)
    reach = (other.breadth + own.breadth * math.sqrt(max(1 - sine**2, 0))) / 2 / sine
    return min(reach, 2 * max(own.breadth, other.breadth))


def wall_runs(lines: Sequence[WallLine], marks: Mapping[WallLine, list[Mark]], log: ImportLog) -> list[Run]:
    shapes, runs = [each.axis.shape for each in lines], []
    reach = _WIDEST_UNMARKED + 2 * max((each.breadth for each in lines), default=0)
    for line, near in zip(lines, neighbours(shapes, shapes, reach), strict=True):
        others = [lines[each] for each in near if lines[each] is not line]
        filled = [interval for other in others for interval in _filled_by(line, other, marks.get(other, []))]
        runs += _runs(line, marks.get(line, []), filled if line.paired else [])
    return _without_doubles(runs, log)


def _filled_by(line: WallLine, other: WallLine, marks: list[Mark]) -> list[Interval]:
    """Gives where another wall fills the line: one that crosses it, or a thicker stretch such as a pilaster."""
    if line.axis.sine(other.axis) >= CROSSING:
        there, here = other.axis.crossing(line.axis), line.axis.crossing(other.axis)
        reach, half = junction(other, line) + SLACK, junction(line, other)
        extents = [*other.solid, *(each.interval for each in marks)]
        return [(here - half, here + half)] if any(overlap(each, (there, there)) > -reach for each in extents) else []
    spare = (other.breadth - line.breadth) / 2 + 0.02
    around = [each.axis for each in other.pieces if abs(line.axis.across(each.axis.middle)) <= spare]
    return [line.axis.span(each.ends) for each in around if each.length <= _WIDEST_UNMARKED]


def _runs(line: WallLine, marks: list[Mark], filled: list[Interval]) -> list[Run]:
    marked = merged(each.interval for each in marks)
    covered, gaps = list(line.solid), []
    for (_, low), (high, _) in pairwise(line.solid):
        empty = [each for each in without((low, high), filled) if total([each]) >= NARROWEST]
        if _is_bridged((low, high), empty, marked, line.paired):
            covered.append((low, high))
            gaps += empty if line.paired else []
    # An opening beside a corner lies beyond the last piece.
    for low, high in marked:
        _, start, stop = max((overlap((low, high), each), *each) for each in line.solid)
        covered.append((min(low, stop), max(high, start)))
    openings = merged(gaps + [each for each in marked if not _is_a_gap(each, gaps)])
    runs = []
    for extent in merged(covered, 1e-3):
        pieces = [each for each in line.pieces if overlap(line.axis.span(each.axis.ends), extent) > 0]
        voids = [_void(line, each, marks, pieces[0].source) for each in openings if overlap(each, extent) > 0]
        thickness = WallLine(tuple(pieces)).thickness
        runs.append(Run(pieces[0].source, line.axis.part(extent), thickness, line.paired, voids))
    return runs


def _is_bridged(gap: Interval, empty: list[Interval], marked: list[Interval], paired: bool) -> bool:
    unmarked = [part for each in empty for part in without(each, marked) if total([part]) >= NARROWEST]
    if not paired:
        # Whoever drew the axes left the gap on purpose, unless it is an opening or a slip of the hand.
        return total([gap]) <= SLACK or (not unmarked and any(overlap(gap, each) > 0 for each in marked))
    # A gap from one cross wall to the next is a corridor or a room, and not a door.
    between_walls = [each for each in unmarked if each in empty and gap[0] + SLACK < each[0] < each[1] < gap[1] - SLACK]
    return not between_walls and total(unmarked) <= _WIDEST_UNMARKED


def _is_a_gap(mark: Interval, gaps: list[Interval]) -> bool:
    """The gap in the faces is the true width. A symbol may add a sill or a frame to it."""
    return any(overlap(mark, gap) > 0 and total(without(mark, [gap])) <= NARROWEST for gap in gaps)


def _void(line: WallLine, interval: Interval, marks: list[Mark], wall: Source) -> Void:
    own = [each for each in marks if overlap(each.interval, interval) > 0]
    roles = {each.role for each in own} - {Role.OPENINGS}
    role = None if not own else roles.pop() if len(roles) == 1 else Role.OPENINGS
    return Void(own[0].source if own else wall, role, line.axis.part(interval))


def _without_doubles(runs: list[Run], log: ImportLog) -> list[Run]:
    """Leaves out a wall that lies within a longer one, as a niche or a pilaster does."""
    runs = sorted(runs, key=lambda each: -each.axis.length)
    bodies, dropped = [each.axis.body(each.breadth if each.thickness else 0.1) for each in runs], set[int]()
    for own, near in enumerate(neighbours(bodies, bodies, 0)):
        run = runs[own]
        for host in (runs[each] for each in near if each < own and each not in dropped):
            inside = overlap(host.axis.span(run.axis.ends), (0, host.axis.length)) > 0.8 * run.axis.length
            sunk = abs(host.axis.across(run.axis.middle)) < max(host.breadth, run.breadth) / 2
            if inside and sunk and host.axis.sine(run.axis) < PARALLEL:
                dropped.add(own)
                host.voids += run.voids if not run.paired else [each for each in run.voids if each.role]
                log.unused(run.source, run.axis.middle, Message("dxf_within_a_wall", length=figure(run.axis.length)))
                break
    return [run for own, run in enumerate(runs) if own not in dropped]
