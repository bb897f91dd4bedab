"""From DXF files to the storeys of a building."""

import cmath
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import shapely

from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message, joined
from vincolo.survey.building import Opening, Storey, Wall
from vincolo.survey.dxf_entities import Entity, entities_of
from vincolo.survey.dxf_file import open_dxf
from vincolo.survey.dxf_plan import DxfPlan, read_plan
from vincolo.survey.geometry import MEETING, Segment, bounds, clusters, merged, overlap, turn
from vincolo.survey.import_log import ImportLog, figure
from vincolo.survey.layer_choice import choose_layers, listed
from vincolo.survey.opening_marks import NARROWEST
from vincolo.survey.options import OPENING_ROLES, ImportOptions, Role
from vincolo.survey.room_names import find_rooms
from vincolo.survey.wall_names import name_walls, oriented
from vincolo.survey.wall_runs import Run

# In metres. A plan further than this from the origin is in a map's coordinates.
_FAR = 500.0
# In degrees, between the walls and the axes X and Y.
_ASKEW = 5.0

Frame = Callable[[complex], complex]


def import_dxf(paths: Sequence[Path], options: ImportOptions, log: ImportLog) -> list[Storey]:
    files = {each.origin: each for each in (open_dxf(path, options.units) for path in paths)}
    entities = {origin: entities_of(file) for origin, file in files.items()}
    for origin, file in files.items():
        if not entities[origin]:
            raise InputError.at(origin, "", Message("dxf_no_entities"))
        said = "dxf_unit_given" if options.units else "dxf_unit_read"
        log.choices.append(Message(said, file=origin.file, unit=file.unit))
    layers = {origin: list(dict.fromkeys(each.source.layer for each in found)) for origin, found in entities.items()}
    chosen = choose_layers(layers, options)
    plans = [read_plan(files[each.file], entities[each.file], each, options, log) for each in chosen]
    for plan in plans:
        _describe(plan, log)
    for origin, found in entities.items():
        _list_ignored(origin, found, [plan for plan in plans if plan.layers.file == origin], log)
    frame = _frame(plans, options.rotation, log)
    walls = name_walls([[_wall(run, frame, options, log) for run in plan.runs] for plan in plans])
    storeys = []
    for plan, own in zip(plans, walls, strict=True):
        rooms = [replace(each, point=frame(each.point)) for each in find_rooms(plan, log)]
        if not rooms:
            log.warn(plan.layers.file, Message("dxf_no_rooms", storey=", ".join(plan.layers.storeys)))
        storeys += [Storey(name, options.storeys.get(name), own, rooms) for name in plan.layers.storeys]
    _check_placing(plans, options.rotation, log)
    return storeys


def _describe(plan: DxfPlan, log: ImportLog) -> None:
    layers, (low, high) = plan.layers, bounds(end for run in plan.runs for end in run.axis.ends)
    roles = [Message(f"dxf_role_{role}", layers=listed(layers.having(role))) for role in Role if layers.having(role)]
    size, storey = high - low, ", ".join(layers.storeys)
    log.choices.append(
        Message(
            "dxf_plan",
            storey=storey,
            file=layers.file.file,
            layers=joined(roles, "; "),
            x=figure(size.real),
            y=figure(size.imag),
        )
    )
    if not layers.having(*OPENING_ROLES):
        log.warn(layers.file, Message("dxf_no_opening_layer", storey=storey))


def _list_ignored(file: Origin, entities: Sequence[Entity], plans: Sequence[DxfPlan], log: ImportLog) -> None:
    used = {layer for plan in plans for layer in plan.layers.roles}
    in_openings = {layer for plan in plans for layer in plan.layers.having(*OPENING_ROLES)}
    counts = Counter(
        each.source.layer
        for each in entities
        if each.source.layer not in used and not any(block.source.layer in in_openings for block in each.insertions)
    )
    if counts:
        layers = ", ".join(f"{layer} ({count})" for layer, count in sorted(counts.items()))
        log.choices.append(Message("dxf_ignored_layers", file=file.file, layers=layers))
    if searched := sorted({label.source.layer for plan in plans for label in plan.labels} - used):
        log.choices.append(Message("dxf_texts_searched", file=file.file, layers=listed(searched)))


def _frame(plans: Sequence[DxfPlan], rotation: float, log: ImportLog) -> Frame:
    """Turns the plans, and brings them near the origin. Coordinates are kept to the millimetre."""
    points = [end for plan in plans for run in plan.runs for end in run.axis.ends]
    factor, corner = turn(rotation), bounds(points)[0]
    origin = 0j
    if rotation or abs(corner) > _FAR:
        origin = bounds(each * factor for each in points)[0] / factor
        origin = complex(round(origin.real, 3), round(origin.imag, 3))
        log.choices.append(Message("dxf_origin_moved", x=figure(origin.real, 3), y=figure(origin.imag, 3)))
    if rotation:
        log.choices.append(Message("dxf_rotated", angle=figure(rotation)))

    def frame(point: complex) -> complex:
        moved = (point - origin) * factor
        return complex(round(moved.real, 3), round(moved.imag, 3))

    return frame


def _wall(run: Run, frame: Frame, options: ImportOptions, log: ImportLog) -> Wall:
    axis, openings = oriented(Segment(*map(frame, run.axis.ends))), []
    spans = [(axis.span(map(frame, void.segment.ends)), void) for void in run.voids]
    for interval in merged(span for span, _ in spans):
        voids = [void for span, void in spans if overlap(span, interval) > 0]
        void = max(voids, key=lambda each: each.role is not None)
        # Rounding must not carry an opening past the wall's end.
        low, high = round(max(interval[0], 0), 3), min(round(interval[1], 3), math.floor(axis.length * 1000) / 1000)
        if high - low < NARROWEST / 2:
            log.unused(void.source, void.segment.middle, Message("dxf_opening_on_no_wall"))
            continue
        if high - low < interval[1] - interval[0] - MEETING:
            log.doubtful(void.source, void.segment.middle, Message("dxf_opening_cut", width=figure(high - low)))
        if void.role is None:
            log.doubtful(void.source, void.segment.middle, Message("dxf_unmarked_gap", width=figure(high - low)))
        openings.append(Opening(low, round(high - low, 3), *_height_and_sill(void.role, options)))
    return Wall("", axis, run.thickness and round(run.thickness, 3), tuple(openings))


def _height_and_sill(role: Role | None, options: ImportOptions) -> tuple[float | None, float | None]:
    if role is Role.DOORS:
        return options.door_height, 0.0
    return options.window if role and options.window else (None, None)


def _check_placing(plans: Sequence[DxfPlan], rotation: float, log: ImportLog) -> None:
    """Warns of storeys that are drawn side by side, and of a building that is askew to X and Y."""
    shapes = [[run.axis.shape for run in plan.runs] for plan in plans]
    for plan, own in zip(plans, shapes, strict=True):
        if (count := len(clusters(own, MEETING))) > 1:
            log.warn(plan.layers.file, Message("dxf_separate_groups", storey=plan.layers.storeys[0], count=count))
    hulls = [shapely.GeometryCollection(each).convex_hull for each in shapes]
    for (lower, upper), plan in zip(pairwise(hulls), plans[1:], strict=True):
        if upper.difference(lower.buffer(0.5)).area > 0.05 * upper.area:
            log.warn(plan.layers.file, Message("dxf_not_above", storey=plan.layers.storeys[0]))
    # The fourth power of a direction is the same for walls at right angles.
    mean = sum(run.axis.length * (run.axis.direction * turn(rotation)) ** 4 for run in plans[0].runs)
    if abs(angle := math.degrees(cmath.phase(mean)) / 4) > _ASKEW:
        cause = Message("dxf_askew", angle=figure(angle, 1), rotation=f"{rotation - angle:.2f}")
        log.warn(plans[0].layers.file, cause)
