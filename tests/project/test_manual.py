"""The manual and the report's words keep up with the rules."""

import re

import pytest

from support import ROOT
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library


def test_the_case_manual_names_every_input():
    # The reference is generated from the inputs, so it would name them all.
    pages = [path for path in (ROOT / "docs").rglob("*.md") if path.name != "keys.md"]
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
