"""Every message that the engine makes has a wording in both languages, and every wording is used."""

import ast
import re

import pytest

from support import ENGLISH, ROOT
from vincolo.messages.message import PLACEHOLDER, Message, wordings
from vincolo.messages.words import Words

NODES = [
    (path, node)
    for path in sorted((ROOT / "engine").rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]
CALLS = [
    (f"{path.name}:{node.lineno}", node)
    for path, node in NODES
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("Message", "say")
]


def codes_of(argument):
    if isinstance(argument, ast.IfExp):
        return codes_of(argument.body) + codes_of(argument.orelse)
    return [argument.value] if isinstance(argument, ast.Constant) else []


def placeholders(code):
    return set(PLACEHOLDER.findall(wordings()[code].it + wordings()[code].en))


def test_every_code_has_a_wording_and_is_given_all_that_it_quotes():
    made = [(place, code, call) for place, call in CALLS for code in codes_of(call.args[0])]
    assert len(made) > 400
    assert [(place, code) for place, code, _ in made if code not in wordings()] == []
    lacking = {
        (place, code): placeholders(code) - {each.arg for each in call.keywords}
        for place, code, call in made
        if all(each.arg for each in call.keywords)
    }
    assert {key: names for key, names in lacking.items() if names} == {}


def test_every_wording_is_used():
    texts = {node.value for _, node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    # Some codes are put together, as f"role_{role}" is.
    patterns = [
        "".join(part.value if isinstance(part, ast.Constant) else r"\w+" for part in call.args[0].values)
        for _, call in CALLS
        if isinstance(call.args[0], ast.JoinedStr)
    ]
    put_together = re.compile("|".join(patterns))
    assert [code for code in wordings() if code not in texts and not put_together.fullmatch(code)] == []


def test_no_code_is_worded_twice():
    files = (ROOT / "templates" / "messages").glob("*.toml")
    codes = [code for path in files for code in re.findall(r"(?m)^(\w+)\.en = ", path.read_text(encoding="utf-8"))]
    assert sorted(codes) == sorted(wordings())


def test_the_italian_holds_no_english():
    prose = {code: re.sub(r"\{\w+\}|`[^`]*`", "", words.it) for code, words in wordings().items()}
    assert {code: text for code, text in prose.items() if ENGLISH.search(text)} == {}


@pytest.mark.parametrize(("language", "said"), [("en", "a {second} and two"), ("it", "a {second} e due")])
def test_a_parameter_is_worded_in_the_same_language_and_is_never_a_template(language, said):
    wording = Words(it="{first} e {second}", en="{first} and {second}")
    parameters = {"first": "a {second}", "second": Words(it="due", en="two")}
    assert Message.worded("demo", wording, parameters).text(language) == said
