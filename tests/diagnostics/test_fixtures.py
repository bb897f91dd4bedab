"""Each case in bad/ and doubtful/ gives exactly the diagnostics that the `.txt` file beside it holds.

A folder with the case's name holds any rules that it needs. A new fixture needs only its case.
Run this test with VINCOLO_PIN=1 to write the `.txt` file, and then read it.
"""

import json
import os
from pathlib import Path

import pytest

from support import ENGLISH, run

HERE = Path(__file__).parent
BAD, DOUBTFUL = sorted(HERE.glob("bad/*.toml")), sorted(HERE.glob("doubtful/*.toml"))


def arguments(case):
    return [case.name, "--rules", case.stem] if case.with_suffix("").is_dir() else [case.name]


def diagnostics(case, language):
    result = run("check", *arguments(case), "--json", "--lang", language)
    assert result.exit_code == (2 if case in BAD else 0)
    return json.loads(result.stdout)["diagnostics"]


def written_out(case):
    parts = []
    for en, it in zip(diagnostics(case, "en"), diagnostics(case, "it"), strict=True):
        assert en | {"message": ""} == it | {"message": ""}
        fields = {key: value for key, value in en.items() if key != "message" and value}
        lines = fields | {"en": en["message"], "it": it["message"]}
        parts.append("".join(f"{key}: {value}\n" for key, value in lines.items()))
    return "\n".join(parts)


@pytest.mark.parametrize("case", BAD + DOUBTFUL, ids=lambda case: case.stem)
def test_a_case_gives_its_pinned_diagnostics(case, monkeypatch):
    monkeypatch.chdir(case.parent)
    pinned, found = case.with_suffix(".txt"), written_out(case)
    if os.environ.get("VINCOLO_PIN") and not pinned.exists():
        pinned.write_text(found, encoding="utf-8")
    assert found
    assert found == pinned.read_text(encoding="utf-8")


@pytest.mark.parametrize("case", BAD, ids=lambda case: case.stem)
def test_the_terminal_says_the_same_in_italian_and_earlier_output_is_untouched(case, tmp_path, monkeypatch):
    monkeypatch.chdir(case.parent)
    output = tmp_path / "filed.pdf"
    output.write_bytes(b"earlier")
    result = run("report", *arguments(case), "-o", output, "--lang", "it")
    assert (result.exit_code, result.stdout, output.read_bytes()) == (2, "", b"earlier")
    for line, each in zip(result.stderr.splitlines(), diagnostics(case, "it"), strict=True):
        assert line.startswith("errore: ")
        assert line.endswith(each["message"])
        assert each["file"] + (f":{each['line']}" if each["line"] else "") in line
        assert each["key"] in line
        assert not ENGLISH.search(each["message"])
