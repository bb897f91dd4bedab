"""One-dimensional searches, run on many independent problems at once.

A function takes one trial value for each problem. A grid has one row for each problem, in ascending order.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Function = Callable[[Floats], Floats]

PRECISION = 1e-13
SECTIONS = 30
_GOLDEN = (5**0.5 - 1) / 2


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
    low, high, kept = first_section(grid, best)
    at_kept = cost(kept)
    for _ in range(SECTIONS):
        trial = next_trial(low, high, kept)
        found = cost(trial)
        better = found < at_kept
        at_kept = np.where(better, found, at_kept)
        low, high, kept = narrowed(low, high, np.where(better, trial, kept), np.where(better, kept, trial))
    place: Floats = np.where(at_kept < costs[best, problems], kept, grid[problems, best])
    return place


def first_section(grid: Floats, best: NDArray[np.intp]) -> tuple[Floats, Floats, Floats]:
    """Gives the two neighbours of each problem's best point, and the golden section between them."""
    problems = np.arange(len(grid))
    low, high = grid[problems, np.maximum(best - 1, 0)], grid[problems, np.minimum(best + 1, grid.shape[1] - 1)]
    return low, high, low + _GOLDEN * (high - low)


def next_trial(low: Floats, high: Floats, kept: Floats) -> Floats:
    """Gives the golden section that lies on the wider side of `kept`."""
    return np.where(kept - low > high - kept, high - _GOLDEN * (high - low), low + _GOLDEN * (high - low))


def narrowed(low: Floats, high: Floats, winner: Floats, loser: Floats) -> tuple[Floats, Floats, Floats]:
    """Moves one end of the range to the worse of two trials. Gives the two ends and the better trial."""
    return np.where(loser < winner, loser, low), np.where(loser > winner, loser, high), winner
