"""Writes imported storeys as the case and the workbook of `vincolo new building`."""

from collections.abc import Sequence
from dataclasses import replace

from vincolo.case.starter import files_of
from vincolo.messages.message import Message
from vincolo.rulebook.book import Rulebook
from vincolo.survey.building import SECTION, Storey
from vincolo.tables.workbook_writer import ListSheet, header_of

_STARTER = "building"

Lists = dict[str, list[dict[str, object]]]


def lists_of(storeys: Sequence[Storey]) -> Lists:
    """None is a cell that a plan cannot fill. Every row names its storey, so that it can be changed alone."""
    lists: Lists = {"storeys": [], "walls": [], "openings": [], "rooms": []}
    for storey in storeys:
        lists["storeys"].append({"name": storey.name, "height": _metres(storey.height)})
        for wall in storey.walls:
            ends = _point(wall.axis.start, "1") | _point(wall.axis.end, "2")
            lists["walls"].append(
                {"name": wall.name, "storey": storey.name, **ends, "thickness": _metres(wall.thickness)}
            )
            for number, opening in enumerate(wall.openings, 1):
                sizes = {key: _metres(getattr(opening, key)) for key in ("position", "width", "height", "sill")}
                named = {"name": f"{wall.name}_{number}", "wall": wall.name, "storey": storey.name}
                lists["openings"].append({**named, **sizes})
        for room in storey.rooms:
            unknown = dict.fromkeys(("cover", "floor", "span"))
            lists["rooms"].append({"name": room.name, "storey": storey.name, **_point(room.point), **unknown})
    return lists


def _metres(value: float | None) -> str | None:
    return None if value is None else f"{value + 0.0:.10g} m"


def _point(point: complex, suffix: str = "") -> dict[str, str | None]:
    return {f"x{suffix}": _metres(point.real), f"y{suffix}": _metres(point.imag)}


def case_files(book: Rulebook, lists: Lists, language: str) -> dict[str, str | bytes]:
    starter = book.starter(_STARTER)
    case = starter.case | {SECTION: starter.case[SECTION] | lists}
    return files_of(book, replace(starter, case=case), language, Message("imported_heading").text(language))


def cells_to_fill(book: Rulebook, lists: Lists) -> list[Message]:
    """Names each column that has empty cells, with what an empty cell would mean."""
    places, found = book.starter(_STARTER).sheets, []
    for key, rows in lists.items():
        scope = book.root.children[SECTION].children[key]
        sheet = ListSheet(places[scope.path], scope, rows)
        for column, ranges in sheet.cells_to_fill().items():
            definition, hint = scope.inputs()[column], None
            if (default := definition.default) is not None:
                hint = Message("hint_empty_cell_means", value=definition.choices.get(str(default), default))
            header, cells = header_of(scope, column, book.spellings), ", ".join(ranges)
            found.append(Message("cells_to_fill", sheet=sheet.name, header=header, cells=cells, hint=hint))
    return found
