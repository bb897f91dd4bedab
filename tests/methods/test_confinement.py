"""Confinement against the recomputed values of Cannas 2011, and against closed forms."""

from math import pi, sqrt

import pytest

import vincolo

HEAD = """
[knowledge]
FC = 1
[masonry.brick]
fm = "4 MPa"
tau0 = "0.1 MPa"
E = "1000 MPa"
density = "1800 kg/m^3"
[members.a]
masonry = "brick"
gamma_M = 2
"""
SQUARE, ROUND = 'length = "500 mm"\nthickness = "400 mm"\n', 'diameter = "400 mm"\n'
CORNER, STRIPS = 'corner_radius = "25 mm"\n', 'width = "100 mm"\nspacing = "200 mm"\n'
TIES = 'through_bars = { area = "50 mm^2", count = 2, spacing = "200 mm", E = "50 GPa" }\n'
MATRIX = 'matrix_thickness = "10 mm"\nmatrix_strength = "20 MPa"\n'
KH = 1 - (450**2 + 350**2) / (3 * 500 * 400)


def assess(folder, member, wrap, guide="DT200-2004"):
    text = f'[members.a.wrap]\nguide = "{guide}"\nthickness = "0.5 mm"\nE = "200 GPa"\nstrain = "0.5 %"\n{wrap}'
    (folder / "case.toml").write_text(HEAD + member + text, encoding="utf-8")
    return vincolo.assess(folder / "case.toml")


def warnings(trace):
    return " ".join(map(str, trace.warnings))


@pytest.mark.parametrize(
    ("guide", "member", "wrap", "pressure", "efficiency"),
    [
        ("DT200-2004", SQUARE, CORNER, 2.0, KH),
        ("DT200-2004", ROUND, "", 2.5, 1),
        ("DT200-2004", SQUARE, CORNER + STRIPS, 1.0, KH * (7 / 8) ** 2),
        ("DT200-2004", SQUARE, CORNER + TIES, 2.25, KH),
        ("DT200-2013", SQUARE, CORNER, 1.6, KH),
        ("DT200-2013", ROUND, STRIPS + TIES, 1.25, (7 / 8) ** 2),
        ("DT215", ROUND, MATRIX, 2.0, 1),
        ("DT215", SQUARE, CORNER + MATRIX, 2 * 0.5 * 1000 * 1.81 * 400**2 / 410000**1.5, KH),
    ],
)
def test_strength_and_capacity_by_each_guide(tmp_path, guide, member, wrap, pressure, efficiency):
    trace = assess(tmp_path, member + 'actions = [{ N = "500 kN" }]\n', wrap, guide)
    effective, area = efficiency * pressure, 0.2 if member == SQUARE else pi * 0.04
    strength = 2 + 1.8 * effective if guide == "DT200-2004" else 2 * (1 + 1.8 * sqrt(effective / 2))
    capacity = 1000 * area * strength / (1 if guide == "DT215" else 1.1)
    assert trace["members.a.wrap.f1"].value == pytest.approx(pressure)
    assert trace["members.a.wrap.fmcd"].value == pytest.approx(strength)
    assert trace["members.a.actions.1.confined_ratio"].value == pytest.approx(capacity / 500)
    assert trace["members.a.actions.1.confined_ratio"].verdict == ("met" if capacity > 500 else "not_met")
    assert ("guide's cap" in warnings(trace)) == (guide == "DT200-2013" or (guide, member) == ("DT215", ROUND))
    assert "outside" not in warnings(trace)


@pytest.mark.parametrize(
    ("guide", "member", "wrap", "gain"),
    [
        ("DT200-2004", SQUARE, CORNER, KH * 900 * 500 / 200000),
        ("DT200-2004", ROUND, STRIPS, 1.25 * (7 / 8) ** 2),
        ("DT215", ROUND, MATRIX, 0),
    ],
)
def test_the_confined_ultimate_strain(tmp_path, guide, member, wrap, gain):
    assert assess(tmp_path, member, wrap, guide)["members.a.wrap.eps_mcu"].si == pytest.approx(0.0035 + 0.017 * gain)


@pytest.mark.parametrize("confined", [True, False])
def test_a_wrapped_section_bends_with_the_confined_law_unless_told_not_to(tmp_path, confined):
    law = "law = { shape = 'triangle' }\n" if confined else "law = { confined = false }\n"
    trace = assess(tmp_path, SQUARE + law + 'actions = [{ N = "200 kN", M = "10 kN*m" }]\n', CORNER)
    strength, strain = (2 + 3.6 * KH, 0.0035 + 0.017 * KH * 2.25) if confined else (2, 0.0035)
    rising = 0.002 / strain
    x = 200 / (400 * strength * (1 - rising / 2))
    flat, slope = x * (1 - rising), x * rising
    moment = 400 * strength * (flat * (0.25 - flat / 2) + slope / 2 * (0.25 - flat - slope / 3))
    assert trace["members.a.actions.1.MRd"].value == pytest.approx(moment)


@pytest.mark.parametrize(
    ("member", "wrap", "words"),
    [
        ('length = "1660 mm"\nthickness = "1040 mm"\n', CORNER, "over 900 mm"),
        ('length = "300 mm"\nthickness = "700 mm"\n', CORNER, "is over 2"),
        (SQUARE, 'corner_radius = "10 mm"\n', "under 20 mm"),
        (SQUARE, CORNER + STRIPS.replace("200", "400"), "clear gap"),
        (SQUARE, CORNER + TIES.replace("200", "400"), "through bars"),
        (SQUARE + 'actions = [{ N = "9 kN", M = "1 kN*m" }]\n', CORNER, "leaves out the bending moment"),
    ],
)
def test_outside_a_limit_it_computes_and_warns(tmp_path, member, wrap, words):
    trace = assess(tmp_path, member, wrap)
    assert trace["members.a.wrap.fmcd"].value > 2
    assert words in warnings(trace)


def test_a_wall_gains_nothing_and_tension_fails(tmp_path):
    trace = assess(tmp_path, 'length = "3 m"\nthickness = "0.4 m"\nactions = [{ N = "-5 kN" }]\n', CORNER)
    assert trace["members.a.wrap.NRd"].value == pytest.approx(2400)
    assert trace["members.a.actions.1.confined_ratio"].verdict == "not_met"
    assert "in tension" in warnings(trace)


@pytest.mark.parametrize(
    ("guide", "member", "wrap", "words"),
    [
        ("DT200-2004", SQUARE, "", "corner_radius: missing"),
        ("DT200-2004", ROUND, CORNER, "no corners"),
        ("DT200-2004", SQUARE + ROUND, "", "either diameter"),
        ("DT200-2004", ROUND + "law = { shape = 'triangle' }\n", "", "only to a rectangular"),
        ("DT200-2004", SQUARE, 'corner_radius = "250 mm"\n', "half the shorter side"),
        ("DT200-2004", ROUND, 'width = "100 mm"\n', "both width and spacing"),
        ("DT200-2004", ROUND, STRIPS.replace("100", "300"), "wider than"),
        ("DT200-2004", ROUND, "eta_a = 0.5\n", "already the design value"),
        ("DT200-2004", ROUND, "alpha_1 = 0.5\n", "linear"),
        ("DT200-2013", ROUND, MATRIX, "counts only with"),
        ("DT215", ROUND, "", "matrix_thickness: missing"),
        ("DT215", ROUND, MATRIX + STRIPS, "continuous"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tmp_path, guide, member, wrap, words):
    with pytest.raises(vincolo.InputError, match=words):
        assess(tmp_path, member, wrap, guide)
