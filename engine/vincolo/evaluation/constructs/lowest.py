"""`lowest`: a search among trial rows that make no steps. It gives one value of the row where a quantity is least."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, expect
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort, Type
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account

# Trials that differ by less than a search's own precision are a tie, and the first one wins.
_TIE = 1e-9


class Lowest(Construct):
    """A trial in which the quantity has no value is passed over. Where none has one, the search does not apply."""

    kind = StepKind.SOLVED
    discrete = True

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._over = binder.rows_of(fields.name("over"))
        self._goal = Expression.read(fields.formula("lowest"), binder, None, self._over)
        with fields.blame("lowest"):
            expect(Type(self._goal.type.sort), Type(Sort.NUMBER))
        with fields.blame("take"):
            self._take = binder.link(fields.get("take", str), self._over)
            expect(self._take.node.definition.type, definition.type)

    def evaluate(self, cursor: Cursor) -> Values:
        positions, members, _ = self._over.pairs(cursor)
        tried = self._goal.evaluate(cursor.unrecorded().paired(positions, members))
        known = tried.state == OK
        positions, members, figures = positions[known], members[known], tried.data[known]
        least = np.full(len(cursor), np.inf)
        np.minimum.at(least, positions, figures)
        wins = figures - least[positions] <= _TIE * abs(least[positions])
        found, first = np.unique(positions[wins], return_index=True)
        winners, values = cursor.paired(found, members[wins][first]), Values.blank(len(cursor), SKIPPED)
        # Only the winner is recorded as read: the step rests on what that trial rests on.
        self._goal.evaluate(winners)
        values.data[found], values.state[found] = self._take.fetch(winners, self, "")
        return values

    def outline(self) -> Working:
        return Working(
            goal=self._goal.statement(), minimised=True, note=Message("note_lowest", path=self._over.scope.path)
        )

    def describe(self, account: Account) -> Working:
        keys = account.beyond(lambda node: self._over.scope in node.scope.lineage)
        return Working(goal=self._goal.statement(), minimised=True, discrete=self.discrete, keys=keys)
