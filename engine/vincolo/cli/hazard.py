"""`vincolo hazard`: importing the national table, and printing a site's rows of it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from vincolo.case.reader import build_case
from vincolo.cli.language import say
from vincolo.cli.summary import table_of
from vincolo.cli.terminal import console, print_warnings
from vincolo.evaluation.memory import Memory
from vincolo.files.disk import read_bytes
from vincolo.files.sources import FileSource
from vincolo.hazard.store import store
from vincolo.hazard.table_reader import read_grid
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.hazard_shape import PARAMETERS, POSITION, grid_shape
from vincolo.rulebook.library import open_library
from vincolo.tables.sheets import split_sheet
from vincolo.tables.written import Record, Written
from vincolo.trace.assessment import evaluate
from vincolo.trace.trace import Trace

_SITE = "site"
_SHOWN = {"nodes": ("ID", *POSITION, "distance", "weight"), "hazard": ("TR", *PARAMETERS)}


def import_grid(path: Path, packs: Sequence[Path]) -> None:
    file, sheet = split_sheet(str(path))
    path = Path(file)
    origin = Origin(path.name, path=file, sheet=sheet)
    grid, unit = read_grid(read_bytes(path, origin), origin, grid_shape(open_rulebook(open_library(packs))), whole=True)
    stored = store(grid)
    out = console()
    out.print(say("grid_read", nodes=len(grid.ids), periods=len(grid.years), unit=unit))
    out.print(say("grid_stored", path=stored), soft_wrap=True)


def site_trace(given: Mapping[str, str], packs: Sequence[Path]) -> Trace:
    origin = Origin("hazard at")
    section = Written({key: Written(value, origin) for key, value in given.items()}, origin)
    case = build_case(
        open_rulebook(open_library(packs)), Record({_SITE: section}, origin), None, {}, {}, FileSource(), partial=True
    )
    site = case.book.root.children[_SITE]
    return evaluate(case, Memory(), only=[(site.children[name], key) for name, keys in _SHOWN.items() for key in keys])


def print_site(trace: Trace) -> None:
    out, site = console(), trace.case.book.root.children[_SITE]
    for name, keys in _SHOWN.items():
        if table := table_of(trace, site.children[name], keys, digits=6, labelled=name == "nodes"):
            out.print(table)
            out.print()
    print_warnings(trace)
