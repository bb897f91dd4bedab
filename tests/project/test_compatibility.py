"""Files of format 1 go on giving their results. Those in tests/filed/ are frozen: if one fails, mend the product."""

import csv
import math

import pytest

import invented_grid
import vincolo
from support import ROOT, TO_SI, run
from vincolo.audit.filed_report import open_report
from vincolo.handbook.contents import HandbookContents
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import Library, moved_rules, open_library

FILED = ROOT / "tests" / "filed" / "format-1"


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


EXPECTED = rows_of(FILED / "expected.csv")


def expected(row):
    return pytest.approx(float(row["value"]) * TO_SI[row["unit"]], rel=float(row["tolerance"]))


@pytest.mark.parametrize("case", ["arch", "church", "mechanisms", "member", "palace", "pushover", "tower"])
def test_a_case_gives_the_values_of_the_separate_implementation(case):
    trace, rows = vincolo.assess(FILED / f"{case}.toml"), [row for row in EXPECTED if row["case"] == case]
    assert rows
    assert {row["name"]: trace[row["name"]].si for row in rows} == {row["name"]: expected(row) for row in rows}


def test_piers_and_spandrels():
    trace = vincolo.assess(FILED / "members.toml")
    # NTC (7.8.2), in N and m: 300 kN on 2 m by 0.5 m, and fd = 3.6 MPa / 1.2 / 2.
    assert trace["members.plain.actions.A.Mu"].si == pytest.approx(300e3 * 2 / 2 * (1 - 0.3 / (0.85 * 1.5)))


def test_loads_and_a_timber_floor():
    trace = vincolo.assess(FILED / "floor.toml")
    assert trace["floors.hall.seismic"].si == pytest.approx(450 + 0.05 * 18e3 + 0.3 * 2e3)
    assert trace["snow.qs"].si == pytest.approx(0.8 * 1e3)
    stiffness = 11e9 * 0.14 * 0.18**3 / 12
    assert trace["timber.hall.u_variable"].si == pytest.approx(5 / 384 * 2e3 * 0.5 * 4.6**4 / stiffness)


def test_a_risk_class():
    rates, losses = (1 / 10, 1 / 20, 1 / 40, 1 / 200, 1 / 500), (0, 0.07, 0.15, 0.5, 0.8)
    area = sum((rates[k] - rates[k + 1]) * (losses[k] + losses[k + 1]) / 2 for k in range(4)) + rates[-1]
    assert vincolo.assess(FILED / "risk.toml")["risk_class.PAM"].si == pytest.approx(area)


def test_a_portfolio(tmp_path):
    result = run("rank", FILED / "portfolio.toml", "-o", tmp_path / "ranking.csv")
    assert result.exit_code == 0, result.stderr
    wanted = {row["name"]: expected(row) for row in EXPECTED}
    ranked = [(row["id"], float(row["IS"])) for row in rows_of(tmp_path / "ranking.csv")]
    assert ranked == [(name, wanted[f"{name}.IS"]) for name in ("church", "palace", "tower")]


def test_a_users_rule_pack():
    trace = vincolo.assess(FILED / "pinnacle.toml", rules=[FILED / "pack"])
    # ag at SLV lies between the table's two rows, on log axes; S is 1.2 on a T2 slope of rock.
    ag = 0.05 * 6 ** (math.log(-50 / math.log(0.9) / 30) / math.log(2475 / 30))
    assert trace["pinnacle.ratio"].si == pytest.approx(0.6 / 2.4 / (ag * 1.2))


def test_a_stored_grid(monkeypatch):
    """The store holds sixteen nodes of the invented grid, around the site."""
    monkeypatch.setenv("VINCOLO_HOME", str(FILED / "home"))
    trace = vincolo.assess(FILED / "site.toml")
    found = [trace[f"site.hazard.{years}.ag"].value for years in invented_grid.YEARS]
    assert found == pytest.approx(invented_grid.ag_at(43.97, 11.07), rel=1e-6)


@pytest.mark.slow
def test_a_pack_that_replaces_a_file_with_a_copy_of_the_released_one_lacks_nothing():
    """So a value that other rules read is never added to a released file: it goes in a new one."""
    released, contents = (
        open_report(FILED.with_suffix(".pdf")).rules(),
        HandbookContents(open_rulebook(open_library(), "NTC2018")),
    )
    present = moved_rules(open_library().files)
    released = {present.get(path, path): file for path, file in released.items()}
    read = {
        (node.definition.rule.path, node.key)
        for rule, entry in contents.entries.items()
        for node in entry.reads
        if node.definition.rule is not rule and node.definition.rule.path in released and not node.is_label
    }
    assert len(read) > 300
    held = {
        path: {name.rpartition(".")[2] for name in (*file.data, *file.data.get("inputs", ()))}
        for path, file in released.items()
    }
    assert [(path, key) for path, key in sorted(read) if key not in held[path]] == []


@pytest.mark.slow
def test_every_released_name_is_still_defined_or_is_retired():
    released = open_report(FILED.with_suffix(".pdf")).rules()
    for edition in open_library().editions:
        then, now = open_rulebook(Library(exactly=released), edition), open_rulebook(open_library(), edition)
        scopes = {scope.path: scope for scope in now.root.walk()}
        retired = {name.rpartition(".")[2] for rule in now.rules for name in rule.retired}
        names = [(scope.path, key) for scope in then.root.walk() for key in scope.entries if key not in retired]
        assert len(names) > 1500
        assert [(path, key) for path, key in names if path not in scopes or not scopes[path].definition(key)] == []
