"""The entities of a drawing, with its blocks opened, as lines and texts in plan and in metres."""

import cmath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3
from ezdxf.path import make_path

from vincolo.files import limits
from vincolo.formula.texts import clean_text
from vincolo.messages.diagnostic import InputError
from vincolo.messages.message import Message, MessageError
from vincolo.survey.dxf_file import DxfFile, damaged
from vincolo.survey.geometry import Segment
from vincolo.survey.import_log import Source

TEXTS = ("TEXT", "MTEXT", "ATTRIB")
_CURVES = ("ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_FILLS = ("SOLID", "TRACE")
_PLACES = ("insert", "center", "start", "location", "defpoint", "vtx0")
# In metres. No map's coordinates are larger.
_FARTHEST = 1e8
_CHORDS = 8


@dataclass(frozen=True)
class Insertion:
    source: Source
    block: str
    # The direction of the block's own x axis.
    direction: complex


@dataclass(frozen=True)
class Entity:
    source: Source
    dxf: Any
    # From the entity's block to metres in plan.
    matrix: Matrix44
    # The blocks that hold it, from the outermost.
    insertions: tuple[Insertion, ...]

    def place(self, point: Vec3) -> complex:
        moved = self.matrix.transform(point)
        found = complex(moved.x, moved.y)
        if not (cmath.isfinite(found) and max(abs(moved.x), abs(moved.y)) < _FARTHEST):
            raise MessageError(Message("dxf_bad_coordinates"))
        return found


@dataclass(frozen=True)
class Stroke:
    """A straight line, or one chord of a curve."""

    source: Source
    segment: Segment
    width: float = 0
    curved: bool = False


@dataclass(frozen=True)
class Label:
    source: Source
    text: str
    point: complex
    size: float


def entities_of(file: DxfFile) -> list[Entity]:
    """An insertion gives way to its contents, unless it has none."""
    walk = _Walk(file)
    try:
        return list(walk.through(file.drawing.modelspace(), Matrix44.scale(file.scale), ()))
    except InputError:
        raise
    except Exception as error:
        raise damaged(file.origin, error) from None


class _Walk:
    def __init__(self, file: DxfFile) -> None:
        self._file, self._count = file, 0
        # Names of layers ignore letter case.
        self._layers: dict[str, str] = {}

    def through(self, items: Iterable[Any], matrix: Matrix44, outer: tuple[Insertion, ...]) -> Iterator[Entity]:
        for item in items:
            self._add(1)
            # A dynamic block holds all its variants, and hides all but one.
            if outer and item.dxf.is_supported("invisible") and item.dxf.invisible:
                continue
            source = self._source(item, outer)
            block = item.block() if source.kind == "INSERT" else None
            if block is None or not len(block):
                if source.kind != "ATTDEF":
                    yield Entity(source, item, matrix, outer)
                continue
            if len(outer) >= limits.NESTING:
                raise InputError.at(self._file.origin, "", Message("dxf_nested_blocks", limit=limits.NESTING))
            self._add(abs(item.dxf.row_count * item.dxf.column_count) - 1)
            for copy in item.multi_insert() if item.mcount > 1 else [item]:
                inner = copy.matrix44() @ matrix
                direction = complex(inner.ux.x, inner.ux.y)
                insertions = (*outer, Insertion(source, clean_text(item.dxf.name), direction))
                yield from self.through(block, inner, insertions)
                # Attributes are placed as the insertion is, and not as its contents are.
                yield from self.through(copy.attribs, matrix, insertions)

    def _add(self, count: int) -> None:
        self._count += max(count, 0)
        if self._count > limits.DXF_ENTITIES:
            raise InputError.at(self._file.origin, "", Message("dxf_too_many_entities", limit=limits.DXF_ENTITIES))

    def _source(self, item: Any, outer: tuple[Insertion, ...]) -> Source:
        # An entity of a type that ezdxf does not know has no layer among its attributes.
        own = item.dxf.layer if item.dxf.is_supported("layer") else _foreign_layer(item)
        layer, handle = clean_text(decode_dxf_unicode(own))[:255], clean_text(item.dxf.handle or "")[:16]
        if outer:
            # What a block holds on layer 0 takes the layer of the insertion.
            layer, handle = outer[-1].source.layer if layer == "0" else layer, f"{outer[-1].source.handle}/{handle}"
        layer = self._layers.setdefault(layer.casefold(), layer)
        return Source(self._file.origin, self._file.scale, layer, handle, clean_text(item.dxftype())[:40])


def _foreign_layer(item: Any) -> str:
    return str(item.graphic_properties().get("layer", "0")) if hasattr(item, "graphic_properties") else "0"


def _guarded(read: Callable[[Entity], Any], entity: Entity) -> Any:
    try:
        return read(entity)
    except MessageError:
        raise
    # ezdxf raises errors of many types on an entity whose values make no sense.
    except Exception:
        raise MessageError(Message("dxf_bad_coordinates")) from None


def strokes_of(entity: Entity) -> list[Stroke]:
    """Raises MessageError with the cause, if the entity draws no line."""
    strokes: list[Stroke] = _guarded(_strokes, entity)
    if not (drawn := [each for each in strokes if each.segment.length > 1e-4]):
        raise MessageError(Message("dxf_no_length"))
    return drawn


def _strokes(entity: Entity) -> list[Stroke]:
    item, source = entity.dxf, entity.source
    if source.kind == "LINE":
        return [Stroke(source, Segment(entity.place(item.dxf.start), entity.place(item.dxf.end)))]
    if source.kind == "MLINE":
        lines = [each.dxf for each in item.virtual_entities() if each.dxftype() == "LINE"]
        return [Stroke(source, Segment(entity.place(each.start), entity.place(each.end))) for each in lines]
    if source.kind == "LWPOLYLINE":
        width = item.dxf.const_width
        widths = [(start or width, end or width, bulge) for start, end, bulge in item.get_points("seb")]
        return _polyline(entity, list(item.vertices_in_wcs()), widths, item.closed)
    if source.kind == "POLYLINE" and (item.is_2d_polyline or item.is_3d_polyline):
        start, end = item.dxf.default_start_width, item.dxf.default_end_width
        given = [each.dxf for each in item.vertices]
        widths = [(each.get("start_width", start), each.get("end_width", end), each.bulge) for each in given]
        strokes = _polyline(entity, list(item.points_in_wcs()), widths, item.is_closed)
        fitted = item.dxf.flags & (item.CURVE_FIT_VERTICES_ADDED | item.SPLINE_FIT_VERTICES_ADDED)
        return [replace(each, curved=True) for each in strokes] if fitted else strokes
    if source.kind in (*_CURVES, *_FILLS):
        points = [entity.place(each) for each in make_path(item).flattening(_FARTHEST, _CHORDS)]
        return [Stroke(source, Segment(*ends), curved=source.kind in _CURVES) for ends in pairwise(points)]
    raise MessageError(Message("dxf_empty_block" if source.kind == "INSERT" else "dxf_not_a_line"))


def _polyline(
    entity: Entity, corners: list[Vec3], widths: list[tuple[float, float, float]], closed: bool
) -> list[Stroke]:
    x, y = entity.matrix.ux, entity.matrix.uy
    area_scale, strokes = abs(x.x * y.y - x.y * y.x), []
    for (one, other), (start, end, bulge) in zip(pairwise(corners + corners[:closed]), widths, strict=False):
        segment = Segment(entity.place(one), entity.place(other))
        # A block may stretch a line and its width by different factors. A tapering line counts by its thin end.
        width = min(start, end) * area_scale * one.distance(other) / segment.length if segment.length else 0
        if not abs(width) < _FARTHEST:
            raise MessageError(Message("dxf_bad_coordinates"))
        strokes.append(Stroke(entity.source, segment, width, abs(bulge) > 1e-3))
    return strokes


def label_of(entity: Entity) -> Label:
    """Raises MessageError with the cause, if the entity is no text."""
    if entity.source.kind not in TEXTS:
        raise MessageError(Message("dxf_not_a_text"))
    label: Label = _guarded(_label, entity)
    return label


def _label(entity: Entity) -> Label:
    item = entity.dxf
    if entity.source.kind == "MTEXT":
        point, size = item.dxf.insert, item.dxf.char_height
    else:
        point, size = item.ocs().to_wcs(item.get_placement()[1]), item.dxf.height
    first_line = decode_dxf_unicode(item.plain_text()).strip().partition("\n")[0]
    return Label(entity.source, clean_text(first_line)[:200], entity.place(point), size * entity.matrix.uy.magnitude)


def point_of(entity: Entity) -> complex | None:
    """Gives a point by which to find an entity that is not used, if it has one."""
    try:
        point: complex = _guarded(_point, entity)
    except MessageError:
        return None
    return point


def _point(entity: Entity) -> complex:
    item = entity.dxf
    given = next(
        (item.dxf.get(name) for name in _PLACES if item.dxf.is_supported(name) and item.dxf.hasattr(name)), None
    )
    if given is None:
        return entity.place(make_path(item).start)
    in_own_plane = entity.source.kind in ("TEXT", "ATTRIB", "INSERT", "ARC", "CIRCLE", *_FILLS)
    return entity.place(item.ocs().to_wcs(given) if in_own_plane else given)
