"""Mechanisms by moving their blocks a little and adding up the work, in plain Python. A point is x + iy, with x inward."""

import cmath
import math
import random

W, SMALL = 18.0, 1e-7
TYPES = ("overturning", "composite", "corner", "gable", "free_standing", "vertical_bending", "horizontal_bending")


def invent(seed):
    """In m and kN."""
    chance, kind = random.Random(seed), TYPES[seed % len(TYPES)]

    def near(low, high):
        return round(chance.uniform(low, high), 2)

    def sometimes(**keys):
        return keys if chance.random() < 0.6 else {}

    count = 1 if kind == "horizontal_bending" else chance.randint(1, 2 if kind == "vertical_bending" else 3)
    walls = [
        {"height": near(2.5, 4.5), "thickness": round(0.8 - 0.12 * storey, 2)}
        | sometimes(load=near(10, 60), load_arm=near(0.1, 0.5))
        | sometimes(thrust=near(0.1, 1))
        | sometimes(pushing_weight=near(5, 40))
        | sometimes(
            vault_load=near(10, 40), vault_arm=near(0.3, 0.5), vault_thrust=near(0.2, 2), vault_height=near(1, 2)
        )
        | sometimes(tie=near(5, 40), tie_height=near(2, 2.5))
        for storey in range(count)
    ]
    variant = seed // len(TYPES) % 6
    options = {
        "overturning": [{}, {"crushing": True}, {"leaves": "outer", "outer_leaf": 0.35}, {"leaves": "both", "outer_leaf": 0.35},
                        {"toothing": True}, {"fill": True}][variant],
        "composite": {"wedge_angle": near(10, 35), "cross_thickness": 0.9},
        "corner": {"wedge_angle": near(10, 35)},
        "vertical_bending": {"crushing": True} if variant == 1 else {},
        "horizontal_bending": {"edge_force": near(20, 90)} if variant % 2 else {"confined": True},
    }  # fmt: skip
    if kind in ("overturning", "gable") and variant in (0, 1):
        walls[0]["openings"] = True
    return {"type": kind, "length": near(4, 7), "walls": walls} | options.get(kind, {})


def case_text(name, m):
    def line(table):
        units = {"tie": "kN", "wedge_angle": "deg", "edge_force": "kN"}
        special = {
            "openings": '[{ width = "1 m", rise = "1 m", sill = "0.2 m" }]',
            "toothing": '{ course_height = "0.2 m", overlap = "0.15 m", thickness = "0.9 m" }',
            "fill": '{ height = "1.5 m", w = "18 kN/m^3", friction_angle = "30 deg" }',
        }
        forces = ("load", "thrust", "weight")
        return [
            f"{key} = "
            + (special.get(key, "true") if value is True else f'"{value}"' if isinstance(value, str)
               else f'"{value} {units.get(key, "kN" if key.endswith(forces) else "m")}"')
            for key, value in table.items() if key != "walls"
        ]  # fmt: skip

    walls = ", ".join("{ " + ", ".join(line(wall)) + " }" for wall in m["walls"])
    return "\n".join([f"[mechanisms.{name}]", 'level = "2 m"', 'masonry = "m"', *line(m), f"walls = [{walls}]", ""])


def _forces(m, first, split=None):
    """(point, weight that rests, weight that is mass, force outward), for the walls from `first` up."""
    found, base, kind, length = [], 0.0, m["type"], m["length"]
    for number, wall in enumerate(m["walls"][first:], first):
        h, t, last = wall["height"], wall["thickness"], number == len(m["walls"]) - 1
        outer, slices = m.get("outer_leaf", t), 400
        if kind == "corner":
            pieces = [(W * t * t * h, t / math.sqrt(2), h / 2)]
        elif split is not None:
            below = min(max(split - base, 0), h)
            pieces = [
                (W * t * length * below, t / 2, below / 2),
                (W * t * length * (h - below), t / 2, (h + below) / 2),
            ]
        else:
            area, y = (length * h / 2, h / 3) if kind == "gable" and last else (length * h, h / 2)
            area, y = (area - 1, (area * y - 0.7) / (area - 1)) if wall.get("openings") else (area, y)
            pieces = [(W * outer * area, outer / 2, y)] + [(W * (t - outer) * area, (t + outer) / 2, y)] * (
                m.get("leaves") == "both"
            )
        if "wedge_angle" in m:
            strips = [
                (y := base + (k + 0.5) * h / slices, y * math.tan(math.radians(m["wedge_angle"])))
                for k in range(slices)
            ]
            area = sum(width for _, width in strips)
            out, y = sum(width**2 / 2 for _, width in strips) / area, sum(y * width for y, width in strips) / area
            x = (t + out + t / 2) / math.sqrt(2) if kind == "corner" else t + out
            pieces.append((W * m.get("cross_thickness", 2 * t) * area * h / slices, x, y - base))
        found += [(complex(x, base + y), weight, weight, 0) for weight, x, y in pieces]
        for key, arm, y in (("load", "load_arm", h), ("vault_load", "vault_arm", wall.get("vault_height"))):
            if key in wall and not (m.get("leaves") == "outer" and wall[arm] > outer):
                massless = split is not None and last and key == "load"
                found.append((complex(wall[arm], base + y), wall[key], 0 if massless else wall[key], 0))
        found.append((complex(t, base + h), 0, wall.get("pushing_weight", 0), wall.get("thrust", 0)))
        found.append((complex(t, base + wall.get("vault_height", 0)), 0, 0, wall.get("vault_thrust", 0)))
        found.append(
            (
                complex(t, base + wall.get("tie_height", 0)),
                0,
                0,
                -wall.get("tie", 0) / (math.sqrt(2) if kind == "corner" else 1),
            )
        )
        base += h
    if m.get("toothing"):
        n = base / 0.2
        found.append((1j * base / 3, 0, 0, -0.4 * n * (n + 1) * 0.2 * 0.577 * 0.15 * 0.9 * W))
    if m.get("fill") and first == 0:
        found += [(0.5j, 0, 0, 18 * 1.5**2 / 6 * length), (0.9j, 0, 3 / 8 * 18 * 1.5**2 * length, 0)]
    return found, base


def _result(forces, move):
    moves = [(move(point) - point, *rest) for point, *rest in forces]
    work = sum(weight * d.imag + push * d.real for d, weight, _, push in moves)
    first, second = (sum(mass * (-d.real) ** power for d, _, mass, _ in moves) for power in (1, 2))
    return work / first, first**2 / second / sum(mass for _, _, mass, _ in moves)


def _turn(point, about, angle):
    return about + (point - about) * cmath.exp(1j * angle)


def _setback(m, forces, above=-1):
    load = sum(weight for point, weight, *_ in forces if point.imag > above)
    return 2 * load / (3 * 3000 / 2.7 * m["length"]) if m.get("crushing") else 0


def bending_at(m, split):
    forces, height = _forces(m, 0, split)
    thickness = m["walls"][split >= m["walls"][0]["height"]]["thickness"]
    foot, knee = _setback(m, forces), complex(thickness - _setback(m, forces, split), split)
    moved = _turn(knee, foot, SMALL * (height - split) / height)
    angle = (moved - knee).real / (height - split)
    return _result(
        forces,
        lambda p: (
            _turn(p, foot, SMALL * (height - split) / height)
            if p.imag <= split
            else _turn(p, knee, angle) + moved - knee
        ),
    )


def multiplier(m, first=0):
    """α0 and e*."""
    forces, height = _forces(m, first)
    if m["type"] == "vertical_bending":
        tried = [height * k / 1000 for k in range(1, 1000)] + [m["walls"][0]["height"]] * (len(m["walls"]) > 1)
        return min(bending_at(m, split) for split in tried)
    if m["type"] == "horizontal_bending":
        wall = m["walls"][0]
        thrust = m.get("edge_force") or 0.1 * wall["thickness"] * wall["height"] * 3000 / 2.7
        crown = complex(m["length"] / 2, wall["thickness"] * (0.9 if m.get("confined") else 1))
        spread, bulge = (_turn(crown, 0, -SMALL) - crown).real * 2, -_turn(m["length"] / 4, 0, -SMALL).imag
        return (thrust * spread - bulge * sum(f[3] for f in forces)) / (bulge * sum(f[2] for f in forces)), 1.0
    inner = m["outer_leaf"] if m.get("leaves") == "both" else math.inf
    return _result(forces, lambda p: _turn(p, inner if p.real > inner else _setback(m, forces), SMALL))
