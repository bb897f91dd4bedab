"""The goal of a search, as a function of the value sought."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.column import OK, SKIPPED, Column, Cursor, Mask, States, Values
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.variation import Variation
from vincolo.formula.tree import Tree
from vincolo.solvers.search import Floats
from vincolo.solvers.wide_search import WIDTH

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

# Many trials in one pass cost little more than one, as long as the pass stays small. These are the most rows that it
# may compute, and the most rows that a column may have.
_MOST_COMPUTED, _MOST_ROWS = 30_000, 150_000
# Leaving out the rows that are settled costs about one pass, so it is done only when that spares this many.
_WORTH_LEAVING = 400


class Trials:
    """Makes trials in the cursor's rows: WIDTH of them in one pass if it is `wide`, and otherwise one."""

    def __init__(self, cursor: Cursor, sought: Node, affected: frozenset[Node], goal: Expression, tree: Tree) -> None:
        self._sought, self._goal, self._tree = sought, goal, tree
        longest = max(cursor.run.size(scope) for scope in {node.scope for node in (sought, *affected)})
        share = len(cursor) / cursor.run.size(sought.scope)
        self.wide = longest * WIDTH <= min(_MOST_ROWS, _MOST_COMPUTED / share)
        self._copies = WIDTH if self.wide else 1
        self._run = Variation(cursor.run, affected, self._copies)
        self._rows = self._run.in_each_copy(sought.scope, cursor.owners)
        self._last = np.full(len(self._rows), np.nan)
        self._found = Values.blank(len(self._rows), SKIPPED)
        self._made: list[tuple[Floats, States]] = []
        self._compute_only(np.ones(len(self._rows), bool))

    def attempt(self, trials: Floats, state: States) -> Floats:
        """Takes one trial or a row of them for each row, and gives as many values. Rows that are not OK get none."""
        table = trials.reshape(len(state), self._copies)
        tried = table.T.flatten()
        if not self.wide and self._made:
            self._leave_settled((tried != self._last) & (state == OK))
        self._last = tried
        self._cursor.column.forget_records()
        self._run.change(self._sought, self._rows, Values(tried, np.tile(state, self._copies)))
        self._found.data[self._open], self._found.state[self._open] = self._goal.evaluate(self._cursor, self._tree)
        data, found = (each.reshape(self._copies, -1).T for each in self._found)
        self._made.append((table, found.copy()))
        return np.where(found == OK, data, np.nan).reshape(trials.shape)

    def _leave_settled(self, moved: Mask) -> None:
        """A search repeats the trial of a row that it has settled. Such a row keeps the answer that it had."""
        count = np.count_nonzero(moved)
        if (moved & ~self._open).any() or 0 < count <= (len(self._cursor) - _WORTH_LEAVING) / 2:
            self._compute_only(moved)

    def _compute_only(self, which: Mask) -> None:
        self._open, self._cursor = which, Cursor(self._run, Column.blank(0), self._rows[which])
        self._run.confine(self._sought.scope, self._cursor.owners)

    def state_at(self, values: Floats) -> States:
        """Gives the state of the goal at values that have been tried."""
        tables, states = (np.hstack(each) for each in zip(*self._made, strict=True))
        worst: States = np.where(tables == values[:, None], states, OK).max(axis=1)
        return worst
