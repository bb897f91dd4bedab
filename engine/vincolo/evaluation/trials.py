"""The goal of a search, as a function of the value sought."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.column import OK, Column, Cursor, States, Values
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.variation import Variation
from vincolo.formula.tree import Tree
from vincolo.solvers.search import Floats

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

# Trials are made together until a column has about so many rows. Up to there, a pass costs little more than one trial.
_MOST_ROWS, _MOST_COPIES = 20_000, 64


class Trials:
    """Called with one trial value for each of the cursor's rows, it gives `tree` for each."""

    def __init__(
        self, cursor: Cursor, state: States, sought: Node, affected: frozenset[Node], goal: Expression, tree: Tree
    ) -> None:
        self._run, self._rows, self._state = cursor.run, cursor.owners, state
        self._sought, self._affected, self._goal, self._tree = sought, affected, goal, tree
        self._variations: dict[int, tuple[Variation, Cursor]] = {}
        self._prepared: tuple[Floats, Values] | None = None
        # If `strict`, a row in which a trial fails takes the state of that failure.
        self.strict = True
        longest = max(self._run.size(scope) for scope in {node.scope for node in (sought, *affected)})
        self.width = int(np.clip(_MOST_ROWS // longest, 1, _MOST_COPIES))

    def prepare(self, table: Floats) -> None:
        """Makes at once the trials that may be asked for next, one for each column of `table`."""
        self._prepared = table, self._attempt(table)

    def __call__(self, trial: Floats) -> Floats:
        found = self._looked_up(trial)
        if found is None:
            found = Values(*(each[:, 0] for each in self._attempt(trial[:, None])))
        if self.strict:
            np.maximum(self._state, found.state, out=self._state)
        return found.data

    def _looked_up(self, trial: Floats) -> Values | None:
        if self._prepared is None:
            return None
        table, found = self._prepared
        matches, failed = table == trial[:, None], self._state != OK
        if not (matches.any(axis=1) | failed).all():
            return None
        places = np.arange(len(trial)), matches.argmax(axis=1)
        return Values(np.where(failed, np.nan, found.data[places]), found.state[places])

    def _attempt(self, table: Floats) -> Values:
        copies = table.shape[1]
        if copies not in self._variations:
            run = Variation(self._run, self._affected, copies)
            rows = run.in_each_copy(self._sought.scope, self._rows)
            run.confine(self._sought.scope, rows)
            self._variations[copies] = run, Cursor(run, Column.blank(0), rows)
        run, cursor = self._variations[copies]
        run.change(self._sought, cursor.owners, Values(table.T.ravel(), np.tile(self._state, copies)))
        found = self._goal.evaluate(cursor, self._tree)
        return Values(*(each.reshape(copies, -1).T for each in found))
