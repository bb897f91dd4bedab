"""The goal of a search, as a function of the value sought."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.column import OK, Column, Cursor, States, Values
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


class Trials:
    """Makes trials in the cursor's rows: WIDTH of them in one pass if it is `wide`, and otherwise one."""

    def __init__(self, cursor: Cursor, sought: Node, affected: frozenset[Node], goal: Expression, tree: Tree) -> None:
        self._sought, self._goal, self._tree = sought, goal, tree
        longest = max(cursor.run.size(scope) for scope in {node.scope for node in (sought, *affected)})
        share = len(cursor) / cursor.run.size(sought.scope)
        self.wide = longest * WIDTH <= min(_MOST_ROWS, _MOST_COMPUTED / share)
        self._copies = WIDTH if self.wide else 1
        self._run = Variation(cursor.run, affected, self._copies)
        self._cursor = Cursor(self._run, Column.blank(0), self._run.in_each_copy(sought.scope, cursor.owners))
        self._run.confine(sought.scope, self._cursor.owners)
        self._made: list[tuple[Floats, States]] = []

    def attempt(self, trials: Floats, state: States) -> Floats:
        """Takes one trial or a row of them for each row, and gives as many values. Rows that are not OK get none."""
        table = trials.reshape(len(state), self._copies)
        self._run.change(self._sought, self._cursor.owners, Values(table.T.ravel(), np.tile(state, self._copies)))
        data, found = (each.reshape(self._copies, -1).T for each in self._goal.evaluate(self._cursor, self._tree))
        self._made.append((table, found))
        return np.where(found == OK, data, np.nan).reshape(trials.shape)

    def state_at(self, values: Floats) -> States:
        """Gives the state of the goal at values that have been tried."""
        tables, states = (np.hstack(each) for each in zip(*self._made, strict=True))
        worst: States = np.where(tables == values[:, None], states, OK).max(axis=1)
        return worst
