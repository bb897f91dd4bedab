"""The N2 check: against a separate implementation, a published chain, and closed forms for awkward curves."""

import csv
import math
import shutil

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vincolo
from support import CASES, TO_SI, G, demo, run
from vincolo.solvers.bilinear import bilinear_fit

SITE = (CASES / "pushover.toml").read_text(encoding="utf-8").partition("[pushover")[0]
OSCILLATOR = 'Gamma = 1.25\nm_star = "250 t"'
# In mm and kN. It falls to 800 kN at 25 mm, with 19.5 kN·m under it; its secant is 100 kN/mm.
PLAIN = [(0, 0), (10, 1000), (20, 1000), (30, 600)]


def typed(points):
    return "[" + ", ".join(f'{{ displacement = "{d} mm", base_shear = "{V} kN" }}' for d, V in points) + "]"


def write(folder, curve, keys=OSCILLATOR):
    shutil.copy(CASES / "brescia-hazard.csv", folder)
    (folder / "case.toml").write_text(f"{SITE}[pushover.x]\ncurve = {curve}\n{keys}\n", encoding="utf-8")
    return folder / "case.toml"


def assess(folder, points, keys=OSCILLATOR, **options):
    trace = vincolo.assess(write(folder, typed(points), keys), **options)
    return trace, lambda name: trace[f"pushover.x.{name}"].si


def yield_force(d_u, area, k=100):
    """In N, of the oscillator, from mm and kN: the lower root of F·d_u − F²/2k = area."""
    return min(np.roots([-1 / (2 * k), d_u, -area])) * 1e3 / 1.25


def test_the_case_agrees_with_a_separate_implementation():
    trace = vincolo.assess(CASES / "pushover.toml")
    with (CASES / "pushover-expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 9
    for row in rows:
        wanted = float(row["value"]) * TO_SI[row["unit"]]
        assert trace[row["name"]].si == pytest.approx(wanted, rel=float(row["tolerance"])), row["name"]


def test_the_chain_of_palazzo_rampinelli(tmp_path):
    """Recomputed from Camonita and Cantù 2019, on the elastic-plastic curve that has their bilinear."""
    shear = 3679.26 * 1.31
    curve = [(0, 0), (shear / 473.762, shear), (24.5, shear), (24.5, 0)]
    trace, value = assess(tmp_path, curve, 'Gamma = 1.31\nm_star = "1542.321 t"')
    chain = {"T_star": 0.3585, "q_star": 2.208, "d_max_star": 0.01933, "d_max": 0.02533, "d_SLV": 0.01838}
    assert {name: value(name) for name in chain} == pytest.approx(chain, rel=1e-3)
    assert trace["pushover.x.d_ratio"].verdict == "not_met"

    # The thesis inverts the chain on the shape of the 475-year spectrum, as a table that starts there makes us do.
    hazard = "TR [year],ag [g],F0,TC_star [s]\n474,0.149,2.430,0.275\n975,0.194,2.442,0.282\n"
    (tmp_path / "brescia-hazard.csv").write_text(hazard)
    trace = vincolo.assess(tmp_path / "case.toml")
    assert trace["pushover.x.a_SLV"].si / G == pytest.approx(0.1116, rel=1e-3)
    assert trace["pushover.x.fa"].si == pytest.approx(0.749, rel=1e-3)


AWKWARD = {
    "negative": ([(-d, -V) for d, V in PLAIN], 25, 19500, "sign changed"),
    "negative shear": ([(d, -V) for d, V in PLAIN], 25, 19500, "sign changed"),
    "gravity": ([(d + 2, V) for d, V in PLAIN], 25, 19500, "2.000 mm: it is put down to gravity"),
    "gravity against the push": ([(40 - d, -V) for d, V in PLAIN], 25, 19500, "put down to gravity"),
    "starts below zero": ([(-1, -200), *((d + 1, V) for d, V in PLAIN[1:])], 25, 19500, "1.000 mm: it is put down"),
    "no origin": ([(2, 200), *PLAIN[1:]], 25, 19500, "the origin was added"),
    "repeated": ([*PLAIN[:2], *PLAIN[1:]], 25, 19500, "repeat a displacement"),
    "vertical": ([*PLAIN[:3], (20, 300), (30, 300)], 20, 15000, "vertical drop"),
    "snaps back": ([*PLAIN[:3], (18, 300), (30, 300)], 20, 15000, "goes back"),
    "recovers": ([*PLAIN, (40, 950), (50, 100)], 25, 19500, "recovers to 950.0 kN"),
    "drops early": ([(0, 0), (8, 800), (8, 400), (14, 1000), (20, 1000), (30, 600)], 25, 17900, "At 8.000 mm, before"),
    "never falls": ([*PLAIN[:3], (30, 900)], 30, 24500, "never falls"),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_an_awkward_curve_is_read_and_the_report_says_how(tmp_path, kind):
    points, d_u, area, words = AWKWARD[kind]
    trace, value = assess(tmp_path, points)
    assert (value("d_u"), value("Fy_star")) == pytest.approx((d_u / 1e3, yield_force(d_u, area)))
    assert words in " ".join(map(str, trace.warnings))


def test_a_plain_curve_raises_no_warning(tmp_path):
    assert [each for each in assess(tmp_path, PLAIN)[0].warnings if "pushover" in each] == []


@pytest.mark.parametrize("points", [[(0, 0), (10, 1000), (10, 0)], [(0, 0), (1, 600), (7, 700), (10, 1000), (10, 0)]])
def test_a_curve_with_no_plastic_branch_is_elastic_to_its_end(tmp_path, points):
    trace, value = assess(tmp_path, points)
    assert (value("Fy_star"), value("d_SLD")) == pytest.approx((800e3, 0.0075))
    assert "no equivalent plastic branch" in " ".join(map(str, trace.warnings))


def test_a_storey_may_come_first(tmp_path):
    _, value = assess(tmp_path, PLAIN, f'{OSCILLATOR}\nd_storey_collapse = "16 mm"\nd_storey_damage = "6 mm"')
    assert [value(name) for name in ("Fy_star", "d_SLV", "d_SLD", "d_SLO")] == pytest.approx([8e5, 0.012, 0.006, 0.004])


def test_under_ntc_2008_slv_is_the_drop_and_sld_the_peak(tmp_path):
    trace, value = assess(tmp_path, PLAIN, edition="NTC2008")
    assert (value("d_SLV"), value("d_SLD")) == pytest.approx((0.025, 0.010))
    assert trace.get("pushover.x.SLC.d_max") is None


@pytest.mark.parametrize(("end", "mass", "criterion"), [(20, 250, "displacement"), (200, 500, "strength")])
def test_at_the_capacity_earthquake_the_governing_criterion_is_just_met(tmp_path, end, mass, criterion):
    trace, value = assess(tmp_path, [*PLAIN[:2], (end, 1000)], f'Gamma = 1.25\nm_star = "{mass} t"')
    period, corner = 2 * math.pi * math.sqrt(mass / 1e5), value("at.TC")
    q = value("a_SLV") * value("at.S") * value("at.F0") * min(1, corner / period) * mass / 800
    demand = 10 * (1 + (q - 1) * max(corner / period, 1))
    assert trace["pushover.x.criterion"].value == criterion
    assert (q / 3 if criterion == "strength" else demand / (0.75 * end)) == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(
    "masses",
    [
        'masses = [{ mass = "200 t", phi = -0.02 }, { mass = "100 t", phi = -0.04 }]',
        'control = "top"\nmasses = [{ name = "top", mass = "100 t", phi = 8 }, { name = "low", mass = "200 t", phi = 4 }]',
    ],
)
def test_a_mode_shape_may_have_any_normalisation(tmp_path, masses):
    other = f'[pushover.y]\ncurve = {typed(PLAIN)}\nmasses = [{{ mass = "70 t", phi = 3 }}]'
    trace, value = assess(tmp_path, PLAIN, f"{masses}\n{other}")
    assert (value("Gamma"), value("m_star")) == pytest.approx((4 / 3, 200e3))
    assert (trace["pushover.y.Gamma"].si, trace["pushover.y.m_star"].si) == pytest.approx((1, 70e3))


UNITS = ', d = "cm", V = "daN"'
FILES = {
    "no header": ("", "{d},{V}", UNITS),
    "spaces": ("", "  {d:e}   {V:e}", UNITS),
    "spaces and a title": ("Analisi 6\nbase shear [daN]  top displacement [cm]\n", "{V} {d}", ""),
    "other names, other order": ("Passo;Forza (daN);Spost. (cm)\n", "7;{V},0;{d},0;", ""),
    "units on their own line": ("Displ\tForce\ncm\tdaN\n", "{d}\t{V}", ""),
    "names without units": ("Taglio,Spostamento\n", "{V},{d}", UNITS),
    "numbered columns": ("", "1,{V},0,{d}", f"{UNITS}, columns = [4, 2]"),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_of_another_program_is_read(tmp_path, kind):
    header, row, keys = FILES[kind]
    (tmp_path / "c.txt").write_text(header + "\n".join(row.format(d=d // 10, V=V * 100) for d, V in PLAIN))
    trace = vincolo.assess(write(tmp_path, f'{{ file = "c.txt"{keys} }}'))
    assert trace["pushover.x.Fy_star"].si == pytest.approx(yield_force(25, 19500))


def test_a_spreadsheet_needs_no_header(tmp_path):
    book = openpyxl.Workbook()
    for point in PLAIN:
        book.active.append([None, *point])
    book.save(tmp_path / "c.xlsx")
    trace = vincolo.assess(write(tmp_path, '{ file = "c.xlsx", d = "mm", V = "kN" }'))
    assert trace["pushover.x.Fy_star"].si == pytest.approx(yield_force(25, 19500))


HEADER = "d [mm],V [kN]\n"
BAD = {
    "no units": ("0,0\n1,5", "", OSCILLATOR, 'none is guessed; give the units beside the path, as in curve = { file = "c'),
    "two units": (f"{HEADER}0,0\n1,5", UNITS, OSCILLATOR, "the case says 'cm', but the file's header says 'mm'"),
    "wrong unit": ("0,0\n1,5", ', d = "kN", V = "kN"', OSCILLATOR, "expected a length"),
    "unknown key": ("0,0\n1,5", f"{UNITS}, colums = [1, 2]", OSCILLATOR, "did you mean 'columns'"),
    "three columns": ("1,0,0\n2,1,5", UNITS, OSCILLATOR, "columns = [2, 3]"),
    "no such column": ("0,0\n1,5", f"{UNITS}, columns = [1, 3]", OSCILLATOR, "from 1 to 2"),
    "decimal comma": (f"{HEADER}0,0\n1,5,500", "", OSCILLATOR, "c.txt:3"),
    "slip in the first row": (f"{HEADER}O,0\n1,5\n2,6", "", OSCILLATOR, "A2"),
    "no figures": (HEADER, "", OSCILLATOR, "no row with figures"),
    "one point": (f"{HEADER}1,5", "", OSCILLATOR, "at least 2 rows"),
    "no shear": (f"{HEADER}0,0\n1,0", "", OSCILLATOR, "no branch that rises"),
    "no displacement": (f"{HEADER}0,0\n0,5", "", OSCILLATOR, "no branch that rises"),
    "absurd period": ("d [m],V [kN]\n0,0\n10,1000", "", OSCILLATOR, "check the units"),
    "no mass": (f"{HEADER}0,0\n10,1000", "", "Gamma = 1.2", "m_star: missing"),
    "still control point": (f"{HEADER}0,0\n10,1000", "", 'masses = [{ mass = "1 t", phi = 0 }]', "zero at the control"),
}  # fmt: skip


@pytest.mark.parametrize("fault", BAD)
def test_bad_input_is_refused_with_its_cause(tmp_path, fault):
    content, beside, keys, words = BAD[fault]
    (tmp_path / "c.txt").write_text(content)
    result = run("check", write(tmp_path, f'{{ file = "c.txt"{beside} }}', keys))
    assert result.exit_code == 2
    assert words in result.stderr


def test_a_long_curve_gives_the_same_answer_and_a_short_report(tmp_path):
    d = np.linspace(0, 30, 3001)
    rows = (f"{a:.2f},{b:.1f}" for a, b in zip(d, np.interp(d, *zip(*PLAIN, strict=True)), strict=True))
    (tmp_path / "c.csv").write_text(HEADER + "\n".join(rows))
    case = write(tmp_path, '"c.csv"')
    trace = vincolo.assess(case)
    assert trace["pushover.x.Fy_star"].si == pytest.approx(yield_force(25, 19500))
    assert "gravity" not in " ".join(trace.warnings)
    assert run("report", case, "-o", tmp_path / "r.html").exit_code == 0
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("<tr") < 300


def test_a_curve_of_samples_is_checked_alike(tmp_path):
    rule = """
    [scopes."demo.run"]
    kind = "group"
    include = ["n2"]
    title = { it = "Analisi", en = "Run" }
    [scopes."demo.run.curve"]
    kind = "samples"
    count = 5
    row_key = "k"
    title = { it = "Punti", en = "Points" }
    ["run.Gamma"]
    constant = 1.25
    @
    ["run.m_star"]
    unit = "t"
    constant = "250 t"
    @
    ["run.curve.d"]
    unit = "m"
    formula = "(k - 1) * 0.01 * metre"
    when = "k < 5"
    @
    ["run.curve.V"]
    unit = "kN"
    branches = [{ when = "k == 1", constant = "0 kN" }, { when = "k < 4", constant = "1000 kN" }, { constant = "600 kN" }]
    @
    """
    case, pack = demo(tmp_path, rule)
    shutil.copy(CASES / "brescia-hazard.csv", tmp_path)
    case.write_text(f"{SITE}[demo]\n", encoding="utf-8")
    assert vincolo.assess(case, rules=[pack])["demo.run.Fy_star"].si == pytest.approx(yield_force(25, 19500))
    assert run("check", case, "--json", "--rules", pack).exit_code == 0
    assert run("report", case, "-o", tmp_path / "r.html", "--rules", pack).exit_code == 0


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 99)), min_size=1, max_size=12), st.integers(-20, 20))
def test_mirroring_shifting_and_adding_midpoints_change_nothing(steps, shift):
    d, V = np.cumsum([0.0, *(each[0] for each in steps)]), np.array([0.0, *(each[1] for each in steps)])
    finer = np.sort(np.append(d, (d[1:] + d[:-1]) / 2))
    one = bilinear_fit(d, V, 0.7, 0.8, 0.001, 0)
    other = bilinear_fit(shift - finer, -np.interp(finer, d, V), 0.7, 0.8, 0.001, 0)
    for name in ("peak", "d_secant", "d_ultimate", "area"):
        assert other[name] == pytest.approx(one[name])


def test_the_starter_runs(tmp_path):
    assert run("new", "pushover", tmp_path / "new").exit_code == 0
    assert vincolo.assess(tmp_path / "new" / "case.toml")["pushover.plus_x.V_peak"].si == pytest.approx(1820e3)
