"""Every message in the source has its Italian, and the catalogue holds nothing else."""

import ast
import json
import re
from collections import Counter

import pytest

from support import ROOT
from vincolo.cli.catalogue import SLOT, Catalogue, entries, italian

PACKAGE = ROOT / "engine" / "vincolo"
# Calls whose texts never reach the terminal, or hold both languages already; and --help, which is in English.
SILENT_CALLS = {
    "_named",
    "Words",
    "Markup",
    "AssertionError",
    "TypeError",
    "compile",
    "sub",
    "search",
    "option",
    "version_option",
}
SILENT_NAMES = {"help_text", "_UNITS", "__repr__", "_Writer"}
COMPLAINTS = {"Problem", "error", "_complain", "refuse", "_refuse", "_problem"}
PRINTERS = {"echo", "secho", "line", "print", "status", "Text", "assemble", "Table", "add_row", "add_column"}
# These read like prose, but are markup, styles or fonts; or parts that pieces.toml gives within their message.
NOT_MESSAGES = {
    "<!-- steps -->", "list small", "Page %d$", "notdef glyph", "STIX Two Math", "STIX Two Text", "Vincolo Math", "Vincolo Text",
    "guide|origin|what origin", r"verdict \w+|imposed", '"Nodes of {}"', "bold yellow", "bold {}", "Row | None",
    "Case | None", "Scope | None", "not arithmetic: {}", " and ", "found {}", "{} has {}", "hazard at", "rules show",
    " (for ", "\nequation = ", "\nedition = ", "bold red", "bold green", "{} in {}", "{} (Vincolo {}, {})",
    "position width sill height", "wall level position length line", "wall level x1 y1 x2 y2 thickness unit_weight",
    "wall axis sense offset",
}  # fmt: skip


def template_of(node):
    if isinstance(node, ast.JoinedStr):
        text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        return re.sub(r"(\{\})+", "{}", text)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def name_of(node):
    match node:
        case ast.Call(func=named) | ast.Assign(targets=[named]):
            return getattr(named, "id", getattr(named, "attr", ""))
    return getattr(node, "name", "")


def is_prose(text):
    return " " in text and bool(re.search(r"(^|[\s(])[A-Za-z]{2,}([ ,;:]|$)", text))


def texts(node, use="message"):
    """(use, template): a `result` goes through say(), and what is `printed` should have."""
    name, calls = name_of(node), isinstance(node, ast.Call)
    if name in (SILENT_CALLS if calls else SILENT_NAMES) or isinstance(node, ast.Assert):
        return
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    children = list(ast.iter_child_nodes(node))
    if calls and name == "say":
        assert isinstance(node.args[0], ast.Constant), f"say() needs a literal template: {ast.unparse(node)}"
        yield "result", node.args[0].value
        children = node.args[1:]
    elif calls and name in COMPLAINTS and node.args and (template_of(node.args[-1]) or "").isalpha():
        yield "message", template_of(node.args[-1])
    elif (text := template_of(node)) is not None:
        if is_prose(text) and text not in NOT_MESSAGES:
            yield use, text
        children = [child for child in children if not isinstance(child, ast.Constant)]
    for child in children:
        yield from texts(child, "printed" if calls and name in PRINTERS else use)


@pytest.fixture(scope="module")
def source():
    found = {"message": {}, "result": {}, "printed": {}}
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.parent.name not in ("typesetting", "handbook"):
            for use, text in texts(ast.parse(path.read_text(encoding="utf-8"))):
                found[use].setdefault(text, path.relative_to(PACKAGE).as_posix())
    return found


def assert_in_step(wanted, listed, where):
    lines = [f'{json.dumps(text, ensure_ascii=False)} = ""  # {wanted[text]}' for text in wanted if text not in listed]
    lines += [f"# stale: {json.dumps(text, ensure_ascii=False)}" for text in listed if text not in wanted]
    if lines:
        pytest.fail("\n".join([f"In templates/words/terminal-it/, {where}:", *lines]), pytrace=False)


def test_the_commands_words_are_translated(source):
    assert_in_step(source["result"], entries()["results"], "results.toml")


def test_the_engines_messages_are_translated(source):
    files = [file for name, file in entries().items() if name not in ("results", "pieces", "libraries")]
    listed = [text for file in files for text in file]
    assert_in_step(
        source["message"], listed, "cases.toml, commands.toml, audit.toml or rules.toml (or else NOT_MESSAGES)"
    )


def test_what_a_command_prints_goes_through_say(source):
    assert source["printed"] == {}


def test_the_extraction_tells_the_three_uses_apart():
    code = (
        'echo(f"Wrote {a}"); echo(say("rule")); Problem(o, k, "absent"); cause = f"no row {a}{b}"; Words("a b", "c de")'
    )
    found = [("printed", "Wrote {}"), ("result", "rule"), ("message", "absent"), ("message", "no row {}")]
    assert list(texts(ast.parse(code))) == found


def test_each_entry_is_there_once_with_a_slot_for_each_part():
    files = entries()
    pairs = [pair for file in files.values() for pair in file.items()]
    assert [english for english, text in pairs if not text or len(SLOT.findall(text)) != english.count("{}")] == []
    assert [text for text in files.pop("results").values() if any(SLOT.findall(text))] == []
    assert [
        text for text, count in Counter(text for file in files.values() for text in file).items() if count > 1
    ] == []


def test_no_template_hides_another():
    for name, file in entries().items():
        for english, text in file.items() if name != "results" else ():
            parts = iter("a force" if mark == "+" else "Q7" for mark in SLOT.findall(text))
            first, *rest = english.split("{}")
            message = first + "".join(next(parts) + literal for literal in rest)
            wanted = text.replace("{+}", "una forza").replace("{-}", "").replace("{?}", "Q7").replace("{}", "Q7")
            head, testa = ("a mass", "una massa") if english[0] in ";:,. " else ("", "")
            assert italian().translate(head + message) == testa + wanted


@pytest.mark.parametrize("own", ["a length", "x; found y", "x must be at least 3", "a; did you mean 'b'?", "{} {+}"])
def test_a_users_text_stays(own):
    assert italian().translate(f"expected a mass; found {own!r}") == f"occorre una massa; trovato {own!r}"
    assert italian().translate(f"{own!r} is not a number") == f"{own!r} non è un numero"


def test_an_unknown_message_stays_whole():
    for message in ("the seal has no date", "expected a seal; found 3", "", "; found x must be " * 20_000 + "."):
        assert Catalogue(entries()["cases"], {}).translate(message) == message


def test_a_known_message_with_an_ending_beats_a_looser_template():
    message = "missing: the case needs this section (at a.toml:3)"
    assert italian().translate(message) == "sezione mancante: il caso la richiede (in a.toml:3)"
