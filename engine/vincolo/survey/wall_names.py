"""Names the walls X1, X2... and Y1, Y2..., alike on every storey where they stand over one another."""

from collections.abc import Sequence
from dataclasses import replace

from vincolo.survey.building import Wall
from vincolo.survey.geometry import PARALLEL, Segment, neighbours, overlap
from vincolo.survey.wall_lines import breadth_of


def runs_along_x(axis: Segment) -> bool:
    return abs(axis.direction.real) >= abs(axis.direction.imag) - 1e-6


def oriented(axis: Segment) -> Segment:
    """Makes the first end the western one, or the southern one of a wall that runs along Y."""
    forwards = axis.direction.real if runs_along_x(axis) else axis.direction.imag
    return axis if forwards > 0 else Segment(axis.end, axis.start)


def name_walls(storeys: Sequence[Sequence[Wall]]) -> list[list[Wall]]:
    """The storeys come from the ground up. Numbers rise from south to north, and from west to east."""
    # Each stack holds one wall of each storey that it reaches.
    stacks: list[dict[int, Wall]] = []
    for level, walls in enumerate(storeys):
        tops = [stack[max(stack)] for stack in stacks]
        near = neighbours([each.axis.shape for each in walls], [each.axis.shape for each in tops], 1.0)
        shares = [(_shared(walls[own], tops[top]), own, top) for own, others in enumerate(near) for top in others]
        placed = set()
        for share, own, top in sorted(shares, reverse=True):
            if share > 0 and own not in placed and level not in stacks[top]:
                stacks[top][level] = walls[own]
                placed.add(own)
        stacks += [{level: wall} for own, wall in enumerate(walls) if own not in placed]
    named: list[list[Wall]] = [[] for _ in storeys]
    counts = {"X": 0, "Y": 0}
    for stack in sorted(stacks, key=lambda each: _place(each[min(each)].axis)):
        letter = _place(stack[min(stack)].axis)[0]
        counts[letter] += 1
        for level, wall in stack.items():
            named[level].append(replace(wall, name=f"{letter}{counts[letter]}"))
    return named


def _place(axis: Segment) -> tuple[str, float, float]:
    x, y = round(axis.middle.real, 1), round(axis.middle.imag, 1)
    return ("X", y, x) if runs_along_x(axis) else ("Y", x, y)


def _shared(upper: Wall, lower: Wall) -> float:
    """Gives the length over which one stands on the other, if that is most of the shorter one."""
    length = overlap(lower.axis.span(upper.axis.ends), (0, lower.axis.length))
    shorter, longer = sorted((upper.axis, lower.axis), key=lambda each: each.length)
    aside = abs(longer.across(shorter.middle)) > max(breadth_of(upper.thickness), breadth_of(lower.thickness)) / 2
    return 0 if aside or lower.axis.sine(upper.axis) > PARALLEL or length < shorter.length / 2 else length
