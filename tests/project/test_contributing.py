"""CONTRIBUTING, followed in a copy of the project."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from support import ROOT, edit

TEXT = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
# Each block of code, with the paragraph that introduces it.
BLOCKS = [(lead, body) for lead, _, body in re.findall(r"(?ms)^((?:[^\n]+\n)+)\n(`{3,4})\w+\n(.*?)^\2$", TEXT)]
KEYS, CONSTRUCTS = "engine/vincolo/rulebook/keys.py", "engine/vincolo/evaluation/constructs"


def block(start, indent=0):
    [found] = [body for _, body in BLOCKS if body.startswith(start)]
    return textwrap.indent(found, " " * indent)


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def insert(path, text, before):
    edit(path, before, text + before)


@pytest.mark.slow
def test_the_three_walk_throughs_work_as_written(tmp_path):
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=shutil.ignore_patterns(".*", "__pycache__"))
    for lead, body in BLOCKS:
        if saved := re.search(r"this as `([\w./-]+)`:$", lead):
            (copy / saved[1]).parent.mkdir(exist_ok=True)
            (copy / saved[1]).write_text(body, encoding="utf-8")
    append(copy / "README.md", "[gap](docs/methods/gap.md)")
    insert(copy / KEYS, block("ROUND_UP", 4), '    CALL = "call"')
    insert(copy / KEYS, block("ConstructKind.ROUND_UP: ConstructKeys", 4), "    ConstructKind.SAME_AS:")
    insert(copy / CONSTRUCTS / "__init__.py", block("from vincolo"), "from vincolo.evaluation.constructs.same_as")
    insert(copy / CONSTRUCTS / "__init__.py", block("ConstructKind.ROUND_UP: RoundUp", 4), "    ConstructKind.SAME_AS:")
    insert(copy / CONSTRUCTS / "round_up.py", block("if self._step", 8), "\n    def evaluate")
    append(copy / "templates/messages/rules.toml", block("note_round_up") + block("step_not_positive"))
    append(copy / "docs/extending/constructs.md", "\n" + block("## `round_up`"))
    append(copy / "tests/evaluation/test_constructs.py", "\n\n" + block("def test_"))

    tools, environment = (
        Path(sys.executable).parent,
        os.environ | {"PYTHONPATH": str(copy / "engine"), "VINCOLO_PIN": "1"},
    )
    chosen = "gap or boarded or every_construct or rounding_up or zero-step or test_wordings or test_manual or readme"
    for tool, *arguments in (
        ["ruff", "check", "engine"],
        ["mypy"],
        ["lint-imports", "--no-cache"],
        ["pytest", "-k", chosen],
    ):
        done = subprocess.run([tools / tool, *arguments], cwd=copy, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
    assert (
        (copy / "tests/diagnostics/bad/zero-step.txt").read_text(encoding="utf-8").startswith("code: step_not_positive")
    )
