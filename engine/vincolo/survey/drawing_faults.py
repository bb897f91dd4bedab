"""What a drawing shows in red. The rules, and not these, decide whether a case can be computed."""

from collections.abc import Iterator

import shapely

from vincolo.messages.message import Message
from vincolo.survey.building import Opening, Room, Storey, Wall
from vincolo.survey.geometry import closed_faces, overlap

_TOLERANCE = 1e-3


def opening_fault(opening: Opening, wall: Wall, storey: Storey) -> Message | None:
    name = opening.name
    if opening.position + opening.width > wall.axis.length + _TOLERANCE:
        return Message("drawn_beyond_wall", name=name, storey=storey.name)
    if storey.height and _heights(opening)[1] > storey.height + (wall.gable or 0) + _TOLERANCE:
        return Message("drawn_above_storey", name=name, storey=storey.name)
    for other in wall.openings:
        across = overlap(*((each.position, each.position + each.width) for each in (opening, other)))
        if other is not opening and min(across, overlap(_heights(opening), _heights(other))) > _TOLERANCE:
            return Message("drawn_overlapping", name=name, other=other.name, storey=storey.name)
    return None


def _heights(opening: Opening) -> tuple[float, float]:
    sill = opening.sill or 0
    return sill, sill + (opening.height or 2 * _TOLERANCE)


def placed_rooms(storey: Storey) -> Iterator[tuple[Room, shapely.Polygon | None, Message | None]]:
    """Gives each room with the face that holds its point, or with its fault."""
    faces = closed_faces([each.axis for each in storey.walls])
    tree, taken = shapely.STRtree(faces), dict[int, Room]()
    for room in storey.rooms:
        found = tree.query(shapely.Point(room.point.real, room.point.imag), "within").tolist()
        if not found:
            yield room, None, Message("drawn_room_not_closed", name=room.name)
        elif (first := taken.setdefault(found[0], room)) is not room:
            yield room, None, Message("drawn_rooms_together", name=room.name, other=first.name)
        else:
            yield room, faces[found[0]], None
