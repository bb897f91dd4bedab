"""Data flows one way, and the docs keep up with the rules."""

import ast
import re

import pytest

from support import ROOT
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library

PACKAGE = ROOT / "engine" / "vincolo"
# Each package may import only those before it.
LAYERS = [
    "solvers", "language", "rulebook", "case", "evaluation", "typesetting", "report", "ranking", "audit",
    "handbook", "cli",
]  # fmt: skip
# The one exception: Jupyter asks an object itself for its HTML, so that method imports its renderer.
LATE_IMPORT = "_repr_html_", "vincolo.typesetting.notebook"


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_no_later_one(layer):
    sources = [ast.parse(path.read_text(encoding="utf-8")) for path in (PACKAGE / layer).rglob("*.py")]
    nodes = [node for tree in sources for node in ast.walk(tree)]
    late = [
        each
        for node in nodes
        if isinstance(node, ast.FunctionDef) and node.name == LATE_IMPORT[0]
        for each in node.body
    ]
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    modules = {node.module for node in imports if not (node in late and node.module == LATE_IMPORT[1])}
    imported = {module.split(".")[1] for module in modules if module.startswith("vincolo.")}
    assert sources
    assert imported.isdisjoint(LAYERS[LAYERS.index(layer) + 1 :])


def test_the_case_manual_names_every_input():
    # The reference is generated from the inputs, so it would name them all.
    pages = [path for path in (ROOT / "docs").glob("*.md") if path.name != "reference.md"]
    manual = "".join(path.read_text(encoding="utf-8") for path in pages)
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    book = open_rulebook(open_library(), "NTC2018")
    assert {key for scope in book.root.walk() for key in scope.inputs()} - named == set()


@pytest.mark.parametrize("folder", ["words", "handbook/words"])
def test_both_languages_have_the_same_words(folder):
    it, en = (
        re.findall(r"(?m)^(\w+) =|(\{\w+\})", (ROOT / f"templates/{folder}/{each}.toml").read_text("utf-8"))
        for each in ("it", "en")
    )
    assert it == en
