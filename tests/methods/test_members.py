"""Plain piers and spandrels: against Cannas 2011 recomputed, norma-ntc and closed forms; and their bad input."""

import itertools
import math
import re

import pytest
from pyntc.checks.masonry import masonry_lateral_restraint_factor, masonry_reduction_factor

import vincolo
from members import ACTIONS, M08, PIER, REGULAR, SILOS, action, assess, column, warned, write
from printed import redone_lines
from reading import calculate
from support import CASES, run

EVERYTHING = CASES / "members.toml"
STATIC = {"gamma_M": 3, "situation": "static", "accidental_eccentricity": "0 m"}
SPANDREL = PIER | {"kind": "spandrel", "length": "1.6 m", "height": "1 m"}


@pytest.mark.parametrize(
    ("height", "N", "M", "Phi_l", "Phi_t", "Nu"),
    [
        (3.65, 863, 312, 0.462, 0.978, 815),
        (3.65, 1480, 312, 0.636, 0.978, 1124),
        (3.65, 775, 282, 0.459, 0.978, 811),
        (3.65, 1582, 282, 0.674, 0.978, 1191),
        (4.50, 891, 204, 0.612, 0.972, 1074),
        (4.50, 1315, 207, 0.695, 0.972, 1221),
    ],
)
def test_silos_piers_under_static_loads(tmp_path, height, N, M, Phi_l, Phi_t, Nu):
    pier = M08 | STATIC | {"height": f"{height} m", "actions": [action(N=N, M=M)]}
    # The recomputed strengths start from the thesis's rounded fd, 1.152 MPa.
    trace = assess(tmp_path, {"p": pier}, SILOS | {"masonry.m": {"fm": f"{1.152 * 3.3} MPa"}}, "NTC2008")
    assert [round(column(trace, "p", key, 1)[0], 3) for key in ("Phi_l", "Phi_t")] == [Phi_l, Phi_t]
    assert column(trace, "p", "Nu", 1) == pytest.approx([Nu], abs=0.5)
    assert trace["members.p.ratio"].check.verdict == ("met" if Nu > N else "not_met")


@pytest.mark.parametrize(("section", "height", "failures", "count"), [("M08", 3.65, 7, 10), ("M11", 4.5, 1, 4)])
def test_silos_static_failures_are_counted(tmp_path, section, height, failures, count):
    rows = [r for r in ACTIONS if (r["check"], r["section"], r["situation"]) == ("bending", section, "static")]
    pier = M08 | STATIC | {"height": f"{height} m", "actions": [action(N=r["N"], M=r["M"]) for r in rows]}
    ratios = column(assess(tmp_path, {"p": pier}, SILOS, "NTC2008"), "p", "compression_ratio", len(rows))
    assert (sum(ratio < 1 for ratio in ratios), len(ratios)) == (failures, count)


def test_silos_piers_under_seismic_loads(tmp_path):
    # N, M, and the stress in MPa; None where the resultant is outside the section.
    rows = [(557, 525, None), (1097, 525, 1.74), (522, 495, None), (1120, 495, 1.60)]
    rows += [(371, 306, None), (539, 306, 1.18), (320, 233, 2.27), (499, 233, 0.76)]
    pier = M08 | {"gamma_M": 2, "actions": [action(N=N, M=M, M_out=0) for N, M, _ in rows]}
    trace = assess(tmp_path, {"p": pier}, SILOS, "NTC2008")
    areas = column(trace, "p", "compressed_area", 8)
    stresses = [round(N / area / 1000, 2) if area else None for (N, *_), area in zip(rows, areas, strict=True)]
    assert stresses == [stress for *_, stress in rows]
    for key in ("compression_ratio", "bending_ratio"):
        assert [ratio >= 1 for ratio in column(trace, "p", key, 8)] == [bool(s and s <= 1.468) for *_, s in rows]
    assert warned(trace, "outside the section: with no tensile strength there is no equilibrium (1; 3; 5)")


def test_silos_sections_and_slenderness(tmp_path):
    # Sides, area and height; then the slenderness in and out of the plane, where it is known.
    sections = [
        (4.000, 2.850, 11.400, 1, None, None), (4.000, 2.800, 11.200, 1, None, None),
        (4.000, 2.450, 9.800, 1, None, None), (2.519, 2.278, 5.738, 6.13, 2.43, None),
        (2.294, 2.019, 4.632, 6.13, 2.67, None), (2.553, 1.975, 5.042, 6.13, 2.40, None),
        (3.356, 0.997, 3.346, 3.65, 1.09, 3.66), (3.356, 0.997, 3.346, 4.5, 1.34, 4.51),
        (3.356, 0.997, 3.346, 8.5, 2.53, 8.53), (1.600, 0.980, 1.568, 3.65, 2.28, 3.72),
        (1.600, 0.980, 1.568, 4.5, 2.81, 4.59), (1.600, 0.980, 1.568, 8.5, 5.31, 8.67),
    ]  # fmt: skip
    # The thesis gives no overall sizes, but any in the ratio of the sides must lead back to them.
    members = {
        f"s{index}": STATIC | {"masonry": "m", "height": f"{height} m", "actions": [action(N=100)]}
        | {"outline": {"area": f"{area} m^2", "overall_length": f"{1.2 * x} m", "overall_thickness": f"{1.2 * y} m"}}
        for index, (x, y, area, height, *_) in enumerate(sections)
    }  # fmt: skip
    trace = assess(tmp_path, members, SILOS)
    for index, (x, y, _, _, *slenderness) in enumerate(sections):
        found = [trace[f"members.s{index}.{key}"].value for key in ("length", "thickness", "lambda_l", "lambda_t")]
        assert found[:2] == pytest.approx([x, y], abs=5e-4)
        assert [known and round(value, 2) for known, value in zip(slenderness, found[2:], strict=True)] == slenderness


def test_the_reduction_factor_agrees_with_norma_ntc_and_is_nil_where_that_refuses(tmp_path):
    slenderness = [0.5, 2.5, 5, 7.25, 10, 10.5, 13, 15, 15.5, 18, 20, 20.5, 30]
    eccentricity = [step / 8 for step in range(19)]
    wall = PIER | STATIC | {"thickness": "1 m", "actions": [action(N=6, M_out=m) for m in eccentricity]}
    trace = assess(tmp_path, {f"w{i}": wall | {"height": f"{each} m"} for i, each in enumerate(slenderness)})
    refused = 0
    for (i, each), (j, m) in itertools.product(enumerate(slenderness), enumerate(eccentricity)):
        try:
            expected = masonry_reduction_factor(each, m)
        except ValueError:
            expected, refused = 0, refused + 1
        assert trace[f"members.w{i}.actions.{j + 1}.Phi_t"].value == pytest.approx(expected, abs=1e-12), (each, m)
    assert 50 < refused < 120
    assert trace["members.w12.ratio"].check.verdict == "not_met"
    assert warned(trace, "outside the table of Φ")


def test_the_restraint_factor_agrees_with_norma_ntc(tmp_path):
    spacings = [1, 2.9, 3, 3.1, 4.5, 6, 6.1, 20]
    wall = PIER | STATIC | {"actions": [action(N=100)]}
    trace = assess(tmp_path, {f"w{i}": wall | {"cross_wall_spacing": f"{a} m"} for i, a in enumerate(spacings)})
    found = [trace[f"members.w{i}.rho"].value for i in range(len(spacings))]
    assert found == pytest.approx([masonry_lateral_restraint_factor(3, a) for a in spacings])


def longhand(N, M, V):
    """The ratios of the regular unit pier, in kN and m, written through stresses as the norm has them."""
    sigma, e = N / 1.0, abs(M) / N if N > 0 else math.inf
    Mu = max(2**2 * 0.5 * sigma / 2 * (1 - sigma / 1700), 0) if N > 0 else 0
    compressed = min(2, max(3 * (1 - e), 0))
    sliding = min(100 * compressed * 0.5 + 0.4 * N, 650 / 0.7 * compressed * 0.5) if compressed else 0
    diagonal = min((100 + 0.577 * sigma) / 1.577, 1000 / 2.3 * math.sqrt(1 + abs(sigma) / 1000)) / 1.5
    whole = 0 <= sigma <= 2000
    return {
        "compression": 1700 / N if N > 0 else 0,
        "bending": Mu / abs(M),
        "shear": whole * diagonal / abs(V),
        "sliding": whole * sliding / abs(V),
    }


def test_a_pier_agrees_with_a_separate_calculation_from_tension_to_crushing(tmp_path):
    rows = list(itertools.product([-50, 0, 40, 300, 900, 1690, 1700, 1990, 2100], [-250, 10, 39], [-70, 20]))
    members = {f"p{i}": PIER | REGULAR | {"actions": [action(N=N, M=M, V=V)]} for i, (N, M, V) in enumerate(rows)}
    trace = assess(tmp_path, members)
    for i, row in enumerate(rows):
        expected = longhand(*row)
        assert {mode: column(trace, f"p{i}", f"{mode}_ratio", 1)[0] for mode in expected} == pytest.approx(expected)
        assert trace[f"members.p{i}.ratio"].value == pytest.approx(min(expected.values()))
        assert expected[trace[f"members.p{i}.governing_check"].value] == pytest.approx(min(expected.values()))
    assert all(warned(trace, words) for words in ("in tension", "outside the section", "crushes"))


def test_the_worst_combination_governs_and_a_nil_demand_has_no_ratio(tmp_path):
    actions = [action(N=340, M=0, V=0), action(N=180, M=10, V=-100), action(N=340, M=-300), action(N=0, M=0, V=0)]
    trace = assess(tmp_path, {"p": PIER | {"actions": actions}})
    assert trace["members.p.ratio"].value == pytest.approx(80 / 100)
    assert trace["members.p.governing"].names_row.label == "2"
    assert trace["members.p.bending.least_ratio"].value == pytest.approx(272 / 300)
    for name in ("1.bending_ratio", "1.shear_ratio", "3.shear_ratio", "4.compression_ratio"):
        assert f"members.p.actions.{name}" not in trace


def test_checks_that_are_not_made_are_named(tmp_path):
    members = {"bare": PIER, "axial": PIER | {"actions": [action(N=100)]}}
    trace = assess(tmp_path, members | {"sheared": PIER | {"actions": [action(N=100, M=5, M_out=1, V=5, drift=0.1)]}})
    assert "members.bare.ratio" not in trace
    named = {str(each).split(": ")[1][:14]: re.findall(r"\((.*)\)", str(each))[0] for each in trace.warnings}
    assert named == {
        "No check is ma": "bare", "Bending in the": "axial", "Bending out of": "axial",
        "Shear is not c": "axial", "Drift is not c": "axial", "Shear is check": "sheared",
    }  # fmt: skip


def test_a_plain_pier_rests_on_no_rule_of_the_composites(tmp_path):
    trace = assess(tmp_path, {"p": PIER | REGULAR | {"actions": [action(N=100, M=5, M_out=1, V=5)]}})
    assert [each.key for each in trace.series if each.rows and "cnr" in each.definition.rule.path] == []


@pytest.mark.parametrize(
    ("edition", "limits"), [("NTC2018", [1.0, 0.5, 0.25, 0, 2.0, 1.5]), ("NTC2008", [0.6, 0.4, 0.4, 0, 0.6, 0.6])]
)
def test_drift_limits_follow_the_edition(tmp_path, edition, limits):
    bent = action(drift=-1, failure="bending")
    rows = [bent | action(N=100), action(N=100, drift=1), action(N=1600, drift=1), action(N=-1, drift=1)]
    members = {"p": PIER | {"actions": rows}, "free": SPANDREL | {"actions": [bent]}}
    trace = assess(tmp_path, members | {"tied": members["free"] | {"tie_strength": "50 kN"}}, edition=edition)
    found = column(trace, "p", "drift_ratio", 4) + [trace[f"members.{name}.ratio"].value for name in ("tied", "free")]
    assert found == pytest.approx(limits)


# Under NTC 2018 the shear is (C8.7.1.17), with b = 1.5; under NTC 2008 the tie's moment limits it.
@pytest.mark.parametrize(
    ("edition", "untied", "shear"), [("NTC2018", 100 * 0.5 / 6, 100 * 0.5 / 1.5 / 1.577), ("NTC2008", 0, 2 * 34 / 1.6)]
)
def test_spandrels_with_and_without_a_tie(tmp_path, edition, untied, shear):
    spandrel = SPANDREL | REGULAR | {"actions": [action(M=-10, V=10)]}
    trace = assess(tmp_path, {"tied": spandrel | {"tie_strength": "85 kN"}, "free": spandrel}, edition=edition)
    found = [column(trace, name, key, 1)[0] for name in ("tied", "free") for key in ("bending_ratio", "shear_ratio")]
    assert found == pytest.approx([3.4, shear / 10, untied / 10, 2 * untied / 1.6 / 10])
    assert warned(trace, "no tie") == (untied == 0)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"actions": [action(M=5)]}, "actions.1.N: missing"),
        ({"thickness": None}, "both `length` and `thickness`"),
        ({"situation": "static", "height": None}, "members.p.height: missing"),
        ({"tie_strength": "5 kN"}, "only a spandrel"),
        ({"texture": "regular"}, "members.p.interlocking: missing"),
        (REGULAR | {"actions": [action(N=5, V=5)]}, "actions.1.M: missing"),
        ({"kind": "spandrel", "height": None}, "members.p.height: missing"),
        ({"outline": {"area": "1 m^2", "overall_length": "2 m", "overall_thickness": "1 m"}}, "one or the other"),
        ({"outline": {"area": "3 m^2", "overall_length": "2 m", "overall_thickness": "1 m"}}, "the area is more"),
    ],
)
def test_bad_input_is_refused_with_its_key(tmp_path, change, words):
    result = run("check", write(tmp_path, {"p": PIER | {"actions": [action(N=100, M=5, V=5)]} | change}))
    assert result.exit_code == 2
    assert words in result.stderr


@pytest.mark.parametrize("edition", ["NTC2018", "NTC2008"])
def test_a_calculator_gives_each_printed_result(edition):
    lines = redone_lines(vincolo.assess(EVERYTHING, edition=edition))
    assert len(lines) > 150
    for found, line in lines:
        assert found == pytest.approx(calculate(line.result.text), rel=2e-3), line


def test_a_new_case_runs_and_reports(tmp_path):
    assert run("new", "member", tmp_path).exit_code == 0
    assert run("report", tmp_path / "case.toml", "-o", tmp_path / "report.html").exit_code == 0
    assert vincolo.assess(tmp_path / "case.toml")["members.P1.ratio"].check.verdict == "met"
