"""After any edits, a live case equals a fresh evaluation; and it computes again only what they touch."""

import random
import shutil

import pytest

import vincolo
from support import CASES, PALACE, ROOT, WHOLE_SAMPLE, demo, edit, palace_copy
from vincolo import LiveCase
from vincolo.evaluation import run
from vincolo.trace.json_export import trace_json

GABLE = ROOT / "tests/faults/gable-facade/case.toml"
QUICK = [PALACE, GABLE, CASES / "members.toml", ROOT / "samples/tower/case.toml", ROOT / "samples/church/case.toml"]  # fmt: skip
SLOW = [WHOLE_SAMPLE, CASES / "mechanisms.toml", ROOT / "samples/arch/case.toml", ROOT / "samples/silos/case.toml", CASES / "controls.toml", ROOT / "tests/filed/format-1/frame.toml"]  # fmt: skip
WALKS = [(case, 1, 6) for case in QUICK] + [pytest.param(case, 2, 25, marks=pytest.mark.slow) for case in QUICK + SLOW]


def outcome(assessment):
    diagnostics = [each.as_json("en") for each in assessment.diagnostics]
    return diagnostics, assessment.trace and trace_json(assessment.trace)


def another_value(step, chance):
    """Gives a value for this input. Some are refused, as a user's are."""
    if step.definition.choices:
        return chance.choice(list(step.definition.choices))
    if isinstance(step.value, bool):
        return not step.value
    factor = chance.choice([0.5, 0.9, 1.1, 1.5, 2, 10, -1])
    if isinstance(step.value, int) or not step.unit:
        return type(step.value)(step.value * factor)
    return f"{step.value * factor:.6g} {step.unit}"


def editable(trace):
    steps = (step for step in trace.values() if step.kind in ("input", "default") and step.definition.is_input)
    return [step for step in steps if step.si is not None or step.definition.choices or isinstance(step.value, bool)]


@pytest.mark.parametrize(("case", "seed", "length"), WALKS, ids=lambda each: str(each).removeprefix(str(ROOT)))
@pytest.mark.slow
def test_a_live_case_equals_a_fresh_one_after_each_setting(case, seed, length):
    chance, live, computed = random.Random(seed), LiveCase(case), 0
    inputs = editable(live.trace)
    for _ in range(length):
        step = chance.choice(inputs)
        name, value = step.name, str(another_value(step, chance)).replace("True", "true").replace("False", "false")
        if live.settings and chance.random() < 0.2:
            name, value = chance.choice(sorted(live.settings)), None
        found = live.set(name, value)
        assert outcome(found) == outcome(LiveCase(case, settings=live.settings).assess()), live.settings
        if found.trace is None:
            live.set(name, None)
        computed += found.trace is not None
    assert computed >= length // 2


@pytest.mark.parametrize(
    "case", [pytest.param(GABLE, marks=pytest.mark.slow), ROOT / "samples/tower/case.toml"], ids=["walls", "tower"]
)
def test_a_live_case_equals_its_saved_file_after_each_edit(case, tmp_path):
    copy = shutil.copytree(case.parent, tmp_path / "copy") / case.name
    chance, live = random.Random(3), LiveCase(copy)
    inputs = [step for step in editable(live.trace) if step.kind == "input" and step.origin.file == case.name]
    saved = shutil.copytree(case.parent, tmp_path / "saved") / case.name
    for step in chance.sample(inputs, 8):
        if live.edit(step.name, another_value(step, chance)).trace is None:
            live.edit(step.name, f"{step.value} {step.unit}" if step.unit else step.value)
        saved.write_bytes(live.content)
        assert trace_json(live.trace) == trace_json(LiveCase(saved).trace)
    assert live.content != copy.read_bytes() == case.read_bytes()


@pytest.fixture
def computed(monkeypatch):
    """The names of the values that are computed, rather than remembered."""
    names, fill = [], run.fill
    monkeypatch.setattr(run, "fill", lambda at, node, *more: names.append(node.name) or fill(at, node, *more))
    return names


def test_only_what_depends_on_an_edit_is_computed_again(tmp_path, computed):
    rule = """
        inputs = { a = { @ }, b = { @ } }
        capped = { formula = "min(a, 3)", @ }
        from_a = { formula = "2 * capped", @ }
        from_b = { formula = "2 * b", @ }
        total = { formula = "from_a + from_b", result = true, @ }
    """
    case, pack = demo(tmp_path, rule, "a = 1\nb = 10")
    live = LiveCase(case, rules=[pack])
    assert live.trace["demo.total"].value == 22
    for value, total, again in (("5", 26, ["a", "capped", "from_a", "total"]), ("7", 26, ["a", "capped"])):
        computed.clear()
        assert live.set("demo.a", value).trace["demo.total"].value == total
        assert sorted(each for each in computed if each.startswith("demo.")) == [f"demo.{key}" for key in again]


def test_an_earlier_trace_stays_as_it_was():
    live = LiveCase(PALACE)
    earlier = live.trace
    assert live.set("palace.q", "2.25").trace["palace.q"].value == 2.25
    assert trace_json(earlier) == trace_json(LiveCase(PALACE).trace)


def test_a_bad_edit_gives_diagnostics_and_can_be_mended(palace):
    live = LiveCase(PALACE)
    trace, [fault] = live.edit("palace.storeys.ground.height", "4 kN")
    assert (trace, fault.code, fault.key, fault.origin.line) == (None, "wrong_unit", "palace.storeys.ground.height", 37)
    assert live.edit("palace.storeys.ground.height", "4.10 m").trace["palace.fa"].si == palace["palace.fa"].si
    assert live.content == PALACE.read_bytes()


def test_the_state_after_is_edited_in_its_intervention(tmp_path):
    works = '[interventions.wrap]\ndescription = "A"\nset."palace.q" = 2.7  # agreed\n'
    live = LiveCase(palace_copy(tmp_path, extra=works))
    trace = live.edit("after.palace.q", 2.8).trace
    assert (trace["palace.q"].value, trace["after.palace.q"].value) == (2.55, 2.8)
    assert live.content.decode() == PALACE.read_text(encoding="utf-8") + works.replace("2.7", "2.8")
    with pytest.raises(vincolo.InputError) as raised:
        live.edit("after.palace.zeta", 0.8)
    assert [each.code for each in raised.value.diagnostics] == ["not_set_by_an_intervention"]


def test_an_input_that_stands_in_a_table_is_not_edited_in_the_case():
    with pytest.raises(vincolo.InputError) as raised:
        LiveCase(PALACE).edit("palace.storeys.ground.X.piers.X1.length", "3 m")
    assert [each.code for each in raised.value.diagnostics] == ["input_is_in_a_table"]


def test_a_case_in_memory_reads_no_file(palace, tmp_path, monkeypatch):
    files = {path.name: path.read_bytes() for path in CASES.glob("*.*")}
    monkeypatch.chdir(CASES)
    assert trace_json(LiveCase.from_files(files, "palace.toml").trace) == trace_json(palace)
    del files["rampinelli-piers.csv"]
    assert [each.code for each in LiveCase.from_files(files, "palace.toml").assess().diagnostics] == ["file_not_held"]


def test_assess_sees_a_table_and_a_rule_that_were_saved_meanwhile(tmp_path):
    case = palace_copy(tmp_path)
    area = vincolo.assess(case)["palace.storeys.ground.X.piers.X2.area"].si
    edit(tmp_path / "rampinelli-piers.csv", "X2,7.45", "X2,3.725")
    assert vincolo.assess(case)["palace.storeys.ground.X.piers.X2.area"].si == pytest.approx(area / 2)
    for figure in (1, 2):
        case, pack = demo(tmp_path, f"x = {{ constant = {figure}, result = true, @ }}")
        assert vincolo.assess(case, rules=[pack])["demo.x"].value == figure
