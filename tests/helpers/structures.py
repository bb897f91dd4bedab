"""Cases with a `[structure]`, written from plain numbers in m, kN and degrees."""

import cmath
import copy
import json
import math
import random
import tempfile
from pathlib import Path

import pytest

import vincolo

FC = 1.35
# Unit weights; and each floor's load in the seismic and in the fundamental combination.
W = {"stone": 21.0, "brick": 18.0}
SEISMIC = {"deck": 1.0 + 1.4 + 0.3 * 2, "tiles": 0.7 + 0.9, "vault": 4 + 2 + 0.3 * 2}
DESIGN = {"deck": 1.3 + 1.5 * 1.4 + 1.5 * 2, "tiles": 1.3 * 0.7 + 1.5 * 0.9 + 1.5 * 0.5, "vault": 1.3 * 4 + 3 + 3}
STONE = {"type": "split_stone", "fm": "2.6 MPa", "tau0": "0.056 MPa", "E": "1740 MPa", "G": "580 MPa", "w": 21}
BRICK = {"type": "solid_brick", "fm": "3 MPa", "tau0": "0.06 MPa", "E": "1500 MPa", "G": "500 MPa", "w": 18}
BASE = {
    "site": {"island": "Lipari", "soil": "B", "topography": "T1", "use_class": "II"},
    "knowledge": {"FC": FC},
    "masonry": {"stone": STONE, "brick": BRICK},
    "floors": {
        "deck": {"category": "A", "G1": 1.0, "G2": 1.4},
        "tiles": {"category": "H", "G1": 0.7, "G2": 0.9},
        "vault": {"category": "A", "G1": 4, "G2": 2},
    },
}
BAR = {"diameter": 0.024, "fy": "275 MPa", "plate_width": 0.3, "plate_thickness": 0.02}
PALACE = {"q": 2.25}
_KEYS = {
    "m": "x y x1 y1 x2 y2 x_G y_G height thickness position width sill rise gable load_arm springing vault_thickness "
    "backing course_height overlap length level centroid vault_height vault_arm tie_height cross_thickness span "
    "plate_width plate_thickness diameter spacing depth wall_thickness",
    "kN": "weight load thrust vault_load vault_thrust tie strength tie_strength edge_force pushing_weight",
    "kN/m": "anchorage",
    "kN/m^2": "G1 G2 added_load surcharge",
    "kN/m^3": "w fill",
    "deg": "angle wedge_angle",
}
_UNITS = {key: unit for unit, keys in _KEYS.items() for key in keys.split()}


def toml(value, key=""):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(k)} = {toml(v, k)}" for k, v in value.items() if v is not None) + " }"
    if isinstance(value, list):
        return "[\n" + ",\n".join(map(toml, value)) + "]"
    if key in _UNITS and not isinstance(value, str):
        return f'"{value:.15g} {_UNITS[key]}"'
    return json.dumps(value, ensure_ascii=False)


def text(**sections):
    lines = []
    for name, table in (BASE | sections).items():
        if isinstance(table, str):
            lines.insert(0, f"{name} = {toml(table)}")
        elif table is not None:
            lines += [
                f"[{name}]",
                *(f"{json.dumps(k)} = {toml(v, k)}" for k, v in table.items() if v not in (None, [])),
            ]
    return "\n".join(lines) + "\n"


def assess(structure=None, settings=None, **sections):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "case.toml").write_text(text(structure=structure, **sections), encoding="utf-8")
        return vincolo.assess(path, settings=settings or {})


def after(structure, sections=(), **works):
    return assess(structure, interventions={"works": {"description": "Works", **works}}, **dict(sections))


def refusal(structure, **sections):
    """Each error, as its key and its words."""
    with pytest.raises(vincolo.InputError) as caught:
        assess(structure, **sections)
    return "\n".join(f"{each.key}: {each.message}" for each in caught.value.diagnostics)


def alpha(trace, mechanism, state=""):
    return trace[f"{state}mechanisms.{mechanism}.alpha0"].value


def tie(wall, storey="first", **more):
    return {"wall": wall, "storey": storey, **BAR, **more}


def ring(storey="first", **more):
    return {"storey": storey, "weight": "0.3 kN/m", "strength": 90, "anchorage": 10} | more


def anchorage(thickness=0.6, tau0=56):
    """What the masonry around one plate of BAR resists in shear, which is the least of its resistances."""
    return 2 * thickness * tau0 / (FC * 2) * (0.3 + 0.3 + 2 * thickness)


def steel(length):
    return 78.5 * (math.pi * 0.012**2 * length + 2 * 0.3 * 0.3 * 0.02)


def kN(trace, name):
    return trace[name].si / 1e3


def found(trace, state=""):
    """The names of the mechanisms."""
    head = f"{state}mechanisms."
    return {name[len(head) : -13] for name in trace if name.startswith(head) and name.endswith(".governing.fa")}


def wall(name, start, end, thickness=0.6, **more):
    """Points are x + iy."""
    ends = {"x1": start.real, "y1": start.imag, "x2": end.real, "y2": end.imag}
    return {"name": name, **ends, "thickness": thickness, **more}


def room(name, point, **more):
    cover = {} if more.get("cover") == "none" else {"floor": "deck", "span": "Y"}
    return {"name": name, "x": point.real, "y": point.imag, **cover, **more}


def opening(wall, position, width=1.2, height=1.5, sill=1.0, **more):
    return {"wall": wall, "position": position, "width": width, "height": height, "sill": sill, **more}


def storeys(*heights):
    return [{"name": name, "height": h} for name, h in zip(("ground", "first", "second"), heights, strict=False)]


def box(heights=(3.5, 3), cover=(), south=(), north=(), west=(), east=(), extra=(), **more):
    """One room of 8 m by 5 m. The floors rest on the long walls, south and north."""
    sides = [("south", 0, 8, south), ("north", 5j, 8 + 5j, north), ("west", 0, 5j, west), ("east", 8, 8 + 5j, east)]
    walls = [wall(name, a, b) | dict(keys) for name, a, b, keys in sides if keys is not None]
    rooms = [room("hall", 4 + 2j, **dict(cover))]
    return {"masonry": "stone", "storeys": storeys(*heights), "walls": [*walls, *extra], "rooms": rooms} | more


def ends(row):
    return complex(row["x1"], row["y1"]), complex(row["x2"], row["y2"])


def span_of(row):
    span = row["span"]
    return {"X": 1, "Y": 1j}.get(span) or cmath.rect(1, math.radians(float(span.split()[0])))


def moved(structure, turn=1, shift=0, mirror=False):
    """The same building elsewhere. It also moves a table of works."""

    def place(point):
        return (point.conjugate() if mirror else point) * turn

    structure = copy.deepcopy(structure)
    for row in (row for rows in structure.values() if isinstance(rows, list) for row in rows):
        for x, y in (("x", "y"), ("x1", "y1"), ("x2", "y2")):
            if x in row:
                point = place(complex(row[x], row[y])) + shift
                row[x], row[y] = point.real, point.imag
        if "span" in row:
            row["span"] = f"{math.degrees(cmath.phase(place(span_of(row)))) % 180:.10f} deg"
    return structure


def reversed_walls(structure):
    """Every wall from its other end. A row of openings must hold only where its wall has one length."""
    structure = copy.deepcopy(structure)
    for row in structure.get("openings", ()):
        named = [each for each in structure["walls"] if each["name"] == row["wall"]]
        start, end = ends(next((each for each in named if each.get("storey") == row.get("storey")), named[0]))
        row["position"] = round(abs(end - start) - row["position"] - row["width"], 9) + 0.0
    for row in structure["walls"]:
        row["x1"], row["y1"], row["x2"], row["y2"] = row["x2"], row["y2"], row["x1"], row["y1"]
    return structure


def shuffled(structure, seed=0):
    pick = random.Random(seed)
    return {
        key: pick.sample(rows, len(rows)) if isinstance(rows, list) and key != "storeys" else rows
        for key, rows in structure.items()
    }
