"""A value keeps its former names, a rule has a role, and a user's definition that nothing reads is named."""

import shutil

import pytest

import vincolo
from support import PALACE, ROOT, demo, edit, palace_copy, run
from vincolo import resources
from vincolo.files.toml_file import TomlFile
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.identity import same_rule
from vincolo.rulebook.library import open_library
from vincolo.rulebook.rule import Role

SHEAR = "lg2011/5.4.2-palace/shear-strength.toml"
OWN = """
source = "LG2011"
clause = "5.4.2"
status = "unverified"
scope = "palace.storeys"
title = {{ it = "Propria", en = "Own" }}

[{name}]
unit = "MPa"
{way}
meaning = {{ it = "resistenza", en = "strength" }}
"""
RENAMED = """
    inputs.width = { formerly = "b", unit = "m", @ }
    area = { formerly = ["A"], formula = "width**2", unit = "m^2", @ }
    twice = { formula = "2 * A", unit = "m^2", result = true, @ }
"""


def pack_with(folder, name, way='constant = "0.1 MPa"'):
    (folder / "own.toml").write_text(OWN.format(name=name, way=way), encoding="utf-8")
    return folder


def codes(trace):
    return [each.code for each in trace.diagnostics]


def test_a_former_name_serves_in_a_case_a_formula_a_setting_and_the_trace(tmp_path):
    case, pack = demo(tmp_path, RENAMED, 'b = "3 m"')
    trace = vincolo.assess(case, rules=[pack])
    assert (trace["demo.twice"].value, trace["demo.A"].value, trace["demo.b"].value) == (18, 9, 3)
    assert vincolo.assess(case, rules=[pack], settings={"demo.b": "4 m"})["demo.twice"].value == 32


def test_a_former_name_serves_in_an_override(tmp_path):
    case, pack = demo(tmp_path, RENAMED, 'width = "3 m"\n[overrides]\n"demo.A" = { value = "5 m^2", reason = "r" }')
    assert vincolo.assess(case, rules=[pack])["demo.twice"].value == 10


def test_a_case_may_not_give_both_names(tmp_path):
    case, pack = demo(tmp_path, RENAMED, 'b = "3 m"\nwidth = "4 m"')
    assert run("check", case, "--rules", pack).exit_code == 2


def test_a_pack_still_replaces_a_value_after_it_is_renamed(tmp_path, monkeypatch):
    rules = shutil.copytree(ROOT / "rules", tmp_path / "rules")
    edit(rules / SHEAR, "[tau_d]", '[tau_design]\nformerly = "tau_d"')
    monkeypatch.setattr(resources, "RULES", rules)
    (tmp_path / "pack").mkdir()
    trace = vincolo.assess(PALACE, rules=[pack_with(tmp_path / "pack", "tau_d")])
    assert trace["palace.storeys.ground.tau_d"].value == trace["palace.storeys.ground.tau_design"].value == 0.1
    assert "unread_definition" not in codes(trace)


def test_a_pack_still_replaces_a_file_after_it_has_moved(tmp_path):
    (tmp_path / "timber").mkdir()
    text = (ROOT / "rules/methods/timber/cracks-2008.toml").read_text(encoding="utf-8")
    (tmp_path / "timber/cracks-2008.toml").write_text(text.replace("order = 615", "order = 616"), encoding="utf-8")
    library = open_library([tmp_path])
    assert library.own == {"methods/timber/cracks-2008.toml"}
    assert len(library.files) == len(open_library().files)


def test_an_override_of_a_retired_value_opens_with_a_warning(tmp_path, palace):
    extra = '\n[overrides]\n"masonry.brick.megapascal" = { value = "2 MPa", reason = "r" }\n'
    trace = vincolo.assess(palace_copy(tmp_path, extra=extra))
    assert "retired_override" in codes(trace)
    assert trace["palace.fa"].si == palace["palace.fa"].si


def test_a_users_rule_may_still_read_a_retired_value(tmp_path):
    text = OWN.format(name="tau_d", way='formula = "0.1 * megapascal"') + '[uses]\nmegapascal = "masonry.megapascal"\n'
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    assert vincolo.assess(PALACE, rules=[tmp_path])["palace.storeys.ground.tau_d"].value == pytest.approx(0.1)


def test_a_misspelt_definition_is_named(tmp_path):
    trace = vincolo.assess(PALACE, rules=[pack_with(tmp_path, "tau_dd")])
    [found] = [each for each in trace.diagnostics if each.code == "unread_definition"]
    assert (found.origin.file, found.origin.line) == ("own.toml", 8)
    assert any("tau_dd" in each and "'tau_d'" in each for each in trace.warnings)


@pytest.mark.parametrize(("name", "more"), [("tau_d", ""), ("mine", "\nresult = true")])
def test_one_that_replaces_or_is_a_result_is_not(tmp_path, name, more):
    trace = vincolo.assess(PALACE, rules=[pack_with(tmp_path, name, 'constant = "0.1 MPa"' + more)])
    assert trace[f"palace.storeys.ground.{name}"].value == 0.1
    assert "unread_definition" not in codes(trace)


def test_a_letterhead_cites_no_clause():
    roles = {rule.path: rule.role for rule in open_rulebook(open_library()).rules}
    paths = (SHEAR, "methods/frame/runs.toml", "general/office.toml")
    assert [roles[path] for path in paths] == [Role.CLAUSE, Role.METHOD, Role.PRESENTATION]


def test_a_rule_of_format_1_may_have_a_value_named_as_a_later_key(tmp_path):
    rule = "\n".join(f"{name} = {{ constant = 2, result = true, @ }}" for name in ("role", "formerly", "retired"))
    case, pack = demo(tmp_path, rule)
    trace = vincolo.assess(case, rules=[pack])
    assert [trace[f"demo.{name}"].value for name in ("role", "formerly", "retired")] == [2, 2, 2]


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("[tau_d]", "# A comment.\n\n[ tau_d ]", True),
        ("1.5 * tau0_d", "1.5*(tau0_d)", True),
        ("1.5 * tau0_d", "1.6 * tau0_d", False),
        ('unit = "MPa"', 'unit = "kPa"', False),
        ('status = "checked"', 'status = "unverified"', False),
    ],
)
def test_rules_are_the_same_if_they_parse_alike(old, new, same):
    text = (ROOT / "rules" / SHEAR).read_text(encoding="utf-8")
    assert old in text
    one, other = (TomlFile(each.encode(), Origin(SHEAR)) for each in (text, text.replace(old, new, 1)))
    assert same_rule(one, other) == same
