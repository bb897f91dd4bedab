"""Finds the rooms of a plan, and their names among its texts."""

import re
from collections.abc import Sequence

import shapely
from shapely.ops import polylabel

from vincolo.messages.message import Message
from vincolo.survey.building import Room
from vincolo.survey.dxf_entities import Label
from vincolo.survey.dxf_plan import DxfPlan
from vincolo.survey.geometry import closed_faces
from vincolo.survey.import_log import ImportLog, figure
from vincolo.survey.layer_names import as_name

_COURTYARD = re.compile(r"(cortile|corte|chiostro|chiostrina|cavedio|courtyard|court|cloister)(_|$)", re.IGNORECASE)
# A height, a level or an area: "h = 3.20", "+0,15", "18.5 mq".
_MEASURE = re.compile(r"[=±]|\d[.,]\d|\d\s*(mq|m2|m²|cm|m)\b|^[+-]|^h[\s.:]*\d", re.IGNORECASE)


def find_rooms(plan: DxfPlan, log: ImportLog) -> list[Room]:
    """Gives a room for each closed face, but for those whose text calls them a courtyard."""
    faces = closed_faces([each.axis for each in plan.runs])
    faces.sort(key=lambda face: (round(face.centroid.y, 1), round(face.centroid.x, 1)))
    tree, inside = shapely.STRtree(faces), [list[Label]() for _ in faces]
    for label in plan.labels:
        found = tree.query(shapely.Point(label.point.real, label.point.imag), "within")
        if len(found):
            inside[found[0]].append(label)
        elif label.source.layer in plan.layers.roles:
            log.unused(label.source, label.point, Message("dxf_text_in_no_room"))
    rooms, taken = [], set[str]()
    for number, (face, labels) in enumerate(zip(faces, inside, strict=True), 1):
        best = _name_among(labels, plan)
        for label in labels:
            if label is not best and label.source.layer in plan.layers.roles:
                log.unused(label.source, label.point, Message("dxf_text_not_a_name"))
        name = as_name(best.text).lower() if best else f"locale{number}"
        if best and _COURTYARD.match(name):
            log.doubtful(best.source, best.point, Message("dxf_courtyard", area=figure(face.area, 1)))
            continue
        centre = _centre(face)
        rooms.append(Room(_unique(name, taken), complex(centre.x, centre.y)))
    return rooms


def _name_among(labels: Sequence[Label], plan: DxfPlan) -> Label | None:
    """Takes the largest text in words. On a layer of rooms, a number will also do."""
    names = [each for each in labels if as_name(each.text) and not _MEASURE.search(each.text)]
    worded = [each for each in names if re.search(r"[^\W\d_]{3}", each.text)]
    numbered = [each for each in names if each.source.layer in plan.layers.roles]
    return max(worded or numbered, key=lambda each: each.size, default=None)


def _centre(face: shapely.Polygon) -> shapely.Point:
    """The centroid of an L-shaped room may lie near a wall, or outside."""
    convex = face.area > 0.98 * face.convex_hull.area and face.contains(face.centroid)
    return face.centroid if convex else polylabel(face, max(0.05, face.length / 1000))


def _unique(name: str, taken: set[str]) -> str:
    found, count = name, 1
    while found in taken:
        count += 1
        found = f"{name}_{count}"
    taken.add(found)
    return found
