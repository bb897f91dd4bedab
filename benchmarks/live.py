"""What a live case is for, on the whole Rampinelli case: a check, a second assessment, and the search for a tie."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from timing import IMPORTS, SAMPLES, Measure, note, run, vincolo

CASE = SAMPLES / "rampinelli" / "case.toml"
# The first reaches every method of the case, the second every check of the earthquake, and the third one method.
SETTINGS = {"knowledge.history": "partial", "site.soil": "B", "palace.q": "2.5"}
SECOND_ASSESSMENT = """
import sys, time, vincolo
case, name, value = sys.argv[1:]
vincolo.assess(case)["after.conclusion.fa"]
start = time.process_time()
vincolo.assess(case, settings={name: value})["after.conclusion.fa"]
print(time.process_time() - start)
"""
TIE = ("--vary", "mechanisms.front.walls.first.tie", "--until", "mechanisms.front.fa >= 1")


def second_assessment(name: str, value: str) -> float:
    command = [sys.executable, "-c", SECOND_ASSESSMENT, str(CASE), name, value]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def measures(folder: Path, repeats: int) -> Iterator[Measure]:
    vincolo("check", CASE)  # so that no round pays for compiling the modules, or for filling the cache
    rounds = []
    for _ in range(repeats):
        imports, check = run("-c", IMPORTS).seconds, vincolo("check", CASE).seconds
        solve = vincolo("solve", CASE, *TIE).seconds
        seconds = [second_assessment(name, value) for name, value in SETTINGS.items()]
        shown = ", ".join(f"{each:.2f}" for each in seconds)
        note(f"  imports {imports:.2f} s, check {check:.2f} s, solve {solve:.2f} s, second assessments {shown} s")
        rounds.append((check / imports, solve / check, *(each / imports for each in seconds)))
    checks, solves, *assessments = zip(*rounds, strict=True)
    yield Measure("`check` of the whole case / importing numpy, sympy and pint", checks, 2)
    for name, ratios in zip(SETTINGS, assessments, strict=True):
        yield Measure(f"A second `assess`, with another `{name}` / those imports", ratios, 0.5)
    yield Measure("`solve` for a tie / `check`", solves, 2)
