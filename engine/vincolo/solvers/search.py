"""One-dimensional searches, run on many independent problems at once.

A function takes one trial value for each problem. A grid has one row for each problem, in ascending order.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Function = Callable[[Floats], Floats]

_PRECISION = 1e-13
_GOLDEN = (5**0.5 - 1) / 2


class Lookahead(Protocol):
    """Tells a function of up to `width` trials that may follow, if it can make them together for little more than one."""

    width: int

    def prepare(self, table: Floats) -> None: ...


def subdivide(knots: Floats, parts: int) -> Floats:
    """A grid with `parts` steps between neighbouring knots: equal ratios where they are positive, else equal."""
    low, high, share = knots[:, :-1, None], knots[:, 1:, None], np.arange(parts) / parts
    with np.errstate(all="ignore"):
        inner = np.where(low > 0, low * (high / low) ** share, low + (high - low) * share)
    return np.hstack([inner.reshape(len(knots), -1), knots[:, -1:]])


def first_crossing(
    excess: Function, grid: Floats, precision: float = _PRECISION, ahead: Lookahead | None = None
) -> tuple[Floats, NDArray[np.int8]]:
    """The least value at which `excess` reaches zero, and -1 or +1 where that lies before or after the grid."""
    low, high = grid[:, 0].copy(), grid[:, 0].copy()
    width = ahead.width if ahead else 1
    if ahead and width > 1:
        ahead.prepare(grid[:, :width])
    at_high = excess(high)
    at_low, before = at_high.copy(), at_high > 0
    for place, trial in enumerate(grid.T[1:], 1):
        searching = at_high < 0
        if not searching.any():
            break
        if ahead and width > 1 and place % width == 0:
            ahead.prepare(np.where(searching[:, None], grid[:, place : place + width], high[:, None]))
        low, at_low = np.where(searching, high, low), np.where(searching, at_high, at_low)
        high = np.where(searching, trial, high)
        at_high = excess(high)
    after = at_high < 0
    bracketed = (at_low < 0) & (at_high > 0)
    root = _refine(excess, np.where(bracketed, low, high), high, at_low, at_high, precision)
    return root, after.astype(np.int8) - before.astype(np.int8)


def _refine(excess: Function, low: Floats, high: Floats, at_low: Floats, at_high: Floats, precision: float) -> Floats:
    """False position, with the Illinois halving and a bisection now and then for a function that jumps."""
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


def least(cost: Function, grid: Floats, ahead: Lookahead | None = None) -> Floats:
    """Finds where `cost` is least: at the best point of the grid, refined by golden sections between its neighbours."""
    problems, width, scanned = np.arange(len(grid)), ahead.width if ahead else 1, []
    for place, trial in enumerate(grid.T):
        if ahead and width > 1 and place % width == 0:
            ahead.prepare(grid[:, place : place + width])
        scanned.append(cost(trial))
    costs = np.nan_to_num(np.array(scanned), nan=np.inf)
    best = costs.argmin(axis=0)
    low, high = grid[problems, np.maximum(best - 1, 0)], grid[problems, np.minimum(best + 1, grid.shape[1] - 1)]
    kept = low + _GOLDEN * (high - low)
    # Each section has two outcomes, so n of them can be foreseen with 2**n - 1 trials.
    depth = min(width.bit_length() - 1, 5)
    for section in range(30):
        if ahead and depth > 1 and section % depth == 0:
            ahead.prepare(np.column_stack([kept, *_foreseen(low, high, kept, depth)]))
        if section == 0:
            at_kept = cost(kept)
        trial = _next_section(low, high, kept)
        found = cost(trial)
        better = found < at_kept
        at_kept = np.where(better, found, at_kept)
        low, high, kept = _narrowed(low, high, np.where(better, trial, kept), np.where(better, kept, trial))
    found_at: Floats = np.where(at_kept < costs[best, problems], kept, grid[problems, best])
    return found_at


def _next_section(low: Floats, high: Floats, kept: Floats) -> Floats:
    return np.where(kept - low > high - kept, high - _GOLDEN * (high - low), low + _GOLDEN * (high - low))


def _narrowed(low: Floats, high: Floats, winner: Floats, loser: Floats) -> tuple[Floats, Floats, Floats]:
    return np.where(loser < winner, loser, low), np.where(loser > winner, loser, high), winner


def _foreseen(low: Floats, high: Floats, kept: Floats, depth: int) -> list[Floats]:
    """Lists every trial that the next `depth` sections may make."""
    trial = _next_section(low, high, kept)
    if depth == 1:
        return [trial]
    outcomes = _narrowed(low, high, trial, kept), _narrowed(low, high, kept, trial)
    return [trial, *(later for outcome in outcomes for later in _foreseen(*outcome, depth - 1))]
