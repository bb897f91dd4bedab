"""Small frames for the tests: as cases, and as bare elements under a beam that cannot turn or bend."""

import json
import random

from support import ROOT

SAMPLE = ROOT / "samples" / "frame" / "case.toml"
# FC is 1, and the cracked moduli are half of these.
FD, TAU, E, G, W = 3e6, 0.06e6, 750e6, 250e6, 18e3
MASONRY = {"fm": "3 MPa", "tau0": "0.06 MPa", "fv0": "0.1 MPa", "E": "1500 MPa", "G": "500 MPa", "w": "18 kN/m^3"}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + "}"
    return "[" + ",\n".join(map(toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


def opening(position, width, height, sill=0):
    return {key: f"{value:.6f} m" for key, value in locals().items()}


def wall(name, start, end, *storeys, load=0, **more):
    """Each storey is a list of openings. The load is in kN/m."""
    loads = [{"load": f"{load} kN/m^2", "width": "1 m"}]
    panels = [{"storey": str(n), "loads": loads, "openings": each} for n, each in enumerate(storeys, 1)]
    ends = {key: f"{value} m" for key, value in zip(("x1", "y1", "x2", "y2"), (*start, *end), strict=True)}
    return {"name": name, **ends, "panels": [{k: v for k, v in each.items() if v} for each in panels], **more}


def write(folder, walls, heights=(3,), masonry=(), extra="", **more):
    text = SAMPLE.read_text(encoding="utf-8")
    frame = {"diaphragms": "flexible", "masonry": "m", "thickness": "0.5 m", "walls": walls}
    frame |= {"storeys": [{"height": f"{each} m"} for each in heights], **more}
    sections = {"knowledge": {"FC": 1.0}, "masonry.m": MASONRY | dict(masonry), "frame": frame}
    body = "".join(
        f"[{name}]\n" + "".join(f"{key} = {toml(each)}\n" for key, each in keys.items())
        for name, keys in sections.items()
    )
    (path := folder / "case.toml").write_text(text[: text.index("[knowledge]")] + body + extra, encoding="utf-8")
    return path


def random_building(seed):
    """The arguments of `write` for a box whose openings are out of line from storey to storey."""
    pick = random.Random(seed)
    heights = [round(pick.uniform(3, 4.2), 1) for _ in range(pick.randint(1, 3))]
    a, b = pick.randint(7, 14), pick.randint(6, 10)
    corners, walls = [(0, 0), (a, 0), (a + pick.randint(0, 1), b), (0, b)], []
    for n, length in enumerate((a, b, a, b)):
        count = pick.randint(0, length // 3)
        places = [length * (i + 1) / (count + 1) - 0.55 for i in range(count)]
        storeys = [
            [opening(s + pick.uniform(-0.25, 0.25), 1.1, 2.4 - (sill := pick.choice([0, 0.9])), sill) for s in places]
            for _ in heights
        ]
        more = {"tie_strength": f"{pick.choice([0, 30, 150])} kN", "thickness": f"{pick.choice([0.3, 0.45, 0.6])} m"}
        walls.append(wall(f"w{n}", corners[n], corners[(n + 1) % 4], *storeys, load=pick.randint(0, 25), **more))
    regular = {"texture": "regular", "unit_strength": "10 MPa", "interlocking": 1} if pick.random() < 0.35 else {}
    masonry = {"tau0": f"{pick.choice([0.03, 0.06, 0.15])} MPa"}
    return {
        "walls": walls,
        "heights": heights,
        "masonry": masonry,
        "diaphragms": pick.choice(["rigid", "flexible"]),
    } | regular
