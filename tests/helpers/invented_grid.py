"""A hazard grid of the national one's size, with invented figures, and a site's table from it in plain Python."""

import math

YEARS = (30, 50, 72, 101, 140, 201, 475, 975, 2475)
NODES, WIDE = 10_751, 100


def node(south, east):
    """ID, latitude, longitude, and (ag, F0, TC*) by return period."""
    peak = 0.06 + 0.26 * ((7 * south + 13 * east) % 41) / 40
    rows = [
        (round(peak * (t / 475) ** 0.4, 5), 2.3 + (south + east) % 5 / 20, 0.25 + i / 100) for i, t in enumerate(YEARS)
    ]
    return 1000 + 222 * south + east, round(45 - 0.05 * south, 4), round(9 + 0.068 * east, 4), rows


def table(ag_factor=10):
    head = ["ID", "LON", "LAT", *(f"T{t}{name}" for t in YEARS for name in ("ag", "F0", "Tc"))]
    nodes = (node(*divmod(number, WIDE)) for number in range(NODES))
    return [head] + [
        [ID, lon, lat, *(round(x, 6) for ag, F0, TC in rows for x in (ag * ag_factor, F0, TC))]
        for ID, lat, lon, rows in nodes
    ]


def write(path, rows=None, delimiter=",", mark="."):
    lines = (delimiter.join(str(cell).replace(".", mark) for cell in row) for row in rows or table())
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def ag_at(latitude, longitude, ruled=False):
    """ag by return period, for ED50 coordinates."""
    (south, v), (east, u) = divmod((45 - latitude) / 0.05, 1), divmod((longitude - 9) / 0.068, 1)
    weighted = []
    for down, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
        if (int(south) + down) * WIDE + east + across < NODES:
            _, lat, lon, rows = node(int(south) + down, int(east) + across)
            share = (v if down else 1 - v) * (u if across else 1 - u)
            weighted.append((share if ruled else 1 / math.dist(_unit(lat, lon), _unit(latitude, longitude)), rows))
    return [sum(p * rows[i][0] for p, rows in weighted) / sum(p for p, _ in weighted) for i in range(len(YEARS))]


def _unit(latitude, longitude):
    phi, lam = math.radians(latitude), math.radians(longitude)
    return math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)
