"""LV1 of a tower in plain Python and SI, by statics and strips rather than the rules' closed forms."""

import json
import math
import random
from itertools import accumulate, pairwise

import numpy as np

from longhand import RETURN_PERIODS, G, earthquake, return_period

YEAR = 365.25 * 86400
SCHEMES = ["shear_type", "portal", "linked"]
UNITS = {
    "m": "height size_x size_y thickness opening_x opening_y opening_height restraint pier_x pier_y top_centroid",
    "kN": "added_weight top_weight",
    "MPa": "fm tau0 E",
    "kN/m^3": "w",
    "kN*m": "beam_moment",
    "s": "T1 T_measured",
    "deg": "lean",
}
TO_SI = {"m": 1, "kN": 1e3, "MPa": 1e6, "kN/m^3": 1e3, "kN*m": 1e3, "s": 1, "deg": math.pi / 180}
UNIT_OF = {key: unit for unit, keys in UNITS.items() for key in keys.split()}


def invent(seed):
    chance = random.Random(seed)

    def near(low, high):
        return round(chance.uniform(low, high), 3)

    def sometimes(**values):
        return values if chance.random() < 0.5 else {}

    def both(low, high):
        return chance.choice([near(low, high), {"X": near(low, high), "Y": near(low, high)}])

    segments, sizes = [], [near(5, 8), near(5, 8)]
    for _ in range(chance.randint(1, 5)):
        sizes = [size - near(0, 0.2) for size in sizes]
        s = {"height": near(4, 10), "size_x": sizes[0], "size_y": sizes[1], "thickness": near(0.6, 1.4)}
        openings = sometimes(opening_x=near(0.5, 1.1)) | sometimes(opening_y=near(0.5, 1.1))
        s |= openings | (sometimes(opening_height=near(1, 4)) if openings else {})
        segments.append(s | sometimes(added_weight=near(2e4, 5e5)) | sometimes(masonry="stone"))
    tower = {"masonry": "brick", "q": near(2.8, 3.6), "segments": segments}
    tower |= sometimes(gamma_M=near(1, 2)) | sometimes(lean=both(0, 0.04))
    tower |= [
        {"T1": both(0.2, 1.5)},
        {"T_measured": both(0.2, 1)} | sometimes(period_factor=near(1.4, 1.75)),
        sometimes(cracked_stiffness=near(0.4, 1)),
    ][seed % 3]
    if chance.random() < 0.5:
        joints = [0, *accumulate(s["height"] for s in segments[:-1])]
        tower["restraint"] = {way: chance.choice(joints) for way in "XY"}
        tower |= sometimes(amplification=both(1, 2))
    if seed % 2:
        belfry = {"height": near(2.5, 4.5), "pier_x": near(0.7, 1.6), "pier_y": near(0.7, 1.6)}
        belfry |= {"top_weight": near(2e5, 7e5), "top_centroid": near(0.3, 1.5), "scheme": chance.choice(SCHEMES)}
        belfry |= sometimes(friction=near(0.4, 0.7)) | sometimes(masonry="stone")
        belfry |= sometimes(scheme={way: chance.choice(SCHEMES) for way in "XY"})
        portals = [way for way in "XY" if of(belfry, "scheme", way) == "portal"]
        moments = {way: near(1e4, 1e5) * (way in portals) for way in "XY"}
        tower["belfry"] = belfry | ({"beam_moment": moments} if portals else {})
    ag = near(0.03, 0.12)
    return {
        "hazard": [(tr, round(ag * (tr / 30) ** 0.42, 4), near(2.3, 2.5), near(0.25, 0.35)) for tr in RETURN_PERIODS],
        "soil": "ABCDE"[seed % 5],
        "topography": chance.choice(["T1", "T2", "T4"]),
        "FC": near(1, 1.35),
        "masonry": {
            name: {"fm": near(low, high), "tau0": near(2e4, 9e4), "E": near(8e8, 3e9), "w": near(16e3, 22e3)}
            for name, low, high in (("brick", 1.5e6, 5e6), ("stone", 0.5e6, 1.5e6))
        },
        "tower": tower,
    }


def case_text(b):
    def written(value, key=""):
        if isinstance(value, list):
            return f"[{', '.join(map(written, value))}]"
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{k} = {written(v, key if k in 'XY' else k)}" for k, v in value.items()) + " }"
        return json.dumps(f"{value / TO_SI[UNIT_OF[key]]:.12g} {UNIT_OF[key]}" if key in UNIT_OF else value)

    hazard = [{"TR": f"{tr} year", "ag": f"{ag} g", "F0": f0, "TC_star": f"{tc} s"} for tr, ag, f0, tc in b["hazard"]]
    site = {"soil": b["soil"], "topography": b["topography"], "use_class": "II", "hazard": hazard}
    sections = {"site": site, "knowledge": {"FC": b["FC"]}, "masonry": b["masonry"], "tower": b["tower"]}
    return "\n".join(f"{name} = {written(section)}" for name, section in sections.items())


def of(table, key, way, default=None):
    value = table.get(key, default)
    return value[way] if isinstance(value, dict) else value


def strips(s, way):
    """The section as (from, to, width), measured along the earthquake from its centre."""
    along, across = ("x", "y") if way == "X" else ("y", "x")
    half, t, gap = s[f"size_{along}"] / 2, s["thickness"], s.get(f"opening_{along}", 0) / 2
    flange = s[f"size_{across}"] - s.get(f"opening_{across}", 0)
    return [(-half, t - half, flange), (t - half, -gap, 2 * t), (gap, half - t, 2 * t), (half - t, half, flange)]


def ultimate_moment(section, force, fd):
    """Fills the strips from one edge until they carry the force."""
    moment = 0
    for start, end, width in section:
        taken = min(force, 0.85 * fd * width * (end - start))
        moment -= taken * (start + taken / (0.85 * fd * width) / 2)
        force -= taken
    return 0 if force > 0 else moment


def modal_period(parts, top_mass, way, cracked):
    """The first mode of a cantilever of many short lumps, from its flexibility matrix."""
    masses, slices = [], []
    for s in parts:
        net = sum(width * (end**3 - start**3) / 3 for start, end, width in strips(s, way))
        whole = strips(s | {"opening_x": 0, "opening_y": 0}, way)
        gross = sum(width * (end**3 - start**3) / 3 for start, end, width in whole)
        inertia = gross - (gross - net) * s.get("opening_height", s["height"]) / s["height"]
        for low, high in pairwise(np.linspace(s["base"], s["base"] + s["height"], 61)):
            masses.append(((low + high) / 2, s["own"] / 60))
            slices.append(((low + high) / 2, (high - low) / (cracked * s["E"] * inertia)))
        masses.append((s["base"] + s["height"], s.get("added_weight", 0)))
    (z, weights), (at, give) = np.array(masses + top_mass).T, np.array(slices).T
    arms = np.maximum(z[:, None] - at, 0) * np.sqrt(weights / G)[:, None]
    return 2 * math.pi * math.sqrt(np.linalg.eigvalsh((arms * give) @ arms.T)[-1])


def belfry_ordinates(c, way, masses, share, slope, gamma):
    """`masses` are the piers and what they carry; `share` gives the force on a mass for a unit ordinate."""
    (_, piers), (_, top) = masses
    length, width = (c["pier_x"], c["pier_y"]) if way == "X" else (c["pier_y"], c["pier_x"])
    pier = [(-length / 2, length / 2, width)]
    foot, head = (ultimate_moment(pier, load / 4, c["fm"] / gamma) for load in (piers + top, top))
    head = min(head, {"shear_type": head, "portal": of(c, "beam_moment", way), "linked": 0}[of(c, "scheme", way)])
    on_piers, on_top = (share(*mass) for mass in masses)
    spare = 4 * (foot + head) / c["height"] - (top + piers / 2) * slope if foot else 0
    area, tau = 4 * length * width, c["tau0"] / gamma
    cracking = area * tau * math.sqrt(1 + (top + piers / 2) / area / (1.5 * tau))
    shear = (cracking - (top + piers) * slope) / (on_piers + on_top)
    if "friction" in c:
        shear = min(shear, top * (c["friction"] - slope) / on_top)
    return 3 * max(spare, 0) / (on_top + on_piers / 2), 1.5 * max(shear, 0)


def assess(b, periods):
    """Values by name, the bound on T_SLV, and the modal periods. `periods` stand in for those of the cantilever."""
    tower, found, modal, outcomes = b["tower"], {}, {}, []
    gamma, parts, level = tower.get("gamma_M", 1), [], 0
    for number, given in enumerate(tower["segments"], 1):
        s = given | b["masonry"][given.get("masonry", "brick")] | {"base": level, "name": number}
        x, y, t, h = s["size_x"], s["size_y"], s["thickness"], s["height"]
        holes = 2 * t * (s.get("opening_x", 0) + s.get("opening_y", 0)) * s.get("opening_height", h)
        s["own"] = s["w"] * ((x * y - (x - 2 * t) * (y - 2 * t)) * h - holes)
        s["mass"] = lumped([(level + h / 2, s["own"]), (level + h, s.get("added_weight", 0))])
        parts.append(s)
        level += h
    cell, top_mass = [], []
    if c := tower.get("belfry"):
        c = c | b["masonry"][c.get("masonry", "brick")]
        cell = [(level + c["height"] / 2, 4 * c["w"] * c["pier_x"] * c["pier_y"] * c["height"])]
        cell += [(level + c["height"] + c["top_centroid"], c["top_weight"])]
        top_mass = [lumped(cell)]

    for way in "XY":
        held, slope = of(tower, "restraint", way, 0), math.tan(of(tower, "lean", way, 0))
        free = [s for s in parts if s["base"] > held - 1e-9]
        masses = [s["mass"] for s in free] + top_mass
        amplified = of(tower, "amplification", way, 1 + held / level) if held else 1
        scale = 0.85 * amplified * b["FC"] * sum(w for _, w in masses) / G / sum(w * (z - held) for z, w in masses)

        def share(z, weight, scale=scale, held=held):
            return scale * weight * (z - held)

        ordinates = []
        for i, s in enumerate(free):
            moment = ultimate_moment(strips(s, way), sum(w for _, w in masses[i:]), s["fm"] / gamma)
            spare = max(moment - sum(w * (z - s["base"]) * slope for z, w in masses[i:]), 0)
            ordinates.append(tower["q"] * spare / sum(share(z, w) * (z - s["base"]) for z, w in masses[i:]))
            found |= {f"segments.{s['name']}.{way}.Mu": moment, f"segments.{s['name']}.{way}.Se_SLV": ordinates[-1]}
        if c:
            ordinates += belfry_ordinates(c, way, cell, share, slope, gamma)
            found |= {f"belfry.{way}.Se_bending": ordinates[-2], f"belfry.{way}.Se_shear": ordinates[-1]}
        period = of(tower, "T1", way) or tower.get("period_factor", 1.4) * of(tower, "T_measured", way, 0)
        if not period:
            modal[way], period = modal_period(free, top_mass, way, tower.get("cracked_stiffness", 0.5)), periods[way]
        years, bound = return_period(b, min(ordinates), period)
        _, soil, f0, tc = earthquake(b, years)
        outcomes.append((years, min(ordinates) / (soil * f0) * max(1, period / tc), soil, bound))
        found |= {f"{way}.T_SLV": years * YEAR, f"{way}.a_SLV": outcomes[-1][1]}

    years, a, soil, bound = min(outcomes, key=lambda outcome: outcome[:2])
    reference = -50 / math.log(0.9)
    ag, soil_reference, _, _ = earthquake(b, reference)
    found |= {"T_SLV": years * YEAR, "IS": years / reference}
    return found | {"a_SLV": a, "fa": a / ag, "zeta_E": a * soil / ag / soil_reference}, bound, modal


def lumped(masses):
    weight = sum(w for _, w in masses)
    return sum(z * w for z, w in masses) / weight, weight
