"""`check` of the courtyard palazzo, before and after its works; and of ten such buildings in one case."""

import csv
import shutil
from collections.abc import Iterator
from pathlib import Path

from timing import IMPORTS, SAMPLES, Measure, note, run, vincolo

PALAZZO = SAMPLES / "palazzo"
# In metres, from one copy to the next along x.
PITCH = 50


def repeated(folder: Path, copies: int) -> Path:
    """Writes the palazzo so many times side by side, with its openings, rooms and ties."""
    shutil.copytree(PALAZZO, folder)
    for name in ("pareti", "aperture", "locali", "catene"):
        path = folder / f"{name}.csv"
        header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=";")
        moved = [_moved(header, row, copy) for copy in range(1, copies) for row in rows]
        path.write_text("".join(";".join(row) + "\n" for row in (header, *rows, *moved)), encoding="utf-8")
    return folder / "case.toml"


def _moved(header: list[str], row: list[str], copy: int) -> list[str]:
    shifted = [
        f"{float(cell.replace(',', '.')) + copy * PITCH:.2f}".replace(".", ",") if key.startswith("x") else cell
        for key, cell in zip(header, row, strict=True)
    ]
    return [f"{row[0]}_copia{copy}", *shifted[1:]]


def measures(folder: Path, repeats: int) -> Iterator[Measure]:
    one, ten = repeated(folder / "one", 1), repeated(folder / "ten", 10)
    vincolo("check", one)  # so that no round pays for filling the cache
    rounds = [(run("-c", IMPORTS), vincolo("check", one), vincolo("check", ten)) for _ in range(repeats)]
    for imports, usual, large in rounds:
        note(f"  imports {imports.seconds:.2f} s, 40 walls {usual.seconds:.2f} s, 400 walls {large.seconds:.2f} s")
    by_imports = [usual.seconds / imports.seconds for imports, usual, _ in rounds]
    yield Measure("`check` of the 40-wall palazzo / importing numpy, sympy and pint", by_imports, 4)
    yield Measure("`check`: 400 walls / 40, time", [large.seconds / usual.seconds for _, usual, large in rounds], 10)
    memory = [large.megabytes / usual.megabytes for _, usual, large in rounds]
    yield Measure("`check`: 400 walls / 40, memory", memory, 10)
