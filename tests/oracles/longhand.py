"""LV1 of a palace in plain Python and SI, from the norms alone, with invented buildings to try it on."""

import json
import math
import random
from itertools import accumulate, pairwise

G = 9.81
SOILS = {
    "A": (1.0, 0.0, 1.0, 1.0, 1.0, 0.0),
    "B": (1.4, 0.4, 1.0, 1.2, 1.10, -0.20),
    "C": (1.7, 0.6, 1.0, 1.5, 1.05, -0.33),
    "D": (2.4, 1.5, 0.9, 1.8, 1.25, -0.50),
    "E": (2.0, 1.1, 1.0, 1.6, 1.15, -0.40),
}
MASONRIES = {"brick": (90e3, 600e6, 18e3), "stone": (35e3, 350e6, 21e3)}
RETURN_PERIODS = [30, 50, 72, 101, 140, 201, 475, 975, 2475]


def invent(seed):
    chance = random.Random(seed)

    def near(low, high):
        return round(chance.uniform(low, high), 3)

    ag = near(0.03, 0.1)
    building = {
        "hazard": [(tr, round(ag * (tr / 30) ** 0.42, 4), near(2.3, 2.5), near(0.25, 0.35)) for tr in RETURN_PERIODS],
        "soil": "ABCDE"[seed % 5],
        "topography": chance.choice(["T1", "T2", "T4"]),
        "use_class": chance.choice(["I", "II", "III", "IV"]),
        "FC": near(1, 1.35),
        "q": near(2.25, 2.8),
        "T1": chance.choice([None, 0.1, near(0.3, 1.0)]),
        "gamma_M": chance.choice([None, 2.0]),
        "mode": ["general", "equal_masses", "triangular"][seed % 3],
        "beta_form": chance.choice(["detailed", "simple"]),
        "zeta": {"X": near(0.8, 1), "Y": near(0.8, 1)},
        "storeys": [],
    }
    shaped, mixed = chance.random() < 0.3, chance.random() < 0.5
    for level in range(chance.randint(1, 4)):
        storey = {
            "height": near(3, 5),
            "masonry": chance.choice(list(MASONRIES)),
            "xi": near(0.8, 1),
            "phi": level + near(0.5, 1) if shaped else None,
            "weight": chance.choice([None, near(800, 2500)]),
            "load": (near(60, 150), near(2, 6), near(1, 4), 0.3),
            "centre": chance.choice([None, (near(5, 7), near(5, 7))]),
        }
        storey["piers"] = [
            {
                "direction": direction,
                "size": (near(1, 6), near(0.3, 0.9)),
                "angle": chance.choice([0, near(-45, 45)]),
                "at": (near(0, 12), near(0, 12)),
                "masonry": chance.choice(list(MASONRIES)) if mixed and chance.random() < 0.4 else None,
            }
            for direction in "XY"
            for _ in range(chance.randint(2, 6))
        ]
        building["storeys"].append(storey)
    return building


def case_text(b, length=("m", 1), force=("kN", 1e3), stress=("MPa", 1e6), time=("s", 1), angle=("deg", math.pi / 180)):
    """Each unit is its name and its size in SI."""

    def q(si, unit):
        return json.dumps(f"{si / unit[1]!r} {unit[0]}")

    def row(**values):
        return "{ " + ", ".join(f"{key} = {value}" for key, value in values.items() if value is not None) + " }"

    area, weight = (f"{length[0]}^2", length[1] ** 2), (f"{force[0]}/{length[0]}^3", force[1] / length[1] ** 3)
    hazard = [row(TR=f'"{tr} year"', ag=f'"{ag} g"', F0=f0, TC_star=q(tc, time)) for tr, ag, f0, tc in b["hazard"]]
    lines = ["[site]", *(f'{key} = "{b[key]}"' for key in ("soil", "topography", "use_class"))]
    lines += [f"hazard = [{', '.join(hazard)}]", "[knowledge]", f"FC = {b['FC']}", "[masonry]"]
    lines += [f"{k} = {row(tau0=q(t, stress), G=q(g, stress), w=q(w, weight))}" for k, (t, g, w) in MASONRIES.items()]
    lines += ["[palace]", f"q = {b['q']}", f'mode = "{b["mode"]}"', f'beta_form = "{b["beta_form"]}"']
    lines += [f"zeta = {row(**b['zeta'])}"]
    lines += [f"T1 = {q(b['T1'], time)}"] if b["T1"] else []
    lines += [f"gamma_M = {b['gamma_M']}"] if b["gamma_M"] else []
    for s in b["storeys"]:
        lines += ["[[palace.storeys]]", f"height = {q(s['height'], length)}", f'masonry = "{s["masonry"]}"']
        lines += [f"xi = {s['xi']}"] + ([f"phi = {s['phi']}"] if s["phi"] else [])
        lines += [f"{key} = {q(at, length)}" for key, at in zip(("x_G", "y_G"), s["centre"] or (), strict=False)]
        a, dead, live, psi = s["load"]
        loads = f"loads = [{row(area=q(a, area), G=q(dead * 1e3, stress), Q=q(live * 1e3, stress), psi2=psi)}]"
        lines += [f"weight = {q(s['weight'] * 1e3, force)}" if s["weight"] else loads]
        piers = [
            row(
                direction=json.dumps(p["direction"]),
                length=q(p["size"][0], length),
                thickness=q(p["size"][1], length),
                angle=q(math.radians(p["angle"]), angle),
                x=q(p["at"][0], length),
                y=q(p["at"][1], length),
                masonry=p["masonry"] and json.dumps(p["masonry"]),
            )
            for p in s["piers"]
        ]
        lines += [f"piers = [{', '.join(piers)}]"]
    return "\n".join(lines)


def earthquake(b, years):
    """ag in m/s², S, F0 and TC."""
    low, high = next((one, other) for one, other in pairwise(b["hazard"]) if years <= other[0] * (1 + 1e-12))
    share = math.log(years / low[0]) / math.log(high[0] / low[0])
    ag, f0, tc = (math.exp((1 - share) * math.log(low[i]) + share * math.log(high[i])) for i in (1, 2, 3))
    base, slope, least, most, factor, power = SOILS[b["soil"]]
    amplification = min(most, max(least, base - slope * f0 * ag)) * {"T1": 1, "T2": 1.2, "T4": 1.4}[b["topography"]]
    return ag * G, amplification, f0, factor * tc ** (1 + power)


def return_period(b, capacity, period):
    def reached(years):
        ag, s, f0, tc = earthquake(b, years)
        return ag * s * f0 * min(1, tc / period) >= capacity

    trials = [30 * (2475 / 30) ** (step / 4000) for step in range(4001)]
    if reached(30):
        return 30, "<"
    high = next((years for years in trials if reached(years)), None)
    if high is None:
        return 2475, ">"
    low = trials[trials.index(high) - 1]
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high, None


def assess(b):
    storeys, count, found = b["storeys"], len(b["storeys"]), {}
    weights = []
    for s in storeys:
        for p in s["piers"]:
            p["area"] = p["size"][0] * p["size"][1] * math.cos(math.radians(p["angle"]))
            p["tau0"], p["G"], p["w"] = MASONRIES[p["masonry"] or s["masonry"]]
        walls = sum(p["w"] * p["size"][0] * p["size"][1] * s["height"] for p in s["piers"])
        area, dead, live, psi = s["load"]
        weights.append(s["weight"] * 1e3 if s["weight"] else walls + area * (dead + psi * live) * 1e3)
    levels = list(accumulate(s["height"] for s in storeys))
    shape = [s["phi"] or level for s, level in zip(storeys, levels, strict=True)]
    masses = weights if b["mode"] == "general" else [1] * count
    if b["mode"] == "triangular":
        forces, e_star = list(range(1, count + 1)), 0.75 + 0.25 * count**-0.75
    else:
        forces = [m * phi for m, phi in zip(masses, shape, strict=True)]
        e_star = sum(forces) ** 2 / sum(masses) / sum(f * phi for f, phi in zip(forces, shape, strict=True))

    for i, s in enumerate(storeys):
        total = sum(math.prod(p["size"]) for p in s["piers"])
        sigma = sum(weights[i:]) / total
        for direction, across in (("X", 1), ("Y", 0)):
            piers = [p for p in s["piers"] if p["direction"] == direction]
            area = sum(p["area"] for p in piers)
            design = [p["tau0"] / b["FC"] / (b["gamma_M"] or 1) for p in piers]
            shear = sum(p["area"] * t * math.sqrt(1 + sigma / 1.5 / t) for p, t in zip(piers, design, strict=True))
            mean = area / len(piers)
            mu = max(0.8, 1 - 0.2 * math.sqrt(sum((p["area"] - mean) ** 2 for p in piers) / len(piers)) / mean)
            centroid = sum(math.prod(p["size"]) * p["at"][across] for p in s["piers"]) / total
            stiff = sum(p["G"] * p["area"] * p["at"][across] for p in piers) / sum(p["G"] * p["area"] for p in piers)
            e = abs((s["centre"][across] if s["centre"] else centroid) - stiff)
            d = max(abs(p["at"][across] - stiff) for p in piers)
            inertia = sum(p["area"] * (p["at"][across] - stiff) ** 2 for p in piers)
            beta = min(1.25, 1 + (2 * e / d if b["beta_form"] == "simple" else e * d * area / inertia))
            strength = mu * s["xi"] * b["zeta"][direction] * shear / beta / (sum(forces[i:]) / sum(forces))
            found[f"storeys.{i + 1}.{direction}.F_SLV"] = strength

    capacity = b["q"] * min(found.values()) / (e_star * sum(weights) / G)
    period = b["T1"] or 0.05 * levels[-1] ** 0.75
    years, bound = return_period(b, capacity, period)
    use = {"I": 0.7, "II": 1, "III": 1.5, "IV": 2}[b["use_class"]]
    reference = -50 * use / math.log(0.9)
    (_, s, f0, tc), (ag_reference, s_reference, _, _) = earthquake(b, years), earthquake(b, reference)
    a = capacity / (s * f0) * max(1, period / tc)
    year = 365.25 * 86400
    indices = {"IS": years / reference, "fa": a / ag_reference, "zeta_E": a * s / (ag_reference * s_reference)}
    times = {"T_SLV": years * year, "nominal_life": -years * year / use * math.log(0.9)}
    return found | indices | times | {"e_star": e_star, "Se_SLV": capacity, "a_SLV": a}, bound
