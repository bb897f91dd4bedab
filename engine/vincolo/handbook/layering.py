"""A graph without loops, set out in rows of bounded width with few crossings, after Sugiyama's method.

Its vertices are numbers. The arrows that leave one vertex share one line through the rows that they pass.
"""

from collections.abc import Callable, Sequence
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

_SWEEPS = 24


class Slot(NamedTuple):
    """A vertex in its own row; or, further down, its line `passing` through."""

    vertex: int
    row: int
    passing: bool


class Layering:
    def __init__(self, count: int, arrows: Sequence[tuple[int, int]], most_in_row: int, most_lanes: int) -> None:
        level = _levels(count, arrows, most_in_row)
        # The long arrows that would crowd a row. They get no line.
        self.cut = _crowding(arrows, level, most_lanes)
        arrows = [arrow for arrow in arrows if arrow not in self.cut]
        self.rows: list[list[Slot]] = [[] for _ in range(max(level, default=-1) + 1)]
        self.links: list[tuple[Slot, Slot]] = []
        for vertex in range(count):
            ends = [end for start, end in arrows if start == vertex]
            last = max((level[end] - 1 for end in ends), default=level[vertex])
            line = [Slot(vertex, row, row > level[vertex]) for row in range(level[vertex], last + 1)]
            for slot in line:
                self.rows[slot.row].append(slot)
            self.links += pairwise(line)
            self.links += [(line[level[end] - 1 - level[vertex]], Slot(end, level[end], False)) for end in ends]
        self.above: dict[Slot, list[Slot]] = {slot: [] for row in self.rows for slot in row}
        self.below: dict[Slot, list[Slot]] = {slot: [] for slot in self.above}
        for upper, lower in self.links:
            self.above[lower].append(upper)
            self.below[upper].append(lower)
        self._untangle()

    def centres(self, room: Callable[[Slot], float], width: float) -> dict[Slot, float]:
        """Places each slot as near to its neighbours as its row allows, between 0 and `width`."""
        packed = [np.cumsum(sizes) - sizes / 2 for sizes in (np.array(list(map(room, row))) for row in self.rows)]
        slack = [width - sum(map(room, row)) for row in self.rows]
        found = {
            slot: float(at + spare / 2)
            for row, places, spare in zip(self.rows, packed, slack, strict=True)
            for slot, at in zip(row, places, strict=True)
        }
        for _ in range(3 * _SWEEPS):
            for row, places, spare in zip(self.rows, packed, slack, strict=True):
                near = [[*self.above[slot], *self.below[slot]] or [slot] for slot in row]
                wanted = np.array([sum(found[each] for each in slots) / len(slots) for slots in near])
                shifts = isotonic_regression(wanted - places, weights=[3 if s.passing else 1 for s in row]).x
                found.update(zip(row, (places + shifts.clip(0, max(spare, 0))).tolist(), strict=True))
        left = min(at - room(slot) / 2 for slot, at in found.items())
        right = width - max(at + room(slot) / 2 for slot, at in found.items())
        return {slot: at + (right - left) / 2 for slot, at in found.items()}

    def _untangle(self) -> None:
        place = {slot: index for row in self.rows for index, slot in enumerate(row)}

        def crossed(left: Slot, right: Slot, sides: Sequence[dict[Slot, list[Slot]]]) -> int:
            return sum(place[one] > place[other] for side in sides for one in side[left] for other in side[right])

        best = None
        for sweep in range(_SWEEPS):
            side, rows = (self.below, self.rows[::-1]) if sweep % 2 else (self.above, self.rows)
            for row in rows:
                pull = {s: sum(place[each] for each in side[s]) / len(side[s]) if side[s] else place[s] for s in row}
                row.sort(key=pull.__getitem__)
                place.update({slot: index for index, slot in enumerate(row)})
            for row in rows * 4:
                for at in range(len(row) - 1):
                    left, right, both = row[at], row[at + 1], (self.above, self.below)
                    # Ties are swapped in some sweeps, to get out of a local minimum.
                    if crossed(right, left, both) < crossed(left, right, both) + (sweep % 4 == 2):
                        row[at : at + 2], place[left], place[right] = [right, left], at + 1, at
            total = sum(crossed(*pair, [self.below]) for row in self.rows for pair in combinations(row, 2))
            if best is None or total < best[0]:
                best = total, [list(row) for row in self.rows]
        self.rows = best[1] if best else self.rows


def _crowding(arrows: Sequence[tuple[int, int]], level: list[int], most: int) -> list[tuple[int, int]]:
    lanes: list[set[int]] = [set() for _ in level]
    cut = []
    for start, end in sorted(arrows, key=lambda arrow: level[arrow[1]] - level[arrow[0]]):
        passed = lanes[level[start] + 1 : level[end]]
        if any(len(row | {start}) > most for row in passed):
            cut.append((start, end))
            continue
        for row in passed:
            row.add(start)
    return sorted(cut)


def _levels(count: int, arrows: Sequence[tuple[int, int]], most: int) -> list[int]:
    before = {vertex: [start for start, end in arrows if end == vertex] for vertex in range(count)}
    after = {vertex: [end for start, end in arrows if start == vertex] for vertex in range(count)}
    order = list(TopologicalSorter(before).static_order())
    chain: dict[int, int] = {}
    for vertex in reversed(order):
        chain[vertex] = 1 + max((chain[end] for end in after[vertex]), default=0)
    level: dict[int, int] = {}
    row = 0
    while len(level) < count:
        ready = [v for v in range(count) if v not in level and all(start in level for start in before[v])]
        level |= dict.fromkeys(sorted(ready, key=lambda vertex: -chain[vertex])[:most], row)
        row += 1
    # A vertex sinks towards those that it feeds, unless that lengthens more lines than it shortens.
    for vertex in reversed(order):
        if after[vertex] and len(before[vertex]) <= 1:
            lower = range(level[vertex] + 1, min(level[end] for end in after[vertex]))
            level[vertex] = max((row for row in lower if [*level.values()].count(row) < most), default=level[vertex])
    used = sorted(set(level.values()))
    return [used.index(level[vertex]) for vertex in range(count)]
