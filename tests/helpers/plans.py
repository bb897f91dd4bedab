"""Invented plans of known geometry, drawn as DXF in the ways that offices draw them."""

import cmath
import math
import random
from dataclasses import dataclass, replace
from itertools import pairwise

import ezdxf
import shapely

from vincolo.survey.dxf_import import import_dxf
from vincolo.survey.import_log import ImportLog
from vincolo.survey.options import ImportOptions


@dataclass(frozen=True)
class Known:
    start: complex
    end: complex
    thickness: float
    # Each is a position, a width, and "door" or "window".
    openings: tuple = ()

    def at(self, along, across=0):
        return self.start + complex(along, across) * (self.end - self.start) / abs(self.end - self.start)


D, W = "door", "window"
PLAIN = [
    Known(0, 12, 0.6, ((1.5, 1.0, W), (2.9, 1.0, W), (7.5, 1.4, D))),
    Known(8j, 12 + 8j, 0.6, ((1.5, 1.0, W), (8, 0.5, W))),
    Known(0, 8j, 0.7, ((3, 1.2, W),)),
    Known(12, 12 + 8j, 0.5),
    Known(5, 5 + 8j, 0.4, ((1.5, 0.9, D),)),
]
L_SHAPED = [
    Known(0, 14, 0.6, ((2, 1.1, W), (9, 1.1, W))),
    Known(5j, 14 + 5j, 0.5, ((2, 1.0, D), (10, 1.2, W))),
    Known(12j, 6 + 12j, 0.5, ((2.5, 1.0, W),)),
    Known(0, 12j, 0.6, ((2, 1.0, W), (8, 1.0, W))),
    Known(6, 6 + 12j, 0.5, ((2, 0.9, D), (7, 1.3, D))),
    Known(14, 14 + 5j, 0.45),
]
COURTYARD = [
    Known(0, 22, 0.7, ((2, 1.1, W), (10, 2.4, D), (18, 1.1, W))),
    Known(22, 25 + 17j, 0.6, ((2, 1.1, W), (8, 1.1, W))),
    Known(2 + 20j, 25 + 17j, 0.6, ((4, 1.1, W), (12, 1.1, W))),
    Known(0, 2 + 20j, 0.6, ((9, 1.1, W),)),
    Known(0.5 + 5j, 22 + 15 / 17 + 5j, 0.5, ((2, 1, D), (9.5, 2.4, D))),
    Known(6 + 5j, 7 + 14j, 0.45, ((4, 1, D),)),
    Known(17 + 5j, 18 + 13j, 0.45),
    Known(7 + 14j, 18 + 13j, 0.45, ((5, 1, W),)),
]
# The corridor is narrower than its walls are thick, and the cross walls face each other across it.
CORRIDOR = [
    Known(0, 12, 0.9, ((2, 1, W),)),
    Known(10j, 12 + 10j, 0.9),
    Known(4.15j, 12 + 4.15j, 0.9, ((2, 1, D), (8, 1, D))),
    Known(5.85j, 12 + 5.85j, 0.9, ((2, 1, D), (8, 1, D))),
    Known(0, 10j, 0.8),
    Known(12, 12 + 10j, 0.8),
    Known(6, 6 + 4.15j, 0.5),
    Known(6 + 5.85j, 6 + 10j, 0.5),
]
# Each with the number of its closed faces.
PLANS = {"plain": (PLAIN, 2), "L": (L_SHAPED, 3), "courtyard": (COURTYARD, 3), "corridor": (CORRIDOR, 5)}


def moved(walls, degrees=0, shift=0):
    turn = cmath.rect(1, math.radians(degrees))
    return [replace(each, start=each.start * turn + shift, end=each.end * turn + shift) for each in walls]


def xy(point):
    return complex(point).real, complex(point).imag


def masonry(walls, cut=True):
    """The walls' section, by shapely's own offsets: mitred at the corners, and less the openings."""
    parts = [shapely.LineString([xy(w.start), xy(w.end)]).buffer(w.thickness / 2, cap_style="flat") for w in walls]
    for one in walls:
        for other in walls:
            shared = [a for a in (one.start, one.end) for b in (other.start, other.end) if abs(a - b) < 1e-6]
            if one is not other and shared:
                strips = [
                    shapely.LineString([xy(w.at(-99)), xy(w.at(99))]).buffer(w.thickness / 2) for w in (one, other)
                ]
                parts.append(strips[0].intersection(strips[1]).intersection(shapely.Point(xy(shared[0])).buffer(1)))
    whole = shapely.union_all([each.buffer(1e-5, join_style="mitre") for each in parts])
    for wall in walls if cut else ():
        for position, width, _ in wall.openings:
            line = shapely.LineString([xy(wall.at(position)), xy(wall.at(position + width))])
            whole = whole.difference(line.buffer(wall.thickness / 2 + 1e-3, cap_style="flat"))
    return whole.simplify(1e-3)


class Drawing:
    """Takes metres, and draws in its own unit."""

    def __init__(self, unit="m", version="R2010"):
        code, self.scale = {"m": (6, 1), "cm": (5, 100), "mm": (4, 1000), None: (0, 1)}[unit]
        self.doc = ezdxf.new(version, units=code)
        self.space = self.doc.modelspace()

    def xy(self, point):
        return xy(point * self.scale)

    def line(self, start, end, layer):
        return self.space.add_line(self.xy(start), self.xy(end), dxfattribs={"layer": layer})

    def polyline(self, points, layer, width=0, close=False):
        attributes = {"layer": layer, "const_width": width * self.scale}
        return self.space.add_lwpolyline(map(self.xy, points), close=close, dxfattribs=attributes)

    def text(self, text, point, layer="TESTI", size=0.2):
        return self.space.add_text(
            text, height=size * self.scale, dxfattribs={"layer": layer, "insert": self.xy(point)}
        )

    def axes(self, walls, layer="ASSI"):
        for wall in walls:
            self.polyline([wall.start, wall.end], layer, wall.thickness)
        return self

    def faces(self, walls, layer="MURI", cut=True, seed=None):
        """With a seed, the outlines become loose lines: split, reversed, doubled, and up to 3 mm astray."""
        chance = random.Random(seed)
        for ring in shapely.get_rings(shapely.get_parts(masonry(walls, cut))):
            points = [complex(*each) for each in ring.coords]
            if seed is None:
                self.polyline(points[:-1], layer, close=True)
                continue
            for start, end in pairwise(points):
                start, end = (each + cmath.rect(0.003 * chance.random(), 7 * chance.random()) for each in (start, end))
                middle = start + (end - start) * chance.uniform(0.2, 0.8)
                for ends in chance.choice(
                    [[(start, end)], [(end, start), (start, middle)], [(start, middle), (end, middle)]]
                ):
                    self.line(*ends, layer)
        return self

    def symbols(self, walls, style, suffix=""):
        for wall in walls:
            for position, width, kind in wall.openings:
                layer = {D: "PORTE", W: "FINESTRE"}[kind] + suffix
                getattr(self, f"_{style}")(wall, position, width, kind, layer)
        return self

    def _lines(self, wall, position, width, kind, layer):
        self.line(wall.at(position), wall.at(position + width), layer)

    def _rectangles(self, wall, position, width, kind, layer):
        corners = [(0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5)]
        self.polyline([wall.at(position + x * width, y * wall.thickness) for x, y in corners], layer, close=True)

    def _loose(self, wall, position, width, kind, layer):
        half, angle = wall.thickness / 2, math.degrees(cmath.phase(wall.end - wall.start))
        if kind == W:
            for across in (-half, -0.03, 0.03, half):
                self.line(wall.at(position, across), wall.at(position + width, across), layer)
            return
        hinge = wall.at(position, half)
        self.line(hinge, wall.at(position, half + width), layer)
        self.space.add_arc(self.xy(hinge), width * self.scale, angle, angle + 90, dxfattribs={"layer": layer})

    def _blocks(self, wall, position, width, kind, layer):
        """Unit blocks, stretched to size. The doors are mirrored."""
        if D not in self.doc.blocks:
            door = self.doc.blocks.new(D)
            door.add_line((0, 0), (0, 1))
            door.add_arc((0, 0), 1, 0, 90)
            self.doc.blocks.new(W).add_lwpolyline([(0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5)], close=True)
        point = wall.at(position + width, wall.thickness / 2) if kind == D else wall.at(position)
        x, y = (-width, width) if kind == D else (width, 0.08)
        angle = math.degrees(cmath.phase(wall.end - wall.start))
        placing = {"layer": layer, "rotation": angle, "xscale": x * self.scale, "yscale": y * self.scale}
        self.space.add_blockref(kind, self.xy(point), dxfattribs=placing)

    def save(self, path, **choices):
        self.doc.saveas(path, **choices)
        return path


def imported(*paths, **options):
    log = ImportLog()
    return import_dxf(paths, ImportOptions(**options), log), log


def causes(log):
    """The code of each warning, or of its cause if it is about an entity."""
    return [each.cause.parameters.get("cause", each.cause).code for each in log.warnings]


def assert_same(storey, walls, tolerance=0.002):
    """Every known wall and opening is found in its place, and nothing else is."""
    assert len(storey.walls) == len(walls)
    for known in walls:
        ends = [(known.start, known.end), (known.end, known.start)]
        found = [
            each
            for each in storey.walls
            if any(abs(each.axis.start - a) <= tolerance and abs(each.axis.end - b) <= tolerance for a, b in ends)
        ]
        assert len(found) == 1, (known, [each.axis for each in storey.walls])
        wall = found[0]
        assert abs(wall.thickness - known.thickness) <= tolerance, known
        assert len(wall.openings) == len(known.openings), (known, wall.openings)
        for position, width, _ in known.openings:
            middle = known.at(position + width / 2)
            assert any(
                abs(wall.axis.at(each.position + each.width / 2) - middle) <= 2 * tolerance
                and abs(each.width - width) <= 2 * tolerance
                for each in wall.openings
            ), (known, wall.openings)
