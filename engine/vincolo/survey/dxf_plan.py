"""Reads the walls, the openings and the texts of one plan, in the drawing's own frame."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from statistics import median

import shapely

from vincolo.files import limits
from vincolo.messages.diagnostic import InputError
from vincolo.messages.message import Message, MessageError
from vincolo.survey.dxf_entities import TEXTS, Entity, Insertion, Label, Stroke, label_of, point_of, strokes_of
from vincolo.survey.dxf_file import DxfFile
from vincolo.survey.face_pairs import pair_faces
from vincolo.survey.geometry import bounds, neighbours
from vincolo.survey.import_log import ImportLog, figure
from vincolo.survey.layer_choice import PlanLayers
from vincolo.survey.opening_marks import Symbol, place_marks
from vincolo.survey.options import OPENING_ROLES, WALL_ROLES, ImportOptions, Role
from vincolo.survey.wall_ends import join_ends
from vincolo.survey.wall_lines import Piece, WallLine, wall_lines, without_jambs
from vincolo.survey.wall_runs import Run, wall_runs

# In metres: the least size of a plan, and the most that its usual line may measure.
_SMALLEST_PLAN, _LONGEST_USUAL_LINE = 2.5, 100.0
# Of the length of a layer's lines, the share that must pair up for them to be faces.
_PAIRED_SHARE = 0.55
_SHORTEST_AXIS = 0.05
# No wall is thicker, so a wider polyline is something else.
_WIDEST_AXIS = 8.0


@dataclass(frozen=True)
class DxfPlan:
    layers: PlanLayers
    runs: list[Run]
    labels: list[Label]


def read_plan(
    file: DxfFile, entities: Sequence[Entity], layers: PlanLayers, options: ImportOptions, log: ImportLog
) -> DxfPlan:
    """Settles in `layers` whether those of the walls hold axes or faces."""
    strokes, symbols, labels = _sorted_out(entities, layers, log)
    _check_size(file, strokes, symbols)
    thinnest, thickest = options.thickness_range
    _check_crowding(file, [each.segment.shape for each in strokes], thickest)
    _check_crowding(file, [each.shape for each in symbols], thickest)
    # A polyline as wide as a wall is its axis, on whatever layer. A thinner one only has a heavy pen.
    wide = [each for each in strokes if each.width >= thinnest - 1e-6]
    thin = [each for each in strokes if each.width < thinnest - 1e-6]
    _tell_faces_from_axes(layers, thin, thickest)
    faces = [each for each in thin if layers.roles[each.source.layer] is Role.FACES]
    axes = [Piece(each.source, each.segment, each.width) for each in wide]
    axes += [Piece(e.source, e.segment, options.thickness) for e in thin if layers.roles[e.source.layer] is Role.AXES]
    pieces = [*_sound(axes, log), *pair_faces(faces, thickest)]
    lines = without_jambs(wall_lines(pieces), [each.shape for each in symbols])
    partitions = [each for each in lines if each.paired and each.breadth < thinnest - 1e-3]
    lines = [each for each in lines if each not in partitions]
    if not lines:
        raise InputError.at(file.origin, "", Message("dxf_no_walls", layers=", ".join(layers.having(*WALL_ROLES))))
    runs = wall_runs(lines, place_marks(symbols, lines, log), log)
    drawn = [replace(each) for each in runs]
    join_ends(runs, log)
    _report_faces(faces, [*drawn, *runs], partitions, log)
    return DxfPlan(layers, runs, labels)


def _sorted_out(
    entities: Sequence[Entity], layers: PlanLayers, log: ImportLog
) -> tuple[list[Stroke], list[Symbol], list[Label]]:
    walls: list[Stroke] = []
    symbols: list[Symbol] = []
    blocks: dict[int, Symbol] = {}
    labels = []
    # Without a layer of rooms, a name may be on any layer that is not another storey's.
    free = set() if layers.having(Role.ROOMS) else set(layers.free)
    for entity in entities:
        block = _opening_block(entity, layers)
        role = layers.roles.get((block or entity).source.layer)
        try:
            if role is Role.ROOMS or (role is None and entity.source.layer in free and entity.source.kind in TEXTS):
                labels.append(label_of(entity))
            elif block and role:
                symbol = blocks.setdefault(id(block), Symbol(block.source, role, [], block))
                symbol.strokes.extend(strokes_of(entity))
            elif role in OPENING_ROLES and role:
                symbols.append(Symbol(entity.source, role, strokes_of(entity)))
            elif role:
                walls += _straight(entity, log)
        except MessageError as error:
            # A block stands or falls as a whole.
            if role and not block:
                log.unused(entity.source, point_of(entity), error.cause)
    for symbol in blocks.values():
        if not symbol.strokes:
            log.unused(symbol.source, None, Message("dxf_not_a_line"))
    return walls, symbols + [each for each in blocks.values() if each.strokes], labels


def _opening_block(entity: Entity, layers: PlanLayers) -> Insertion | None:
    """Gives the block that is the whole opening of which `entity` is a part."""
    return next((each for each in entity.insertions if layers.roles.get(each.source.layer) in OPENING_ROLES), None)


def _straight(entity: Entity, log: ImportLog) -> list[Stroke]:
    strokes = strokes_of(entity)
    curved = [each for each in strokes if each.curved]
    # A curve is named once, and so is each bend of a polyline that also has straight sides.
    for stroke in curved[:1] if len(curved) == len(strokes) else curved:
        log.unused(stroke.source, stroke.segment.start, Message("dxf_curved"))
    return [each for each in strokes if not each.curved]


def _check_size(file: DxfFile, strokes: list[Stroke], symbols: list[Symbol]) -> None:
    """A header often names a unit in which nobody drew."""
    if len(strokes) > limits.DXF_WALL_LINES or sum(len(each.strokes) for each in symbols) > limits.DXF_OPENING_LINES:
        cause = Message("dxf_too_many_lines", walls=limits.DXF_WALL_LINES, openings=limits.DXF_OPENING_LINES)
        raise InputError.at(file.origin, "", cause)
    if not strokes:
        return
    low, high = bounds(end for each in strokes for end in each.segment.ends)
    size = high - low
    if abs(size) < _SMALLEST_PLAN or median(each.segment.length for each in strokes) > _LONGEST_USUAL_LINE:
        cause = Message("dxf_unlikely_size", unit=file.unit, x=figure(size.real, 3), y=figure(size.imag, 3))
        raise InputError.at(file.origin, "", cause)


def _check_crowding(file: DxfFile, shapes: list[shapely.Geometry], distance: float) -> None:
    """Exploded hatching would take hours to pair up."""
    counts = accumulate((len(each) - 1) / 2 for each in neighbours(shapes, shapes, distance))
    if any(each > limits.DXF_NEAR_PAIRS for each in counts):
        raise InputError.at(file.origin, "", Message("dxf_crowded", limit=limits.DXF_NEAR_PAIRS))


def _tell_faces_from_axes(layers: PlanLayers, strokes: list[Stroke], thickest: float) -> None:
    """The layers are judged together, since the outer faces may be on one and the inner faces on another."""
    doubtful = [each for each in strokes if layers.roles[each.source.layer] is Role.WALLS]
    paired = 2 * sum(each.axis.length for each in pair_faces(doubtful, thickest))
    # Lines that were drawn twice count once.
    drawn = shapely.union_all([each.segment.shape for each in doubtful], grid_size=1e-3).length if doubtful else 0
    role = Role.FACES if paired > _PAIRED_SHARE * drawn else Role.AXES
    layers.roles |= dict.fromkeys(layers.having(Role.WALLS), role)


def _sound(axes: list[Piece], log: ImportLog) -> list[Piece]:
    kept = []
    for piece in axes:
        if piece.axis.length < _SHORTEST_AXIS:
            log.unused(piece.source, piece.axis.middle, Message("dxf_no_length"))
        elif (piece.thickness or 0) > _WIDEST_AXIS:
            log.unused(piece.source, piece.axis.middle, Message("dxf_too_wide", width=figure(piece.thickness or 0)))
        else:
            kept.append(piece)
    return kept


def _report_faces(faces: list[Stroke], runs: list[Run], partitions: list[WallLine], log: ImportLog) -> None:
    """Names each line that lies outside the walls. Those inside are faces, jambs and sills."""
    bodies = [run.axis.body(run.breadth + 0.15, run.breadth / 2 + 0.1) for run in runs]
    thin = [each.axis.body(each.breadth + 0.02, each.breadth) for each in partitions]
    shapes = [each.segment.shape for each in faces]
    for face, near, beside in zip(faces, neighbours(shapes, bodies, 0), neighbours(shapes, thin, 0), strict=True):
        outside = face.segment.shape.difference(shapely.union_all([bodies[each] for each in near]))
        # The outer faces of a sharp corner reach a little beyond both walls.
        if outside.length <= min(0.5, face.segment.length / 2):
            continue
        hosts = [partitions[each] for each in beside if thin[each].intersection(outside).length > outside.length / 2]
        cause = Message("dxf_partition", thickness=figure(hosts[0].breadth)) if hosts else Message("dxf_unpaired")
        point = max(shapely.get_parts(outside), key=lambda part: part.length).centroid
        log.unused(face.source, complex(point.x, point.y), cause)
