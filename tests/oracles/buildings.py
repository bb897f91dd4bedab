"""Seeded buildings on a grid of straight lines, which need not be square. A point is x + iy, in m."""

import cmath
import math
import random
from dataclasses import dataclass
from itertools import groupby, product

from structures import opening, room, storeys, wall

# Each digit is a cell's number of storeys, and 0 is the open air. The first row is the southern one.
PLANS = {
    "grid": ["22", "22"],
    "L": ["22", "20"],
    "T": ["222", "020"],
    "courtyard": ["222", "202", "222"],
    "setback": ["321"],
    "tower": ["21", "11"],
    "annex": ["22", "10"],
}


@dataclass
class Building:
    structure: dict
    # Each room's corners, by its name.
    outlines: dict
    # Each façade's storeys, from its foot up: the storey's number, the wall's name, and the stretch's two ends.
    facades: list


def cross(a, b):
    return (a.conjugate() * b).imag


def invent(seed, plan=None):
    pick = random.Random(seed)
    rows = PLANS[plan or list(PLANS)[seed % len(PLANS)]]
    tall = {(i, j): int(n) for j, row in enumerate(rows) for i, n in enumerate(row)}
    levels = storeys(*(round(pick.uniform(3, 4.2), 2) for _ in range(max(tall.values()))))
    node, turn = _grid(pick, len(rows[0]), len(rows))
    walls, openings, facades = [], [], []
    for axis, lines, cells in (("h", len(rows), len(rows[0])), ("v", len(rows[0]), len(rows))):
        for line in range(lines + 1):
            order = 1 if axis == "h" else -1
            points = [node(*(n, line)[::order]) for n in range(cells + 1)]
            sides = [[tall.get((n, line - side)[::order], 0) for n in range(cells)] for side in (0, 1)]
            _line(pick, f"{axis}{line}", points, sides, levels, walls, openings, facades)
    rooms, outlines = [], {}
    for (i, j), count in tall.items():
        name, corners = f"r{i}{j}", [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]
        outlines[name], centre = corners, sum(corners) / 4
        if not count and 0 < j < len(rows) - 1:
            rooms.append(room(name, centre, cover="none"))
        if count == len(levels):
            rooms.append(room(name, centre, span=pick.choice("XY")))
        for n in range(count):
            if count < len(levels) or pick.random() < 0.7:
                rooms.append(room(name, centre, storey=levels[n]["name"], **_cover(pick, turn, n == count - 1)))
    structure = {"masonry": "stone", "storeys": levels, "walls": walls, "openings": openings, "rooms": rooms}
    return Building(structure, outlines, facades)


def _grid(pick, wide, deep):
    lean, turn = pick.choice([0, 0.06]), pick.choice([0, 0, 17, -31])

    def lines(count, across, along):
        places = [0.0]
        while len(places) <= count:
            places.append(places[-1] + round(pick.uniform(4.2, 6), 1))
        return [(each * across, along + across * pick.uniform(-lean, lean) / 2) for each in places]

    upright, flat = lines(wide, 1, 1j), lines(deep, 1j, 1)

    def node(i, j):
        (p, u), (q, v) = upright[i], flat[j]
        return (p + u * cross(q - p, v) / cross(u, v)) * cmath.rect(1, math.radians(turn))

    return node, turn


def _runs(values):
    """Each run of equal values, with its first and last node."""
    start = 0
    for value, run in groupby(values):
        end = start + len(list(run))
        yield value, start, end
        start = end


def _line(pick, name, points, sides, levels, walls, openings, facades):
    tall = list(map(max, *sides))
    thickness, thinning = pick.choice([0.6, 0.7, 0.8]), pick.choice([0, 0, 0.1])
    renamed, backward = pick.random() < 0.25, pick.random() < 0.3
    more = {"masonry": "brick"} if pick.random() < 0.25 else {}
    names = {}
    for n, level in enumerate(levels):
        for stands, first, last in _runs(each > n for each in tall):
            if not stands:
                continue
            names[n] = name + "u" * n * renamed
            start, end = (points[first], points[last])[:: -1 if backward else 1]
            row = wall(names[n], start, end, thickness - n * thinning, storey=level["name"], **more)
            if set(tall) == {len(levels)} and not renamed:
                walls += [row | {"storey": None}] if n == 0 else [row] * (thinning > 0)
            else:
                walls.append(row)
            openings += _openings(pick, names[n], level["name"], abs(end - start))
    for side, foot in product(sides, range(len(levels))):
        for is_open, first, last in _runs(low <= foot < high for low, high in zip(side, tall, strict=True)):
            if is_open and foot in side[first:last]:
                parts = []
                for n in range(foot, max(tall[first:last])):
                    cells = [k for k in range(first, last) if tall[k] > n]
                    parts.append((n, names[n], points[cells[0]], points[cells[-1] + 1]))
                facades.append(parts)


def _openings(pick, name, storey, length):
    rows, position = [], pick.choice([0, 0.9, 1.3, 1.6, 2.1])
    while position + 2 < length:
        width, kind = round(pick.uniform(0.8, 1.4), 2), pick.random()
        door = kind < 0.25 or position == 0
        rows.append(opening(name, position, width, *((2.1, 0) if door else (1.2, 0.9)), storey=storey))
        if kind > 0.8:
            rows.append(opening(name, position + 0.2, width - 0.1, 0.4, 2.4, storey=storey))
        position = round(position + width + pick.uniform(1.5, 4), 2)
    return rows


def _cover(pick, turn, top):
    span = {"span": f"{turn + pick.choice([0, 90, 0, 90, 25, 130])} deg"}
    if top:
        return (
            span | {"floor": "tiles"} | pick.choice([{}, {"cover": "roof"}, {"cover": "thrusting_roof", "rise": 2.2}])
        )
    vault = {"floor": "vault", "rise": 1.6}
    return span | pick.choice([{}, {}, vault | {"cover": "barrel_vault"}, vault | {"cover": "cross_vault"}])
