"""Lengthens or shortens walls until they meet axis to axis."""

from collections.abc import Sequence

from vincolo.messages.message import Message
from vincolo.survey.geometry import MEETING, Segment, loose_ends, neighbours
from vincolo.survey.import_log import ImportLog, figure
from vincolo.survey.wall_runs import CROSSING, SLACK, Run, junction

_ENDS = (0, 1)


def join_ends(runs: Sequence[Run], log: ImportLog) -> None:
    shapes = [each.axis.shape for each in runs]
    reach = 4 * max((each.breadth for each in runs), default=0) + 2 * SLACK
    near = {
        run: [runs[each] for each in others if runs[each] is not run]
        for run, others in zip(runs, neighbours(shapes, shapes, reach), strict=True)
    }
    # An axis that was drawn to meet another stays as it is.
    loose = {(runs[own], end) for own, end in loose_ends([each.axis for each in runs])}
    free = dict.fromkeys(
        (run, end) for run in runs for end in _ENDS if run.paired or (run, run.axis.ends[end]) in loose
    )
    for run, end in sorted(free, key=lambda each: each[0].axis.length):
        if _crossing(run, end, near[run], free) is None and (target := _continuation(run, end, near[run])) is not None:
            _move(run, end, target, log, noted=True)
    # Sliding an end along its own line moves no other wall's crossing, so all are found first.
    targets = {(run, end): _crossing(run, end, near[run], free) for run, end in free}
    for (run, end), target in targets.items():
        if target is not None:
            _move(run, end, target, log, noted=not run.paired)
    # Where a wall thins at a cross wall, the thin part is in reach only once the cross wall has met the thick part.
    for own, point in loose_ends([each.axis for each in runs]):
        run = runs[own]
        end = int(run.axis.along(point) > run.axis.length / 2)
        if run.paired and (target := _crossing(run, end, near[run], free)) is not None:
            _move(run, end, target, log, noted=False)
            for other in near[run]:
                _lengthen(other, target)
    for own, point in loose_ends([each.axis for each in runs]):
        log.doubtful(runs[own].source, point, Message("dxf_loose_end"))


def _crossing(run: Run, end: int, others: list[Run], free: dict[tuple[Run, int], None]) -> complex | None:
    """Of the walls that cross near this end, takes the farthest, so that the others meet this one on the way."""
    found = []
    for other in others:
        if run.axis.sine(other.axis) < CROSSING:
            continue
        here, there = run.axis.crossing(other.axis), other.axis.crossing(run.axis)
        before, after = (junction(other, run) + SLACK if (other, each) in free else MEETING for each in _ENDS)
        outwards = here - run.axis.length if end else -here
        within = -run.axis.length / 2 < outwards and abs(outwards) <= junction(run, other) + SLACK
        if within and -before <= there <= other.axis.length + after:
            found.append((outwards, here))
    return run.axis.at(max(found)[1]) if found else None


def _continuation(run: Run, end: int, others: list[Run]) -> complex | None:
    """Finds the end of a wall that carries on from this one, with another thickness or a slight bend."""
    point, inner = run.axis.ends[end], run.axis.ends[1 - end]
    found = [
        near
        for other in others
        if run.axis.sine(other.axis) < CROSSING
        for near, far in (other.axis.ends, other.axis.ends[::-1])
        if abs(near - point) <= max(run.breadth, other.breadth) / 2 + SLACK
        and ((far - near) / (point - inner)).real > 0
        and abs(near - inner) > run.axis.length / 2
    ]
    return min(found, key=lambda each: abs(each - point), default=None)


def _lengthen(run: Run, point: complex) -> None:
    """Takes in `point`, if it lies on the wall's line and just beyond an end."""
    along = run.axis.along(point)
    if abs(run.axis.across(point)) < 1e-6 and run.axis.distance(point) < run.breadth:
        run.axis = run.axis.part((min(along, 0), max(along, run.axis.length)))


def _move(run: Run, end: int, target: complex, log: ImportLog, noted: bool) -> None:
    point = run.axis.ends[end]
    if noted and abs(target - point) > MEETING:
        log.doubtful(run.source, point, Message("dxf_end_moved", distance=figure(abs(target - point))))
    run.axis = Segment(run.axis.start, target) if end else Segment(target, run.axis.end)
