"""Invented cases of any size, as the text of a case file."""

import csv
import math
import random
from pathlib import Path

from timing import SAMPLES

SITE = f"""
site = {{ hazard = '{SAMPLES / "rampinelli" / "hazard.csv"}', soil = "C", topography = "T1", use_class = "II" }}
knowledge.FC = 1.35
"""
BUILDING = """
building = { height = "15 m", storeys = 4 }
masonry.m = { fm = "3.2 MPa", tau0 = "0.08 MPa", w = "18 kN/m^3" }
"""
ARCH = """arches.a = { masonry = "brick", voussoirs = 720,
  radius = "5 m", angle = "180 deg", thickness = "0.75 m", width = "1 m" }
"""


def mechanisms(count: int) -> str:
    chance, text = random.Random(0), SITE + BUILDING
    for number in range(count):
        walls = ", ".join(
            f'{{ height = "{chance.uniform(3, 4):.2f} m", thickness = "0.6 m", weight = "200 kN", load = "30 kN" }}'
            for _ in range(2)
        )
        kind = ("overturning", "vertical_bending")[number % 2]
        text += f'mechanisms.m{number} = {{ type = "{kind}", level = "4 m", walls = [{walls}] }}\n'
    return text


def members(count: int, combinations: int = 32) -> str:
    chance, text = random.Random(0), 'knowledge.FC = 1.35\nmasonry.m = { fm = "3.2 MPa", tau0 = "0.08 MPa" }\n'
    for number in range(count):
        text += (
            f'[members.p{number}]\nmasonry = "m"\ngamma_M = 2\nlength = "2 m"\nthickness = "0.6 m"\nheight = "3 m"\n'
        )
        forces = [
            (chance.uniform(200, 600), chance.uniform(-90, 90), chance.uniform(-60, 60)) for _ in range(combinations)
        ]
        rows = "".join(f'{{ N = "{n:.1f} kN", M = "{m:.1f} kN*m", V = "{v:.1f} kN" }},\n' for n, m, v in forces)
        text += f"actions = [\n{rows}]\n"
    return text


def palace(folder: Path, piers: int = 1, loads: int = 1) -> str:
    """Palazzo Rampinelli, with each pier and each load so many times. A load is shared out among its copies."""
    source = SAMPLES / "rampinelli"
    text = (source / "lv1.toml").read_text(encoding="utf-8").replace('"hazard.csv"', f"'{source / 'hazard.csv'}'")
    for name, copies in (("piers", piers), ("loads", loads)):
        rows = list(csv.DictReader((source / f"{name}.csv").read_text(encoding="utf-8").splitlines()))
        with (folder / f"{name}-{copies}.csv").open("w", encoding="utf-8", newline="") as file:
            table = csv.DictWriter(file, list(rows[0]))
            table.writeheader()
            for row in rows:
                share = {"area [m^2]": f"{float(row['area [m^2]']) / copies:.4f}"} if name == "loads" else {}
                table.writerows(row | share | {"name": f"{row['name']}_{copy}"} for copy in range(copies))
        text = text.replace(f'"{name}.csv"', f'"{name}-{copies}.csv"')
    return text


def tower(segments: int) -> str:
    """A tapering shaft of 30 m, whose period comes from the cantilever model."""
    rows = "".join(
        f'{{ name = "s{number}", height = "{30 / segments:.4f} m", size_x = "6.2 m", size_y = "5.8 m", '
        f'thickness = "{1.2 - 0.5 * number / segments:.4f} m" }},\n'
        for number in range(segments)
    )
    return f"""{SITE}masonry.m = {{ fm = "3 MPa", E = "1500 MPa", w = "18 kN/m^3" }}
[tower]
masonry = "m"
q = 2.8
segments = [\n{rows}]
"""


def pushover(folder: Path, points: int) -> str:
    """A curve that rises, levels off and then falls by a third."""
    shares = [number / points for number in range(points + 1)]
    rows = "".join(f"{40 * share:.5f},{4000 * math.tanh(8 * share) * (1 - share**6 / 3):.4f}\n" for share in shares)
    (folder / f"curve-{points}.csv").write_text(f"d [mm],V [kN]\n{rows}", encoding="utf-8")
    return f'{SITE}pushover.x = {{ curve = "curve-{points}.csv", Gamma = 1.3, m_star = "1500 t" }}\n'
