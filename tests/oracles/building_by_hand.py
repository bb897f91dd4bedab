"""Piers, weights, loads and thrusts of a building, by many thin strips, in plain Python. In m and kN."""

import cmath
import math
from dataclasses import dataclass, field
from itertools import pairwise

from buildings import cross
from structures import DESIGN, SEISMIC, W, ends, span_of

STRIPS = 150


def overlap(a, b, c, d):
    return max(0.0, min(b, d) - max(a, c))


@dataclass
class Strip:
    """What one end of a strip of a cover gives to a wall."""

    low: float
    high: float
    load: float
    design: float
    push: float
    # Of a vault; None for the rest.
    springing: float | None


@dataclass
class Pier:
    near: float
    far: float
    start: float
    end: float
    gravity: float = 0.0
    design: float = 0.0


@dataclass
class Panel:
    name: str
    start: complex
    end: complex
    thickness: float
    height: float
    masonry: str
    holes: list
    strips: list = field(default_factory=list)

    def __post_init__(self):
        self.length = abs(self.end - self.start)
        self.along = (self.end - self.start) / self.length
        solid, reached = [], 0.0
        for near, far in [*sorted((o["position"], o["position"] + o["width"]) for o in self.holes), (self.length, 0)]:
            solid += [(reached, near)] * (near - reached > 1e-6)
            reached = max(reached, far)
        cuts = [0, *((a[1] + b[0]) / 2 for a, b in pairwise(solid)), self.length]
        self.piers = [Pier(*jambs, *stretch) for jambs, stretch in zip(solid, pairwise(cuts), strict=True)]

    def place(self, point):
        """Along the wall, and across it."""
        local = (point - self.start) / self.along
        return local.real, local.imag

    def cut(self, low, high):
        """The width, height and sill of the openings within a stretch."""
        cuts = [
            (overlap(low, high, o["position"], o["position"] + o["width"]), o["height"], o["sill"]) for o in self.holes
        ]
        return [each for each in cuts if each[0] > 1e-6]

    def weight(self, low, high):
        area = (high - low) * self.height - sum(width * height for width, height, _ in self.cut(low, high))
        return area * self.thickness * W[self.masonry]

    def total(self, key, low, high, strips=None):
        strips = self.strips if strips is None else strips
        return sum(getattr(s, key) * overlap(low, high, s.low, s.high) / (s.high - s.low) for s in strips)


def _on(rows, storey):
    return list(
        (
            {r["name"]: r for r in rows if not r.get("storey")}
            | {r["name"]: r for r in rows if r.get("storey") == storey}
        ).values()
    )


def _chord(corners, along, offset):
    """Where a line along the span enters and leaves a convex room."""
    hits = []
    for a, b in pairwise([*corners, corners[0]]):
        u, v = cross(along, a) - offset, cross(along, b) - offset
        if u * v < 0:
            hits.append((a + (b - a) * u / (u - v), b - a))
    return sorted(hits, key=lambda hit: (hit[0] / along).real)


def _strips(corners, along):
    for low, high in pairwise(sorted(cross(along, each) for each in corners)):
        if high - low > 1e-6:
            width = (high - low) / STRIPS
            yield from ((width, _chord(corners, along, low + (n + 0.5) * width)) for n in range(STRIPS))


def _panel_at(panels, point, side):
    return next(
        p for p in panels
        if abs(p.place(point)[1]) < 1e-5 and 0 <= p.place(point)[0] <= p.length and abs(cross(p.along, side)) < 1e-5
    )  # fmt: skip


def _longest(corners, along):
    offsets = [cross(along, each) + nudge for each in corners for nudge in (-1e-6, 1e-6)]
    return max(abs(chord[0][0] - chord[1][0]) for each in offsets if (chord := _chord(corners, along, each)))


def _spread(row, corners, panels, height):
    """Lays a cover on its walls, and gives its weights with their places."""
    kind, q, weights = row.get("cover", "floor"), SEISMIC[row["floor"]], []
    ways = [span_of(row), span_of(row) * 1j][: 1 + (kind == "cross_vault")]
    span = max(_longest(corners, each) for each in ways)
    if vault := kind.endswith("vault"):
        sides = [_panel_at(panels, (a + b) / 2, b - a) for a, b in pairwise([*corners, corners[0]])]
        square = [max(abs(cross(way, each.along)) for way in ways) for each in sides]
        span -= min(each.thickness for each, cosine in zip(sides, square, strict=True) if cosine > max(square) / 2)
    thrust = q * span**2 / (8 * row["rise"]) if "rise" in row else 0
    for along in ways:
        for width, ((a, side_a), (b, side_b)) in _strips(corners, along):
            area = width * abs(b - a) / len(ways)
            weights.append((q * area, (a + b) / 2))
            for point, side in ((a, side_a), (b, side_b)):
                panel = _panel_at(panels, point, side)
                square, s = abs(cross(along, panel.along)), panel.place(point)[0]
                loads = q * area / 2, DESIGN[row["floor"]] * area / 2, thrust * width * square
                half = width / square / 2
                panel.strips.append(Strip(s - half, s + half, *loads, height - row["rise"] if vault else None))
    return weights


class ByHand:
    def __init__(self, building):
        self.building, structure = building, building.structure
        self.levels, self.panels, self.weights, self.centres = structure["storeys"], [], [], []
        for level in self.levels:
            storey, height, panels, weights = level["name"], level["height"], [], []
            for row in _on(structure["walls"], storey):
                holes = [
                    o for o in structure["openings"] if o["wall"] == row["name"] and o.get("storey", storey) == storey
                ]
                panels.append(
                    p := Panel(row["name"], *ends(row), row["thickness"], height, row.get("masonry", "stone"), holes)
                )
                face = p.thickness * W[p.masonry]
                weights.append((face * p.length * height, (p.start + p.end) / 2))
                weights += [
                    (-face * o["width"] * o["height"], p.start + p.along * (o["position"] + o["width"] / 2))
                    for o in holes
                ]
            for row in _on(structure["rooms"], storey):
                if row.get("cover") != "none":
                    weights += _spread(row, building.outlines[row["name"]], panels, height)
            self.panels.append({each.name: each for each in panels})
            self.weights.append(sum(weight for weight, _ in weights))
            self.centres.append(sum(weight * point for weight, point in weights) / self.weights[-1])
        self._descend()

    def _descend(self):
        above = []
        for panels in reversed(self.panels):
            for panel in panels.values():
                for pier in panel.piers:
                    own = panel.weight(pier.start, pier.end)
                    pier.gravity = own + panel.total("load", pier.start, pier.end)
                    pier.design = 1.3 * own + panel.total("design", pier.start, pier.end)
                    for upper in above:
                        if max(abs(panel.place(each)[1]) for each in (upper.start, upper.end)) > 1e-3:
                            continue
                        for each in upper.piers:
                            low, high = sorted(
                                panel.place(upper.start + upper.along * s)[0] for s in (each.near, each.far)
                            )
                            share = overlap(low, high, pier.start, pier.end) / (high - low)
                            pier.gravity += share * each.gravity
                            pier.design += share * each.design
            above = panels.values()

    def typed(self):
        """The sections of the same case without a structure."""
        building = {"height": sum(each["height"] for each in self.levels), "storeys": len(self.levels)}
        mechanisms = {f"m{n}": self._overturning(parts) for n, parts in enumerate(self.building.facades)}
        return {"building": building, "palace": self._palace(), "mechanisms": mechanisms}

    def _palace(self):
        storeys, piers = [], []
        for level, panels, weight, centre in zip(self.levels, self.panels, self.weights, self.centres, strict=True):
            storeys.append(level | {"weight": weight, "x_G": centre.real, "y_G": centre.imag})
            for panel in panels.values():
                angle = (math.degrees(cmath.phase(panel.along)) + 45) % 180 - 45
                for n, pier in enumerate(panel.piers, 1):
                    middle = panel.start + panel.along * (pier.near + pier.far) / 2
                    piers.append(
                        {"storey": level["name"], "name": f"{panel.name}_{n}", "masonry": panel.masonry}
                        | {"direction": "XY"[angle > 45], "angle": angle - 90 * (angle > 45)}
                        | {
                            "length": pier.far - pier.near,
                            "thickness": panel.thickness,
                            "x": middle.real,
                            "y": middle.imag,
                        }
                    )
        return {"q": 2.25, "masonry": "stone", "storeys": storeys, "piers": piers}

    def _overturning(self, parts):
        walls = []
        for n, name, *points in parts:
            panel = self.panels[n][name]
            low, high = sorted(panel.place(each)[0] for each in points)
            flat = [each for each in panel.strips if each.springing is None]
            vaults = [each for each in panel.strips if each.springing is not None]
            row = {
                "name": self.levels[n]["name"],
                "height": panel.height,
                "thickness": panel.thickness,
                "length": high - low,
            }
            row["openings"] = [
                dict(zip(("width", "rise", "sill"), each, strict=True)) for each in panel.cut(low, high)
            ] or None
            row |= {"load": panel.total("load", low, high, flat), "thrust": panel.total("push", low, high, flat)}
            if (load := panel.total("load", low, high, vaults)) > 1e-6:
                row |= {"vault_load": load, "vault_thrust": panel.total("push", low, high, vaults)}
                row |= {"vault_height": vaults[0].springing, "vault_arm": panel.thickness / 2}
            walls.append(row)
        level = sum(each["height"] for each in self.levels[: parts[0][0]])
        return {"type": "overturning", "level": level, "masonry": panel.masonry, "walls": walls}
