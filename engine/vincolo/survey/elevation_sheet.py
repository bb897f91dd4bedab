"""The elevation of a wall, with its first end on the left."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from vincolo.messages.message import Message
from vincolo.survey.building import Opening, Storey, Wall
from vincolo.survey.drawing_faults import opening_fault
from vincolo.survey.geometry import Segment
from vincolo.survey.sheet import Sheet, fitted

# Pixels for each metre.
_SCALES = (48, 56)
# What is not given is drawn this high, dashed and with a question mark.
_SOME_STOREY, _SOME_OPENING = 3.0, 1.5


@dataclass(frozen=True)
class _Panel:
    """The wall on one storey, seen along the axis that it has on its lowest."""

    wall: Wall
    storey: Storey
    lowest: Segment
    base: float
    # Whether the heights of all the storeys below are given.
    base_known: bool

    @property
    def height(self) -> float:
        return self.storey.height or _SOME_STOREY

    def at(self, along: float, up: float) -> complex:
        forwards = (self.wall.axis.direction / self.lowest.direction).real >= 0
        return complex(self.lowest.along(self.wall.axis.start) + (along if forwards else -along), self.base + up)

    def rectangle(self, along: float, width: float, up: float, height: float) -> list[complex]:
        return [self.at(along + x * width, up + y * height) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]

    @property
    def corners(self) -> list[complex]:
        return self.rectangle(0, self.wall.axis.length, 0, self.height)

    def hole(self, opening: Opening) -> list[complex]:
        return self.rectangle(opening.position, opening.width, opening.sill or 0, opening.height or _SOME_OPENING)


def elevation_sheet(name: str, storeys: Sequence[Storey], language: str) -> Sheet:
    bases = accumulate((each.height or _SOME_STOREY for each in storeys), initial=0.0)
    panels: list[_Panel] = []
    for level, (storey, base) in enumerate(zip(storeys, bases, strict=False)):
        for wall in [each for each in storey.walls if each.name == name]:
            known = all(each.height for each in storeys[:level])
            panels.append(_Panel(wall, storey, panels[0].lowest if panels else wall.axis, base, known))
    top = panels[-1]
    apex = top.at(top.wall.axis.length / 2, top.height + (top.wall.gable or 0))
    points = [apex, *(point for each in panels for point in each.corners)]
    points += [point for each in panels for opening in each.wall.openings for point in each.hole(opening)]
    title, legend = Message("elevation_title", wall=name), Message("elevation_legend")
    sheet = Sheet(name, title, legend, language, *fitted(points, 0.1, _SCALES))
    if top.wall.gable:
        sheet.draw("panel", top.corners[2], apex, top.corners[3])
        _dimension(sheet, complex(apex.real, top.base + top.height), apex, top.wall.gable)
    for panel in panels:
        _panel(sheet, panel)
    for panel in panels:
        for opening in panel.wall.openings:
            _opening(sheet, panel, opening)
        _chain(sheet, panel)
    sheet.write("tick_y", _level(sheet, top, top.storey.height), _at_left(sheet, top.base + top.height))
    for along, end in zip((0, panels[0].lowest.length), panels[0].lowest.ends, strict=True):
        text = f"({sheet.figure(end.real)}; {sheet.figure(end.imag)})"
        sheet.write("tick_x", text, panels[0].at(along, -sheet.metres(14)))
    return sheet


def _at_left(sheet: Sheet, height: float) -> complex:
    return complex(sheet.low.real - sheet.metres(4), height)


def _level(sheet: Sheet, panel: _Panel, up: float | None) -> str:
    return "+" + sheet.figure(panel.base + up) if panel.base_known and up is not None else "?"


def _panel(sheet: Sheet, panel: _Panel) -> None:
    sheet.draw("panel" if panel.storey.height else "unknown_panel", *panel.corners)
    sheet.write("tick_y", _level(sheet, panel, 0), _at_left(sheet, panel.base))
    beside, line = complex(sheet.high.real + sheet.metres(8), panel.base + panel.height / 2), 1j * sheet.metres(16)
    sheet.write("storey_name", panel.storey.name, beside + line)
    sheet.write("level", f"h = {sheet.figure(panel.storey.height)}", beside)
    sheet.write("level", f"t = {sheet.figure(panel.wall.thickness)}", beside - line)


def _opening(sheet: Sheet, panel: _Panel, opening: Opening) -> None:
    fault, corners = opening_fault(opening, panel.wall, panel.storey), panel.hole(opening)
    sheet.draw("wrong_opening" if fault else "opening" if opening.height else "unknown_opening", *corners)
    middle, line = (corners[0] + corners[2]) / 2, 1j * sheet.metres(13)
    sheet.write("opening_name", opening.name, middle + line)
    sheet.write("size", f"pos {sheet.figure(opening.position)}", middle)
    sheet.write("size", f"h {sheet.figure(opening.height)}", middle - line)
    if opening.sill:
        centre = opening.position + opening.width / 2
        _dimension(sheet, panel.at(centre, 0), panel.at(centre, opening.sill), opening.sill)
    if fault:
        sheet.faults.append(fault)


def _chain(sheet: Sheet, panel: _Panel) -> None:
    """Gives the widths of the piers and the openings, just under the floor above."""
    edges = {round(each.position + side * each.width, 3) for each in panel.wall.openings for side in (0, 1)}
    up = panel.height - sheet.metres(19)
    for low, high in pairwise(sorted({0, round(panel.wall.axis.length, 3), *edges})):
        _dimension(sheet, panel.at(low, up), panel.at(high, up), high - low)


def _dimension(sheet: Sheet, start: complex, end: complex, value: float) -> None:
    line, tick = Segment(start, end), sheet.metres(3) * (1 + 1j)
    sheet.draw("dimension", start - tick, start + tick, start, end, end - tick, end + tick)
    upright = abs(line.direction.imag) > 0.5
    place = line.middle + sheet.metres(1) * (16 if upright else 8j)
    if upright or line.length > sheet.metres(20):
        sheet.write("size", sheet.figure(value), place)
