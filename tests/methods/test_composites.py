"""FRP and FRCM on members and on a palace's piers: against the theses recomputed, and separate calculations."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import vincolo
from members import ACTIONS, M08, PIER, SILOS, UNIT, action, assess, column, warned, write
from support import PALACE, palace_copy, run

MESH = {"guide": "DT200-2004", "fibre": "glass", "exposure": "aggressive", "anchored": True, "E": "33000 MPa"}
MESH |= {"rupture_strain": "3 %", "thickness": "0.3 mm", "depth": "1625 mm"}
SHEET = {"fibre": "carbon", "exposure": "indoors", "E": "230000 MPa", "thickness": "0.165 mm"}
SHEET |= {"rupture_strain": "1.5 %", "depth": "1.9 m", "guide": "DT200-2004"}
G220 = {"E": "72000 MPa", "thickness": "0.039 mm", "limit_strain": "1.8 %", "exposure": "outdoors"}
B300 = G220 | {"E": "89000 MPa", "thickness": "0.047 mm"}

# Cannas 2011, Tab. 5.49 and 5.50, recomputed from the design strength τ0d as the thesis rounds it; in kN.
SILOS_SHEAR = {
    "static": (3, 0.0173, 270.95, [96.6, 99.4, 90.4, 127.8, 113.1, 112.6, 99.9, 121.5, 107.2],
               [271.0, 271.0, 268.4, 271.0, 271.0, 271.0, 271.0, 271.0, 271.0]),
    "seismic": (2, 0.0259, 406.43, [129.3, 177.1, 108.1, 164.2, 125.6, 178.8, 101.6, 165.2],
                [300.8, 340.6, 283.2, 329.9, 297.7, 342.1, 277.7, 330.7]),
}  # fmt: skip


@pytest.mark.parametrize("situation", SILOS_SHEAR)
def test_silos_shear_with_and_without_the_mesh(tmp_path, situation):
    gamma_M, tau0d, cap, plain, strengthened = SILOS_SHEAR[situation]
    rows = [action(N=r["N"], V=r["V"]) for r in ACTIONS if (r["check"], r["situation"]) == ("shear", situation)]
    pier = M08 | {"gamma_M": gamma_M, "situation": situation, "actions": rows}
    # The thesis takes fh = 0.576 and 0.864 MPa.
    members = {"bare": pier, "p": pier | {"frp": MESH, "horizontal_strength": f"{0.576 * 3.3} MPa"}}
    base = SILOS | {"masonry.m": {"fm": "3.8 MPa", "tau0": f"{tau0d * 1.1 * gamma_M} MPa"}}
    trace = assess(tmp_path, members, base, "NTC2008")
    assert [trace[f"members.p.frp.{key}"].value for key in ("Vf", "Vmax")] == pytest.approx([193.05, cap], abs=0.005)
    assert column(trace, "p", "Vt", len(rows)) == pytest.approx(plain, abs=0.05)
    assert column(trace, "p", "Vu", len(rows)) == pytest.approx(strengthened, abs=0.05)
    assert all(1.02 <= round(1 / ratio, 2) <= 2.14 for ratio in column(trace, "bare", "shear_ratio", len(rows)))
    assert round(1 / trace["members.p.shear.least_ratio"].value, 2) <= 0.82


def test_debonding_by_both_guides_agrees_with_a_calculation_in_newtons_and_millimetres(tmp_path):
    pier = PIER | {"gamma_M": 2, "unit_strength": "12 MPa", "actions": [action(N=180, V=50)]}
    strips = {"width": "100 mm", "spacing": "400 mm", "bond_length": "100 mm"}
    new = SHEET | strips | {"guide": "DT200-2013", "support": "tuff", "spread_width": "250 mm"}
    base = UNIT | {"knowledge": {"FC": 1.25}}
    trace = assess(tmp_path, {"old": pier | {"frp": SHEET | strips}, "new": pier | {"frp": new}}, base)
    E, t = 230000, 0.165
    old_energy, new_energy = 0.015 * math.sqrt(1.6 * 0.16), math.sqrt(2.6 / 1.4) * 0.048 / 1.25 * math.sqrt(14.4)
    expected = {
        "old": (math.sqrt(E * t / 0.32), math.sqrt(2 * E * old_energy / t) / 1.5 / math.sqrt(2)),
        "new": (150, math.sqrt(2 * E * new_energy / t) / 1.5),
    }
    masonry = 16 * math.sqrt(1 + 180 / 24) / 1.2
    for name, (length, stress) in expected.items():
        reduced = stress * 100 / length * (2 - 100 / length)
        shear = min(masonry + 0.6 * 1900 * 2 * t * 100 * reduced / 400 / 1.2 / 1000, 0.3 * 0.4 * 500 * 1.9)
        found = [trace[f"members.{name}.{key}"].value for key in ("frp.optimal_length", "frp.ffd", "actions.1.Vu")]
        assert found == pytest.approx([length, reduced, shear])


@pytest.mark.parametrize(
    ("length", "plain", "shears", "tau0_G220", "tau0_B300"),
    [(1.585, 195.1, [229.29, 246.03], 0.113, 0.1245), (0.644, 65.6, [79.50, 86.30], 0.120, 0.135)],
)
def test_rampinelli_piers_E86_and_E84(tmp_path, length, plain, shears, tau0_G220, tau0_B300):
    # The thesis omits thickness and load, so they are worked back from the G220; the B300 is then a prediction.
    gain = (shears[0] / plain) ** 2
    stress = 1.5 * (tau0_G220**2 - gain * 0.09**2) / (gain * 0.09 - tau0_G220)
    area = plain / 1000 / math.sqrt(0.09**2 + 0.09 * stress / 1.5)
    pier = PIER | {"length": f"{length} m", "thickness": f"{area / length} m"}
    pier |= {"actions": [action(N=stress * area * 1000, V=1)]}
    base = UNIT | {"masonry.m": {"fm": "4.3 MPa", "tau0": "0.09 MPa"}, "frcm.G220": G220, "frcm.B300": B300}
    trace = assess(tmp_path, {name: pier | {"frcm": name} for name in ("G220", "B300")}, base)
    found = {key: [column(trace, name, key, 1)[0] for name in ("G220", "B300")] for key in ("Vu", "tau0_eq")}
    assert found["Vu"] == pytest.approx(shears, abs=0.05)
    assert found["tau0_eq"] == pytest.approx([tau0_G220, tau0_B300], abs=5e-4)


def moment_by_fibres(N, stiffness, limit):
    """The unit pier in kN and m: 4000 fibres, with the neutral axis found by search."""
    depths = (np.arange(4000) + 0.5) / 2000

    def forces(x):
        curvature = min(0.0035 / x, limit / (2 - x)) if x < 2 else 0
        return 1700 * 0.5 * 0.7 * x, stiffness * curvature * np.maximum(depths - x, 0) / 2000

    x = brentq(lambda x: forces(x)[0] - forces(x)[1].sum() - N, 1e-9, 2 / 0.7)
    compression, tension = forces(x)
    return compression * (1 - 0.35 * x) + tension @ (depths - 1)


@pytest.mark.parametrize("layers", [1, 4, 60])
def test_frcm_in_bending_agrees_with_fibres(tmp_path, layers):
    forces = [0, 50, 200, 290, 330, 700, 1189, 1191, 1650]
    base = UNIT | {"frcm.f": G220 | {"anchored": True, "layers": layers}}
    trace = assess(tmp_path, {"p": PIER | {"frcm": "f", "actions": [action(N=N, M=1) for N in forces]}}, base)
    expected = [moment_by_fibres(N, 2 * layers * 0.039 * 72000, 0.0096) for N in forces]
    assert column(trace, "p", "bending_ratio", len(forces)) == pytest.approx(expected, rel=1e-5)
    assert trace["members.p.ratio"].value > 1


def test_frcm_gives_nothing_in_tension_nor_in_bending_unless_anchored_and_stops_at_crushing(tmp_path):
    base = UNIT | {"frcm.loose": G220, "frcm.heavy": G220 | {"anchored": True, "layers": 9}}
    pier = PIER | {"actions": [action(N=340, M=1, V=1), action(N=-5, M=1, V=1)]}
    trace = assess(tmp_path, {name: pier | {"frcm": name} for name in ("loose", "heavy")}, base)
    assert column(trace, "loose", "bending_ratio", 2) == pytest.approx([272, 0])
    assert column(trace, "heavy", "shear_ratio", 2) == pytest.approx([103.28 + 9 * 2 * 21.565, 0], abs=0.02)
    assert column(trace, "heavy", "bending_ratio", 2)[1] == 0
    assert warned(trace, "counts in shear alone")
    base["frcm.heavy"]["layers"] = 12
    assert column(assess(tmp_path, {"p": pier | {"frcm": "heavy"}}, base), "p", "Vu", 1) == pytest.approx([500])


def strengthened_palace(folder):
    system = "\n[frcm.B300]\n" + "".join(f'{key} = "{value}"\n' for key, value in B300.items())
    return palace_copy(folder, extra=system)


def test_frcm_on_a_palace_s_pier_adds_its_share_to_that_direction_alone(tmp_path, palace):
    pier, ground = "palace.storeys.ground.Y.piers.Y1", "palace.storeys.ground"
    trace = vincolo.assess(strengthened_palace(tmp_path), settings={f"{pier}.frcm": "B300"})
    length, thickness, area = (palace[f"{pier}.{key}"].si for key in ("length", "thickness", "area"))
    added = 2 * 0.047e-3 * 0.8 * 0.0096 * 89e9 / 2 * min(length, 4.10) * area / (length * thickness)
    gain = 1 + added / (palace[f"{ground}.Y.A"].si * palace[f"{ground}.tau_d"].si)
    assert gain > 1.005
    assert trace[f"{ground}.Y.F_SLV"].si == pytest.approx(gain * palace[f"{ground}.Y.F_SLV"].si)
    for name in (f"{ground}.X.F_SLV", f"{ground}.Y.beta", "palace.storeys.first.Y.F_SLV"):
        assert trace[name].si == palace[name].si


def test_frcm_never_weakens_a_palace(tmp_path):
    weak, name = {"masonry.brick.fm": "0.5 MPa"}, "palace.storeys.ground.Y.F_SLV"
    trace = vincolo.assess(
        strengthened_palace(tmp_path), settings=weak | {"palace.storeys.ground.Y.piers.Y1.frcm": "B300"}
    )
    assert trace[name].si == pytest.approx(vincolo.assess(PALACE, settings=weak)[name].si)
    assert warned(trace, "limits or cancels")


@pytest.mark.parametrize(
    ("change", "system", "words"),
    [
        ({"frcm": "g"}, {}, "members.p.frcm"),
        ({"frcm": "f", "frp": SHEET}, {}, "not both"),
        ({"frcm": "f", "height": None}, {}, "members.p.height: missing"),
        ({}, {"intermediate_factor": 1.5}, "frcm.f.rupture_strain: missing"),
        ({}, {"strain": "1 %"}, "the design strain itself"),
        ({}, {"limit_strain": 1.8}, "frcm.f.limit_strain"),
        ({"frp": SHEET | {"width": "100 mm"}}, {}, "both a `width` and a `spacing`"),
        ({"frp": SHEET | {"width": "100 mm", "spacing": "50 mm"}}, {}, "both a `width` and a `spacing`"),
        ({"frp": SHEET | {"support": "tuff"}}, {}, "to DT200-2013"),
        ({"frp": SHEET | {"guide": "DT200-2013"}}, {}, "members.p.frp.support: missing"),
        ({"frp": MESH | {"bond_length": "1 m"}}, {}, "debonding is not computed"),
        ({"frp": SHEET, "kind": "spandrel"}, {}, "describe it as a pier"),
    ],
)
def test_bad_input_is_refused_with_its_key(tmp_path, change, system, words):
    pier = PIER | {"actions": [action(N=100, V=5)]} | change
    result = run("check", write(tmp_path, {"p": pier}, UNIT | {"frcm.f": G220 | system}))
    assert result.exit_code == 2
    assert words in result.stderr
