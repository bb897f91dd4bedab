"""A uniform stress block on a hollow regular polygon, turned to its weakest position.

The polygon is centred on the origin, and the block covers all that lies beyond a line x = axis. Two straight cuts go
through the whole section: the flange opening along x, and the web opening along y. They stay put as the polygon turns.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_TURNS, _ROUNDS = 25, 4
_BITS = 44


@dataclass(frozen=True)
class _Edges:
    """Each edge bounds a trapezium that stands on the side of the flange opening. Arrays are shaped (turns, edges)."""

    start: Array
    end: Array
    height: Array
    slope: Array

    def beyond(self, axis: Array) -> tuple[Array, Array]:
        """Gives the area that lies beyond the axis, and its first moment about the origin."""
        start, end = np.maximum(self.start, axis[:, None]), np.maximum(self.end, axis[:, None])
        width, middle = start - end, (start + end) / 2
        area = width * (self.height + self.slope * (middle - self.start))
        return area.sum(1), (area * middle + self.slope * width**3 / 12).sum(1)


def _edges(turns: Array, sides: int, outer: float, inner: float, flange: float, web: float) -> _Edges:
    """`outer` and `inner` are apothems, and `flange` and `web` are half widths. At a turn of zero, a side faces +x."""
    angles = turns[:, None] + (2 * np.arange(sides + 1) - 1) * np.pi / sides
    corners = np.exp(1j * angles) / np.cos(np.pi / sides)
    # The hole is walked the other way round, which subtracts it. The lower half is mirrored onto the upper one.
    first = np.hstack([outer * corners[:, :-1], inner * corners[:, 1:]])
    last = np.hstack([outer * corners[:, 1:], inner * corners[:, :-1]])
    first, last = np.hstack([first, last.conj()]), np.hstack([last, first.conj()])

    run, rise = (last - first).real, (last - first).imag
    height = first.imag - flange
    slope = np.divide(rise, run, out=np.zeros_like(run), where=np.abs(run) > 1e-12 * outer)
    crossing = np.clip(np.divide(-height, rise, out=np.zeros_like(run), where=rise != 0), 0, 1)
    start = first.real + run * np.where(height < 0, crossing, 0)
    end = first.real + run * np.where(height + rise < 0, crossing, 1)

    start, end = (np.hstack([np.maximum(x, web), np.minimum(x, -web)]) for x in (start, end))
    origin, height, slope = (np.tile(each, 2) for each in (first.real, height, slope))
    return _Edges(start, end, height + slope * (start - origin), slope)


def _weakest(area: float, sides: int, outer: float, inner: float, flange: float, web: float) -> tuple[float, ...]:
    # From a side to a corner facing +x. Any other position repeats one of these, or is its mirror image.
    least, most = 0.0, np.pi / sides
    for _ in range(_ROUNDS):
        turns = np.linspace(least, most, _TURNS)
        edges = _edges(turns, sides, outer, inner, flange, web)
        axis, step = np.zeros(_TURNS), outer / np.cos(np.pi / sides)
        for _ in range(_BITS):
            step /= 2
            axis += np.where(edges.beyond(axis)[0] > area, step, -step)
        found, moment = edges.beyond(axis)
        # What the bisection leaves over lies on the axis.
        moment += (area - found) * axis
        best = int(moment.argmin())
        least, most = turns[max(best - 1, 0)], turns[min(best + 1, _TURNS - 1)]
    return moment[best], axis[best], turns[best]


def polygon_stress_block(
    *, area: Array, sides: Array, diameter: Array, thickness: Array, flange_opening: Array, web_opening: Array
) -> dict[str, Array]:
    """Gives the least first moment that a block of this area can have, with its axis and the polygon's turn.

    The diameter is across the flats. The first moment is zero or less where the block crushes the section.
    """
    outer = diameter / 2
    rows = zip(area, sides, outer, np.maximum(outer - thickness, 0), flange_opening / 2, web_opening / 2, strict=True)
    answers = np.array([_weakest(block, round(count), *sizes) for block, count, *sizes in rows])
    return dict(zip(("first_moment", "axis", "turn"), answers.T, strict=True))
