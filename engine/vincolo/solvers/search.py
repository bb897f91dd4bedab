"""One-dimensional searches, run on many independent problems at once.

A function takes one trial value for each problem. A grid has one row for each problem, in ascending order.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Function = Callable[[Floats], Floats]

PRECISION = 1e-13
GOLDEN = (5**0.5 - 1) / 2


def subdivide(knots: Floats, parts: int) -> Floats:
    """Gives a grid with `parts` steps between neighbouring knots: equal ratios where they are positive, else equal."""
    low, high, share = knots[:, :-1, None], knots[:, 1:, None], np.arange(parts) / parts
    with np.errstate(all="ignore"):
        inner = np.where(low > 0, low * (high / low) ** share, low + (high - low) * share)
    return np.hstack([inner.reshape(len(knots), -1), knots[:, -1:]])


def first_crossing(excess: Function, grid: Floats, precision: float = PRECISION) -> tuple[Floats, NDArray[np.int8]]:
    """Gives the least value at which `excess` reaches zero, and -1 or +1 where that lies before or after the grid."""
    low, high = grid[:, 0].copy(), grid[:, 0].copy()
    at_high = excess(high)
    at_low, before = at_high.copy(), at_high > 0
    for trial in grid.T[1:]:
        searching = at_high < 0
        if not searching.any():
            break
        low, at_low = np.where(searching, high, low), np.where(searching, at_high, at_low)
        high = np.where(searching, trial, high)
        at_high = excess(high)
    after = at_high < 0
    bracketed = (at_low < 0) & (at_high > 0)
    root = _refine(excess, np.where(bracketed, low, high), high, at_low, at_high, precision)
    return root, after.astype(np.int8) - before.astype(np.int8)


def _refine(excess: Function, low: Floats, high: Floats, at_low: Floats, at_high: Floats, precision: float) -> Floats:
    """Narrows by false position.

    The Illinois halving, and a bisection now and then, deal with a function that jumps.
    """
    moved = np.zeros(len(low))
    for attempt in range(1, 400):
        active = (high - low > precision * np.maximum(abs(low), abs(high))) & (at_high > 0)
        if not active.any():
            break
        with np.errstate(all="ignore"):
            share = 0.5 if attempt % 8 == 0 else at_low / (at_low - at_high)
            trial = np.where(active, low + (high - low) * share, high)
        found = excess(trial)
        up, down = active & (found < 0), active & ~(found < 0)
        at_high = np.where(down, found, np.where(up & (moved > 0), at_high / 2, at_high))
        at_low = np.where(up, found, np.where(down & (moved < 0), at_low / 2, at_low))
        low, high, moved = np.where(up, trial, low), np.where(down, trial, high), np.where(up, 1.0, -1.0)
    return high


def least(cost: Function, grid: Floats) -> Floats:
    """Finds where `cost` is least.

    It takes the best point of the grid, and refines it by golden sections between its neighbours.
    """
    problems = np.arange(len(grid))
    costs = np.nan_to_num(np.array([cost(trial) for trial in grid.T]), nan=np.inf)
    best = costs.argmin(axis=0)
    low, high = grid[problems, np.maximum(best - 1, 0)], grid[problems, np.minimum(best + 1, grid.shape[1] - 1)]
    kept = low + GOLDEN * (high - low)
    at_kept = cost(kept)
    for _ in range(30):
        trial = np.where(kept - low > high - kept, high - GOLDEN * (high - low), low + GOLDEN * (high - low))
        found = cost(trial)
        better = found < at_kept
        kept, loser = np.where(better, trial, kept), np.where(better, kept, trial)
        at_kept = np.where(better, found, at_kept)
        low, high = np.where(loser < kept, loser, low), np.where(loser > kept, loser, high)
    place: Floats = np.where(at_kept < costs[best, problems], kept, grid[problems, best])
    return place
