"""A composition as panels of boxes and lines, in points. A large one takes more panels, never smaller type."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field

from vincolo.handbook.composition import Arrow, Box, Composition
from vincolo.handbook.layering import Layering, Slot

WIDTH, TALLEST, TYPE_SIZE, LEADING = 480, 650, 7.5, 8.4
_MOST_IN_ROW, _MOST_LANES, _WIDEST_BOX = 4, 4, 150
_BETWEEN_BOXES, _LANE, _PADDING, _STUB = 6, 7, 3, 26
# Between rows: the widest of these that takes no more panels than the narrowest.
_GAPS = (22, 19, 16, 14)
# A generous mean width of a character, as a share of the type's size.
_CHARACTER = 0.47

# For a box: its lines of text before wrapping, each with its style.
Labeller = Callable[[Box], list[tuple[str, str]]]


@dataclass(frozen=True)
class Shape:
    box: Box
    left: float
    top: float
    width: float
    height: float
    # Style, text and baseline.
    lines: list[tuple[str, str, float]]

    @property
    def centre(self) -> float:
        return round(self.left + self.width / 2, 1)


@dataclass(frozen=True)
class Stroke:
    """Part of the line that leaves `source`. With a `head`, it ends there in an arrow."""

    source: int
    path: str
    head: tuple[float, float] | None = None


@dataclass
class DiagramPanel:
    height: float = 0
    shapes: list[Shape] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    # Where a line runs on into another panel, it is labelled with the box that it comes from.
    stubs: list[tuple[int, Box, float, float]] = field(default_factory=list)


class Diagram:
    def __init__(self, composition: Composition, label: Labeller) -> None:
        self._boxes = boxes = composition.boxes
        arrows = [(boxes.index(giver), boxes.index(taker)) for giver, taker in composition.arrows]
        self._layering = Layering(len(boxes), arrows, _MOST_IN_ROW, _MOST_LANES)
        self._width = min([_WIDEST_BOX, *map(_fitting, self._layering.rows)])
        cut = [(boxes[start], boxes[end]) for start, end in self._layering.cut]
        columns = int((self._width - 2 * _PADDING) / (_CHARACTER * TYPE_SIZE))
        self._texts = [
            [(style, line) for style, text in texts for line in textwrap.wrap(text, columns)]
            for texts in ([*label(box), ("joined", _joined(box, cut, composition.returns))] for box in boxes)
        ]
        self._x = self._layering.centres(lambda slot: _LANE if slot.passing else self._width + _BETWEEN_BOXES, WIDTH)
        self._gap = min(_GAPS, key=lambda gap: len(self._pages(gap)))
        self.panels = [self._panel(rows) for rows in self._pages(self._gap)]

    def _height(self, row: int) -> float:
        lines = max(len(self._texts[slot.vertex]) for slot in self._layering.rows[row] if not slot.passing)
        return lines * LEADING + 2 * _PADDING

    def _pages(self, gap: float) -> list[list[int]]:
        pages: list[list[int]] = []
        taken = float(TALLEST)
        for row in range(len(self._layering.rows)):
            taken += self._height(row) + gap
            if taken > TALLEST:
                pages.append([])
                taken = self._height(row) + _STUB + (_STUB + gap) * (row > 0)
            pages[-1].append(row)
        return pages

    def _panel(self, rows: list[int]) -> DiagramPanel:
        panel, layering = DiagramPanel(), self._layering
        top = 1.0
        if rows[0]:
            top = self._stubs(panel, layering.rows[rows[0] - 1], 0, leaving=False) + self._gap
        for row in rows:
            bottom = top + self._height(row)
            for slot in layering.rows[row]:
                self._arrive(panel, slot, top)
                if slot.passing:
                    panel.strokes.append(Stroke(slot.vertex, f"M{self._x[slot]:.1f},{top:.1f}V{bottom:.1f}"))
                else:
                    panel.shapes.append(self._shape(slot, top, bottom))
            top = bottom + self._gap
        panel.height = round(self._stubs(panel, layering.rows[rows[-1]], top - self._gap, leaving=True) + 1, 1)
        return panel

    def _shape(self, slot: Slot, top: float, bottom: float) -> Shape:
        texts = self._texts[slot.vertex]
        first = (top + bottom - len(texts) * LEADING) / 2 + 0.78 * LEADING
        lines = [(style, text, round(first + index * LEADING, 1)) for index, (style, text) in enumerate(texts)]
        frame = (self._x[slot] - self._width / 2, top, self._width, bottom - top)
        left, top, width, height = (round(each, 1) for each in frame)
        return Shape(self._boxes[slot.vertex], left, top, width, height, lines)

    def _arrive(self, panel: DiagramPanel, slot: Slot, top: float) -> None:
        """Each arrow into a box has its own point on the top edge."""
        uppers = sorted(self._layering.above[slot], key=self._x.__getitem__)
        step = min(14, self._width / (len(uppers) + 1))
        for index, upper in enumerate(uppers):
            start, end = self._x[upper], self._x[slot] + step * (index - (len(uppers) - 1) / 2)
            high, low = top - self._gap, top - (0 if slot.passing else 3.5)
            middle = (high + low) / 2
            path = f"M{start:.1f},{high:.1f}C{start:.1f},{middle:.1f} {end:.1f},{middle:.1f} {end:.1f},{low:.1f}"
            panel.strokes.append(Stroke(upper.vertex, path, None if slot.passing else (round(end, 1), round(top, 1))))

    def _stubs(self, panel: DiagramPanel, row: list[Slot], top: float, leaving: bool) -> float:
        """Draws the cut ends of the lines that go on below `row`, and gives how far down they reach."""
        going = [slot for slot in row if self._layering.below[slot]]
        # Neighbouring lanes are narrower than a label, so a label stands on its side.
        for slot in going:
            x = round(self._x[slot], 1)
            panel.strokes.append(Stroke(slot.vertex, f"M{x},{top + (0 if leaving else _STUB - 3):.1f}v3"))
            panel.stubs.append(
                (slot.vertex, self._boxes[slot.vertex], x, round(top + _STUB / 2 + 2 * (leaving - 0.5), 1))
            )
        return top + _STUB if going or not leaving else top


def _joined(box: Box, cut: list[Arrow], returns: dict[Box, list[Box]]) -> str:
    """Gives the arrows that have no line, by the numbers of their other ends."""
    givers = [giver for giver, taker in cut if taker is box] + returns.get(box, [])
    takers = [taker for giver, taker in cut if giver is box]
    ends = (("←", givers), ("→", takers))
    return "  ".join(f"{mark}\xa0{', '.join(str(each.number) for each in boxes)}" for mark, boxes in ends if boxes)


def _fitting(row: list[Slot]) -> float:
    """Gives the greatest width that the boxes of a row can have."""
    lanes = sum(slot.passing for slot in row)
    return (WIDTH - lanes * _LANE) / (len(row) - lanes) - _BETWEEN_BOXES
