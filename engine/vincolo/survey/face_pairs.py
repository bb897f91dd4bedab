"""Pairs the faces of walls into pieces of axis, each with its thickness."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from vincolo.survey.dxf_entities import Stroke
from vincolo.survey.geometry import PARALLEL, Interval, Segment, neighbours, total, without
from vincolo.survey.wall_lines import Piece

# Lines closer than this are one line drawn twice.
_SAME_LINE = 0.005
# Lines closer than this are plaster or glass, and not two faces.
_FINISH = 0.05
_SHORTEST = 0.05


@dataclass(frozen=True)
class _Pair:
    faces: tuple[int, int]
    # Where they face each other, along the first.
    interval: Interval
    thickness: float


def pair_faces(strokes: Sequence[Stroke], thickest: float) -> list[Piece]:
    """Each stretch of a face is used once, so the two sides of a corridor do not become a wall."""
    faces = _without_repeats(strokes)
    segments = [each.segment for each in faces]
    shapes = [each.shape for each in segments]
    pairs: list[_Pair] = []
    # For each face and side, where it sees another.
    seen: list[dict[bool, list[Interval]]] = []
    for own, near in enumerate(neighbours(shapes, shapes, thickest + _SAME_LINE)):
        seen.append({True: [], False: []})
        for opposite, interval, distance in _facing(segments, own, near):
            for part in without(interval, seen[own][distance > 0]):
                if own < opposite and _FINISH <= abs(distance) <= thickest + _SAME_LINE:
                    pairs.append(_Pair((own, opposite), part, abs(distance)))
            seen[own][distance > 0].append(interval)

    def rivals(pair: _Pair) -> int:
        """Counts the faces that could also pair on their other side. The outer face of a building cannot."""
        count, stretch = 0, segments[pair.faces[0]].part(pair.interval)
        for own, other in (pair.faces, pair.faces[::-1]):
            face = segments[own]
            behind = seen[own][face.across(segments[other].middle) < 0]
            count += total(without(face.span(stretch.ends), behind)) < stretch.length / 2
        return count

    used: list[list[Interval]] = [[] for _ in faces]
    pieces = []
    for pair in sorted(pairs, key=lambda pair: (rivals(pair), round(pair.thickness, 3))):
        one, other = (segments[each] for each in pair.faces)
        taken = [one.span(other.part(each).ends) for each in used[pair.faces[1]]]
        free = without(pair.interval, used[pair.faces[0]] + taken)
        if total(free) < total([pair.interval]) / 2:
            continue
        for part in [each for each in free if total([each]) >= _SHORTEST]:
            near_side = one.part(part)
            far_side = [other.at(other.along(end)) for end in near_side.ends]
            used[pair.faces[0]].append(part)
            used[pair.faces[1]].append(other.span(far_side))
            axis = Segment((near_side.start + far_side[0]) / 2, (near_side.end + far_side[1]) / 2)
            pieces.append(Piece(faces[pair.faces[0]].source, axis, abs(other.across(near_side.middle)), paired=True))
    return pieces


def _facing(segments: Sequence[Segment], own: int, near: list[int]) -> list[tuple[int, Interval, float]]:
    """Gives the parallel faces that lie opposite one, the nearest first, with where and on which side they lie."""
    face, found = segments[own], []
    for other in near:
        if other == own or face.sine(segments[other]) > PARALLEL:
            continue
        low, high = face.span(segments[other].ends)
        interval = (max(low, 0), min(high, face.length))
        if total([interval]) >= _SHORTEST:
            opposite = segments[other].at(segments[other].along(face.part(interval).middle))
            found.append((other, interval, face.across(opposite)))
    return sorted(found, key=lambda each: abs(each[2]))


def _without_repeats(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Makes one face of the lines that continue or cover one another."""
    ordered = sorted(strokes, key=lambda each: -each.segment.length)
    shapes = [each.segment.shape for each in ordered]
    near, done, faces = list(neighbours(shapes, shapes, _SAME_LINE)), set[int](), []
    for first, stroke in enumerate(ordered):
        if first in done:
            continue
        line, group = stroke.segment, [first]
        done.add(first)
        for member in group:
            for other in near[member]:
                if other not in done and all(abs(line.across(end)) < _SAME_LINE for end in ordered[other].segment.ends):
                    done.add(other)
                    group.append(other)
        whole = line.span(end for member in group for end in ordered[member].segment.ends)
        faces.append(replace(stroke, segment=line.part(whole)))
    return faces
