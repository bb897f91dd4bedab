"""What the benchmarks share: the cost of a process, and a measure with its target."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
IMPORTS = "import numpy, sympy, pint; pint.UnitRegistry()"


class Cost(NamedTuple):
    """Processor time, which other work on the machine disturbs less than the clock's; and peak memory."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Measure:
    """One figure for each round. Their median is held to the target."""

    name: str
    rounds: Sequence[float]
    target: float
    at_least: bool = False

    @property
    def found(self) -> float:
        return statistics.median(self.rounds)

    @property
    def met(self) -> bool:
        return self.found >= self.target if self.at_least else self.found <= self.target


def run(*arguments: object) -> Cost:
    """Runs one Python process, which must succeed, and gives its cost."""
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(f"failed: {' '.join(command)}\n{errors.read().decode(errors='replace')}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def vincolo(*arguments: object) -> Cost:
    return run("-m", "vincolo", *arguments)


def check(folder: Path, case: str) -> Cost:
    return _on_case("check", folder, case)


def report(folder: Path, case: str) -> Cost:
    return _on_case("report", folder, case)


def _on_case(command: str, folder: Path, case: str) -> Cost:
    (folder / "case.toml").write_text(case, encoding="utf-8")
    return vincolo(command, folder / "case.toml")


def note(text: str) -> None:
    """Beside the table, so that the table alone can be piped."""
    print(text, file=sys.stderr, flush=True)
