"""The axes of a figure: round limits, ticks, and the place of a value on the page."""

import math
from dataclasses import dataclass

from vincolo.formula.dimensions import Sort
from vincolo.rulebook.definition import Definition

Spot = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Axis:
    """Maps SI values to points of the page. `low`, `high` and `step` are in the definition's unit."""

    definition: Definition
    low: float
    high: float
    step: float
    start: float
    end: float

    def at(self, si: float) -> float:
        share = (si / self.definition.unit.to_si - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        decimals = max(-math.floor(math.log10(self.step) + 1e-9), 0)
        first, last = math.ceil(self.low / self.step - 1e-9), math.floor(self.high / self.step + 1e-9)
        marks = [index * self.step for index in range(first, last + 1)]
        return [(self.at(mark * self.definition.unit.to_si), f"{mark:.{decimals}f}") for mark in marks]


def _step(span: float, most: int) -> float:
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= most + 1e-9)


def plain_axis(definition: Definition, values: list[float], start: float, end: float, most: int = 8) -> Axis:
    low, high = min(values) / definition.unit.to_si, max(values) / definition.unit.to_si
    step = _step((high - low) or 1.0, most)
    step = max(step, 1.0) if definition.sort is Sort.INTEGER else step
    low = math.floor(low / step + 1e-9) * step
    return Axis(definition, low, max(math.ceil(high / step - 1e-9) * step, low + step), step, start, end)


def scaled_axes(
    across: Definition, up: Definition, spots: list[Spot], frame: tuple[float, float, float, float], margin: float
) -> tuple[Axis, Axis]:
    """Makes two axes at one scale, centred in `frame` (left, top, width, height).

    `margin` is a share of the drawing.
    """
    xs, ys = ([value / across.unit.to_si for value in values] for values in zip(*spots, strict=True))
    size = max(max(xs) - min(xs), max(ys) - min(ys)) or 1.0
    (x_low, x_high), (y_low, y_high) = ((min(each) - margin * size, max(each) + margin * size) for each in (xs, ys))
    left, top, width, height = frame
    scale = min(width / (x_high - x_low), height / (y_high - y_low))
    left, step = left + (width - scale * (x_high - x_low)) / 2, _step(size, 7)
    to_up = across.unit.to_si / up.unit.to_si
    return (
        Axis(across, x_low, x_high, step, round(left, 2), round(left + scale * (x_high - x_low), 2)),
        Axis(up, y_low * to_up, y_high * to_up, step * to_up, round(top + scale * (y_high - y_low), 2), top),
    )
