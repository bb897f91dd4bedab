"""The plan of a storey."""

import math
from collections.abc import Sequence

from vincolo.messages.message import Message
from vincolo.survey.building import Room, Storey, Wall
from vincolo.survey.drawing_faults import opening_fault, placed_rooms
from vincolo.survey.geometry import MEETING, Segment, loose_ends, points_of, total, turn, without
from vincolo.survey.import_log import figure
from vincolo.survey.sheet import Sheet, fitted

# Pixels for each metre.
_SCALES = (32, 70)
_LEAST_GRID_PIXELS = 45


def plan_sheet(storey: Storey, storeys: Sequence[Storey], language: str) -> Sheet:
    """All the `storeys` share one frame, and the one below shows through."""
    points = [end for each in storeys for wall in each.walls for end in wall.axis.ends]
    points += [room.point for each in storeys for room in each.rooms]
    title, legend = Message("plan_title", storey=storey.name), Message("plan_legend")
    sheet = Sheet(storey.name, title, legend, language, *fitted(points, 1.5, _SCALES))
    rooms = list(placed_rooms(storey))
    for _, face, _ in rooms:
        if face:
            # Going back to the first corner after each ring leaves the holes empty.
            rings = [points_of(ring) for ring in (face.exterior, *face.interiors)]
            sheet.draw("room", *(point for ring in rings for point in (*ring, rings[0][0])))
    _grid(sheet)
    level = next(at for at, each in enumerate(storeys) if each is storey)
    for wall in storeys[level - 1].walls if level else []:
        sheet.draw("below", *wall.axis.ends)
    for wall in storey.walls:
        _body(sheet, wall, storey.walls)
    for wall in storey.walls:
        for opening in wall.openings:
            kind = "wrong_opening" if opening_fault(opening, wall, storey) else "opening"
            place = wall.axis.part((opening.position, opening.position + opening.width))
            sheet.draw(kind, *place.corners(wall.thickness or sheet.metres(8)))
    for wall in storey.walls:
        _axis_and_name(sheet, wall, storey.walls)
    for room, _, fault in rooms:
        _room(sheet, room, fault)
    for own, end in loose_ends([each.axis for each in storey.walls]):
        sheet.draw("loose_end", end)
        name, x, y = storey.walls[own].name, figure(end.real, 3), figure(end.imag, 3)
        sheet.faults.append(Message("drawn_loose_end", name=name, x=x, y=y))
    return sheet


def _grid(sheet: Sheet) -> None:
    low, high = sheet.low, sheet.high
    # A map's coordinates have many digits.
    least = sheet.metres(max(_LEAST_GRID_PIXELS, 9 * len(f"{max(abs(low.real), abs(high.real)):.0f}")))
    power = 10 ** max(math.floor(math.log10(least)), 0)
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least)
    for x in range(math.ceil(low.real / step) * step, math.floor(high.real) + 1, step):
        sheet.draw("grid", complex(x, low.imag), complex(x, high.imag))
        sheet.write("tick_x", str(x), complex(x, low.imag - sheet.metres(12)))
    for y in range(math.ceil(low.imag / step) * step, math.floor(high.imag) + 1, step):
        sheet.draw("grid", complex(low.real, y), complex(high.real, y))
        sheet.write("tick_y", str(y), complex(low.real - sheet.metres(6), y))
    sheet.write("level", "x [m]", complex(high.real + sheet.metres(28), low.imag - sheet.metres(12)))
    sheet.write("tick_y", "y [m]", complex(low.real - sheet.metres(6), high.imag + sheet.metres(14)))


def _body(sheet: Sheet, wall: Wall, walls: Sequence[Wall]) -> None:
    if not wall.thickness:
        return
    sheet.draw("wall", *wall.axis.corners(wall.thickness))
    # Where two walls end together, the notch between their rectangles is filled.
    for other in walls:
        for end in wall.axis.ends:
            if other is not wall and other.thickness and min(abs(end - each) for each in other.axis.ends) <= MEETING:
                sheet.draw("wall", *_corner(end, wall, other))


def _corner(end: complex, one: Wall, other: Wall) -> list[complex]:
    arms = [Segment(end, max(each.axis.ends, key=lambda point: abs(point - end))) for each in (one, other)]
    outwards = -math.copysign(0.5, arms[0].across(arms[1].end))
    offsets = outwards * (one.thickness or 0), -outwards * (other.thickness or 0)
    faces = [Segment(arm.at(0, offset), arm.at(1, offset)) for arm, offset in zip(arms, offsets, strict=True)]
    tip = [faces[0].at(faces[0].crossing(faces[1]))] if arms[0].sine(arms[1]) > 0.4 else []
    return [end, faces[0].start, *tip, faces[1].start]


def _axis_and_name(sheet: Sheet, wall: Wall, walls: Sequence[Wall]) -> None:
    axis = wall.axis
    sheet.draw("axis" if wall.thickness else "bare_axis", *axis.ends)
    half, pixel = (wall.thickness or 0) / 2, sheet.metres(1)
    # The arrow stands clear of the corner, where other walls start too.
    start = min(half + 4 * pixel, axis.length / 4)
    sheet.draw("first_end", axis.at(start, 5 * pixel), axis.at(start + 12 * pixel), axis.at(start, -5 * pixel))
    # The name takes the longest stretch between cross walls.
    crossings = [(axis.crossing(each.axis), each.axis) for each in walls if axis.sine(each.axis) > 0.2]
    bays = without((0, axis.length), [(at, at) for at, other in crossings if other.distance(axis.at(at)) <= MEETING])
    bay = max(bays, key=lambda each: total([each]), default=(0, axis.length))
    # The name goes on the side that is further from the middle of the plan.
    side = 1 if axis.across((sheet.low + sheet.high) / 2) <= 0 else -1
    place = axis.at(sum(bay) / 2, side * (half + 11 * pixel))
    sheet.write("wall_name", f"{wall.name} ({sheet.figure(wall.thickness)})", place, axis.direction)


def _room(sheet: Sheet, room: Room, fault: Message | None) -> None:
    pixel, rise = sheet.metres(1), 0.0
    if room.span is not None:
        arrow = Segment(room.point - 24 * pixel * turn(room.span), room.point + 24 * pixel * turn(room.span))
        barbs = arrow.at(9 * pixel, -5 * pixel), arrow.at(arrow.length - 9 * pixel, 5 * pixel)
        sheet.draw("span", barbs[0], *arrow.ends, barbs[1])
        rise = abs((arrow.end - room.point).imag)
    sheet.draw("wrong_point" if fault else "point", room.point)
    sheet.write("wrong_name" if fault else "room_name", room.name, room.point + 1j * (rise + 15 * pixel))
    if fault:
        sheet.faults.append(fault)
