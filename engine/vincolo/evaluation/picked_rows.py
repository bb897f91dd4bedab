"""Some rows of a scope with all the rows inside them, numbered afresh. A row may be picked several times."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from vincolo.evaluation.column import Rows
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.run import Run

_T = TypeVar("_T")


class NeedsOtherRows(Exception):
    """A formula has reached for rows that were not picked from `run`."""

    def __init__(self, run: Run) -> None:
        self.run = run


class _Layout(NamedTuple):
    # For each new row: the row that it stands for, and the pick in which it lies.
    originals: Rows
    picks: Rows
    # For each pick: where its rows start and stop, and what to add to the number of one of them.
    start: Rows
    stop: Rows
    shift: Rows


class PickedRows:
    def __init__(self, run: Run, scope: Scope, rows: Rows, copies: int = 1) -> None:
        """Picks, `copies` times over, the rows of `scope` that are given."""
        self.run, self.scope = run, scope
        picks, places = np.tile(rows, copies), np.arange(len(rows) * copies)
        self._layouts = {scope: _Layout(picks, places, picks, picks + 1, places - picks)}

    @classmethod
    def around(cls, run: Run, outer: Scope, scope: Scope, rows: Rows, copies: int = 1) -> tuple[PickedRows, Rows]:
        """Picks the rows of `outer` that hold these rows of `scope`. Also gives their new numbers, copy by copy."""
        holders = rows
        for inner in reversed(scope.lineage[len(outer.lineage) :]):
            holders = run.parents(inner)[holders]
        distinct, places = np.unique(holders, return_inverse=True)
        picked = cls(run, outer, distinct, copies)
        picks = (np.arange(copies)[:, None] * len(distinct) + places).ravel()
        return picked, np.tile(rows, copies) + picked._layout(scope).shift[picks]

    def holds(self, scope: Scope) -> bool:
        return self.scope in scope.lineage

    def originals(self, scope: Scope) -> Rows:
        return self._layout(scope).originals

    def parents(self, scope: Scope) -> Rows:
        assert scope.parent is not None
        layout = self._layout(scope)
        parents = self.run.parents(scope)[layout.originals]
        return parents if scope is self.scope else parents + self._layout(scope.parent).shift[layout.picks]

    def renumbered(self, scope: Scope, rows: Rows, target: Scope, named: NDArray[Any]) -> NDArray[Any]:
        """Gives the new numbers of the rows of `target` that some new rows of `scope` name. NaN stays NaN."""
        if not self.holds(target):
            return named
        if not self.holds(scope):
            raise NeedsOtherRows(self.run)
        picks, layout = self._layout(scope).picks[rows], self._layout(target)
        if self.scope.parent and ((named < layout.start[picks]) | (named >= layout.stop[picks])).any():
            raise NeedsOtherRows(self.run)
        return np.asarray(named + layout.shift[picks])

    def _layout(self, scope: Scope) -> _Layout:
        if scope not in self._layouts:
            assert scope.parent is not None
            outer, firsts = self._layout(scope.parent), self.run.firsts(scope)
            start, stop = firsts[outer.start], firsts[outer.stop]
            shift = (stop - start).cumsum() - stop
            picks = np.arange(len(start)).repeat(stop - start)
            self._layouts[scope] = _Layout(np.arange(len(picks)) - shift[picks], picks, start, stop, shift)
        return self._layouts[scope]


def in_fewest_rows(run: Run, scopes: Iterable[Scope], work: Callable[[Scope], _T]) -> _T:
    """Calls `work` with the innermost scope that holds all these, or with an outer one if it needs other rows."""
    common = [each[0] for each in zip(*(scope.lineage for scope in scopes), strict=False) if len(set(each)) == 1]
    for scope in reversed(common[1:]):
        try:
            return work(scope)
        except NeedsOtherRows as error:
            if error.run is not run:
                raise
    return work(common[0])
