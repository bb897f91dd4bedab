"""The searches of `search.py`, for a function that makes WIDTH trials of each problem for little more than one.

Such a function takes a table with a row for each problem and WIDTH columns, and gives a table of that shape.
"""

import numpy as np
from numpy.typing import NDArray

from vincolo.solvers.search import PRECISION, SECTIONS, Floats, Function, first_section, narrowed, next_trial

WIDTH = 33
# Around an estimate of the root, trials are made at these shares of the bracket. Evenly spaced ones make up the rest.
_NEAR = np.concatenate([[0], *(sign * 0.1 * 6.0 ** -np.arange(12) for sign in (-1, 1))])
_EVEN = np.linspace(0, 1, WIDTH - len(_NEAR) + 2)[1:-1]
# Each golden section has two outcomes, so WIDTH trials foresee five of them.
_FORESEEN = 5


def first_crossing_wide(excess: Function, grid: Floats) -> tuple[Floats, NDArray[np.int8]]:
    """Finds the least value at which `excess` reaches zero, and -1 or +1 where that lies before or after the grid.

    Where `excess` has no value at a point that comes first, that point is the answer.
    """
    found = _over(excess, grid)
    before, after = found[:, 0] > 0, (found < 0).all(axis=1)
    low, high, at_low, at_high = _bracket(grid, found)
    for _ in range(100):
        active = (at_low < 0) & (at_high > 0) & (high - low > PRECISION * np.maximum(abs(low), abs(high)))
        if not active.any():
            break
        with np.errstate(all="ignore"):
            estimate = np.where(active, at_low / (at_low - at_high), 1)
        shares = np.sort(np.hstack([estimate[:, None] + _NEAR, np.tile(_EVEN, (len(grid), 1))]).clip(0, 1))
        trials = np.where(active[:, None], low[:, None] + (high - low)[:, None] * shares, high[:, None])
        points, found = np.column_stack([low, trials, high]), np.column_stack([at_low, excess(trials), at_high])
        pairs = zip(_bracket(points, found), (low, high, at_low, at_high), strict=True)
        low, high, at_low, at_high = (np.where(active, new, old) for new, old in pairs)
    return high, after.astype(np.int8) - before.astype(np.int8)


def least_wide(cost: Function, grid: Floats) -> Floats:
    """Gives just what `search.least` does."""
    problems, costs = np.arange(len(grid)), np.nan_to_num(_over(cost, grid), nan=np.inf)
    best = costs.argmin(axis=1)
    low, high, kept = first_section(grid, best)
    for _ in range(SECTIONS // _FORESEEN):
        trials = np.column_stack([kept, *_foreseen(low, high, kept)])
        found, place = _over(cost, trials), np.zeros(len(grid), np.intp)
        at_kept = found[:, 0]
        for level in range(_FORESEEN):
            trial, at_trial = trials[problems, 2**level + place], found[problems, 2**level + place]
            better = at_trial < at_kept
            at_kept, place = np.where(better, at_trial, at_kept), np.where(better, place, place + 2**level)
            low, high, kept = narrowed(low, high, np.where(better, trial, kept), np.where(better, kept, trial))
    least: Floats = np.where(at_kept < costs[problems, best], kept, grid[problems, best])
    return least


def _over(function: Function, points: Floats) -> Floats:
    """Evaluates a table of any width, WIDTH columns at a time."""
    count = points.shape[1]
    padded = points[:, np.minimum(np.arange(count + -count % WIDTH), count - 1)]
    return np.hstack([function(padded[:, start : start + WIDTH]) for start in range(0, count, WIDTH)])[:, :count]


def _bracket(points: Floats, found: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Gives the first point that is not below zero, or else the last; the point before it; and the values at both."""
    problems, reached = np.arange(len(points)), ~(found < 0)
    high = np.where(reached.any(axis=1), reached.argmax(axis=1), points.shape[1] - 1)
    low = np.maximum(high - 1, 0)
    return points[problems, low], points[problems, high], found[problems, low], found[problems, high]


def _foreseen(low: Floats, high: Floats, kept: Floats) -> list[Floats]:
    """Lists, section by section, every trial that may be made. Those that follow a better trial come first."""
    levels = []
    low, high, kept = low[:, None], high[:, None], kept[:, None]
    for _ in range(_FORESEEN):
        trial = next_trial(low, high, kept)
        levels.append(trial)
        outcomes = zip(narrowed(low, high, trial, kept), narrowed(low, high, kept, trial), strict=True)
        low, high, kept = (np.hstack(pair) for pair in outcomes)
    return levels
