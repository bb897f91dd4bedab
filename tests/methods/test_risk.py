"""The risk class of DM 58/2017: the decree's own values, its class limits, and closed forms."""

import math
import shutil

import numpy as np
import pytest

import vincolo
from support import CASES, YEAR, G, run

CURVES = (CASES / "pushover.toml").read_text(encoding="utf-8")
SITE = CURVES.partition("[pushover")[0]
EXCEEDANCE = {"SLO": 0.81, "SLD": 0.63, "SLV": 0.10, "SLC": 0.05}


def write(folder, text, base=SITE):
    for name in ("brescia-hazard.csv", "pushover-curve.csv"):
        shutil.copy(CASES / name, folder)
    (folder / "case.toml").write_text(f"{base}\n[risk_class]\n{text}\n", encoding="utf-8")
    return folder / "case.toml"


def periods(**years):
    return "\n".join(f'{state}.return_period = "{value!r} year"' for state, value in years.items())


def annual_loss(*rates):
    """From the yearly rates of SLO, SLD, SLV and SLC."""
    return np.trapezoid([0.8, 0.5, 0.15, 0.07, 0], [*reversed(rates), 0.1]) + rates[-1]


@pytest.mark.parametrize(
    ("use_class", "life", "printed", "rating"), [("II", 50, 1.13, "B"), ("III", 75, 0.87, "A"), ("IV", 100, 0.74, "A")]
)
def test_the_decrees_three_values(tmp_path, use_class, life, printed, rating):
    demands = {state: -life / math.log(1 - share) for state, share in EXCEEDANCE.items()}
    trace = vincolo.assess(write(tmp_path, periods(**demands), SITE.replace('"II"', f'"{use_class}"')))
    assert round(trace["risk_class.PAM"].si * 100, 2) == printed
    assert [trace[f"risk_class.{name}"].value for name in ("IS_V_class", "rating")] == ["A", rating]


@pytest.mark.parametrize(
    ("years", "rates"),
    [
        ({"SLD": 40, "SLV": 200}, (1.67 / 40, 1 / 40, 1 / 200, 0.49 / 200)),
        ({"SLD": 4, "SLV": 8}, (0.1, 0.1, 0.1, 0.049)),
        ({"SLO": 300, "SLD": 400, "SLV": 100}, (0.01, 0.01, 0.01, 0.0049)),
        ({"SLD": 50, "SLV": 500, "SLC": 400}, (1.67 / 50, 1 / 50, 1 / 400, 1 / 400)),
    ],
    ids=["two states", "never under ten years", "damage no rarer than SLV", "SLV no rarer than SLC"],
)
def test_the_loss_is_the_area_under_its_curve(tmp_path, years, rates):
    assert vincolo.assess(write(tmp_path, periods(**years)))["risk_class.PAM"].si == pytest.approx(annual_loss(*rates))


@pytest.mark.parametrize(("exponent", "slope"), [("national", 0.41), ("site", 0.356)])
def test_accelerations_give_return_periods(tmp_path, exponent, slope):
    trace = vincolo.assess(write(tmp_path, f'exponent = "{exponent}"\nSLD.PGA = "0.05 g"\nSLV.PGA = "0.11 g"'))
    share = 0.11 * G / (trace["site.SLV.ag"].si * trace["site.SLV.S"].si)
    assert trace["risk_class.IS_V"].si == pytest.approx(share)
    assert trace["risk_class.SLV.TR_C"].si / YEAR == pytest.approx(474.561 * share ** (1 / slope), rel=1e-5)


@pytest.mark.parametrize(
    ("loss", "index", "classes"),
    [(0.5, 100.1, "A+ A+ A+"), (1.0, 80, "A A A"), (1.5, 45, "B C C"), (3.5, 60, "D B D"), (7.5, 15, "G F G")],
)
def test_a_value_on_a_limit_falls_in_the_decrees_class(tmp_path, loss, index, classes):
    fixed = [
        f'"risk_class.{key}" = {{ value = "{value} %", reason = "limit" }}'
        for key, value in (("PAM", loss), ("IS_V", index))
    ]
    trace = vincolo.assess(write(tmp_path, "\n".join([periods(SLD=50, SLV=475), "[overrides]", *fixed])))
    assert [trace[f"risk_class.{name}"].value for name in ("PAM_class", "IS_V_class", "rating")] == classes.split()


def test_before_and_after(tmp_path):
    works = '[interventions.ties]\nset."risk_class.SLD.return_period" = "50 year"\nset."risk_class.SLV.return_period" = "475 year"'
    trace = vincolo.assess(write(tmp_path, f"{periods(SLD=20, SLV=60)}\n{works}"))
    assert 0.025 < annual_loss(1.67 / 20, 1 / 20, 1 / 60, 0.49 / 60) < 0.035
    assert [trace[f"{state}risk_class.rating"].value for state in ("", "after.")] == ["D", "B"]
    assert trace["after.risk_class.classes_gained"].si == 2


def test_each_state_takes_its_weakest_curve(tmp_path):
    points = '[{ d = "0 mm", V = "0 kN" }, { d = "5 mm", V = "2000 kN" }, { d = "90 mm", V = "2000 kN" }]'
    trace = vincolo.assess(write(tmp_path, "", f'{CURVES}[pushover.x]\ncurve = {points}\nGamma = 1\nm_star = "1000 t"'))
    # SLV: the separate implementation's 0.1098 g on plus_y, where S is 1.5. SLD: x yields at 2 m/s², on the plateau.
    assert trace["risk_class.SLV.PGA_C"].si / G == pytest.approx(0.1098 * 1.5, rel=1e-3)
    assert trace["risk_class.SLD.PGA_C"].si == pytest.approx(2 / 2.458, rel=1e-3)


@pytest.mark.parametrize("change", [('"NTC2018"', '"NTC2008"'), ('"II"', '"III"')], ids=["2008", "beyond the table"])
def test_without_slc_its_rate_follows_from_slv(tmp_path, change):
    trace = vincolo.assess(write(tmp_path, "", CURVES.replace(*change)))
    assert trace["risk_class.rate_SLC"].si == pytest.approx(0.49 / trace["risk_class.SLV.TR_C"].si)
    assert trace["risk_class.PAM"].si > 0


def test_a_missing_capacity_is_refused(tmp_path):
    result = run("check", write(tmp_path, periods(SLV=200)))
    assert result.exit_code == 2
    assert "risk_class.SLD.PGA: missing capacity" in result.stderr
