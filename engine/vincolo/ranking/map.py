"""Where each ranked building goes on the map. The SVG itself is in the templates."""

import math
from dataclasses import dataclass

import numpy as np

from vincolo.document.axes import Axis, Spot, plain_axis
from vincolo.messages.words import Words
from vincolo.ranking.result import RANK, Ranking
from vincolo.solvers.search import Floats

_LEFT, _TOP, _WIDTH, _HEIGHT = 40.0, 6.0, 430.0, 400.0
_LABELLED, _LEAST_SPAN = 30, 0.1


@dataclass(frozen=True)
class Class:
    words: Words
    count: int
    spots: list[Spot]


class Map:
    """East-west distances are true at the middle latitude."""

    def __init__(self, ranking: Ranking) -> None:
        scheme = ranking.portfolio.scheme
        latitude, longitude = (ranking.columns[name] for name in scheme.position)
        definitions = {each.name: each.definition for each in scheme.columns}
        self._placed = placed = np.isfinite(latitude + longitude)
        self.unplaced = int((~placed).sum())
        self.drawn = bool(placed.any())
        ends = [(each[placed].min(), each[placed].max()) if self.drawn else (0, 0) for each in (latitude, longitude)]
        squeeze = math.cos(math.radians(sum(ends[0]) / 2))
        spans = [1.2 * max(high - low, _LEAST_SPAN) for low, high in ends]
        scale = min(_HEIGHT / spans[0], _WIDTH / (spans[1] * squeeze))
        height = max(scale * spans[0], _HEIGHT / 2)
        frames = [(height / scale, _TOP + height, _TOP), (_WIDTH / scale / squeeze, _LEFT, _LEFT + _WIDTH)]
        axes = []
        for name, (low, high), (span, start, end) in zip(scheme.position, ends, frames, strict=True):
            low, high = (low + high - span) / 2, (low + high + span) / 2
            step = plain_axis(definitions[name], [math.radians(low), math.radians(high)], 0, 1).step
            axes.append(Axis(definitions[name], low, high, step, start, end))
        self.y, self.x = axes
        self.radius = 3.4 if len(ranking) <= 300 else 1.8 if len(ranking) <= 5000 else 1.0
        index, self.classes = ranking.columns[scheme.order[0]], []
        for title, limits in scheme.classes:
            inside = limits.holds(index)
            spots = self._spots(longitude[inside & placed], latitude[inside & placed])
            self.classes.append(Class(title, int(inside.sum()), spots))
        first = np.flatnonzero(placed)[:_LABELLED]
        self.labels: list[tuple[int, float, float]] = []
        for rank, x, y in zip(
            ranking.columns[RANK][first], *self._page(longitude[first], latitude[first]), strict=True
        ):
            if all(abs(x - other_x) > 9 or abs(y - other_y) > 7 for _, other_x, other_y in self.labels):
                self.labels.append((int(rank), round(float(x), 1), round(float(y), 1)))

    def _page(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        x, y = (
            axis.start + (degrees - axis.low) / (axis.high - axis.low) * (axis.end - axis.start)
            for axis, degrees in ((self.x, longitude), (self.y, latitude))
        )
        return x, y

    def _spots(self, longitude: Floats, latitude: Floats) -> list[Spot]:
        """Marks that would cover one another are drawn once."""
        grain = 0.1 if self.radius > 1 else 1.5
        spots = np.unique(np.round(np.column_stack(self._page(longitude, latitude)) / grain), axis=0) * grain
        return [(round(x, 1), round(y, 1)) for x, y in spots.tolist()]
