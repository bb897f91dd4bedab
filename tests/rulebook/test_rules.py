"""Every shipped rule is checked and its examples are run; and a broken rule is refused with its file and key."""

import shutil

import pytest

import vincolo
from support import PALACE, ROOT, demo, edit, run
from vincolo.analysis.examples import check_rule, run_examples
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library
from vincolo.trace.compiled_rules import compiled

LIBRARY = open_library()
EDITIONS = [compiled(open_rulebook(LIBRARY, edition)) for edition in LIBRARY.editions]
RULES = [pytest.param(e, rule, id=f"{e.book.edition}-{rule.path}") for e in EDITIONS for rule in e.book.rules]


@pytest.mark.parametrize(("rules", "rule"), RULES)
def test_a_rule_is_sound_and_its_examples_agree(rules, rule):
    check_rule(rules, rule)
    assert [difference for outcome in run_examples(rules.graph, rule) for difference in outcome.differences] == []


def formula(text, unit=""):
    return f'x = {{ formula = "{text}", unit = "{unit}", result = true, @ }}'


BROKEN = {
    "unknown name": (formula("2 * lenght", "m"), "x.formula", "unknown name 'lenght'; did you mean 'length'"),
    "cycle": (formula("y") + '\ny = { formula = "x", @ }', "cycle: demo.x → demo.y → demo.x"),
    "wrong result": (formula("length**2", "m"), "x.formula", "gives an area, but a length is due"),
    "wrong sum": (formula("length + 1", "m"), "x.formula", "joins a length and a pure number"),
    "wrong argument": (formula("log(length)"), "x.formula", "needs a pure number"),
    "wrong power": (formula("length ** (length / length)"), "x.formula", "written number"),
    "no translation": ('x = { formula = "1", result = true, meaning.en = "x" }', "x.meaning.it", "missing translation"),
    "two definitions": (formula("1") + "\ninputs.x = { @ }", "x: two definitions", "the other is at"),
    "unknown key": ('x = { formula = "1", unti = "m", result = true, @ }', "x.unti", "did you mean 'unit'"),
    "no way": ("x = { result = true, @ }", "x: says nothing"),
    "code": (formula("__import__('os')"), "x.formula", "unknown function"),
    "attribute": (formula("length.__class__"), "x.formula", "[uses]"),
    "lambda": (formula("(lambda: 1)()"), "x.formula", "not allowed"),
    "caret": (formula("2^3"), "x.formula", "**"),
    "greek": (formula("2 * φ"), "x.formula", "ASCII"),
    "too long": (formula("1+" * 600 + "1"), "x.formula", "1000 characters"),
    "too deep": (formula("-" * 200 + "1"), "x.formula", "too deeply"),
    "sum without rows": (formula("sum(length)", "m"), "x.formula", "`over`"),
    "rows without sum": ('uses.w = "items.w"\ninputs."items.w" = { @ }\n' + formula("w"), "many rows"),
    "bare function": ('f = { parameters.a = "", formula = "a", @ }\n' + formula("f"), "x.formula", "is a function"),
    "recursion": ('f = { parameters.a = "m", call = "f(a)", @ }\nx = { call = "f(length)", result = true, @ }', "itself"),
    "wrong call": ('f = { parameters.a = "s", formula = "1", @ }\nx = { call = "f(length)", result = true, @ }', "x.call"),
    "unknown choice": (
        'inputs.k = { choices.A = { it = "a", en = "a" }, default = "A", @ }\n'
        + "x = { branches = [{ when = \"k == 'B'\", formula = \"1\" }], result = true, @ }",
        "x.branches.1.when", "expected one of A",
    ),
}  # fmt: skip


@pytest.mark.parametrize("fault", BROKEN)
@pytest.mark.parametrize("command", ["check", pytest.param("rules test", marks=pytest.mark.slow)])
def test_a_broken_rule_is_refused_with_its_file_and_key(tmp_path, fault, command):
    text, *words = BROKEN[fault]
    case, pack = demo(tmp_path, f'inputs.length = {{ unit = "m", @ }}\n{text}\n', 'length = "2 m"')
    result = run(
        *(["check", case] if command == "check" else ["rules", "test", "--edition", "NTC2018"]), "--rules", pack
    )
    assert result.exit_code == 2
    for word in ["demo.toml:", *words]:
        assert word in result.stderr


def test_a_run_checks_only_the_rules_that_it_needs(tmp_path, palace):
    _, pack = demo(tmp_path, formula("nothing"))
    assert vincolo.assess(PALACE, rules=[pack])["palace.fa"].si == palace["palace.fa"].si


def test_two_rules_may_define_one_name_only_for_different_editions(tmp_path):
    rules = shutil.copytree(ROOT / "rules", tmp_path / "rules")
    for name in ("lg2011/2.4-reference-period.toml", "ntc2008/2.4.3-reference-period.toml"):
        edit(rules / name, "editions =", "# editions =")
    with pytest.raises(vincolo.InputError, match=r"VR: two definitions .* lg2011/2\.4-reference-period|lg2011"):
        vincolo.assess(PALACE, rules=[rules])


@pytest.mark.slow
def test_an_example_that_differs_is_exit_1_and_none_at_all_is_an_error(tmp_path):
    _, pack = demo(tmp_path, formula("1 / 3") + '\nexamples = [{ from = "a slip", expect.x = 0.335 }]')
    result = run("rules", "test", "--rules", pack, "--edition", "NTC2018")
    assert result.exit_code == 1
    assert "demo.toml (NTC2018): x: expected 0.335, found 0.333333" in result.stdout
    _, pack = demo(tmp_path, formula("1 / 3"))
    assert "at least one example" in run("rules", "test", "--rules", pack, "--edition", "NTC2018").stderr
