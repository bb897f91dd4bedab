"""The goal of a search, as a function of the value sought."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vincolo.evaluation.column import OK, SKIPPED, Column, Cursor, Mask, States, Values
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.picked_rows import PickedRows
from vincolo.evaluation.variation import Variation
from vincolo.formula.tree import Tree
from vincolo.rulebook.scope import Scope
from vincolo.solvers.search import Floats
from vincolo.solvers.wide_search import WIDTH

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

# Many trials in one pass cost little more than one, as long as no column has more rows than this.
_MOST_ROWS = 30_000
# Leaving out the rows that are settled costs about one pass, so it is done only when that spares this many.
_WORTH_LEAVING = 400


class Goal(NamedTuple):
    sought: Node
    affected: frozenset[Node]
    expression: Expression
    tree: Tree


class Trials:
    """Makes trials in the cursor's rows: WIDTH of them in one pass if it is `wide`, and otherwise one."""

    def __init__(self, cursor: Cursor, goal: Goal, within: Scope) -> None:
        """Only the rows of `within` that hold the cursor's own are computed."""
        self._outer, self._goal, self._within = cursor, goal, within
        picked, _ = PickedRows.around(cursor.run, within, goal.sought.scope, cursor.owners)
        scopes = {node.scope for node in (goal.sought, *goal.affected)}
        self.wide = WIDTH * max(len(picked.originals(scope)) for scope in scopes) <= _MOST_ROWS
        self._copies = WIDTH if self.wide else 1
        self._last = np.full(len(cursor) * self._copies, np.nan)
        self._found = Values.blank(len(self._last), SKIPPED)
        self._made: list[tuple[Floats, States]] = []
        self._compute_only(np.ones(len(cursor), bool))

    def attempt(self, trials: Floats, state: States) -> Floats:
        """Takes one trial or a row of them for each row, and gives as many values. Rows that are not OK get none."""
        table = trials.reshape(len(state), self._copies)
        tried = table.T.flatten()
        if not self.wide and self._made:
            self._leave_settled((tried != self._last) & (state == OK))
        self._last, goal, which = tried, self._goal, self._open
        self._cursor.column.forget_records()
        self._run.change(goal.sought, self._cursor.owners, Values(tried[which], np.tile(state, self._copies)[which]))
        self._found.data[which], self._found.state[which] = goal.expression.evaluate(self._cursor, goal.tree)
        data, found = (each.reshape(self._copies, -1).T for each in self._found)
        self._made.append((table, found.copy()))
        return np.where(found == OK, data, np.nan).reshape(trials.shape)

    def _leave_settled(self, moved: Mask) -> None:
        """A search repeats the trial of a row that it has settled. Such a row keeps the answer that it had."""
        count = np.count_nonzero(moved)
        if (moved & ~self._open).any() or 0 < count <= (len(self._cursor) - _WORTH_LEAVING) / 2:
            self._compute_only(moved)

    def _compute_only(self, which: Mask) -> None:
        run, owners = self._outer.run, self._outer.owners[which]
        picked, rows = PickedRows.around(run, self._within, self._goal.sought.scope, owners, self._copies)
        self._open, self._run = np.tile(which, self._copies), Variation(picked, self._goal.affected)
        self._cursor = Cursor(self._run, Column.blank(0), rows)

    def state_at(self, values: Floats) -> States:
        """Gives the state of the goal at values that have been tried."""
        tables, states = (np.hstack(each) for each in zip(*self._made, strict=True))
        worst: States = np.where(tables == values[:, None], states, OK).max(axis=1)
        return worst
