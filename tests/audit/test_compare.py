"""Each difference between two assessments is traced to its first cause."""

import json
import shutil

import pytest
import tomli

from forging import Forgery
from support import CASES, PALACE, ROOT, SAMPLE, THESIS, WHOLE_SAMPLE, demo, edit, palace_copy, run

FILED = ROOT / "tests" / "filed" / "format-1.pdf"
BRANCHED = """
[inputs.x]
@
[inputs.idle]
default = 1
@
[y]
branches = [{ when = "x < 2", formula = "3 * x" }, { formula = "x + 10" }]
@
[z]
formula = "2 * y"
result = true
@
[w]
formula = "idle + 1"
result = true
@
"""


def compared(*arguments):
    result = run("compare", *arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def causes(found):
    return [(cause["kind"], cause["changes"]) for cause in found["causes"]]


def pair(found, name):
    return tuple(found["values"][name][side]["value"] for side in "ab")


def test_a_case_does_not_differ_from_itself(tmp_path):
    moved = palace_copy(tmp_path, ("[site]", "\n\n[site]"))
    found = compared(PALACE, moved)
    assert (found["causes"], found["values"]) == ([], {})
    assert {each["differs"] for each in found["results"]} == {False}
    assert "No difference" in run("compare", PALACE, moved).stdout


@pytest.mark.parametrize("norm", [SAMPLE, pytest.param(WHOLE_SAMPLE, marks=pytest.mark.slow)], ids=["lv1", "whole"])
def test_the_departures_of_the_thesis(norm):
    overrides = tomli.loads(THESIS.read_text("utf-8"))["overrides"]
    found, text = compared(norm, THESIS), run("compare", norm, THESIS).stdout
    listed = {name: cause for cause in found["causes"] if cause["kind"] == "override" for name in cause["changes"]}
    assert {name: cause["subject"] for name, cause in listed.items()} == {k: v["reason"] for k, v in overrides.items()}
    assert all(name in text and each["reason"] in text for name, each in overrides.items())
    assert text.index("palace.fa") < text.index("First causes")
    assert {cause["kind"] for cause in found["causes"]} <= {"override", "input", "part"}
    # The ground storey governs, so what the thesis does in the attic cannot move the index.
    assert "palace.fa" in listed["palace.storeys.ground.sigma0"]["results"]
    assert listed["palace.storeys.attic.kappa"]["results"] == []


def test_an_input_and_what_it_feeds():
    found = compared(SAMPLE, "--set", "palace.q=2.25")
    assert causes(found) == [("input", ["palace.q"])]
    assert set(found["causes"][0]["downstream"]) == found["values"].keys() - {"palace.q"}
    before, after = pair(found, "palace.Se_SLV")
    assert after / before == pytest.approx(2.25 / 2.55)
    assert "palace.F_SLV" not in found["values"]


def test_two_inputs_are_kept_apart_and_a_branch_is_named(tmp_path):
    case, pack = demo(tmp_path, BRANCHED, "x = 1")
    (tmp_path / "other.toml").write_text("[demo]\nx = 5\nidle = 4")
    found = compared(case, tmp_path / "other.toml", "--rules", pack)
    assert {(each["kind"], *each["changes"]): each["downstream"] for each in found["causes"]} == {
        ("input", "demo.x"): ["demo.y", "demo.z"],
        ("input", "demo.idle"): ["demo.w"],
        ("branch", "demo.y"): ["demo.z"],
    }
    assert pair(found, "demo.z") == (6, 30)


def test_a_rule(tmp_path):
    rule = "lg2011/2.4-safety-indices.toml"
    (tmp_path / "lg2011").mkdir()
    shutil.copy(ROOT / "rules" / rule, tmp_path / rule)
    edit(tmp_path / rule, '"a_SLV / ag_SLV"', '"0.5 * a_SLV / ag_SLV"')
    found = compared(PALACE, "--rules", tmp_path)
    assert causes(found) == [("rule", ["palace.fa"])]
    assert "B: 0.5 * a_SLV / ag_SLV" in run("compare", PALACE, "--rules", tmp_path).stdout


@pytest.mark.slow
def test_a_rule_inside_a_search(tmp_path):
    """The demand at capacity is the same on both sides: the search sees to that."""
    rule = "ntc2018/3.2.3-horizontal-spectrum.toml"
    (tmp_path / "ntc2018").mkdir()
    shutil.copy(ROOT / "rules" / rule, tmp_path / rule)
    edit(tmp_path / rule, '"ag * S * eta * F0"', '"0.9 * ag * S * eta * F0"')
    found = compared(CASES / "mechanisms.toml", "--rules", tmp_path)
    assert dict(causes(found)).keys() <= {"rule", "branch"}
    assert any(name.endswith(".TR_capacity") for name in found["causes"][0]["downstream"])


@pytest.mark.parametrize("case", [CASES / "mechanisms.toml", pytest.param(WHOLE_SAMPLE, marks=pytest.mark.slow)])
def test_two_editions(case):
    found = compared(case, "--edition", "NTC2008", "--edition", "NTC2018")
    assert (found["a"]["edition"], found["b"]["edition"]) == ("NTC2008", "NTC2018")
    assert "edition" in dict(causes(found))
    assert dict(causes(found)).keys() <= {"edition", "branch"}
    traced = {name for cause in found["causes"] for name in (*cause["changes"], *cause["downstream"])}
    assert {name for name, sides in found["values"].items() if all(sides.values())} <= traced


@pytest.mark.slow
def test_a_row_that_one_side_lacks(tmp_path):
    case = palace_copy(tmp_path, extra='\n[masonry.spare]\nw = "20 kN/m^3"\n')
    assert [(each["kind"], each["subject"]) for each in compared(PALACE, case)["causes"]] == [("part", "masonry.spare")]


@pytest.mark.slow
def test_a_report_with_a_report_and_with_a_case(tmp_path):
    assert compared(FILED, FILED)["values"] == {}
    command = json.loads(run("verify", FILED, "--extract", tmp_path, "--json").stdout)["extracted"]["command"]
    found = compared(FILED, *command[2:], "--set", "palace.q=2.8")
    assert ("input", ["palace.q"]) in causes(found)
    assert pair(found, "palace.q") == (2.5, 2.8)


def test_a_report_that_does_not_verify_is_refused(tmp_path):
    forgery = Forgery(FILED)
    forgery.record["trace"]["steps"]["palace.fa"]["value"] = 2.0
    result = run("compare", forgery.save(tmp_path / "forged.pdf"), PALACE)
    assert (result.exit_code, "does not verify" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([PALACE], "nothing to compare"),
        ([FILED, "--set", "palace.q=3"], "as it was filed"),
        ([PALACE, *["--edition", "NTC2008"] * 3], "once, or twice"),
        ([PALACE, "absent.toml"], "no such file"),
    ],
)
def test_bad_use(arguments, cause):
    result = run("compare", *arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True)
