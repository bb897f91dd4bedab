"""Relations that the norm implies between results, on seeded walls. Many mechanisms share one case, to be quick."""

import random
import shutil

import pytest

import vincolo
from support import CASES
from vincolo.case.starter import as_toml

SEEDS = range(10)
HEAD = """
site = { hazard = "brescia-hazard.csv", soil = "C", topography = "T1", use_class = "II" }
knowledge.FC = 1.35
building = { height = "16 m", storeys = 4 }
masonry.m = { w = "18 kN/m^3", fm = "3 MPa", E = "1500 MPa" }
"""
TOOTHING = {"course_height": "0.07 m", "overlap": "0.12 m", "thickness": "0.6 m"}


def assess(folder, mechanisms, **options):
    shutil.copy(CASES / "brescia-hazard.csv", folder)
    common = {"type": "overturning", "masonry": "m", "length": "6 m"}
    lines = [f"mechanisms.{name} = {as_toml(common | each)}" for name, each in mechanisms.items()]
    (folder / "case.toml").write_text(HEAD + "\n".join(lines), encoding="utf-8")
    return vincolo.assess(folder / "case.toml", **options)


def metres(value):
    return f"{value:.4f} m"


def drawn(seed):
    """A wall's level, height and thickness, the load on its top, and the keys of its mechanism."""
    chance = random.Random(seed)
    level, height = chance.choice([0, 3.5, 7]), chance.randrange(30, 80, 2) / 10
    keys = [{}, {"toothing": TOOTHING}, {"crushing": True}][seed % 3]
    return level, height, metres(chance.uniform(0.35, 0.8)), f"{chance.uniform(10, 120):.1f} kN", keys


def described(seed):
    """One wall in four ways, and three of its upper parts."""
    level, height, thickness, load, keys = drawn(seed)
    wall, base = {"height": metres(height), "thickness": thickness, "load": load}, {"level": metres(level)} | keys
    weight = 18 * 6 * height * float(thickness.split()[0])
    half = {"height": metres(height / 2), "thickness": thickness}
    ways = {
        "whole": base | {"walls": [wall]},
        "weighed": base | {"walls": [wall | {"weight": f"{weight:.6f} kN"}]},
        "converted": base | {"walls": [wall | {"height": f"{height * 100:.2f} cm"}]},
        "halved": base | {"walls": [half, half | {"load": load}]},
    }
    for tenths in (2, 5, 7):
        cut = height * tenths / 10
        ways[f"above{tenths}"] = keys | {
            "level": metres(level + cut),
            "walls": [wall | {"height": metres(height - cut)}],
        }
    return {f"{name}_{seed}": each for name, each in ways.items()}


@pytest.fixture(scope="module")
def walls(tmp_path_factory):
    return assess(
        tmp_path_factory.mktemp("walls"), {name: each for seed in SEEDS for name, each in described(seed).items()}
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_wall_described_in_another_way_gives_the_same_result(walls, seed):
    def value(way, key):
        return walls[f"mechanisms.{way}_{seed}.{key}"].si

    for way in ("weighed", "converted"):
        assert value(way, "governing.fa") == pytest.approx(value("whole", "governing.fa"), rel=1e-6)
    # Each wall's weight is lumped at its centroid, so the participating mass depends on the division. α0 does not.
    assert value("halved", "alpha0") == pytest.approx(value("whole", "alpha0"), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_part_of_a_wall_is_weaker_than_its_governing_hinge(walls, seed):
    parts = [walls[f"mechanisms.above{tenths}_{seed}.fa"].si for tenths in (2, 5, 7)]
    # The hinges tried are 2.5 to 10 cm apart, and a part may start between two of them.
    assert walls[f"mechanisms.whole_{seed}.governing.fa"].si <= min(parts) * 1.001


@pytest.mark.parametrize("life", ["35 year", "20 year"])
def test_zeta_does_not_change_when_the_nominal_life_is_shortened(tmp_path, walls, life):
    mechanisms = {f"whole_{seed}": described(seed)[f"whole_{seed}"] for seed in SEEDS}
    short = assess(tmp_path, mechanisms, settings={"site.nominal_life": life})
    for name in (f"mechanisms.{each}.governing" for each in mechanisms):
        assert short[f"{name}.zeta_E"].si == pytest.approx(walls[f"{name}.zeta_E"].si, rel=1e-6)
        assert short[f"{name}.fa"].si > walls[f"{name}.fa"].si


@pytest.mark.parametrize("case", ["palace", "church", "tower", "pushover"])
def test_nor_does_the_zeta_of_any_other_method(case):
    lives = [vincolo.assess(CASES / f"{case}.toml", settings={"site.nominal_life": f"{n} year"}) for n in (50, 25)]
    assert lives[1]["conclusion.zeta_E"].si == pytest.approx(lives[0]["conclusion.zeta_E"].si, rel=1e-6)


def test_a_weak_tie_never_lowers_a_capacity(tmp_path):
    mechanisms, forces = {}, (0, 1, 4, 12, 40)
    for seed in SEEDS:
        level, height, thickness, load, _ = drawn(seed)
        for force in forces:
            tie = {"tie": f"{force} kN", "tie_elongation": f"{2 + 3 * seed} mm"} if force else {}
            wall = {"height": metres(height), "thickness": thickness, "load": load} | tie
            mechanisms[f"w{seed}_{force}"] = {"level": metres(level), "analysis": "nonlinear", "walls": [wall]}
    trace = assess(tmp_path, mechanisms)
    weak = 0
    for seed in SEEDS:
        plain = f"mechanisms.w{seed}_0"
        for tied in (f"mechanisms.w{seed}_{force}" for force in forces[1:]):
            assert trace[f"{tied}.fa"].si > trace[f"{plain}.fa"].si
            # A tie that doubles the multiplier halves it when it breaks, and the Circolare ends the curve there.
            if trace[f"{tied}.alpha0"].si < 1.8 * trace[f"{plain}.alpha0"].si:
                weak += 1
                for key in ("nonlinear.capacity", "nonlinear.a_SLV", "governing.fa"):
                    assert trace[f"{tied}.{key}"].si >= trace[f"{plain}.{key}"].si * (1 - 1e-9), (tied, key)
    assert weak >= 20
